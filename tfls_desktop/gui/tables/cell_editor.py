"""Editors for input cells: a line of text, with a drop-down where there is a choice."""

from PySide6.QtCore import QAbstractItemModel, Qt, QTimer, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QCompleter,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from tfls_desktop.gui.tables.base_model import Index
from tfls_desktop.gui.tables.input_model import InputModel
from tfls_desktop.workbook.columns import Kind
from tfls_desktop.workbook.names import join_names, split_names


class ChoiceEditor(QComboBox):
    """In a cell that holds a list, choosing an entry adds it, or takes it out if it is there."""

    chosen = Signal()

    def __init__(self, parent: QWidget, entries: list[str], *, holds_list: bool) -> None:
        super().__init__(parent, editable=True, maxVisibleItems=14)
        self._entries = set(entries)
        self._holds_list = holds_list
        self._before_choice: str | None = None
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.addItems(entries)
        if completer := self.completer():
            # Completing in place would turn a typed S1 into S10.
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
        self.textActivated.connect(self._choose)

    def showPopup(self) -> None:
        self._before_choice = self.currentText()
        widest = max(self._entries, key=len)
        self.view().setMinimumWidth(self.fontMetrics().horizontalAdvance(widest) + 36)
        super().showPopup()

    def hidePopup(self) -> None:
        super().hidePopup()
        # Later, because Qt hides the list before it reports a choice from it.
        QTimer.singleShot(0, self, self._forget_popup)

    def _forget_popup(self) -> None:
        self._before_choice = None

    def _choose(self, entry: str) -> None:
        # Qt also reports a name that was typed in full, which is no choice from the list.
        if self._before_choice is None:
            return
        if self._holds_list:
            names = split_names(self._before_choice, self._entries.__contains__)
            toggled = [n for n in names if n != entry] if entry in names else [*names, entry]
            self.setEditText(join_names(toggled))
        self.chosen.emit()


class CellEditors(QStyledItemDelegate):
    def __init__(self, model: InputModel) -> None:
        super().__init__(model)
        self._model = model

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        column, entries = self._model.table.columns[index.column()], self._model.suggestions(index)
        editor: QWidget
        if entries:
            holds_list = column.kind in (Kind.REFERENCES, Kind.CHOICES)
            editor = choices = ChoiceEditor(parent, entries, holds_list=holds_list)
            choices.chosen.connect(lambda: self._finish(choices))
        else:
            editor = QLineEdit(parent, maxLength=2**31 - 1)
        editor.setAccessibleName(str(column.header))
        return editor

    def _finish(self, editor: QWidget) -> None:
        self.commitData.emit(editor)
        self.closeEditor.emit(editor, QStyledItemDelegate.EndEditHint.NoHint)

    def updateEditorGeometry(
        self, editor: QWidget, option: QStyleOptionViewItem, index: Index
    ) -> None:
        editor.setGeometry(option.rect)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        # Qt asks again whenever a check marks the cells, which would wipe what is being typed.
        if editor.property("filled"):
            return
        editor.setProperty("filled", True)
        if isinstance(editor, QComboBox):
            editor.setCurrentIndex(editor.findText(index.data() or ""))
        line = _line_of(editor)
        line.setText(index.data() or "")
        line.selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if (text := _line_of(editor).text()) != (index.data() or ""):
            model.setData(index, text)


def _line_of(editor: QWidget) -> QLineEdit:
    line = editor.lineEdit() if isinstance(editor, QComboBox) else editor
    assert isinstance(line, QLineEdit)
    return line
