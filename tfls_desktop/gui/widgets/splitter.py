"""Two panes whose division is remembered between runs."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSplitter, QWidget

from tfls_desktop.gui.state.preferences import Preferences

_LARGER_THAN_ANY_SCREEN = 10_000


class RememberedSplitter(QSplitter):
    def __init__(
        self,
        preferences: Preferences,
        name: str,
        shares: Mapping[QWidget, int],
        orientation: Qt.Orientation = Qt.Orientation.Horizontal,
    ) -> None:
        super().__init__(orientation)
        self.setChildrenCollapsible(False)
        self.setHandleWidth(10)
        for pane in shares:
            self.addWidget(pane)
        self.setSizes([share * _LARGER_THAN_ANY_SCREEN for share in shares.values()])
        self.restoreState(preferences.layout(name))
        self.splitterMoved.connect(lambda: preferences.set_layout(name, self.saveState()))
