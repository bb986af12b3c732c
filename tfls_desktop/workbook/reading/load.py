"""Loading a workbook's tables into a draft."""

import hashlib
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from tfls_desktop.domain.problems import InputError, Place, Problem, Severity
from tfls_desktop.i18n import Text
from tfls_desktop.workbook import schema
from tfls_desktop.workbook.cells import Cell, address, cell_text
from tfls_desktop.workbook.columns import Kind, Table
from tfls_desktop.workbook.draft import Draft, Layout, Row, Source
from tfls_desktop.workbook.files.opening import Spreadsheet, read_bytes
from tfls_desktop.workbook.names import name_key, split_names
from tfls_desktop.workbook.reading import sheet_names
from tfls_desktop.workbook.reading.headings import find_header
from tfls_desktop.workbook.reading.merged import MergedGrid
from tfls_desktop.workbook.reading.settings import read_settings
from tfls_desktop.workbook.reading.table import TableOnSheet, read_table, remarks_on_layout

_MOST_SHEETS_SEARCHED = 12
_MOST_ROWS_SEARCHED = 6_000


def load_draft(path: str | os.PathLike[str]) -> Draft:
    """The tables as typed, errors included. Raises InputError only if the file will not open."""
    return draft_from_bytes(Path(path), read_bytes(Path(path)))


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def draft_from_bytes(path: Path, data: bytes) -> Draft:
    """A loaded row's id is its row number on the sheet."""
    book = Spreadsheet(path, data)
    problems: list[Problem] = []
    tables = _read_tables(book, problems)
    _drop_asides(tables)
    draft, layouts = Draft(), {}
    for key, found in tables.items():
        if found.table is schema.SETTINGS_TABLE:
            settings = read_settings(found)
            draft.settings, scales = settings.cells, settings.scales
            rows = {schema.SETTING_POSITION[name]: row for name, row in settings.rows.items()}
        else:
            draft.tables[key] = [Row(cells, number) for number, cells in found.rows.items()]
            rows, scales = {number: number for number in found.rows}, found.columns.scales
        sheet = found.sheet.grid.name
        layouts[key] = Layout(sheet, found.header.row, found.columns.first, rows, scales)
        problems += [*found.problems, *_unread_columns(found), *remarks_on_layout(found)]
        if book.sheets[sheet] and found.rows:
            message = Text("This sheet is hidden, but it is read.")
            problems.append(Problem(Severity.WARNING, message, found.place("")))
    problems += _unread_sheets(book, [t for t in schema.SHEETS if t.key not in tables])
    draft.source = Source(path.absolute(), digest_of(data), layouts, tuple(problems))
    return draft


def _read_tables(book: Spreadsheet, problems: list[Problem]) -> dict[str, TableOnSheet]:
    tables: dict[str, TableOnSheet] = {}
    for name in book.sheets:
        table = sheet_names.table_named(name)
        if table is None:
            continue
        sheet = MergedGrid(book.grid(name))
        header = find_header(sheet, table)
        place = Place(name, "", table.key)
        if header is None or (table is schema.SETTINGS_TABLE and len(header.keys) < 2):
            if len(sheet.grid.rows) > 1 or any(len(row) > 1 for row in sheet.grid.rows.values()):
                message = Text(
                    "No header row was found. Put one above the table, with {names}.",
                    names=[column.header for column in table.columns if column.required],
                )
                cell = address(min(sheet.grid.rows), 1)
                problems.append(Problem(Severity.ERROR, message, Place(name, cell, table.key)))
            continue
        found, earlier = read_table(sheet, table, header), tables.get(table.key)
        if earlier is None or not earlier.rows:
            tables[table.key] = found
        elif found.rows:
            message = Text(
                "The sheets “{first}” and “{second}” hold the same table. Delete or rename one.",
                first=earlier.sheet.grid.name,
                second=name,
            )
            problems.append(Problem(Severity.ERROR, message, place))
    return tables


def _drop_asides(tables: dict[str, TableOnSheet]) -> None:
    """A station may really be called "Total": it is, if another table names it too."""
    if not any(found.suspects for found in tables.values()):
        names = mentions = set[str]()
    else:
        names, mentions = _names_in(tables, Kind.NAME), _names_in(tables, Kind.REFERENCE)
        mentions |= _names_in(tables, Kind.REFERENCES)
    for found in tables.values():
        references = [c.key for c in found.table.columns if c.kind is Kind.REFERENCE]

        def is_real(cells: dict[str, Cell], references: list[str] = references) -> bool:
            if not references:
                return name_key(cell_text(cells.get("name"))) in mentions
            return not _is_subtotal(cells) and all(
                name_key(cell_text(cells.get(key))) in names for key in references
            )

        found.drop_asides(is_real)


def _is_subtotal(cells: dict[str, Cell]) -> bool:
    from tfls_desktop.workbook.reading.asides import is_total_word

    return is_total_word(cells.get("commodity"))


def _names_in(tables: dict[str, TableOnSheet], kind: Kind) -> set[str]:
    texts = {
        cell_text(cells.get(column.key))
        for found in tables.values()
        for column in found.table.columns
        if column.kind is kind
        for cells in found.rows.values()
    }
    if kind is Kind.REFERENCES:
        texts = {name for text in texts for name in split_names(text, lambda _: False)}
    return {name_key(text) for text in texts if text}


def _unread_columns(found: TableOnSheet) -> Iterator[Problem]:
    used = {index for number in found.rows for index in found.sheet.grid.rows[number]}
    for severity, message, cell in found.columns.remarks(used):
        yield Problem(severity, message, found.place(cell))


def _unread_sheets(book: Spreadsheet, missing: list[Table]) -> Iterator[Problem]:
    others = [name for name in book.sheets if sheet_names.table_named(name) is None]
    for position, name in enumerate(others):
        meant = sheet_names.table_resembled(name, missing)
        if meant is None and position < _MOST_SHEETS_SEARCHED:
            meant = _table_held(book, name, missing)
        if meant:
            message = Text(
                "This sheet is not read. Did you mean “{name}”? If so, rename it.", name=meant.name
            )
            yield Problem(Severity.WARNING, message, Place(name))
        elif copied := sheet_names.table_copied(name):
            message = Text("This sheet is not read; only “{name}” is.", name=copied.name)
            yield Problem(Severity.NOTE, message, Place(name))


def _table_held(book: Spreadsheet, name: str, tables: list[Table]) -> Table | None:
    """The missing table whose headers a sheet of another name has."""
    sought = [table for table in tables if table not in (schema.CURRENT_PLAN, schema.SCENARIOS)]
    if not sought:
        return None
    with suppress(InputError):
        sheet = MergedGrid(book.grid(name, _MOST_ROWS_SEARCHED))
        for table in sought:
            header = find_header(sheet, table)
            if header and len(header.keys) > 1 and not table.lacks(header.keys):
                return table
    return None
