"""Answers one question with the tree, helped by dives and neighbourhoods of its own.

It hears nothing from other workers and counts effort in pricing rounds, never in seconds, so it
ends on the same solution every time.
"""

from collections.abc import Callable, Iterator

import numpy as np

from tfls_desktop.solver.exact.effort import effort_to_prove
from tfls_desktop.solver.exact.integer import IntegerSolver
from tfls_desktop.solver.exact.master import Fractional
from tfls_desktop.solver.exact.rows import Rows
from tfls_desktop.solver.exact.tree import Pause, Tree
from tfls_desktop.solver.heuristics.incumbent import Incumbent
from tfls_desktop.solver.heuristics.picker import Guide, Picker
from tfls_desktop.solver.heuristics.replan import Replanner
from tfls_desktop.solver.problem.goals import Aim
from tfls_desktop.solver.problem.groups import Groups
from tfls_desktop.solver.problem.instance import Group, Instance
from tfls_desktop.solver.search.messages import Answered, Bounded, Found, Question, Report

_HEURISTIC_SHARE = 0.25
_LEAST_SIZE_FOR_NEIGHBOURHOODS = 35


class Prover:
    def __init__(
        self,
        question: Question,
        part: Instance,
        start: list[Group],
        integer: IntegerSolver,
        report: Callable[[Report], None],
    ) -> None:
        self._question, self._part, self._report = question, part, report
        self._replanner = Replanner(integer)
        self._instance = question.goal.instance(part)
        self._incumbent, self._picker = Incumbent(part, start), Picker(part)
        self._tree = Tree(
            Groups.of(self._instance, start),
            question.goal.least_gain(part),
            integer,
            effort_to_prove(part.size),
            lambda bound: report(Bounded(question, bound)),
        )
        self._shared = self._tree.best
        self._heuristic_turns = 0

    def steps(self) -> Iterator[None]:
        tree = self._tree
        tree.combine_listed()
        self._share()
        for pause in tree.search():
            self._share()
            if self._replanner.rounds <= _HEURISTIC_SHARE * tree.rounds:
                self._look_for_solutions(pause)
                self._share()
            yield
        self._share()
        best = tree.best.as_tuples() if tree.best and tree.finished else None
        self._report(Bounded(self._question, tree.bound))
        self._report(Answered(self._question, best))

    def _share(self) -> None:
        if (best := self._tree.best) and best is not self._shared:
            self._shared = best
            self._incumbent.offer(best.as_tuples())
            self._report(Found(best.as_tuples()))

    def _look_for_solutions(self, pause: Pause) -> None:
        turn, self._heuristic_turns = self._heuristic_turns, self._heuristic_turns + 1
        if turn == 0 and self._question.goal.aim == Aim.HOURS:
            guide = _guide(pause.rows, pause.fractional)
            self._picker.follow(guide)
            self._report(guide)
        if turn % 3 == 0 or self._part.size < _LEAST_SIZE_FOR_NEIGHBOURHOODS:
            self._incumbent.offer(self._replanner.rounded(self._part, self._question.goal, pause))
        else:
            everywhere = np.ones(self._part.size, bool)
            if neighbourhood := self._picker.pick(self._incumbent, everywhere, everywhere):
                self._incumbent.offer(self._replanner.replan(neighbourhood))
        self._report(Found(self._incumbent.groups))
        self._tree.offer(Groups.of(self._instance, self._incumbent.groups))


def _guide(rows: Rows, fractional: Fractional) -> Guide:
    seats, groups = rows.instance.seats, fractional.groups
    prices = rows.prices(fractional.duals, np.ones(len(seats.id), bool))
    taken = np.bincount(groups.seats, fractional.amounts[groups.owner], len(seats.id))
    return Guide(seats.id, np.maximum(taken, 0), prices.seat_cost, prices.toll[seats.pool])
