"""Picks a few related trains, to be planned again while the rest stay as they are."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from tfls_desktop.solver.heuristics.incumbent import Incumbent
from tfls_desktop.solver.problem.arrays import Flags, Floats, Ints
from tfls_desktop.solver.problem.groups import Groups
from tfls_desktop.solver.problem.instance import Group, Instance, Kind
import os
P=lambda k,d: type(d)(os.environ.get(k,d))
NOISE=P('NOISE',0.5); SZ=P('SZ',25); RD=P('RD',20); GROW=P('GROW',0.15)


@dataclass(frozen=True)
class Neighbourhood:
    """`rounds` is the number of pricing rounds that it deserves.

    A rough one is large and so far unplanned: one dive will improve it greatly.
    """

    instance: Instance
    groups: list[Group]
    may_serve_more: bool
    rounds: int
    rough: bool = False


@dataclass(frozen=True)
class Guide:
    """For each seat: how much of it the LP takes, and its own and its pool's reduced costs."""

    seat_ids: Ints
    taken: Floats
    seat_cost: Floats
    toll: Floats


class Picker:
    """Favours trains that the LP finds wasteful, and looks harder at those that resist."""

    def __init__(self, instance: Instance, unplanned: Iterable[Group] = ()) -> None:
        self._instance = instance
        self._random = np.random.default_rng(0)
        self._taken, self._seat_cost, self._toll = np.zeros((3, len(instance.seats.id)))
        self._tries: dict[Group, int] = {}
        self._unplanned = set(unplanned)

    def follow(self, guide: Guide) -> None:
        at = np.searchsorted(self._instance.seats.id, guide.seat_ids)
        self._taken[at], self._seat_cost[at] = guide.taken, guide.seat_cost
        self._toll[at] = guide.toll

    def rough(self, incumbent: Incumbent, available: Flags) -> Neighbourhood | None:
        """A large neighbourhood, while much of the first plan is still in place."""
        if not self._unplanned:
            return None
        groups, solution, usable = self._look_at(incumbent, available)
        unplanned = np.array([group in self._unplanned for group in groups]) & usable
        if solution.sizes[unplanned].sum() < 1.5 * SZ:
            self._unplanned.clear()
            return None
        first = int(self._random.choice(np.flatnonzero(unplanned)))
        chosen = self._grow(solution, usable * np.where(unplanned, 1, P('LIKE',0.5)), first, P('RSZ',150))
        freed = solution.take(chosen).as_tuples()
        self._unplanned.difference_update(freed)
        if solution.sizes[chosen].sum() <= SZ:
            return Neighbourhood(_without(solution.take(~chosen)), freed, True, RD)
        return Neighbourhood(_without(solution.take(~chosen)), freed, False, P('RRD',8), rough=True)

    def around_unserved(self, incumbent: Incumbent) -> Neighbourhood:
        groups, solution, usable = self._look_at(incumbent, np.ones(self._instance.size, bool))
        stranded = solution.total(self._instance.seat_unserved) > 0
        return self._around(groups, solution, usable, stranded * 1.0, stranded)

    def pick(self, incumbent: Incumbent, available: Flags, short: Flags) -> Neighbourhood | None:
        """Only `available` shipments are freed. More cars may yet be served among the `short`."""
        groups, solution, usable = self._look_at(incumbent, available)
        if not usable.any():
            return None
        toll = self._toll[solution.seats[solution.starts[:-1]]]
        waste = np.maximum(solution.handling + solution.total(self._seat_cost) + toll, 0)
        urgency = waste / (waste[usable].mean() or 1) + 0.3
        seats = self._instance.seats
        stranded = solution.total(self._instance.seat_unserved * short[seats.shipment]) > 0
        urgency[stranded] = 1 + len(groups) * 0.5 ** self._tries_of(groups)[stranded]
        return self._around(groups, solution, usable, urgency, stranded)

    def _look_at(self, incumbent: Incumbent, available: Flags) -> tuple[list[Group], Groups, Flags]:
        groups = incumbent.groups
        solution = Groups.of(self._instance, groups)
        return groups, solution, ~solution.any_of(~available[solution.shipments])

    def _tries_of(self, groups: list[Group]) -> Floats:
        return np.array([self._tries.get(group, 0) for group in groups], float)

    def _around(
        self, groups: list[Group], solution: Groups, usable: Flags, urgency: Floats, stranded: Flags
    ) -> Neighbourhood:
        tries = self._tries_of(groups)
        urgency = urgency * usable / (1 + tries)
        first = int(self._random.choice(len(groups), p=urgency / urgency.sum()))
        persistence = 1 + GROW * np.sqrt(tries[first])
        size = SZ * persistence * self._random.uniform(0.8, 1.3)
        chosen = self._grow(solution, usable * 1.0, first, size)
        self._tries = {g: int(n) for g, n in zip(groups, tries + chosen, strict=True) if n}
        instance, freed = _without(solution.take(~chosen)), solution.take(chosen).as_tuples()
        return Neighbourhood(instance, freed, bool(stranded[chosen].any()), int(RD * persistence**2))

    def _grow(self, solution: Groups, liking: Floats, first: int, size: float) -> Flags:
        """Two groups are related when riders of one have seats in the other's pool."""
        instance, seats, random = self._instance, self._instance.seats, self._random
        group_of = np.empty(instance.size, np.intp)
        group_of[solution.shipments] = solution.owner
        seat_group = group_of[seats.shipment]
        appeal = np.sqrt(self._taken) + random.choice((0.02, 0.2, 1))
        appeal *= instance.seat_kind > Kind.SINGLE
        # Riders can also meet on a train that does not run yet.
        has_room = ~instance.is_service | ~np.isin(np.arange(instance.pool_count), solution.pool)
        liking = random.lognormal(0, NOISE, len(solution)) * liking / solution.sizes
        chosen = np.arange(len(solution)) == first
        while solution.sizes[chosen].sum() < size:
            wanted = np.bincount(seats.pool, appeal * chosen[seat_group], instance.pool_count)
            offered = 0.3 * np.minimum(wanted, 1) * has_room
            offered[solution.pool[chosen]] = 1
            ties = np.bincount(seat_group, appeal * offered[seats.pool], len(solution))
            ties += np.minimum(wanted[solution.pool], solution.sizes)
            # A move limit ties all trains together.
            ties += 1e-3 * (instance.most_moves < np.inf)
            ties *= liking * ~chosen
            if not ties.any():
                break
            chosen[ties.argmax()] = True
        return chosen


def _without(fixed: Groups) -> Instance:
    instance = fixed.instance
    seated, closed = np.zeros(instance.size, bool), np.zeros(instance.pool_count, bool)
    seated[fixed.shipments] = True
    closed[fixed.pool] = instance.is_service[fixed.pool]
    rest = instance.restricted(~seated[instance.seats.shipment] & ~closed[instance.seats.pool])
    return replace(rest, most_moves=instance.most_moves - instance.seats.moves[fixed.seats].sum())
