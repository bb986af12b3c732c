"""One of the report's tables, shown in the window."""

from collections.abc import Callable

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QRect, Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent

from tfls_desktop.gui.tables.result_model import MOST_LETTERS, ResultModel
from tfls_desktop.gui.tables.view import WIDEST_COLUMN, TableView
from tfls_desktop.report import Kind, Row, Table

_LONG_TEXT, _CELL_PADDING = 200, 16
_MOST_LINES = 12
_BOLD_WIDTH = 1.2


class ResultView(TableView):
    """With `wrap`, long sentences take several lines instead of being cut short."""

    row_chosen = Signal()

    def __init__(self, name: str, empty_text: str = "", *, wrap: bool = False) -> None:
        self.result = ResultModel()
        super().__init__(self.result, name, empty_text)
        self.verticalHeader().hide()
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setWordWrap(wrap)
        self.selectionModel().selectionChanged.connect(self.row_chosen)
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

    def current_source_row(self) -> int | None:
        """The row under the cursor, if it is selected: merely getting the focus chooses none."""
        index, order = self.currentIndex(), self.result.order
        chosen = self.selectionModel().isSelected(index) and index.row() < len(order)
        return order[index.row()] if chosen else None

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
        """The columns that hold sentences give way, or take the room that the others leave."""
        super().fit_columns()
        columns = range(len(self.result.columns))
        for column in columns:
            total = self.fontMetrics().horizontalAdvance(self.result.total(column)) * _BOLD_WIDTH
            self.setColumnWidth(column, max(self.columnWidth(column), int(total) + _CELL_PADDING))
        spare = self.viewport().width() - self.horizontalHeader().length()
        least = _LONG_TEXT if spare < 0 else WIDEST_COLUMN
        long = [column for column in self._text_columns() if self.columnWidth(column) >= least]
        for column in long or columns:
            width = self.columnWidth(column) + spare // len(long or columns)
            self.setColumnWidth(
                column, max(width, _LONG_TEXT if long else self.columnWidth(column))
            )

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
        while shown < len(self.result.order) and self.rowViewportPosition(shown) < self.height():
            lines = max((self._lines(shown, column) for column in self._text_columns()), default=1)
            self.setRowHeight(shown, least + (lines - 1) * self.fontMetrics().lineSpacing())
            shown += 1

    def _lines(self, shown: int, column: int) -> int:
        """Qt's own estimate leaves out the style sheet's padding, and so cuts off last words."""
        metrics, text = self.fontMetrics(), self.result.text(self.result.order[shown], column)
        room = QRect(0, 0, self.columnWidth(column) - _CELL_PADDING, 0)
        needed = metrics.boundingRect(room, Qt.TextFlag.TextWordWrap, text[:MOST_LETTERS])
        return max(1, min(_MOST_LINES, round(needed.height() / metrics.lineSpacing())))

    def _text_columns(self) -> list[int]:
        return [at for at, column in enumerate(self.result.columns) if column.kind is Kind.TEXT]
