"""Opening a spreadsheet by its contents, whatever its extension, or saying why it cannot be."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tfls_desktop.domain.problems import InputError
from tfls_desktop.i18n import Text
from tfls_desktop.workbook.files import limits
from tfls_desktop.workbook.files.grid import Book, Grid
from tfls_desktop.workbook.files.limits import refusal
from tfls_desktop.workbook.files.xlsx import XlsxBook

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_ENCRYPTED_PACKAGE = "EncryptedPackage".encode("utf-16-le")


class Spreadsheet:
    """An open file. Whatever goes wrong in reading it becomes an InputError."""

    def __init__(self, path: Path, data: bytes) -> None:
        self._file = path.name
        with self._explaining():
            self._book = _book(path.name, data)
        self.sheets = self._book.sheets
        self.is_xlsx = isinstance(self._book, XlsxBook)

    def grid(self, name: str, most_rows: int = limits.MOST_ROWS) -> Grid:
        with self._explaining():
            return self._book.grid(name, most_rows)

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except (InputError, KeyboardInterrupt, SystemExit):
            raise
        except PermissionError as error:
            raise refusal(_needs_password(self._file)) from error
        except BaseException as error:  # A panic in calamine is not an Exception.
            message = Text(
                "{file} is damaged or incomplete, perhaps from a download or copy that stopped. "
                "Get it again, or let Excel repair it and save it anew.",
                file=self._file,
            )
            raise refusal(message) from error


def is_spreadsheet(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND_FILE))


def read_bytes(path: Path) -> bytes:
    """The whole file at once, so that it is never held open against Excel."""
    if path.name.startswith(("~$", ".~lock.")):
        raise refusal(
            Text(
                "{file} is only the lock file that marks a workbook as open. "
                "Choose the workbook itself, whose name does not start with ~.",
                file=path.name,
            )
        )
    try:
        if path.is_dir():
            raise refusal(Text("{file} is a folder. Give a file name.", file=str(path)))
        limits.check_bytes(path.stat().st_size)
        data = path.read_bytes() if path.is_file() else b""
    except FileNotFoundError as error:
        message = Text("{file} does not exist. Check its name and folder.", file=str(path))
        raise refusal(message) from error
    except OSError as error:
        message = Text(
            "{file} could not be read ({reason}). "
            "Close it in other programs, or copy it to your own folder.",
            file=str(path),
            reason=error.strerror or str(error),
        )
        raise refusal(message) from error
    if not data:
        raise refusal(Text("{file} is empty (0 bytes). Get the file again.", file=path.name))
    return data


def _book(file: str, data: bytes) -> Book:
    if data.startswith(_COMPOUND_FILE):
        if _ENCRYPTED_PACKAGE in data:
            raise refusal(_needs_password(file))
        from tfls_desktop.workbook.files.xls import XlsBook

        return XlsBook(data)
    if data.startswith(_ZIP):
        archive = zipfile.ZipFile(io.BytesIO(data))
        limits.check_bytes(sum(part.file_size for part in archive.infolist()))
        names = [name.lower().replace("\\", "/") for name in archive.namelist()]
        if "meta-inf/manifest.xml" in names:
            from tfls_desktop.workbook.files.ods import OdsBook

            return OdsBook(file, archive)
        if "xl/workbook.bin" not in names and any(name.startswith("xl/") for name in names):
            return XlsxBook(data, archive)
    raise refusal(
        Text(
            "{file} is not an .xlsx, .xlsm, .xls or .ods workbook. If Excel opens it, "
            "save it there as an Excel Workbook (.xlsx). For a table of traffic statistics, "
            "use Import traffic flows (tfls import-flows).",
            file=file,
        )
    )


def _needs_password(file: str) -> Text:
    return Text(
        "{file} is protected by a password. Open it in Excel and save a copy without one.",
        file=file,
    )
