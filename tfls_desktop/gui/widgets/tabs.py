"""A row of tabs that are known by key."""

from collections.abc import Mapping

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QTabBar

from tfls_desktop.gui.widgets.plain import caption


class Tabs(QTabBar):
    chosen = Signal()

    def __init__(self, name: str) -> None:
        super().__init__(expanding=False)
        self._keys: list[str] = []
        self.setAccessibleName(name)
        self.setElideMode(Qt.TextElideMode.ElideNone)
        self.currentChanged.connect(self.chosen)
        # Excel's keys for the next and the previous sheet.
        QShortcut(QKeySequence("Ctrl+PgDown"), self).activated.connect(lambda: self._step(1))
        QShortcut(QKeySequence("Ctrl+PgUp"), self).activated.connect(lambda: self._step(-1))

    @property
    def key(self) -> str:
        return self._keys[self.currentIndex()] if self._keys else ""

    def set_tabs(self, titles: Mapping[str, str], key: str = "") -> None:
        """Stays on the same tab if it can. `chosen` is not sent."""
        key = key or self.key
        with QSignalBlocker(self):
            while self.count():
                self.removeTab(0)
            self._keys = list(titles)
            for title in titles.values():
                self.addTab(caption(title))
            self.choose(key)

    def choose(self, key: str) -> None:
        if key in self._keys:
            self.setCurrentIndex(self._keys.index(key))

    def _step(self, by: int) -> None:
        self.setCurrentIndex((self.currentIndex() + by) % max(1, self.count()))
