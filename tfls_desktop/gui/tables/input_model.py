"""One input table of the document, as an editable Qt model."""

from collections.abc import Iterable, Mapping

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QColor

from tfls_desktop.domain.problems import Problem, Severity
from tfls_desktop.gui.state.document import Document
from tfls_desktop.gui.tables.base_model import (
    ALIGNMENT,
    BACKGROUND,
    DECORATION,
    DISPLAY,
    EDIT,
    LEFT,
    NO_PARENT,
    RIGHT,
    TOOLTIP,
    Index,
    ListedModel,
)
from tfls_desktop.gui.widgets.notices import tone_icon
from tfls_desktop.gui.widgets.plain import tooltip
from tfls_desktop.gui.widgets.theme import colours
from tfls_desktop.i18n import tr
from tfls_desktop.workbook import Row, cell_text, typed_cell
from tfls_desktop.workbook.schema import Table

_EDITABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable

Typed = Mapping[int, Mapping[int, str]]


class InputModel(ListedModel):
    """Below the rows stands a blank one; typing in it adds a row, as in a spreadsheet."""

    def __init__(self, document: Document, table: Table) -> None:
        super().__init__()
        self.table = table
        self._document = document
        self._rows = document.draft.tables[table.key]
        self._problems: dict[tuple[int, str], list[Problem]] = {}
        self.relist()
        self._mark_problems()
        document.edited.connect(self._follow_edit)
        document.checked.connect(self._mark_problems)

    def source_count(self) -> int:
        return len(self._rows)

    def value(self, source_row: int, column: int) -> object:
        cell = self._rows[source_row].get(self.table.columns[column].key)
        return cell if isinstance(cell, float) else cell_text(cell)

    def text(self, source_row: int, column: int) -> str:
        return cell_text(self._rows[source_row].get(self.table.columns[column].key))

    def heading(self, column: int) -> str:
        return str(self.table.columns[column].header)

    def suggestions(self, index: Index) -> list[str]:
        key = self.table.columns[index.column()].key
        row = self._rows[self.order[index.row()]] if index.row() < len(self.order) else None
        return self._document.draft.suggestions(self.table.key, key, row)

    def write(self, typed: Typed) -> None:
        """Set cells, by shown row and then column, in one step. Rows past the end are added."""
        rows = list(self._rows)
        for shown, texts in typed.items():
            if shown < len(self.order):
                rows[self.order[shown]] = self._typed_into(rows[self.order[shown]], texts)
            elif (added := self._typed_into(Row(), texts)).cells:
                rows.append(added)
        self._document.edit(tables={self.table.key: rows})

    def insert_above(self, shown: int, count: int) -> int:
        """Add blank rows, and return the source row of the first."""
        at = self.order[shown] if shown < len(self.order) else len(self._rows)
        blanks = [Row() for _ in range(count)]
        self._document.edit(tables={self.table.key: self._rows[:at] + blanks + self._rows[at:]})
        return at

    def remove(self, shown_rows: Iterable[int]) -> None:
        gone = {self.order[shown] for shown in shown_rows if shown < len(self.order)}
        kept = [row for position, row in enumerate(self._rows) if position not in gone]
        self._document.edit(tables={self.table.key: kept})

    def rowCount(self, parent: Index = NO_PARENT) -> int:
        return 0 if parent.isValid() else len(self.order) + 1

    def columnCount(self, parent: Index = NO_PARENT) -> int:
        return len(self.table.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE

    def data(self, index: Index, role: int = DISPLAY) -> object:
        shown, position = index.row(), index.column()
        if role == ALIGNMENT:
            return RIGHT if self.table.columns[position].is_numeric else LEFT
        if shown >= len(self.order):
            return None
        if role in (DISPLAY, EDIT):
            return self.text(self.order[shown], position)
        if role not in (BACKGROUND, DECORATION, TOOLTIP):
            return None
        key = self._rows[self.order[shown]].id, self.table.columns[position].key
        problems = self._problems.get(key)
        if role == TOOLTIP:
            messages = "\n".join(str(problem.message) for problem in problems or ())
            return tooltip(messages or self.text(self.order[shown], position))
        return _mark(problems[0].severity, role) if problems else None

    def setData(self, index: Index, value: object, role: int = EDIT) -> bool:
        self.write({index.row(): {index.column(): str(value)}})
        return True

    def last_sheet_row(self) -> int:
        layout = self._document.draft.layout(self.table.key)
        return len(self._rows) + 1 if layout is None else max(layout.rows.values(), default=1)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> object:
        if role not in (DISPLAY, TOOLTIP):
            return None
        if orientation == Qt.Orientation.Vertical:
            return self._sheet_row(section) if role == DISPLAY else None
        column = self.table.columns[section]
        if role == TOOLTIP:
            return tooltip(
                tr("Required. {help}", help=column.help) if column.required else column.help
            )
        name = f"{column.name} *" if column.required else str(column.name)
        return f"{name}\n{column.unit}" if column.unit else name

    def _typed_into(self, row: Row, texts: Mapping[int, str]) -> Row:
        cells = dict(row.cells)
        for position, text in texts.items():
            column = self.table.columns[position]
            if not text:
                cells.pop(column.key, None)
            # Text that comes back unchanged must not round the number behind it.
            elif text != cell_text(cells.get(column.key)):
                cells[column.key] = typed_cell(column, text)
        return Row({key: cell for key, cell in cells.items() if cell is not None}, row.id)

    def _sheet_row(self, shown: int) -> str:
        """The row's number in the workbook, which is the one that problems name."""
        if shown >= len(self.order):
            return "+"
        layout = self._document.draft.layout(self.table.key)
        if layout is None:
            return str(self.order[shown] + 2)
        return str(layout.rows.get(self._rows[self.order[shown]].id, "·"))

    def _follow_edit(self) -> None:
        """Rows stay where they are shown, even if they no longer fit the search or the sorting."""
        before, after = self._rows, self._document.draft.tables[self.table.key]
        if after is before:
            return
        position = {row.id: at for at, row in enumerate(after)}
        known = {row.id for row in before}
        order = [position[before[r].id] for r in self.order if before[r].id in position]
        order += [at for at, row in enumerate(after) if row.id not in known]
        if not self.is_sorted:
            order.sort()
        self._rows = after
        self.source_changed()
        count = len(self.order)
        if order[:count] != self.order:
            self.relist(order)
            return
        if len(order) > count:
            # The blank row has become a real one, so the cursor stays on it.
            self.beginInsertRows(QModelIndex(), count + 1, len(order))
            self.order = order
            self.endInsertRows()
        self._repaint()

    def _mark_problems(self) -> None:
        self._problems = {}
        for problem in self._document.problems:
            place = problem.place
            if place and place.table == self.table.key and place.row is not None:
                row_id = self._document.checked_draft.tables[place.table][place.row].id
                column = place.column or self.table.columns[0].key
                self._problems.setdefault((row_id, column), []).append(problem)
        self._repaint()

    def _repaint(self) -> None:
        last = len(self.order)
        self.dataChanged.emit(
            self.index(0, 0), self.index(last, self.columnCount() - 1), [BACKGROUND]
        )
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, last)


def _mark(severity: Severity, role: int) -> object:
    if role == DECORATION:
        return tone_icon(severity)
    return QColor(colours().tint(severity))
