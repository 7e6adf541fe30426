"""The views of the current scenario. Only the one in front is brought up to date."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QPushButton, QStackedWidget, QTabWidget, QVBoxLayout, QWidget

from depotplan.gui.charts.periods_chart import PeriodsChart
from depotplan.gui.compare.view import CompareView
from depotplan.gui.map.view import MapView
from depotplan.gui.plain import label
from depotplan.gui.state.outcome import Outcome
from depotplan.gui.state.selection import Selection
from depotplan.gui.state.workbench import Workbench
from depotplan.gui.tables.frozen import FrozenNames
from depotplan.gui.tables.panel import TablePanel
from depotplan.gui.views.data_view import DataView
from depotplan.gui.views.scope_picker import ScopePicker
from depotplan.gui.views.summary import Summary
from depotplan.model.network import Network
from depotplan.results.company_tables import PERIODS, PRODUCTS, STOCK, SUPPLIES, company_table, names_of_tables
from depotplan.results.plan import Plan
from depotplan.results.plan_tables import facilities_table, flow_grid_table, shipments_table, towns_table
from depotplan.results.scope import WHOLE, Scope
from depotplan.results.table import Table
from depotplan.results.todays_flow import has_today

MAP = "Map"
SUMMARY = "Summary"
GRID = "Flow grid"
TODAY = "Against today"
COMPARE = "Compare"
DATA = "Data"
_COLOURED = {
    "Shipments": ("From",),
    "Depots": ("Depot", "Depot or hub"),
    "Towns": ("Served from",),
    PRODUCTS: (),
    PERIODS: (),
    SUPPLIES: ("Depot",),
    STOCK: ("Place",),
    GRID: (),
    TODAY: ("Today", "In the plan"),
}
TAB_NAMES = (MAP, SUMMARY, *_COLOURED, COMPARE, DATA)
COMPANY_TABS = (PRODUCTS, PERIODS, SUPPLIES, STOCK)
_OF_THE_WHOLE_PLAN = (SUMMARY, TODAY, COMPARE, DATA)


class Page(QStackedWidget):
    """A view, or in its place the reason why there is nothing to see."""

    def __init__(self, view: QWidget, solve: Callable[[], None]) -> None:
        super().__init__()
        self.view = view
        self.reason = label(role="muted", wrap=True)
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
        self.map = MapView(bench.jobs)
        self.summary = Summary()
        self.compare = CompareView(bench.jobs)
        self.data = DataView(bench)
        self.tables = {name: TablePanel(name, bench.jobs) for name in _COLOURED}
        FrozenNames(self.tables[GRID])
        self._today = label(wrap=True, selectable=True)
        self._today.setContentsMargins(10, 8, 10, 2)
        self.tables[TODAY].lines.insertWidget(0, self._today)
        self.picker = ScopePicker()
        """Its owner places it."""
        self.periods_chart = PeriodsChart()
        self.tables[PERIODS].lines.insertWidget(0, self.periods_chart, 2)
        self.left_out = label(role="muted", wrap=True)
        self.left_out.setContentsMargins(10, 4, 10, 4)
        self.tables["Depots"].lines.addWidget(self.left_out)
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
        self.picker.changed.connect(self.refresh)
        self.periods_chart.period_clicked.connect(self.picker.pick_period)

    @property
    def front(self) -> str:
        return TAB_NAMES[self.currentIndex()]

    def bring_forward(self, name: str) -> None:
        self.setCurrentWidget(self.pages[name])

    def show_outcome(self, network: Network | None, outcome: Outcome | None, selection: Selection) -> None:
        """`network` is the outcome's, or the baseline where there is no outcome."""
        self._network = network
        self._outcome = outcome
        self._selection = selection
        self.setTabVisible(TAB_NAMES.index(TODAY), bool(network and has_today(network)))
        wanted = names_of_tables(network) if network else []
        for name in COMPANY_TABS:
            self.setTabVisible(TAB_NAMES.index(name), name in wanted)
        # Up to four more tabs must fit a laptop's screen.
        padding = "QTabBar::tab { padding: 7px 6px; }" if wanted else ""
        if padding != self.tabBar().styleSheet():
            self.tabBar().setStyleSheet(padding)
        self.picker.set_network(network)
        self.refresh()

    def start_afresh(self) -> None:
        """Forgets the filters and figures of another file."""
        self._network = None
        self._outcome = None
        self._drawn = {}
        self.picker.set_network(None)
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
        name = self.front
        results = self._bench.results
        outcome = self._outcome
        if self._network is None:
            return
        self.picker.set_applies(name not in _OF_THE_WHOLE_PLAN)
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
        if self._drawn.get(name) != self._subject():
            self._drawn[name] = self._subject()
            self.pages[name].excuse(self._draw(name, self._network, outcome))
        self._point()

    def _subject(self) -> tuple[Network | None, Outcome | None, Scope]:
        """All that the view in front is drawn from."""
        return self._network, self._outcome, WHOLE if self.front in _OF_THE_WHOLE_PLAN else self.picker.scope

    def _draw(self, name: str, network: Network, outcome: Outcome | None) -> str:
        """Returns why the view has nothing to show, if it has not."""
        plan = outcome.plan if outcome else None
        colours = self._bench.document.colours
        scope = self.picker.scope
        if name == DATA:
            self.data.show_data(network, plan)
        elif not (outcome and plan):
            self.map.show_network(network, scope)
        elif name == MAP:
            self.map.show_plan(plan, scope)
        elif name == SUMMARY:
            self.summary.show_plan(plan)
        else:
            table = outcome.tables.get(name) if scope == WHOLE else None
            if table is None:
                table = _table(name, plan, scope)
            if table and name == PERIODS:
                title = Scope(scope.product).name(network) if len(network.products) else "Through the periods"
                self.periods_chart.show_periods(table, title, scope.period)
            if table and name == "Depots":
                self.left_out.setText(table.about)
                self.left_out.setVisible(bool(table.about))
            if name == TODAY and outcome.today:
                table = outcome.today.table
                lines = [outcome.today.summary, *(each.text for each in outcome.today.messages)]
                self._today.setText(" ".join(lines))
            self.tables[name].set_table(table, colours=colours, coloured=_COLOURED[name])
            if table is None:
                return "This grid would be too large to show. Shipments lists the same flows."
        return ""

    def _compare(self) -> None:
        results = self._bench.results
        page = self.pages[COMPARE]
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
        view = self.pages[self.front].view
        selection = self._selection
        if self._drawn.get(self.front) != self._subject():
            return
        if isinstance(view, TablePanel):
            row = selection.row_in(view.table)
            about_something = view.table.places is not None or view.table.lanes is not None
            # With products and periods a place or lane has many rows, and the one that was clicked stays.
            current = view.current_row()
            if about_something and (current is None or Selection.of_row(view.table, current) != selection):
                view.select_row(row)
        elif view is self.map and selection.lane is not None:
            self.map.select_lane(selection.lane)
        elif view is self.map:
            self.map.select_place(selection.place)

    def _choose_row(self, panel: TablePanel, row: int) -> None:
        self.chosen.emit(Selection.of_row(panel.table, row))


def _table(name: str, plan: Plan, scope: Scope) -> Table | None:
    if name == GRID:
        return flow_grid_table(plan, scope=scope)
    if name in names_of_tables(plan.network):
        return company_table(name, plan, scope)
    makers = {"Shipments": shipments_table, "Depots": facilities_table, "Towns": towns_table}
    return makers[name](plan, scope) if name in makers else None
