"""The parts of an .xlsx file, ordinary or Strict."""

import posixpath
import re
import zipfile
from array import array
from dataclasses import dataclass
from functools import cached_property
from xml.etree.ElementTree import Element, fromstring

from tfls_desktop.workbook.files import limits
from tfls_desktop.workbook.files.grid import BUILT_IN_FORMATS, changes_meaning

_MOST_BYTES_PARSED_WHOLE = 20 * limits.MEGABYTE
_MOST_STRING_BYTES = 50 * limits.MEGABYTE
_STRING_END = re.compile(rb"</(?:\w+:)?si>|<(?:\w+:)?si ?/>")
# XlsxWriter, which cannot calculate, marks its files so and stores 0 for each formula.
_SCRIPT_CALCULATION_ID = "124519"


@dataclass(frozen=True, slots=True)
class Style:
    """`number_format` is empty unless it changes what a number means."""

    number_format: str
    struck_out: bool


@dataclass(frozen=True, slots=True)
class Relation:
    id: str
    part: str


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self._names = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        self.workbook_part = self.related("", "officeDocument")[0]
        self._workbook = self.xml(self.workbook_part)
        worksheets = {r.id: r.part for r in self.relations(self.workbook_part, "worksheet")}
        self.sheet_parts: dict[str, str] = {}
        self.hidden: dict[str, bool] = {}
        for sheet in self._workbook.iterfind("{*}sheets/{*}sheet"):
            relation = next(value for key, value in sheet.items() if key.endswith("}id"))
            if relation in worksheets:
                self.sheet_parts[sheet.attrib["name"]] = worksheets[relation]
                self.hidden[sheet.attrib["name"]] = sheet.get("state", "visible") != "visible"

    @property
    def zero_may_be_uncalculated(self) -> bool:
        return any(
            calculation.get("calcId") == _SCRIPT_CALCULATION_ID
            and is_true(calculation.get("fullCalcOnLoad"))
            for calculation in self._workbook.iterfind("{*}calcPr")
        )

    @cached_property
    def styles(self) -> dict[str, Style]:
        """The styles that bear on a cell's meaning, by the number that cells give."""
        parts = self.related(self.workbook_part, "styles")
        root = self.xml(parts[0]) if parts else Element("")
        formats = {str(number): code for number, code in BUILT_IN_FORMATS.items()}
        for element in root.iterfind("{*}numFmts/{*}numFmt"):
            formats[element.get("numFmtId", "")] = element.get("formatCode", "")
        struck = {
            str(number)
            for number, font in enumerate(root.iterfind("{*}fonts/{*}font"))
            if any(is_true(strike.get("val", "1")) for strike in font.iterfind("{*}strike"))
        }
        styles = {}
        for number, style in enumerate(root.iterfind("{*}cellXfs/{*}xf")):
            code = formats.get(style.get("numFmtId", ""), "")
            code = code if changes_meaning(code) else ""
            if code or style.get("fontId") in struck:
                styles[str(number)] = Style(code, style.get("fontId") in struck)
        return styles

    @cached_property
    def string_ends(self) -> "array[int]":
        """Where each shared string ends in its part, after a first 0, to tell their sizes."""
        limits.check_bytes(self.size("sharedStrings"), _MOST_STRING_BYTES)
        ends = array("L", [0])
        for part in self.related(self.workbook_part, "sharedStrings")[:1]:
            ends.extend(end.end() for end in _STRING_END.finditer(self.archive.read(part)))
        return ends

    def size(self, kind: str) -> int:
        """The bytes in the workbook's parts of one kind, such as its styles."""
        parts = self.related(self.workbook_part, kind)
        return sum(self.archive.getinfo(part).file_size for part in parts)

    def xml(self, part: str) -> Element:
        limits.check_bytes(self.archive.getinfo(part).file_size, _MOST_BYTES_PARSED_WHOLE)
        return fromstring(self.archive.read(part))

    def related(self, part: str, kind: str) -> list[str]:
        return [relation.part for relation in self.relations(part, kind)]

    def relations(self, part: str, kind: str) -> list[Relation]:
        listing = self._names.get(relations_part(part).lower())
        found = []
        for element in self.xml(listing) if listing else ():
            path = posixpath.join("/", posixpath.dirname(part), element.get("Target", ""))
            target = self._names.get(posixpath.normpath(path).lstrip("/").lower())
            if target and element.get("Type", "").endswith(f"/{kind}"):
                found.append(Relation(element.get("Id", ""), target))
        return found


def relations_part(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def is_true(attribute: str | None) -> bool:
    return attribute in ("1", "true")
