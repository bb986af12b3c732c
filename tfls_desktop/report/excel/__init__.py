"""The Excel report."""

from tfls_desktop.report.excel.book import write_report

__all__ = ["write_report"]
