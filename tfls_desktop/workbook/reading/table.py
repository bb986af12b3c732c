"""Reading one table from its sheet, as typed."""

from collections.abc import Callable
from dataclasses import dataclass, field

from tfls_desktop.domain.problems import Place, Problem, Severity
from tfls_desktop.i18n import Text
from tfls_desktop.workbook.cells import Cell, Unreadable, address, cell_text, is_blank, quoted
from tfls_desktop.workbook.columns import Table
from tfls_desktop.workbook.files import limits
from tfls_desktop.workbook.reading import asides
from tfls_desktop.workbook.reading.column_map import ColumnMap
from tfls_desktop.workbook.reading.headings import Header, repeats
from tfls_desktop.workbook.reading.merged import MergedGrid

_MOST_ROWS_LISTED = 8
_MOST_SUMS_TRIED = 20


@dataclass
class TableOnSheet:
    """`rows` goes by row number. `suspects` are rows that look like totals or footnotes."""

    table: Table
    sheet: MergedGrid
    header: Header
    columns: ColumnMap
    rows: dict[int, dict[str, Cell]] = field(default_factory=dict)
    suspects: dict[int, Text] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)

    def place(self, cell: str, column: str = "") -> Place:
        return Place(self.sheet.grid.name, cell, self.table.key, None, column)

    def drop_asides(self, is_real: Callable[[dict[str, Cell]], bool]) -> None:
        """Leave out the suspects, but for those whose names other tables bear out."""
        for number, message in self.suspects.items():
            if not is_real(self.rows[number]):
                del self.rows[number]
                cell = address(number, min(self.sheet.grid.rows[number]))
                self.problems.append(Problem(Severity.NOTE, message, self.place(cell)))
        if len(self.rows) > limits.MOST_ROWS:
            raise limits.too_many_rows(self.sheet.grid.name)


def read_table(sheet: MergedGrid, table: Table, header: Header) -> TableOnSheet:
    found = TableOnSheet(table, sheet, header, ColumnMap(table, header))
    previous: dict[str, Cell] = {}
    sums_tried = 0
    for number in sheet.grid.rows:
        if number <= header.row:
            continue
        whole_row = sheet.row(number)
        own = [i for i in found.columns.indexes if i in whole_row and sheet.is_own(number, i)]
        if all(is_blank(whole_row[i]) for i in own) or repeats(header, whole_row, table):
            continue
        cells = found.columns.cells(number, whole_row)
        cells |= {k: previous[k] for k in cells if asides.is_ditto(cells[k]) and k in previous}
        area = sheet.cover(number, own[0])
        is_banner = len(own) == 1 and area is not None and area.right > area.left
        is_total = asides.is_total(table, cells, whole_row.values())
        if not is_total and sums_tried < _MOST_SUMS_TRIED and _only_figures(table, cells):
            sums_tried += 1
            is_total = asides.is_sum_of(cells, found.rows.values())
        if is_total:
            found.suspects[number] = Text("This row is a total, so it is not read.")
        elif asides.is_footnote(table, cells, is_banner=is_banner and len(found.columns.first) > 1):
            text = quoted(whole_row[own[0]])
            found.suspects[number] = Text("“{text}” is taken as a remark.", text=text)
        else:
            _check_merged_amounts(found, number, cells)
            previous = cells
        found.rows[number] = cells
    found.columns.convert_units(found.rows)
    return found


def remarks_on_layout(found: TableOnSheet) -> list[Problem]:
    """What was read although the user may not see it, or may think it deleted."""
    grid, first = found.sheet.grid, found.columns.first
    problems = []
    if hidden := [number for number in found.rows if number in grid.hidden_rows]:
        message = Text(
            "Hidden or filtered rows are read too: {rows}. Delete those that should not count.",
            rows=_listed(hidden),
        )
        problems.append(Problem(Severity.WARNING, message, found.place(address(hidden[0], 1))))
    struck = [n for n in found.rows if any((n, i) in grid.struck_out for i in first.values())]
    if struck:
        message = Text(
            "Struck-out cells are read too, in rows {rows}. Delete those that should not count.",
            rows=_listed(struck),
        )
        problems.append(Problem(Severity.WARNING, message, found.place(address(struck[0], 1))))
    for key, index in first.items():
        is_hidden = any(index in columns for columns in grid.hidden_columns)
        if is_hidden and any(key in cells for cells in found.rows.values()):
            heading = found.header.headings[index]
            message = Text("The hidden column “{text}” is read too.", text=quoted(heading.text))
            problems.append(Problem(Severity.WARNING, message, found.place(heading.cell, key)))
    return problems


def _only_figures(table: Table, cells: dict[str, Cell]) -> bool:
    return all(table.column[key].is_numeric for key in cells)


def _check_merged_amounts(found: TableOnSheet, row: int, cells: dict[str, Cell]) -> None:
    """One volume or capacity merged over several rows may be each row's, or their sum."""
    for key in cells.keys() & {"volume", "annual_volume", "capacity"}:
        area = found.sheet.cover(row, found.columns.first[key])
        if area is None or area.top == row or is_blank(cells[key]):
            continue
        reason = Text(
            "One figure is merged over several rows, so it may be each row's or their sum. "
            "Unmerge the cells and give each row its own."
        )
        cells[key] = Unreadable(cell_text(cells[key]), reason, address(area.top, area.left))


def _listed(rows: list[int]) -> list[object]:
    return [*rows[:_MOST_ROWS_LISTED], *(["…"] if len(rows) > _MOST_ROWS_LISTED else [])]
