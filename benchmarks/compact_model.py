"""The paper's model, with a 0-1 variable for each shipment on each train that it could ride.

With sequential supply a train's handling cost is a ratio: the mean, weighted by volume, of what
each rider would cost alone. With simultaneous supply it is the dearest loading alone plus the
dearest unloading alone.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import count
from typing import Any

import pulp

from tfls_desktop.domain import rules
from tfls_desktop.domain.case import Case, Service, Shipment
from tfls_desktop.domain.settings import Supply
from tfls_desktop.domain.train import Pattern, Route, Train


@dataclass(frozen=True)
class Slot:
    """A train that could run. Unless it is direct, it runs only with its first rider, the lead."""

    route: Route
    riders: list[Shipment]
    tonnes: float
    fewest: int = 1
    most: int | None = None
    minimum: float = 0.0
    capacity: float | None = None


@dataclass(frozen=True)
class Ratio:
    """cost × Σ volume × rides ≥ Σ volume × alone × rides, with variables given by name."""

    cost: str
    rides: list[str]
    volumes: list[float]
    alone: list[float]


class CompactModel:
    """It first minimises unserved cars, and after `minimise_hours` car-hours."""

    def __init__(self, case: Case) -> None:
        self.program = pulp.LpProblem("compact")
        self.ratios: list[Ratio] = []
        self._case, self._numbers = case, count()
        self._slots = [(slot, *self._add_slot(slot)) for slot in _slots(case)]
        choices = defaultdict(list)
        for slot, _, rides in self._slots:
            for rider, ride in zip(slot.riders, rides, strict=True):
                choices[rider.name].append(ride)
        left = [self._binary() for _ in case.shipments]
        for shipment, unserved in zip(case.shipments, left, strict=True):
            self.program += pulp.lpSum(choices[shipment.name]) + unserved == 1
        self._unserved_cars = pulp.lpDot([shipment.volume for shipment in case.shipments], left)
        self.program.setObjective(self._unserved_cars)

    def minimise_hours(self, unserved_cars: float, linearise: bool) -> None:
        """Without `linearise`, the solver must add `ratios` to the program itself."""
        self.program += self._unserved_cars <= unserved_cars + rules.TOLERANCE
        self.program.setObjective(
            pulp.lpSum(
                self._handling(slot, runs, rides, linearise) + self._waits(slot, rides)
                for slot, runs, rides in self._slots
            )
        )

    def trains(self, values: Mapping[str, float]) -> tuple[Train, ...]:
        trains = []
        for slot, _, rides in self._slots:
            pairs = zip(slot.riders, rides, strict=True)
            names = tuple(rider.name for rider, ride in pairs if values.get(ride.name, 0) > 0.5)
            if names:
                trains.append(Train(*slot.route, names))
        return tuple(trains)

    def _add_slot(self, slot: Slot) -> tuple[Any, list[Any]]:
        rides = [self._binary() for _ in slot.riders]
        runs = self._binary() if slot.route.pattern == Pattern.DIRECT else rides[0]
        volume = pulp.lpDot([rider.volume for rider in slot.riders], rides)
        for ride in rides:
            if ride is not runs:
                self.program += ride <= runs
        if slot.route.pattern != Pattern.SINGLE:
            self.program += pulp.lpSum(rides) >= slot.fewest * runs
        if slot.most is not None:
            self.program += pulp.lpSum(rides) <= slot.most * runs
        if slot.minimum:
            self.program += volume >= slot.minimum * runs
        if slot.capacity is not None:
            self.program += volume <= slot.capacity * runs
        return runs, rides

    def _waits(self, slot: Slot, rides: list[Any]) -> Any:
        case, (pattern, first, last) = self._case, slot.route
        if pattern != Pattern.DIRECT:
            return 0
        delay = rules.yard_delay(case, first, last)
        hours = [
            rules.pickup_wait(case, rider, first) + rules.delivery_wait(case, rider, last) + delay
            for rider in slot.riders
        ]
        return _weighted(slot, hours, rides)

    def _handling(self, slot: Slot, runs: Any, rides: list[Any], linearise: bool) -> Any:
        loading, unloading = (
            [rider.volume * slot.tonnes / rate(self._case, rider) for rider in slot.riders]
            for rate in (rules.loading_rate, rules.unloading_rate)
        )
        alone = [a + b for a, b in zip(loading, unloading, strict=True)]
        if len(rides) == 1:
            return alone[0] * rides[0]
        if self._case.settings.supply == Supply.SIMULTANEOUS:
            return self._dearest(slot, rides, loading) + self._dearest(slot, rides, unloading)
        cost = self._cost(slot, rides, alone)
        self.program += cost >= min(alone) * runs
        if linearise:
            self._linearise(slot, runs, rides, alone, cost)
        else:
            volumes = [rider.volume for rider in slot.riders]
            self.ratios.append(Ratio(cost.name, [ride.name for ride in rides], volumes, alone))
        return cost

    def _cost(self, slot: Slot, rides: list[Any], alone: list[float]) -> Any:
        """A variable for a cost that is at least the weighted mean of the riders' `alone`."""
        cost = self._continuous(max(alone))
        if slot.capacity is not None:
            # Redundant for whole solutions, but it lifts the LP bound.
            self.program += slot.capacity * cost >= _weighted(slot, alone, rides)
        return cost

    def _dearest(self, slot: Slot, rides: list[Any], alone: list[float]) -> Any:
        cost = self._cost(slot, rides, alone)
        for hours, ride in zip(alone, rides, strict=True):
            self.program += cost >= hours * ride
        if slot.most is not None:
            self.program += slot.most * cost >= pulp.lpDot(alone, rides)
        return cost

    def _linearise(
        self, slot: Slot, runs: Any, rides: list[Any], alone: list[float], cost: Any
    ) -> None:
        """McCormick's envelope of each cost × ride. Only its upper sides can bind."""
        least, most = min(alone), max(alone)
        products = [self._continuous(most) for _ in rides]
        for product, ride in zip(products, rides, strict=True):
            self.program += product <= most * ride
            self.program += product <= cost - least * (runs - ride)
        volumes = [rider.volume for rider in slot.riders]
        self.program += pulp.lpDot(volumes, products) >= _weighted(slot, alone, rides)
        if slot.most is not None:
            self.program += pulp.lpSum(products) <= slot.most * cost

    def _binary(self) -> Any:
        return self.program.add_variable(f"x{next(self._numbers)}", cat=pulp.LpBinary)

    def _continuous(self, most: float) -> Any:
        return self.program.add_variable(f"c{next(self._numbers)}", 0, most)


def _weighted(slot: Slot, figures: list[float], rides: list[Any]) -> Any:
    """The sum of volume × figure over the shipments that ride."""
    weights = [rider.volume * figure for rider, figure in zip(slot.riders, figures, strict=True)]
    return pulp.lpDot(weights, rides)


def _slots(case: Case) -> Iterator[Slot]:
    settings = case.settings
    by_destination: dict[str, list[Shipment]] = defaultdict(list)
    by_service: dict[Service, list[Shipment]] = defaultdict(list)
    for shipment in case.shipments:
        large = rules.reaches(shipment.volume, settings.single_minimum)
        if large and rules.allows(shipment, Pattern.SINGLE):
            route = Route(Pattern.SINGLE, shipment.origin, shipment.destination)
            yield Slot(route, [shipment], rules.train_tonnes(case, shipment))
        if rules.allows(shipment, Pattern.MULTI):
            by_destination[shipment.destination].append(shipment)
        if rules.allows(shipment, Pattern.DIRECT):
            for service in rules.services_for(case, shipment):
                if rules.fits(shipment.volume, service.capacity):
                    by_service[service].append(shipment)
    for shipments in by_destination.values():
        yield from _multi_slots(case, shipments)
    fewest = settings.direct_fewest_shipments
    for service, riders in by_service.items():
        route = Route(Pattern.DIRECT, service.from_yard, service.to_yard)
        tonnes = rules.train_tonnes(case, service)
        yield Slot(route, riders, tonnes, fewest, capacity=service.capacity)


def _multi_slots(case: Case, shipments: list[Shipment]) -> Iterator[Slot]:
    """Of leads with the same reach and tonnes only the first on a train leads, so none repeats."""
    settings = case.settings
    earlier_leads: dict[object, set[str]] = defaultdict(set)
    for lead in shipments:
        reach = [each for each in shipments if rules.collects(case, lead.origin, each.origin)]
        tonnes = rules.train_tonnes(case, lead)
        alike = earlier_leads[tuple(each.name for each in reach), tonnes]
        alike.add(lead.name)
        if others := [each for each in reach if each.name not in alike]:
            yield Slot(
                Route(Pattern.MULTI, lead.origin, lead.destination),
                [lead, *others],
                tonnes,
                rules.MULTI_FEWEST_SHIPMENTS,
                settings.multi_most_shipments,
                settings.multi_minimum,
            )
