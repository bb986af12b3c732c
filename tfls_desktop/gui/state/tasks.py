"""Runs slow work off the window's thread, and hands the outcome back on it."""

import threading
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, Signal

T = TypeVar("T")


class Tasks(QObject):
    """Work given to `run` must not touch widgets, and reports to them through `post`."""

    _posted = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._threads: set[threading.Thread] = set()
        self._closed = False
        self._posted.connect(self._call, Qt.ConnectionType.QueuedConnection)

    @property
    def idle(self) -> bool:
        return not self._threads

    def run(
        self,
        work: Callable[[], T],
        done: Callable[[T], object],
        failed: Callable[[Exception], object] | None = None,
    ) -> None:
        """Without `failed`, an error is raised on the window's thread like any other."""
        if self._closed:
            return

        def body() -> None:
            try:
                outcome = partial(done, work())
            except Exception as error:
                outcome = partial(failed or _raise, error)
            self.post(partial(self._finish, thread, outcome))

        thread = threading.Thread(target=body, name="tfls-task", daemon=True)
        self._threads.add(thread)
        thread.start()

    def post(self, call: Callable[[], object]) -> None:
        """Make a call on the window's thread, from any thread."""
        self._posted.emit(call)

    def close(self) -> None:
        """Wait for the running work, so that no file is left half written, and drop its outcome."""
        self._closed = True
        while self._threads:
            self._threads.pop().join()

    def _call(self, call: Callable[[], object]) -> None:
        if not self._closed:
            call()

    def _finish(self, thread: threading.Thread, outcome: Callable[[], object]) -> None:
        thread.join()
        self._threads.discard(thread)
        outcome()


class Newest:
    """A lane for work that soon goes out of date: one piece runs, and only the newest waits."""

    def __init__(self, tasks: Tasks) -> None:
        self._tasks = tasks
        self._running = False
        self._waiting: Callable[[], None] | None = None

    def run(self, work: Callable[[], T], done: Callable[[T], object]) -> None:
        """`done` is not called if newer work arrives first."""

        def deliver(value: T) -> None:
            if not self._start_next():
                done(value)

        def fail(error: Exception) -> None:
            self._start_next()
            raise error

        self._waiting = partial(self._tasks.run, work, deliver, fail)
        if not self._running:
            self._start_next()

    def cancel(self) -> None:
        if self._running:
            self.run(lambda: None, lambda _: None)

    def _start_next(self) -> bool:
        start, self._waiting = self._waiting, None
        self._running = start is not None
        if start is not None:
            start()
        return self._running


def _raise(error: Exception) -> None:
    raise error
