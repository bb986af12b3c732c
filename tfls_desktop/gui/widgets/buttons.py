"""Push buttons in the window's style."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QPushButton

from tfls_desktop.gui.widgets.icons import icon
from tfls_desktop.gui.widgets.layout import restyle
from tfls_desktop.gui.widgets.plain import caption, tooltip
from tfls_desktop.gui.widgets.theme import colours


class Button(QPushButton):
    """`kind` is empty, `primary` for the obvious next step, or another look in the style sheet."""

    def __init__(
        self,
        text: object,
        on_click: Callable[[], object] | None = None,
        *,
        icon_name: str = "",
        kind: str = "",
    ) -> None:
        super().__init__()
        self._icon_name = icon_name
        self.set_label(text)
        self.set_kind(kind)
        # A click leaves the focus, and so the selection and shortcuts, with the table.
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        if on_click is not None:
            self.clicked.connect(lambda: on_click())

    def set_label(self, text: object) -> None:
        self.setText((" " if self._icon_name else "") + caption(text))
        self.setAccessibleName(str(text))

    def set_kind(self, kind: str) -> None:
        restyle(self, "kind", kind)
        if self._icon_name:
            ink = {"primary": colours().on_accent, "nav": colours().on_sidebar}.get(kind)
            self.setIcon(icon(self._icon_name, ink))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.click()
        else:
            super().keyPressEvent(event)


class ActionButton(Button):
    """Does what a menu entry does, and is enabled when it is."""

    def __init__(self, action: QAction, *, icon_name: str = "", kind: str = "") -> None:
        super().__init__(action.text().rstrip("…"), action.trigger, icon_name=icon_name, kind=kind)
        keys = action.shortcut().toString()
        self.setToolTip(tooltip(keys))
        self.setEnabled(action.isEnabled())
        action.enabledChanged.connect(self.setEnabled)
