"""Files saved by version 1.0, which every later release must open. Never make them anew."""

from pathlib import Path

import pytest

from tfls_desktop import evaluate, read_case

SAVED = Path(__file__).parent / "format_1"


@pytest.mark.parametrize(
    ("file", "car_hours", "broken_rules"),
    [("workbook.xlsx", 11_978.818, 1), ("report.xlsx", 9_703.247, 0)],
)
def test_a_saved_file_still_gives_its_plan(file, car_hours, broken_rules):
    case = read_case(SAVED / file)
    plan = evaluate(case)
    assert plan.total_car_hours == pytest.approx(car_hours, abs=0.001)
    assert len(plan.violations) == broken_rules
    assert [scenario.name for scenario in case.scenarios] == ["Growth"]
    assert not case.warnings
