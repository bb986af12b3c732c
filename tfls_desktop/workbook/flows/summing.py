"""Summing rows of statistics into flows, and making a workbook of them."""

import os
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import fsum

from tfls_desktop.domain.problems import InputError, Problem, Severity
from tfls_desktop.i18n import Text, tr
from tfls_desktop.workbook.cells import (
    Cell,
    cell_text,
    fault_in,
    is_blank,
    merged_figure_cell,
    quoted,
)
from tfls_desktop.workbook.checking.directory import Directory
from tfls_desktop.workbook.draft import Draft, Row
from tfls_desktop.workbook.files import limits
from tfls_desktop.workbook.flows.mapping import FlowMapping, candidates, guess_days, guess_decimal
from tfls_desktop.workbook.flows.statistics import Statistics
from tfls_desktop.workbook.flows.vocabulary import Role, has_unknown_unit, unit_in
from tfls_desktop.workbook.from_case import blank_draft
from tfls_desktop.workbook.names import Name, name_key
from tfls_desktop.workbook.numbers import CellError, read_number
from tfls_desktop.workbook.reading.asides import is_total_label, is_total_word
from tfls_desktop.workbook.units import DAYS_A_YEAR
from tfls_desktop.workbook.writing.atomic import SaveError, is_same_file
from tfls_desktop.workbook.writing.template import write_workbook

_UNITS = {Role.TONNES: Name("t", "吨"), Role.CARS: Name("cars", "车")}


@dataclass(frozen=True, slots=True)
class Flow:
    """`amount` is the sum over the period, in tonnes or cars."""

    origin: str
    destination: str
    commodity: str
    amount: float
    cars_per_day: float


@dataclass(frozen=True)
class Flows:
    statistics: Statistics
    mapping: FlowMapping
    days: float
    rows_read: int
    flows: tuple[Flow, ...]
    remarks: tuple[Text, ...]

    @property
    def summary(self) -> Text:
        return Text(
            "{rows:,} rows make {flows:,} shipments, with {origins:,} loading and "
            "{destinations:,} unloading stations: {amount} {unit} in {days} days, or {cars} cars/day.",
            rows=self.rows_read,
            flows=len(self.flows),
            origins=len({flow.origin for flow in self.flows}),
            destinations=len({flow.destination for flow in self.flows}),
            amount=fsum(flow.amount for flow in self.flows),
            unit=_UNITS[self.mapping.unit or Role.TONNES],
            days=self.days,
            cars=round(fsum(flow.cars_per_day for flow in self.flows), 1),
        )

    def draft(self) -> Draft:
        draft = blank_draft()
        draft.settings["payload"] = self.mapping.payload
        for table, names in (
            ("loading_stations", {flow.origin for flow in self.flows}),
            ("unloading_stations", {flow.destination for flow in self.flows}),
        ):
            draft.tables[table] = [Row({"name": name}) for name in sorted(names, key=name_key)]
        for number, flow in enumerate(self.flows, 1):
            row = Row(
                {"name": f"F{number}", "origin": flow.origin, "destination": flow.destination}
            )
            row = row.edited("commodity", flow.commodity or None)
            # Tonnes stay tonnes, so that a later change of payload still counts.
            if self.mapping.unit is Role.TONNES:
                row = row.edited("annual_volume", flow.amount * DAYS_A_YEAR / self.days)
            else:
                row = row.edited("volume", flow.cars_per_day)
            draft.tables["shipments"].append(row)
        return draft

    def write(self, path: str | os.PathLike[str]) -> None:
        source = self.statistics.path
        if is_same_file(source, path):
            raise SaveError(
                Text("{file} holds the statistics. Choose another name.", file=source.name)
            )
        about = tr(
            "Made from {file}. {summary} Fill in the yellow loading rates, then any areas, yards "
            "and services.",
            file=source.name,
            summary=self.summary,
        )
        write_workbook(path, self.draft(), about)


def sum_flows(statistics: Statistics, mapping: FlowMapping) -> Flows:
    """Raises InputError with everything that is missing from the mapping or wrong in the rows."""
    days = mapping.days or (guess_days(statistics, mapping) or (None,))[0]
    missing = [Problem(Severity.ERROR, text) for text in _missing(statistics, mapping, days)]
    if missing or not (mapping.amount and mapping.unit and days):
        raise InputError(missing)
    rows = _Rows(statistics, mapping, mapping.amount, mapping.unit)
    if rows.problems:
        raise InputError(rows.problems)
    per_car = mapping.payload if mapping.unit is Role.TONNES else 1.0
    every = [Flow(*key, total, total / days / per_car) for key, total in rows.totals()]
    flows = [flow for flow in every if flow.amount and flow.cars_per_day >= mapping.minimum]
    if not flows:
        raise limits.refusal(Text("No flow is left. Check the filter and the minimum volume."))
    if len(flows) > limits.MOST_ROWS:
        raise limits.too_many_rows(statistics.sheet)
    remarks = list(rows.remarks())
    if len(flows) < len(every):
        count = len(every) - len(flows)
        remarks.append(Text("Flows left out as 0 or under the minimum: {count:,}.", count=count))
    return Flows(statistics, mapping, days, rows.read, tuple(flows), tuple(remarks))


def _missing(statistics: Statistics, mapping: FlowMapping, days: float | None) -> Iterator[Text]:
    if not statistics.rows:
        yield Text("No table was found. Check the sheet, or the encoding and the separator.")
        return
    if not mapping.origin:
        yield Text("Say which column holds the origin.")
    if not mapping.destination:
        yield Text("Say which column holds the destination.")
    if mapping.origin and mapping.origin == mapping.destination:
        yield Text("Origin and destination are the same column. Choose another for one of them.")
    if not mapping.amount or not mapping.unit:
        yield Text("Say which column holds the amounts, and whether they are tonnes or cars.")
    if not days:
        yield Text("Say which period the table covers.")


class _Rows:
    def __init__(
        self, statistics: Statistics, mapping: FlowMapping, amount: int, unit: Role
    ) -> None:
        self._statistics, self._mapping, self._amount, self._unit = (
            statistics,
            mapping,
            amount,
            unit,
        )
        self._mark = mapping.decimal or guess_decimal(statistics, amount)
        headed = unit_in(statistics.headers[amount])
        self._scale = headed.size * headed.hours if headed and f"{headed.amount}s" == unit else 1.0
        self._amounts: dict[tuple[str, str, str], list[float]] = defaultdict(list)
        self._stations, self._commodities = Directory(), Directory()
        self._totals = self._without_amount = self._hidden = self.read = 0
        self.problems: list[Problem] = []
        for number, cells in statistics.rows.items():
            if all(mapping.keeps(cells, column) for column in mapping.only):
                self._add(number, cells)

    def totals(self) -> list[tuple[tuple[str, str, str], float]]:
        keys = sorted(self._amounts, key=lambda key: tuple(map(name_key, key)))
        return [(key, fsum(self._amounts[key])) for key in keys]

    def remarks(self) -> Iterator[Text]:
        if has_unknown_unit(header := self._statistics.headers[self._amount]):
            yield Text(
                "The figures under “{header}” are taken to be in {unit}.",
                header=header,
                unit=_UNITS[self._unit],
            )
        if self._totals:
            yield Text("Rows left out as totals: {count:,}.", count=self._totals)
        if self._without_amount:
            yield Text(
                "Rows left out for want of an amount: {count:,}.", count=self._without_amount
            )
        if self._hidden:
            yield Text(
                "Hidden or filtered rows that are counted too: {count:,}.", count=self._hidden
            )
        yield from self._namesakes(Role.ORIGIN, self._mapping.origin)
        yield from self._namesakes(Role.DESTINATION, self._mapping.destination)

    def _add(self, number: int, cells: Mapping[int, Cell]) -> None:
        mapping, statistics = self._mapping, self._statistics
        ends = [cells.get(columns[0]) for columns in (mapping.origin, mapping.destination)]
        lacks_an_end = any(map(is_blank, ends))
        if is_blank(cells.get(self._amount)):
            self._without_amount += not all(map(is_blank, ends))
        elif any(map(is_total_word, cells.values())) or (
            lacks_an_end and any(map(is_total_label, cells.values()))
        ):
            self._totals += 1
        elif statistics.separator and max(cells) > max(statistics.headers):
            message = Text(
                "This row has more fields than the header. "
                "Put quotes around any name or figure that holds “{separator}”.",
                separator=statistics.separator,
            )
            self._report(message, number, max(cells))
        else:
            key = (
                self._stations.unified(self._name(number, cells, mapping.origin, required=True)),
                self._stations.unified(
                    self._name(number, cells, mapping.destination, required=True)
                ),
                self._commodities.unified(
                    self._name(number, cells, mapping.commodity, required=False)
                ),
            )
            self._amounts[key].append(self._figure(number, cells[self._amount]))
            self._hidden += number in statistics.source.grid.hidden_rows
            self.read += 1

    def _name(
        self, number: int, cells: Mapping[int, Cell], columns: tuple[int, ...], *, required: bool
    ) -> str:
        for column in columns:
            if fault := fault_in(cells.get(column)):
                self._report(fault.reason, number, column)
        if required and is_blank(cells.get(columns[0])):
            name = self._statistics.headers[columns[0]]
            message = Text("{name} is blank. Fill it in, or delete the row.", name=name)
            self._report(message, number, columns[0])
        texts = (cell_text(cells[i]) for i in columns if not is_blank(cells.get(i)))
        first, *rest = [" ".join(text.split()) for text in texts] or [""]
        return f"{first} ({', '.join(rest)})" if rest else first

    def _figure(self, number: int, cell: Cell) -> float:
        if not self._statistics.source.is_own(number, self._amount):
            cell = merged_figure_cell(cell, "")
        try:
            if fault := fault_in(cell):
                raise CellError(fault.reason)
            assert isinstance(cell, str | float)
            value = read_number(cell, _UNITS[self._unit], self._mark, self._scale)
            if value < 0:
                raise CellError(
                    Text(
                        "{name} cannot be {text}. Type {least} or more.",
                        name=self._statistics.headers[self._amount],
                        text=quoted(cell),
                        least=0,
                    )
                )
        except CellError as error:
            self._report(error.message, number, self._amount)
            return 0.0
        return value

    def _report(self, message: Text, row: int, column: int) -> None:
        self.problems.append(Problem(Severity.ERROR, message, self._statistics.place(row, column)))

    def _namesakes(self, role: Role, columns: tuple[int, ...]) -> Iterator[Text]:
        """Tell when a column such as the origin's region parts stations that share a name."""
        for other in candidates(self._statistics, role, self._amount) if len(columns) == 1 else ():
            regions: dict[Cell, Cell] = {}
            for cells in self._statistics.rows.values():
                station, region = cells.get(columns[0]), cells.get(other)
                if station and region and regions.setdefault(station, region) != region:
                    yield Text(
                        "“{station}” comes with more than one {column}, "
                        "and is taken as one station. "
                        "Use both columns to tell such stations apart.",
                        station=quoted(station),
                        column=self._statistics.headers[other],
                    )
                    return
