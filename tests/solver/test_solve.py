"""The public `solve`, with real worker processes and the real CBC."""

import json
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from threading import Event

import psutil
import pytest

from benchmarks.generate import generate
from tests.solver.in_process import solve_here
from tfls_desktop import InputError, read_case, solve
from tfls_desktop.domain.case import Case
from tfls_desktop.domain.train import CurrentTrain, Pattern, Train
from tfls_desktop.solver.processes import cbc, crew

CASES = Path(__file__).parents[1] / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
QUICK = [path.stem for path in sorted(CASES.glob("*.xlsx")) if "district" not in path.stem]
posix_only = pytest.mark.skipif(
    sys.platform == "win32", reason="the stand-in CBC is a shell script"
)


@pytest.fixture(autouse=True)
def nothing_left_behind(tmp_path, monkeypatch):
    folder = tmp_path / "临时 files"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    before = set(psutil.Process().children(recursive=True))
    yield
    _, alive = psutil.wait_procs(set(psutil.Process().children(recursive=True)) - before, 5)
    assert (alive, list(folder.iterdir())) == ([], [])


@pytest.fixture
def hanging_cbc(tmp_path, monkeypatch):
    """Gives a function that returns the stand-in's process once it runs."""
    script, record = tmp_path / "cbc", tmp_path / "pid"
    script.write_text(
        f"#!/bin/sh\necho $$ > '{record}.new'; mv '{record}.new' '{record}'\nexec sleep 600\n"
    )
    script.chmod(0o755)
    monkeypatch.setenv(cbc.PATH_VARIABLE, str(script))
    return lambda: psutil.Process(int(record.read_text())) if record.exists() else None


def has_ended(process):
    psutil.wait_procs([process], 2)
    return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE


@pytest.mark.parametrize("name", QUICK)
def test_reference_cases_are_proved_at_their_known_values(name):
    plan = solve(read_case(CASES / f"{name}.xlsx"))
    assert (plan.status, plan.ending, plan.notes) == ("optimal", "proved", ())
    assert plan.total_car_hours == pytest.approx(EXPECTED[name]["best"], rel=1e-6)
    assert plan.unserved_cars == pytest.approx(EXPECTED[name]["unserved_cars"])
    assert plan.lower_bound == plan.total_car_hours


def test_a_proof_gives_the_same_plan_among_ties_with_any_number_of_workers(monkeypatch):
    case = generate("district-40-simultaneous", 2)
    alike = tuple(replace(s, volume=10.0 + 20 * (k % 2)) for k, s in enumerate(case.shipments))
    case = replace(case, shipments=alike)
    plans = [solve_here(case), solve(case)]
    monkeypatch.setattr(crew, "_processors", lambda: 3)
    plans.append(solve(case))
    assert {(plan.status, plan.trains) for plan in plans} == {("optimal", plans[0].trains)}


def test_stop_keeps_the_best_plan_shown():
    stop, shown = Event(), []

    def watch(progress):
        shown.append(progress)
        if progress.lower_bound:
            stop.set()

    plan = solve(generate("hub-200", 1), time_limit=200, on_progress=watch, stop=stop)
    assert (plan.status, plan.ending, plan.violations) == ("feasible", "stopped", ())
    assert plan.lower_bound < plan.total_car_hours
    assert min((p.unserved_cars, p.car_hours) for p in shown) == pytest.approx(
        (plan.unserved_cars, plan.total_car_hours)
    )


def test_no_time_still_gives_a_plan_and_claims_nothing():
    plan = solve(generate("district-200", 1), time_limit=0)
    assert (plan.status, plan.ending, plan.lower_bound) == ("feasible", "time_limit", None)
    assert plan.trains


def test_the_search_ends_at_the_gap_asked_for():
    plan = solve(generate("district-200", 1), time_limit=200, gap_percent=5)
    assert (plan.status, plan.ending) == ("feasible", "gap_reached")
    assert 0 < plan.gap <= 0.05


def test_a_case_without_shipments_has_the_empty_plan():
    plan = solve(Case())
    assert (plan.status, plan.trains, plan.lower_bound) == ("optimal", (), 0)


def test_a_valid_current_plan_is_the_starting_point():
    case = read_case(CASES / "line-50.xlsx")
    best = solve(case)
    again = solve(replace(case, current_plan=tuple(map(CurrentTrain, best.trains))), time_limit=0)
    assert again.total_car_hours == pytest.approx(best.total_car_hours)


def test_a_kept_train_that_breaks_a_rule_is_refused():
    kept = CurrentTrain(Train(Pattern.DIRECT, "K2", "K5", ("N21", "N31")), keep=True)
    with pytest.raises(InputError, match="N31 may not use K2"):
        solve(replace(read_case(CASES / "paper-base.xlsx"), current_plan=(kept,)))


@pytest.mark.parametrize(
    "option", [{"solver": "scip"}, {"time_limit": -1}, {"gap_percent": float("nan")}]
)
def test_bad_options_are_refused(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        solve(Case(), **option)


@pytest.mark.parametrize(
    ("program", "told"), [("no such program", "missing"), (sys.executable, "crashed")]
)
def test_highs_stands_in_for_a_broken_cbc(monkeypatch, program, told):
    monkeypatch.setenv(cbc.PATH_VARIABLE, program)
    case = read_case(CASES / "line-20.xlsx")
    plan = solve(case)
    assert plan.total_car_hours == pytest.approx(EXPECTED["line-20"]["best"])
    assert [told in str(note) and "HiGHS" in str(note) for note in plan.notes] == [True]
    assert solve(case, solver="highs").notes == ()


@posix_only
def test_a_hanging_cbc_is_given_up(hanging_cbc, monkeypatch):
    monkeypatch.setattr(cbc, "GRACE_SECONDS", -7)
    plan = solve_here(read_case(CASES / "line-20.xlsx"))
    assert plan.status == "optimal"
    assert "stopped answering" in str(plan.notes[0])


@posix_only
def test_stop_leaves_no_cbc_running(hanging_cbc):
    stop, running = Event(), []

    def watch(progress):
        if not running and (process := hanging_cbc()):
            running.append(process)
            stop.set()

    assert (
        solve(read_case(CASES / "line-20.xlsx"), on_progress=watch, stop=stop).ending == "stopped"
    )
    assert has_ended(running[0])


@posix_only
def test_workers_and_cbc_end_when_the_program_is_killed(hanging_cbc):
    code = "import sys, tfls_desktop as t; t.solve(t.read_case(sys.argv[1]), on_progress=print)"
    command = [sys.executable, "-u", "-c", code, str(CASES / "line-20.xlsx")]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as program:
        next(line for line in program.stdout if hanging_cbc())
        family = psutil.Process(program.pid).children(recursive=True)
        program.kill()
    assert len(family) >= 2
    assert all(map(has_ended, family))


def test_the_best_plan_survives_the_death_of_every_worker():
    others = set(psutil.Process().children())

    def kill_workers(progress):
        for worker in set(psutil.Process().children()) - others:
            worker.kill()

    plan = solve(generate("hub-200", 1), time_limit=200, on_progress=kill_workers)
    assert (plan.status, plan.ending, plan.violations) == ("feasible", "failed", ())
    assert "ended unexpectedly" in str(plan.notes[0])
