"""The icon and version details that Windows shows for a program."""

from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtGui import QImageReader

from tfls_desktop.paths import data_path
from tfls_desktop.version import __version__

_ENGLISH, _UNICODE = 0x0409, 0x04B0


def make(name: str, folder: Path) -> dict[str, object]:
    """Arguments for PyInstaller's `EXE`."""
    return {"icon": str(_write_icon(folder / "app.ico")), "version": _version_details(name)}


def _write_icon(path: Path) -> Path:
    drawing = QImageReader(str(data_path("resources", "icons", "app.svg")))
    drawing.setScaledSize(QSize(256, 256))
    if not drawing.read().save(str(path)):
        raise SystemExit(f"The icon could not be made: {drawing.errorString()}")
    return path


def _version_details(name: str) -> object:
    # This module loads only on Windows.
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, __version__.split(".")[:3]), 0)
    details = {
        "ProductName": "TFLS Desktop",
        "FileDescription": "TFLS Desktop",
        "ProductVersion": __version__,
        "FileVersion": __version__,
        "OriginalFilename": f"{name}.exe",
    }
    strings = [info.StringStruct(*detail) for detail in details.items()]
    return info.VSVersionInfo(
        info.FixedFileInfo(filevers=numbers, prodvers=numbers),
        [
            info.StringFileInfo([info.StringTable(f"{_ENGLISH:04X}{_UNICODE:04X}", strings)]),
            info.VarFileInfo([info.VarStruct("Translation", [_ENGLISH, _UNICODE])]),
        ],
    )
