"""Shows a search as it runs, and then its result: the recommendation, a table, a map, and for a curve its chart."""

from copy import deepcopy
from functools import partial

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from depotplan.drawing.charts.count_bars import count_bars
from depotplan.drawing.map.proposal_scene import MOST_AREAS
from depotplan.drawing.theme import DepotColours
from depotplan.gui.charts.bar_chart import BarChart
from depotplan.gui.jobs import Jobs
from depotplan.gui.map.view import MapView
from depotplan.gui.plain import label, set_role
from depotplan.gui.sites.request import Result
from depotplan.gui.tables.panel import TablePanel
from depotplan.model.messages import Level
from depotplan.model.progress import Progress
from depotplan.model.scenario import Scenario
from depotplan.model.wording import counted, percent
from depotplan.planning.siting.results import NEAR_MISS, CountCurve, NearMisses, Ranking, SiteChoice
from depotplan.planning.siting.study import Study
from depotplan.results.plan import Plan

_MOST_WARNINGS = 2
_SECONDS_FOR_NEAR_MISSES = 5.0
_CHART_HEIGHT = 240
_ROW_HEIGHT = 25
_MOST_ROWS = 8


class ResultView(QWidget):
    chosen = Signal()
    """`scenario` may have changed."""
    activated = Signal()

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.result: Result | None = None
        self.colours = DepotColours()
        """Those of the plan that is shown."""
        self.summary = label(role="heading", wrap=True, selectable=True)
        self.detail = label(wrap=True, selectable=True)
        self.warning = label(role="warning", wrap=True, selectable=True)
        self.table = TablePanel("Sites")
        self.chart = BarChart()
        self.map = MapView(jobs)
        self.map.set_editable(False)
        self.caption = label(role="muted", wrap=True)
        self.show_before = QCheckBox("Show the &present sites")
        self._jobs = jobs
        self._window_colours = DepotColours()
        self._number = 0
        """The row of the curve whose plan is shown."""
        self._selected_depot = ""
        self._with_near_misses: dict[SiteChoice, SiteChoice] = {}
        self._figures = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._panes = QSplitter(childrenCollapsible=False)
        self._prompt = label(role="muted")
        self._lay_out()
        self.table.row_chosen.connect(self._choose)
        self.table.row_activated.connect(self._activate)
        self.chart.bar_clicked.connect(self._choose)
        self.map.site_selected.connect(self._choose_site)
        self.map.place_selected.connect(self._choose_place)
        self.map.selection_cleared.connect(self._choose_no_place)
        self.show_before.clicked.connect(self._show_map)
        self.show_nothing("")

    def _lay_out(self) -> None:
        self._figures.addWidget(self.chart)
        self._figures.addWidget(self.table)
        # The chart takes whatever room the table does not need.
        self._figures.setStretchFactor(0, 1)
        above_map = QHBoxLayout()
        above_map.setContentsMargins(8, 0, 0, 0)
        above_map.addWidget(self.caption, 1)
        above_map.addWidget(self.show_before)
        map_pane = QWidget()
        column = QVBoxLayout(map_pane)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(above_map)
        column.addWidget(self.map, 1)
        self._panes.addWidget(self._figures)
        self._panes.addWidget(map_pane)
        self._panes.setSizes([640, 620])
        self._prompt.setAlignment(Qt.AlignmentFlag.AlignCenter)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        for line in (self.summary, self.detail, self.warning):
            layout.addWidget(line)
        layout.addWidget(self._panes, 1)
        layout.addWidget(self._prompt, 1)

    @property
    def scenario(self) -> Scenario | None:
        """For the row that is selected, or for the result as a whole. None unless it has a complete plan."""
        if isinstance(self.result, Ranking):
            row = self.table.current_row()
            return None if row is None or self.result.short[row] > 0 else self.result.scenario(row)
        choice = self._choice
        return choice.plan.scenario if choice and choice.plan.complete else None

    @property
    def study(self) -> Study | None:
        """Of a curve, it proposes the number that is shown."""
        if isinstance(self.result, Ranking):
            return Study.of(self.result)
        curve = self.result if isinstance(self.result, CountCurve) else None
        return Study.of(self._choice, curve) if self._choice else None

    @property
    def _choice(self) -> SiteChoice | None:
        """The one on the map, with its near misses once they are known."""
        result = self.result
        if isinstance(result, CountCurve):
            result = result.overall if self._number == result.best else result.choices[self._number]
        return self._with_near_misses.get(result, result) if isinstance(result, SiteChoice) else None

    def forget(self) -> None:
        """Lets go of what was worked out for earlier results."""
        self._with_near_misses.clear()

    def show_nothing(self, prompt: str, problem: str = "") -> None:
        self._jobs.cancel(self)
        self.result = None
        self.table.reset()
        self.map.clear()
        self._say(problem, "bad")
        self._prompt.setText(prompt)
        self._prompt.show()
        self._panes.hide()
        self.chosen.emit()

    def show_preview(self, plan: Plan, colours: DepotColours) -> None:
        """The best plan so far of a search that is running."""
        self._prompt.hide()
        self._panes.show()
        for widget in (self._figures, self.caption, self.show_before):
            widget.hide()
        depots = counted(int(plan.network.depots.in_use.sum()), "depot")
        total = plan.network.settings.money(plan.total_cost or 0) if plan.complete else "no complete plan yet"
        self._say(f"Best so far with {depots}: {total}", "heading")
        self._window_colours = colours
        self._take_colours(plan)
        self.map.show_proposal(plan)

    def show_result(self, result: Result, colours: DepotColours) -> None:
        self._jobs.cancel(self)
        self.result = result
        self._selected_depot = ""
        self._window_colours = colours
        self._prompt.hide()
        for widget in (self._panes, self._figures, self.caption, self.show_before):
            widget.show()
        self.show_before.setChecked(False)
        self.chart.setVisible(isinstance(result, CountCurve))
        # A curve has too few rows to need filtering, and its chart needs the room.
        for tool in (self.table.filter, self.table.count, self.table.copy_button):
            tool.setVisible(not isinstance(result, CountCurve))
        self.table.reset()
        self.map.clear()
        if isinstance(result, CountCurve):
            self.table.set_table(result.brief_table())
            self.chart.set_bars(count_bars(result))
            self._figures.setSizes([_CHART_HEIGHT, _ROW_HEIGHT * (min(len(result.counts), _MOST_ROWS) + 2)])
            self._choose(len(result.counts) - 1 if result.best is None else result.best)
        elif isinstance(result, Ranking):
            self._show_ranking(result)
        else:
            self._show_choice()
        self.chosen.emit()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._jobs.cancel(self)
        super().hideEvent(event)

    def _show_ranking(self, ranking: Ranking) -> None:
        self._take_colours(ranking.before)
        self.table.set_table(ranking.table())
        self._say(ranking.summary, "heading" if ranking.plan.complete else "bad", "", _warnings(ranking.plan))
        self._show_map()
        if len(ranking.sites) and ranking.short[0] == 0:
            self._choose(0)

    def _show_choice(self) -> None:
        choice = self._choice
        assert choice
        self._take_colours(choice.plan)
        advice = choice.recommendation
        warnings = _warnings(choice.plan)
        if isinstance(curve := self.result, CountCurve):
            depots = counted(curve.counts[self._number], "depot")
            detail = f"With {depots}: {advice.text if advice else choice.summary}"
            role = "bad" if curve.best is None else "heading"
            self._say(f"{curve.verdict} {curve.caution}".strip(), role, detail, warnings)
        else:
            table = choice.table()
            self.table.set_table(table, colours=self.colours, coloured=(table.columns[0].title,))
            if advice:
                self._say(advice.what, "heading", f"{advice.worth} {advice.certainty}", warnings)
            else:
                self._say(choice.summary, "bad", "", warnings)
        self._look_for_near_misses(choice)
        self._show_map()

    def _look_for_near_misses(self, choice: SiteChoice) -> None:
        """The result is shown first, and its areas follow."""
        self._jobs.cancel(self)
        changes = choice.recommendation.changes if choice.recommendation else ()
        if choice.near_misses or not any(each.action in ("add", "move") for each in changes):
            return

        def work(progress: Progress) -> SiteChoice:
            from depotplan.planning.siting.near_misses import with_near_misses

            return with_near_misses(choice, time_limit=_SECONDS_FOR_NEAR_MISSES, progress=progress)

        self._jobs.start(self, work, partial(self._found_near_misses, choice), on_error=self._no_areas, owner=self)

    def _found_near_misses(self, choice: SiteChoice, with_near_misses: SiteChoice) -> None:
        self._with_near_misses[choice] = with_near_misses
        self._show_choice()

    def _no_areas(self, error: Exception) -> None:
        self.caption.setText(f"The sites within {percent(NEAR_MISS)} cannot be shown. {error}")

    def _show_map(self) -> None:
        result = self.result
        choice = self._choice
        if result and self.show_before.isChecked():
            self.caption.setText("The cheapest plan from the present sites")
            self.map.show_proposal(result.before)
        elif isinstance(result, Ranking):
            solved = np.flatnonzero(~np.isnan(result.short))
            sites = [result.sites[rank] for rank in solved.tolist()]
            self.caption.setText(f"Each town as a site for {result.depot}")
            self.map.show_sites(result.before, sites, result.total_cost[solved], facility=result.depot)
        elif choice:
            self.caption.setText(self._caption(choice))
            self.map.show_proposal(choice.plan, self._areas(choice))

    def _caption(self, choice: SiteChoice) -> str:
        if not choice.plan.complete:
            return choice.proof
        text = f"Proposed: {counted(int(choice.plan.network.depots.in_use.sum()), 'depot')}."
        if self._jobs.running(self):
            return f"{text} Looking for sites within {percent(NEAR_MISS)}…"
        if len(choice.near_misses) > MOST_AREAS:
            return f"{text} Click a new site for its area within {percent(NEAR_MISS)}."
        return text

    def _areas(self, choice: SiteChoice) -> list[NearMisses]:
        """Those of the depot that is selected, or else all."""
        selected = [each for each in choice.near_misses if each.depot == self._selected_depot]
        return selected or list(choice.near_misses)

    def _take_colours(self, plan: Plan) -> None:
        """Depots that are only proposed must not use up the window's colours."""
        self.colours = deepcopy(self._window_colours)
        self.colours.of_facilities(plan.network)
        self.map.set_colours(self.colours)

    def _say(self, summary: str, role: str, detail: str = "", warning: str = "") -> None:
        set_role(self.summary, role)
        for line, text in ((self.summary, summary), (self.detail, detail), (self.warning, warning)):
            line.setText(text)
            line.setVisible(bool(text))

    def _choose(self, row: int) -> None:
        if self.table.current_row() != row:
            self.table.select_row(row)
            if self.table.current_row() is None:
                self.table.filter.clear()
                self.table.select_row(row)
        if self.show_before.isChecked():
            self.show_before.click()
        if isinstance(self.result, CountCurve):
            self._number = row
            self.chart.select(row)
            self._show_choice()
        elif (places := self.table.table.places) is not None:
            self._choose_place(int(places[row]))
        self.chosen.emit()

    def _choose_place(self, place: int) -> None:
        choice = self._choice
        if choice and not self.show_before.isChecked() and place < choice.plan.network.first_town:
            self._selected_depot = choice.plan.network.place_names[place]
            self._show_map()
        self.map.select_place(place)

    def _choose_no_place(self) -> None:
        if self._selected_depot:
            self._selected_depot = ""
            self._show_map()

    def _choose_site(self, site: str) -> None:
        if isinstance(self.result, Ranking) and site in self.result.sites:
            self._choose(self.result.sites.index(site))

    def _activate(self) -> None:
        if not isinstance(self.result, SiteChoice):
            self.activated.emit()


def _warnings(plan: Plan) -> str:
    """The search's own come last in the plan. Those about the workbook are in the main window already."""
    known = set(plan.network.messages)
    texts = [each.text for each in plan.messages if each.level is Level.WARNING and each not in known]
    return "\n".join(texts[-_MOST_WARNINGS:])
