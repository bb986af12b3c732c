"""An input table that behaves like a spreadsheet."""

from collections import defaultdict

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QComboBox,
    QMenu,
    QTableView,
    QToolButton,
    QWidget,
)

from tfls_desktop.gui.state.document import Document
from tfls_desktop.gui.tables import clipboard
from tfls_desktop.gui.tables.cell_editor import CellEditors
from tfls_desktop.gui.tables.input_model import InputModel
from tfls_desktop.gui.tables.row_numbers import RowNumbers
from tfls_desktop.gui.tables.view import TableView
from tfls_desktop.gui.widgets.icons import icon
from tfls_desktop.i18n import Text, tr
from tfls_desktop.workbook.columns import Table
from tfls_desktop.workbook.names import word_key

_ARROW_WIDTH = 20
_LEAST_TABLE_WIDTH = 900


class InputView(TableView):
    refused = Signal(Text)

    def __init__(self, document: Document, table: Table) -> None:
        self.input = InputModel(document, table)
        empty = tr("Type in the row marked +, or paste rows from Excel.")
        super().__init__(self.input, str(table.name), empty)
        self.setVerticalHeader(RowNumbers(self.input, self.verticalHeader().defaultSectionSize()))
        self.setItemDelegate(CellEditors(self.input))
        self.setTabKeyNavigation(True)
        self.drop_down = QToolButton(self.viewport())
        self.drop_down.setIcon(icon("drop-down"))
        self.drop_down.setAccessibleName(tr("Show the choices"))
        self.drop_down.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.drop_down.clicked.connect(self.show_choices)
        self.drop_down.hide()
        self.selectionModel().currentChanged.connect(self._place_drop_down)
        self.input.modelReset.connect(self.drop_down.hide)
        self.horizontalHeader().sectionResized.connect(self._place_drop_down)
        self._row_began_at: int | None = None
        self.pressed.connect(self._forget_row_start)
        self.fit_columns()
        self._go_to_shown(0, 0)

    def fit_columns(self) -> None:
        """A table of few columns gets room for names that are still to be typed."""
        super().fit_columns()
        columns = self.input.table.columns
        for position, column in enumerate(columns):
            needed = self.columnWidth(position) + (_ARROW_WIDTH if column.refers_to else 0)
            self.setColumnWidth(position, max(needed, _LEAST_TABLE_WIDTH // len(columns)))

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def clear_cells(self) -> None:
        self._fill_selection("")

    def paste(self) -> None:
        """One copied cell fills the selection. Cells copied with their headers go by them."""
        block = clipboard.from_text(QApplication.clipboard().text())
        rows, columns = self.selected_block()
        if not block:
            return
        if len(block) == len(block[0]) == 1 and rows:
            self._fill_selection(block[0][0])
            return
        top, left = (rows[0], columns[0]) if rows else (len(self.input.order), 0)
        targets = self._columns_named(block[0])
        if targets is None:
            targets = list(range(left, self.input.columnCount()))
        else:
            del block[0]
        if any(text.strip() for cells in block for text in cells[len(targets) :]):
            self.refused.emit(
                Text(
                    "Nothing was pasted: the copied cells run past the last column. "
                    "Start further left, or copy fewer columns."
                )
            )
            return
        texts = (dict(zip(targets, cells, strict=False)) for cells in block)
        self.input.write(dict(enumerate(texts, top)))

    def add_row(self) -> None:
        """Go to the blank row at the end, ready to type."""
        self.setFocus()
        self._go_to_shown(len(self.input.order), 0)
        self.edit(self.currentIndex())

    def insert_rows(self) -> None:
        rows = self.selected_block()[0] or [len(self.input.order)]
        self.go_to(self.input.insert_above(rows[0], len(rows)))

    def remove_rows(self) -> None:
        rows, columns = self.selected_block()
        if rows:
            self.input.remove(rows)
            self._go_to_shown(rows[0], columns[0])

    def show_choices(self) -> None:
        self.edit(self.currentIndex())
        editor = self.indexWidget(self.currentIndex())
        if isinstance(editor, QComboBox):
            editor.showPopup()

    def fill_menu(self, menu: QMenu) -> None:
        menu.addAction(tr("Cut"), self.cut)
        menu.addAction(tr("Copy"), self.copy)
        menu.addAction(tr("Paste"), self.paste)
        menu.addSeparator()
        menu.addAction(tr("Insert rows"), self.insert_rows)
        menu.addAction(tr("Remove rows"), self.remove_rows)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if event.matches(QKeySequence.StandardKey.Cut):
            self.cut()
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.clear_cells()
        elif key == Qt.Key.Key_Down and event.modifiers() & Qt.KeyboardModifier.AltModifier:
            self.show_choices()
        elif key == Qt.Key.Key_Tab and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self._leave()
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            # An open editor passes Enter on, and then `closeEditor` makes the step.
            if self.state() != self.State.EditingState:
                self._go_down()
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self._go_down()

    def moveCursor(self, action: QTableView.CursorAction, keys: Qt.KeyboardModifier) -> QModelIndex:
        if action != self.CursorAction.MoveNext:
            self._forget_row_start()
        elif self._row_began_at is None:
            self._row_began_at = self.currentIndex().column()
        return super().moveCursor(action, keys)

    def _leave(self) -> None:
        self.setTabKeyNavigation(False)
        self.focusNextChild()
        self.setTabKeyNavigation(True)

    def _go_down(self) -> None:
        """After a run of Tabs, Enter returns to the column where it began, as in Excel."""
        current, began = self.currentIndex(), self._row_began_at
        self._go_to_shown(current.row() + 1, current.column() if began is None else began)

    def _forget_row_start(self) -> None:
        self._row_began_at = None

    def _place_drop_down(self) -> None:
        current = self.currentIndex()
        cell = self.visualRect(current)
        self.drop_down.setGeometry(cell.adjusted(cell.width() - _ARROW_WIDTH, 0, 0, 0))
        self.drop_down.setVisible(current.isValid() and bool(self.input.suggestions(current)))

    def _go_to_shown(self, shown: int, column: int) -> None:
        self._forget_row_start()
        self.move_cursor_to(self.input.index(min(shown, len(self.input.order)), max(0, column)))

    def _fill_selection(self, text: str) -> None:
        """Selecting a whole column does not take in the blank row."""
        last = len(self.input.order) - (len(self.selected_block()[0]) > 1)
        typed: dict[int, dict[int, str]] = defaultdict(dict)
        for each in self.selectionModel().selection().toList():
            texts = dict.fromkeys(range(each.left(), each.right() + 1), text)
            for shown in range(each.top(), min(each.bottom(), last) + 1):
                typed[shown].update(texts)
        self.input.write(typed)

    def _columns_named(self, cells: list[str]) -> list[int] | None:
        """The columns that a row of headers names, or None if it is not one."""
        known = {
            word_key(header): position
            for position, column in enumerate(self.input.table.columns)
            for header in (column.header.en, column.header.zh)
        }
        keys = [word_key(cell) for cell in cells]
        return [known[key] for key in keys] if set(keys) <= known.keys() else None
