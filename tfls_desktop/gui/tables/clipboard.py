"""Cells as the tab-separated text that Excel copies and pastes."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from html import escape

from PySide6.QtCore import QStringListModel
from PySide6.QtGui import QGuiApplication

_NEEDS_QUOTES = re.compile(r'\A"|[\t\r\n]')
# Excel would make a formula, a date or another number of these: =A1, -K3, 0105, 1-2, 3E5.
_CHANGED_BY_EXCEL = re.compile(r"[=@].*|[+-](?![\d,.]*%?$).*|0\d+|\d+(?:[-/Ee]\d+)+", re.S)
# The text format, as Excel and as LibreOffice spell it.
_AS_TEXT = """ style='mso-number-format:"\\@"' sdnum="1033;0;@\""""


def put(rows: Sequence[Sequence[str]]) -> None:
    # Qt must make this object: one made in Python crashes at exit if the clipboard still holds it.
    maker = QStringListModel([""])
    copied = maker.mimeData([maker.index(0)])
    copied.clear()
    copied.setText(to_text(rows))
    if html := to_html(rows):
        copied.setHtml(html)
    QGuiApplication.clipboard().setMimeData(copied)


def to_html(rows: Sequence[Sequence[str]]) -> str | None:
    """A table that keeps text as text when pasted, or None if plain text will do."""
    if not any(_CHANGED_BY_EXCEL.fullmatch(cell) for cells in rows for cell in cells):
        return None
    body = "".join(f"<tr>{''.join(map(_html_cell, cells))}</tr>" for cells in rows)
    return f'<meta charset="utf-8"><table>{body}</table>'


def to_text(rows: Iterable[Sequence[str]]) -> str:
    return "".join("\t".join(map(_quoted, cells)) + "\n" for cells in rows)


def from_text(text: str) -> list[list[str]]:
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True))
    except csv.Error:
        # Excel quotes only cells that hold a tab or a line break, so a stray quote is just text.
        rows = [line.split("\t") for line in text.splitlines()]
    return [cells or [""] for cells in rows]


def _quoted(cell: str) -> str:
    if _NEEDS_QUOTES.search(cell):
        return '"' + cell.replace('"', '""') + '"'
    return cell


def _html_cell(cell: str) -> str:
    text = escape(cell).replace("\n", '<br style="mso-data-placement:same-cell">')
    return f"<td{_AS_TEXT if _CHANGED_BY_EXCEL.fullmatch(cell) else ''}>{text}</td>"
