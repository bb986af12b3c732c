"""Turning a case back into the cells that would give it."""

from collections.abc import Collection, Iterable

from tfls_desktop.domain.audit import arrow
from tfls_desktop.domain.case import Case
from tfls_desktop.domain.replanning import current_trains, kept_trains
from tfls_desktop.domain.scenario import Change, ChangeKind
from tfls_desktop.domain.settings import Settings
from tfls_desktop.domain.train import Train
from tfls_desktop.workbook import schema
from tfls_desktop.workbook.cells import Cell
from tfls_desktop.workbook.columns import Column, Kind, Table
from tfls_desktop.workbook.draft import Draft, Row
from tfls_desktop.workbook.names import join_names

# Half a million tonnes a year earns a train of its own, and few trains collect from more stations.
PRACTICAL_SETTINGS = Settings(single_minimum=23.0, multi_minimum=23.0, multi_most_shipments=3)


def blank_draft() -> Draft:
    return draft_from_case(Case(settings=PRACTICAL_SETTINGS))


def draft_from_case(case: Case, trains: Iterable[Train] | None = None) -> Draft:
    """The case's tables in the current language, with `trains` as its current plan if given."""
    draft = Draft()
    for table in schema.TABLES[:4]:
        draft.tables[table.key] = [_row(table, part) for part in getattr(case, table.key)]
    draft.tables["shipments"] = [_row(schema.SHIPMENTS, s) for s in case.shipments + case.skipped]
    plan = current_trains(case) if trains is None else trains
    draft.tables["current_plan"] = plan_rows(plan, kept_trains(case))
    draft.tables["scenarios"] = [
        _change_row(scenario.name, change)
        for scenario in case.scenarios
        for change in scenario.changes
    ]
    draft.settings = dict(_row(schema.SETTINGS, case.settings).cells)
    return draft


def plan_rows(trains: Iterable[Train], kept: Collection[Train] = ()) -> list[Row]:
    """Rows of the Current plan table, with Keep set on the trains that are in `kept`."""
    to_keep = {(train.route, frozenset(train.shipments)) for train in kept}
    yes = schema.CURRENT_PLAN.column["keep"].word_for(True)
    return [
        _row(schema.CURRENT_PLAN, train).edited(
            "keep", yes if (train.route, frozenset(train.shipments)) in to_keep else None
        )
        for train in trains
    ]


def _row(columns: Table | tuple[Column, ...], part: object) -> Row:
    columns = columns.columns if isinstance(columns, Table) else columns
    cells = {column.key: _cell(column, getattr(part, column.key, None)) for column in columns}
    return Row({key: cell for key, cell in cells.items() if cell is not None})


def _cell(column: Column, value: object) -> Cell:
    if value is None:
        return None
    if isinstance(value, tuple):
        words = value if column.kind is Kind.REFERENCES else map(column.word_for, value)
        return join_names(words) or None
    if column.kind is Kind.CHOICE:
        return column.word_for(value)
    return float(value) if isinstance(value, int | float) else str(value) or None


def _change_row(name: str, change: Change) -> Row:
    target = arrow(*change.target) if len(change.target) == 2 else "".join(change.target)
    column = schema.SERVICES.column["capacity"]
    if change.kind is ChangeKind.SET_SETTING:
        column = schema.SETTING[target]
        target = str(column.header)
    value = _cell(column, change.value)
    if value is None and change.kind in (ChangeKind.SET_CAPACITY, ChangeKind.SET_SETTING):
        value = str(schema.NO_LIMIT)
    row = Row({"name": name, "change": schema.SCENARIOS.column["change"].word_for(change.kind)})
    return row.edited("target", target or None).edited("value", value)
