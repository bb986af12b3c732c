import numpy as np
import pytest

from benchmarks.generate import generate
from tests.solver.random_cases import random_case
from tfls_desktop.domain.audit import audit
from tfls_desktop.solver.exact.integer import IntegerSolver
from tfls_desktop.solver.heuristics.greedy import completed
from tfls_desktop.solver.heuristics.incumbent import Incumbent
from tfls_desktop.solver.heuristics.picker import Picker
from tfls_desktop.solver.heuristics.replan import Replanner
from tfls_desktop.solver.problem.encoding import Encoding
from tfls_desktop.solver.problem.groups import Groups


def assert_sound(case, encoding, groups):
    assert audit(case, list(filter(None, map(encoding.train, groups)))) == []
    seated = Groups.of(encoding.instance, groups).shipments
    assert sorted(seated) == list(range(len(case.shipments)))


def test_the_first_plan_breaks_no_rule():
    for seed in range(300):
        case = random_case(seed, "sequential", size=1 + seed % 30)
        encoding = Encoding(case)
        assert_sound(case, encoding, completed(encoding.instance, []))


@pytest.mark.parametrize("name", ["hub-80", "hub-80-simultaneous", "district-80-strict-halved"])
def test_a_neighbourhood_saves_in_the_whole_plan_what_it_saves_by_itself(name):
    case = generate(name, 1)
    encoding = Encoding(case)
    instance, everywhere = encoding.instance, np.ones(len(case.shipments), bool)
    incumbent = Incumbent(instance, completed(instance, []))
    first, picker = incumbent.score, Picker(instance)
    for _ in range(4):
        neighbourhood = picker.pick(incumbent, everywhere, everywhere)
        folded = Incumbent(neighbourhood.instance, neighbourhood.groups).score
        whole = Incumbent(instance, neighbourhood.unfolded(neighbourhood.groups)).score
        assert folded == pytest.approx(whole)
        incumbent.offer(Replanner(IntegerSolver("highs", print)).replan(neighbourhood))
        assert_sound(case, encoding, incumbent.groups)
    assert incumbent.score.beats(first, np.inf)


def test_the_incumbent_takes_the_better_piece_of_a_worse_solution():
    instance = Encoding(generate("line-20", 1)).instance
    alone = Groups.of(instance, completed(instance, []))
    pairs = [
        (int(first), int(first) + 1)
        for first in instance.pool_starts[:-1][instance.pools.kind == 2][:2]
    ]
    with_first, with_second = (completed(instance, [pair]) for pair in pairs)
    assert all(
        Groups.of(instance, s).cost.sum() < alone.cost.sum() for s in (with_first, with_second)
    )
    incumbent = Incumbent(instance, with_first)
    assert incumbent.offer(with_second)
    assert set(pairs) <= set(incumbent.groups)
