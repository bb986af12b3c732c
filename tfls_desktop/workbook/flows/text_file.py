"""Reading a CSV file, whatever its encoding and separator."""

import codecs
import csv
import io
import re
from collections import Counter
from itertools import islice

from tfls_desktop.domain.problems import Place
from tfls_desktop.i18n import Text
from tfls_desktop.workbook.cells import address
from tfls_desktop.workbook.files import limits
from tfls_desktop.workbook.files.grid import Grid
from tfls_desktop.workbook.names import tidy

ENCODINGS = ("utf-8", "gb18030", "big5", "cp1252", "cp1250", "cp1251", "cp932", "cp949", "utf-16")
SEPARATORS = (",", ";", "\t", "|")
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARED_SEPARATOR = re.compile(r'"?sep=(.)"?[\r\n]')
_MOST_FIELDS = 6_000_000
_SAMPLE_BYTES, _SAMPLE_ROWS = 200_000, 200


def detect_encoding(data: bytes) -> str:
    if marked := next((name for mark, name in _MARKS.items() if data.startswith(mark)), None):
        return marked
    sample = data[:_SAMPLE_BYTES]
    if sample.count(0) > len(sample) / 20:
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    # A stray byte does not make UTF-8 another encoding; `decode` will say where it is.
    text = data.decode("utf-8", "replace")
    faults = text.count("\ufffd")
    if not faults or 3 * faults < len(text) - len(text.encode("ascii", "ignore")):
        return "utf-8"
    # Accented letters stand alone among plain ones; Chinese comes in pairs, Cyrillic in words.
    runs = [len(run) for run in re.findall(rb"[\x80-\xff]+", data[: 10 * _SAMPLE_BYTES])]
    if sum(n for n in runs if n % 2 == 0) > 0.8 * sum(runs) and _decodes(data, "gb18030"):
        return "gb18030"
    return "cp1251" if sum(runs) > 3 * len(runs) else "cp1252"


def decode(file: str, data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding).removeprefix("\ufeff").rstrip("\x1a\0")
    except (UnicodeError, LookupError) as error:
        message = Text(
            "{file} is not text in the encoding {encoding}. "
            "Mend any odd character in it, or choose another encoding: {names}.",
            file=file,
            encoding=encoding,
            names=ENCODINGS,
        )
        place = None
        if isinstance(error, UnicodeDecodeError):
            place = Place(file, address(data.count(b"\n", 0, error.start) + 1, 1))
        raise limits.refusal(message, place) from error


def detect_separator(text: str) -> str:
    """The one that gives the most rows the same number of fields."""
    if declared := _DECLARED_SEPARATOR.match(text):
        return declared[1]

    def agreement(separator: str) -> tuple[int, int]:
        lines = islice(io.StringIO(text[:_SAMPLE_BYTES], newline=None), _SAMPLE_ROWS)
        try:
            widths = Counter(len(row) for row in csv.reader(lines, delimiter=separator))
        except csv.Error:
            return 0, 0
        return max(((rows, width) for width, rows in widths.items() if width > 2), default=(0, 0))

    return max(SEPARATORS, key=agreement)


def text_grid(file: str, text: str, separator: str, most_rows: int) -> Grid:
    """Rows are numbered as Excel would show them."""
    grid, number, count = Grid(file), 0, 0
    # Statistics repeat a few names endlessly, and one copy of each keeps memory small.
    known: dict[str, str] = {}
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    try:
        for number, fields in enumerate(reader, 1):
            if any("\n" in field and field.count(separator) > 1 for field in fields):
                raise csv.Error
            cells = {i: known.setdefault(f, f) for i, f in enumerate(map(tidy, fields), 1) if f}
            if cells:
                grid.rows[number] = dict(cells)
            if len(grid.rows) > most_rows:
                raise limits.too_many_rows(file, most_rows)
            count += len(cells)
            if count > _MOST_FIELDS:
                raise limits.too_many_cells(file, _MOST_FIELDS)
    except csv.Error as error:
        message = Text("A quotation mark near this row is never closed. Mend it in a text editor.")
        raise limits.refusal(message, Place(file, address(number or 1, 1))) from error
    return grid


def _decodes(data: bytes, encoding: str) -> bool:
    try:
        data.decode(encoding)
    except UnicodeError:
        return False
    return True
