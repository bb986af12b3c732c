"""The settings, as a form with units and explanations."""

from functools import partial

from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox, QLineEdit

from tfls_desktop.domain.problems import Place
from tfls_desktop.domain.settings import Settings
from tfls_desktop.gui.commands.actions import Actions
from tfls_desktop.gui.pages.page import Page
from tfls_desktop.gui.state.session import Session
from tfls_desktop.gui.widgets.layout import (
    PAGE_MARGIN,
    STRETCH,
    card,
    column,
    grid,
    holder,
    restyle,
    row,
    scrolling,
)
from tfls_desktop.gui.widgets.plain import label
from tfls_desktop.i18n import Text, number
from tfls_desktop.workbook import cell_text, schema, typed_cell

# Each heading stands above the setting named, and holds until the next.
_HEADINGS = {
    "train_size": Text("Trains"),
    "single_minimum": Text("Rules"),
    "most_moved": Text("Solving"),
}
_NAME_WIDTH, _FIELD_WIDTH, _UNIT_WIDTH = 220, 130, 64


class _Choice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling the form must not change a setting that passes under the pointer."""
        event.ignore()


class SettingsPage(Page):
    def __init__(self, session: Session, commands: Actions) -> None:
        super().__init__(session, commands)
        self._document = document = session.document
        self.fields = {setting.key: self._field(setting) for setting in schema.SETTINGS}
        self._explanations = {key: label(wrap=True) for key in self.fields}
        cards = []
        for setting in schema.SETTINGS:
            if setting.key in _HEADINGS:
                form = grid(10, 6)
                form.setColumnStretch(3, 1)
                form.setColumnMinimumWidth(0, _NAME_WIDTH)
                form.setColumnMinimumWidth(2, _UNIT_WIDTH)
                cards.append(card(label(_HEADINGS[setting.key], "heading"), row(form)))
            line = form.rowCount()
            form.addWidget(label(setting.name), line, 0)
            form.addWidget(self.fields[setting.key], line, 1)
            form.addWidget(label(setting.unit or "", "muted"), line, 2)
            form.addWidget(self._explanations[setting.key], line, 3)
        content = holder(column(*cards, STRETCH, spacing=10, margin=PAGE_MARGIN))
        self.setLayout(column(scrolling(content)))
        document.edited.connect(self._show_values)
        document.checked.connect(self._show_problems)
        self._show_values()
        self._show_problems()

    def go_to(self, place: Place) -> None:
        if place.column in self.fields:
            self.fields[place.column].setFocus()

    def _field(self, setting: schema.Column) -> QLineEdit | QComboBox:
        field: QLineEdit | QComboBox
        if setting.choices:
            field = _Choice()
            field.addItems([str(choice.name) for choice in setting.choices])
            field.textActivated.connect(partial(self._set, setting))
        else:
            default = getattr(Settings(), setting.key)
            blank = str(schema.NO_LIMIT) if default is None else number(default)
            field = line = QLineEdit(placeholderText=blank)
            line.editingFinished.connect(lambda: self._set(setting, line.text()))
        field.setFixedWidth(_FIELD_WIDTH)
        field.setAccessibleName(str(setting.header))
        field.setAccessibleDescription(str(setting.help))
        return field

    def _set(self, setting: schema.Column, text: str) -> None:
        if text != cell_text(self._document.draft.settings.get(setting.key)):
            self._document.edit(settings={setting.key: typed_cell(setting, text)})

    def _show_values(self) -> None:
        for key, field in self.fields.items():
            setting, cell = schema.SETTING[key], self._document.draft.settings.get(key)
            if isinstance(field, QLineEdit):
                field.setText(cell_text(cell))
            else:
                choice = setting.choice(cell or getattr(Settings(), key))
                field.setPlaceholderText(cell_text(cell))
                field.setCurrentIndex(setting.choices.index(choice) if choice else -1)

    def _show_problems(self) -> None:
        problems = {
            problem.place.column: problem
            for problem in reversed(self._document.problems)
            if problem.place and problem.place.table == "settings"
        }
        for key, field in self.fields.items():
            problem, explanation = problems.get(key), self._explanations[key]
            explanation.setText(str(problem.message if problem else schema.SETTING[key].help))
            restyle(explanation, "kind", problem.severity.value if problem else "muted")
            restyle(field, "tone", problem.severity.value if problem else "")
