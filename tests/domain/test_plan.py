import pytest
from pytest import approx

from tests.analysis.small_cases import train
from tests.domain.railway import DIRECT, RAILWAY
from tfls_desktop.domain.plan import Plan, relative_gap


def test_a_plan_adds_up_its_trains_and_what_they_leave():
    plan = Plan(RAILWAY, (DIRECT, train("single", "S1", "T2", "D")))
    assert plan.total_car_hours == approx(892.5 + 300)
    assert list(plan.terms.values()) == approx([150, 150, 0, 0, 412.5, 250, 20, 10, 200])
    assert [shipment.name for shipment in plan.unserved] == ["C", "E"]
    assert plan.unserved_cars == 28


@pytest.mark.parametrize(
    ("total", "bound", "gap"), [(200, 150, 0.25), (200, 200.001, 0), (0, 0, 0), (200, None, None)]
)
def test_the_gap_is_a_share_of_the_plans_total(total, bound, gap):
    assert relative_gap(total, bound) == gap
