"""Branch, cut and price: the search that proves a solution best."""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import count
from math import inf
from typing import NamedTuple

import numpy as np

from tfls_desktop.solver.exact.branching import Branch, choose_split
from tfls_desktop.solver.exact.cuts import violated_triples
from tfls_desktop.solver.exact.integer import IntegerSolver
from tfls_desktop.solver.exact.master import Fractional
from tfls_desktop.solver.exact.relaxation import Certificate, Relaxation, Space
from tfls_desktop.solver.exact.rows import Rows, reduced_costs
from tfls_desktop.solver.pricing.pricer import TooManyError, all_groups
from tfls_desktop.solver.problem.goals import cutoff_under
from tfls_desktop.solver.problem.groups import Groups


@dataclass(frozen=True)
class Effort:
    widest_beam: int = 1_000
    most_listed: int = 30_000
    most_for_integer_solver: int = 0
    branching_trials: int = 3
    # Cutting goes on while a round closes this share of the gap.
    least_cut_gain: float = 0.1


@dataclass(frozen=True, eq=False)
class Node:
    """Listing is tried once the gap is under `listing_gap`."""

    rows: Rows
    space: Space
    seeds: Groups
    bound: float = 0.0
    listing_gap: float = inf

    def within(self, branch: Branch) -> "Node":
        rows, space = self.rows, self.space
        if branch.limit:
            rows = replace(rows, limits=(*rows.limits, branch.limit))
        if branch.barred_seats is not None:
            space = replace(space, allowed=space.allowed & ~branch.barred_seats)
        space = replace(space, listed=space.listed.take(~branch.bars(space.listed)))
        return replace(self, rows=rows, space=space, seeds=self.seeds.take(~branch.bars(self.seeds)))


class Pause(NamedTuple):
    rows: Rows
    space: Space
    fractional: Fractional


class Tree:
    """Looks for solutions that cost at most `cutoff`, which falls as they are found."""

    def __init__(
        self,
        seeds: Groups,
        least_gain: float,
        integer: IntegerSolver,
        effort: Effort,
        on_bound: Callable[[float], None] = lambda bound: None,
    ) -> None:
        instance = seeds.instance
        self.best: Groups | None = None
        self.cutoff = float(instance.dearest.sum()) * 1.001 + 1
        self.rounds = 0
        self._least_gain, self._integer, self._effort = least_gain, integer, effort
        self._on_bound = on_bound
        self._rows = Rows.of(instance)
        self._order = count()
        self._open: list[tuple[float, int, Node, Branch]] = []
        self._unfinished = self._exploring = inf
        self._push(Node(self._rows, Space.of(instance), seeds), Branch())
        self.offer(seeds)

    @property
    def bound(self) -> float:
        waiting = self._open[0][0] if self._open else inf
        return min(waiting, self._exploring, self._unfinished, self.cutoff)

    @property
    def finished(self) -> bool:
        return self.bound >= self.cutoff

    def offer(self, groups: Groups) -> None:
        if (cost := float(groups.cost.sum())) <= self.cutoff and self._rows.hold_for(groups):
            self.best, self.cutoff = groups, cutoff_under(cost, self._least_gain)

    def search(self) -> Iterator[Pause]:
        """Pauses after each relaxation that leaves a gap."""
        while self._open and self._open[0][0] <= self.cutoff:
            self._exploring, _, node, branch = heapq.heappop(self._open)
            yield from self._explore(node.within(branch))
            self._exploring = inf
            self._on_bound(self.bound)

    def _push(self, node: Node, branch: Branch) -> None:
        heapq.heappush(self._open, (node.bound, -next(self._order), node, branch))

    def _raise_bound(self, bound: float) -> None:
        self._exploring = max(self._exploring, bound)
        self._on_bound(self.bound)

    def _explore(self, node: Node) -> Iterator[Pause]:
        effort, relaxation = self._effort, Relaxation(node.rows, node.space, node.seeds)
        master, listing_gap, before = relaxation.master, node.listing_gap, -inf
        while True:
            self.rounds -= relaxation.rounds
            fractional, proof = relaxation.solve(self.cutoff, effort.widest_beam, self._raise_bound)
            self.rounds += relaxation.rounds
            self.offer(fractional.groups.take(fractional.amounts > 0.5))
            if self._exploring <= self.cutoff:
                yield Pause(master.rows, relaxation.space, fractional)
            if self._exploring > self.cutoff:
                return
            was_priced = relaxation.space.priced.any()
            listing_gap = self._narrow(relaxation, proof, listing_gap)
            if self._settle(relaxation, effort.most_for_integer_solver):
                return
            gap = min(self.cutoff - self._exploring, 0.02 * self._exploring or inf)
            triples = np.zeros((0, 3), np.intp)
            if self._exploring - before >= effort.least_cut_gain * gap:
                triples = violated_triples(fractional, master.rows.instance.size)
            before = self._exploring
            if len(triples):
                master.change_triples(fractional.duals[master.rows.first_triple :] < 0, triples)
            elif fractional.split.any() or was_priced == relaxation.space.priced.any():
                break

        space = relaxation.space
        split = choose_split(master, fractional, space.priced, self.cutoff, effort.branching_trials)
        if split is None:
            if not self._settle(relaxation, effort.most_listed):
                self._unfinished = min(self._unfinished, self._exploring)
            return
        binding = fractional.duals[master.rows.first_triple :] < 0
        rows = master.rows.with_triples(master.rows.triples[binding])
        seeds = fractional.groups.take(fractional.reduced_costs <= self.cutoff - proof.bound)
        for half in split:
            self._push(Node(rows, space, seeds, self._exploring, listing_gap), half)

    def _narrow(self, relaxation: Relaxation, proof: Certificate, listing_gap: float) -> float:
        """Drop the groups too dear to be in a better solution, and list the rest if they are few."""
        rows, space, gap = relaxation.master.rows, relaxation.space, self.cutoff - proof.bound + 1e-6
        prices = rows.prices(proof.duals, space.allowed)
        listed = space.listed.take(reduced_costs(space.listed, prices, gap) < gap)
        relaxation.space = replace(space, listed=listed)
        if not space.priced.any() or gap > listing_gap:
            return listing_gap
        try:
            rest = all_groups(rows.instance, space.priced, prices, gap, self._effort.most_listed)
        except TooManyError:
            return 0.6 * gap
        none = np.zeros_like(space.priced)
        relaxation.space = Space(Groups.joined([listed, rest]), none, space.allowed)
        return listing_gap

    def _settle(self, relaxation: Relaxation, most_groups: int) -> bool:
        """Whether the integer solver could finish the node."""
        space = relaxation.space
        if space.priced.any() or len(space.listed) > most_groups:
            return False
        found, complete = self._integer.solve(relaxation.master.rows, space.listed, self.cutoff, 2000)
        if found:
            self.offer(found)
        return complete
