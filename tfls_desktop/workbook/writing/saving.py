"""Saving a draft without destroying anything that the user's own workbook holds."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from tfls_desktop.domain.problems import InputError, Place
from tfls_desktop.i18n import Text
from tfls_desktop.workbook import schema
from tfls_desktop.workbook.cells import address
from tfls_desktop.workbook.draft import Draft, Source
from tfls_desktop.workbook.files.opening import Spreadsheet, read_bytes
from tfls_desktop.workbook.names import first_few
from tfls_desktop.workbook.reading.load import digest_of, draft_from_bytes, load_draft
from tfls_desktop.workbook.writing.atomic import SaveError, atomic_write, is_same_file
from tfls_desktop.workbook.writing.edits import find_edits, holds
from tfls_desktop.workbook.writing.patch import Patch
from tfls_desktop.workbook.writing.sheet_xml import Unpatchable
from tfls_desktop.workbook.writing.template import write_workbook

RowNumbers = Mapping[str, Mapping[int, int]]


class NeedsNewName(SaveError):
    """The draft's own file cannot take the edits without loss; the message says why."""


@dataclass(frozen=True, slots=True)
class _EditedCopy:
    data: bytes
    patch: Patch
    saved: Draft
    rows: RowNumbers
    below_totals: list[Place]


def save_draft(draft: Draft, path: str | os.PathLike[str] | None = None) -> tuple[Text, ...]:
    """Save to `path`, or to the draft's own file, and tie the draft to what was written.

    Returns remarks for the user. Raises NeedsNewName rather than lose anything in the own file.
    """
    if path is None and draft.path is None:
        raise NeedsNewName(Text("This case has no file yet. Choose a name for it."))
    target = Path(path or draft.path or "").absolute()
    source = draft.source
    if source is None:
        return _save_fresh(draft, target)
    is_own_file = is_same_file(source.path, target)
    try:
        copy = _edited_copy(draft, source)
    except NeedsNewName:
        if is_own_file and target.exists():
            raise
        return _save_fresh(draft, target)
    lost = first_few(copy.patch.replaced)
    if is_own_file and lost:
        raise NeedsNewName(
            Text(
                "Saving would replace the formulas in {cells} by values. "
                "Save under a new name, and your file keeps them.",
                cells=lost,
            )
        )
    if not is_own_file and target.suffix.lower() != (".xlsm" if copy.patch.has_macros else ".xlsx"):
        return _save_fresh(draft, target)
    if copy.patch.changes_something or not is_own_file:
        with atomic_write(target) as temporary:
            temporary.write_bytes(copy.data)
        _tie(draft, copy.saved, target, copy.rows)
    remarks = []
    if lost:
        remarks.append(Text("In the new file, values replace the formulas in {cells}.", cells=lost))
    if copy.below_totals:
        remarks.append(
            Text(
                "New rows are under the total row, from {cells}. They are planned, but your total "
                "leaves them out until you move them up in Excel.",
                cells=copy.below_totals,
            )
        )
    if copy.patch.has_formulas and copy.patch.changes_something:
        remarks.append(
            Text(
                "Formulas keep their last results. If any depends on your edits, "
                "open the file in Excel and save it to renew them."
            )
        )
    return tuple(remarks)


def save_suffix(draft: Draft) -> str:
    """The extension to propose for a copy: only .xlsm keeps macros."""
    return ".xlsm" if draft.path and draft.path.suffix.lower() == ".xlsm" else ".xlsx"


def changed_on_disk(draft: Draft) -> bool:
    """Whether the draft's file now holds something else. One that cannot be read does not."""
    try:
        return bool(
            draft.source and digest_of(read_bytes(draft.source.path)) != draft.source.digest
        )
    except InputError:
        return False


def _edited_copy(draft: Draft, source: Source) -> _EditedCopy:
    file = source.path.name
    try:
        data = read_bytes(source.path)
    except InputError as error:
        raise NeedsNewName(error.problems[0].message) from error
    if digest_of(data) != source.digest:
        raise NeedsNewName(
            Text(
                "{file} has changed since it was opened here. "
                "Save under a new name to keep both versions.",
                file=file,
            )
        )
    book = Spreadsheet(source.path, data)
    if not book.is_xlsx:
        raise NeedsNewName(
            Text("Edits cannot be saved into an .xls or .ods file. Save as a new .xlsx file.")
        )
    edits = find_edits(draft, draft_from_bytes(source.path, data), book)
    try:
        patch = Patch(data, edits.values())
        data = patch.to_bytes() if patch.changes_something else data
        saved = draft_from_bytes(source.path, data)
        if not holds(saved, draft, edits):
            raise Unpatchable
    except (Unpatchable, InputError) as error:
        raise NeedsNewName(
            Text(
                "These edits do not fit the layout of {file}, as with merged cells or a formula "
                "that fills several cells. Save under a new name, and your file stays as it is.",
                file=file,
            )
        ) from error
    rows = {key: sheet.rows for key, sheet in edits.items()}
    below_totals = [
        Place(sheet.name, address(sheet.below_total, sheet.header[1]))
        for sheet in edits.values()
        if sheet.below_total
    ]
    return _EditedCopy(data, patch, saved, rows, below_totals)


def _save_fresh(draft: Draft, target: Path) -> tuple[Text, ...]:
    earlier = draft.path
    write_workbook(target, draft)
    rows = {
        table.key: {row.id: number for number, row in enumerate(draft.filled_rows(table.key), 2)}
        for table in schema.TABLES
    }
    _tie(draft, load_draft(target), target, rows)
    if earlier is None or earlier == target:
        return ()
    remark = Text(
        "The new file holds the input tables alone. "
        "Any other sheets, columns, formulas and formatting are still in {file}.",
        file=earlier.name,
    )
    return (remark,)


def _tie(draft: Draft, saved: Draft, path: Path, rows: RowNumbers) -> None:
    """Give the draft the source of `saved`, with its own row ids."""
    assert saved.source
    layouts = {
        key: replace(layout, rows=rows[key]) if key in schema.TABLE else layout
        for key, layout in saved.source.layouts.items()
    }
    draft.source = replace(saved.source, path=path, layouts=layouts)
