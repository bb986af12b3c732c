"""The live list of what is wrong with the input."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QLabel, QListWidget, QListWidgetItem

from tfls_desktop.domain.problems import Place, Problem, Severity
from tfls_desktop.gui.state.document import Document
from tfls_desktop.gui.widgets.layout import column, row
from tfls_desktop.gui.widgets.notices import tone_icon
from tfls_desktop.gui.widgets.plain import label
from tfls_desktop.i18n import tr

_MOST_LISTED = 200
_MOST_LINES = 5


class ProblemList(QFrame):
    chosen = Signal(Place)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._mark = QLabel()
        self.summary = label(kind="heading")
        self._hint = label(kind="muted")
        self.entries = QListWidget()
        self.entries.setWordWrap(True)
        self.entries.setAccessibleName(tr("Problems"))
        self.entries.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.entries.itemClicked.connect(self._choose)
        self.entries.itemActivated.connect(self._choose)
        heading = row(self._mark, self.summary, self._hint, grow=self._hint)
        self.setLayout(column(heading, self.entries, spacing=6))
        document.checked.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        problems = self._document.problems
        self._mark.setPixmap(tone_icon(problems[0].severity if problems else "good").pixmap(18))
        self.summary.setText(_summary(problems))
        self._hint.setText(_hint(problems))
        self.entries.clear()
        for problem in problems[:_MOST_LISTED]:
            self.entries.addItem(QListWidgetItem(tone_icon(problem.severity), str(problem)))
        self.entries.setVisible(bool(problems))
        lines = min(len(problems) + 1, _MOST_LINES)
        self.entries.setFixedHeight(lines * (self.fontMetrics().height() + 9))

    def _choose(self, item: QListWidgetItem) -> None:
        if place := self._document.problems[self.entries.row(item)].place:
            self.chosen.emit(place)


def _summary(problems: Sequence[Problem]) -> str:
    if errors := sum(problem.severity is Severity.ERROR for problem in problems):
        return tr("Errors to mend before solving: {count}", count=errors)
    if problems:
        return tr("Ready to solve. Worth a look: {count}", count=len(problems))
    return tr("No problems found. Ready to solve.")


def _hint(problems: Sequence[Problem]) -> str:
    if len(problems) > _MOST_LISTED:
        return tr(
            "The first {count} are listed; all are marked in their cells.", count=_MOST_LISTED
        )
    return tr("Click a problem to go to its cell.") if problems else ""
