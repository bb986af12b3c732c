"""Notices when another program saves the open workbook."""

from contextlib import suppress

from PySide6.QtCore import QObject, QTimer, Signal

from tfls_desktop.gui.state.document import Document
from tfls_desktop.gui.state.tasks import Tasks
from tfls_desktop.workbook import Draft, changed_on_disk

_LOOK_EVERY_MS = 1500


class FileWatch(QObject):
    """Polls: Excel saves by replacing the file, and network drives send no notice of it."""

    changed = Signal()

    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self._document = document
        self._tasks = tasks
        self._stamp: object = None
        self._looking = False
        self.timer = QTimer(self, interval=_LOOK_EVERY_MS)
        self.timer.timeout.connect(self.look)
        self.timer.start()

    def look(self) -> None:
        if self._document.path is None or self._looking:
            return
        self._looking = True
        draft = self._document.draft.copy()

        def report(changed: bool) -> None:
            self._looking = False
            if changed and draft.source is self._document.draft.source:
                self.changed.emit()

        self._tasks.run(lambda: self._has_changed(draft), report)

    def _has_changed(self, draft: Draft) -> bool:
        assert draft.path is not None
        with suppress(OSError):
            status = draft.path.stat()
            stamp = draft.path, status.st_mtime_ns, status.st_size
            if stamp != self._stamp:
                self._stamp = stamp
                return changed_on_disk(draft)
        return False
