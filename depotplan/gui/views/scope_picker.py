"""Picks the product and the period that the map and the tables show."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, QStringListModel, Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QSizePolicy, QWidget

from depotplan.gui.plain import label
from depotplan.gui.views.name_box import name_box
from depotplan.model.names import Names
from depotplan.model.network import Network
from depotplan.results.scope import WHOLE, Scope


class ScopePicker(QWidget):
    """Hidden where there is nothing to pick. The first entry of each box stands for all."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.product = name_box(20)
        self.period = name_box(10)
        self.everything = QPushButton("Show all", autoDefault=False)
        self.note = label(role="muted")
        self.note.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._names = {self.product: Names(), self.period: Names()}
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 4, 10, 4)
        row.addWidget(label("Show", role="muted"))
        for box, name in ((self.product, "Product"), (self.period, "Period")):
            box.setAccessibleName(name)
            box.currentIndexChanged.connect(self.changed)
            if typed := box.lineEdit():
                typed.editingFinished.connect(partial(_show_what_is_picked, box))
            row.addWidget(box)
        row.addWidget(self.everything)
        row.addWidget(self.note, 1)
        self.everything.clicked.connect(self._show_all)
        self.changed.connect(self._offer_all)
        self.set_network(None)

    @property
    def scope(self) -> Scope:
        return Scope(self.product.currentIndex() - 1, self.period.currentIndex() - 1)

    def set_network(self, network: Network | None) -> None:
        """Keeps what is picked, if this network has it too. Emits nothing."""
        self._offer(self.product, "All products", network.products.names if network else Names())
        self._offer(self.period, "All periods", network.periods if network else Names())
        self.setVisible(any(len(names) > 1 for names in self._names.values()))
        self._offer_all()

    def pick_period(self, period: int) -> None:
        self.period.setCurrentIndex(period + 1)

    def set_applies(self, applies: bool) -> None:
        """Says whether the view in front follows the picker."""
        for control in (self.product, self.period, self.everything):
            control.setEnabled(applies)
        is_narrowed = applies and self.scope != WHOLE
        whole = "" if applies else "This view is of the whole plan."
        self.note.setText("The totals above and the explanations are of the whole plan." if is_narrowed else whole)

    def _offer(self, box: QComboBox, everything: str, names: Names) -> None:
        box.setVisible(len(names) > 1)
        if box.count() and names == self._names[box]:
            return
        picked = names.find(box.itemText(box.currentIndex())) if box.currentIndex() > 0 and len(names) > 1 else None
        self._names[box] = names
        with QSignalBlocker(box):
            box.setModel(QStringListModel([everything, *names], box))
            box.setCurrentIndex(0 if picked is None else picked + 1)

    def _offer_all(self) -> None:
        self.everything.setVisible(self.scope != WHOLE)

    def _show_all(self) -> None:
        self.product.setCurrentIndex(0)
        self.period.setCurrentIndex(0)


def _show_what_is_picked(box: QComboBox) -> None:
    """Half a name, left in the box, would label figures that are not its own."""
    box.setEditText(box.itemText(box.currentIndex()))
