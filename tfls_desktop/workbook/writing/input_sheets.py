"""Writing the input sheets with XlsxWriter, for templates, reports and new files alike."""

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
from tfls_desktop.workbook.text_width import text_width
from tfls_desktop.workbook.writing import cell_checks
from tfls_desktop.workbook.writing.house_style import A4_PAPER, GREY, NAVY, literal

_PALE_BLUE, _PALE_YELLOW = "#DCE6F1", "#FFE699"
_NARROWEST, _WIDEST, _LIST_WIDTH = 15, 60, 20
_ROWS_MEASURED = 500


def write_input_sheets(book: Any, case: Case, trains: Iterable[Train] | None = None) -> None:
    """Add the case's sheets to an XlsxWriter workbook, with `trains` as its current plan."""
    InputSheets(book).write(draft_from_case(case, trains))


class InputSheets:
    def __init__(self, book: Any) -> None:
        self._book = book
        # Formatted as text, a code such as 1-2 or 0105 is not made a date or a number by Excel.
        self._text = book.add_format({"num_format": "@", "align": "left", "indent": 1})
        self._figure = book.add_format({"align": "right", "indent": 1})
        self._tonnes = book.add_format({"align": "right", "indent": 1, "num_format": "#,##0"})
        self._missing = book.add_format({"bg_color": _PALE_YELLOW})
        self._setting = book.add_format({"valign": "vcenter", "indent": 1})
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

    def _header(self, *, required: bool, right: bool = False) -> Any:
        return self._book.add_format(
            {
                "bold": True,
                "align": "right" if right else "left",
                "valign": "vcenter",
                "indent": 1,
                "bg_color": NAVY if required else _PALE_BLUE,
                "font_color": "#FFFFFF" if required else NAVY,
                "right": 1,
                "right_color": "#FFFFFF",
            }
        )

    def _add_sheet(self, table: Table) -> Any:
        sheet = self._book.add_worksheet(str(table.name))
        sheet.set_tab_color(NAVY if table.required else _PALE_BLUE)
        sheet.freeze_panes(1, 0)
        sheet.set_landscape()
        sheet.set_paper(A4_PAPER)
        sheet.fit_to_pages(1, 0)
        sheet.repeat_rows(0)
        sheet.set_footer("&L&A&R&P / &N")
        sheet.set_row(0, 24)
        return sheet

    def _write_settings(self, draft: Draft) -> None:
        sheet = self._add_sheet(schema.SETTINGS_TABLE)
        sheet.hide_gridlines(2)
        for index, column in enumerate(schema.SETTINGS_TABLE.columns):
            sheet.write_string(0, index, str(column.header), self._header(required=True))
        sheet.write_string(0, 2, str(schema.EXPLANATION), self._header(required=False))
        for index, width in enumerate((40, 16, 96)):
            sheet.set_column(index, index, width)
        for row, setting in enumerate(schema.SETTINGS, 1):
            sheet.set_row(row, 21)
            sheet.write_string(row, 0, str(setting.header), self._setting)
            _write_cell(sheet, row, 1, draft.settings.get(setting.key), self._value)
            sheet.write_string(row, 2, str(setting.help), self._help)
            sheet.data_validation(row, 1, row, 1, cell_checks.for_column(setting))

    def _write_table(self, table: Table, rows: Sequence[Row]) -> None:
        sheet = self._add_sheet(table)
        sheet.ignore_errors({"number_stored_as_text": f"A2:Z{MOST_ROWS + 1}"})
        for index, column in enumerate(table.columns):
            style = self._figure if column.is_numeric else self._text
            style = self._tonnes if column.key == "annual_volume" else style
            sheet.set_column(index, index, _column_width(column, rows), style)
            header = self._header(required=column.required, right=column.is_numeric)
            sheet.write_string(0, index, str(column.header), header)
            sheet.write_comment(0, index, _note(column), {"width": 260, "height": 110})
            if check := cell_checks.for_column(column, table):
                sheet.data_validation(1, index, MOST_ROWS, index, check)
            if column.required:
                self._mark_when_blank(sheet, table, column)
        indexes = {key: index for index, key in enumerate(table.column)}
        for number, row in enumerate(rows, 1):
            for key, index in indexes.items():
                if key in row.cells:
                    _write_cell(sheet, number, index, row.cells[key])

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
        sheet.write_string(row, column, literal(stored_text(cell)), style)
    elif style:
        sheet.write_blank(row, column, None, style)


def _note(column: Column) -> str:
    lines = [str(column.help)]
    if column.unit:
        lines.append(tr("Unit: {unit}", unit=column.unit))
    if column.required and not column.stand_in:
        lines.append(tr("Must be filled in."))
    return "\n".join(lines)


def _column_width(column: Column, rows: Sequence[Row]) -> int:
    texts = [str(column.header), *(str(choice.name) for choice in column.choices)]
    if not column.is_numeric:
        texts += [cell_text(row.get(column.key)) for row in rows[:_ROWS_MEASURED]]
    least = _LIST_WIDTH if column.kind in (Kind.REFERENCES, Kind.CHOICES) else _NARROWEST
    return min(_WIDEST, max(least, max(map(text_width, texts)) + 3))
