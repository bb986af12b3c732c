"""One sheet of the report, filled from top to bottom."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from math import ceil
from typing import Any

from xlsxwriter.utility import xl_range

from tfls_desktop.report.excel.styles import NAVY, Styles
from tfls_desktop.report.table import Cell, Column, Kind, Mark, Table
from tfls_desktop.report.text_width import text_width

_WIDEST_COLUMN = 56
_WIDEST_PORTRAIT_PAGE = 118
_PADDING = 3
_FILTER_BUTTON = 2
_LINE_POINTS = 14.0
_TALLEST_ROW = 409
_LONGEST_CELL = 32_767
_A4 = 9

Formulas = Callable[[int, int], str | None]


@dataclass(frozen=True, slots=True)
class Block:
    """Where a table's rows went. Its header is above `first`, and any totals are below `last`."""

    sheet: str
    first: int
    last: int

    def cells(self, column: int) -> list[str | int]:
        return [self.sheet, self.first, column, self.last, column]

    def header(self, column: int) -> list[str | int]:
        return [self.sheet, self.first - 1, column]


class Sheet:
    """Only `write_string` ever gets text, so a name such as `=A1` stays a name."""

    def __init__(self, book: Any, styles: Styles, name: str, widths: Sequence[float]) -> None:
        self.book, self.styles, self.name, self.widths = book, styles, name, widths
        self.page = page = book.add_worksheet(name)
        self.row = 0
        for at, width in enumerate(widths):
            page.set_column(at, at, width)
        page.hide_gridlines(2)
        page.set_tab_color(NAVY)
        page.set_paper(_A4)
        page.set_margins(0.5, 0.5, 0.6, 0.7)
        page.fit_to_pages(1, 0)
        page.set_footer("&L&8&F · &A&R&8&P / &N")
        page.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        if sum(widths) > _WIDEST_PORTRAIT_PAGE:
            page.set_landscape()

    def title(self, text: str, note: str = "") -> None:
        self._line(text, self.styles.title, 30)
        self.paragraph(note, self.styles.note)

    def heading(self, text: str, note: str = "") -> None:
        self._line(text, self.styles.heading, 30)
        self.paragraph(note, self.styles.note)

    def paragraph(self, text: str, style: Any, *, scale: float = 1.0) -> None:
        """Text across the sheet, or across as much of a wide one as a screen shows."""
        if text:
            last = max(at for at in range(len(self.widths)) if sum(self.widths[:at]) < 130)
            self.merged(text, style, 0, last, scale=scale)
            self.row += 1

    def merged(self, text: str, style: Any, first: int, last: int, *, scale: float = 1.0) -> None:
        """Excel does not fit a row to merged cells, so its height is estimated."""
        self.page.merge_range(self.row, first, self.row, last, "", style)
        self.write(first, text, style)
        lines = _lines(text, sum(self.widths[first : last + 1]) / scale)
        self.page.set_row(self.row, min(_TALLEST_ROW, scale * (lines * _LINE_POINTS + 7)))

    def write(self, column: int, cell: Cell, style: Any) -> None:
        if isinstance(cell, int | float):
            self.page.write_number(self.row, column, cell, style)
        elif not cell:
            self.page.write_blank(self.row, column, None, style)
        else:
            text = cell if len(cell) <= _LONGEST_CELL else cell[: _LONGEST_CELL - 1] + "…"
            # XlsxWriter would take "<r>…</r>" for its own markup of rich text.
            text += " " if text.endswith("</r>") else ""
            self.page.write_string(self.row, column, text, style)

    def table(self, table: Table, formulas: Formulas | None = None) -> Block:
        """`formulas` gives, for a row and column of the sheet, the formula behind that cell."""
        self.header(table.columns)
        first = self.row
        wraps = [_overflows(table, at, self.widths[at]) for at in range(len(table.columns))]
        styles = {
            mark: [
                self.styles.cell(column.kind, mark, wrap=wrap)
                for column, wrap in zip(table.columns, wraps, strict=True)
            ]
            for mark in (None, *Mark)
        }
        for row in table.rows:
            for at, (cell, style) in enumerate(zip(row.cells, styles[row.mark], strict=True)):
                if formulas and (formula := formulas(self.row, at)):
                    self.page.write_formula(self.row, at, formula, style, cell)
                else:
                    self.write(at, cell, style)
            self.row += 1
        block = Block(self.name, first, self.row - 1)
        self._totals(table, block)
        return block

    def listing(self, table: Table, formulas: Formulas | None = None) -> Block:
        """The sheet's main table, with filters and a header that heads every printed page."""
        block = self.table(table, formulas)
        self.page.repeat_rows(block.first - 1)
        if table.rows:
            self.page.autofilter(block.first - 1, 0, block.last, len(table.columns) - 1)
        return block

    def header(self, columns: Sequence[Column]) -> None:
        lines = 1
        for at, column in enumerate(columns):
            self.write(at, column.heading, self.styles.header(column.kind))
            lines = max(lines, _lines(column.heading, self.widths[at] - _PADDING))
        self.page.set_row(self.row, lines * _LINE_POINTS + 10)
        self.row += 1

    def _totals(self, table: Table, block: Block) -> None:
        totals = table.totals
        if totals is None:
            return
        for at, (column, cell) in enumerate(zip(table.columns, totals, strict=True)):
            style = self.styles.total(column.kind)
            if at and column.summed:
                # Excel leaves a SUBTOTAL row out of sorting and filtering.
                cells = xl_range(block.first, at, block.last, at)
                self.page.write_formula(self.row, at, f"=SUBTOTAL(9,{cells})", style, cell)
            else:
                self.write(at, cell, style)
        self.page.set_row(self.row, 20)
        self.row += 1

    def _line(self, text: str, style: Any, points: float) -> None:
        self.write(0, text, style)
        self.page.set_row(self.row, points)
        self.row += 1


def fitted_widths(*tables: Table) -> list[float]:
    """Column widths, in letters, that suit tables set one above another."""
    widths: dict[int, float] = {}
    for table in tables:
        totals = table.totals
        for at, column in enumerate(table.columns):
            cells = [row.cells[at] for row in table.rows] + ([totals[at]] if totals else [])
            needed = max(_heading_width(column) + _FILTER_BUTTON, _widest(column, cells))
            widths[at] = max(widths.get(at, 0), min(_WIDEST_COLUMN, needed + _PADDING))
    return list(widths.values())


def _heading_width(column: Column) -> int:
    """A heading may wrap, but not inside a word or its unit."""
    longest_word = max(map(text_width, column.title.split()))
    unit = text_width(column.heading) - text_width(column.title)
    return max(
        longest_word if column.title.isascii() else min(longest_word, 10),
        unit,
        4,
        ceil(text_width(column.title) / 2),
    )


def _widest(column: Column, cells: Iterable[Cell]) -> int:
    distinct = set(cells)
    numbers = [cell for cell in distinct if isinstance(cell, int | float)]
    texts = [cell for cell in distinct if isinstance(cell, str)]
    texts += [column.show(extreme(numbers)) for extreme in (min, max) if numbers]
    return max(map(text_width, texts), default=0)


def _overflows(table: Table, at: int, width: float) -> bool:
    column = table.columns[at]
    cells = (row.cells[at] for row in table.rows)
    return column.kind is Kind.TEXT and _widest(column, cells) + _PADDING > width


def _lines(text: str, width: float) -> int:
    """How many lines text takes when it wraps at spaces, or anywhere within Chinese."""
    lines, used = 1, -1.0
    for word in text.split():
        length = text_width(word)
        if used >= 0 and used + 1 + length > width and word.isascii():
            lines, used = lines + 1, -1
        used += 1 + length
        while used > width:
            lines, used = lines + 1, used - width
    return lines
