"""Runs the whole search in the test's own process: quicker, and its limits can be patched."""

from collections import deque
from time import monotonic

from tfls_desktop.solver.search.run import Limits, run
from tfls_desktop.solver.search.worker import Worker


class InProcessCrew:
    size = 1

    def __init__(self, solver):
        self.solver = solver
        self._inbox = deque()
        self._worker = Worker(solver, self._inbox.append)

    def send(self, worker, task):
        self._worker.carry_out(task)

    def receive(self, seconds):
        return 0, self._inbox.popleft()


def solve_here(case, solver="cbc", on_progress=None):
    return run(case, InProcessCrew(solver), Limits(monotonic(), 120, 0, None), on_progress)
