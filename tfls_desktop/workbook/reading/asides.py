"""Telling totals and footnotes from the rows of a table."""

import re
from collections.abc import Collection, Iterable, Mapping
from math import fsum, isclose

from tfls_desktop.workbook.cells import Cell, cell_text, is_blank
from tfls_desktop.workbook.columns import Kind, Table
from tfls_desktop.workbook.names import plain, word_key

_TOTAL_WORDS = "(?:grand|sub)?totals?|sum|总计|合计|小计|共计|汇总|总和|累计|合計|總計|小計"
_TOTAL = re.compile(_TOTAL_WORDS)
_LABELLED_TOTAL = re.compile(
    r"\b(?:(?:sub-?)?totals?|average)\b|(?:总计|合计|小计|汇总|平均值?)\W*$|^(?:总计|合计|小计)",
    re.I,
)
_NOTE = re.compile(
    r"[*※#]|(?:notes?|remarks?|sources?|n\.?b)\b|(?:prepared|checked|approved|updated|signed)\b"
    r"|注\d*[:.]|备注|说明|制表|填表|审核|(?:数据|资料)?来源|[^:]{1,20}: ?\D",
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


def is_total(table: Table, cells: Mapping[str, Cell], whole_row: Iterable[Cell]) -> bool:
    if is_total_word(cells.get("commodity")):
        return True
    identity = [
        cells.get(column.key)
        for column in table.columns
        if column.required and not column.is_numeric
    ]
    if any(map(is_total_label, identity)):
        return True
    return any(map(is_blank, identity)) and any(map(is_total_label, whole_row))


def is_sum_of(cells: Mapping[str, Cell], above: Collection[Mapping[str, Cell]]) -> bool:
    """Whether a row holds nothing but the sums of the columns above it."""
    return len(above) > 1 and all(
        isinstance(cell, float)
        and isclose(cell, fsum(c for row in above if isinstance(c := row.get(key), float)))
        for key, cell in cells.items()
    )


def is_footnote(table: Table, cells: Mapping[str, Cell], *, is_banner: bool) -> bool:
    """Whether a row is a remark or a section title. A banner is one cell merged across."""
    if not all(isinstance(cell, str) for cell in cells.values()):
        return False
    texts = [plain(cell_text(cell)) for cell in cells.values()]
    if is_banner or (all(_NOTE.match(text) for text in texts) and not _is_complete(table, cells)):
        return True
    if len(texts) > 1:
        return False
    if _is_complete(table, cells):
        return _NOTE.match(texts[0]) is not None
    (key,) = cells
    is_sentence = len(texts[0].split()) > 3 or (len(texts[0]) > 12 and not texts[0].isascii())
    return is_sentence and table.column[key].kind is not Kind.REFERENCES


def _is_complete(table: Table, cells: Mapping[str, Cell]) -> bool:
    return all(column.key in cells for column in table.columns if column.required)
