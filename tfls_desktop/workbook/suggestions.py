"""What a cell's drop-down offers."""

from tfls_desktop.domain.audit import arrow
from tfls_desktop.domain.scenario import ChangeKind
from tfls_desktop.domain.train import Pattern
from tfls_desktop.workbook import schema
from tfls_desktop.workbook.cells import cell_text, is_blank
from tfls_desktop.workbook.draft import Draft, Row
from tfls_desktop.workbook.headers import match_header


def suggestions(draft: Draft, table: str, key: str, row: Row) -> list[str]:
    column = schema.TABLE[table].column[key]
    if column.choices:
        return [str(choice.name) for choice in column.choices]
    if table == "scenarios" and key != "name":
        return _targets(draft, row) if key == "target" else _setting_choices(row)
    if not column.refers_to:
        return _entries(draft, key, table) if column.kind is schema.Kind.TEXT else []
    tables = column.refers_to
    if len(tables) > 1 and (
        pattern := schema.CURRENT_PLAN.column["pattern"].choice(row.get("pattern"))
    ):
        tables = tables[1:] if pattern.value is Pattern.DIRECT else tables[:1]
    return _entries(draft, "name", *tables)


def _entries(draft: Draft, key: str, *tables: str) -> list[str]:
    cells = (row.get(key) for table in tables for row in draft.tables[table])
    return list(dict.fromkeys(cell_text(cell) for cell in cells if not is_blank(cell)))


def _targets(draft: Draft, row: Row) -> list[str]:
    change = schema.SCENARIOS.column["change"].choice(row.get("change"))
    match change and change.value:
        case ChangeKind.SCALE_COMMODITY:
            return _entries(draft, "commodity", "shipments")
        case ChangeKind.SCALE_STATION:
            return _entries(draft, "name", "loading_stations", "unloading_stations")
        case ChangeKind.CLOSE_YARD:
            return _entries(draft, "name", "yards")
        case ChangeKind.CLOSE_SERVICE | ChangeKind.SET_CAPACITY:
            return [
                arrow(cell_text(service.get("from_yard")), cell_text(service.get("to_yard")))
                for service in draft.tables["services"]
            ]
        case ChangeKind.SET_SETTING:
            return [str(setting.header) for setting in schema.SETTINGS]
    return []


def _setting_choices(row: Row) -> list[str]:
    match = match_header(cell_text(row.get("target")), schema.SETTINGS)
    return [str(choice.name) for choice in match.column.choices] if match else []
