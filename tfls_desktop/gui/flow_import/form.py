"""The choices of how to read a table of statistics."""

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QFormLayout, QWidget

from tfls_desktop.gui.widgets.layout import holder, row
from tfls_desktop.gui.widgets.plain import label, tooltip
from tfls_desktop.i18n import tr
from tfls_desktop.workbook.flows.mapping import FlowMapping
from tfls_desktop.workbook.flows.period import PERIODS
from tfls_desktop.workbook.flows.statistics import Statistics
from tfls_desktop.workbook.flows.text_file import ENCODINGS, SEPARATORS
from tfls_desktop.workbook.flows.vocabulary import Role

_MOST_FILTER_VALUES = 2_000
_OTHER_PERIOD = -1.0


class MappingForm(QWidget):
    """`reread` carries new arguments for `read_statistics`; `changed` asks for new sums."""

    reread = Signal(dict)
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._statistics: Statistics | None = None
        self._form = QFormLayout(self)
        self._form.setVerticalSpacing(4)
        self._form.setContentsMargins(0, 0, 8, 0)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._add_file_fields()
        self._add_column_fields()
        self._add_selection_fields()
        self.sheet.activated.connect(lambda: self._ask_to_reread(sheet=self.sheet))
        self.encoding.activated.connect(lambda: self._ask_to_reread(encoding=self.encoding))
        self.separator.activated.connect(
            lambda: self._ask_to_reread(encoding=self.encoding, separator=self.separator)
        )
        for box in self.findChildren(QComboBox):
            if box not in (self.sheet, self.encoding, self.separator):
                box.activated.connect(self._on_choice)
        for spin in self.findChildren(QDoubleSpinBox):
            spin.valueChanged.connect(self._on_choice)
        self._show_what_applies()

    def _add_file_fields(self) -> None:
        self._add_heading(tr("How the file is written"))
        self.sheet = self._choice(tr("Sheet"))
        self.encoding = self._choice(tr("Encoding"), ((name, name) for name in ENCODINGS))
        names = tr("Comma"), tr("Semicolon"), tr("Tab"), tr("Vertical bar")
        self.separator = self._choice(tr("Separator"), zip(names, SEPARATORS, strict=True))
        marks = (tr("As the figures show"), None), ("1,234.5", "."), ("1.234,5", ",")
        self.decimal = self._choice(tr("Numbers"), marks)

    def _add_column_fields(self) -> None:
        self._add_heading(tr("What the columns hold"))
        self.origin, self.origin_region = self._station_choices(tr("Origin"))
        self.destination, self.destination_region = self._station_choices(tr("Destination"))
        self.commodity = self._choice(tr("Commodity"))
        self.amount = _box(tr("Amount"))
        units = (tr("(unit)"), None), (tr("tonnes"), Role.TONNES), (tr("cars"), Role.CARS)
        self.unit = _box(tr("Unit of the amount"), units)
        self._add(tr("Amount"), _halves(self.amount, self.unit))
        names = tr("A day"), tr("A week"), tr("A month"), tr("A quarter"), tr("A year")
        periods = [("", None), *zip(names, PERIODS.values(), strict=True)]
        self.period = self._choice(tr("Period covered"), [*periods, (tr("Other"), _OTHER_PERIOD)])
        self.days = self._figure(tr("Days"), 1, 36_500, 30)
        self.payload = self._figure(tr("Payload (t/car)"), 1, 400, FlowMapping().payload)

    def _add_selection_fields(self) -> None:
        self._add_heading(tr("What to keep"))
        self.filter_column = _box(tr("Column to filter by"))
        self.filter_value = _box(tr("Value to keep"))
        self.filter_column.activated.connect(self._list_filter_values)
        self._add(tr("Only rows where"), _halves(self.filter_column, self.filter_value))
        self.minimum = self._figure(tr("At least (cars/day)"), 0, 100_000, 0)

    def present(self, statistics: Statistics, guess: FlowMapping) -> None:
        self._statistics = statistics
        _fill(self.sheet, ((name, name) for name in statistics.sheets))
        _select(self.sheet, statistics.sheet)
        _select(self.encoding, statistics.encoding)
        _select(self.separator, statistics.separator)
        columns = [(header, index) for index, header in statistics.headers.items()]
        for box, blank, chosen in (
            (self.origin, tr("(choose)"), guess.origin),
            (self.origin_region, tr("(no region)"), ()),
            (self.destination, tr("(choose)"), guess.destination),
            (self.destination_region, tr("(no region)"), ()),
            (self.commodity, tr("(none)"), guess.commodity),
            (self.amount, tr("(choose)"), (guess.amount,)),
            (self.filter_column, tr("(all rows)"), ()),
        ):
            _fill(box, [(blank, None), *columns])
            _select(box, next(iter(chosen), None))
        _select(self.unit, guess.unit)
        self._list_filter_values()
        self._show_what_applies()

    def show_guessed_period(self, text: str) -> None:
        self.period.setItemText(0, text or tr("(choose)"))

    def mapping(self) -> FlowMapping:
        unit, days, column = (b.currentData() for b in (self.unit, self.period, self.filter_column))
        return FlowMapping(
            origin=_columns(self.origin, self.origin_region),
            destination=_columns(self.destination, self.destination_region),
            commodity=_columns(self.commodity),
            amount=self.amount.currentData(),
            unit=unit and Role(unit),
            days=self.days.value() if days == _OTHER_PERIOD else days,
            decimal=self.decimal.currentData(),
            only={column: (self.filter_value.currentText(),)} if column else {},
            minimum=self.minimum.value(),
            payload=self.payload.value(),
        )

    def _ask_to_reread(self, **boxes: QComboBox) -> None:
        self.reread.emit({key: box.currentData() for key, box in boxes.items()})

    def _on_choice(self) -> None:
        self._show_what_applies()
        self.changed.emit()

    def _show_what_applies(self) -> None:
        is_workbook = bool(self._statistics and self._statistics.sheets)
        self._form.setRowVisible(self.sheet, is_workbook)
        self._form.setRowVisible(self.encoding, not is_workbook)
        self._form.setRowVisible(self.separator, not is_workbook)
        self._form.setRowVisible(self.days, self.period.currentData() == _OTHER_PERIOD)
        self._form.setRowVisible(self.payload, self.unit.currentData() != Role.CARS)

    def _list_filter_values(self) -> None:
        column = self.filter_column.currentData()
        values = self._statistics.values(column) if self._statistics and column else []
        _fill(self.filter_value, ((value, value) for value in values[:_MOST_FILTER_VALUES]))
        self.filter_value.setEnabled(bool(values))

    def _station_choices(self, name: str) -> tuple[QComboBox, QComboBox]:
        station, region = _box(name), _box(tr("Region of the {end}", end=name))
        region.setToolTip(tooltip(tr("A second column, to tell apart stations of the same name.")))
        self._add(name, _halves(station, region))
        return station, region

    def _choice(self, name: str, entries: Iterable[tuple[str, object]] = ()) -> QComboBox:
        box = _box(name, entries)
        self._add(name, box)
        return box

    def _figure(self, name: str, least: float, most: float, value: float) -> QDoubleSpinBox:
        spin = QDoubleSpinBox(decimals=1, minimum=least, maximum=most, value=value)
        spin.setButtonSymbols(QDoubleSpinBox.ButtonSymbols.NoButtons)
        spin.setAccessibleName(name)
        self._add(name, spin)
        return spin

    def _add(self, name: str, field: QWidget) -> None:
        caption = label(name)
        caption.setMinimumHeight(field.sizeHint().height())
        self._form.addRow(caption, field)

    def _add_heading(self, text: str) -> None:
        heading = label(text, "heading")
        heading.setContentsMargins(0, 6, 0, 0)
        self._form.addRow(heading)


def _box(name: str, entries: Iterable[tuple[str, object]] = ()) -> QComboBox:
    box = QComboBox()
    box.setAccessibleName(name)
    # A long header must not widen the form.
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    _fill(box, entries)
    return box


def _halves(first: QComboBox, second: QComboBox) -> QWidget:
    layout = row(first, second)
    layout.setStretch(0, 4)
    layout.setStretch(1, 3)
    return holder(layout)


def _fill(box: QComboBox, entries: Iterable[tuple[str, object]]) -> None:
    box.clear()
    for text, data in entries:
        box.addItem(text, data)


def _select(box: QComboBox, data: Any) -> None:
    if data and box.findData(data) < 0:
        box.addItem(str(data), data)
    box.setCurrentIndex(max(0, box.findData(data)))


def _columns(first: QComboBox, *others: QComboBox) -> tuple[int, ...]:
    chosen = [box.currentData() for box in (first, *others)]
    return tuple(filter(None, chosen)) if chosen[0] else ()
