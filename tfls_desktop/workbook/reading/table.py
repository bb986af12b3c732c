"""Reading one table from its sheet, as typed."""

from dataclasses import dataclass, field

from tfls_desktop.domain.problems import Place, Problem, Severity
from tfls_desktop.i18n import Text
from tfls_desktop.workbook import schema
from tfls_desktop.workbook.cells import (
    Cell,
    address,
    cell_text,
    is_blank,
    merged_figure_cell,
    quoted,
)
from tfls_desktop.workbook.columns import Table
from tfls_desktop.workbook.files import limits
from tfls_desktop.workbook.headers import match_header
from tfls_desktop.workbook.names import first_few
from tfls_desktop.workbook.numbers import is_figure
from tfls_desktop.workbook.reading import asides
from tfls_desktop.workbook.reading.column_map import ColumnMap
from tfls_desktop.workbook.reading.headings import Header, repeats
from tfls_desktop.workbook.reading.merged import MergedGrid


@dataclass(eq=False)
class TableOnSheet:
    """`rows` goes by row number. `suspects` are rows that look like totals or footnotes."""

    table: Table
    sheet: MergedGrid
    header: Header
    columns: ColumnMap
    rows: dict[int, dict[str, Cell]] = field(default_factory=dict)
    suspects: dict[int, Text] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    def report(self, severity: Severity, message: Text, cell: str = "", column: str = "") -> None:
        place = Place(self.sheet.grid.name, cell, self.table.key, None, column)
        self.problems.append(Problem(severity, message, place))

    def first_cell(self, row: int) -> str:
        return address(row, min(self.sheet.grid.rows[row]))

    def drop(self, row: int) -> None:
        del self.rows[row]
        self.report(Severity.NOTE, self.suspects[row], self.first_cell(row))


def read_table(sheet: MergedGrid, table: Table, header: Header) -> TableOnSheet:
    found = TableOnSheet(table, sheet, header, ColumnMap(table, header))
    previous: dict[str, Cell] = {}
    for number in sheet.grid.rows:
        whole_row = sheet.row(number)
        own = [i for i in found.columns.indexes if i in whole_row and sheet.is_own(number, i)]
        # Formulas dragged down beyond the table give rows of zeros.
        is_empty = all(is_blank(whole_row[i]) or whole_row[i] == 0 for i in own)
        if is_empty or repeats(header, whole_row, table):
            continue
        cells = found.columns.cells(number, whole_row)
        if number <= header.row:
            _check_title(found, number, cells)
            continue
        cells |= {k: previous[k] for k in cells if asides.is_ditto(cells[k]) and k in previous}
        if message := _as_aside(found, number, cells, own):
            found.suspects[number] = message
        else:
            _check_merged_amounts(found, number, cells)
            previous = cells
        found.rows[number] = cells
    if len(found.rows) - len(found.suspects) > limits.MOST_ROWS:
        raise limits.too_many_rows(sheet.grid.name)
    found.columns.convert_units(found.rows)
    return found


def _as_aside(
    found: TableOnSheet, number: int, cells: dict[str, Cell], own: list[int]
) -> Text | None:
    """What to say of a row, if it looks like a total or a remark."""
    table, whole_row = found.table, found.sheet.row(number)
    if table is schema.SETTINGS_TABLE:
        return None
    is_bare = all(table.column[key].is_numeric for key in cells)
    is_last = number == next(reversed(found.sheet.grid.rows))
    area = found.sheet.cover(number, own[0])
    is_spanned = (
        area is not None
        and sum(area.left <= i <= area.right for i in found.columns.first.values()) > 1
    )
    if asides.is_total(table, cells, whole_row.values(), is_spanned=is_spanned) or (
        is_bare and is_last and asides.is_sum_of(cells, found.rows.values())
    ):
        return Text("This row is a total, so it is not read.")
    # One text merged across the columns is a section's title.
    is_banner = is_spanned and len(own) == 1 and not is_bare
    if is_banner or asides.is_footnote(table, cells):
        return Text("“{text}” is taken as a remark.", text=quoted(whole_row[own[0]]))
    return None


def _check_title(found: TableOnSheet, number: int, cells: dict[str, Cell]) -> None:
    """Sorting a table together with its header leaves rows above it, which are no titles."""
    table = found.table
    if table is schema.SETTINGS_TABLE:
        is_entry = match_header(cell_text(cells.get("setting")), schema.SETTINGS) is not None
    else:
        figures = [cell for key, cell in cells.items() if table.column[key].is_numeric]
        is_entry = len(table.identity) > 1 and any(map(is_figure, figures))
    if is_entry and not table.lacks(cells):
        message = Text("This row is above the header. Move the header to the top of the table.")
        found.report(Severity.ERROR, message, found.first_cell(number))


def remark_on_layout(found: TableOnSheet) -> None:
    """Tell of columns not read, and of what was read although it is hidden or struck out."""
    grid, first = found.sheet.grid, found.columns.first
    used = {index for number in found.rows for index in grid.rows[number]}
    for severity, message, cell in found.columns.remarks(used):
        found.report(severity, message, cell)
    if hidden := [number for number in found.rows if number in grid.hidden_rows]:
        message = Text(
            "Hidden or filtered rows are read too: {rows}. Delete those that should not count.",
            rows=first_few(hidden),
        )
        found.report(Severity.WARNING, message, found.first_cell(hidden[0]))
    if struck := [n for n in found.rows if any((n, i) in grid.struck_out for i in first.values())]:
        message = Text(
            "Struck-out cells are read too, in rows {rows}. Delete those that should not count.",
            rows=first_few(struck),
        )
        found.report(Severity.WARNING, message, found.first_cell(struck[0]))
    for key, index in first.items():
        if index in used and any(index in columns for columns in grid.hidden_columns):
            heading = found.header.headings[index]
            message = Text("The hidden column “{text}” is read too.", text=quoted(heading.text))
            found.report(Severity.WARNING, message, heading.cell, key)


def _check_merged_amounts(found: TableOnSheet, row: int, cells: dict[str, Cell]) -> None:
    """One volume or capacity merged over several rows may be each row's, or their sum."""
    for key in cells.keys() & {"volume", "annual_volume", "capacity"}:
        area = found.sheet.cover(row, found.columns.first[key])
        if area is None or area.top == row or is_blank(cells[key]):
            continue
        cells[key] = merged_figure_cell(cells[key], address(area.top, area.left))
