"""The choice of search, and its options."""

from contextlib import suppress

import numpy as np
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QGridLayout,
    QHBoxLayout,
    QPushButton,
    QSpinBox,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from depotplan.gui.plain import label, tooltip
from depotplan.gui.sites.new_depot_form import FigureBox, NewDepotForm
from depotplan.gui.sites.request import Request, Search
from depotplan.model.actions import with_edit
from depotplan.model.columns import Status
from depotplan.model.location import Location
from depotplan.model.messages import InputError
from depotplan.model.network import AS_ORIGIN, Network
from depotplan.model.scenario import Scenario
from depotplan.planning.siting.deadline import DEFAULT_TIME_LIMIT
from depotplan.planning.siting.depot_numbers import depot_numbers
from depotplan.planning.siting.new_depots import Existing

_TITLES = {
    Search.ONE_DEPOT: "Move &one depot",
    Search.ALL_DEPOTS: "Move &all depots",
    Search.ONE_MORE: "One mo&re depot",
    Search.WHICH: "&Best network",
    Search.HOW_MANY: "&How many depots?",
}
_PURPOSES = {
    Search.ONE_DEPOT: "Tries the depot at every town, planning all shipments afresh each time. The others stay put.",
    Search.ALL_DEPOTS: "Moves the open depots together. Each keeps its supply and costs, and required ones stay.",
    Search.ONE_MORE: "Finds the best place for one more depot, while today's all stay.",
    Search.WHICH: "Chooses the depots and hubs to use, weighing fixed costs against transport.",
    Search.HOW_MANY: "Finds the best network for each number of depots. Click a number to see its map.",
}
_EXISTING = {
    Existing.MAY_CLOSE: "Today's depots may close",
    Existing.KEEP: "Keep today's depots",
    Existing.CLOSE: "Start from a clean sheet",
}
_MOVING = (Search.ONE_DEPOT, Search.ALL_DEPOTS)
_OPENING = (Search.ONE_MORE, Search.WHICH, Search.HOW_MANY)
_NO_CANDIDATES = 'For new sites, let any town be one, or add depots to the workbook with the Status "candidate".'
_NO_FIXED_COST = "Chooses so many depots. Give new ones a fixed cost, and the search can choose the number too."


class SearchForm(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.tabs = QTabBar(expanding=False, drawBase=False)
        for title in _TITLES.values():
            self.tabs.addTab(title)
        self.depot = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.depot.setMinimumContentsLength(18)
        self.anywhere = QCheckBox("Sites bet&ween towns too")
        self.anywhere.setToolTip(tooltip('The "centre of gravity" study: any point on land. Towns need coordinates.'))
        self.existing = QComboBox()
        self.existing.addItems(list(_EXISTING.values()))
        self.exactly = QCheckBox("&Exactly")
        self.depots = QSpinBox()
        self.depots.setEnabled(False)
        self.fewest = QSpinBox()
        self.most = QSpinBox()
        self.step = QSpinBox(minimum=1, maximum=999)
        self.within = FigureBox("Service distance", for_zero="Automatic")
        self.within.setToolTip(tooltip("Each number shows the share of the demand that is served from so near."))
        self.single_source = QCheckBox("One &depot for each town")
        self.new_depot_form = NewDepotForm()
        self.time_limit = QSpinBox(minimum=1, maximum=86_400, value=int(DEFAULT_TIME_LIMIT), suffix=" s")
        self.search_button = QPushButton("&Search", default=True)
        self.search_button.setProperty("role", "primary")
        self._purpose = label(role="muted", wrap=True)
        self._network: Network | None = None
        self._numbers_are_typed = False
        self._shown_for: dict[QWidget, tuple[Search, ...]] = {self.new_depot_form: _OPENING}
        self._lay_out()
        self._name_boxes()
        self.exactly.toggled.connect(self.depots.setEnabled)
        for box in (self.depots, self.fewest, self.most, self.step):
            box.valueChanged.connect(self._number_typed)
        self.existing.currentIndexChanged.connect(self._fit_numbers)
        self.new_depot_form.changed.connect(self._fit_numbers)
        self.new_depot_form.changed.connect(self._show_options)
        self.tabs.currentChanged.connect(self._show_options)
        self._show_options()

    def _lay_out(self) -> None:
        line = QHBoxLayout()
        options: tuple[tuple[tuple[Search, ...], tuple[str | QWidget, ...]], ...] = (
            ((Search.ONE_DEPOT,), ("Depot", self.depot)),
            (_MOVING, (self.anywhere,)),
            ((Search.WHICH, Search.HOW_MANY), (self.existing,)),
            ((Search.WHICH,), (self.exactly, self.depots, "depots")),
            ((Search.HOW_MANY,), ("From", self.fewest, "to", self.most, "in steps of", self.step)),
            ((Search.HOW_MANY,), ("Service within", self.within)),
            (_OPENING, (self.single_source,)),
        )
        for searches, parts in options:
            holder = QWidget()
            row = QHBoxLayout(holder)
            row.setContentsMargins(0, 0, 10, 0)
            for part in parts:
                row.addWidget(label(part) if isinstance(part, str) else part)
            self._shown_for[holder] = searches
            line.addWidget(holder)
        line.addStretch(1)
        start = QHBoxLayout()
        for widget in (label("Time limit"), self.time_limit, self.search_button):
            start.addWidget(widget)
        head = QGridLayout()
        head.addWidget(self.tabs, 0, 0)
        head.addWidget(self._purpose, 1, 0)
        head.addLayout(start, 0, 1, 2, 1)
        head.setColumnStretch(0, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(head)
        layout.addWidget(self.new_depot_form)
        layout.addLayout(line)

    def _name_boxes(self) -> None:
        for widget, name in (
            (self.depot, "Depot"),
            (self.existing, "Today's depots"),
            (self.depots, "Number of depots"),
            (self.fewest, "Fewest depots"),
            (self.most, "Most depots"),
            (self.step, "Step between numbers"),
            (self.time_limit, "Time limit"),
        ):
            widget.setAccessibleName(name)

    @property
    def search(self) -> Search:
        return Search(self.tabs.currentIndex())

    def request(self) -> Request:
        return Request(
            search=self.search,
            time_limit=self.time_limit.value(),
            depot=self.depot.currentText(),
            anywhere=self.anywhere.isChecked(),
            depots=self.depots.value() if self.exactly.isChecked() else None,
            counts=range(self.fewest.value(), self.most.value() + 1, self.step.value()),
            within=self.within.value() or None,
            single_source=self.single_source.isChecked(),
            existing=self._existing,
            new_depot=self.new_depot_form.new_depot,
        )

    def offer(self, baseline: Network, scenario: Scenario | None, *, afresh: bool) -> None:
        """Fits the options to the network. Unless `afresh`, the planner's settings are kept where they can be."""
        network = self._network = _outline(baseline, scenario)
        chosen = self.depot.currentText()
        self.depot.clear()
        self.depot.addItems([network.exact_name(place, AS_ORIGIN) for place in range(network.first_town)])
        first_open = int(network.facilities.in_use.argmax()) if network.first_town else 0
        self.depot.setCurrentIndex(found if (found := self.depot.findText(chosen)) >= 0 else first_open)
        has_coordinates = not np.isnan(network.towns.latitude).all()
        self.anywhere.setEnabled(has_coordinates)
        if not has_coordinates:
            self.anywhere.setChecked(False)
        if afresh:
            self._numbers_are_typed = False
            self.within.set_unit(network.settings.distance_unit)
            can_measure = has_coordinates or network.roads is not None
            self.new_depot_form.propose(network, any_town=can_measure and not self._has_candidates)
        self._fit_numbers()
        self._show_options()

    @property
    def _existing(self) -> Existing:
        return list(_EXISTING)[self.existing.currentIndex()]

    @property
    def _has_candidates(self) -> bool:
        return self._network is not None and Status.CANDIDATE in self._network.facilities.status

    def _number_typed(self) -> None:
        self._numbers_are_typed = True
        self.most.setMinimum(self.fewest.value())

    def _fit_numbers(self) -> None:
        """The numbers follow the other options until the planner sets one."""
        if self._network is None:
            return
        were_typed = self._numbers_are_typed
        numbers = depot_numbers(self._network, self._existing, self.new_depot_form.new_depot)
        for box in (self.depots, self.fewest, self.most):
            box.setRange(numbers.fewest, numbers.most)
        if not were_typed:
            self.fewest.setValue(numbers.worth_trying[0])
            self.most.setValue(numbers.worth_trying[-1])
            self.step.setValue(numbers.worth_trying.step)
            today = int(self._network.depots.in_use.sum())
            usual = today + 1 if self._existing is Existing.KEEP else today
            self.depots.setValue(max(numbers.enough, usual))
        self.most.setMinimum(self.fewest.value())
        self._numbers_are_typed = were_typed

    def _show_options(self) -> None:
        for holder, searches in self._shown_for.items():
            holder.setVisible(self.search in searches)
        new_depot = self.new_depot_form.new_depot
        needs_number = new_depot is not None and not new_depot.fixed_cost
        if needs_number == self.exactly.isEnabledTo(self):
            self.exactly.setEnabled(not needs_number)
            self.exactly.setChecked(needs_number)
        purpose = _PURPOSES[self.search]
        if self.search is Search.WHICH and needs_number:
            purpose = _NO_FIXED_COST
        if self.search in _OPENING and not (self._has_candidates or new_depot):
            purpose += f" {_NO_CANDIDATES}"
        self._purpose.setText(purpose)


def _outline(baseline: Network, scenario: Scenario | None) -> Network:
    """The scenario's depots and hubs, without the lanes that would take time to lay."""
    network = baseline
    for edit in scenario.edits if scenario else ():
        with suppress(InputError):
            network = with_edit(network, edit, Location)
    return network
