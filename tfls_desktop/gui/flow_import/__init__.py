"""The dialog that makes a workbook from traffic statistics."""

from tfls_desktop.gui.flow_import.dialog import FlowImportDialog

__all__ = ["FlowImportDialog"]
