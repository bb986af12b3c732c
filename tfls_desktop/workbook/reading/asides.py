"""Telling totals and footnotes from the rows of a table."""

import re
from collections.abc import Collection, Iterable, Mapping
from math import fsum, isclose

from tfls_desktop.workbook.cells import Cell, is_blank
from tfls_desktop.workbook.columns import Table
from tfls_desktop.workbook.names import plain, word_key
from tfls_desktop.workbook.numbers import is_figure

_TOTAL = re.compile("(?:grand|sub)?totals?|sum|总计|合计|小计|共计|汇总|总和|合計|總計|小計")
_LABELLED_TOTAL = re.compile(r"\b(?:(?:sub-?)?totals?|average)\b|总计|合计|小计|汇总|平均", re.I)
_PLAIN_NOTE = re.compile(r"(?:notes?|sources?|注\d*|备注|说明|(?:数据|资料)?来源) ?:", re.I)
_LIKELY_NOTE = re.compile(
    r"[*※]|(?:notes?|remarks?|sources?|prepared|checked|approved|updated|signed|page|end)\b"
    r"|注\d|备注|说明|制表|填表|审核|以下空白|[^:]*[^:\d]:",
    re.I,
)
_DITTO = {"同上", "〃", '"', "''", "”", "ditto", "same as above"}


def is_total_word(cell: Cell) -> bool:
    return isinstance(cell, str) and _TOTAL.fullmatch(word_key(cell)) is not None


def is_total_label(cell: Cell) -> bool:
    """Also "S1 Total" and the like, which Excel's subtotals and pivot tables write."""
    return is_total_word(cell) or (isinstance(cell, str) and bool(_LABELLED_TOTAL.search(cell)))


def is_ditto(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _DITTO


def is_total(
    table: Table, cells: Mapping[str, Cell], whole_row: Iterable[Cell], *, is_spanned: bool
) -> bool:
    """A complete row is a total only if it says so outright, or `is_spanned` by a merged cell."""
    identity = [cells.get(column.key) for column in table.identity]
    if any(map(is_total_word, (*identity, cells.get("commodity")))):
        return True
    if _is_complete(table, cells) and not is_spanned:
        return False
    return any(map(is_total_label, cells.values())) or any(map(is_total_word, whole_row))


def is_sum_of(cells: Mapping[str, Cell], above: Collection[Mapping[str, Cell]]) -> bool:
    """Whether a row holds nothing but the sums of the columns above it."""
    return len(above) > 1 and all(
        isinstance(cell, float)
        and isclose(cell, fsum(c for row in above if isinstance(c := row.get(key), float)))
        for key, cell in cells.items()
    )


def is_footnote(table: Table, cells: Mapping[str, Cell]) -> bool:
    """Whether a row is a remark, or a line of signatures."""
    if _is_complete(table, cells):
        first = next(iter(cells.values()))
        return len(cells) == 1 and isinstance(first, str) and bool(_PLAIN_NOTE.match(plain(first)))
    texts = [plain(cell) for cell in cells.values() if isinstance(cell, str)]
    if len(texts) == len(cells) == 1 and _is_sentence(texts[0]):
        return True
    has_figure = any(table.column[key].is_numeric and is_figure(c) for key, c in cells.items())
    return bool(texts and _LIKELY_NOTE.match(texts[0])) and not has_figure


def _is_sentence(text: str) -> bool:
    return len(text.split()) > 3 or sum(letter >= "\u4e00" for letter in text) > 10


def _is_complete(table: Table, cells: Mapping[str, Cell]) -> bool:
    return not table.lacks([key for key, cell in cells.items() if not is_blank(cell)])
