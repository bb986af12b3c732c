"""The nine cost terms, in car-hours a day. Every figure a user sees comes from here."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from math import fsum

from tfls_desktop.domain import rules
from tfls_desktop.domain.case import Case, Service, Shipment
from tfls_desktop.domain.settings import Supply
from tfls_desktop.domain.train import Pattern, Train
from tfls_desktop.i18n import Text


class Term(StrEnum):
    SINGLE_LOADING = "single_loading"
    SINGLE_UNLOADING = "single_unloading"
    MULTI_LOADING = "multi_loading"
    MULTI_UNLOADING = "multi_unloading"
    DIRECT_LOADING = "direct_loading"
    DIRECT_UNLOADING = "direct_unloading"
    PICKUP_WAIT = "pickup_wait"
    DELIVERY_WAIT = "delivery_wait"
    YARD_DELAY = "yard_delay"

    @property
    def label(self) -> Text:
        return _LABELS[self]


_LABELS = {
    Term.SINGLE_LOADING: Text("Loading single-commodity trains"),
    Term.SINGLE_UNLOADING: Text("Unloading single-commodity trains"),
    Term.MULTI_LOADING: Text("Loading multi-commodity trains"),
    Term.MULTI_UNLOADING: Text("Unloading multi-commodity trains"),
    Term.DIRECT_LOADING: Text("Loading direct trains"),
    Term.DIRECT_UNLOADING: Text("Unloading direct trains"),
    Term.PICKUP_WAIT: Text("Waiting for pickup"),
    Term.DELIVERY_WAIT: Text("Waiting for delivery"),
    Term.YARD_DELAY: Text("Delay in yards"),
}


@dataclass(frozen=True, slots=True)
class RiderCost:
    """One shipment's share of its train's cost, and the hours its part of one train takes."""

    shipment: Shipment
    loading_hours: float
    unloading_hours: float
    loading: float
    unloading: float
    pickup_wait: float
    delivery_wait: float
    yard_delay: float

    @property
    def total(self) -> float:
        waits = self.pickup_wait + self.delivery_wait + self.yard_delay
        return self.loading + self.unloading + waits


@dataclass(frozen=True)
class TrainCost:
    train: Train
    riders: tuple[RiderCost, ...]
    cars_per_day: float
    train_size: float
    payload: float

    @property
    def trains_per_day(self) -> float:
        return self.cars_per_day / self.train_size

    @cached_property
    def total(self) -> float:
        return fsum(rider.total for rider in self.riders)

    @cached_property
    def terms(self) -> Mapping[Term, float]:
        terms = dict.fromkeys(Term, 0.0)
        terms[Term(f"{self.train.pattern}_loading")] = fsum(r.loading for r in self.riders)
        terms[Term(f"{self.train.pattern}_unloading")] = fsum(r.unloading for r in self.riders)
        terms[Term.PICKUP_WAIT] = fsum(r.pickup_wait for r in self.riders)
        terms[Term.DELIVERY_WAIT] = fsum(r.delivery_wait for r in self.riders)
        terms[Term.YARD_DELAY] = fsum(r.yard_delay for r in self.riders)
        return terms


def cost_train(case: Case, train: Train) -> TrainCost:
    """Cost a train of one or more of the case's shipments, even if it breaks a rule.

    A direct train with no listed service takes its size from the settings, and a yard that the
    case lacks adds no waits.
    """
    riders = [case.shipment[name] for name in train.shipments]
    source = _size_source(case, train)
    volume = fsum(rider.volume for rider in riders)
    tonnes_per_car = rules.train_tonnes(case, source) / volume
    loading = [r.volume * tonnes_per_car / rules.loading_rate(case, r) for r in riders]
    unloading = [r.volume * tonnes_per_car / rules.unloading_rate(case, r) for r in riders]
    costs = tuple(
        RiderCost(
            rider,
            loading_hours,
            unloading_hours,
            rider.volume * held_loading,
            rider.volume * held_unloading,
            *(rider.volume * hours for hours in _waits(case, train, rider)),
        )
        for rider, loading_hours, unloading_hours, held_loading, held_unloading in zip(
            riders, loading, unloading, _held(case, loading), _held(case, unloading), strict=True
        )
    )
    size, payload = rules.train_size(case, source), rules.payload(case, source)
    return TrainCost(train, costs, volume, size, payload)


def total_cost(case: Case, trains: Iterable[Train]) -> float:
    return fsum(cost_train(case, train).total for train in trains)


def _size_source(case: Case, train: Train) -> Shipment | Service:
    if train.pattern == Pattern.DIRECT:
        ends = train.origin, train.destination
        return case.service.get(ends) or Service(*ends)
    return rules.lead_shipment(case, train) or case.shipment[train.shipments[0]]


def _held(case: Case, hours: Sequence[float]) -> Sequence[float]:
    """How long each rider's cars are held: with simultaneous supply, as long as the slowest."""
    if case.settings.supply == Supply.SIMULTANEOUS:
        return [max(hours)] * len(hours)
    return hours


def _waits(case: Case, train: Train, rider: Shipment) -> tuple[float, float, float]:
    first, last = train.origin, train.destination
    if train.pattern != Pattern.DIRECT or first not in case.yard or last not in case.yard:
        return 0.0, 0.0, 0.0
    return (
        rules.pickup_wait(case, rider, first),
        rules.delivery_wait(case, rider, last),
        rules.yard_delay(case, first, last),
    )
