"""Columns that several tables share."""

from tfls_desktop.domain.plan import Plan
from tfls_desktop.i18n import tr
from tfls_desktop.report.table import Cell, Column, Kind


def cars_column(title: str, *, summed: bool = False) -> Column:
    return Column(title, Kind.CARS, tr("cars/day"), summed)


def cost_column(title: str, *, summed: bool = True) -> Column:
    return Column(title, Kind.CAR_HOURS, tr("car-hours/day"), summed)


def train_columns() -> tuple[Column, ...]:
    return (
        Column(tr("Train"), Kind.COUNT),
        Column(tr("Pattern")),
        Column(tr("From")),
        Column(tr("To")),
    )


def train_cells(plan: Plan, position: int) -> tuple[Cell, ...]:
    train = plan.trains[position]
    return position + 1, str(train.pattern.label), train.origin, train.destination


def share(part: float, whole: float) -> float:
    return part / whole if whole else 0.0
