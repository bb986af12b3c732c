"""The line icons in `resources/icons`, drawn in any colour."""

from functools import cache

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from tfls_desktop.gui.widgets.theme import colours
from tfls_desktop.paths import data_path

_PIXELS = (18, 36, 96)


def icon(name: str, colour: str | None = None) -> QIcon:
    return _with_disabled_look(name, colour or colours().text, colours().muted)


@cache
def app_icon() -> QIcon:
    return _rendered("app", "", (16, 32, 48, 128, 256))


@cache
def _with_disabled_look(name: str, colour: str, disabled: str) -> QIcon:
    result = _rendered(name, colour, _PIXELS)
    result.addPixmap(_rendered(name, disabled, _PIXELS).pixmap(36), QIcon.Mode.Disabled)
    return result


def _rendered(name: str, colour: str, sizes: tuple[int, ...]) -> QIcon:
    source = data_path("resources", "icons", f"{name}.svg").read_text(encoding="utf-8")
    renderer = QSvgRenderer(QByteArray(source.replace("currentColor", colour).encode()))
    result = QIcon()
    for size in sizes:
        pixmap = QPixmap(size, size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            renderer.render(painter)
        result.addPixmap(pixmap)
    return result
