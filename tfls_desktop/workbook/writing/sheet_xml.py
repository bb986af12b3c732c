"""Changing cells in a worksheet's XML, and leaving every other byte as it is."""

import re
from collections import defaultdict
from collections.abc import Mapping
from html import escape

from tfls_desktop.workbook.cells import address, spot_of, stored_text
from tfls_desktop.workbook.columns import Column
from tfls_desktop.workbook.files.grid import Area, formatted
from tfls_desktop.workbook.files.package import Style
from tfls_desktop.workbook.writing.edits import SheetEdits, same

_DATA = re.compile(r"<(\w+:|)sheetData\s*(?:/>|>(.*)</\1sheetData>)", re.S)
_ROW = re.compile(r"<(\w+:|)row\b([^>]*?)(?:/>|>(.*?)</\1row>)", re.S)
_CELL = re.compile(r"<(\w+:|)c\b([^>]*?)(?:/>|>(.*?)</\1c>)", re.S)
# Drop-down lists also have an element called f, with the prefix xm.
FORMULA = re.compile(r"<(?!xm:)(?:\w+:)?f\b([^>]*)>")
_COLUMN = re.compile(r"<(?:\w+:)?col\b([^>]*)>")
_DIMENSION = re.compile(r"(<(?:\w+:)?dimension ref=\")([^\"]*)")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b-\x1f]|_(?=x[0-9A-Fa-f]{4}_)")


class Unpatchable(Exception):
    """The edits cannot be made in this workbook without damaging it."""


class SheetPatch:
    """`xml` is the result, and `replaced` lists the cells whose formulas gave way to values."""

    def __init__(self, xml: str, edits: SheetEdits, styles: Mapping[str, Style]) -> None:
        data = _DATA.search(xml)
        if data is None:
            raise Unpatchable
        self.replaced: list[str] = []
        self._edits, self._styles, self._prefix = edits, styles, data[1]
        self._rows = {int(_attribute(row[2], "r")): row for row in _numbered(_ROW, data[2] or "")}
        self._columns = _COLUMN.findall(xml[: data.start()])
        self._arrays = [
            Area.of(_attribute(formula, "ref"))
            for formula in FORMULA.findall(xml)
            if _attribute(formula, "t") in ("array", "dataTable")
        ]
        self._model = self._cells_of(edits.model_row)
        changes: dict[int, list[int]] = defaultdict(list)
        for row, column in edits.cells:
            changes[row].append(column)
        rows = {number: row[0] for number, row in self._rows.items()}
        rows |= {number: self._row(number, columns) for number, columns in changes.items()}
        body = "".join(rows[number] for number in sorted(rows))
        head = _DIMENSION.sub(self._dimension, xml[: data.start()])
        self.xml = f"{head}<{data[1]}sheetData>{body}</{data[1]}sheetData>{xml[data.end() :]}"

    def _cells_of(self, row: int) -> dict[int, re.Match[str]]:
        content = self._rows[row][3] if row in self._rows else ""
        return {spot_of(_attribute(c[2], "r"))[1]: c for c in _numbered(_CELL, content or "")}

    def _row(self, number: int, columns: list[int]) -> str:
        old = self._cells_of(number)
        cells = {index: cell[0] for index, cell in old.items()}
        for index in columns:
            self._check_formula(number, index, old.get(index))
            cells[index] = self._cell(number, index, self._style(number, index, old))
        attributes = self._rows[number][2] if number in self._rows else f' r="{number}"'
        attributes = re.sub(r'\sspans="[^"]*"', "", attributes)
        body = "".join(cells[index] for index in sorted(cells))
        return f"<{self._prefix}row{attributes}>{body}</{self._prefix}row>"

    def _check_formula(self, row: int, column: int, old: re.Match[str] | None) -> None:
        formula = FORMULA.search(old[3] or "") if old else None
        # Other cells depend on the text of a shared formula, or are part of an array's result.
        if (formula and ":" in _attribute(formula[1], "ref")) or any(
            a.top <= row <= a.bottom and a.left <= column <= a.right for a in self._arrays
        ):
            raise Unpatchable
        if formula:
            self.replaced.append(address(row, column))

    def _style(self, row: int, column: int, old: Mapping[int, re.Match[str]]) -> str:
        header_row, first_column = self._edits.header
        if column in old:
            return _attribute(old[column][2], "s")
        if model := old.get(first_column) if row == header_row else self._model.get(column):
            style = _attribute(model[2], "s")
            return "" if style in self._styles and self._styles[style].struck_out else style
        for attributes in self._columns:
            if int(_attribute(attributes, "min")) <= column <= int(_attribute(attributes, "max")):
                return _attribute(attributes, "style")
        return ""

    def _cell(self, row: int, index: int, style: str) -> str:
        cell, column = self._edits.cells[row, index]
        code = self._styles[style].number_format if style in self._styles else ""
        if isinstance(cell, float) and code and column:
            stored = _stored_under(code, cell, column)
            cell, style = (cell, "") if stored is None else (stored, style)
        p = self._prefix
        start = f'<{p}c r="{address(row, index)}"' + (f' s="{style}"' if style else "")
        if cell is None:
            return f"{start}/>"
        if isinstance(cell, float | int):
            return f"{start}><{p}v>{repr(cell).removesuffix('.0')}</{p}v></{p}c>"
        text = _NOT_IN_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(stored_text(cell)))
        return (
            f'{start} t="inlineStr"><{p}is><{p}t xml:space="preserve">{text}</{p}t></{p}is></{p}c>'
        )

    def _dimension(self, found: re.Match[str]) -> str:
        spots = [Area.of(found[2])[2:], *self._edits.cells]
        last = address(max(row for row, _ in spots), max(column for _, column in spots))
        return f"{found[1]}A1:{last}"


def _stored_under(number_format: str, value: float, column: Column) -> float | None:
    """The number that shows as `value` in a format such as a time or a percentage."""
    for stored in (value, value / 24, value / 100):
        if same(column, formatted(stored, number_format), value):
            return stored
    return None


def _numbered(pattern: re.Pattern[str], xml: str) -> list[re.Match[str]]:
    found = list(pattern.finditer(xml))
    if not all(_attribute(element[2], "r") for element in found):
        raise Unpatchable
    return found


def _attribute(attributes: str, name: str) -> str:
    found = re.search(rf"\s{name}=[\"']([^\"']*)", attributes)
    return found[1] if found else ""
