"""Finding a table's header on its sheet, and the column that each heading stands for."""

import re
from dataclasses import dataclass, field
from itertools import islice, takewhile

from tfls_desktop.workbook import units
from tfls_desktop.workbook.cells import Cell, address
from tfls_desktop.workbook.columns import Table
from tfls_desktop.workbook.files.grid import Grid
from tfls_desktop.workbook.headers import Match, match_header, says_if_required
from tfls_desktop.workbook.names import plain
from tfls_desktop.workbook.reading.merged import MergedGrid

_MOST_TITLE_ROWS = 100
_MOST_HEADER_ROWS = 3
_UNIT_CAPTION = re.compile(r"(?:单位|\bunits?) ?: ?([^()]+)", re.I)


@dataclass(frozen=True, slots=True)
class Heading:
    """`match` is None for a column that the format does not know."""

    text: str
    cell: str
    match: Match | None


@dataclass
class Header:
    """`row` is its last row, and `headings` goes by sheet column."""

    row: int
    headings: dict[int, Heading]
    captions: dict[str, str] = field(default_factory=dict)

    @property
    def keys(self) -> set[str]:
        return {heading.match.column.key for heading in self.headings.values() if heading.match}


def find_header(sheet: MergedGrid, table: Table) -> Header | None:
    """The first row that names every required column or, failing that, the most columns."""
    best = Header(0, {})
    for number in islice(sheet.grid.rows, _MOST_TITLE_ROWS):
        header = Header(number, _headings(sheet, number, table))
        if len(header.keys) > len(best.keys):
            best = header
        if len(header.keys) > 1 and not table.lacks(header.keys):
            best = header
            break
    if not best.keys:
        return None
    best.captions = unit_captions(sheet.grid, best.row)
    for _ in range(_MOST_HEADER_ROWS - 1):
        _take_next_row(best, sheet, table)
    return best


def repeats(header: Header, cells: dict[int, Cell], table: Table) -> bool:
    """Whether a row is the header again, as at the top of each printed page."""
    known = [(h.match, cells.get(index)) for index, h in header.headings.items() if h.match]
    return all(
        isinstance(cell, str)
        and (match := match_header(cell, table.columns)) is not None
        and (match.column, match.scale) == (first.column, first.scale)
        for first, cell in known
    )


def _headings(sheet: MergedGrid, row: int, table: Table) -> dict[int, Heading]:
    return {
        index: Heading(cell, address(row, index), match_header(cell, table.columns))
        for index, cell in sorted(sheet.row(row).items())
        if isinstance(cell, str)
    }


def _take_next_row(header: Header, sheet: MergedGrid, table: Table) -> None:
    """Join the row below to the header if it holds only units, sub-headings or translations."""
    row = header.row + 1
    lower = _headings(sheet, row, table)
    if not lower or len(lower) < len(sheet.row(row)):
        return
    joined = dict(header.headings)
    for index, below in lower.items():
        above = header.headings.get(index)
        if heading := _joined(above, below, table):
            joined[index] = heading
        elif above and above.match:
            return
    header.row, header.headings = row, joined


def _joined(above: Heading | None, below: Heading, table: Table) -> Heading | None:
    if above is None:
        return below
    if above.text == below.text or says_if_required(below.text):
        return above
    takes_unit = above.match is not None and above.match.column.is_numeric
    if below.match and (above.match is None or takes_unit):
        return above if above.match and above.match.unit and not below.match.unit else below
    if below.match and above.match and below.match.column is above.match.column:
        return above
    if takes_unit and units.looks_like_unit(below.text):
        text = f"{above.text} ({plain(below.text).strip('()')})"
    elif above.match is None:
        text = f"{above.text} {below.text}"
    else:
        return None
    match = match_header(text, table.columns)
    return Heading(text, above.cell, match) if match else None


def unit_captions(grid: Grid, header_row: int) -> dict[str, str]:
    """Each unit that the titles give, as in "Unit: minutes", with its cell."""
    return {
        unit.strip(): address(number, index)
        for number in takewhile(lambda number: number < header_row, grid.rows)
        for index, cell in grid.rows[number].items()
        if isinstance(cell, str) and (caption := _UNIT_CAPTION.search(plain(cell)))
        for unit in re.split("[,;、]", caption[1])
    }
