import pytest
from pytest import approx

from tests.analysis.small_cases import PRINTED, paper, train
from tests.domain.railway import DIRECT, MULTI, RAILWAY, SINGLE, railway
from tfls_desktop.domain.costs import Term, cost_train, total_cost
from tfls_desktop.domain.settings import DelayAt, Supply

SIMULTANEOUS = {"supply": Supply.SIMULTANEOUS}


def terms(case, each):
    return {term: hours for term, hours in cost_train(case, each).terms.items() if hours}


@pytest.mark.parametrize(
    ("supply", "loading"), [(Supply.SEQUENTIAL, 1341.27), (Supply.SIMULTANEOUS, 1558.33)]
)
def test_the_papers_loading_example(supply, loading):
    case = railway(
        A={"volume": 32},
        B={"volume": 68},
        S2={"loading_rate": 120},
        settings={"payload": 55, "supply": supply},
    )
    cost = cost_train(case, MULTI)
    assert [rider.loading_hours for rider in cost.riders] == approx([8.8, 15.583], abs=5e-4)
    assert cost.terms[Term.MULTI_LOADING] == approx(loading, abs=0.005)


def test_the_papers_five_single_trains():
    singles = [train("single", s.origin, s.destination, s.name) for s in paper().shipments]
    assert total_cost(paper(), singles) == approx(14_100)


def test_the_papers_printed_plan():
    assert total_cost(paper(), PRINTED) == approx(11_978.82, abs=0.005)


@pytest.mark.parametrize("supply", Supply)
def test_one_rider_costs_the_same_with_either_supply(supply):
    # 10 cars × 3,000 t, at 100 t/h and at 300 t/h.
    expected = {"single_loading": 300, "single_unloading": 100}
    assert terms(railway(settings={"supply": supply}), SINGLE) == approx(expected)


def test_sequential_supply_holds_each_rider_for_its_own_part():
    # A's 750 t take 7.5 h and 2.5 h; B's 2,250 t take 11.25 h and 7.5 h.
    assert terms(RAILWAY, MULTI) == approx({"multi_loading": 412.5, "multi_unloading": 250})
    assert [rider.total for rider in cost_train(RAILWAY, MULTI).riders] == approx([100, 562.5])


@pytest.mark.parametrize("shared", [MULTI, DIRECT], ids=["multi", "direct"])
def test_simultaneous_supply_holds_all_for_the_slowest_at_each_end(shared):
    # B loads longest, 11.25 h, and A now unloads longest, 15 h.
    found = terms(railway(A={"unloading_rate": 50}, settings=SIMULTANEOUS), shared)
    assert found[f"{shared.pattern}_loading"] == approx(450)
    assert found[f"{shared.pattern}_unloading"] == approx(600)


def test_a_direct_train_adds_waits_and_delay():
    assert terms(RAILWAY, DIRECT) == approx(
        {
            "direct_loading": 412.5,
            "direct_unloading": 250,
            "pickup_wait": 20,
            "delivery_wait": 10,
            "yard_delay": 200,
        }
    )
    cost = cost_train(RAILWAY, DIRECT)
    assert [rider.total for rider in cost.riders] == approx([157.5, 735])
    assert (cost.total, cost.cars_per_day, cost.trains_per_day) == approx((892.5, 40, 0.8))


@pytest.mark.parametrize(
    ("changes", "loading", "unloading"),
    [
        ({"A": {"loading_rate": 150}}, 200, 100),
        ({"A": {"unloading_rate": 600}}, 300, 50),
        ({"T1": {"unloading_rate": None}}, 300, 300),
        ({"T1": {"unloading_rate": None}, "A": {"loading_rate": 150}}, 200, 200),
        ({"settings": {"train_size": 25, "payload": 72}}, 180, 60),
        ({"A": {"train_size": 40}}, 240, 80),
        ({"A": {"payload": 30}, "settings": {"train_size": 60}}, 180, 60),
    ],
    ids=str,
)
def test_rates_and_tonnes_fall_back_in_order(changes, loading, unloading):
    expected = {"single_loading": loading, "single_unloading": unloading}
    assert terms(railway(**changes), SINGLE) == approx(expected)


@pytest.mark.parametrize(
    ("shared", "loading"),
    [
        (MULTI, 412.5 * 0.8),
        (train("multi", "S2", "T1", "B", "A"), 412.5 * 0.5),
        (train("multi", "S2", "T1", "A", "B"), 412.5 * 0.5),
        (DIRECT, 412.5 * 1.2 * 1.1),
        (train("direct", "K1", "K3", "A", "B"), 412.5),
    ],
    ids=["lead", "other lead", "lead listed second", "service", "blank service"],
)
def test_the_lead_or_the_service_sets_the_tonnes(shared, loading):
    case = railway(A={"train_size": 40}, B={"payload": 30}, K1K2={"train_size": 60, "payload": 66})
    assert terms(case, shared)[f"{shared.pattern}_loading"] == approx(loading)


@pytest.mark.parametrize(
    ("changes", "pickup", "delivery"),
    [
        ({"S1": {"pickup_wait": 2}}, 10 * 2 + 30 * 0.5, 10),
        ({"S1": {"pickup_wait": 0}}, 30 * 0.5, 10),
        ({"K1": {"pickup_wait": None}}, 0, 10),
        ({"T1": {"delivery_wait": 2}}, 20, 80),
        ({"T1": {"delivery_wait": 0}}, 20, 0),
        ({"K2": {"delivery_wait": None}}, 20, 0),
    ],
    ids=str,
)
def test_a_stations_wait_comes_before_the_yards_even_if_0(changes, pickup, delivery):
    found = cost_train(railway(**changes), DIRECT).terms
    assert (found[Term.PICKUP_WAIT], found[Term.DELIVERY_WAIT]) == approx((pickup, delivery))


@pytest.mark.parametrize(
    ("delay_at", "delay"), [(DelayAt.LAST, 200), (DelayAt.FIRST, 120), (DelayAt.BOTH, 320)]
)
def test_the_setting_chooses_whose_delay_counts(delay_at, delay):
    assert terms(railway(settings={"delay_at": delay_at}), DIRECT)["yard_delay"] == approx(delay)


@pytest.mark.parametrize(("each", "total"), [(SINGLE, 400), (MULTI, 662.5)])
def test_only_direct_trains_wait(each, total):
    case = railway(S1={"pickup_wait": 2}, T1={"delivery_wait": 2})
    assert cost_train(case, each).total == approx(total)


@pytest.mark.parametrize(
    ("broken", "total"),
    [
        (train("direct", "K2", "K1", "A", "B"), 662.5 + 40 * (9 + 7 + 3)),
        (train("direct", "S1", "T1", "A", "B"), 662.5),
        (train("multi", "S3", "T1", "A", "B"), 662.5),
    ],
    ids=["no service", "no yards", "no lead"],
)
def test_a_train_that_breaks_a_rule_is_still_costed(broken, total):
    assert cost_train(RAILWAY, broken).total == approx(total)
