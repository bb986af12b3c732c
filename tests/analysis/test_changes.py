import pytest

from tests.analysis.small_cases import PRINTED, best_plan, paper, train, with_current
from tfls_desktop.analysis import changes_from_current, compare, evaluate
from tfls_desktop.domain.plan import Plan
from tfls_desktop.domain.replanning import moved_shipments


def test_the_optimum_against_the_printed_plan():
    plan = best_plan(with_current(paper(), PRINTED))
    changes = changes_from_current(plan)
    assert changes.saving == pytest.approx(11_978.82 - 9_703.25, abs=0.01)
    assert sum(changes.term_savings.values()) == pytest.approx(changes.saving)
    assert changes.same_shipments
    assert changes.common_saving == pytest.approx(changes.saving)
    assert {c.shipment for c in changes.shipments} == set(moved_shipments(PRINTED, plan.trains))


def test_serving_more_is_not_counted_as_a_loss_or_as_a_move():
    changes = compare(Plan(paper(), PRINTED[:1]), Plan(paper(), PRINTED[:2]))
    assert changes.saving < 0
    assert (changes.same_shipments, changes.common_saving, changes.moved) == (False, 0, 0)
    assert [c.shipment for c in changes.shipments] == ["N12", "N32"]


def test_swapping_who_is_served_is_not_like_for_like():
    other = train("single", "S1", "T2", "N12")
    changes = compare(Plan(paper(), PRINTED[:1]), Plan(paper(), (other,)))
    assert (changes.same_shipments, changes.moved) == (False, 1)


def test_an_evaluation_is_not_compared_with_itself():
    assert changes_from_current(evaluate(with_current(paper(), PRINTED))) is None
    assert changes_from_current(Plan(paper(), PRINTED)) is None
