"""Decides what each worker does next: go on with a proof, or plan a neighbourhood again."""

from collections import Counter, defaultdict
from time import monotonic

from tfls_desktop.i18n import Text
from tfls_desktop.solver.heuristics.neighbourhood import Guide, Neighbourhood, Picker
from tfls_desktop.solver.problem.goals import Aim
from tfls_desktop.solver.search.knowledge import Knowledge
from tfls_desktop.solver.search.messages import (
    Answered,
    Bounded,
    Found,
    Prove,
    Question,
    Ready,
    Task,
    Trouble,
)

_SLICE_SECONDS = 0.3
# Up to this many shipments a proof is likely, and gets all the time that it asks for.
_PROVABLE = 120
# Only one worker takes on larger parts, whose first bound is slow, so the plan keeps improving.
_QUICK_TO_BOUND = 300
# Above this many, every worker helps with the first rough plan before any bound is sought.
_SLOW_TO_BOUND = 1500
_SHARE_FOR_LONG_SHOTS = 0.4
_MOST_FAILURES = 5


class Scheduler:
    def __init__(self, knowledge: Knowledge, workers: int) -> None:
        self.troubles: list[Text] = []
        self._knowledge = knowledge
        self._picker = Picker(knowledge.instance, knowledge.incumbent.groups)
        self._planning_roughly = True
        self._picks = 0
        self._workers = list(range(workers))
        self._busy: dict[int, tuple[Task, float]] = {}
        self._owner: dict[Question, int] = {}
        self._spent: dict[Question, float] = defaultdict(float)
        # Seconds that each worker may still spend on proofs that are unlikely to finish.
        self._credit: dict[int, float] = defaultdict(float)
        self._failures: Counter[int] = Counter()

    @property
    def idle_workers(self) -> list[int]:
        return [worker for worker in self._workers if worker not in self._busy]

    @property
    def has_work_running(self) -> bool:
        return bool(self._busy)

    def assign(self, worker: int) -> Task | None:
        question = self._question_for(worker, self._credit[worker] >= 0)
        task: Task | None = None if question else self._neighbourhood()
        if question := question or (None if task else self._question_for(worker, True)):
            start = None if question in self._owner else self._knowledge.start_of(question)
            self._owner[question] = worker
            task = Prove(question, start, _SLICE_SECONDS, frozenset(self._owner))
        if task:
            self._busy[worker] = task, monotonic()
        return task

    def receive(self, worker: int, report: object) -> None:
        match report:
            case Found(groups):
                self._knowledge.offer(groups)
            case Bounded(question, bound):
                self._knowledge.raise_bound(question, bound)
            case Answered(question, groups):
                self._knowledge.close(question, groups)
            case Guide():
                self._picker.follow(report)
            case Trouble(message) if message not in self.troubles:
                self.troubles.append(message)
            case Ready(failed):
                self._end_task(worker, failed)
                if self._failures[worker] > _MOST_FAILURES:
                    self._dismiss(worker)
            case None if worker in self._workers:
                self._end_task(worker, failed=True)
                self._dismiss(worker)
                ended = Text("A search process ended unexpectedly. The best plan found was kept.")
                self.receive(worker, Trouble(ended))

    def _question_for(self, worker: int, long_shots_too: bool) -> Question | None:
        questions = self._knowledge.open_questions
        self._owner = {q: self._owner[q] for q in questions if q in self._owner}
        size = {q: self._knowledge.part(q.part).size for q in questions}
        # A part's car-hours are not bounded until its cars have had a first look.
        waiting = any(q.goal.aim == Aim.CARS and not self._spent[q] for q in questions)
        provisional = self._knowledge.provisional_question
        takes_large = worker == self._workers[0]
        if self._planning_roughly:
            questions = [q for q in questions if size[q] <= _SLOW_TO_BOUND]

        def is_due(question: Question) -> bool:
            if question in self._owner:
                likely = size[question] <= _PROVABLE
                return self._owner[question] == worker and (likely or long_shots_too)
            if question == provisional:
                # This one is asked anew whenever more cars are served.
                return takes_large and long_shots_too and not waiting
            return takes_large or size[question] <= _QUICK_TO_BOUND

        return min(filter(is_due, questions), key=lambda q: (self._spent[q], -size[q]), default=None)

    def _neighbourhood(self) -> Neighbourhood | None:
        knowledge = self._knowledge
        improvable, underserved = knowledge.improvable(), knowledge.underserved()
        undisturbed = improvable.copy()
        for task, _ in self._busy.values():
            if isinstance(task, Neighbourhood):
                undisturbed[task.instance.shipment_ids] = False
        available = undisturbed if 2 * undisturbed.sum() > improvable.sum() else improvable
        # Unserved shipments come first, but must not hold up the rough plan for good.
        self._picks += 1
        if not underserved.any() or self._picks % 4 == 0:
            if rough := self._picker.rough(knowledge.incumbent, available):
                return rough
            self._planning_roughly = False
        return self._picker.pick(knowledge.incumbent, available, underserved)

    def _end_task(self, worker: int, failed: bool) -> None:
        task, since = self._busy.pop(worker, (None, monotonic()))
        seconds = monotonic() - since + 1e-6
        self._failures[worker] += failed
        self._credit[worker] += seconds * _SHARE_FOR_LONG_SHOTS
        if isinstance(task, Prove):
            self._credit[worker] = max(self._credit[worker] - seconds, -5.0)
            self._spent[task.question] += seconds
            if failed:
                self._knowledge.close(task.question)

    def _dismiss(self, worker: int) -> None:
        self._workers.remove(worker)
        self._owner = {q: owner for q, owner in self._owner.items() if owner != worker}
