"""Single moves: one shipment changes train, and every other stays with its companions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, product
from math import fsum

from tfls_desktop.analysis.current import kept_positions
from tfls_desktop.domain import rules
from tfls_desktop.domain.audit import Rule, Violation, arrow, audit_train
from tfls_desktop.domain.case import Shipment
from tfls_desktop.domain.costs import cost_train
from tfls_desktop.domain.plan import Plan
from tfls_desktop.domain.replanning import current_trains, moved_shipments, routes
from tfls_desktop.domain.train import Pattern, Route, Train
from tfls_desktop.i18n import Text

# The only rules that another choice of lead shipment can satisfy.
_RULES_OF_THE_LEAD = (Rule.COLLECTION, Rule.ORIGIN, Rule.MOST_MOVED)


@dataclass(frozen=True, slots=True)
class Departure:
    """What a shipment leaves behind: `trains` maps positions to what remains, if anything."""

    trains: Mapping[int, Train | None]
    change: float
    blocks: tuple[Violation, ...]
    effects: tuple[Text, ...]


@dataclass(frozen=True)
class Move:
    """`train` is the one the shipment would ride, in place of the plan's train at `host`."""

    plan: Plan
    shipment: str
    train: Train
    host: int | None
    departure: Departure
    blocks: tuple[Violation, ...]

    @cached_property
    def change(self) -> float:
        """The change in total car-hours, whether or not a rule blocks the move."""
        replaced = 0.0 if self.host is None else self.plan.costs[self.host].total
        return self.departure.change + cost_train(self.plan.case, self.train).total - replaced

    @property
    def label(self) -> Text:
        return describe(self.train)

    @property
    def effects(self) -> tuple[Text, ...]:
        if self.host is None or self.plan.trains[self.host].route == self.train.route:
            return self.departure.effects
        return (*self.departure.effects, _rerouted(self.plan.trains[self.host], self.train))

    def apply(self) -> Plan:
        """The plan after the move. It is costed and audited, and claims no proof."""
        trains: dict[int, Train | None] = dict(enumerate(self.plan.trains))
        trains.update(self.departure.trains)
        trains[len(trains) if self.host is None else self.host] = self.train
        return Plan(self.plan.case, tuple(filter(None, trains.values())))


def describe(train: Train | Route) -> Text:
    return Text(
        "{pattern} {route}",
        pattern=train.pattern.label,
        route=arrow(train.origin, train.destination),
    )


class Moves:
    """The single moves of one plan. Each question touches only the trains concerned."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self._case = plan.case
        self._kept = kept_positions(plan)
        self._riding: dict[str, list[int]] = defaultdict(list)
        self._on_service: dict[tuple[str, str], int] = {}
        self._bound_for: dict[str, list[int]] = defaultdict(list)
        for position, train in enumerate(plan.trains):
            for name in dict.fromkeys(train.shipments):
                self._riding[name].append(position)
            if train.pattern == Pattern.DIRECT:
                self._on_service.setdefault((train.origin, train.destination), position)
            else:
                self._bound_for[train.destination].append(position)
        self._routes = routes(plan.trains)
        self._current_routes = routes(current_trains(plan.case))
        self._moved = len(moved_shipments(current_trains(plan.case), plan.trains))

    def positions(self, name: str) -> Sequence[int]:
        """The trains that list the shipment: one, unless it is unserved or the plan is broken."""
        return self._riding[name]

    def options(self, name: str) -> list[Move]:
        """The shipment's other trains: the open ones, cheapest first, then the least blocked."""
        shipment, departure = self._case.shipment[name], self._departure(name)
        found = [
            *self._alone(shipment, departure),
            *self._shared(shipment, departure),
            *self._direct(shipment, departure),
        ]
        return sorted(found, key=lambda m: (len(m.blocks), 0.0 if m.blocks else m.change))

    def join(self, name: str, position: int) -> Move:
        """Put the shipment on another of the plan's trains, whatever the rules say."""
        if position in self._riding[name]:
            raise ValueError(f"{name} already rides train {position}")
        return self._join(self._case.shipment[name], self._departure(name), position)

    def _alone(self, shipment: Shipment, departure: Departure) -> Iterator[Move]:
        train = _led_by(shipment, (shipment.name,))
        if [self.plan.trains[position] for position in departure.trains] != [train]:
            yield self._move(shipment, departure, train)

    def _shared(self, shipment: Shipment, departure: Departure) -> Iterator[Move]:
        case, trains = self._case, self.plan.trains
        hosts = [
            position
            for position in self._bound_for[shipment.destination]
            if position not in departure.trains and self._nearby(shipment, trains[position])
        ]
        for position in hosts:
            yield self._join(shipment, departure, position)
        if not hosts and all(trains[at].pattern != Pattern.MULTI for at in departure.trains):
            train = replace(_led_by(shipment, (shipment.name,)), pattern=Pattern.MULTI)
            message = Text(
                "no other train to {destination} loads in its area",
                destination=shipment.destination,
            )
            barred = [v for v in audit_train(case, train) if v.rule == Rule.ALLOWED_TRAINS]
            blocks = (*barred, Violation(Rule.SHIPMENT_COUNT, message, shipment.name))
            yield Move(self.plan, shipment.name, train, None, departure, blocks)

    def _nearby(self, shipment: Shipment, train: Train) -> bool:
        case, origin = self._case, shipment.origin
        return train.origin in case.loading_station and (
            rules.collects(case, train.origin, origin) or rules.collects(case, origin, train.origin)
        )

    def _direct(self, shipment: Shipment, departure: Departure) -> Iterator[Move]:
        case = self._case
        services = [(each.from_yard, each.to_yard) for each in rules.services_for(case, shipment)]
        if not services:
            # One unlisted service stands for them all, to show what blocks this pattern.
            pairs = product(rules.first_yards(case, shipment), rules.last_yards(case, shipment))
            services = list(islice((pair for pair in pairs if pair[0] != pair[1]), 1))
        for ends in services:
            host = self._on_service.get(ends)
            if host is None:
                train = Train(Pattern.DIRECT, *ends, (shipment.name,))
                yield self._move(shipment, departure, train)
            elif host not in departure.trains:
                yield self._join(shipment, departure, host)

    def _join(self, shipment: Shipment, departure: Departure, host: int) -> Move:
        train = self.plan.trains[host]
        pattern = Pattern.DIRECT if train.pattern == Pattern.DIRECT else Pattern.MULTI
        joined = Train(pattern, train.origin, train.destination, (*train.shipments, shipment.name))
        riding = self._move(shipment, departure, joined, host)
        if pattern == Pattern.DIRECT or shipment.destination != train.destination:
            return riding
        if riding.blocks and not any(block.rule in _RULES_OF_THE_LEAD for block in riding.blocks):
            return riding
        leading = self._move(shipment, departure, _led_by(shipment, joined.shipments), host)
        if riding.blocks or leading.blocks:
            return leading if len(leading.blocks) < len(riding.blocks) else riding
        return leading if leading.change < riding.change - rules.TOLERANCE else riding

    def _move(
        self, shipment: Shipment, departure: Departure, train: Train, host: int | None = None
    ) -> Move:
        blocks = [*audit_train(self._case, train), *departure.blocks]
        if host is not None and host in self._kept:
            blocks.append(self._keep_block(host))
        blocks += self._limit_blocks([train, *filter(None, departure.trains.values())])
        return Move(self.plan, shipment.name, train, host, departure, tuple(blocks))

    def _departure(self, name: str) -> Departure:
        trains: dict[int, Train | None] = {}
        blocks: list[Violation] = []
        effects: list[Text] = []
        changes: list[float] = []
        for position in self._riding[name]:
            train = self.plan.trains[position]
            rest = trains[position] = self._without(train, name)
            changes.append(-self.plan.costs[position].total)
            if position in self._kept:
                blocks.append(self._keep_block(position))
            if rest:
                changes.append(cost_train(self._case, rest).total)
                blocks += self._new_faults(train, rest)
                if rest.route != train.route:
                    effects.append(_rerouted(rest, rest))
        return Departure(trains, fsum(changes), tuple(blocks), tuple(effects))

    def _without(self, train: Train, name: str) -> Train | None:
        """A lone companion runs by itself, and a train that loses its lead takes the best other."""
        rest = replace(train, shipments=tuple(other for other in train.shipments if other != name))
        if not rest.shipments:
            return None
        if train.pattern != Pattern.MULTI:
            return rest
        lead = rules.lead_shipment(self._case, train)
        if len(rest.shipments) > 1 and (lead is None or lead.name != name):
            return rest
        return min(
            (_led_by(self._case.shipment[other], rest.shipments) for other in rest.shipments),
            key=lambda led: (
                len(audit_train(self._case, led)),
                led.origin != train.origin,
                cost_train(self._case, led).total,
            ),
        )

    def _new_faults(self, train: Train, rest: Train) -> list[Violation]:
        faults = audit_train(self._case, rest)
        known = {(v.rule, v.shipment) for v in audit_train(self._case, train)} if faults else ()
        return [
            replace(v, message=Text("on the train it leaves, {reason}", reason=v.message))
            for v in faults
            if (v.rule, v.shipment) not in known
        ]

    def _keep_block(self, position: int) -> Violation:
        train = self.plan.trains[position]
        message = Text("the train {route} is kept", route=arrow(train.origin, train.destination))
        return Violation(Rule.KEEP, message, train=position)

    def moved_after(self, changed: Iterable[Train]) -> int:
        """How many shipments are off their current route once these trains run."""
        current = self._current_routes
        return self._moved + sum(
            (route != current[name]) - (self._routes.get(name) != current[name])
            for name, route in routes(changed).items()
            if name in current
        )

    def _limit_blocks(self, changed: list[Train]) -> list[Violation]:
        most = self._case.settings.most_moved
        if most is None or (count := self.moved_after(changed)) <= most:
            return []
        message = Text("{count} shipments move, over the limit of {most}", count=count, most=most)
        return [Violation(Rule.MOST_MOVED, message)]


def _led_by(lead: Shipment, names: tuple[str, ...]) -> Train:
    others = tuple(name for name in names if name != lead.name)
    pattern = Pattern.MULTI if others else Pattern.SINGLE
    return Train(pattern, lead.origin, lead.destination, (lead.name, *others))


def _rerouted(riders: Train, train: Train) -> Text:
    return Text(
        "{shipments} would then go as {train}", shipments=riders.shipments, train=describe(train)
    )
