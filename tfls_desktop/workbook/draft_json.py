"""A draft as JSON data, to recover edits after a crash."""

from dataclasses import asdict, astuple
from pathlib import Path
from typing import Any

from tfls_desktop.domain.problems import Place, Problem, Severity
from tfls_desktop.i18n import Text
from tfls_desktop.workbook.cells import Cell, Unreadable
from tfls_desktop.workbook.draft import Draft, Layout, Row, Source


def to_json(draft: Draft) -> dict[str, Any]:
    return {
        "tables": {
            key: [[row.id, {k: _cell_data(cell) for k, cell in row.cells.items()}] for row in rows]
            for key, rows in draft.tables.items()
        },
        "settings": {key: _cell_data(cell) for key, cell in draft.settings.items()},
        "source": draft.source and _source_data(draft.source),
    }


def from_json(data: dict[str, Any]) -> Draft:
    draft = Draft(settings={key: _cell(cell) for key, cell in data["settings"].items()})
    for key, rows in data["tables"].items():
        draft.tables[key] = [
            Row({k: _cell(cell) for k, cell in cells.items()}, row_id) for row_id, cells in rows
        ]
    draft.source = data["source"] and _source(data["source"])
    return draft


def _cell_data(cell: Cell) -> object:
    return [cell.text, str(cell.reason), cell.cause] if isinstance(cell, Unreadable) else cell


def _cell(data: list[str] | str | float | None) -> Cell:
    return Unreadable(data[0], _worded(data[1]), data[2]) if isinstance(data, list) else data


def _source_data(source: Source) -> dict[str, Any]:
    return {
        "path": str(source.path),
        "digest": source.digest,
        "layouts": {key: asdict(layout) for key, layout in source.layouts.items()},
        "problems": [
            [problem.severity.value, str(problem.message), problem.place and astuple(problem.place)]
            for problem in source.problems
        ],
    }


def _source(data: dict[str, Any]) -> Source:
    layouts = {
        key: Layout(**{**layout, "rows": {int(i): row for i, row in layout["rows"].items()}})
        for key, layout in data["layouts"].items()
    }
    problems = tuple(
        Problem(Severity(severity), _worded(message), place and Place(*place))
        for severity, message, place in data["problems"]
    )
    return Source(Path(data["path"]), data["digest"], layouts, problems)


def _worded(message: str) -> Text:
    return Text("{text}", text=message)
