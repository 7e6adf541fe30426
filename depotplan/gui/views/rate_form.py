"""Asks for what turns distances into money: the rate, the currency and the units."""

import math

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QRadioButton,
    QVBoxLayout,
    QWidget,
)

from depotplan.geography.lanes import lanes_of
from depotplan.gui.plain import label
from depotplan.gui.state.document import Document
from depotplan.gui.state.money import lacks_rate
from depotplan.gui.state.typed_corrections import record_corrections, settings_corrections
from depotplan.gui.state.typed_edits import typed_figure
from depotplan.model.columns import RATES, SETTINGS
from depotplan.model.messages import InputError
from depotplan.model.network import Network
from depotplan.model.settings import Settings

_UNITS = {
    "currency": ("Currency", ("€", "£", "$", "CHF", "kr", "zł", "₹")),
    "quantity_unit": ("Quantities are in", ("t", "pallets", "kg", "cases", "litres", "units")),
    "distance_unit": ("Distances are in", ("km", "miles")),
}
_WIDTH = 440
_ENTRY_WIDTH = 120
_NO_RATE = "The data has distances but no freight rate. Without one, a total is quantity × distance, and not money."
_NO_UNITS = "Name the units of your figures, so that every total and report carries them."


def units_in_use(network: Network) -> list[str]:
    """The fields of the settings."""
    has_distances = not np.isnan(lanes_of(network).distance).all()
    return [field for field in _UNITS if field != "distance_unit" or has_distances]


class RateForm(QDialog):
    """What is entered corrects the baseline, and so holds for every scenario."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        assert document.baseline
        self._document = document
        self._network = document.baseline
        self._asks_rate = lacks_rate(self._network)
        self.setWindowTitle("Freight rate and units" if self._asks_rate else "Units")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._form = QFormLayout()
        self.units = {field: self._unit_box(field) for field in units_in_use(self._network)}
        self.per_unit = QRadioButton("by quantity")
        self.per_unit.setChecked(True)
        self.per_truck = QRadioButton("by the truck")
        self.per_truck.toggled.connect(self._describe)
        self.rate = QLineEdit()
        self.load = QLineEdit()
        self._rate_unit = label(role="muted")
        self._load_unit = label(role="muted")
        self.fault = label(role="bad", wrap=True)
        self.fault.hide()
        self.use_button = QPushButton("Use these", default=True)
        self.use_button.setProperty("role", "primary")
        self.use_button.clicked.connect(self.accept)
        self.skip_button = QPushButton("Go on without a rate" if self._asks_rate else "Cancel", autoDefault=False)
        self.skip_button.clicked.connect(self._go_on if self._asks_rate else self.reject)
        self._lay_out()
        self._describe()

    def accept(self) -> None:
        try:
            self._correct()
        except InputError as error:
            self.fault.setText(str(error))
            self.fault.show()
        else:
            self._go_on()

    def _go_on(self) -> None:
        self.done(QDialog.DialogCode.Accepted)

    def _unit_box(self, field: str) -> QComboBox:
        title, usual = _UNITS[field]
        box = QComboBox(editable=True)
        box.setFixedWidth(_ENTRY_WIDTH)
        box.setCompleter(None)  # type: ignore[arg-type]
        box.addItems(usual)
        box.setCurrentText(getattr(self._network.settings, field))
        if field == "distance_unit" and not box.currentText() and lanes_of(self._network).estimated.all():
            box.setCurrentText("km")  # Estimates are in km until another unit is chosen.
        box.currentTextChanged.connect(self._describe)
        self._form.addRow(title, box)
        return box

    def _lay_out(self) -> None:
        self._load_line = _line(self.load, self._load_unit)
        if self._asks_rate:
            ways = QHBoxLayout()
            ways.addWidget(self.per_unit)
            ways.addWidget(self.per_truck, 1)
            self._form.addRow("Freight is paid", ways)
            self._form.addRow("Rate", _line(self.rate, self._rate_unit))
            self._form.addRow("A truck holds", self._load_line)
            self.rate.setAccessibleName("Rate")
            self.load.setAccessibleName("A truck holds")
        buttons = QHBoxLayout()
        buttons.addStretch()
        buttons.addWidget(self.skip_button)
        buttons.addWidget(self.use_button)
        layout = QVBoxLayout(self)
        layout.setSpacing(10)
        layout.setSizeConstraint(QVBoxLayout.SizeConstraint.SetFixedSize)  # It grows as lines appear.
        reason = label(_NO_RATE if self._asks_rate else _NO_UNITS, wrap=True)
        reason.setFixedWidth(_WIDTH)
        layout.addWidget(reason)
        layout.addLayout(self._form)
        layout.addWidget(self.fault)
        layout.addLayout(buttons)

    def _describe(self) -> None:
        typed = {field: box.currentText().strip() for field, box in self.units.items()}
        one_unit = Settings(quantity_unit=typed["quantity_unit"]).one_unit
        distance = typed.get("distance_unit", "")
        one_distance = "mile" if distance == "miles" else distance or "unit of distance"
        carried = "truck" if self.per_truck.isChecked() else one_unit
        self._rate_unit.setText(f"{typed['currency']} per {carried} per {one_distance}".strip())
        self._load_unit.setText(typed["quantity_unit"] or "units")
        if self._asks_rate:
            self._form.setRowVisible(self._load_line, self.per_truck.isChecked())

    def _correct(self) -> None:
        typed = {SETTINGS.column(field): box.currentText() for field, box in self.units.items()}
        rates = []
        if self._asks_rate:
            _check_above_zero(self.rate, "Type the rate, such as 0.12.")
            if self.per_truck.isChecked():
                _check_above_zero(self.load, "Type how much a truck holds, such as 24.")
                row = {RATES.column("cost_per_distance"): self.rate.text(), RATES.column("load_size"): self.load.text()}
                rates = record_corrections(self._network, RATES, [row])
            else:
                typed = {SETTINGS.column("cost_per_distance"): self.rate.text(), **typed}
        self._document.correct([*rates, *settings_corrections(self._network, typed)])


def _line(entry: QLineEdit, unit: QWidget) -> QHBoxLayout:
    entry.setFixedWidth(_ENTRY_WIDTH)
    line = QHBoxLayout()
    line.addWidget(entry)
    line.addWidget(unit, 1)
    return line


def _check_above_zero(entry: QLineEdit, remedy: str) -> None:
    entry.setFocus()
    if not 0 < (typed_figure(entry.text()) or 0) < math.inf:
        raise InputError(remedy)
