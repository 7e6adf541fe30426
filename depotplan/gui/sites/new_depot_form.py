"""Whether any town can be a site, and the figures of a new depot there."""

import math

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QHBoxLayout, QWidget

from depotplan.gui.plain import label, tooltip
from depotplan.model.columns import Kind
from depotplan.model.network import Network
from depotplan.planning.siting.new_depots import NewDepot, like_existing

_LARGEST = 1e13
_WIDTH_IN_DIGITS = 14


class FigureBox(QDoubleSpinBox):
    """A figure of 0 or more, grouped and without trailing zeros. `for_zero` is shown in place of 0."""

    def __init__(self, name: str, for_zero: str = "") -> None:
        super().__init__()
        self.setDecimals(6)
        self.setMaximum(_LARGEST)
        self.setSpecialValueText(for_zero)
        self.setAccessibleName(name)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setButtonSymbols(QDoubleSpinBox.ButtonSymbols.NoButtons)
        self.setGroupSeparatorShown(True)
        self.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * _WIDTH_IN_DIGITS))

    def textFromValue(self, value: float) -> str:
        return super().textFromValue(value).rstrip(self.locale().zeroDigit()).removesuffix(self.locale().decimalPoint())

    def set_unit(self, unit: str) -> None:
        self.setSuffix(f" {unit}" if unit else "")


class NewDepotForm(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.any_town = QCheckBox("A&ny town can be a site")
        self.any_town.setToolTip(tooltip('Otherwise the only new sites are depots with the Status "candidate".'))
        self.fixed_cost = FigureBox("A new depot's fixed cost")
        self.supply = FigureBox("A new depot's supply", for_zero="No limit")
        self.handling_cost = FigureBox("A new depot's handling cost")
        self._fixed_label = label()
        self._supply_label = label()
        self._figures = QWidget()
        self._figures.setToolTip(tooltip("These start as the middle figures of today's depots."))
        self._figures.setEnabled(False)
        self._lay_out()
        self.any_town.toggled.connect(self._figures.setEnabled)
        self.any_town.toggled.connect(self.changed)
        self.fixed_cost.valueChanged.connect(self.changed)
        self.supply.valueChanged.connect(self.changed)

    def _lay_out(self) -> None:
        figures = QHBoxLayout(self._figures)
        figures.setContentsMargins(0, 0, 0, 0)
        for title, box in (
            (self._fixed_label, self.fixed_cost),
            (self._supply_label, self.supply),
            (label("handling cost"), self.handling_cost),
        ):
            figures.addSpacing(8)
            figures.addWidget(title)
            figures.addWidget(box)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.any_town)
        layout.addWidget(self._figures)
        layout.addStretch(1)

    @property
    def new_depot(self) -> NewDepot | None:
        if not self.any_town.isChecked():
            return None
        return NewDepot(self.fixed_cost.value(), self.supply.value() or math.inf, self.handling_cost.value())

    def propose(self, network: Network, *, any_town: bool) -> None:
        """Figures like those of today's depots."""
        like = like_existing(network)
        settings = network.settings
        each_period = " each period" if len(network.periods) > 1 else ""
        self._fixed_label.setText(f"A new depot's fixed cost{each_period}")
        self._supply_label.setText(f"supply{each_period}")
        self.fixed_cost.set_unit(settings.unit(Kind.MONEY))
        self.supply.set_unit(settings.unit(Kind.QUANTITY))
        self.handling_cost.set_unit(settings.unit(Kind.UNIT_COST))
        self.fixed_cost.setValue(like.fixed_cost)
        self.supply.setValue(like.supply if math.isfinite(like.supply) else 0)
        self.handling_cost.setValue(like.handling_cost)
        self.any_town.setChecked(any_town)
