"""An independent statement of the model: it tries every train, and every way to combine them.

It reads the case's fields and uses nothing else of the product.
"""

from functools import cache
from itertools import combinations
from typing import NamedTuple

EPSILON = 1e-9


class Option(NamedTuple):
    route: tuple
    names: frozenset
    cost: float
    lead: str | None = None


def given(*values):
    return next((value for value in values if value is not None), 0)


def all_trains(case):
    rules = case.settings
    origins = {station.name: station for station in case.loading_stations}
    ends = {station.name: station for station in case.unloading_stations}
    yards = {yard.name: yard for yard in case.yards}

    def handling(group, source):
        tonnes = given(source.train_size, rules.train_size) * given(source.payload, rules.payload)
        volume = sum(s.volume for s in group)
        loading = [given(s.loading_rate, origins[s.origin].loading_rate) for s in group]
        unloading = [
            given(s.unloading_rate, ends[s.destination].unloading_rate, rate)
            for s, rate in zip(group, loading, strict=True)
        ]
        total = 0
        for rates in (loading, unloading):
            hours = [s.volume * tonnes / (r * volume) for s, r in zip(group, rates, strict=True)]
            each = sum(s.volume * h for s, h in zip(group, hours, strict=True))
            total += each if rules.supply == "sequential" else volume * max(hours)
        return total

    def collects(lead, rider):
        here, there = origins[lead.origin], origins[rider.origin]
        listed = there.name in here.collects_from if here.collects_from else there.area == here.area
        return here is there or listed

    def may_ride(s, first, last):
        return first in (s.first_yards or origins[s.origin].yards or yards) and last in (
            s.last_yards or ends[s.destination].yards or yards
        )

    def waiting(s, first, last):
        delay = {"first": first.delay, "last": last.delay, "both": first.delay + last.delay}
        pickup = given(origins[s.origin].pickup_wait, first.pickup_wait)
        delivery = given(ends[s.destination].delivery_wait, last.delivery_wait)
        return s.volume * (pickup + delivery + delay[rules.delay_at])

    for size in range(1, len(case.shipments) + 1):
        for group in combinations(case.shipments, size):
            names, volume = frozenset(s.name for s in group), sum(s.volume for s in group)
            patterns = {"single", "multi", "direct"}
            for s in group:
                patterns &= set(s.allowed_trains or patterns)
            one = group[0]
            if "single" in patterns and size == 1 and volume >= rules.single_minimum - EPSILON:
                yield Option(("single", one.origin, one.destination), names, handling(group, one))
            if (
                "multi" in patterns
                and 2 <= size <= given(rules.multi_most_shipments, size)
                and volume >= rules.multi_minimum - EPSILON
                and all(s.destination == one.destination for s in group)
            ):
                for lead in group:
                    if all(collects(lead, s) for s in group):
                        route = "multi", lead.origin, lead.destination
                        yield Option(route, names, handling(group, lead), lead.name)
            if "direct" in patterns and size >= rules.direct_fewest_shipments:
                for service in case.services:
                    first, last = service.from_yard, service.to_yard
                    fits = volume <= given(service.capacity, volume) + EPSILON
                    if fits and all(may_ride(s, first, last) for s in group):
                        waits = sum(waiting(s, yards[first], yards[last]) for s in group)
                        cost = handling(group, service) + waits
                        yield Option(("direct", first, last), names, cost)


def best_plan(case):
    """Unserved cars and car-hours of the best plan, or None if keeps and moves allow none."""
    volume = {s.name: s.volume for s in case.shipments}
    today = {}
    for row in case.current_plan:
        for name in row.train.shipments:
            today.setdefault(name, tuple(row.train.route))
    options = list(all_trains(case))
    kept = set()
    for train in (row.train for row in case.current_plan if row.keep):
        names = frozenset(train.shipments)
        lead = train.shipments[0] if train.pattern == "multi" else None
        wanted = tuple(train.route), names, lead
        options = [
            o for o in options if not o.names & names or (o.route, o.names, o.lead) == wanted
        ]
        kept |= names
    starting_with = {name: [o for o in options if min(o.names) == name] for name in volume}

    @cache
    def best(left, services, moves_left):
        if moves_left < 0:
            return None
        if not left:
            return 0.0, 0.0
        name, results = min(left), []
        if name not in kept and (
            rest := best(left - {name}, services, moves_left - (name in today))
        ):
            results.append((rest[0] + volume[name], rest[1]))
        for option in starting_with[name]:
            if option.names <= left and option.route not in services:
                used = services | {option.route} if option.route[0] == "direct" else services
                moved = sum(today.get(n, option.route) != option.route for n in option.names)
                if rest := best(left - option.names, used, moves_left - moved):
                    results.append((rest[0], rest[1] + option.cost))
        return min(results, key=lambda result: (round(result[0], 9), result[1]), default=None)

    return best(frozenset(volume), frozenset(), given(case.settings.most_moved, float("inf")))
