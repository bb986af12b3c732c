"""Saving a diagram as a picture. It is always on white, since it goes into documents."""

from collections import deque
from math import ceil, sqrt
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QRectF, QSize
from PySide6.QtGui import QColor, QFont, QImage, QImageWriter, QPainter
from PySide6.QtSvg import QSvgGenerator

from tfls_desktop.gui.diagram.legend import LINE_HEIGHT, draw_legend
from tfls_desktop.gui.diagram.painting import Picture
from tfls_desktop.gui.widgets.theme import LIGHT
from tfls_desktop.i18n import tr
from tfls_desktop.report.network import Diagram
from tfls_desktop.workbook import atomic_write

_PNG_SCALE = 2.0
_MOST_PIXELS = 40e6
_LONGEST_SIDE = 30_000
_MARGIN = 16


def export_diagram(diagram: Diagram, font: QFont, path: Path) -> None:
    """Write an SVG if `path` ends so, else a PNG. Safe off the window's thread."""
    picture = Picture(diagram, LIGHT, font)
    page = QRectF(0, 0, ceil(diagram.width), ceil(diagram.height) + 2 * LINE_HEIGHT)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    (_write_svg if path.suffix.lower() == ".svg" else _write_png)(picture, page, buffer)
    with atomic_write(path) as temporary:
        temporary.write_bytes(buffer.data().data())


def _write_svg(picture: Picture, page: QRectF, buffer: QBuffer) -> None:
    svg = QSvgGenerator()
    svg.setOutputDevice(buffer)
    svg.setSize(page.size().toSize())
    svg.setViewBox(page)
    svg.setResolution(96)
    svg.setTitle(tr("Network"))
    svg.setDescription(tr("Train formation plan"))
    with QPainter(svg) as painter:
        _draw(painter, picture, page)


def _write_png(picture: Picture, page: QRectF, buffer: QBuffer) -> None:
    width, height = page.width(), page.height()
    scale = min(_PNG_SCALE, sqrt(_MOST_PIXELS / (width * height)), _LONGEST_SIDE / height)
    image = QImage(QSize(int(width * scale), int(height * scale)), QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        _draw(painter, picture, page)
    QImageWriter(buffer, b"png").write(image)


def _draw(painter: QPainter, picture: Picture, page: QRectF) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.fillRect(page, QColor(picture.colours.card))
    deque(picture.draw_links(painter), maxlen=0)
    picture.draw_marks(painter)
    painter.translate(_MARGIN, picture.diagram.height)
    draw_legend(painter, picture.font, picture.colours, page.width() - 2 * _MARGIN)
