"""Checks trains against every rule. It shares no code with the solver."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from math import fsum

from tfls_desktop.domain import rules
from tfls_desktop.domain.case import Case, Shipment
from tfls_desktop.domain.train import Pattern, Train
from tfls_desktop.i18n import Text


class Rule(StrEnum):
    KNOWN_SHIPMENT = "known_shipment"
    ONE_TRAIN = "one_train"
    ALLOWED_TRAINS = "allowed_trains"
    SHIPMENT_COUNT = "shipment_count"
    ORIGIN = "origin"
    DESTINATION = "destination"
    MINIMUM_VOLUME = "minimum_volume"
    COLLECTION = "collection"
    LISTED_SERVICE = "listed_service"
    FIRST_YARD = "first_yard"
    LAST_YARD = "last_yard"
    CAPACITY = "capacity"
    ONE_GROUP = "one_group"
    KEEP = "keep"
    MOST_MOVED = "most_moved"


@dataclass(frozen=True, slots=True)
class Violation:
    """`train` is the position of the offending train in the audited plan."""

    rule: Rule
    message: Text
    shipment: str | None = None
    train: int | None = None


def audit(case: Case, trains: Sequence[Train]) -> list[Violation]:
    """Every rule that the trains break. Leaving a shipment unserved breaks none."""
    violations: list[Violation] = []
    carried: set[str] = set()
    used_services: set[tuple[str, str]] = set()
    for position, train in enumerate(trains):
        found = audit_train(case, train)
        for name in train.shipments:
            if name in carried:
                message = Text("{shipment} is listed more than once", shipment=name)
                found.append(Violation(Rule.ONE_TRAIN, message, name))
            carried.add(name)
        if train.pattern == Pattern.DIRECT:
            ends = train.origin, train.destination
            if ends in used_services:
                message = Text("{service} carries more than one group", service=arrow(*ends))
                found.append(Violation(Rule.ONE_GROUP, message))
            used_services.add(ends)
        violations += [replace(violation, train=position) for violation in found]
    return violations


def audit_train(case: Case, train: Train) -> list[Violation]:
    """The rules that one train breaks by itself."""
    violations = [
        Violation(Rule.KNOWN_SHIPMENT, Text("{shipment} is not a shipment", shipment=name), name)
        for name in train.shipments
        if name not in case.shipment
    ]
    if violations:
        return violations
    riders = [case.shipment[name] for name in train.shipments]
    for rider in riders:
        if not rules.allows(rider, train.pattern):
            message = Text(
                "Allowed trains of {shipment} leaves out “{pattern}”",
                shipment=rider.name,
                pattern=train.pattern.label,
            )
            violations.append(Violation(Rule.ALLOWED_TRAINS, message, rider.name))
    return violations + list(_CHECKS[train.pattern](case, train, riders))


def arrow(origin: str, destination: str) -> str:
    return f"{origin}→{destination}"


def _check_single(case: Case, train: Train, riders: list[Shipment]) -> Iterator[Violation]:
    if len(riders) != 1:
        message = Text(
            "a single-commodity train carries one shipment, not {count}", count=len(riders)
        )
        yield Violation(Rule.SHIPMENT_COUNT, message)
    yield from _check_destination(train, riders)
    minimum = case.settings.single_minimum
    for rider in riders:
        if rider.origin != train.origin:
            message = Text(
                "{shipment} loads at {origin}, not {station}",
                shipment=rider.name,
                origin=rider.origin,
                station=train.origin,
            )
            yield Violation(Rule.ORIGIN, message, rider.name)
        if not rules.reaches(rider.volume, minimum):
            message = Text(
                "{volume} cars/day is under the single-commodity minimum of {minimum}",
                volume=rider.volume,
                minimum=minimum,
            )
            yield Violation(Rule.MINIMUM_VOLUME, message, rider.name)


def _check_multi(case: Case, train: Train, riders: list[Shipment]) -> Iterator[Violation]:
    most, minimum = case.settings.multi_most_shipments, case.settings.multi_minimum
    if len(riders) < rules.MULTI_FEWEST_SHIPMENTS:
        message = Text("a multi-commodity train needs at least two shipments")
        yield Violation(Rule.SHIPMENT_COUNT, message)
    if most is not None and len(riders) > most:
        message = Text(
            "{count} shipments is over the multi-commodity limit of {most}",
            count=len(riders),
            most=most,
        )
        yield Violation(Rule.SHIPMENT_COUNT, message)
    yield from _check_destination(train, riders)
    volume = fsum(rider.volume for rider in riders)
    if not rules.reaches(volume, minimum):
        message = Text(
            "{volume} cars/day is under the multi-commodity minimum of {minimum}",
            volume=volume,
            minimum=minimum,
        )
        yield Violation(Rule.MINIMUM_VOLUME, message)
    if rules.lead_shipment(case, train) is None:
        message = Text("none of the train's shipments loads at {station}", station=train.origin)
        yield Violation(Rule.ORIGIN, message)
        return
    for rider in riders:
        if not rules.collects(case, train.origin, rider.origin):
            message = Text(
                "{station} does not collect from {origin}, where {shipment} loads",
                station=train.origin,
                origin=rider.origin,
                shipment=rider.name,
            )
            yield Violation(Rule.COLLECTION, message, rider.name)


def _check_direct(case: Case, train: Train, riders: list[Shipment]) -> Iterator[Violation]:
    first, last = train.origin, train.destination
    fewest = max(1, case.settings.direct_fewest_shipments)
    if len(riders) < fewest:
        message = Text(
            "a direct train needs at least {fewest} shipments, and this has {count}",
            fewest=fewest,
            count=len(riders),
        )
        yield Violation(Rule.SHIPMENT_COUNT, message)
    for rider in riders:
        if first not in rules.first_yards(case, rider):
            message = Text(
                "{shipment} may not use {yard} as its first yard", shipment=rider.name, yard=first
            )
            yield Violation(Rule.FIRST_YARD, message, rider.name)
        if last not in rules.last_yards(case, rider):
            message = Text(
                "{shipment} may not use {yard} as its last yard", shipment=rider.name, yard=last
            )
            yield Violation(Rule.LAST_YARD, message, rider.name)
    service = case.service.get((first, last))
    volume = fsum(rider.volume for rider in riders)
    if service is None:
        message = Text("{service} is not a listed service", service=arrow(first, last))
        yield Violation(Rule.LISTED_SERVICE, message)
    elif not rules.fits(volume, service.capacity):
        message = Text(
            "{volume} cars/day is over the capacity of {service}, which is {capacity}",
            volume=volume,
            service=arrow(first, last),
            capacity=service.capacity,
        )
        yield Violation(Rule.CAPACITY, message)


def _check_destination(train: Train, riders: list[Shipment]) -> Iterator[Violation]:
    for rider in riders:
        if rider.destination != train.destination:
            message = Text(
                "{shipment} goes to {destination}, not {station}",
                shipment=rider.name,
                destination=rider.destination,
                station=train.destination,
            )
            yield Violation(Rule.DESTINATION, message, rider.name)


_CHECKS = {
    Pattern.SINGLE: _check_single,
    Pattern.MULTI: _check_multi,
    Pattern.DIRECT: _check_direct,
}
