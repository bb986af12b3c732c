"""A result at a glance."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from math import ceil, fsum

from tfls_desktop.analysis import broken_rules, changes_from_current, service_loads
from tfls_desktop.analysis.wording import sentences
from tfls_desktop.domain.plan import Ending, Plan, Status
from tfls_desktop.i18n import Text, number, tr
from tfls_desktop.report.change_tables import saving_in_words
from tfls_desktop.report.table import Kind, Mark
from tfls_desktop.version import __version__
from tfls_desktop.workbook import schema


@dataclass(frozen=True, slots=True)
class Figure:
    label: str
    value: float | int
    kind: Kind
    unit: str = ""

    @property
    def shown(self) -> str:
        return self.kind.show(self.value)


@dataclass(frozen=True, slots=True)
class Summary:
    """`verdict` says how good the plan is; `settings` and `run` pair labels with values."""

    verdict: str
    mark: Mark
    remarks: tuple[str, ...]
    figures: tuple[Figure, ...]
    settings: tuple[tuple[str, str], ...]
    run: tuple[tuple[str, str], ...]


def summarise(plan: Plan) -> Summary:
    broken = len(broken_rules(plan))
    settled = plan.status != Status.FEASIBLE and not plan.unserved
    settings = tuple(
        (str(setting.header), setting_value(setting, getattr(plan.case.settings, setting.key)))
        for setting in schema.SETTINGS
    )
    return Summary(
        str(sentences(_verdict(plan, broken))),
        Mark.BAD if broken else Mark.GOOD if settled else Mark.WARNING,
        tuple(_remarks(plan)),
        _figures(plan),
        settings,
        tuple(_run(plan)),
    )


def gap_text(gap: float) -> str:
    """Rounded up, since it is stated as a ceiling."""
    return f"{max(1, ceil(round(gap * 10_000, 6))) / 10_000:.2%}"


def setting_value(setting: schema.Column, value: object) -> str:
    if value is None:
        return tr("no limit")
    return number(value) if isinstance(value, int | float) else setting.word_for(str(value))


def _verdict(plan: Plan, broken: int) -> Iterator[Text]:
    case = plan.case
    if plan.status == Status.EVALUATED:
        yield Text("This plan was checked and costed as given, without searching for a better one.")
        yield Text("Rules broken: {count}.", count=broken) if broken else Text("It breaks no rule.")
        return
    if plan.status == Status.OPTIMAL and plan.unserved:
        yield Text("Proved optimal: no plan serves more cars, or as many in fewer car-hours.")
    elif plan.status == Status.OPTIMAL:
        yield Text("Proved optimal: no plan serves every shipment in fewer car-hours.")
    else:
        if plan.gap is None:
            yield Text("A valid plan; how far it is from the best possible is not known.")
        else:
            yield Text(
                "A valid plan, at most {gap} from the best possible.", gap=gap_text(plan.gap)
            )
        if plan.unserved and not plan.most_cars_proved:
            yield Text("A plan that serves more cars has not been ruled out.")
        if plan.ending in _ENDINGS:
            yield _ENDINGS[plan.ending]
    if case.current_plan and (
        case.settings.most_moved is not None or any(row.keep for row in case.current_plan)
    ):
        yield Text("Only plans within Keep and Most shipments moved were considered.")


_ENDINGS = {
    Ending.GAP_REACHED: Text("The search ended at the gap asked for."),
    Ending.TIME_LIMIT: Text("The search ended at its time limit."),
    Ending.STOPPED: Text("The search was stopped."),
    Ending.FAILED: Text("The search ran into trouble; see the notes."),
}


def _remarks(plan: Plan) -> Iterator[str]:
    if plan.unserved:
        yield tr(
            "Unserved: {count} of {total} shipments, {cars} cars/day.",
            count=len(plan.unserved),
            total=len(plan.case.shipments),
            cars=plan.unserved_cars,
        )
    if changes := changes_from_current(plan):
        yield saving_in_words(changes)


def _figures(plan: Plan) -> tuple[Figure, ...]:
    case = plan.case
    carried = {
        r.shipment.name: (r.shipment.volume, c.payload) for c in plan.costs for r in c.riders
    }
    cars = fsum(volume for volume, _ in carried.values())
    tonnes = fsum(volume * payload for volume, payload in carried.values())
    full = sum(load.full for load in service_loads(plan))
    return (
        Figure(tr("Total car-hours"), plan.total_car_hours, Kind.CAR_HOURS, tr("a day")),
        Figure(tr("Cars served"), cars, Kind.CARS, tr("a day")),
        Figure(tr("Tonnes served"), tonnes, Kind.TONNES, tr("a day")),
        Figure(
            tr("Trains run"), fsum(c.trains_per_day for c in plan.costs), Kind.CARS, tr("a day")
        ),
        Figure(tr("Shipments served"), len(carried), Kind.COUNT, _out_of(len(case.shipments))),
        Figure(tr("Cars unserved"), plan.unserved_cars, Kind.CARS, tr("a day")),
        Figure(tr("Full services"), full, Kind.COUNT, _out_of(len(case.services))),
    )


def _out_of(total: int) -> str:
    return tr("of {total}", total=total)


def _run(plan: Plan) -> Iterator[tuple[str, str]]:
    source = plan.case.source
    yield tr("Input file"), source.name if source else tr("not saved")
    yield tr("Time of the run"), datetime.now().astimezone().strftime("%Y-%m-%d %H:%M (UTC%z)")
    yield tr("Version"), f"TFLS Desktop {__version__}"
    if plan.solver:
        yield tr("Solver"), {"cbc": "CBC", "highs": "HiGHS"}.get(plan.solver, plan.solver)
        yield tr("Solving time (s)"), f"{plan.seconds:.1f}"
    if plan.lower_bound is not None:
        yield tr("No plan can cost less than"), Kind.CAR_HOURS.show(plan.lower_bound)
