"""Reading .ods files.

Their XML is read directly. calamine would hide errors and hidden rows, and lays out every sheet in
full as it opens the file, which one far-off cell can make cost gigabytes.
"""

import re
import zipfile

from tfls_desktop.workbook.cells import Cell, date_cell, error_cell, fault_in, uncalculated_cell
from tfls_desktop.workbook.files import limits
from tfls_desktop.workbook.files.grid import Area, Grid, formatted, to_cell
from tfls_desktop.workbook.files.scanning import Scanner, chunks_of

_CELLS = ("table-cell", "covered-table-cell")
_NOT_CONTENT = ("annotation", "frame", "custom-shape", "shapes")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_SHOWN_UNIT = re.compile(r"-?[\d.,\s]+([^\d.,\s].*)")
_SPACING = {"s": " ", "tab": "\t", "line-break": "\n"}


class OdsBook(Scanner):
    def __init__(self, file: str, archive: zipfile.ZipFile) -> None:
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise PermissionError
        self.sheets: dict[str, bool] = {}
        self._grids: dict[str, Grid] = {}
        self._grid = Grid("")
        self._hidden_styles: set[str] = set()
        self._struck_styles: set[str] = set()
        self._style = ""
        self._row = self._column = self._count = self._ignoring = 0
        self._row_attributes: dict[str, str] = {}
        self._attributes: dict[str, str] = {}
        self._cells: dict[int, Cell] = {}
        self._lines: list[list[str]] = []
        self._in_line = False
        with archive.open("content.xml") as stream:
            self._scan(file, chunks_of(stream))

    def grid(self, name: str, most_rows: int) -> Grid:
        limits.check_rows(name, len(self._grids[name].rows), most_rows)
        return self._grids[name]

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        self._ignoring += tag in _NOT_CONTENT
        if self._ignoring:
            return
        if tag in _CELLS:
            self._attributes, self._lines = attributes, []
        elif tag == "p":
            self._lines.append([])
            self._in_line = True
        elif tag in _SPACING:
            self._text(_SPACING[tag] * min(int(attributes.get("text:c", 1)), 100))
        elif tag == "table-row":
            self._row_attributes, self._cells, self._column = attributes, {}, 1
        elif tag == "table-column":
            columns = self._next_columns(attributes)
            if attributes.get("table:visibility", "visible") != "visible":
                self._grid.hidden_columns.append(columns)
        elif tag == "table":
            name = attributes["table:name"]
            self._grid = self._grids[name] = Grid(name)
            self.sheets[name] = attributes.get("table:style-name") in self._hidden_styles
            self._row = self._column = 1
        elif tag == "style":
            self._style = attributes.get("style:name", "")
        elif attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)
        elif attributes.get("style:text-line-through-style", "none") != "none":
            self._struck_styles.add(self._style)

    def _text(self, text: str) -> None:
        if self._in_line and not self._ignoring:
            self._lines[-1].append(text)

    def _end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if self._ignoring:
            self._ignoring -= tag in _NOT_CONTENT
        elif tag == "p":
            self._in_line = False
        elif tag in _CELLS:
            self._end_cell()
        elif tag == "table-row":
            self._end_row()

    def _next_columns(self, attributes: dict[str, str]) -> range:
        first = self._column
        self._column += int(attributes.get("table:number-columns-repeated", 1))
        return range(first, self._column)

    def _end_cell(self) -> None:
        attributes = self._attributes
        columns = self._next_columns(attributes)
        cell = _cell(attributes, "\n".join("".join(line) for line in self._lines))
        if cell is None:
            return
        limits.check_cells(self._grid.name, len(self._cells) + len(columns))
        self._cells.update(dict.fromkeys(columns, cell))
        if attributes.get("table:style-name") in self._struck_styles:
            self._grid.struck_out.add((self._row, columns[0]))
        down = int(attributes.get("table:number-rows-spanned", 1)) - 1
        across = int(attributes.get("table:number-columns-spanned", 1)) - 1
        if down or across:
            area = Area(self._row, columns[0], self._row + down, columns[0] + across)
            self._grid.merges.append(area)

    def _end_row(self) -> None:
        first = self._row
        self._row += int(self._row_attributes.get("table:number-rows-repeated", 1))
        if not self._cells:
            return
        self._count += len(self._cells) * (self._row - first)
        limits.check_cells(self._grid.name, self._count)
        self._grid.rows.update(dict.fromkeys(range(first, self._row), self._cells))
        if self._row_attributes.get("table:visibility", "visible") != "visible":
            self._grid.hidden_rows.update(range(first, self._row))


def _cell(attributes: dict[str, str], shown: str) -> Cell:
    kind, formula = attributes.get("office:value-type"), attributes.get("table:formula")
    if attributes.get("calcext:value-type") == "error" or (formula and fault_in(shown)):
        return error_cell(shown or "#N/A")
    match kind:
        case "float" | "currency":
            return _number(float(attributes["office:value"]), shown)
        case "percentage":
            return formatted(float(attributes["office:value"]), "0%")
        case "date":
            return date_cell(attributes["office:date-value"][:10])
        case "time":
            return _duration(attributes["office:time-value"], shown)
        case "boolean":
            return to_cell(attributes["office:boolean-value"] == "true")
    if formula and kind is None and not shown and "calcext:value-type" not in attributes:
        return None if '""' in formula else uncalculated_cell(formula.partition("=")[2])
    return to_cell(attributes.get("office:string-value") or shown)


def _number(value: float, shown: str) -> Cell:
    """The text shown tells of leading zeros, or of a unit in the number's format."""
    if re.fullmatch(r"0\d+", shown):
        return formatted(value, "0" * len(shown))
    unit = _SHOWN_UNIT.fullmatch(shown)
    if unit and re.sub(r"\D", "", shown).strip("0") == re.sub(r"\D", "", f"{value:.15g}").strip(
        "0"
    ):
        return formatted(value, f'0"{unit[1]}"')
    return to_cell(value)


def _duration(text: str, shown: str) -> Cell:
    match = _DURATION.fullmatch(text)
    if match is None:
        return error_cell(text)
    days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
    hours += days * 24 + minutes / 60 + seconds / 3600
    shows_whole_hours = shown.lstrip("-0").startswith(f"{int(hours)}:")
    return formatted(
        (-hours if match[1] else hours) / 24, "[h]:mm" if shows_whole_hours else "h:mm"
    )
