"""The Compare view. It shows the plans that it is given, and never solves."""

from collections.abc import Mapping

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QSplitter,
    QStackedWidget,
    QTabBar,
    QVBoxLayout,
    QWidget,
)

from depotplan.drawing.comparison_summary import cost_bars
from depotplan.drawing.theme import DepotColours
from depotplan.gui.charts.bar_chart import BarChart
from depotplan.gui.compare.changes_page import ChangesPage
from depotplan.gui.compare.figures_grid import FiguresGrid
from depotplan.gui.jobs import Jobs
from depotplan.gui.plain import label
from depotplan.results.comparison import Comparison

_SIDE_BY_SIDE, _CHANGES, _EMPTY = range(3)
_MOST_FOR_CHART = 0.5


class CompareView(QWidget):
    export_requested = Signal()
    scenario_chosen = Signal(str)
    """A double click, or Enter, on a scenario's figures."""

    def __init__(self, jobs: Jobs | None = None, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._comparison: Comparison | None = None
        self._cautions: list[str] = []
        self._is_stale = self._split_by_hand = False
        self.tabs = QTabBar(expanding=False, drawBase=False)
        self.tabs.setAccessibleName("Ways to compare")
        self.tabs.addTab("Side by side")
        self.tabs.addTab("What changes")
        self.hint = label(role="muted")
        self.export_button = QPushButton("Export comparison…", autoDefault=False)
        self.caution = label(wrap=True, selectable=True)
        self.chart = BarChart()
        self.grid = FiguresGrid()
        self.changes = ChangesPage(jobs)
        self._alert = QFrame()
        self._pages = QStackedWidget()
        self._halves = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        self._lay_out()
        self.tabs.currentChanged.connect(self._refresh)
        self.export_button.clicked.connect(self.export_requested)
        self.chart.bar_clicked.connect(self._bar_clicked)
        self.grid.activated.connect(self._activated)
        self._halves.splitterMoved.connect(self._keep_split)
        self._refresh()

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        top.setContentsMargins(4, 2, 8, 2)
        top.setSpacing(12)
        top.addWidget(self.tabs)
        self.hint.setMinimumWidth(1)
        top.addWidget(self.hint, 1)
        top.addWidget(self.export_button)
        self._alert.setProperty("role", "alert")
        QVBoxLayout(self._alert).addWidget(self.caution)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setWidget(self.chart)
        self._halves.addWidget(scroller)
        self._halves.addWidget(self.grid)
        nothing = label("Solve the plan to compare its scenarios here.", role="muted")
        nothing.setAlignment(Qt.AlignmentFlag.AlignCenter)
        for page in (self._halves, self.changes, nothing):
            self._pages.addWidget(page)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(top)
        layout.addWidget(self._alert)
        layout.addWidget(self._pages, 1)

    def set_colours(self, colours: DepotColours) -> None:
        self.changes.colours = colours

    def show_comparison(self, comparison: Comparison | None, unsolved: Mapping[str, str] | None = None) -> None:
        """`unsolved` says why, for each scenario that has no plan."""
        self._comparison = comparison
        unsolved = unsolved or {}
        self._cautions = [message.text for message in comparison.caveats] if comparison else []
        self.changes.set_plans(comparison.plans if comparison else ())
        if comparison:
            self.chart.set_bars(cost_bars(comparison, unsolved))
            self.grid.show_comparison(comparison, unsolved)
        self._refresh()

    def choose(self, before: str, after: str) -> None:
        """The two scenarios whose changes are shown."""
        self.changes.choose(before, after)

    def set_stale(self, stale: bool) -> None:
        self._is_stale = stale
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share_height()

    def _refresh(self) -> None:
        comparison = self._comparison
        self._pages.setCurrentIndex(self.tabs.currentIndex() if comparison else _EMPTY)
        self.tabs.setEnabled(comparison is not None)
        self.export_button.setEnabled(comparison is not None and not self._is_stale)
        stale = ["These figures are out of date: the data or a scenario has changed."] * self._is_stale
        self.caution.setText("\n".join(stale + self._cautions))
        self._alert.setVisible(bool(self.caution.text()) and self._pages.currentIndex() != _EMPTY)
        if not comparison or self.tabs.currentIndex() != _SIDE_BY_SIDE:
            self.hint.clear()
        elif len(comparison.plans) > 1:
            self.hint.setText("Click a bar to see what that scenario changes.")
        else:
            self.hint.setText("Make a scenario, and it will stand here beside the baseline.")
        self._share_height()

    def _share_height(self) -> None:
        """The chart gets what it needs, up to a share, until the user drags the divider."""
        if not self._split_by_hand:
            self._halves.setStretchFactor(1, 1)
            chart = min(self.chart.sizeHint().height(), int(_MOST_FOR_CHART * self._pages.height()))
            self._halves.setSizes([chart, max(1, self._halves.height() - chart - self._halves.handleWidth())])

    def _keep_split(self) -> None:
        self._split_by_hand = True

    def _bar_clicked(self, index: int) -> None:
        if self._comparison and 0 < index < len(plans := self._comparison.plans):
            self.choose(plans[0].scenario.name, plans[index].scenario.name)
            self.tabs.setCurrentIndex(_CHANGES)

    def _activated(self, index: QModelIndex) -> None:
        self.scenario_chosen.emit(self.grid.figures.names[index.column()])
