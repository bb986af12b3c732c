"""The cells that must change for the user's workbook to hold a draft."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import count
from math import isclose

from tfls_desktop.workbook import schema
from tfls_desktop.workbook.cells import Cell, cell_text, is_blank, stored_text
from tfls_desktop.workbook.columns import Column, Table
from tfls_desktop.workbook.draft import Draft, Layout, Row
from tfls_desktop.workbook.files.grid import Grid, Spot
from tfls_desktop.workbook.files.opening import Spreadsheet
from tfls_desktop.workbook.names import tidy
from tfls_desktop.workbook.numbers import CellError, read_number
from tfls_desktop.workbook.reading.asides import is_total_label
from tfls_desktop.workbook.reading.sheet_names import table_named


@dataclass
class SheetEdits:
    """`rows` gives each row's number by its id. New cells copy the look of `model_row`.

    `below_total` is the first new row that had to go under a total, since no row is ever moved.
    """

    name: str
    cells: dict[Spot, tuple[Cell, Column | None]] = field(default_factory=dict)
    rows: dict[int, int] = field(default_factory=dict)
    header: Spot = (1, 1)
    model_row: int = 0
    below_total: int | None = None


def same(column: Column, first: Cell, second: Cell) -> bool:
    """Whether two cells mean the same, as 3.5 and 3:30 do in a column of hours."""
    if first == second or (is_blank(first) and is_blank(second)):
        return True
    figures = _figure(column, first), _figure(column, second)
    if figures[0] is not None and figures[1] is not None:
        return isclose(figures[0], figures[1], rel_tol=1e-13)
    return _text(first) == _text(second)


def find_edits(draft: Draft, saved: Draft, book: Spreadsheet) -> dict[str, SheetEdits]:
    """By table key. `saved` is the draft that `book` holds now."""
    edits = {}
    for table in schema.SHEETS:
        sheet = _Sheet(table, saved.layout(table.key), book)
        if table is schema.SETTINGS_TABLE:
            _edit_settings(sheet, draft, saved)
        else:
            _edit_table(sheet, draft, saved)
        edits[table.key] = sheet.edits
    return edits


def holds(saved: Draft, draft: Draft, edits: Mapping[str, SheetEdits]) -> bool:
    """Whether a workbook, read back after the edits, says what the draft says."""
    for table in schema.TABLES:
        stored = {row.id: row for row in saved.tables[table.key]}
        for row in draft.filled_rows(table.key):
            twin = stored.pop(edits[table.key].rows[row.id], Row())
            if not all(same(c, row.get(c.key), twin.get(c.key)) for c in table.columns):
                return False
        if stored:
            return False
    return all(
        same(s, draft.settings.get(s.key), saved.settings.get(s.key)) for s in schema.SETTINGS
    )


class _Sheet:
    def __init__(self, table: Table, layout: Layout | None, book: Spreadsheet) -> None:
        self.table, self.layout, self._book = table, layout, book
        named = (name for name in book.sheets if table_named(name) is table)
        self.edits = SheetEdits(layout.sheet if layout else next(named, str(table.name)))
        self._columns = dict(layout.columns) if layout else {}
        self._grid: Grid | None = None
        if layout:
            self.edits.header = layout.header_row, min(self._columns.values())
            self.edits.model_row = max(layout.rows.values(), default=0)

    @property
    def grid(self) -> Grid:
        if self._grid is None:
            name = self.edits.name
            self._grid = self._book.grid(name) if name in self._book.sheets else Grid(name)
            if self.layout is None:
                self.edits.header = max(self._grid.rows, default=0) + 1, 1
        return self._grid

    def put(self, row: int, key: str, cell: Cell, column: Column) -> None:
        scale = self.layout.scales.get(column.key, 1.0) if self.layout else 1.0
        if scale != 1 and (figure := _figure(column, cell)) is not None:
            cell = float(f"{figure / scale:.15g}")
        self.edits.cells[row, self._index(key)] = cell, column

    def free_rows(self, emptied: list[int]) -> Iterator[int]:
        """Rows for new entries: emptied ones with nothing else in them, then below the table."""
        grid = self.grid
        known = set(self._columns.values())
        yield from (
            n for n in emptied if grid.rows[n].keys() <= known and n not in grid.hidden_rows
        )
        for number in count(max(self.edits.header[0], self.edits.model_row) + 1):
            is_merged = any(area.top <= number <= area.bottom for area in grid.merges)
            if number not in grid.rows and not is_merged:
                yield number

    def first_below_total(self, numbers: Collection[int]) -> int | None:
        if not numbers:
            return None
        totals = [
            number
            for number, cells in self.grid.rows.items()
            if number > self.edits.model_row and any(map(is_total_label, cells.values()))
        ]
        return min((n for n in numbers if totals and n > totals[0]), default=None)

    def _index(self, key: str) -> int:
        """The column's place. One that the sheet lacks is added to the right of all it holds."""
        if key not in self._columns:
            used = [max(cells) for cells in self.grid.rows.values()] if self.layout else []
            last = max([*used, *self._columns.values()], default=0)
            added = [self.table.column[key]] if self.layout else self.table.columns
            for index, column in enumerate(added, last + 1):
                self._columns[column.key] = index
                self.edits.cells[self.edits.header[0], index] = str(column.header), None
        return self._columns[key]


def _edit_table(sheet: _Sheet, draft: Draft, saved: Draft) -> None:
    table, layout = sheet.table, draft.layout(sheet.table.key)
    stored = {row.id: row for row in saved.tables[table.key]}
    wanted: dict[int, Row] = {}
    added = []
    for row in draft.filled_rows(table.key):
        number = layout.rows.get(row.id, 0) if layout else 0
        if number in stored and number not in wanted:
            wanted[number] = row
        else:
            added.append(row)
    free_rows = sheet.free_rows(sorted(stored.keys() - wanted))
    placed = {next(free_rows): row for row in added}
    sheet.edits.below_total = sheet.first_below_total(placed)
    wanted |= placed
    sheet.edits.rows = {row.id: number for number, row in wanted.items()}
    empty = Row()
    for number in wanted.keys() | stored.keys():
        new, old = wanted.get(number, empty), stored.get(number, empty)
        for column in table.columns if new.cells != old.cells else ():
            if not same(column, new.get(column.key), old.get(column.key)):
                sheet.put(number, column.key, new.get(column.key), column)


def _edit_settings(sheet: _Sheet, draft: Draft, saved: Draft) -> None:
    free_rows = sheet.free_rows([])
    for position, setting in enumerate(schema.SETTINGS):
        cell = draft.settings.get(setting.key)
        if same(setting, cell, saved.settings.get(setting.key)):
            continue
        number = sheet.layout.rows.get(position) if sheet.layout else None
        if number is None:
            number = next(free_rows)
            sheet.put(number, "setting", str(setting.header), sheet.table.column["setting"])
        sheet.put(number, "value", cell, setting)


def _figure(column: Column, cell: Cell) -> float | None:
    if not column.is_numeric or not isinstance(cell, str | float):
        return None
    try:
        return read_number(cell, column.unit)
    except CellError:
        return None


def _text(cell: Cell) -> str:
    return (
        cell_text(cell)
        if cell is None or isinstance(cell, float | int)
        else tidy(stored_text(cell))
    )
