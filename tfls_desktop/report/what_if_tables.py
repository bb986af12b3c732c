"""The results of solving again: bottlenecks and scenarios."""

from collections.abc import Iterable

from tfls_desktop.analysis import EXTRA_CARS, Bottleneck, ScenarioResult
from tfls_desktop.analysis.wording import clauses, sentences
from tfls_desktop.domain.audit import arrow
from tfls_desktop.domain.costs import Term
from tfls_desktop.domain.plan import Plan, Status
from tfls_desktop.domain.scenario import Change, ChangeKind
from tfls_desktop.i18n import Text, tr
from tfls_desktop.report.columns import cars_column, cost_column
from tfls_desktop.report.summary import gap_text, setting_value
from tfls_desktop.report.table import Cell, Column, Kind, Mark, Row, Table
from tfls_desktop.workbook import schema


def bottleneck_table(bottlenecks: Iterable[Bottleneck]) -> Table:
    columns = (
        Column(tr("From yard")),
        Column(tr("To yard")),
        cars_column(tr("Load")),
        cars_column(tr("Capacity")),
        cost_column(tr("Saving"), summed=False),
        cars_column(tr("More cars served")),
        Column(tr("How sure")),
    )
    rows = tuple(
        Row(
            (
                *found.load.ends,
                found.load.cars,
                found.load.service.capacity,
                found.saving,
                None if found.saving is None else found.extra_cars,
                _certainty(found),
            ),
            None if found.proved else Mark.WARNING,
            found.load.train,
            service=found.load.ends,
        )
        for found in bottlenecks
    )
    note = tr(
        "What {cars} more cars a day on each full or tight service would save, each by itself, "
        "found by solving again. Serving more cars takes car-hours, so a saving can then be "
        "negative.",
        cars=EXTRA_CARS,
    )
    return Table("bottlenecks", tr("Bottlenecks"), note, columns, rows)


def _certainty(found: Bottleneck) -> str:
    if found.kept:
        return tr("No gain while its train is kept")
    if found.proved:
        return tr("Proved")
    if found.saving is None:
        return tr("Not tried: the time ran out or the search was stopped")
    doubts = [Text("Not proved: the best found in the time")]
    if found.saving or found.extra_cars:
        doubts.append(Text("part of it may come from searching longer"))
    if found.most_saving is not None:
        doubts.append(Text("the true saving is at most {most}", most=found.most_saving))
    return str(clauses(doubts))


def scenario_table(base: Plan, results: Iterable[ScenarioResult]) -> Table:
    columns = (
        Column(tr("Scenario")),
        Column(tr("What changes")),
        cost_column(tr("Cost"), summed=False),
        Column(tr("Against the base"), Kind.CHANGE, tr("car-hours/day")),
        cars_column(tr("Unserved")),
        Column(tr("Shipments moved"), Kind.COUNT),
        Column(tr("Base plan still valid")),
        Column(tr("Remarks")),
        *(Column(str(term.label), Kind.CAR_HOURS) for term in Term),
    )
    figures = base.total_car_hours, None, base.unserved_cars, None
    first = Row((tr("Base plan"), None, *figures, None, str(_quality(base)), *base.terms.values()))
    note = tr(
        "Each scenario is solved afresh, and moves are counted from the base plan. "
        "A lower cost is no gain where more cars are unserved or volumes are smaller."
    )
    rows = (first, *(_scenario_row(base, result) for result in results))
    return Table("scenarios", tr("Scenario comparison"), note, columns, rows)


def _scenario_row(base: Plan, result: ScenarioResult) -> Row:
    plan, remarks = result.plan, list(result.remarks)
    figures: tuple[Cell, ...] = (None,) * 4
    terms: Iterable[Cell] = (None,) * len(Term)
    if plan:
        total = plan.total_car_hours
        figures = total, total - base.total_car_hours, plan.unserved_cars, result.moved
        terms = plan.terms.values()
        remarks.insert(0, _quality(plan))
    faults = result.base_violations
    cells = (
        result.scenario.name,
        str(clauses(map(_described, result.scenario.changes))),
        *figures,
        tr("No: {reason}", reason=faults[0].message) if faults else tr("Yes"),
        str(sentences(remarks)),
        *terms,
    )
    return Row(cells, Mark.BAD if plan is None else Mark.WARNING if faults else None)


def _quality(plan: Plan) -> Text:
    if plan.status == Status.OPTIMAL:
        return Text("Proved optimal.")
    if plan.gap is None:
        return Text("Not proved optimal.")
    return Text("At most {gap} from the best possible.", gap=gap_text(plan.gap))


def _described(change: Change) -> Text:
    target, value = change.target, change.value
    match change.kind:
        case ChangeKind.SCALE_ALL:
            return Text("all volumes × {factor:g}", factor=value)
        case ChangeKind.SCALE_COMMODITY | ChangeKind.SCALE_STATION:
            return Text("volumes of {name} × {factor:g}", name=target, factor=value)
        case ChangeKind.CLOSE_YARD:
            return Text("{name} closed", name=target)
        case ChangeKind.CLOSE_SERVICE:
            return Text("{name} closed", name=arrow(*target))
        case ChangeKind.SET_CAPACITY:
            capacity = Text("no limit") if value is None else value
            return Text("capacity of {service}: {value}", service=arrow(*target), value=capacity)
        case ChangeKind.SET_SETTING:
            setting = schema.SETTING[target[0]]
            return Text("{label}: {value}", label=setting.name, value=setting_value(setting, value))
