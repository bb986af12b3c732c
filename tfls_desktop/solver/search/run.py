"""One solve from start to end: a first plan, the search under its limits, and the audit."""

from collections.abc import Callable
from dataclasses import dataclass
from threading import Event
from time import monotonic

from tfls_desktop.domain.audit import audit, audit_train
from tfls_desktop.domain.case import Case
from tfls_desktop.domain.costs import total_cost
from tfls_desktop.domain.plan import OPTIMAL_GAP, Ending, Plan, Status, relative_gap
from tfls_desktop.domain.problems import InputError, Problem, Severity
from tfls_desktop.domain.replanning import (
    audit_replanning,
    current_trains,
    keep_conflicts,
    moved_shipments,
)
from tfls_desktop.domain.train import Pattern, Train
from tfls_desktop.i18n import Text
from tfls_desktop.solver.heuristics.greedy import completed
from tfls_desktop.solver.problem.encoding import Encoding
from tfls_desktop.solver.processes.crew import TINY_CASE, Crew
from tfls_desktop.solver.progress import Progress
from tfls_desktop.solver.search.knowledge import Knowledge
from tfls_desktop.solver.search.scheduler import Scheduler

_POLL_SECONDS, _PROGRESS_SECONDS = 0.05, 0.25
# A small case is usually done before a second worker could start.
_SMALL_CASE, _SOLO_SECONDS = 30, 1.5


@dataclass(frozen=True)
class Limits:
    started: float
    seconds: float
    gap_percent: float
    stop: Event | None

    @property
    def elapsed(self) -> float:
        return monotonic() - self.started


def run(
    case: Case, crew: Crew, limits: Limits, on_progress: Callable[[Progress], None] | None
) -> Plan:
    if conflicts := keep_conflicts(case):
        raise InputError(conflicts)
    return _Run(case, crew, limits, on_progress or (lambda progress: None)).plan()


class _Run:
    def __init__(
        self, case: Case, crew: Crew, limits: Limits, on_progress: Callable[[Progress], None]
    ) -> None:
        self._case, self._crew, self._limits, self._on_progress = case, crew, limits, on_progress
        self._encoding = encoding = Encoding(case)
        self._kept_hours = total_cost(case, encoding.kept)
        start = completed(encoding.instance, encoding.groups(_sound_trains(case)))
        self._knowledge = Knowledge(encoding.instance, start)
        self._scheduler = Scheduler(self._knowledge, crew.size)

    def plan(self) -> Plan:
        ending, case, knowledge = self._search(), self._case, self._knowledge
        knowledge.settle_ties()
        trains = self._trains()
        if not knowledge.within_move_limit:
            raise InputError([_move_limit_problem(case, trains, knowledge.moves_out_of_reach)])
        if violations := audit(case, trains) + audit_replanning(case, trains):
            raise RuntimeError(f"the solver's plan failed its audit: {violations[0].message}")

        troubles = list(self._scheduler.troubles)
        total, bound = total_cost(case, trains), self._progress().lower_bound
        if bound is not None and bound > total * (1 + OPTIMAL_GAP):
            bound = None
            troubles.append(Text("The search's bound failed its check, so none is given."))
        gap = relative_gap(total, bound)
        optimal = knowledge.most_cars_proved and gap is not None and gap <= OPTIMAL_GAP
        plan = Plan(
            case,
            trains,
            Status.OPTIMAL if optimal else Status.FEASIBLE,
            total if optimal else bound,
            knowledge.most_cars_proved,
            Ending.PROVED if optimal else ending,
            self._limits.elapsed,
            self._crew.solver,
            tuple(Problem(Severity.WARNING, message) for message in troubles),
        )
        self._on_progress(Progress(plan.seconds, total, plan.lower_bound, plan.unserved_cars))
        return plan

    def _search(self) -> Ending:
        limits, knowledge, scheduler = self._limits, self._knowledge, self._scheduler
        next_progress = 0.0
        if len(self._case.shipments) <= TINY_CASE and limits.seconds:
            from tfls_desktop.solver.search.glance import glance

            glance(knowledge)
        while not knowledge.finished:
            if limits.elapsed >= next_progress and knowledge.within_move_limit:
                next_progress = limits.elapsed + _PROGRESS_SECONDS
                self._on_progress(progress := self._progress())
                near = progress.gap is not None and 100 * progress.gap < limits.gap_percent
                if near and knowledge.most_cars_proved:
                    return Ending.GAP_REACHED
            if limits.stop and limits.stop.is_set():
                return Ending.STOPPED
            if limits.elapsed >= limits.seconds:
                return Ending.TIME_LIMIT
            solo = knowledge.instance.size <= _SMALL_CASE and limits.elapsed < _SOLO_SECONDS
            for worker in scheduler.idle_workers:
                if not (solo and scheduler.has_work_running) and (task := scheduler.assign(worker)):
                    self._crew.send(worker, task)
            if not scheduler.has_work_running:
                break
            if message := self._crew.receive(_POLL_SECONDS):
                scheduler.receive(*message)
        # With a proof, `plan` replaces this ending.
        return Ending.FAILED

    def _progress(self) -> Progress:
        score, bound = self._knowledge.incumbent.score, self._knowledge.cost_bound
        unit, kept = self._encoding.hours_per_unit, self._kept_hours
        # The first rounds of pricing prove bounds so low that they would only alarm.
        lower_bound = None if bound is None or bound < score.cost / 2 else kept + bound * unit
        return Progress(self._limits.elapsed, kept + score.cost * unit, lower_bound, score.unserved)

    def _trains(self) -> tuple[Train, ...]:
        """By pattern, and then in the order of the workbook's shipments."""
        solved = filter(None, map(self._encoding.train, self._knowledge.incumbent.groups))
        row = {name: k for k, name in enumerate(self._case.shipment)}
        patterns = list(Pattern)
        return tuple(
            sorted(
                (*self._encoding.kept, *solved),
                key=lambda train: (patterns.index(train.pattern), row[train.shipments[0]]),
            )
        )


def _sound_trains(case: Case) -> list[Train]:
    """Today's trains that are not kept, break no rule and clash with no earlier one."""
    sound, used = [], set[object]()
    for row in sorted(case.current_plan, key=lambda row: not row.keep):
        train = row.train
        needs = [*train.shipments, *([train.route] if train.pattern == Pattern.DIRECT else [])]
        if len(set(needs) - used) == len(needs) and not audit_train(case, train):
            used.update(needs)
            if not row.keep:
                sound.append(train)
    return sound


def _move_limit_problem(case: Case, trains: tuple[Train, ...], proved: bool) -> Problem:
    most, enough = case.settings.most_moved, len(moved_shipments(current_trains(case), trains))
    if proved:
        message = Text(
            "The current plan breaks rules that cannot be mended by moving at most {most} "
            "shipments. Raise Most shipments moved ({enough} is enough), or mend the current plan.",
            most=most,
            enough=enough,
        )
    else:
        message = Text(
            "The current plan breaks rules, and the search ended before it found a way to mend "
            "them by moving at most {most} shipments. Allow more time, or raise Most shipments "
            "moved ({enough} is enough).",
            most=most,
            enough=enough,
        )
    return Problem(Severity.ERROR, message, case.setting_places.get("most_moved"))
