"""The row numbers down the side of an input table."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QHeaderView

from tfls_desktop.gui.tables.input_model import InputModel

_PADDING = 18


class RowNumbers(QHeaderView):
    """To find its width, Qt's own header asks Python about hundreds of rows, again and again."""

    def __init__(self, model: InputModel, row_height: int) -> None:
        super().__init__(Qt.Orientation.Vertical)
        self._input = model
        self.setSectionsClickable(True)
        self.setHighlightSections(True)
        self.setDefaultSectionSize(row_height)

    def sizeHint(self) -> QSize:
        widest = "0" * max(2, len(str(self._input.last_sheet_row())))
        return QSize(self.fontMetrics().horizontalAdvance(widest) + _PADDING, 0)
