"""The diagram with its filters, buttons and legend."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QFileDialog, QFrame, QWidget

from tfls_desktop.domain.plan import Plan
from tfls_desktop.gui.diagram.canvas import ZOOM_STEP, Canvas
from tfls_desktop.gui.diagram.export import export_diagram
from tfls_desktop.gui.diagram.filters import StationFilter
from tfls_desktop.gui.diagram.legend import Legend
from tfls_desktop.gui.state.tasks import Tasks
from tfls_desktop.gui.widgets.buttons import Button
from tfls_desktop.gui.widgets.dialogs import tell
from tfls_desktop.gui.widgets.layout import STRETCH, column, row
from tfls_desktop.gui.widgets.plain import tooltip
from tfls_desktop.i18n import tr
from tfls_desktop.report.network import Node, Tier, View, draw_network
from tfls_desktop.report.network.graph import (
    Graph,
    build_graph,
    destination_groups,
    origin_groups,
)
from tfls_desktop.report.safeguards import unused_path
from tfls_desktop.workbook import SaveError


class NetworkDiagram(QFrame):
    """`trains_selected` gives positions in the plan's trains, and only after the user's own act."""

    trains_selected = Signal(list)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._plan: Plan | None = None
        self._outdated = False
        self._exports = Tasks()
        self.destroyed.connect(self._exports.close)
        self.canvas = Canvas()
        self.canvas.picked.connect(self.trains_selected)
        self.canvas.opened.connect(self._narrow_to)
        self.origins = StationFilter(tr("Area or loading station"), tr("All areas"))
        self.destinations = StationFilter(tr("Destination"), tr("All destinations"))
        self.grouping = QCheckBox(tr("Group"))
        self.grouping.setToolTip(
            tooltip(tr("Where stations are many, show one bar for each area."))
        )
        self.grouping.setChecked(True)
        for signal in (self.origins.activated, self.destinations.activated, self.grouping.toggled):
            signal.connect(self._redraw)
        self.export_button = Button(tr("Export…"), self._ask_to_export, kind="flat")
        bar = row(
            self.origins,
            self.destinations,
            self.grouping,
            STRETCH,
            self._zoom_button(tr("Zoom out"), "remove", 1 / ZOOM_STEP),
            self._zoom_button(tr("Zoom in"), "add", ZOOM_STEP),
            Button(tr("Fit"), self.canvas.fit, kind="flat"),
            self.export_button,
            spacing=4,
        )
        bar.setStretch(0, 4)
        bar.setStretch(1, 4)
        self.setProperty("kind", "card")
        self.setLayout(column(bar, self.canvas, Legend(), spacing=6, margin=8, grow=self.canvas))
        self.setFocusProxy(self.canvas)

    def set_plan(self, plan: Plan | None) -> None:
        self._plan = plan
        if plan:
            self.origins.offer(origin_groups(plan.case), plan.case.loading_station)
            self.destinations.offer(destination_groups(plan.case), plan.case.unloading_station)
        self.export_button.setEnabled(plan is not None)
        self.canvas.select(())
        self._redraw()

    def select_trains(self, positions: Iterable[int]) -> None:
        self.canvas.select(positions)
        self.canvas.reveal_selection()

    def export(self, path: Path) -> None:
        """Save what the filters show, as PNG or SVG by the name's ending, in the background."""
        plan, view, font = self._plan, self._view(), self.font()
        if plan:
            self.export_button.setEnabled(False)
            self._exports.run(
                lambda: export_diagram(draw_network(plan, view), font, path),
                self._exported,
                self._exported,
            )

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._outdated:
            self._redraw()

    def _view(self) -> View:
        return View(self.origins.stations, self.destinations.stations, self.grouping.isChecked())

    def _redraw(self) -> None:
        self._outdated = not self.isVisible()
        if not self._outdated:
            graph = build_graph(self._plan, self._view()) if self._plan else Graph([], [])
            merged = any(len(node.members) > 1 for node in graph.nodes)
            self.grouping.setVisible(merged or not self.grouping.isChecked())
            self.canvas.show_graph(graph)

    def _narrow_to(self, node: Node) -> None:
        if not node.tier.is_yard:
            (self.origins if node.tier is Tier.LOADING else self.destinations).choose(node.members)
            self.canvas.select(())
            self.trains_selected.emit([])
            self._redraw()

    def _zoom_button(self, name: str, icon_name: str, factor: float) -> Button:
        button = Button("", partial(self.canvas.zoom_by, factor), icon_name=icon_name, kind="flat")
        button.setText("")
        button.setAccessibleName(name)
        button.setToolTip(tooltip(name))
        return button

    def _ask_to_export(self) -> None:
        source = self._plan.case.source if self._plan else None
        source = source or Path.home() / "tfls"
        proposed = unused_path(source.with_name(f"{source.stem}-{tr('Network').lower()}.png"))
        dialog = QFileDialog(self, tr("Export the diagram"), str(proposed.with_suffix("")))
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setNameFilters(["PNG (*.png)", "SVG (*.svg)"])
        dialog.setDefaultSuffix("png")
        dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(chosen[:3].lower()))
        if dialog.exec():
            path = Path(dialog.selectedFiles()[0])
            if path.suffix.lower() not in (".png", ".svg"):
                path = unused_path(path.with_name(f"{path.name}.{dialog.defaultSuffix()}"))
            self.export(path)
        dialog.deleteLater()

    def _exported(self, error: Exception | None) -> None:
        self.export_button.setEnabled(self._plan is not None)
        if isinstance(error, SaveError):
            tell(self, error)
        elif error:
            raise error
