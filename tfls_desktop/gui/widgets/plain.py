"""Keeps users' text as text: Qt would read it as HTML, and `&` as a shortcut mark."""

from html import escape

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel


def label(text: object = "", kind: str = "", *, wrap: bool = False) -> QLabel:
    """`kind` picks a look in the style sheet."""
    widget = QLabel(str(text))
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(wrap)
    widget.setProperty("kind", kind)
    return widget


def tooltip(text: object) -> str:
    """A tooltip that shows exactly `text`."""
    return f'<p style="white-space: pre-wrap">{escape(str(text))}</p>' if str(text) else ""


def caption(text: object) -> str:
    """The text of a button, tab or menu entry that shows exactly `text`."""
    return str(text).replace("&", "&&")


class ElidedLabel(QLabel):
    """One line that is cut short instead of widening the window."""

    def __init__(self, text: str = "", kind: str = "") -> None:
        super().__init__(text)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setProperty("kind", kind)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.contentsRect()
        shown = self.fontMetrics().elidedText(
            self.text(), Qt.TextElideMode.ElideMiddle, area.width() + 1
        )
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment() | Qt.TextFlag.TextSingleLine, shown)
