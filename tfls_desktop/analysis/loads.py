"""How hard a plan works its services, stations and trains."""

from collections import defaultdict
from dataclasses import dataclass
from math import fsum

from tfls_desktop.domain import rules
from tfls_desktop.domain.case import Case, Service, Shipment
from tfls_desktop.domain.plan import Plan
from tfls_desktop.domain.train import Pattern

# Shipments are never split, so a service is rarely filled to the last car.
FULL_SHARE = 0.95
HOURS_A_DAY = 24.0


@dataclass(frozen=True, slots=True)
class ServiceLoad:
    """`crowded` says that other shipments may use the service, but none of them would fit.

    `waiting` is the cars a day of the unserved shipments that may use it and would not fit.
    """

    service: Service
    cars: float
    shipments: int
    train: int | None
    crowded: bool
    waiting: float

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
    def full(self) -> bool:
        capacity = self.service.capacity
        return (
            self.cars > 0
            and capacity is not None
            and rules.reaches(self.cars, FULL_SHARE * capacity)
        )

    @property
    def tight(self) -> bool:
        """Whether more capacity is worth trying."""
        return self.full or self.crowded or self.waiting > 0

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
        too_large = [s for s in others if not rules.fits(cars + s.volume, service.capacity)]
        crowded = bool(trains and others) and len(too_large) == len(others)
        waiting = fsum(shipment.volume for shipment in too_large if shipment.name in unserved)
        first = next(iter(trains), None)
        loads.append(ServiceLoad(service, cars, len(aboard), first, crowded, waiting))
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
