"""Cells as the tab-separated text that Excel copies and pastes."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

_NEEDS_QUOTES = re.compile(r'\A"|[\t\r\n]')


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
