"""The plan against the Current plan."""

from tfls_desktop.analysis import Changes
from tfls_desktop.analysis.moves import describe
from tfls_desktop.analysis.wording import sentences
from tfls_desktop.domain.train import Route
from tfls_desktop.i18n import Text, tr
from tfls_desktop.report.columns import cars_column, cost_column, share
from tfls_desktop.report.table import Column, Mark, Row, Table


def saving_in_words(changes: Changes) -> str:
    """The saving, with whatever makes the two totals unfair to compare."""
    before, after, saving = changes.before, changes.after, changes.common_saving
    if not changes.same_shipments:
        parts = [
            Text(
                "This plan and the current one serve different shipments ({after} cars/day "
                "unserved against {before}), so their totals do not compare.",
                before=before.unserved_cars,
                after=after.unserved_cars,
            ),
            Text(
                "On the shipments both serve, the change is {change:+z,.2f} car-hours a day.",
                change=-saving,
            ),
        ]
    elif abs(saving) < 0.005:
        parts = [Text("This plan costs the same as the current plan.")]
    else:
        figures = {"amount": abs(saving), "share": share(abs(saving), before.total_car_hours)}
        parts = [
            Text("It saves {amount} car-hours a day ({share:.1%}) on the current plan.", **figures)
            if saving > 0
            else Text(
                "It costs {amount} car-hours a day ({share:.1%}) more than the current plan.",
                **figures,
            )
        ]
    parts.append(Text("Shipments moved: {count}.", count=changes.moved))
    if before.violations:
        parts.append(
            Text(
                "The current plan cannot run as it is: {reason}.",
                reason=before.violations[0].message,
            )
        )
    return str(sentences(parts))


def saving_table(changes: Changes) -> Table:
    columns = (
        Column(tr("Cost term")),
        cost_column(tr("Current plan")),
        cost_column(tr("This plan")),
        cost_column(tr("Saving")),
    )
    rows = tuple(
        Row((str(term.label), changes.before.terms[term], changes.after.terms[term], saving))
        for term, saving in changes.term_savings.items()
    )
    return Table("savings", tr("Saving by term"), saving_in_words(changes), columns, rows)


def change_table(changes: Changes) -> Table:
    columns = (
        Column(tr("Shipment")),
        cars_column(tr("Volume"), summed=True),
        cost_column(tr("Current plan")),
        cost_column(tr("This plan")),
        Column(tr("Train in the current plan")),
        Column(tr("Train in this plan")),
    )
    after = changes.after
    positions = {name: at for at, train in enumerate(after.trains) for name in train.shipments}
    rows = tuple(
        Row(
            (
                change.shipment,
                after.case.shipment[change.shipment].volume,
                change.car_hours_before,
                change.car_hours_after,
                _route(change.before),
                _route(change.after),
            ),
            Mark.BAD if change.after is None else Mark.GOOD if change.before is None else None,
            positions.get(change.shipment),
            change.shipment,
        )
        for change in changes.shipments
    )
    note = tr(
        "Shipments with another pattern, from or to, each with its own share of the cost. "
        "A move also changes the shares of the shipments it joins or leaves."
    )
    return Table("changes", tr("Shipments that move"), note, columns, rows)


def _route(route: Route | None) -> str:
    return tr("Unserved") if route is None else str(describe(route))
