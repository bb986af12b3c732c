"""A copy of an .xlsx file with some cells changed. All its other parts are copied unread."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterable
from html import escape
from itertools import count

from tfls_desktop.domain.problems import Place
from tfls_desktop.workbook.files.package import Package, relations_part
from tfls_desktop.workbook.writing.edits import SheetEdits
from tfls_desktop.workbook.writing.sheet_xml import FORMULA, SheetPatch, Unpatchable

_CONTENT_TYPES = "[Content_Types].xml"
_WORKSHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_BEFORE_CALCULATION = "sheets|functionGroups|externalReferences|definedNames"


class Patch:
    """`replaced` lists the formulas lost, and `has_formulas` tells of any on the given sheets."""

    def __init__(self, data: bytes, sheets: Iterable[SheetEdits]) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self._package = Package(self._archive)
        self._parts: dict[str, str | None] = {}
        self.replaced: list[Place] = []
        self.has_formulas = False
        for edits in sheets:
            part = self._package.sheet_parts.get(edits.name)
            if edits.cells:
                part = part or self._add_sheet(edits.name)
                patch = SheetPatch(self._text(part), edits, self._package.styles)
                self._parts[part] = patch.xml
                self.replaced += [Place(edits.name, cell) for cell in patch.replaced]
            self.has_formulas |= bool(part and FORMULA.search(self._text(part)))
        self.changes_something = bool(self._parts)
        if self.changes_something:
            self._ask_for_recalculation()
        if self.replaced:
            self._drop_calculation_order()

    @property
    def has_macros(self) -> bool:
        return "macroEnabled" in self._text(_CONTENT_TYPES)

    def to_bytes(self) -> bytes:
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as copy:
            for name in dict.fromkeys([*self._archive.namelist(), *self._parts]):
                content = self._parts[name] if name in self._parts else self._archive.read(name)
                if content is not None:
                    copy.writestr(name, content)
        return stream.getvalue()

    def _text(self, part: str) -> str:
        try:
            return self._parts.get(part) or self._archive.read(part).decode()
        except (UnicodeDecodeError, KeyError) as error:
            raise Unpatchable from error

    def _append(self, part: str, parent: str, element: str) -> None:
        """Add an element, written without a prefix, as the last child of `parent`."""
        text = self._text(part)
        end = re.search(rf"</(\w+:|){parent}>", text)
        if end is None:
            raise Unpatchable
        self._parts[part] = f"{text[: end.start()]}<{end[1]}{element}/>{text[end.start() :]}"

    def _add_sheet(self, name: str) -> str:
        workbook = self._package.workbook_part
        taken = "".join([*self._archive.namelist(), *self._parts])
        stem = next(f"tfls{n}" for n in count(1) if f"tfls{n}.xml" not in taken)
        part = posixpath.join(posixpath.dirname(workbook), "worksheets", f"{stem}.xml")
        # Ordinary and Strict files differ in their namespaces, so take the file's own.
        root = self._package.xml(workbook)
        main = root.tag[1:].partition("}")[0]
        keys = (key for sheet in root.iterfind("{*}sheets/*") for key in sheet.attrib)
        relations = next(key[1:-3] for key in keys if key.endswith("}id"))
        number = max(map(int, re.findall(r'sheetId="(\d+)"', self._text(workbook))), default=0) + 1
        self._append(
            workbook,
            "sheets",
            f'sheet name="{escape(name)}" sheetId="{number}" xmlns:r="{relations}" r:id="{stem}"',
        )
        self._append(
            relations_part(workbook),
            "Relationships",
            f'Relationship Id="{stem}" Type="{relations}/worksheet" Target="worksheets/{stem}.xml"',
        )
        override = f'Override PartName="/{part}" ContentType="{_WORKSHEET_TYPE}"'
        self._append(_CONTENT_TYPES, "Types", override)
        self._parts[part] = (
            f'<?xml version="1.0" encoding="UTF-8"?><worksheet xmlns="{main}">'
            '<cols><col min="1" max="13" width="24" customWidth="1"/></cols>'
            "<sheetData/></worksheet>"
        )
        return part

    def _ask_for_recalculation(self) -> None:
        """Formulas keep their stored results, which Excel then renews as it opens the file."""
        part = self._package.workbook_part
        text = re.sub(r'\sfullCalcOnLoad="\w+"', "", self._text(part))
        text, found = re.subn(r"(<(?:\w+:)?calcPr)\b", r'\1 fullCalcOnLoad="1"', text)
        if not found:
            *_, last = re.finditer(
                rf"</(\w+:|)(?:{_BEFORE_CALCULATION})>|<(\w+:|)definedNames ?/>", text
            )
            element = f'<{last[1] or last[2] or ""}calcPr fullCalcOnLoad="1"/>'
            text = text[: last.end()] + element + text[last.end() :]
        self._parts[part] = text

    def _drop_calculation_order(self) -> None:
        """Excel calls a file damaged if this list names a cell that has lost its formula."""
        workbook = self._package.workbook_part
        for part in self._package.related(workbook, "calcChain"):
            self._parts[part] = None
            for listing in (_CONTENT_TYPES, relations_part(workbook)):
                self._parts[listing] = re.sub(r"<[^<>]*calcChain[^<>]*/>", "", self._text(listing))
