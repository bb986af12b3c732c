from dataclasses import replace

import pytest

from tests.analysis.small_cases import train, with_current
from tests.domain.railway import DIRECT, MULTI, RAILWAY, SINGLE, THREE, railway
from tfls_desktop.domain.audit import Rule
from tfls_desktop.domain.problems import Place, Severity
from tfls_desktop.domain.replanning import audit_replanning, keep_conflicts, moved_shipments
from tfls_desktop.domain.train import CurrentTrain


def broken(case, *trains):
    return [found.rule for found in audit_replanning(case, trains)]


@pytest.mark.parametrize(
    ("before", "after", "moved"),
    [
        (MULTI, [MULTI], []),
        (SINGLE, [MULTI], ["A"]),
        (MULTI, [train("multi", "S2", "T1", "B", "A")], ["A", "B"]),
        (DIRECT, [train("direct", "K1", "K3", "A", "B")], ["A", "B"]),
        (MULTI, [train("multi", "S1", "T1", "E", "A", "B")], []),
        (THREE, [MULTI], ["E"]),
        (SINGLE, [SINGLE, train("single", "S2", "T1", "B")], []),
    ],
    ids=["same", "pattern", "from", "to", "new companion", "loses its train", "newly served"],
)
def test_what_counts_as_a_move(before, after, moved):
    assert moved_shipments([before], after) == moved


@pytest.mark.parametrize(("most", "within"), [(None, True), (2, True), (1, False), (0, False)])
def test_most_moved(most, within):
    case = with_current(railway(settings={"most_moved": most}), [MULTI])
    assert broken(case, DIRECT) == ([] if within else [Rule.MOST_MOVED])
    assert broken(case, MULTI) == []


@pytest.mark.parametrize(
    ("after", "kept"),
    [
        ([THREE], True),
        ([train("multi", "S1", "T1", "B", "A", "E")], True),
        ([train("multi", "S1", "T1", "E", "A", "B")], False),
        ([train("multi", "S1", "T1", "A", "B", "E", "C")], False),
        ([MULTI], False),
        ([train("direct", "K1", "K3", "A", "B", "E")], False),
        ([], False),
    ],
    ids=["same", "reordered", "other lead", "joined", "left", "rerouted", "dropped"],
)
def test_keep(after, kept):
    case = with_current(RAILWAY, [THREE], keep=[0])
    assert broken(case, *after) == ([] if kept else [Rule.KEEP])


def test_a_train_without_keep_is_free():
    assert broken(with_current(RAILWAY, [THREE]), DIRECT) == []


def test_a_conflict_names_the_cell_of_the_kept_train():
    unsound = train("single", "S2", "T1", "C")
    rows = tuple(
        CurrentTrain(each, keep, Place("Current plan", cell))
        for each, keep, cell in [(unsound, False, "D2"), (MULTI, True, "D3"), (SINGLE, True, "D4")]
    )
    (problem,) = keep_conflicts(replace(RAILWAY, current_plan=rows))
    assert problem.severity is Severity.ERROR
    assert str(problem).startswith("Current plan!D4: This train cannot be kept: A is listed more")
    assert keep_conflicts(replace(RAILWAY, current_plan=rows[:2])) == []
