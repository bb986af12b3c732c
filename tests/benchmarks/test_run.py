import json
import shutil
import sys

import pytest

from benchmarks.measuring import Measured, measure
from benchmarks.run import contradicts, distance, main, seconds_to_first_plan
from benchmarks.subjects import Score, subjects
from tests.analysis.small_cases import CASES, paper
from tfls_desktop.cli.progress import ProgressLine
from tfls_desktop.solver import Progress
from tfls_desktop.workbook import read_case


def test_a_folder_gives_a_row_for_each_run(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(CASES.parents[1])
    shutil.copy(CASES / "paper-base.xlsx", tmp_path / "example.xlsx")
    (tmp_path / "notes.xlsx").write_text("not a workbook")
    (tmp_path / "expected.json").write_text(json.dumps({"example": {"best": 10_000}}))
    main([str(tmp_path), "--baselines", "highs"])
    table = [line.split("|")[1:-1] for line in capsys.readouterr().out.splitlines()[2:]]
    assert [[cell.strip() for cell in row[:3] + row[4:8]] for row in table] == [
        ["example", "tfls", "optimal", "9,703.25", "0.00%", "-2.97%", "0"],
        ["example", "highs", "optimal", "9,703.25", "0.00%", "+0.00%", "0"],
        ["notes", "", "bad input", "", "", "", ""],
    ]
    assert len(list(tmp_path.iterdir())) == 3


def test_a_halved_workbook_does_not_take_the_whole_ones_best(tmp_path):
    (subject,) = subjects(f"{CASES / 'paper-base.xlsx'}+halved", [1])
    halved = read_case(subject.prepare(tmp_path)[1])
    assert (subject.name, subject.best) == ("paper-base-halved", None)
    assert [2 * s.capacity for s in halved.services] == [s.capacity for s in paper().services]


@pytest.mark.parametrize("argument", ["missing.xlsx", "hub-0", "hub-20-halfed", "ring-20"])
def test_a_mistyped_case_stops_before_any_run(argument, capsys):
    with pytest.raises(SystemExit):
        main(["line-5", argument])
    printed = capsys.readouterr()
    assert printed.out == "" and argument in printed.err


@pytest.mark.parametrize(
    ("score", "shown"),
    [
        (Score(102, 5), "+2.00%"),
        (Score(80, 7.5), "2.50 fewer cars"),
        (Score(1, 4), "1.00 more cars"),
    ],
)
def test_car_hours_are_compared_only_at_equal_service(score, shown):
    assert distance(score, [Score(50, 9), Score(110, 5), Score(100, 5)]) == shown


def test_a_plan_below_a_bound_is_flagged_unless_it_serves_less():
    proved = Score(100, 0, 100)
    assert contradicts(Score(99, 0), proved) and contradicts(Score(120, 0, 101), proved)
    assert not contradicts(Score(99, 5), proved) and not contradicts(Score(120, 0, 90), proved)


@pytest.mark.parametrize(("unserved", "seconds"), [(1250.5, 1), (12.344, 2), (0, 3)])
def test_the_first_plan_is_read_from_the_products_progress_lines(unserved, seconds, capsys):
    for cars in (1250.5, 12.344, 0.0):
        ProgressLine().show_search(Progress(1.0, 9000.0, 8000.0, cars))
    run = Measured(list(enumerate(capsys.readouterr().err.splitlines(), 1)), seconds=9)
    assert seconds_to_first_plan(run, unserved) == seconds


def test_the_watchdog_ends_a_run_that_hangs():
    run = measure([sys.executable, "-c", "import time; time.sleep(600)"], 0.2)
    assert run.killed and run.peak_bytes > 0
