"""The form that adds or changes one edit. Its fields follow `ACTIONS`."""

import math
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QStringListModel, Qt
from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from depotplan.geography.editing import apply_edits
from depotplan.geography.measuring import distances_of
from depotplan.gui.jobs import Jobs
from depotplan.gui.plain import label, menu_text, set_role
from depotplan.gui.state.typed_edits import typed_figure
from depotplan.gui.views.name_box import name_box
from depotplan.model.actions import ACTIONS, Action, Role, checked_edit, describe
from depotplan.model.columns import Kind
from depotplan.model.messages import InputError
from depotplan.model.names import name_key
from depotplan.model.network import AS_DESTINATION, AS_ORIGIN, Network
from depotplan.model.scenario import Edit
from depotplan.results.volumes import IN_SIZE, has_sizes

_CAPTIONS: dict[Role, str] = {
    "facility": "Depot or hub",
    "town": "Town",
    "town or all": "Town",
    "new name": "Name",
    "site": "Site",
    "origin": "From",
    "destination": "To",
}
_JOB = "check edit"
_NO_FIXED_COST = "With no fixed cost the depot is free to run, so any saving will look larger than it is."


class EditForm(QDialog):
    """Accepts only an edit that can be made after the `earlier` ones, and leaves it in `edit`.

    For a new edit that adds a depot, it also asks for the fixed cost, and leaves that in `further_edits`.
    """

    def __init__(
        self, parent: QWidget, jobs: Jobs, network: Network, earlier: Sequence[Edit], edit: Edit, *, is_new: bool
    ) -> None:
        super().__init__(parent)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(520)
        self.edit = edit
        self.further_edits: tuple[Edit, ...] = ()
        self._is_new = is_new
        self._jobs = jobs
        self._network = network
        self._earlier = earlier
        self.action = QComboBox(maxVisibleItems=len(ACTIONS))
        for name in ACTIONS:
            self.action.addItem(name.capitalize(), name)
        self.place = name_box()
        self.to = name_box()
        self.value = QLineEdit()
        self.product = _scope_box(network.products.names, "All products")
        self.period = _scope_box(network.periods, "All periods")
        self.fixed_cost = QLineEdit(placeholderText="Rent and staff, for the same period as the demand")
        self.verdict = label(role="muted", wrap=True)
        self.verdict.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.verdict.setMinimumHeight(3 * self.fontMetrics().lineSpacing())
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        fields = (self.place, self.to, self.product, self.period, self.value, self.fixed_cost)
        self._captions = {field: label() for field in fields}
        self._roles: dict[QComboBox, Role | None] = {}
        self._form = QFormLayout(self)
        self._form.addRow("&Action", self.action)
        for field, caption in self._captions.items():
            caption.setBuddy(field)
            caption.setMinimumWidth(self.fontMetrics().horizontalAdvance("Maximum distance (miles)"))
            self._form.addRow(caption, field)
        self._form.addRow(self.verdict)
        self._form.addRow(self.buttons)
        self._fill(edit)
        self.action.currentIndexChanged.connect(self._show_fields)
        for typed in (
            self.place.editTextChanged,
            self.to.editTextChanged,
            self.product.editTextChanged,
            self.period.editTextChanged,
            self.value.textChanged,
            self.fixed_cost.textChanged,
        ):
            typed.connect(self._preview)
        self.buttons.accepted.connect(self._check)
        self.buttons.rejected.connect(self.reject)

    def done(self, result: int) -> None:
        self._jobs.cancel(_JOB)
        super().done(result)

    @property
    def _chosen(self) -> Action:
        return ACTIONS[self.action.currentData()]

    @property
    def _asks_fixed_cost(self) -> bool:
        return self._is_new and self._chosen.name == "add depot"

    @property
    def _asks_product(self) -> bool:
        return self._chosen.by_product and bool(len(self._network.products) or self.edit.product)

    @property
    def _asks_period(self) -> bool:
        return self._chosen.by_period and bool(self._network.periods or self.edit.period)

    def _fill(self, edit: Edit) -> None:
        self.action.setCurrentIndex(max(0, self.action.findData(name_key(edit.action))))
        self._show_fields()
        self.place.setEditText(edit.place)
        self.to.setEditText(edit.to)
        self.product.setEditText(edit.product)
        self.period.setEditText(edit.period)
        if edit.value is not None and not math.isnan(edit.value):
            written = f"{100 * edit.value:.12g}%" if self._chosen.value is Kind.SHARE else f"{edit.value:.15g}"
            self.value.setText("no limit" if math.isinf(edit.value) else written)
        self._preview()

    def _show_fields(self) -> None:
        action = self._chosen
        for box, role in ((self.place, action.place), (self.to, action.to)):
            self._caption(box, _CAPTIONS[role] if role else "")
            if role and role != self._roles.get(box):
                self._roles[box], typed, names = role, box.currentText(), self._names(role)
                box.setModel(QStringListModel(names, box))
                box.setEditText(typed if typed in names else "")
                box.lineEdit().setPlaceholderText("All towns" if role == "town or all" else "")  # type: ignore[union-attr]
        self._caption(self.product, "Product" if self._asks_product else "")
        self._caption(self.period, "Period" if self._asks_period else "")
        self._caption(self.value, _value_caption(action, self._network))
        fixed_cost = _value_caption(ACTIONS["set fixed cost"], self._network)
        self._caption(self.fixed_cost, fixed_cost if self._asks_fixed_cost else "")
        blank = "" if action.blank is None else "Blank: no limit" if math.isinf(action.blank) else "Blank: none"
        self.value.setPlaceholderText("115% or 1.15 for 15% more" if action.value is Kind.SHARE else blank)
        self._preview()

    def _caption(self, field: QComboBox | QLineEdit, caption: str) -> None:
        self._captions[field].setText(menu_text(caption))
        field.setAccessibleName(caption)
        self._form.setRowVisible(field, bool(caption))

    def _names(self, role: Role) -> list[str]:
        network = self._network
        if role in ("site", "new name"):
            return sorted(distances_of(network).sites.names, key=name_key)
        if role in ("town", "town or all"):
            return sorted(network.towns.names, key=name_key)
        kinds = AS_DESTINATION if role == "destination" else AS_ORIGIN
        facilities = [network.exact_name(place, kinds) for place in range(network.first_town)]
        if role == "facility":
            return facilities
        towns = sorted(network.towns.names, key=name_key)
        if role == "destination":
            return towns + facilities
        return facilities + [
            name if network.facilities.names.find(name) is None else f"{name} (town)" for name in towns
        ]

    def _typed(self) -> Edit:
        action = self._chosen
        place = self.place.currentText().strip() if action.place else ""
        to = self.to.currentText().strip() if action.to else ""
        for role, given in ((action.place, place), (action.to, to)):
            if role and role != "town or all" and not given:
                raise InputError(f'Fill in "{_CAPTIONS[role]}".')
        value = typed_figure(self.value.text()) if action.value else None
        product = self.product.currentText().strip() if self._asks_product else ""
        period = self.period.currentText().strip() if self._asks_period else ""
        edit = Edit(action.name, place, to, value, product=product, period=period)
        checked_edit(edit)
        return replace(edit, lane=self.edit.lane) if (place, to) == (self.edit.place, self.edit.to) else edit

    def _typed_further(self, edit: Edit) -> tuple[Edit, ...]:
        cost = typed_figure(self.fixed_cost.text()) if self._asks_fixed_cost else None
        return () if cost is None else (checked_edit(Edit("set fixed cost", edit.place, value=cost)),)

    def _preview(self) -> None:
        self._jobs.cancel(_JOB)
        try:
            edit = self._typed()
            further = self._typed_further(edit)
        except InputError:
            self._say("", "muted")
            return
        text = ". ".join(describe(each, self._network.settings) for each in (edit, *further))
        if self._asks_fixed_cost and not further:
            self._say(f"{text}. {_NO_FIXED_COST}", "warning")
        else:
            self._say(text, "muted")

    def _check(self) -> None:
        try:
            edit = self._typed()
            self.further_edits = self._typed_further(edit)
        except InputError as error:
            self._say(str(error), "bad")
            return
        baseline = self._network.baseline
        edits = (*self._earlier, edit)
        self._jobs.start(
            _JOB,
            lambda _: apply_edits(baseline, edits).faults.get(len(edits) - 1),
            lambda fault: self._conclude(edit, fault),
            owner=self,
        )

    def _conclude(self, edit: Edit, fault: str | None) -> None:
        if fault:
            self._say(fault, "bad")
        else:
            self.edit = edit
            self.accept()

    def _say(self, text: str, role: str) -> None:
        self.verdict.setText(text)
        set_role(self.verdict, role)


def _scope_box(names: Sequence[str], blank: str) -> QComboBox:
    box = name_box()
    box.setModel(QStringListModel(["", *names], box))
    if typed := box.lineEdit():
        typed.setPlaceholderText(blank)
    return box


def _value_caption(action: Action, network: Network) -> str:
    if action.value is None:
        return ""
    by_kind = {Kind.QUANTITY: "supply", Kind.SHARE: "factor"}.get(action.value, "value")
    name = action.name.removeprefix("set ") if action.name.startswith("set ") else by_kind
    unit = network.settings.unit(action.value)
    if action.value is Kind.QUANTITY and action.place != "town" and has_sizes(network):
        unit = f"{IN_SIZE} unless for one product" if action.by_product else IN_SIZE
    return name.capitalize() + (f" ({unit})" if unit else "")
