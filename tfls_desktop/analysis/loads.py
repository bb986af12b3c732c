"""How hard a plan works its services, stations and trains."""

from collections import defaultdict
from dataclasses import dataclass
from math import fsum

from tfls_desktop.domain import rules
from tfls_desktop.domain.case import Case, Service, Shipment
from tfls_desktop.domain.plan import Plan
from tfls_desktop.domain.train import Pattern

# Shipments are never split, so a service is rarely filled to the last car.
_NEARLY_FULL = 0.9
HOURS_A_DAY = 24.0


@dataclass(frozen=True, slots=True)
class ServiceLoad:
    """`others` counts the shipments off the service that may use it; `fitting` of them would fit.

    `waiting` is the cars a day of the unserved ones that would not fit. `shuts_out` says that no
    unserved one fits, though at least one would if the service were empty.
    """

    service: Service
    cars: float
    shipments: int
    train: int | None
    others: int
    fitting: int
    waiting: float
    shuts_out: bool

    @property
    def ends(self) -> tuple[str, str]:
        return self.service.from_yard, self.service.to_yard

    @property
    def spare(self) -> float | None:
        capacity = self.service.capacity
        return None if capacity is None else _without_noise(capacity - self.cars)

    @property
    def use(self) -> float | None:
        return self.cars / self.service.capacity if self.service.capacity else None

    @property
    def nearly_full(self) -> bool:
        capacity = self.service.capacity
        return (
            self.cars > 0
            and capacity is not None
            and rules.reaches(self.cars, _NEARLY_FULL * capacity)
        )

    @property
    def full(self) -> bool:
        return self.shuts_out or (self.nearly_full and not self.fitting)

    @property
    def crowded(self) -> bool:
        """Whether it runs, and every other shipment that may use it is too large for the rest."""
        return bool(self.cars and self.others and not self.fitting)

    @property
    def tight(self) -> bool:
        """Whether more capacity is worth trying."""
        return self.nearly_full or self.crowded or self.waiting > 0

    @property
    def overloaded(self) -> bool:
        return not rules.fits(self.cars, self.service.capacity)


@dataclass(slots=True)
class StationLoad:
    """A day's loading, or unloading, at one station."""

    station: str
    loading: bool
    shipments: int = 0
    cars: float = 0.0
    tonnes: float = 0.0
    hours: float = 0.0

    @property
    def overworked(self) -> bool:
        return not rules.fits(self.hours, HOURS_A_DAY)


@dataclass(frozen=True, slots=True)
class Headroom:
    """Cars a day that a train can lose or gain: None without a limit, negative when past it."""

    minimum: float | None
    capacity: float | None
    fall: float | None
    rise: float | None


def service_loads(plan: Plan) -> list[ServiceLoad]:
    """One for each listed service, in the case's order."""
    positions: dict[tuple[str, str], list[int]] = defaultdict(list)
    for position, train in enumerate(plan.trains):
        if train.pattern == Pattern.DIRECT:
            positions[train.origin, train.destination].append(position)
    candidates = service_candidates(plan.case)
    unserved = {shipment.name for shipment in plan.unserved}
    loads = []
    for ends, service in plan.case.service.items():
        trains = positions[ends]
        aboard = {name for at in trains for name in plan.trains[at].shipments}
        cars = fsum(plan.costs[at].cars_per_day for at in trains)
        others = [shipment for shipment in candidates[ends] if shipment.name not in aboard]
        fitting = {s.name for s in others if rules.fits(cars + s.volume, service.capacity)}
        waiting = [s.volume for s in others if s.name in unserved and s.name not in fitting]
        loads.append(
            ServiceLoad(
                service,
                cars,
                shipments=len(aboard),
                train=next(iter(trains), None),
                others=len(others),
                fitting=len(fitting),
                waiting=fsum(waiting),
                shuts_out=fitting.isdisjoint(unserved)
                and any(rules.fits(volume, service.capacity) for volume in waiting),
            )
        )
    return loads


def service_candidates(case: Case) -> dict[tuple[str, str], list[Shipment]]:
    """The shipments that may use each service, whatever its capacity."""
    alike: dict[object, list[Shipment]] = defaultdict(list)
    for s in case.shipments:
        if rules.allows(s, Pattern.DIRECT):
            alike[rules.first_yards(case, s), rules.last_yards(case, s)].append(s)
    candidates: dict[tuple[str, str], list[Shipment]] = {ends: [] for ends in case.service}
    for shipments in alike.values():
        for service in rules.services_for(case, shipments[0]):
            candidates[service.from_yard, service.to_yard] += shipments
    return candidates


def station_loads(plan: Plan) -> list[StationLoad]:
    """Loading stations, then unloading stations. Tonnes follow the payload of the train ridden."""
    origins = {name: StationLoad(name, loading=True) for name in plan.case.loading_station}
    ends = {name: StationLoad(name, loading=False) for name in plan.case.unloading_station}
    for cost in plan.costs:
        for rider in cost.riders:
            shipment = rider.shipment
            for load, hours_a_train in (
                (origins[shipment.origin], rider.loading_hours),
                (ends[shipment.destination], rider.unloading_hours),
            ):
                load.shipments += 1
                load.cars += shipment.volume
                load.tonnes += shipment.volume * cost.payload
                load.hours += hours_a_train * cost.trains_per_day
    return [*origins.values(), *ends.values()]


def headroom(plan: Plan) -> list[Headroom]:
    """One for each train, in order."""
    settings = plan.case.settings
    minimums = {Pattern.SINGLE: settings.single_minimum, Pattern.MULTI: settings.multi_minimum}
    found = []
    for cost in plan.costs:
        train, cars = cost.train, cost.cars_per_day
        minimum = minimums.get(train.pattern) or None
        service = plan.case.service.get((train.origin, train.destination))
        capacity = service.capacity if service and train.pattern == Pattern.DIRECT else None
        fall = None if minimum is None else _without_noise(cars - minimum)
        rise = None if capacity is None else _without_noise(capacity - cars)
        found.append(Headroom(minimum, capacity, fall, rise))
    return found


def _without_noise(cars: float) -> float:
    return 0.0 if abs(cars) <= rules.TOLERANCE else cars
