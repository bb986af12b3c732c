"""Summing rows of statistics into flows, and making a workbook of them."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from math import fsum

from tfls_desktop.domain.problems import InputError, Problem, Severity
from tfls_desktop.domain.rules import reaches
from tfls_desktop.i18n import Text, tr
from tfls_desktop.workbook.columns import Column, Kind
from tfls_desktop.workbook.draft import Draft, Row
from tfls_desktop.workbook.files import limits
from tfls_desktop.workbook.flows.mapping import FlowMapping, guess_period
from tfls_desktop.workbook.flows.statistics import Statistics
from tfls_desktop.workbook.flows.tally import Tally
from tfls_desktop.workbook.flows.vocabulary import Role, has_unknown_unit, unit_in
from tfls_desktop.workbook.from_case import blank_draft
from tfls_desktop.workbook.names import Name, name_key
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
            "{destinations:,} unloading stations: {amount} {unit} in {days} days, "
            "or {cars} cars/day.",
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
    period = guess_period(statistics, mapping)
    days = mapping.days or (period.days if period else None)
    missing = [Problem(Severity.ERROR, text) for text in _missing(statistics, mapping, days)]
    if missing or not (mapping.amount and mapping.unit and days):
        raise InputError(missing)
    header = statistics.headers[mapping.amount]
    scale, remarks = _scale(header, mapping.unit, days / (period.parts if period else 1))
    # A scaled figure is a bare one: "5 t" under "万吨" must not be multiplied.
    unit = _UNITS[mapping.unit] if scale == 1 else Name(header, header)
    column = Column("amount", Name(header, header), Kind.NUMBER, Text("Amount"), unit, maximum=1e15)
    tally = Tally(statistics, mapping, mapping.amount, column)
    if tally.problems:
        raise InputError(tally.problems)
    per_day = days * (mapping.payload if mapping.unit is Role.TONNES else 1)
    every = [
        Flow(*key, total * scale, total * scale / per_day) for key, total in tally.sums().items()
    ]
    flows = [flow for flow in every if flow.amount and reaches(flow.cars_per_day, mapping.minimum)]
    if not flows:
        raise limits.refusal(Text("No flow is left. Check the filter and the minimum volume."))
    if len(flows) > limits.MOST_ROWS:
        raise limits.too_many_rows(statistics.sheet)
    remarks += tally.remarks()
    if count := len(every) - len(flows):
        remarks.append(Text("Flows left out as 0 or under the minimum: {count:,}.", count=count))
    return Flows(statistics, mapping, days, tally.rows_read, tuple(flows), tuple(remarks))


def _scale(header: str, role: Role, days_a_row: float) -> tuple[float, list[Text]]:
    """What turns a row's figure into tonnes or cars, and what to say about it."""
    unit = unit_in(header)
    if unit is None or f"{unit.amount}s" != role:
        doubt = Text(
            "The figures under “{header}” are taken to be in {unit}.",
            header=header,
            unit=_UNITS[role],
        )
        return 1.0, [doubt] if has_unknown_unit(header) else []
    if unit.per != "time":
        return unit.size, []
    remark = Text(
        "“{header}” is a rate, and each row stands for {days} days.", header=header, days=days_a_row
    )
    return float(f"{unit.size * 24 * days_a_row:.12g}"), [remark]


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
