"""Changes to the workbook that would let an unserved shipment join the plan as it stands."""

from collections.abc import Sequence
from math import ceil, floor, fsum

from tfls_desktop.analysis.moves import Move, Moves
from tfls_desktop.analysis.wording import all_of, any_of
from tfls_desktop.domain.audit import Rule, Violation, arrow
from tfls_desktop.domain.train import Pattern
from tfls_desktop.i18n import Text

# Limits are suggested to two decimals, rounded to the side on which they still hold.
_STEPS_A_CAR = 100


def suggest_remedies(moves: Moves, options: Sequence[Move]) -> Text:
    """For each pattern, the way that takes the fewest and smallest changes."""
    ways = []
    for pattern in (Pattern.DIRECT, Pattern.MULTI, Pattern.SINGLE):
        blocked = [move for move in options if move.train.pattern == pattern]
        for move in sorted(blocked, key=lambda move: (len(move.blocks), _overload(move))):
            steps = [_lift(moves, move, block) for block in move.blocks]
            if all(steps):
                ways.append(all_of(filter(None, steps)))
                break
    return Text("To serve it, {ways}.", ways=any_of(ways))


def _lift(moves: Moves, move: Move, block: Violation) -> Text | None:
    """The change that removes one block; None where no setting or cell would."""
    train = move.train
    route, count = arrow(train.origin, train.destination), len(train.shipments)
    steps = round(_volume(move) * _STEPS_A_CAR, 8)
    at_most, at_least = floor(steps) / _STEPS_A_CAR, ceil(steps) / _STEPS_A_CAR
    match block.rule, train.pattern:
        case Rule.ALLOWED_TRAINS, pattern:
            return Text(
                "add “{pattern}” to the Allowed trains of {shipment}",
                pattern=pattern.label,
                shipment=block.shipment,
            )
        case Rule.MINIMUM_VOLUME, Pattern.SINGLE:
            return Text("lower the single-commodity minimum to {cars}", cars=at_most)
        case Rule.MINIMUM_VOLUME, Pattern.MULTI:
            return Text("lower the multi-commodity minimum to {cars}", cars=at_most)
        case Rule.SHIPMENT_COUNT, Pattern.MULTI if move.host is not None:
            return Text("allow {count} shipments on a multi-commodity train", count=count)
        case Rule.SHIPMENT_COUNT, Pattern.DIRECT:
            return Text("lower Direct train fewest shipments to {count}", count=count)
        case Rule.LISTED_SERVICE, _:
            return Text("add the service {service}", service=route)
        case Rule.CAPACITY, _:
            return Text("raise the capacity of {service} to {cars}", service=route, cars=at_least)
        case Rule.KEEP, _:
            kept = moves.plan.trains[block.train or 0]
            return Text("stop keeping {route}", route=arrow(kept.origin, kept.destination))
        case Rule.MOST_MOVED, _:
            return Text("raise Most shipments moved to {count}", count=moves.moved_after([train]))
    return None


def _volume(move: Move) -> float:
    return fsum(move.plan.case.shipment[name].volume for name in move.train.shipments)


def _overload(move: Move) -> float:
    service = move.plan.case.service.get((move.train.origin, move.train.destination))
    if move.train.pattern != Pattern.DIRECT or service is None or service.capacity is None:
        return 0.0
    return max(0.0, _volume(move) - service.capacity)
