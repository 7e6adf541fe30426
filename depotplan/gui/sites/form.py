"""The choice of search, and its options."""

from contextlib import suppress

import numpy as np
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QPushButton, QSpinBox, QTabBar, QVBoxLayout, QWidget

from depotplan.gui.plain import label
from depotplan.gui.sites.request import Request, Search
from depotplan.model.actions import with_edit
from depotplan.model.columns import Status
from depotplan.model.location import Location
from depotplan.model.messages import InputError
from depotplan.model.network import AS_ORIGIN, Network
from depotplan.model.scenario import Scenario
from depotplan.planning.siting.choices.options import depot_limits, firm_demand
from depotplan.planning.siting.deadline import DEFAULT_TIME_LIMIT

_TITLES = {
    Search.ONE_DEPOT: "Best town for &one depot",
    Search.ALL_DEPOTS: "Best towns for &all depots",
    Search.WHICH: "&Which depots to use",
    Search.HOW_MANY: "&How many depots?",
}
_PURPOSES = {
    Search.ONE_DEPOT: "Tries the depot at every town, planning all shipments afresh each time. The others stay put.",
    Search.ALL_DEPOTS: "Moves the open depots together. Each keeps its supply and costs, and required ones stay.",
    Search.WHICH: "Chooses among the open and candidate depots and hubs, weighing fixed costs against transport.",
    Search.HOW_MANY: "Finds the best of the open and candidate depots for each number of them.",
}
_NO_CANDIDATES = ' To try new sites, add depots to the workbook with the Status "candidate".'
_USUAL_BARS = 12


class SearchForm(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.tabs = QTabBar(expanding=False, drawBase=False)
        for title in _TITLES.values():
            self.tabs.addTab(title)
        self.depot = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.depot.setMinimumContentsLength(18)
        self.exactly, self.depots = QCheckBox("&Exactly"), QSpinBox()
        self.depots.setEnabled(False)
        self.fewest, self.most = QSpinBox(), QSpinBox()
        self.single_source = QCheckBox("One &depot for each town")
        self.time_limit = QSpinBox(minimum=1, maximum=86_400, value=int(DEFAULT_TIME_LIMIT), suffix=" s")
        self.search_button = QPushButton("&Search", default=True)
        self.search_button.setProperty("role", "primary")
        self._purpose = label(role="muted", wrap=True)
        self._has_candidates = True
        self._shown_for: dict[QWidget, tuple[Search, ...]] = {}
        self._lay_out()
        self.exactly.toggled.connect(self.depots.setEnabled)
        self.fewest.valueChanged.connect(self.most.setMinimum)
        self.tabs.currentChanged.connect(self._show_options)
        self._show_options()

    def _lay_out(self) -> None:
        line = QHBoxLayout()
        options: tuple[tuple[tuple[Search, ...], tuple[str | QWidget, ...]], ...] = (
            ((Search.ONE_DEPOT,), ("Depot", self.depot)),
            ((Search.WHICH,), (self.exactly, self.depots, "depots")),
            ((Search.HOW_MANY,), ("From", self.fewest, "to", self.most, "depots")),
            ((Search.WHICH, Search.HOW_MANY), (self.single_source,)),
            (tuple(Search), ("Time limit", self.time_limit)),
        )
        for searches, parts in options:
            holder = QWidget()
            row = QHBoxLayout(holder)
            row.setContentsMargins(0, 0, 18, 0)
            for part in parts:
                row.addWidget(label(part) if isinstance(part, str) else part)
            self._shown_for[holder] = searches
            line.addWidget(holder)
        line.addWidget(self.search_button)
        line.addStretch(1)
        for widget, name in (
            (self.depot, "Depot"),
            (self.depots, "Number of depots"),
            (self.fewest, "Fewest depots"),
            (self.most, "Most depots"),
            (self.time_limit, "Time limit"),
        ):
            widget.setAccessibleName(name)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.tabs)
        layout.addWidget(self._purpose)
        layout.addLayout(line)

    @property
    def search(self) -> Search:
        return Search(self.tabs.currentIndex())

    def request(self) -> Request:
        return Request(
            search=self.search,
            time_limit=self.time_limit.value(),
            depot=self.depot.currentText(),
            depots=self.depots.value() if self.exactly.isChecked() else None,
            counts=range(self.fewest.value(), self.most.value() + 1),
            single_source=self.single_source.isChecked(),
        )

    def offer(self, baseline: Network, scenario: Scenario | None, *, afresh: bool) -> None:
        """Fits the options to the network. Unless `afresh`, the planner's settings are kept where they can be."""
        network, chosen = _outline(baseline, scenario), self.depot.currentText()
        self.depot.clear()
        self.depot.addItems([network.exact_name(place, AS_ORIGIN) for place in range(network.first_town)])
        first_open = int(network.facilities.in_use.argmax()) if network.first_town else 0
        self.depot.setCurrentIndex(found if (found := self.depot.findText(chosen)) >= 0 else first_open)
        required, available = (max(1, each) for each in depot_limits(network))
        changed = (required, available) != (self.fewest.minimum(), self.fewest.maximum())
        for box in (self.depots, self.fewest, self.most):
            box.setRange(required, available)
        if afresh or changed:
            usable = [status is not Status.CLOSED for status in network.depots.status]
            supplies = np.sort(network.depots.capacity[np.array(usable, bool)])[::-1]
            enough = int(np.searchsorted(np.cumsum(supplies), firm_demand(network))) + 1
            self.fewest.setValue(1 if available <= _USUAL_BARS else enough)
            self.most.setValue(self.fewest.value() + _USUAL_BARS - 1)
            self.depots.setValue(max(enough, int(network.depots.in_use.sum())))
        self.most.setMinimum(self.fewest.value())
        self._has_candidates = Status.CANDIDATE in network.facilities.status
        self._show_options()

    def _show_options(self) -> None:
        for holder, searches in self._shown_for.items():
            holder.setVisible(self.search in searches)
        lacks_candidates = self.search in (Search.WHICH, Search.HOW_MANY) and not self._has_candidates
        self._purpose.setText(_PURPOSES[self.search] + _NO_CANDIDATES * lacks_candidates)


def _outline(baseline: Network, scenario: Scenario | None) -> Network:
    """The scenario's depots and hubs, without the lanes that would take time to lay."""
    network = baseline
    for edit in scenario.edits if scenario else ():
        with suppress(InputError):
            network = with_edit(network, edit, Location)
    return network
