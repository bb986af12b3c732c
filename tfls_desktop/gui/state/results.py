"""The plan on show, and whether it still fits the data."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from PySide6.QtCore import QObject, Signal

from tfls_desktop.analysis import (
    Bottleneck,
    Changes,
    Moves,
    ScenarioResult,
    ServiceLoad,
    broken_rules,
    changes_from_current,
    service_loads,
)
from tfls_desktop.domain.audit import Violation
from tfls_desktop.domain.case import Case
from tfls_desktop.domain.plan import Plan, Status
from tfls_desktop.gui.state.document import Document
from tfls_desktop.gui.state.tasks import Newest, Tasks
from tfls_desktop.i18n import current_language
from tfls_desktop.report import Summary, Table, result_tables, summarise


@dataclass(frozen=True, eq=False)
class Findings:
    """A plan and the studies made on it. After a move by hand, `before_move` is what stood."""

    plan: Plan
    bottlenecks: tuple[Bottleneck, ...] = ()
    scenarios: tuple[ScenarioResult, ...] = ()
    before_move: "Findings | None" = None

    @property
    def is_solved(self) -> bool:
        return self.plan.status is not Status.EVALUATED

    def fits(self, case: Case) -> bool:
        """Whether the plan was made for these data. Scenarios have no bearing on it."""
        return replace(case, scenarios=self.plan.case.scenarios) == self.plan.case

    def about(self, case: Case) -> "Findings":
        """The same findings for a case that they fit, less the scenarios that it has changed."""
        standing = tuple(each for each in self.scenarios if each.scenario in case.scenarios)
        return replace(self, plan=replace(self.plan, case=case), scenarios=standing)


@dataclass(frozen=True, eq=False)
class Display:
    """What the pages draw. It is slow to make for a large plan, so a worker thread does it."""

    findings: Findings
    language: str
    summary: Summary
    tables: Mapping[str, Table]
    moves: Moves
    changes: Changes | None
    service_loads: list[ServiceLoad]
    broken_rules: list[Violation]

    @property
    def plan(self) -> Plan:
        return self.findings.plan

    def pick(self, *keys: str) -> list[Table]:
        """Those of the named tables that this plan has."""
        return [self.tables[key] for key in keys if key in self.tables]

    @staticmethod
    def of(findings: Findings) -> "Display":
        plan, language = findings.plan, current_language()
        tables = result_tables(plan, bottlenecks=findings.bottlenecks, scenarios=findings.scenarios)
        return Display(
            findings,
            language,
            summarise(plan),
            tables,
            Moves(plan),
            changes_from_current(plan),
            service_loads(plan),
            broken_rules(plan),
        )


class Results(QObject):
    changed = Signal()
    staleness_changed = Signal()

    def __init__(self, document: Document, tasks: Tasks) -> None:
        super().__init__()
        self.display: Display | None = None
        self.is_stale = False
        self.saved: Findings | None = None
        self.selected_shipment: str | None = None
        self._document = document
        self._wanted: Findings | None = None
        self._preparing = Newest(tasks)
        document.opened.connect(self._clear)
        document.checked.connect(self._compare_with_data)

    @property
    def has_unsaved_moves(self) -> bool:
        """Moves by hand are saved in a report, or by becoming the current plan."""
        findings = self.display.findings if self.display else None
        return bool(findings and findings.before_move and findings is not self.saved)

    def select(self, shipment: str | None, train: int | None) -> None:
        """The selection is held as a shipment, because that outlasts a change of plan."""
        if shipment is not None:
            self.selected_shipment = shipment
        elif train is not None and self.display is not None:
            riders = self.display.plan.trains[train].shipments
            if self.selected_shipment not in riders:
                self.selected_shipment = riders[0]

    def show(self, findings: Findings) -> None:
        self._wanted = findings
        self._preparing.run(lambda: Display.of(findings), self.accept)

    def accept(self, display: Display) -> None:
        self._preparing.cancel()
        self.display, self._wanted = display, display.findings
        self._compare_with_data()
        self.changed.emit()
        if display.language != current_language():
            self.translate()

    def translate(self) -> None:
        if self._wanted is not None:
            self.show(self._wanted)

    def _clear(self) -> None:
        self._preparing.cancel()
        self.display = self.saved = self._wanted = self.selected_shipment = None
        self.is_stale = False
        self.changed.emit()

    def _compare_with_data(self) -> None:
        if self.display is None:
            return
        case = self._document.case
        stale = case is None or not self.display.findings.fits(case)
        if stale != self.is_stale:
            self.is_stale = stale
            self.staleness_changed.emit()
