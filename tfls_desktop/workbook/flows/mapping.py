"""What the columns of a table of statistics mean, and a first guess at it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice

from tfls_desktop.domain.settings import Settings
from tfls_desktop.workbook.cells import Cell, cell_text, is_blank
from tfls_desktop.workbook.flows.period import Period, days_covered
from tfls_desktop.workbook.flows.statistics import Statistics
from tfls_desktop.workbook.flows.vocabulary import Role, fit, unit_in
from tfls_desktop.workbook.names import name_key
from tfls_desktop.workbook.numbers import decimal_mark, is_figure
from tfls_desktop.workbook.reading.asides import is_total_label
from tfls_desktop.workbook.units import DAYS_A_YEAR

_ROWS_SAMPLED = 2_000


@dataclass(frozen=True)
class FlowMapping:
    """Columns go by number; several make one name, as in "Central (SP)".

    `unit` is TONNES or CARS. `days` is what the whole table covers, and None leaves it to
    `guess_period`. `only` keeps the rows with one of the given values in each given column.
    `minimum` is in cars a day.
    """

    origin: tuple[int, ...] = ()
    destination: tuple[int, ...] = ()
    commodity: tuple[int, ...] = ()
    amount: int | None = None
    unit: Role | None = None
    days: float | None = None
    decimal: str | None = None
    only: Mapping[int, tuple[str, ...]] = field(default_factory=dict)
    minimum: float = 0.0
    payload: float = Settings().payload

    def keeps(self, cells: Mapping[int, Cell], column: int) -> bool:
        """Whether a row passes the filter on one column."""
        wanted = self.only.get(column)
        return not wanted or name_key(cell_text(cells.get(column))) in map(name_key, wanted)


def guess_mapping(statistics: Statistics) -> FlowMapping:
    figures = _figure_columns(statistics)
    amounts = (
        (index, role)
        for role in (Role.TONNES, Role.CARS, Role.AMOUNT)
        for index in figures
        if fit(role, statistics.headers[index])
    )
    amount, role = next(amounts, (None, None))
    return FlowMapping(
        origin=candidates(statistics, Role.ORIGIN, amount)[:1],
        destination=candidates(statistics, Role.DESTINATION, amount)[:1],
        commodity=candidates(statistics, Role.COMMODITY, amount)[:1],
        amount=amount,
        unit=None if role is Role.AMOUNT else role,
    )


def candidates(statistics: Statistics, role: Role, amount: int | None) -> tuple[int, ...]:
    """The columns that may play a role: stations before their regions, names before codes."""
    fits = {i: fit(role, header) for i, header in statistics.headers.items() if i != amount}
    figures = _figure_columns(statistics)

    def merit(index: int) -> tuple[int, int, bool]:
        return fits[index], len(statistics.values(index)), index not in figures

    return tuple(sorted(filter(fits.get, fits), key=merit, reverse=True))


def guess_period(statistics: Statistics, mapping: FlowMapping) -> Period | None:
    """From a column of dates, months or years, or else from a unit such as t/year."""
    if dated := _period_by_dates(statistics, mapping):
        return dated
    header = statistics.headers.get(mapping.amount or 0, "")
    unit = unit_in(header)
    return Period(unit.hours / 24, header) if unit and unit.per == "time" else None


def guess_decimal(statistics: Statistics, amount: int) -> str | None:
    """The decimal mark that the amounts show or, failing that, the file's other figures."""
    rows = statistics.rows.values()
    others = [i for i in _figure_columns(statistics) if not _is_dated(statistics, i)]
    return (
        decimal_mark(cells.get(amount) for cells in rows)
        or decimal_mark(cells.get(i) for cells in islice(rows, _ROWS_SAMPLED) for i in others)
        or ("." if statistics.separator == "," else None)
    )


def _period_by_dates(statistics: Statistics, mapping: FlowMapping) -> Period | None:
    others = [index for index in statistics.headers if index != mapping.amount]
    for index in (index for index in others if _is_dated(statistics, index)):
        dates = _kept_values(statistics, mapping, index)
        if days := days_covered(dates):
            return Period(days, statistics.headers[index], len(dates))
    named = [i for i in others if not re.search(r"\d", statistics.headers[i])]
    months = [
        i for i in named if fit(Role.MONTH, statistics.headers[i]) and _lists_months(statistics, i)
    ]
    years = [i for i in named if fit(Role.YEAR, statistics.headers[i]) and i not in months]
    parts = [*years[:1], *months[:1]]
    periods = {
        tuple(cell_text(cells[i]) for i in parts)
        for cells in statistics.rows.values()
        if all(
            i in cells and mapping.keeps(cells, i) and not is_total_label(cells[i]) for i in parts
        )
    }
    count = len(periods)
    if months and count:
        return Period(count * DAYS_A_YEAR / 12, statistics.headers[months[0]], count)
    if years and count and all(re.fullmatch(r"(19|20)\d\d年?", year) for (year,) in periods):
        return Period(float(count * DAYS_A_YEAR), statistics.headers[years[0]], count)
    return None


def _lists_months(statistics: Statistics, column: int) -> bool:
    """Names or numbers of months, and not some monthly figure."""
    month = re.compile(r"0?[1-9]|1[0-2]|\d{4}(0[1-9]|1[0-2])")
    return all(month.fullmatch(text) or not is_figure(text) for text in statistics.values(column))


def _kept_values(statistics: Statistics, mapping: FlowMapping, column: int) -> list[str]:
    texts = statistics.values(column)
    return [t for t in texts if mapping.keeps({column: t}, column) and not is_total_label(t)]


def _is_dated(statistics: Statistics, column: int) -> bool:
    first = next((cells[column] for cells in statistics.rows.values() if column in cells), None)
    return re.search(r"(19|20)\d\d[-/.年]\d|\d[-/.](19|20)\d\d", cell_text(first)) is not None


def _figure_columns(statistics: Statistics) -> list[int]:
    sample = list(islice(statistics.rows.values(), 50))

    def holds_figures(index: int) -> bool:
        cells = [cell for cells in sample if not is_blank(cell := cells.get(index))]
        return sum(map(is_figure, cells)) > len(cells) / 2

    return list(filter(holds_figures, statistics.headers))
