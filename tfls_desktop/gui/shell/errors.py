"""The log, and what the user sees when something unexpected goes wrong."""

import logging
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from tfls_desktop.gui.state.preferences import user_folder
from tfls_desktop.gui.widgets.dialogs import message_box
from tfls_desktop.i18n import tr
from tfls_desktop.version import __version__

_log = logging.getLogger("tfls_desktop")


def log_path() -> Path:
    return user_folder() / "tfls-desktop.log"


class ErrorReporter(QObject):
    """While installed, an uncaught error is logged and shown, and the window carries on."""

    caught = Signal(str)

    def __init__(self, window: QWidget, protect_data: Callable[[], None]) -> None:
        super().__init__(window)
        self._window = window
        self._protect_data = protect_data
        self._previous_hook = sys.excepthook
        self.box: QMessageBox | None = None
        with suppress(OSError):
            log_path().parent.mkdir(parents=True, exist_ok=True)
        self._handler = RotatingFileHandler(
            log_path(), maxBytes=500_000, backupCount=1, encoding="utf-8", delay=True
        )
        self._handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        # Queued, because an error can strike in the middle of painting or on another thread.
        self.caught.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        _log.addHandler(self._handler)
        sys.excepthook = self._catch

    def uninstall(self) -> None:
        sys.excepthook = self._previous_hook
        _log.removeHandler(self._handler)
        self._handler.close()

    def _catch(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        with suppress(OSError):
            _log.error("TFLS Desktop %s on %s\n%s", __version__, sys.platform, details)
        self.caught.emit(details)

    def _show(self, details: str) -> None:
        if self.box is not None:
            return
        text = tr(
            "Something went wrong, and the last step was not finished. Your data is still here, "
            "and you can carry on or save it.\n\nIf it happens again, send this log to whoever "
            "supports the program:\n{path}",
            path=log_path(),
        )
        self.box = message_box(self._window, text, "warning")
        self.box.setDetailedText(details)
        self.box.setStandardButtons(QMessageBox.StandardButton.Ok)
        self.box.setEscapeButton(QMessageBox.StandardButton.Ok)
        self.box.finished.connect(self._forget_box)
        self.box.open()
        self._protect_data()

    def _forget_box(self) -> None:
        if self.box is not None:
            self.box.deleteLater()
        self.box = None
