"""Plans a neighbourhood again, with a short run of the exact search for each aim in turn."""

from typing import NamedTuple

from tfls_desktop.solver.exact.dive import dive
from tfls_desktop.solver.exact.integer import IntegerSolver
from tfls_desktop.solver.exact.tree import Effort, Tree
from tfls_desktop.solver.heuristics.incumbent import Incumbent
from tfls_desktop.solver.heuristics.neighbourhood import Neighbourhood
from tfls_desktop.solver.problem.goals import Aim, Goal
from tfls_desktop.solver.problem.groups import Groups
from tfls_desktop.solver.problem.instance import Group

import os
P=lambda k,d: type(d)(os.environ.get(k,d))
_QUICK = Effort(P('WB',30),P('ML',5000),P('MIP',0),P('TR',1),P('CG',0.15))


class Replanned(NamedTuple):
    groups: list[Group]
    rounds: int


def replan(neighbourhood: Neighbourhood, integer: IntegerSolver) -> Replanned:
    """The result is never worse than the neighbourhood's present groups."""
    incumbent = Incumbent(neighbourhood.instance, neighbourhood.groups)
    most, rounds = neighbourhood.rounds, 0
    if incumbent.score.moves > neighbourhood.instance.most_moves:
        rounds += _pursue(Goal(Aim.MOVES), incumbent, integer, most)
    if incumbent.score.moves <= neighbourhood.instance.most_moves:
        if incumbent.score.unserved and neighbourhood.may_serve_more:
            rounds += _pursue(Goal(Aim.CARS), incumbent, integer, most)
        rounds += _pursue(Goal.least_hours(incumbent.score.unserved), incumbent, integer, most)
    return Replanned(incumbent.groups, rounds)


def _pursue(goal: Goal, incumbent: Incumbent, integer: IntegerSolver, most_rounds: int) -> int:
    instance = goal.instance(incumbent.instance)
    tree = Tree(Groups.of(instance, incumbent.groups), goal.least_gain(instance), integer, _QUICK)
    dive_rounds = 0
    for pause in tree.search():
        last = tree.rounds + dive_rounds >= most_rounds
        if last or not dive_rounds:
            groups, rounds = dive(pause.rows, pause.space, pause.fractional, tree.cutoff)
            dive_rounds += rounds
            if groups:
                tree.offer(groups)
        if last:
            break
    if tree.best:
        incumbent.offer(tree.best.as_tuples())
    return tree.rounds + dive_rounds
