"""A worker process: carries out tasks until its parent goes away."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from queue import SimpleQueue
from time import monotonic
from typing import Any

from tfls_desktop.i18n import Text
from tfls_desktop.solver.exact.integer import IntegerSolver
from tfls_desktop.solver.heuristics.replan import Replanner
from tfls_desktop.solver.processes.channel import Channel
from tfls_desktop.solver.processes.lifetime import end_own_family, lead_family
from tfls_desktop.solver.search.messages import (
    Anneal,
    Found,
    Prove,
    Question,
    Ready,
    Report,
    Task,
    Trouble,
)
from tfls_desktop.solver.search.prover import Prover


class Worker:
    def __init__(self, solver: str, report: Callable[[Report], None]) -> None:
        self._report = report
        self._integer = IntegerSolver(solver, lambda message: report(Trouble(message)))
        self._proofs: dict[Question, Iterator[object]] = {}

    def carry_out(self, task: Task) -> None:
        if isinstance(task, Prove):
            self._prove(task)
        elif isinstance(task, Anneal):
            self._report(Found(Replanner(self._integer).annealed(task.instance, task.unserved)))
        else:
            self._report(Found(Replanner(self._integer).replan(task)))
        self._report(Ready())

    def _prove(self, task: Prove) -> None:
        self._proofs = {q: steps for q, steps in self._proofs.items() if q in task.still_open}
        if task.start:
            prover = Prover(task.question, *task.start, self._integer, self._report)
            self._proofs[task.question] = prover.steps()
        until = monotonic() + task.seconds
        for _ in self._proofs[task.question]:
            if monotonic() > until:
                break


def serve(solver: str, folder: str) -> None:
    lead_family()
    tempfile.tempdir = folder
    # Libraries that print must not write into the channel.
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(nothing, 1)
    tasks: SimpleQueue[Any] = SimpleQueue()

    def take(task: object) -> None:
        if task is None:
            shutil.rmtree(folder, ignore_errors=True)
            end_own_family()
        tasks.put(task)

    channel = Channel(incoming, outgoing, take)
    worker = Worker(solver, channel.send)
    while True:
        try:
            worker.carry_out(tasks.get())
        except Exception as error:
            message = Text(
                "Part of the search failed ({error}). The best plan found was kept.",
                error=repr(error),
            )
            channel.send(Trouble(message))
            channel.send(Ready(failed=True))
