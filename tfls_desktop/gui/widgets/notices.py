"""Ways to tell the user something without stopping them."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFrame, QLabel, QWidget

from tfls_desktop.gui.widgets.buttons import Button
from tfls_desktop.gui.widgets.icons import icon
from tfls_desktop.gui.widgets.layout import STRETCH, clear, column, restyle, row
from tfls_desktop.gui.widgets.plain import label, tooltip
from tfls_desktop.gui.widgets.theme import colours
from tfls_desktop.i18n import tr

Offer = tuple[object, Callable[[], object]]


def tone_icon(tone: str) -> QIcon:
    return icon(tone, colours().ink(tone))


class Banner(QFrame):
    """A coloured line with a message and what can be done about it. Hidden until it has one."""

    def __init__(self, on_close: Callable[[], object] | None = None) -> None:
        super().__init__()
        self.setProperty("kind", "banner")
        self._mark = QLabel()
        self.message = label(wrap=True)
        self._offers = row()
        layout = row(self._mark, self.message, self._offers, spacing=10, grow=self.message)
        layout.setContentsMargins(12, 6, 8, 6)
        if on_close is not None:
            close = Button("", on_close, icon_name="close", kind="flat")
            close.setAccessibleName(tr("Dismiss"))
            close.setToolTip(tooltip(tr("Dismiss")))
            layout.addWidget(close)
        self.setLayout(layout)
        self.hide()

    def say(self, tone: str, message: object, *offers: Offer) -> None:
        restyle(self, "tone", tone)
        self._mark.setPixmap(tone_icon(tone).pixmap(18))
        self.message.setText(str(message))
        self.setAccessibleName(str(message))
        clear(self._offers)
        for text, act in offers:
            self._offers.addWidget(Button(text, act))
        self.show()


class EmptyState(QWidget):
    """Stands where there is nothing to show yet, and offers the next step."""

    def __init__(self, icon_name: str, title: str, text: str, *buttons: QWidget) -> None:
        super().__init__()
        picture = QLabel()
        picture.setPixmap(icon(icon_name, colours().muted).pixmap(48))
        self.title = label(title, "title")
        self.text = label(text, "muted", wrap=True)
        self.text.setFixedWidth(480)
        for widget in (picture, self.title, self.text):
            widget.setAlignment(Qt.AlignmentFlag.AlignCenter)
        middle = row(STRETCH, self.text, STRETCH)
        offers = row(STRETCH, *buttons, STRETCH)
        self.setLayout(column(STRETCH, picture, self.title, middle, offers, STRETCH, spacing=12))
