"""Shows one search's result: a sentence, a table, and a map or a chart."""

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter, QStackedWidget, QVBoxLayout, QWidget

from depotplan.drawing.charts.bars import Bar, Bars
from depotplan.drawing.theme import DepotColours
from depotplan.gui.charts.bar_chart import BarChart
from depotplan.gui.jobs import Jobs
from depotplan.gui.map.view import MapView
from depotplan.gui.plain import label, set_role
from depotplan.gui.sites.request import Result
from depotplan.gui.tables.panel import TablePanel
from depotplan.model.messages import Level
from depotplan.model.scenario import Scenario
from depotplan.planning.siting.results import CountCurve, Ranking, SiteChoice
from depotplan.results.plan import Plan, PlanStatus

_MOST_WARNINGS = 2


class ResultView(QWidget):
    chosen = Signal()
    """`scenario` may have changed."""
    activated = Signal()

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self.result: Result | None = None
        self.summary = label(role="heading", wrap=True, selectable=True)
        self.detail = label(role="muted", wrap=True, selectable=True)
        self.warning = label(role="warning", wrap=True, selectable=True)
        self.table, self.map, self.chart = TablePanel("Sites"), MapView(jobs), BarChart()
        self.map.set_editable(False)
        self._origin = ""
        self._pictures, self._panes = QStackedWidget(), QSplitter(childrenCollapsible=False)
        self._prompt = label(role="muted")
        self._lay_out()
        self.table.row_chosen.connect(self._choose)
        self.table.row_activated.connect(self._activate)
        self.chart.bar_clicked.connect(self._choose)
        self.map.site_selected.connect(self._choose_site)
        self.show_nothing("")

    def _lay_out(self) -> None:
        self._pictures.addWidget(self.map)
        self._pictures.addWidget(self.chart)
        self._panes.addWidget(self.table)
        self._panes.addWidget(self._pictures)
        self._panes.setSizes([520, 580])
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
        result, row = self.result, self.table.current_row()
        if isinstance(result, Ranking):
            return None if row is None or result.short[row] > 0 else result.scenario(row)
        plan = self.plan
        return plan.scenario if plan and plan.complete else None

    @property
    def plan(self) -> Plan | None:
        result, row = self.result, self.table.current_row()
        if isinstance(result, CountCurve):
            return None if row is None else result.choices[row].plan
        return result.plan if result else None

    def show_nothing(self, prompt: str, problem: str = "") -> None:
        self.result = None
        self.table.reset()
        self.map.clear()
        self._say(problem, "bad", "", "")
        self._prompt.setText(prompt)
        self._prompt.show()
        self._panes.hide()
        self.chosen.emit()

    def show_result(self, result: Result, origin: str, colours: DepotColours) -> None:
        """`origin` says what was searched from."""
        self.result, self._origin = result, origin
        self._prompt.hide()
        self._panes.show()
        self.table.reset()
        table = result.table()
        named = (table.columns[0].title,) if isinstance(result, SiteChoice) else ()
        self.table.set_table(table, colours=colours, coloured=named)
        self.map.set_colours(colours)
        self._pictures.setCurrentWidget(self.chart if isinstance(result, CountCurve) else self.map)
        row = None
        if isinstance(result, CountCurve):
            self.chart.set_bars(_bars(result))
            row = result.best
            plan = result.choices[-1 if row is None else row].plan
        elif isinstance(result, Ranking):
            solved, plan = np.flatnonzero(~np.isnan(result.short)), result.plan
            sites = [result.sites[rank] for rank in solved.tolist()]
            self.map.show_sites(result.before, sites, result.total_cost[solved], facility=result.depot)
            row = 0 if len(solved) and result.short[0] == 0 else None
        else:
            plan = result.plan
            self.map.show_plan(plan)
        self._say(result.summary, "heading" if plan.complete else "bad", origin, _warnings(plan))
        if row is not None:
            self._choose(row)
        self.chosen.emit()

    def _say(self, summary: str, role: str, detail: str, warning: str) -> None:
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
        if isinstance(self.result, CountCurve):
            self.chart.select(row)
            choice = self.result.choices[row]
            self.detail.setText(f"{self._origin} {'' if choice.plan.complete else choice.summary}".strip())
        elif (places := self.table.table.places) is not None:
            self.map.select_place(int(places[row]))
        self.chosen.emit()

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


def _bars(curve: CountCurve) -> Bars:
    parts = curve.cost_parts()
    titles = curve.cost_titles
    # Transport and fixed cost always show. Handling and shortage join them if there is any.
    shown = [at for at, name in enumerate(titles) if name in ("Transport", "Fixed") or np.nansum(parts[:, at])]
    bars = (
        Bar(str(count), tuple(parts[at, shown].tolist()), _doubt(choice), best=at == curve.best)
        if choice.plan.complete
        else Bar(str(count), note=choice.proof, flagged=True)
        for at, (count, choice) in enumerate(zip(curve.counts, curve.choices, strict=True))
    )
    money = curve.choices[0].plan.network.settings.money
    return Bars(tuple(bars), tuple(titles[at] for at in shown), money, "Total cost", "Number of depots", True)


def _doubt(choice: SiteChoice) -> str:
    return "" if choice.status is PlanStatus.OPTIMAL else "Not proven"
