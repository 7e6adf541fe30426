"""The views of the current scenario. Only the one in front is brought up to date."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QPushButton, QStackedWidget, QTabWidget, QVBoxLayout, QWidget

from depotplan.gui.compare.view import CompareView
from depotplan.gui.map.view import MapView
from depotplan.gui.plain import label
from depotplan.gui.state.outcome import Outcome
from depotplan.gui.state.selection import Selection
from depotplan.gui.state.workbench import Workbench
from depotplan.gui.tables.frozen import FrozenNames
from depotplan.gui.tables.panel import TablePanel
from depotplan.gui.views.data_view import DataView
from depotplan.gui.views.summary import Summary
from depotplan.model.network import Network
from depotplan.results.plan_tables import flow_grid_table

MAP, SUMMARY, GRID, TODAY, COMPARE, DATA = "Map", "Summary", "Flow grid", "Against today", "Compare", "Data"
_COLOURED = {
    "Shipments": ("From",),
    "Depots": ("Depot", "Depot or hub"),
    "Towns": ("Served from",),
    GRID: (),
    TODAY: ("Today", "In the plan"),
}
TAB_NAMES = (MAP, SUMMARY, *_COLOURED, COMPARE, DATA)


class Page(QStackedWidget):
    """A view, or in its place the reason why there is nothing to see."""

    def __init__(self, view: QWidget, solve: Callable[[], None]) -> None:
        super().__init__()
        self.view, self.reason = view, label(role="muted", wrap=True)
        self.reason.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.solve_button = QPushButton("Solve")
        self.solve_button.setProperty("role", "primary")
        self.solve_button.clicked.connect(solve)
        self._empty = QWidget()
        layout = QVBoxLayout(self._empty)
        layout.addStretch(2)
        layout.addWidget(self.reason)
        layout.addWidget(self.solve_button, 0, Qt.AlignmentFlag.AlignCenter)
        layout.addStretch(3)
        self.addWidget(view)
        self.addWidget(self._empty)

    def excuse(self, reason: str, *, offer_solve: bool = False) -> None:
        """With no reason, the view shows."""
        self.reason.setText(reason)
        self.solve_button.setVisible(offer_solve)
        self.setCurrentWidget(self._empty if reason else self.view)


class Tabs(QTabWidget):
    chosen = Signal(object)
    """The Selection that the planner has made."""

    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self._network: Network | None = None
        self._outcome: Outcome | None = None
        self._selection = Selection()
        self._drawn: dict[str, object] = {}
        self.map, self.summary, self.compare, self.data = (
            MapView(bench.jobs),
            Summary(),
            CompareView(bench.jobs),
            DataView(bench),
        )
        self.tables = {name: TablePanel(name, bench.jobs) for name in _COLOURED}
        FrozenNames(self.tables[GRID])
        self._today = label(wrap=True, selectable=True)
        self._today.setContentsMargins(10, 8, 10, 2)
        self.tables[TODAY].lines.insertWidget(0, self._today)
        views = {MAP: self.map, SUMMARY: self.summary, **self.tables, COMPARE: self.compare, DATA: self.data}
        self.pages = {name: Page(view, lambda: bench.solve_requested.emit()) for name, view in views.items()}
        for name, page in self.pages.items():
            self.addTab(page, name)
        self.setAccessibleName("Views")
        self.tabBar().setAccessibleName("Views")
        self.tabBar().setExpanding(False)
        self.setMinimumHeight(230)  # So that the window fits a 1920 × 1080 screen at 200%.
        for panel in (*self.tables.values(), self.data):
            panel.row_chosen.connect(partial(self._choose_row, panel))
        self.map.place_selected.connect(lambda place: self.chosen.emit(Selection(place=place)))
        self.map.lane_selected.connect(lambda lane: self.chosen.emit(Selection(lane=lane)))
        self.map.selection_cleared.connect(lambda: self.chosen.emit(Selection()))
        self.data.sheet_changed.connect(self._point)
        self.currentChanged.connect(self.refresh)

    @property
    def front(self) -> str:
        return TAB_NAMES[self.currentIndex()]

    def bring_forward(self, name: str) -> None:
        self.setCurrentWidget(self.pages[name])

    def show_outcome(self, network: Network | None, outcome: Outcome | None, selection: Selection) -> None:
        """`network` is the outcome's, or the baseline where there is no outcome."""
        self._network, self._outcome, self._selection = network, outcome, selection
        self.setTabVisible(TAB_NAMES.index(TODAY), bool(network and any(network.towns.current_depot)))
        self.refresh()

    def start_afresh(self) -> None:
        """Forgets the filters and figures of another file."""
        self._network, self._outcome, self._drawn = None, None, {}
        self.map.clear()
        self.compare.show_comparison(None)
        for view in (self.map, self.compare):
            view.set_colours(self._bench.document.colours)
        for panel in (*self.tables.values(), self.data):
            panel.reset()
        self.bring_forward(MAP)

    def select(self, selection: Selection) -> None:
        self._selection = selection
        self._point()

    def copy_table(self) -> None:
        self._table_in_front().copy_button.click()

    def begin_filtering(self) -> None:
        self._table_in_front().filter.setFocus()

    def _table_in_front(self) -> TablePanel:
        """Turns to the shipments from a view that is not a table."""
        if not isinstance(self.pages[self.front].view, TablePanel):
            self.bring_forward("Shipments")
        return self.tables.get(self.front, self.data)

    def refresh(self) -> None:
        name, results, outcome = self.front, self._bench.results, self._outcome
        if self._network is None:
            return
        if name == COMPARE:
            self._compare()
            return
        if name not in (MAP, DATA) and not (outcome and outcome.plan and outcome.plan.costs):
            self._drawn.pop(name, None)
            if name in self.tables:
                self.tables[name].set_table(None)
            waiting = "Solving…" if results.working else "There is no plan yet."
            reason = "There is no plan to show. The reason is given above." if outcome else waiting
            self.pages[name].excuse(reason, offer_solve=not outcome and not results.working)
            return
        if self._drawn.get(name) != (self._network, outcome):
            self._drawn[name] = (self._network, outcome)
            self.pages[name].excuse(self._draw(name, self._network, outcome))
        self._point()

    def _draw(self, name: str, network: Network, outcome: Outcome | None) -> str:
        """Returns why the view has nothing to show, if it has not."""
        plan, colours = outcome.plan if outcome else None, self._bench.document.colours
        if name == DATA:
            self.data.show_data(network, plan)
        elif not (outcome and plan):
            self.map.show_network(network)
        elif name == MAP:
            self.map.show_plan(plan)
        elif name == SUMMARY:
            self.summary.show_plan(plan)
        else:
            table = flow_grid_table(plan) if name == GRID else outcome.tables.get(name)
            if name == TODAY and outcome.today:
                table = outcome.today.table
                lines = [outcome.today.summary, *(each.text for each in outcome.today.messages)]
                self._today.setText(" ".join(lines))
            self.tables[name].set_table(table, colours=colours, coloured=_COLOURED[name])
            if table is None:
                return "This grid would be too large to show. Shipments lists the same flows."
        return ""

    def _compare(self) -> None:
        results, page = self._bench.results, self.pages[COMPARE]
        outcomes = tuple(map(results.of, self._bench.document.everything))
        self.compare.set_stale(not results.settled or self._bench.watcher.undecided)
        if not results.settled and not (
            results.working and page.currentWidget() is self.compare and self._drawn.get(COMPARE)
        ):
            waiting = "Solving…" if results.working else "Solve to compare the scenarios."
            page.excuse(waiting, offer_solve=not results.working)
        elif results.settled:
            page.excuse("")
            self.compare.changes.follow(self._bench.document.current.name)
            if self._drawn.get(COMPARE) != outcomes:
                self._drawn[COMPARE] = outcomes
                self.compare.show_comparison(results.comparison, results.unsolved)

    def _point(self) -> None:
        view, selection = self.pages[self.front].view, self._selection
        if self._drawn.get(self.front) != (self._network, self._outcome):
            return
        if isinstance(view, TablePanel):
            row = selection.row_in(view.table)
            about_something = view.table.places is not None or view.table.lanes is not None
            if about_something and row != view.current_row():
                view.select_row(row)
        elif view is self.map and selection.lane is not None:
            self.map.select_lane(selection.lane)
        elif view is self.map:
            self.map.select_place(selection.place)

    def _choose_row(self, panel: TablePanel, row: int) -> None:
        self.chosen.emit(Selection.of_row(panel.table, row))
