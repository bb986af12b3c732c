"""Going through the rows of statistics, and adding each to its flow."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from math import fsum

from tfls_desktop.domain.problems import Problem, Severity
from tfls_desktop.i18n import Text
from tfls_desktop.workbook.cells import (
    Cell,
    cell_text,
    fault_in,
    is_blank,
    merged_figure_cell,
    quoted,
)
from tfls_desktop.workbook.checking.directory import Directory
from tfls_desktop.workbook.checking.values import read_value
from tfls_desktop.workbook.columns import Column
from tfls_desktop.workbook.flows.mapping import FlowMapping, candidates, guess_decimal
from tfls_desktop.workbook.flows.statistics import Statistics
from tfls_desktop.workbook.flows.vocabulary import Role
from tfls_desktop.workbook.names import name_key
from tfls_desktop.workbook.numbers import CellError
from tfls_desktop.workbook.reading.asides import is_total_label, is_total_word

FlowKey = tuple[str, str, str]


class Tally:
    """The amounts are in sheet column `index`, and are read as `column` prescribes."""

    def __init__(
        self, statistics: Statistics, mapping: FlowMapping, index: int, column: Column
    ) -> None:
        self._statistics, self._mapping = statistics, mapping
        self._index, self._column = index, column
        self._mark = mapping.decimal or guess_decimal(statistics, index)
        self._amounts: dict[FlowKey, list[float]] = defaultdict(list)
        self._stations, self._commodities = Directory(), Directory()
        self._total_rows = self._blank_rows = self._hidden_rows = self.rows_read = 0
        self.problems: list[Problem] = []
        for number, cells in statistics.rows.items():
            if all(mapping.keeps(cells, filtered) for filtered in mapping.only):
                self._add(number, cells)

    def sums(self) -> dict[FlowKey, float]:
        """By origin, destination and commodity, in that order."""
        keys = sorted(self._amounts, key=lambda key: tuple(map(name_key, key)))
        return {key: fsum(self._amounts[key]) for key in keys}

    def remarks(self) -> Iterator[Text]:
        if count := self._total_rows:
            yield Text("Rows left out as totals: {count:,}.", count=count)
        if count := self._blank_rows:
            yield Text("Rows left out for want of an amount: {count:,}.", count=count)
        if count := self._hidden_rows:
            yield Text("Hidden or filtered rows that are counted too: {count:,}.", count=count)
        yield from self._namesakes(Role.ORIGIN, self._mapping.origin)
        yield from self._namesakes(Role.DESTINATION, self._mapping.destination)

    def _add(self, row: int, cells: Mapping[int, Cell]) -> None:
        mapping, statistics = self._mapping, self._statistics
        ends = mapping.origin, mapping.destination
        lacking = [columns[0] for columns in ends if is_blank(cells.get(columns[0]))]
        if is_blank(cells.get(self._index)):
            self._blank_rows += len(lacking) < len(ends)
        elif any(map(is_total_label if lacking else is_total_word, cells.values())):
            self._total_rows += 1
        elif lacking:
            name = statistics.headers[lacking[0]]
            message = Text("{name} is blank. Fill it in, or delete the row.", name=name)
            self._report(message, row, lacking[0])
        elif statistics.separator and max(cells) > max(statistics.headers):
            message = Text(
                "This row has more fields than the header. "
                "Put quotes around any name or figure that holds “{separator}”.",
                separator=statistics.separator,
            )
            self._report(message, row, max(cells))
        else:
            origin, destination = (self._stations.unified(self._name(row, end)) for end in ends)
            commodity = self._commodities.unified(self._name(row, mapping.commodity))
            self._amounts[origin, destination, commodity].append(self._amount(row))
            self._hidden_rows += row in statistics.source.grid.hidden_rows
            self.rows_read += 1

    def _name(self, row: int, columns: tuple[int, ...]) -> str:
        parts = []
        for column in columns:
            cell = self._statistics.rows[row].get(column)
            if fault := fault_in(cell):
                self._report(fault.reason, row, column)
            if not is_blank(cell):
                parts.append(" ".join(cell_text(cell).split()))
        return f"{parts[0]} ({', '.join(parts[1:])})" if len(parts) > 1 else "".join(parts)

    def _amount(self, row: int) -> float:
        cell = self._statistics.rows[row][self._index]
        if not self._statistics.source.is_own(row, self._index):
            cell = merged_figure_cell(cell, "")
        if fault := fault_in(cell):
            self._report(fault.reason, row, self._index)
        elif isinstance(cell, str | float):
            try:
                return float(read_value(self._column, cell, self._mark))
            except CellError as error:
                self._report(error.message, row, self._index)
        return 0.0

    def _report(self, message: Text, row: int, column: int) -> None:
        self.problems.append(Problem(Severity.ERROR, message, self._statistics.place(row, column)))

    def _namesakes(self, role: Role, columns: tuple[int, ...]) -> Iterator[Text]:
        """Tell when a column such as the origin's region parts stations that share a name."""
        for other in candidates(self._statistics, role, self._index) if len(columns) == 1 else ():
            regions: dict[Cell, Cell] = {}
            for cells in self._statistics.rows.values():
                station, region = cells.get(columns[0]), cells.get(other)
                if station and region and regions.setdefault(station, region) != region:
                    yield Text(
                        "“{station}” comes with more than one {column}, and is taken as one "
                        "station. Use both columns to tell such stations apart.",
                        station=quoted(station),
                        column=self._statistics.headers[other],
                    )
                    return
