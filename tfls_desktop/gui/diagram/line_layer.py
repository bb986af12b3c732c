"""The diagram's lines on screen, drawn a slice at a time so that the window never waits."""

from collections.abc import Iterator
from time import perf_counter

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPainter, QTransform

from tfls_desktop.gui.diagram.painting import Picture

_SLICE_SECONDS = 0.035


class LineLayer:
    """An image of one picture's lines, at one zoom and place."""

    def __init__(self, picture: Picture, transform: QTransform, size: QSize, ratio: float) -> None:
        self._key = picture, transform, size, ratio
        self._transform = transform
        self.image = QImage(size * ratio, QImage.Format.Format_RGB32)
        self.image.setDevicePixelRatio(ratio)
        self.image.fill(QColor(picture.colours.card))
        self._painter = QPainter()
        visible = transform.inverted()[0].mapRect(QRectF(0, 0, size.width(), size.height()))
        self._steps: Iterator[None] = picture.draw_links(self._painter, visible)
        self.finished = False

    def shows(self, picture: Picture, transform: QTransform, size: QSize, ratio: float) -> bool:
        return self._key == (picture, transform, size, ratio)

    def draw_more(self) -> None:
        deadline = perf_counter() + _SLICE_SECONDS
        self._painter.begin(self.image)
        try:
            self._painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._painter.setTransform(self._transform)
            self.finished = not any(perf_counter() > deadline for _ in self._steps)
        finally:
            self._painter.end()
