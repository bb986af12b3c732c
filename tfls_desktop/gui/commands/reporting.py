"""Saving the plan on show as an Excel report, and opening it."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from tfls_desktop.gui.commands.saving import hand_over
from tfls_desktop.gui.state.results import Findings
from tfls_desktop.gui.state.session import Session
from tfls_desktop.gui.widgets import dialogs
from tfls_desktop.i18n import Text, tr
from tfls_desktop.report import ReportError, propose_report_path, write_report
from tfls_desktop.workbook import SaveError


class Reporting:
    def __init__(self, session: Session, window: QWidget) -> None:
        self.last_path: Path | None = None
        self._session = session
        self._window = window

    def save(self) -> None:
        self._session.document.when_checked(self._choose_and_save)

    def save_to(self, path: Path) -> None:
        session, document = self._session, self._session.document
        assert session.results.display is not None
        shown, case, source = session.results.display.findings, document.case, document.path

        def work() -> None:
            # The workbook may have been given new scenarios, or a new name, since it was solved.
            latest = case if case and shown.fits(case) else shown.plan.case
            _write(shown.about(replace(latest, source=source)), path)

        def done(_: None) -> None:
            self.last_path, session.results.saved = path, shown
            session.notices.post(
                "good",
                Text("The report is saved as {name}.", name=path.name),
                (Text("Open report"), self.open),
                (Text("Show the folder"), partial(hand_over, session, path.parent)),
            )

        def failed(error: Exception) -> None:
            if not isinstance(error, SaveError | ReportError):
                raise error
            again = Text("Try again"), partial(self.save_to, path)
            session.notices.post(
                "error", [error], again, (Text("Save under a new name…"), self.save)
            )

        if session.activity is None:
            session.use_file(Text("Saving {name}…", name=path.name), work, done, failed)

    def open(self) -> None:
        if self.last_path is not None:
            hand_over(self._session, self.last_path)

    def _choose_and_save(self) -> None:
        session, document = self._session, self._session.document
        if session.results.is_stale:
            question = tr(
                "The data has changed since this plan was made. "
                "The report will hold the plan and the data as they were then."
            )
            if dialogs.ask(self._window, question, tr("Save report")) is None:
                return
        source = document.path or session.preferences.last_folder / f"{document.name}.xlsx"
        path = dialogs.choose_target(self._window, tr("Save report"), propose_report_path(source))
        if path is not None:
            self.save_to(path)


def _write(findings: Findings, path: Path) -> None:
    write_report(
        findings.plan, path, bottlenecks=findings.bottlenecks, scenarios=findings.scenarios
    )
