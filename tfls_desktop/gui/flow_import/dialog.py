"""Choosing a file of statistics, seeing how it is read, and saving the workbook made from it."""

from collections.abc import Collection, Sequence
from itertools import islice
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QFileDialog,
    QHeaderView,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QWidget,
)

from tfls_desktop.domain.problems import InputError
from tfls_desktop.gui.flow_import.form import MappingForm
from tfls_desktop.gui.state.tasks import Newest, Tasks
from tfls_desktop.gui.widgets.buttons import Button
from tfls_desktop.gui.widgets.dialogs import choose_target
from tfls_desktop.gui.widgets.layout import PAGE_MARGIN, STRETCH, column, row, scrolling
from tfls_desktop.gui.widgets.notices import Banner
from tfls_desktop.gui.widgets.plain import ElidedLabel
from tfls_desktop.i18n import tr
from tfls_desktop.workbook import FILE_PATTERNS, SaveError, cell_text, schema
from tfls_desktop.workbook.flows.mapping import FlowMapping, guess_mapping, guess_period
from tfls_desktop.workbook.flows.statistics import Statistics, read_statistics
from tfls_desktop.workbook.flows.summing import Flows, sum_flows

_ROWS_SHOWN = 100
_PROBLEMS_SHOWN = 3
_FORM_WIDTH = 440


class FlowImportDialog(QDialog):
    """Once it is accepted, `saved_path` is the new workbook."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.saved_path: Path | None = None
        self._path: Path | None = None
        self._statistics: Statistics | None = None
        self._flows: Flows | None = None
        self._is_saving = False
        self._tasks = Tasks(self)
        self._reading, self._summing = Newest(self._tasks), Newest(self._tasks)
        self.setWindowTitle(tr("Import traffic statistics"))
        self.resize(1120, 660)
        self._build()
        self.banner.say(
            "note",
            tr(
                "Choose a CSV file or a workbook with columns for origin, destination, commodity "
                "and tonnes or cars. Rows of one flow are summed into a shipment."
            ),
        )

    def _build(self) -> None:
        choose = Button(tr("Choose a file…"), self._choose_file, icon_name="open")
        self._file_name = ElidedLabel(kind="muted")
        self.form = MappingForm()
        self.form.setEnabled(False)
        self.form.reread.connect(lambda stated: self._read(**stated))
        self.form.changed.connect(self._sum)
        form = scrolling(self.form)
        form.setFixedWidth(_FORM_WIDTH)
        self.file_table = _Preview(tr("First rows of the file"), QHeaderView.ResizeMode.Interactive)
        self.flow_table = _Preview(tr("Largest shipments"), QHeaderView.ResizeMode.Stretch)
        tabs = QTabWidget(documentMode=True)
        tabs.tabBar().setDrawBase(False)
        for table in (self.file_table, self.flow_table):
            tabs.addTab(table, table.accessibleName())
        self.banner = Banner()
        self.save_button = Button(tr("Save as a workbook…"), self._choose_target, kind="primary")
        self.save_button.setEnabled(False)
        cancel = Button(tr("Cancel"), self.reject)
        for button in (choose, self.save_button, cancel):
            button.setAutoDefault(False)
        middle = row(form, tabs, spacing=12, grow=tabs)
        top = row(choose, self._file_name, grow=self._file_name)
        bottom = row(STRETCH, self.save_button, cancel)
        self.setLayout(
            column(top, middle, self.banner, bottom, spacing=10, margin=PAGE_MARGIN, grow=middle)
        )

    def load(self, path: Path) -> None:
        self._path = path
        self._file_name.setText(str(path))
        self._read()

    def save(self, path: Path) -> None:
        if (flows := self._flows) is None:
            return

        def finished(error: Exception | None) -> None:
            self._is_saving = False
            self.setEnabled(True)
            if error is None:
                self.saved_path = path
                self.accept()
            elif isinstance(error, SaveError):
                self.banner.say("error", error)
            else:
                raise error

        self._is_saving = True
        self.setEnabled(False)
        self._tasks.run(lambda: flows.write(path), finished, finished)

    def done(self, result: int) -> None:
        if not self._is_saving:
            self._tasks.close()
            super().done(result)

    def _choose_file(self) -> None:
        patterns = " ".join(("*.csv", "*.tsv", "*.txt", *FILE_PATTERNS))
        kinds = f"{tr('Tables')} ({patterns});;{tr('All files')} (*)"
        folder = str(self._path.parent) if self._path else ""
        name, _ = QFileDialog.getOpenFileName(self, self.windowTitle(), folder, kinds)
        if name:
            self.load(Path(name))

    def _choose_target(self) -> None:
        if self._path:
            proposed = self._path.with_name(tr("{name} case", name=self._path.stem) + ".xlsx")
            if target := choose_target(self, self.windowTitle(), proposed):
                self.save(target)

    def _read(self, **stated: str | None) -> None:
        if (path := self._path) is None:
            return

        def work() -> tuple[Statistics, FlowMapping] | InputError:
            try:
                statistics = read_statistics(path, **stated)
            except InputError as error:
                return error
            return statistics, guess_mapping(statistics)

        self._statistics = None
        self._summing.cancel()
        self._set_flows(None)
        self.banner.say("note", tr("Reading {file}…", file=path.name))
        self._reading.run(work, self._show_statistics)

    def _show_statistics(self, outcome: tuple[Statistics, FlowMapping] | InputError) -> None:
        # After a failure too, as another encoding may mend it.
        self.form.setEnabled(True)
        if isinstance(outcome, InputError):
            self.file_table.fill([], [])
            self._show_problems(outcome)
            return
        statistics = self._statistics = outcome[0]
        self.form.present(*outcome)
        first = islice(statistics.rows.values(), _ROWS_SHOWN)
        rows = [[cell_text(cells.get(index)) for index in statistics.headers] for cells in first]
        self.file_table.fill(list(statistics.headers.values()), rows)
        self._sum()

    def _sum(self) -> None:
        if (statistics := self._statistics) is None:
            return
        mapping = self.form.mapping()

        def work() -> tuple[str, Flows | InputError]:
            period = str(guess_period(statistics, mapping) or "")
            try:
                return period, sum_flows(statistics, mapping)
            except InputError as error:
                return period, error

        self._flows = None
        self.save_button.setEnabled(False)
        self._summing.run(work, lambda outcome: self._show_sums(*outcome))

    def _show_sums(self, period: str, outcome: Flows | InputError) -> None:
        self.form.show_guessed_period(period)
        if isinstance(outcome, InputError):
            self._set_flows(None)
            self._show_problems(outcome)
        else:
            self._set_flows(outcome)
            sentences = "\n".join(map(str, (outcome.summary, *outcome.remarks)))
            self.banner.say("note" if outcome.remarks else "good", sentences)

    def _set_flows(self, flows: Flows | None) -> None:
        self._flows = flows
        self.save_button.setEnabled(flows is not None)
        largest = sorted(flows.flows if flows else (), key=lambda flow: -flow.amount)[:_ROWS_SHOWN]
        keys = "origin", "destination", "commodity", "volume"
        self.flow_table.fill(
            [str(schema.SHIPMENTS.column[key].header) for key in keys],
            [[f.origin, f.destination, f.commodity, f"{f.cars_per_day:,.1f}"] for f in largest],
            figures={keys.index("volume")},
        )

    def _show_problems(self, error: InputError) -> None:
        lines = [str(problem) for problem in error.problems[:_PROBLEMS_SHOWN]]
        if more := len(error.problems) - len(lines):
            lines.append(tr("…and {count:,} more.", count=more))
        self.banner.say("error", "\n".join(lines))


class _Preview(QTableWidget):
    def __init__(self, name: str, widths: QHeaderView.ResizeMode) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.horizontalHeader().setSectionResizeMode(widths)

    def fill(
        self, headers: Sequence[str], rows: Sequence[Sequence[str]], figures: Collection[int] = ()
    ) -> None:
        self.setColumnCount(len(headers))
        self.setRowCount(len(rows))
        self.setHorizontalHeaderLabels(headers)
        for position, texts in enumerate(rows):
            for index, text in enumerate(texts):
                item = QTableWidgetItem(text)
                if index in figures:
                    item.setTextAlignment(
                        Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
                    )
                self.setItem(position, index, item)
        if self.horizontalHeader().stretchSectionCount() == 0:
            self.resizeColumnsToContents()
