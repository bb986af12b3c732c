"""Tunes the interpreter so that background work does not stall the window."""

import gc
import sys

from PySide6.QtCore import QObject, QTimer

# Every call from Qt into Python waits this long while a background thread is busy.
_SWITCH_SECONDS = 0.0005
_COLLECT_EVERY_MS = 250
_YOUNG_OBJECTS = 5_000
_ROUNDS_BETWEEN_GENERATIONS = 10


class Smoothness(QObject):
    """Collects garbage only on the window's thread: a widget freed on another one crashes Qt."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        sys.setswitchinterval(_SWITCH_SECONDS)
        gc.disable()
        # What is loaded by now lives until the end, so no collection need look at it.
        gc.freeze()
        timer = QTimer(self, interval=_COLLECT_EVERY_MS)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        young, *rounds = gc.get_count()
        if young > _YOUNG_OBJECTS:
            middle_due, old_due = (count >= _ROUNDS_BETWEEN_GENERATIONS for count in rounds)
            gc.collect(2 if old_due else 1 if middle_due else 0)
