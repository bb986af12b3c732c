"""A result as tables, as an Excel report and as JSON."""

from tfls_desktop.report.excel import write_report
from tfls_desktop.report.json_plan import write_json
from tfls_desktop.report.safeguards import ReportError, propose_report_path
from tfls_desktop.report.summary import Figure, Summary, summarise
from tfls_desktop.report.table import Cell, Column, Kind, Mark, Row, Table
from tfls_desktop.report.tables import result_tables
from tfls_desktop.report.what_if_tables import bottleneck_table, scenario_table
from tfls_desktop.report.why import why_table

__all__ = [
    "Cell",
    "Column",
    "Figure",
    "Kind",
    "Mark",
    "ReportError",
    "Row",
    "Summary",
    "Table",
    "bottleneck_table",
    "propose_report_path",
    "result_tables",
    "scenario_table",
    "summarise",
    "why_table",
    "write_json",
    "write_report",
]
