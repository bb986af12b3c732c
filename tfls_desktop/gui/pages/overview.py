"""The plan at a glance: how good it is, its headline figures, its costs and its services."""

from functools import partial

from PySide6.QtWidgets import QFrame, QWidget

from tfls_desktop.gui.commands.actions import Actions
from tfls_desktop.gui.pages import charts
from tfls_desktop.gui.pages.page import PlanPage
from tfls_desktop.gui.state.results import Display
from tfls_desktop.gui.state.session import Section, Session
from tfls_desktop.gui.tables.result_model import TONES
from tfls_desktop.gui.widgets.bar_chart import Bar, BarChart
from tfls_desktop.gui.widgets.layout import (
    PAGE_MARGIN,
    STRETCH,
    card,
    clear,
    column,
    holder,
    row,
    scrolling,
)
from tfls_desktop.gui.widgets.notices import Banner, Offer
from tfls_desktop.gui.widgets.plain import label
from tfls_desktop.i18n import tr
from tfls_desktop.report import Figure

_MOST_SERVICES = 7


class OverviewPage(PlanPage):
    def __init__(self, session: Session, commands: Actions) -> None:
        super().__init__(session, commands)
        self.verdict = Banner()
        self._figures = row(spacing=10)
        self._charts = row(spacing=10)
        content = column(
            self.verdict,
            self._figures,
            self._charts,
            spacing=10,
            margin=PAGE_MARGIN,
            grow=self._charts,
        )
        self.set_content(column(scrolling(holder(content))))

    def draw(self, display: Display) -> None:
        summary, plan = display.summary, display.plan
        lines = [summary.verdict, *summary.remarks, *(str(note.message) for note in plan.notes)]
        self.verdict.say(
            TONES[summary.mark], "\n".join(dict.fromkeys(lines)), *self._offers(display)
        )
        clear(self._figures)
        for figure in summary.figures:
            self._figures.addWidget(_figure_card(figure), 1)
        clear(self._charts)
        costs = _chart_card(
            tr("Where the car-hours go"), tr("car-hours a day"), charts.cost_bars(plan)
        )
        patterns = _chart_card(tr("Cars by pattern"), tr("cars/day"), charts.pattern_bars(plan))
        services = charts.service_bars(display.service_loads)
        note = tr("cars/day, against capacity")
        if len(services) > _MOST_SERVICES:
            note = tr("the {count} fullest; cars/day, against capacity", count=_MOST_SERVICES)
        use = _chart_card(tr("Service use"), note, services[:_MOST_SERVICES])
        self._charts.addWidget(costs, 1)
        right = column(patterns, use, spacing=10)
        right.setStretch(0, 1)
        right.setStretch(1, 2)
        self._charts.addLayout(right, 1)

    def _offers(self, display: Display) -> list[Offer]:
        go = self.session.go_to
        offers: list[Offer] = []
        if display.pick("unserved", "broken_rules"):
            offers.append((tr("See why"), partial(go, Section.DETAILS)))
        if display.changes is not None:
            offers.append((tr("See the changes"), partial(go, Section.CHANGES)))
        return offers


def _figure_card(figure: Figure) -> QFrame:
    name = label(figure.label, "muted", wrap=True)
    return card(
        name, STRETCH, label(figure.shown, "figure"), label(figure.unit, "muted"), spacing=0
    )


def _chart_card(title: str, note: str, bars: list[Bar]) -> QFrame:
    chart = BarChart(title)
    chart.show_bars(bars)
    body: QWidget = chart if bars else label(tr("Nothing to list."), "muted")
    return card(row(label(title, "heading"), STRETCH, label(note, "muted")), body, grow=body)
