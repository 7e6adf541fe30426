"""Lays out the scenarios, the totals, the views, the explanation and the messages, and keeps them in step."""

from itertools import islice

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QSplitter, QVBoxLayout, QWidget

from depotplan.gui.state.outcome import Outcome
from depotplan.gui.state.selection import Selection
from depotplan.gui.state.workbench import Workbench
from depotplan.gui.views.messages import MessagesPanel
from depotplan.gui.views.notices import Notices
from depotplan.gui.views.scenario_list import ScenarioList
from depotplan.gui.views.tabs import COMPARE, Tabs
from depotplan.gui.views.totals_bar import TotalsBar
from depotplan.gui.why_panel import WhyPanel
from depotplan.model.actions import describe
from depotplan.model.network import Network
from depotplan.model.wording import counted

_VERDICT = "verdict"
_GRACE_MS = 250
_MOST_FAULTS = 2


class Workspace(QWidget):
    """While a change is being solved the views keep the last plan for a moment, so that they do not flicker."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self.network: Network | None = None
        """What the views show, and what `selection` is numbered by."""
        self.selection = Selection()
        self._outcome: Outcome | None = None
        self._explaining = self._messaging = True
        self._side_panel: QWidget | None = None
        self.scenarios = ScenarioList(bench)
        self.totals = TotalsBar(bench)
        self.notices = Notices()
        self.tabs = Tabs(bench)
        self.why = WhyPanel(bench.jobs)
        self.messages = MessagesPanel()
        self.splitters: dict[str, QSplitter] = {}
        self._lay_out()
        self._grace = QTimer(self, singleShot=True, interval=_GRACE_MS)
        self._grace.timeout.connect(self._show_current)
        bench.document.opened.connect(self._start_afresh)
        bench.changed.connect(self._follow)
        self.tabs.chosen.connect(self.select)
        self.tabs.currentChanged.connect(self._place_panels)
        self.tabs.compare.scenario_chosen.connect(bench.document.select_named)

    def select(self, selection: Selection) -> None:
        if selection != self.selection:
            self.selection = selection
            self.tabs.select(selection)
            self._explain()

    def set_explaining(self, wanted: bool) -> None:
        self._explaining = wanted
        self._place_panels()

    def set_side_panel(self, panel: QWidget | None) -> None:
        """It stands in for the Why panel, until None is given."""
        if self._side_panel:
            self._side_panel.hide()
        self._side_panel = panel
        if panel:
            views = self.splitters["views"]
            views.addWidget(panel)
            panel.show()
        self._place_panels()

    def set_messaging(self, wanted: bool) -> None:
        self._messaging = wanted
        self._place_panels()

    def _lay_out(self) -> None:
        side = max(220, min(320, self.screen().availableSize().width() // 5))
        views = self._splitter("views", Qt.Orientation.Horizontal, {self.tabs: 820, self.why: side + 20})
        right = QWidget()
        column = QVBoxLayout(right)
        for part in (self.totals, self.notices, self.tabs.picker):
            column.addWidget(part)
        column.addWidget(views, 1)
        column.addWidget(self.messages)
        whole = QVBoxLayout(self)
        whole.addWidget(self._splitter("scenarios", Qt.Orientation.Horizontal, {self.scenarios: side, right: 1100}))
        for layout in (column, whole):
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(0)

    def _splitter(self, name: str, way: Qt.Orientation, sizes: dict[QWidget, int]) -> QSplitter:
        """The largest part takes up whatever room there is to spare."""
        splitter = self.splitters[name] = QSplitter(way, childrenCollapsible=False, handleWidth=1)
        for position, (part, size) in enumerate(sizes.items()):
            splitter.addWidget(part)
            splitter.setStretchFactor(position, int(size == max(sizes.values())))
        splitter.setSizes(list(sizes.values()))
        return splitter

    def _start_afresh(self) -> None:
        self.network = None
        self._outcome = None
        self.selection = Selection()
        self.tabs.start_afresh()

    def _follow(self) -> None:
        results = self._bench.results
        if results.current or not results.working or not self._outcome:
            self._show_current()
        elif not self._grace.isActive():
            self._grace.start()

    def _show_current(self) -> None:
        self._grace.stop()
        outcome = self._bench.results.current
        network = outcome.network if outcome else self._bench.document.baseline
        is_new = (network, outcome) != (self.network, self._outcome)
        if is_new and self.network and network:
            self.selection = self.selection.carried(self.network, network)
        self.network = network
        self._outcome = outcome
        self.tabs.show_outcome(network, outcome, self.selection)
        if is_new:
            self.messages.set_messages(outcome.messages if outcome else network.messages if network else ())
            self.why.set_plan(outcome.plan if outcome else None)
            self._explain()
            self._post_verdict(outcome)
            self._place_panels()

    def _post_verdict(self, outcome: Outcome | None) -> None:
        diagnosis = outcome.plan.diagnosis if outcome and outcome.plan else None
        if outcome and outcome.faults:
            edits = outcome.scenario.edits
            settings = outcome.network.settings
            first = islice(outcome.faults.items(), _MOST_FAULTS)
            faults = " ".join(f"{describe(edits[at], settings)}: {fault}" for at, fault in first)
            if (others := len(outcome.faults) - _MOST_FAULTS) > 0:
                faults += f" {counted(others, 'more edit')} cannot be made either."
            self.notices.post(_VERDICT, f"{faults} Change or remove each edit that is marked in the list.")
        elif outcome and (diagnosis or not outcome.plan):
            self.notices.post(_VERDICT, diagnosis.text if diagnosis else " ".join(outcome.errors))
        else:
            self.notices.withdraw(_VERDICT)

    def _explain(self) -> None:
        if self.selection.place is not None:
            self.why.show_place(self.selection.place)
        elif self.selection.lane is not None:
            self.why.show_lane(self.selection.lane)
        else:
            self.why.clear_selection()

    def _place_panels(self) -> None:
        """They are about one plan, so they make way for the comparison, unless there is something to warn of."""
        comparing = self.tabs.front == COMPARE
        warns = bool(self.messages.needing_attention)
        self.why.setVisible(self._explaining and not comparing and not self._side_panel)
        self.messages.setVisible(self._messaging and (warns or not comparing))
