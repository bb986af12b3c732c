"""The input tables as they were typed, faults included, and where they sit in the user's file."""

import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from tfls_desktop.domain.problems import Place, Problem
from tfls_desktop.workbook import schema
from tfls_desktop.workbook.cells import Cell, address, is_blank


@dataclass(frozen=True, slots=True)
class Row:
    """`id` survives edits, and ties the row to its place in the user's sheet."""

    cells: Mapping[str, Cell] = field(default_factory=dict)
    id: int = field(default_factory=lambda: secrets.randbits(52), compare=False)

    @property
    def is_empty(self) -> bool:
        return all(map(is_blank, self.cells.values()))

    def get(self, key: str) -> Cell:
        return self.cells.get(key)

    def edited(self, key: str, cell: Cell) -> "Row":
        cells = {**self.cells, key: cell}
        return Row({key: cell for key, cell in cells.items() if cell is not None}, self.id)


@dataclass(frozen=True, slots=True)
class Layout:
    """Where a table is on its sheet, counting from 1.

    `rows` goes by row id; for settings, by position in the schema. `scales` holds the factors
    that were applied to columns, or settings, given in another unit.
    """

    sheet: str
    header_row: int
    columns: Mapping[str, int]
    rows: Mapping[int, int]
    scales: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Source:
    """The file behind a draft. `problems` are those of its layout, which no edit here mends."""

    path: Path
    digest: str
    layouts: Mapping[str, Layout]
    problems: tuple[Problem, ...] = ()


@dataclass
class Draft:
    tables: dict[str, list[Row]] = field(default_factory=lambda: {k: [] for k in schema.TABLE})
    settings: dict[str, Cell] = field(default_factory=dict)
    source: Source | None = field(default=None, compare=False)

    @property
    def path(self) -> Path | None:
        return self.source.path if self.source else None

    def copy(self) -> "Draft":
        tables = {key: list(rows) for key, rows in self.tables.items()}
        return replace(self, tables=tables, settings=dict(self.settings))

    def filled_rows(self, table: str) -> list[Row]:
        return [row for row in self.tables[table] if not row.is_empty]

    def layout(self, table: str) -> Layout | None:
        return self.source.layouts.get(table) if self.source else None

    def place(self, table: str, row: int, column: str) -> Place:
        """A cell's address in the user's file; without a file, the one it would be saved at."""
        layout, known = self.layout(table), schema.TABLE[table]
        if layout is None:
            cell = address(row + 2, list(known.column).index(column) + 1)
            return Place(str(known.name), cell, table, row, column)
        number, index = layout.rows.get(self.tables[table][row].id), layout.columns.get(column)
        cell = address(number, index) if number and index else ""
        return Place(layout.sheet, cell, table, row, column)

    def setting_place(self, key: str) -> Place:
        layout, position = self.layout("settings"), schema.SETTING_POSITION[key]
        if layout is None:
            return Place(
                str(schema.SETTINGS_TABLE.name), address(position + 2, 2), "settings", None, key
            )
        number, index = layout.rows.get(position), layout.columns.get("value")
        cell = address(number, index) if number and index else ""
        return Place(layout.sheet, cell, "settings", None, key)

    def suggestions(self, table: str, column: str, row: Row | None = None) -> list[str]:
        """The entries of a cell's drop-down."""
        from tfls_desktop.workbook.suggestions import suggestions

        return suggestions(self, table, column, row or Row())

    def to_json(self) -> dict[str, Any]:
        from tfls_desktop.workbook.draft_json import to_json

        return to_json(self)

    @staticmethod
    def from_json(data: dict[str, Any]) -> "Draft":
        from tfls_desktop.workbook.draft_json import from_json

        return from_json(data)
