"""Files saved by version 1.0.0, which every later release must open. Never make them anew."""

from pathlib import Path

import pytest
from pytest import approx

from tests.analysis.small_cases import train, with_current, with_settings
from tfls_desktop import evaluate, read_case
from tfls_desktop.domain.case import Case, LoadingStation, Service, Shipment, UnloadingStation, Yard
from tfls_desktop.domain.scenario import Change, ChangeKind, Scenario
from tfls_desktop.domain.settings import DelayAt, Settings, Supply
from tfls_desktop.domain.train import Pattern

FILES = Path(__file__).with_name("format-1")
DATA = Case(
    (
        LoadingStation("North Mine", 100, "North", ("K1",), ("Quarry",), pickup_wait=2),
        LoadingStation("Quarry", 200, "North", ("K1", "K2")),
        LoadingStation("大同", 300, "South", ("K2",), pickup_wait=0),
    ),
    (UnloadingStation("Port", 300, ("K3",), 1), UnloadingStation("Works", None, ("K2", "K3"))),
    (Yard("K1", 3, 0.5, 0.75), Yard("K2", 4, 1.5, 0.25), Yard("K3", 5)),
    (Service("K1", "K3", 40, train_size=60, payload=50), Service("K2", "K3")),
    (
        Shipment("A", "North Mine", "Port", 10, "Coal", train_size=40, payload=75),
        Shipment(
            "B", "Quarry", "Port", 30, "Stone", allowed_trains=(Pattern.MULTI, Pattern.DIRECT)
        ),
        Shipment("C", "大同", "Works", 50, "Coal", loading_rate=500, unloading_rate=250),
        Shipment("D", "Quarry", "Works", 5, "Stone", first_yards=("K2",), last_yards=("K3",)),
        Shipment("E", "大同", "Port", 15, "Ore"),
        # The workbook gives this one in tonnes a year.
        Shipment("F", "North Mine", "Works", 25, "Coal"),
    ),
    Settings(
        train_size=48,
        payload=62.5,
        supply=Supply.SIMULTANEOUS,
        single_minimum=20,
        multi_minimum=15,
        multi_most_shipments=3,
        direct_fewest_shipments=1,
        delay_at=DelayAt.BOTH,
        most_moved=2,
        time_limit=30,
        gap_percent=0.001,
    ),
    scenarios=(
        Scenario(
            "Growth",
            (
                Change(ChangeKind.SCALE_ALL, (), 1.1),
                Change(ChangeKind.SCALE_COMMODITY, ("Coal",), 1.2),
                Change(ChangeKind.SCALE_STATION, ("Quarry",), 0.5),
            ),
        ),
        Scenario("Track works", (Change(ChangeKind.CLOSE_YARD, ("K1",)),)),
        Scenario(
            "Diversion",
            (
                Change(ChangeKind.CLOSE_SERVICE, ("K2", "K3")),
                Change(ChangeKind.SET_CAPACITY, ("K1", "K3"), 60),
                Change(ChangeKind.SET_SETTING, ("single_minimum",), 5),
            ),
        ),
    ),
    skipped=(Shipment("G", "Quarry", "Port", 0, "Sand"),),
)
KEPT, ALONE = train("multi", "North Mine", "Port", "A", "B"), train("single", "大同", "Works", "C")
TODAY = [
    KEPT,
    ALONE,
    train("direct", "K2", "K3", "D", "E"),
    train("single", "North Mine", "Works", "F"),
]
SOLVED = [
    ALONE,
    KEPT,
    train("multi", "Quarry", "Works", "D", "F"),
    train("direct", "K2", "K3", "E"),
]


@pytest.mark.parametrize(
    ("file", "case"),
    [
        ("case.xlsx", with_current(DATA, TODAY, keep=[0])),
        # The report's plan has used both of the moves allowed.
        ("report.xlsx", with_current(with_settings(DATA, most_moved=0), SOLVED, keep=[1])),
    ],
    ids=["case", "report"],
)
def test_everything_in_the_file_is_read(file, case):
    read = read_case(FILES / file)
    assert read == case
    assert [(note.severity, note.place.sheet) for note in read.warnings] == [("note", "Shipments")]


@pytest.mark.parametrize(
    ("file", "total", "terms"),
    [
        ("case.xlsx", 3652.5, [1050, 1350, 450, 300, 150, 150, 7.5, 15, 180]),
        ("report.xlsx", 3600, [300, 600, 1200, 1050, 150, 150, 0, 15, 135]),
    ],
    ids=["case", "report"],
)
def test_its_plan_is_sound_and_costs_what_it_did(file, total, terms):
    plan = evaluate(read_case(FILES / file))
    assert (plan.violations, plan.unserved) == ((), ())
    assert plan.total_car_hours == approx(total)
    assert list(plan.terms.values()) == approx(terms)
