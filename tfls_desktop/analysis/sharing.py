"""Which multi-commodity trains a shipment could ride in any plan at all."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cache, partial
from itertools import islice
from math import fsum

from tfls_desktop.domain import rules
from tfls_desktop.domain.case import Case, Shipment
from tfls_desktop.domain.train import Pattern


@dataclass(frozen=True, slots=True)
class Group:
    cars: float
    riders: list[Shipment]


class Sharing:
    def __init__(self, case: Case) -> None:
        self._case = case
        self._bound_for: dict[str, list[Shipment]] = defaultdict(list)
        self._leads: dict[str, dict[str, Shipment]] = defaultdict(dict)
        self._collected: dict[tuple[str, str], Group] = {}
        self._collects = cache(partial(rules.collects, case))
        for shipment in sorted(case.shipments, key=lambda shipment: -shipment.volume):
            if rules.allows(shipment, Pattern.MULTI):
                self._bound_for[shipment.destination].append(shipment)
                self._leads[shipment.destination].setdefault(shipment.origin, shipment)

    def heaviest_group(self, shipment: Shipment) -> Group | None:
        """The most cars that a train with this shipment could carry, if it has any companion."""
        groups = (
            self._heaviest_led_by(shipment if station == shipment.origin else lead, shipment)
            for station, lead in self._leads[shipment.destination].items()
            if self._collects(station, shipment.origin)
        )
        shared = (group for group in groups if len(group.riders) >= rules.MULTI_FEWEST_SHIPMENTS)
        return max(shared, key=lambda group: group.cars, default=None)

    def _heaviest_led_by(self, lead: Shipment, shipment: Shipment) -> Group:
        everyone = self._everyone_collected(lead.origin, lead.destination)
        most = self._case.settings.multi_most_shipments
        if most is None or len(everyone.riders) <= most:
            return everyone
        riders = [lead] if lead is shipment else [lead, shipment]
        others = (other for other in everyone.riders if other is not lead and other is not shipment)
        return _group([*riders, *islice(others, max(0, most - len(riders)))])

    def _everyone_collected(self, station: str, destination: str) -> Group:
        """Largest first."""
        if (station, destination) not in self._collected:
            riders = [s for s in self._bound_for[destination] if self._collects(station, s.origin)]
            self._collected[station, destination] = _group(riders)
        return self._collected[station, destination]


def _group(riders: list[Shipment]) -> Group:
    return Group(fsum(rider.volume for rider in riders), riders)
