"""Solving, costing the current plan, and the studies that solve several times."""

import threading
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from tfls_desktop.analysis import Step, evaluate, find_bottlenecks, solve_scenarios
from tfls_desktop.domain.case import Case
from tfls_desktop.domain.problems import InputError
from tfls_desktop.gui.commands.saving import Saving
from tfls_desktop.gui.state.results import Display, Findings
from tfls_desktop.gui.state.search import Tell
from tfls_desktop.gui.state.session import Section, Session
from tfls_desktop.i18n import Text
from tfls_desktop.solver import solve
from tfls_desktop.workbook import Draft

_SOLVING = Text("Solving…")
_INPUT_SECTIONS = (Section.START, Section.DATA, Section.SETTINGS)

Job = Callable[[Case, Tell, threading.Event], Findings]


class Solving:
    """Each command waits for the latest edit to be checked, and leads to any errors instead."""

    def __init__(self, session: Session, saving: Saving) -> None:
        self._session = session
        self._saving = saving
        self._document = session.document

    def solve(self) -> None:
        self._start(_SOLVING, _solved)

    def evaluate(self) -> None:
        self._start(Text("Costing the current plan…"), lambda case, *_: Findings(evaluate(case)))

    def find_bottlenecks(self, seconds: float) -> None:
        def job(case: Case, tell: Tell, stop: threading.Event) -> Findings:
            base = self._base(case, tell, stop)
            report = partial(_tell_step, tell)
            found = find_bottlenecks(base.plan, budget=seconds, on_progress=report, stop=stop)
            return replace(base, bottlenecks=found)

        self._start(_SOLVING, job)

    def solve_scenarios(self) -> None:
        def job(case: Case, tell: Tell, stop: threading.Event) -> Findings:
            base = self._base(case, tell, stop)
            found = solve_scenarios(base.plan, on_progress=partial(_tell_step, tell), stop=stop)
            return replace(base, scenarios=found)

        self._session.go_to(Section.SCENARIOS)
        self._start(_SOLVING, job)

    def _base(self, case: Case, tell: Tell, stop: threading.Event) -> Findings:
        """A study starts from the plan on show if that is a solution for these data."""
        display = self._session.results.display
        if display and display.findings.is_solved and display.findings.fits(case):
            return display.findings.about(case)
        return _solved(case, tell, stop)

    def _start(self, step: Text, job: Job) -> None:
        def begin() -> None:
            if self._document.case is None:
                self._lead_to_errors()
                return
            self._session.notices.withdraw()
            work, draft = partial(job, self._document.case), self._document.draft
            done, refused = partial(self._show, draft), partial(self._explain_refusal, draft)
            self._session.search.start(step, work, done, refused)

        if self._saving.may_drop_moves():
            self._document.when_checked(begin)

    def _show(self, solved_draft: Draft, display: Display) -> None:
        self._session.results.accept(display)
        if self._session.section not in _INPUT_SECTIONS:
            return
        overview = partial(self._session.go_to, Section.OVERVIEW)
        if self._document.draft is solved_draft:
            overview()
        else:
            # Someone who is typing should not have the page taken away.
            ready = Text("The plan is ready, for the data as it was before your latest edits.")
            self._session.notices.post("note", ready, (Text("Show it"), overview))

    def _explain_refusal(self, refused_draft: Draft, error: InputError) -> None:
        if self._document.draft is refused_draft:
            self._document.add_problems(error.problems)
            self._lead_to_errors()
        else:
            # The rows that the problems point at may have moved since.
            self._session.notices.post("error", [error])

    def _lead_to_errors(self) -> None:
        self._session.notices.post("error", Text("Mend the marked errors, then try again."))
        self._session.go_to(Section.DATA)
        if place := next((error.place for error in self._document.errors if error.place), None):
            self._session.place_wanted.emit(place)


def _solved(case: Case, tell: Tell, stop: threading.Event) -> Findings:
    return Findings(solve(case, on_progress=partial(tell, _SOLVING), stop=stop))


def _tell_step(tell: Tell, step: Step) -> None:
    number = min(step.done + 1, step.total)
    text = Text(
        "Solving {number} of {total}: {name}", number=number, total=step.total, name=step.name
    )
    tell(text, step.search)
