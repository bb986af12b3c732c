"""How close services, stations and trains are to their limits."""

from tfls_desktop.analysis.loads import (
    Headroom,
    ServiceLoad,
    headroom,
    service_loads,
    station_loads,
)
from tfls_desktop.domain.plan import Plan
from tfls_desktop.i18n import tr
from tfls_desktop.report.columns import cars_column, train_cells, train_columns
from tfls_desktop.report.table import Column, Kind, Mark, Row, Table


def service_table(plan: Plan) -> Table:
    columns = (
        Column(tr("From yard")),
        Column(tr("To yard")),
        Column(tr("Train"), Kind.COUNT),
        Column(tr("Shipments carried"), Kind.COUNT, summed=True),
        cars_column(tr("Load"), summed=True),
        cars_column(tr("Capacity")),
        cars_column(tr("Spare")),
        Column(tr("Capacity used"), Kind.SHARE),
        Column(tr("State")),
    )
    rows = []
    for load in sorted(service_loads(plan), key=lambda load: (not load.cars, -(load.use or 0.0))):
        state, mark = _service_state(load)
        number = None if load.train is None else load.train + 1
        figures = load.shipments, load.cars, load.service.capacity, load.spare, load.use
        rows.append(Row((*load.ends, number, *figures, state), mark, load.train, service=load.ends))
    note = tr(
        "Busiest first. Shipments are never split, so a full service may have a few cars to "
        "spare. A blank capacity means no limit."
    )
    return Table("services", tr("Service use"), note, columns, tuple(rows))


def _service_state(load: ServiceLoad) -> tuple[str, Mark | None]:
    if load.overloaded:
        return tr("Over capacity"), Mark.BAD
    if load.full:
        return tr("Full"), Mark.WARNING
    if load.nearly_full:
        return tr("Nearly full"), None
    if load.crowded:
        return tr("No other shipment fits"), None
    return tr("Has room") if load.cars else tr("Not used"), None


def station_table(plan: Plan) -> Table:
    columns = (
        Column(tr("Station")),
        Column(tr("Work")),
        Column(tr("Shipments carried"), Kind.COUNT),
        cars_column(tr("Volume")),
        Column(tr("Weight"), Kind.TONNES, tr("t/day")),
        Column(tr("Handling time"), Kind.HOURS, tr("h/day")),
        Column(tr("State")),
    )
    rows = tuple(
        Row(
            (
                load.station,
                tr("Loading") if load.loading else tr("Unloading"),
                load.shipments,
                load.cars,
                load.tonnes,
                load.hours,
                tr("Over 24 h a day") if load.overworked else None,
            ),
            Mark.WARNING if load.overworked else None,
        )
        for load in station_loads(plan)
    )
    note = tr(
        "Handling time is tonnes divided by the rate, as if shipments were handled one after "
        "another. Above 24 h a station must work several at once; the plan does not limit this."
    )
    return Table("stations", tr("Station load"), note, columns, rows)


def headroom_table(plan: Plan) -> Table:
    columns = (
        *train_columns(),
        cars_column(tr("Volume")),
        cars_column(tr("Can fall by")),
        cars_column(tr("Can rise by")),
        Column(tr("Margin"), Kind.SHARE),
        Column(tr("Limit")),
    )
    rows = []
    for at, (cost, room) in enumerate(zip(plan.costs, headroom(plan), strict=True)):
        cars = room.fall if room.rise is None else room.rise
        margin = None if cars is None else cars / cost.cars_per_day
        limit, mark = _limit(room), None
        if cars is not None and cars <= 0:
            limit = tr("Past {limit}", limit=limit) if cars else tr("At {limit}", limit=limit)
            mark = Mark.BAD if cars else Mark.WARNING
        cells = (*train_cells(plan, at), cost.cars_per_day, room.fall, room.rise, margin, limit)
        rows.append(Row(cells, mark, train=at))
    note = tr(
        "How far each train's volume can fall or rise before the plan breaks a limit. "
        "A blank means that no limit applies in that direction."
    )
    return Table("headroom", tr("Headroom"), note, columns, tuple(rows))


def _limit(room: Headroom) -> str:
    if room.capacity is not None:
        return tr("capacity of {cars} cars/day", cars=float(room.capacity))
    if room.minimum is not None:
        return tr("minimum of {cars} cars/day", cars=float(room.minimum))
    return tr("no limit")
