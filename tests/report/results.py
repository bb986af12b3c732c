"""Results that between them fill every table."""

from dataclasses import replace
from functools import cache

from tests.analysis.small_cases import PRINTED, best_plan, paper, with_current
from tfls_desktop.analysis import Bottleneck, ScenarioResult, service_loads
from tfls_desktop.domain.case import Case, LoadingStation, Service, Shipment, UnloadingStation, Yard
from tfls_desktop.domain.plan import Plan
from tfls_desktop.domain.scenario import Change, ChangeKind, Scenario
from tfls_desktop.domain.settings import Supply
from tfls_desktop.domain.train import Pattern, Train

EVERY_CHANGE = Scenario(
    "Winter",
    (
        Change(ChangeKind.SCALE_ALL, (), 1.1),
        Change(ChangeKind.SCALE_COMMODITY, ("Coal",), 2.0),
        Change(ChangeKind.CLOSE_YARD, ("K1",)),
        Change(ChangeKind.CLOSE_SERVICE, ("K2", "K3")),
        Change(ChangeKind.SET_CAPACITY, ("K3", "K5"), None),
        Change(ChangeKind.SET_SETTING, ("supply",), Supply.SIMULTANEOUS),
    ),
)


@cache
def replanned():
    """The paper's optimum, starting from its printed plan."""
    return best_plan(with_current(paper(), PRINTED))


def what_ifs():
    load = next(load for load in service_loads(Plan(paper(), PRINTED)) if load.full)
    return {
        "bottlenecks": [Bottleneck(load, 12.5, most_saving=20.0), Bottleneck(load)],
        "scenarios": [
            ScenarioResult(EVERY_CHANGE, replanned(), 0, (), ()),
            ScenarioResult(replace(EVERY_CHANGE, name="Unsolved"), None, None, (), ()),
        ],
    }


def railway(areas, stations_an_area):
    """Each station sends one shipment on a direct train of its area, and a second one alone."""
    grid = [(area, f"{area}-{n}") for area in range(areas) for n in range(stations_an_area)]
    case = Case(
        tuple(LoadingStation(f"L{n}", 100.0, f"Area {a}", (f"A{a}",)) for a, n in grid),
        tuple(UnloadingStation(f"U{n}", yards=(f"B{a}",)) for a, n in grid),
        tuple(Yard(f"{side}{a}", 4.0) for side in "AB" for a in range(areas)),
        tuple(Service(f"A{a}", f"B{a}", 5.0 * stations_an_area * (1 + a)) for a in range(areas)),
        tuple(
            Shipment(f"{kind}{n}", f"L{n}", f"U{n}", volume)
            for _, n in grid
            for kind, volume in (("D", 5.0), ("S", 40.0))
        ),
    )
    trains = [
        Train(Pattern.DIRECT, f"A{area}", f"B{area}", tuple(f"D{n}" for a, n in grid if a == area))
        for area in range(areas)
    ]
    trains += [Train(Pattern.SINGLE, f"L{n}", f"U{n}", (f"S{n}",)) for _, n in grid]
    return Plan(case, tuple(trains))
