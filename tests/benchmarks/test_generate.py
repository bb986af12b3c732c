import pytest

from benchmarks.generate import generate
from benchmarks.subjects import subjects
from tfls_desktop.workbook import read_case


@pytest.mark.parametrize("name", ["line-20", "district-50", "hub-50"])
def test_a_seed_always_gives_the_same_case(name):
    assert generate(name, 1) == generate(name, 1) != generate(name, 2)


def test_variants_change_only_capacities_and_supply():
    plain, varied = generate("district-50", 1), generate("district-50-halved-simultaneous", 1)
    assert len(plain.shipments) == 50 and varied.shipments == plain.shipments
    assert [2 * s.capacity for s in varied.services] == [s.capacity for s in plain.services]
    assert (plain.settings.supply, varied.settings.supply) == ("sequential", "simultaneous")


@pytest.mark.parametrize("name", ["line-20", "hub-20-halved"])
def test_the_workbook_holds_the_generated_case(name, tmp_path):
    (subject,) = subjects(name, [3])
    _, workbook = subject.prepare(tmp_path)
    assert read_case(workbook) == generate(name, 3)
