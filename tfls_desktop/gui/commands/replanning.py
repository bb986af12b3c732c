"""Steering the next plan from the one on show: keep, forbid, and move by hand."""

from dataclasses import replace
from functools import partial

from tfls_desktop.analysis import Move, adopt
from tfls_desktop.domain import rules
from tfls_desktop.domain.case import Case
from tfls_desktop.domain.plan import Plan
from tfls_desktop.domain.train import CurrentTrain, Pattern, Train
from tfls_desktop.gui.state.results import Findings
from tfls_desktop.gui.state.session import Session
from tfls_desktop.i18n import Text
from tfls_desktop.workbook import Draft, join_names, plan_rows, schema, shipment_names


class Replanning:
    """Keeping and forbidding are ordinary edits of the workbook, to be undone or saved."""

    def __init__(self, session: Session) -> None:
        self._session = session
        self._document = session.document
        self._results = session.results
        self.draft_at_last_move: Draft | None = None

    def is_kept(self, train: Train) -> bool:
        current = self._current_row(train)
        return current is not None and current.keep

    def patterns_allowed(self, name: str) -> list[Pattern]:
        """Empty while the data has errors, or no longer has the shipment."""
        shipment = self._document.case.shipment.get(name) if self._document.case else None
        return [pattern for pattern in Pattern if shipment and rules.allows(shipment, pattern)]

    def toggle_keep(self, train: Train) -> None:
        self._document.when_checked(partial(self._toggle_keep, train))

    def toggle_pattern(self, name: str, pattern: Pattern) -> None:
        self._document.when_checked(partial(self._toggle_pattern, name, pattern))

    def make_current(self) -> None:
        """Write the plan on show into the Current plan table, and go on showing it."""
        display = self._results.display
        if display is None:
            return
        was_stale = self._results.is_stale
        self._write_current_plan(None)
        written = self._document.draft

        def show_with_new_data() -> None:
            case = self._document.case
            if case and self._document.draft is written and self._results.display is display:
                self._results.show(replace(display.findings.about(case), before_move=None))

        if not was_stale:
            self._document.when_checked(show_with_new_data)

    def move(self, move: Move) -> None:
        if self._results.display is not None:
            self.draft_at_last_move = self._document.draft
            self._results.show(Findings(move.apply(), before_move=self._results.display.findings))

    def take_move_back(self) -> None:
        display = self._results.display
        if display is not None and display.findings.before_move is not None:
            self._results.show(display.findings.before_move)

    def _current_row(self, train: Train) -> CurrentTrain | None:
        case = self._document.case
        if case is None:
            return None
        return next((row for row in case.current_plan if _same(case, row.train, train)), None)

    def _toggle_keep(self, train: Train) -> None:
        current = self._current_row(train)
        if current is None or current.place is None or current.place.row is None:
            # Only a row of the current plan can be kept, and a lone row would not be a plan.
            self._write_current_plan(train)
            return
        word = schema.CURRENT_PLAN.column["keep"].word_for(not current.keep)
        self._set_cell("current_plan", current.place.row, "keep", word)

    def _write_current_plan(self, kept: Train | None) -> None:
        case, display = self._document.case, self._results.display
        if case is None or display is None:
            return
        adopted = _adopted(display.plan, case)
        keeps = [row.train for row in adopted.current_plan if row.keep] + ([kept] if kept else [])
        moves_left = adopted.settings.most_moved
        self._document.edit(
            tables={"current_plan": plan_rows(display.plan.trains, keeps)},
            settings={} if moves_left is None else {"most_moved": float(moves_left)},
        )
        self._results.saved = display.findings
        message = Text("The plan on show is now the Current plan. Changes are counted from it.")
        if kept:
            message = Text("{first} {second}", first=Text("The train is kept."), second=message)
        self._session.notices.post("note", message, (Text("Undo"), self._document.undo))

    def _toggle_pattern(self, name: str, pattern: Pattern) -> None:
        before = self.patterns_allowed(name)
        allowed = [each for each in Pattern if (each in before) != (each is pattern)]
        if not before or not allowed:
            return
        words = map(schema.SHIPMENTS.column["allowed_trains"].word_for, allowed)
        cell = None if len(allowed) == len(Pattern) else join_names(words)
        position = shipment_names(self._document.draft).index(name)
        self._set_cell("shipments", position, "allowed_trains", cell)

    def _set_cell(self, table: str, position: int, key: str, cell: str | None) -> None:
        rows = list(self._document.draft.tables[table])
        rows[position] = rows[position].edited(key, cell)
        self._document.edit(tables={table: rows})


def _adopted(plan: Plan, case: Case) -> Case:
    """The keeps and the move limit are those of the data now, which may have been edited."""
    latest = replace(plan.case, current_plan=case.current_plan, settings=case.settings)
    return adopt(replace(plan, case=latest))


def _same(case: Case, first: Train, second: Train) -> bool:
    if first.route != second.route or set(first.shipments) != set(second.shipments):
        return False
    leads = {rules.lead_shipment(case, train) for train in (first, second)}
    return first.pattern is not Pattern.MULTI or len(leads) == 1
