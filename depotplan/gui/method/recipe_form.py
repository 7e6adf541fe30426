"""The fields of a generated network."""

from dataclasses import asdict, fields
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QScrollArea, QSpinBox, QVBoxLayout, QWidget

from depotplan.gui.plain import label, tooltip
from depotplan.model.messages import InputError
from depotplan.planning.method.generating import KINDS, MAP_FIELDS, MOST_SEED, RECIPE_NOTES, Recipe, recipe_for

_SHARES = [each.name for each in fields(Recipe) if each.type is float]
_IDLE = {
    "transportation": ("transshipment_sources", "transshipment_sinks", "candidates"),
    "assignment": ("transshipment_sources", "transshipment_sinks", "sources", "sinks", "supply", "candidates"),
    "capacitated": ("candidates",),
    "map": tuple(name for name in RECIPE_NOTES if name not in MAP_FIELDS),
}


class RecipeForm(QWidget):
    """Fields that the user has not touched follow those that they have, so that a new size needs no other change."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.recipe: Recipe | None = None
        """None while the fields make no network."""
        self.kind = QComboBox()
        self.kind.addItems(KINDS)
        self.boxes = {name: self._box(name) for name in RECIPE_NOTES}
        self.fault = label(role="bad", wrap=True)
        self.fault.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self.fault.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._given: dict[str, Any] = {}
        layout = QFormLayout(rows := QWidget())
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addRow("&Kind", self.kind)
        for name, box in self.boxes.items():
            layout.addRow(name.replace("_", " ").capitalize(), box)
        # On a small screen the fields scroll, so that the buttons beneath them stay in reach.
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setWidget(rows)
        scroller.setMinimumWidth(rows.sizeHint().width() + 2 * scroller.verticalScrollBar().sizeHint().width())
        whole = QVBoxLayout(self)
        whole.setContentsMargins(0, 0, 0, 0)
        whole.addWidget(scroller, 1)
        whole.addWidget(self.fault)
        self.kind.currentIndexChanged.connect(self._start_afresh)
        self._start_afresh()

    def _box(self, name: str) -> QSpinBox:
        box = QSpinBox(maximum=100 if name in _SHARES else MOST_SEED, suffix="%" if name in _SHARES else "")
        box.setObjectName(name)
        box.setAlignment(Qt.AlignmentFlag.AlignRight)
        box.setGroupSeparatorShown(name != "seed")
        note = RECIPE_NOTES[name].removesuffix(", from 0 to 1")
        box.setToolTip(tooltip(note[0].upper() + note[1:]))
        box.valueChanged.connect(self._edited)
        return box

    def _start_afresh(self) -> None:
        self._given.clear()
        for name, box in self.boxes.items():
            box.setEnabled(name not in _IDLE.get(self.kind.currentText(), ()))
        self._follow()

    def _edited(self, value: int) -> None:
        name = self.sender().objectName()
        self._given[name] = value / 100 if name in _SHARES else value
        self._follow()

    def _follow(self) -> None:
        try:
            self.recipe = recipe_for(self.kind.currentText(), **self._given)
        except InputError as error:
            self.recipe = None
            self.fault.setText(str(error))
        else:
            self.fault.clear()
            for name, value in asdict(self.recipe).items():
                if name not in self._given:
                    self.boxes[name].blockSignals(True)
                    self.boxes[name].setValue(round(100 * value) if name in _SHARES else value)
                    self.boxes[name].blockSignals(False)
        self.changed.emit()
