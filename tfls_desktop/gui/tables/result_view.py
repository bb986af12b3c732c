"""One of the report's tables, shown in the window."""

from collections.abc import Callable

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, QTimer
from PySide6.QtGui import QColor, QFont, QResizeEvent
from PySide6.QtWidgets import QApplication

from tfls_desktop.gui.tables.base_model import (
    ALIGNMENT,
    BACKGROUND,
    DISPLAY,
    FONT,
    LEFT,
    NO_PARENT,
    RIGHT,
    TOOLTIP,
    Index,
    ListedModel,
)
from tfls_desktop.gui.tables.view import TableView
from tfls_desktop.gui.widgets.plain import tooltip
from tfls_desktop.gui.widgets.theme import colours
from tfls_desktop.report import Cell, Column, Kind, Mark, Row, Table

TONES = {Mark.GOOD: "good", Mark.WARNING: "warning", Mark.BAD: "error"}
_LONGEST_TOOLTIP = 1200


class ResultModel(ListedModel):
    """The totals stand below the rows, unless a search hides some of them."""

    def __init__(self) -> None:
        super().__init__()
        self.table: Table | None = None
        self.columns: tuple[Column, ...] = ()
        self.rows: tuple[Row, ...] = ()
        self._totals: tuple[Cell, ...] | None = None

    def show(self, table: Table | None) -> None:
        self.beginResetModel()
        self.table, self.order = table, []
        self.columns, self.rows = (table.columns, table.rows) if table else ((), ())
        self._totals = table.totals if table else None
        self.source_changed()
        self.endResetModel()
        self.relist()

    def source_count(self) -> int:
        return len(self.rows)

    def value(self, source_row: int, column: int) -> object:
        return self.rows[source_row].cells[column]

    def text(self, source_row: int, column: int) -> str:
        return self.columns[column].show(self.rows[source_row].cells[column])

    def heading(self, column: int) -> str:
        return self.columns[column].heading

    def copied_text(self, source_row: int, column: int) -> str:
        cell = self.value(source_row, column)
        return f"{cell:.12g}" if isinstance(cell, float) else self.text(source_row, column)

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        totalled = self._totals and len(self.order) == len(self.rows)
        return 0 if parent.isValid() else len(self.order) + bool(totalled)

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return len(self.columns)

    def data(self, index: Index, role: int = DISPLAY) -> object:
        shown, column = index.row(), index.column()
        if role == ALIGNMENT:
            return self._alignment(column)
        if shown >= len(self.order):
            return self._total(column, role)
        if role == DISPLAY:
            return self.text(self.order[shown], column)
        if role == BACKGROUND and (mark := self.rows[self.order[shown]].mark):
            return QColor(colours().tint(TONES[mark]))
        if role == TOOLTIP:
            return tooltip(self.text(self.order[shown], column)[:_LONGEST_TOOLTIP])
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> object:
        if role not in (DISPLAY, ALIGNMENT) or orientation == Qt.Orientation.Vertical:
            return None
        if role == ALIGNMENT:
            return self._alignment(section)
        column = self.columns[section]
        return f"{column.title}\n{column.unit}" if column.unit else column.title

    def _alignment(self, column: int) -> int:
        return LEFT if self.columns[column].kind is Kind.TEXT else RIGHT

    def _total(self, column: int, role: int) -> object:
        if role == DISPLAY and self._totals:
            return self.columns[column].show(self._totals[column])
        if role == FONT:
            font = QApplication.font()
            font.setWeight(QFont.Weight.DemiBold)
            return font
        return None


class ResultView(TableView):
    """With `wrap`, long sentences take several lines instead of being cut short."""

    def __init__(self, name: str, empty_text: str = "", *, wrap: bool = False) -> None:
        self.result = ResultModel()
        super().__init__(self.result, name, empty_text)
        self.verticalHeader().hide()
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setWordWrap(wrap)
        self._fitting = QTimer(self, singleShot=True, interval=0)
        self._fitting.timeout.connect(self._fit_rows_in_sight)
        self.result.modelReset.connect(self._fit_rows_soon)
        self.verticalScrollBar().valueChanged.connect(self._fit_rows_soon)
        self.horizontalHeader().sectionResized.connect(self._fit_rows_soon)

    @property
    def current_row(self) -> Row | None:
        position = self.current_source_row()
        return None if position is None else self.result.rows[position]

    @property
    def selected_rows(self) -> list[Row]:
        order = self.result.order
        return [
            self.result.rows[order[shown]]
            for shown in self.selected_block()[0]
            if shown < len(order)
        ]

    def show_table(self, table: Table | None) -> None:
        if table is self.result.table:
            return
        if table is None or table.columns != self.result.columns:
            self.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
        self.result.show(table)
        self.fit_columns()

    def go_to_first(self, wanted: Callable[[Row], bool]) -> None:
        position = next((at for at, row in enumerate(self.result.rows) if wanted(row)), None)
        if position is not None:
            self.go_to(position)

    def select_where(self, wanted: Callable[[Row], bool]) -> None:
        selection, last = QItemSelection(), len(self.result.columns) - 1
        for shown, source_row in enumerate(self.result.order):
            if wanted(self.result.rows[source_row]):
                selection.select(self.result.index(shown, 0), self.result.index(shown, last))
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def fit_columns(self) -> None:
        """The columns that hold sentences share whatever room the others leave."""
        super().fit_columns()
        columns = range(len(self.result.columns))
        long = [column for column in columns if self.columnWidth(column) >= self.LONG_TEXT]
        spare = self.viewport().width() - self.horizontalHeader().length()
        for column in long or columns:
            width = self.columnWidth(column) + spare // len(long or columns)
            least = self.LONG_TEXT if long else self.columnWidth(column)
            self.setColumnWidth(column, max(width, least))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.fit_columns()
        self._fit_rows_soon()

    def _fit_rows_soon(self) -> None:
        if self.wordWrap():
            self._fitting.start()

    def _fit_rows_in_sight(self) -> None:
        shown, least = max(0, self.rowAt(0)), self.verticalHeader().defaultSectionSize()
        while shown < self.result.rowCount() and self.rowViewportPosition(shown) < self.height():
            self.setRowHeight(shown, max(least, self.sizeHintForRow(shown) + 6))
            shown += 1
