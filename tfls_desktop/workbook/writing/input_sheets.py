"""Writing the input sheets with XlsxWriter, for templates, reports and new files alike."""

import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

from tfls_desktop.domain.case import Case
from tfls_desktop.domain.train import Train
from tfls_desktop.i18n import tr
from tfls_desktop.workbook import schema
from tfls_desktop.workbook.cells import Cell, cell_text, column_letters, stored_text
from tfls_desktop.workbook.columns import Column, Kind, Table
from tfls_desktop.workbook.draft import Draft, Row
from tfls_desktop.workbook.files.limits import MOST_ROWS
from tfls_desktop.workbook.from_case import draft_from_case
from tfls_desktop.workbook.writing import cell_checks

NAVY, PALE_BLUE, PALE_YELLOW, GREY = "#1F3A5F", "#DCE6F1", "#FFE699", "#595959"
_NARROWEST, _WIDEST, _LIST_WIDTH = 12, 48, 22
_ROWS_MEASURED = 500
_A4 = 9


def write_input_sheets(book: Any, case: Case, trains: Iterable[Train] | None = None) -> None:
    """Add the case's sheets to an XlsxWriter workbook, with `trains` as its current plan."""
    InputSheets(book).write(draft_from_case(case, trains))


class InputSheets:
    def __init__(self, book: Any) -> None:
        self._book = book
        header = {"bold": True, "text_wrap": True, "valign": "vcenter", "border": 1}
        header["border_color"] = "#FFFFFF"
        self._required = book.add_format(header | {"bg_color": NAVY, "font_color": "#FFFFFF"})
        self._optional = book.add_format(header | {"bg_color": PALE_BLUE, "font_color": NAVY})
        # Formatted as text, a code such as 1-2 or 0105 is not made a date or a number by Excel.
        self._text = book.add_format({"num_format": "@", "align": "left", "indent": 1})
        self._missing = book.add_format({"bg_color": PALE_YELLOW})
        self._setting = book.add_format({"valign": "vcenter"})
        self._value = book.add_format(
            {"align": "center", "valign": "vcenter", "border": 1, "border_color": "#BFBFBF"}
        )
        self._help = book.add_format(
            {"font_color": GREY, "text_wrap": True, "valign": "vcenter", "indent": 1}
        )

    def write(self, draft: Draft) -> None:
        self._write_settings(draft)
        for table in schema.TABLES:
            self._write_table(table, draft.filled_rows(table.key))

    def _add_sheet(self, table: Table) -> Any:
        sheet = self._book.add_worksheet(str(table.name))
        sheet.set_tab_color(NAVY if table.required else PALE_BLUE)
        sheet.freeze_panes(1, 0)
        sheet.set_landscape()
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        sheet.set_header("&L&A")
        sheet.set_footer("&C&P / &N")
        return sheet

    def _write_settings(self, draft: Draft) -> None:
        sheet = self._add_sheet(schema.SETTINGS_TABLE)
        sheet.hide_gridlines(2)
        sheet.set_row(0, 24)
        for index, column in enumerate(schema.SETTINGS_TABLE.columns):
            sheet.write_string(0, index, str(column.header), self._required)
        sheet.write_string(0, 2, str(schema.EXPLANATION), self._optional)
        for index, width in enumerate((38, 16, 96)):
            sheet.set_column(index, index, width)
        for row, setting in enumerate(schema.SETTINGS, 1):
            sheet.set_row(row, 21)
            sheet.write_string(row, 0, str(setting.header), self._setting)
            _write_cell(sheet, row, 1, draft.settings.get(setting.key), self._value)
            sheet.write_string(row, 2, str(setting.help), self._help)
            sheet.data_validation(row, 1, row, 1, cell_checks.for_column(setting))

    def _write_table(self, table: Table, rows: Sequence[Row]) -> None:
        sheet = self._add_sheet(table)
        sheet.set_row(0, 34)
        sheet.ignore_errors({"number_stored_as_text": f"A2:Z{MOST_ROWS + 1}"})
        for index, column in enumerate(table.columns):
            style = None if column.is_numeric else self._text
            sheet.set_column(index, index, _column_width(column, rows), style)
            header = self._required if column.required else self._optional
            sheet.write_string(0, index, str(column.header), header)
            sheet.write_comment(0, index, _note(column), {"width": 260, "height": 110})
            if check := cell_checks.for_column(column, table):
                sheet.data_validation(1, index, MOST_ROWS, index, check)
            if column.required:
                self._mark_when_blank(sheet, table, column)
        for number, row in enumerate(rows, 1):
            for index, column in enumerate(table.columns):
                _write_cell(sheet, number, index, row.get(column.key))

    def _mark_when_blank(self, sheet: Any, table: Table, column: Column) -> None:
        letter = {key: column_letters(index) for index, key in enumerate(table.column, 1)}
        cells = "&".join(f"${letter[key]}2" for key in (column.key, column.stand_in) if key)
        formula = f'=AND({cells}="",COUNTA($A2:${column_letters(len(letter))}2)>0)'
        sheet.conditional_format(
            f"{letter[column.key]}2:{letter[column.key]}{MOST_ROWS + 1}",
            {"type": "formula", "criteria": formula, "format": self._missing},
        )


class _Exact(float):
    """XlsxWriter keeps 16 digits, and some numbers need 17 to be read back the same."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)).removesuffix(".0").upper()


def _write_cell(sheet: Any, row: int, column: int, cell: Cell, style: Any = None) -> None:
    if isinstance(cell, float | int):
        sheet.write_number(row, column, _Exact(cell), style)
    elif cell is not None:
        text = stored_text(cell)
        # XlsxWriter would take such a text for its own markup of rich text.
        is_markup = text.startswith("<r>") and text.endswith("</r>")
        sheet.write_string(row, column, text + " " if is_markup else text, style)
    elif style:
        sheet.write_blank(row, column, None, style)


def _note(column: Column) -> str:
    lines = [str(column.help)]
    if column.unit:
        lines.append(tr("Unit: {unit}", unit=column.unit))
    if column.required and not column.stand_in:
        lines.append(tr("Must be filled in."))
    return "\n".join(lines)


def text_width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def _column_width(column: Column, rows: Sequence[Row]) -> int:
    texts = [str(column.name), *(str(choice.name) for choice in column.choices)]
    if not column.is_numeric:
        texts += [cell_text(row.get(column.key)) for row in rows[:_ROWS_MEASURED]]
    least = _LIST_WIDTH if column.kind in (Kind.REFERENCES, Kind.CHOICES) else _NARROWEST
    return min(_WIDEST, max(least, max(map(text_width, texts)) + 4))
