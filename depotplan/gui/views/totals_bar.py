"""The current plan's headline figures. It shows none that are not current."""

import math
from dataclasses import dataclass
from functools import partial

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLayout, QVBoxLayout, QWidget

from depotplan.geography.distances import are_by_road
from depotplan.gui.plain import label, set_role, tooltip
from depotplan.gui.state.money import amount_text, is_money
from depotplan.gui.state.workbench import Workbench
from depotplan.model.network import LaneRows, Network
from depotplan.model.wording import counted, number, percent
from depotplan.results.comparison import Comparison
from depotplan.results.costing import COST_PARTS
from depotplan.results.measures import measures
from depotplan.results.plan import Plan, PlanStatus
from depotplan.results.plan_tables import STATUS_WORDS, TOTAL_COST, uniqueness
from depotplan.results.rounding import tidy
from depotplan.results.sums import Sums
from depotplan.results.today import Today

STATUS = "Status"
DELIVERED = "Delivered"
HAUL = "Average haul"
TODAY = "Against today"
CO2 = "CO2"
DEMAND = "Demand"
SUPPLY = "Supply"
_GAP = 30
_NO_RATE = "With no freight rate, distances are counted as they are. Give one with Edit › Rate and units."


@dataclass(frozen=True)
class Reading:
    """`role` colours the line of detail under the figure."""

    figure: str
    detail: str = ""
    role: str = "muted"
    hint: str = ""


class Tile(QWidget):
    def __init__(self, title: str) -> None:
        super().__init__()
        self.figure = label(role="figure", selectable=True)
        self.detail = label(role="muted")
        self.setAccessibleName(title)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for line in (label(title, role="muted"), self.figure, self.detail):
            layout.addWidget(line)

    def show_reading(self, reading: Reading) -> None:
        self.figure.setText(reading.figure)
        self.detail.setText(reading.detail)
        set_role(self.detail, reading.role)
        self.setToolTip(tooltip(reading.hint))
        self.setAccessibleDescription(f"{reading.figure} {reading.detail}")


class TotalsBar(QFrame):
    def __init__(self, bench: Workbench) -> None:
        super().__init__()
        self._bench = bench
        self._readings: dict[str, Reading] = {}
        self.setProperty("role", "sheet")
        self.tiles = {title: Tile(title) for title in (TOTAL_COST, DEMAND, SUPPLY, DELIVERED, HAUL, TODAY, CO2, STATUS)}
        layout = QHBoxLayout(self)
        layout.setContentsMargins(16, 7, 16, 7)
        layout.setSpacing(_GAP)
        layout.setSizeConstraint(QLayout.SizeConstraint.SetNoConstraint)
        for tile in self.tiles.values():
            layout.addWidget(tile)
        layout.insertStretch(len(self.tiles) - 1)
        self.setMinimumWidth(480)
        bench.changed.connect(self._refresh)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _refresh(self) -> None:
        results = self._bench.results
        outcome = results.current
        plan = results.plan
        if outcome and plan and plan.costs:
            self._readings = {TOTAL_COST: _total(plan, results.comparison), **_service(plan)}
            if outcome.today and plan.complete:
                self._readings[TODAY] = _against(outcome.today, plan)
        elif not outcome and not results.working and (baseline := self._bench.document.baseline):
            self._readings = {TOTAL_COST: Reading("–"), **_sums(baseline)}
        else:
            is_resolving = results.working and not outcome and DEMAND not in self._readings
            kept = self._readings if is_resolving else (TOTAL_COST, DELIVERED)
            self._readings = dict.fromkeys((TOTAL_COST, *kept), Reading("–"))
        self._readings[STATUS] = self._status()
        for title, reading in self._readings.items():
            self.tiles[title].show_reading(reading)
        self._fit()

    def _status(self) -> Reading:
        results = self._bench.results
        if self._bench.watcher.undecided:
            return Reading("Out of date", "The workbook has changed", "warning")
        if not results.current:
            return Reading("Solving…") if results.working else Reading("Not solved", "Click Solve, or press F5")
        if not results.plan:
            return Reading("Not solved", "An edit cannot be made" if results.current.faults else "See Messages", "bad")
        if self._bench.watcher.behind:
            return Reading(STATUS_WORDS[results.plan.status], "For the workbook as it was", "warning")
        if results.plan.status is PlanStatus.OPTIMAL:
            detail = "No plan costs less" if results.plan.unique else "Others cost the same"
            return Reading(STATUS_WORDS[results.plan.status], detail, "good", uniqueness(results.plan))
        return Reading(STATUS_WORDS[results.plan.status], "The reason is given below", "bad")

    def _fit(self) -> None:
        """A tile that does not fit is left out rather than cut short. The Summary tab has every figure."""
        room = self.width()
        for title in dict.fromkeys((TOTAL_COST, STATUS, *self.tiles)):
            tile = self.tiles[title]
            if title in self._readings:
                room -= max(tile.figure.sizeHint().width(), tile.detail.sizeHint().width(), 80) + _GAP
            tile.setVisible(title in self._readings and (room >= 0 or title in (TOTAL_COST, STATUS)))


def _sums(network: Network) -> dict[str, Reading]:
    """What was read, for the planner to check before solving."""
    sums = Sums.of(network)
    quantity = network.settings.quantity
    supply = "No limit" if math.isinf(sums.supply) else quantity(sums.supply)
    return {
        DEMAND: Reading(quantity(sums.demand), f"In {counted(len(network.towns), 'town')}", hint=str(sums)),
        SUPPLY: Reading(supply, f"At {counted(len(network.depots), 'depot')}", hint=str(sums)),
    }


def _total(plan: Plan, comparison: Comparison | None) -> Reading:
    parts = {part.title: amount for part in COST_PARTS if (amount := getattr(plan.costs, part.name))}
    write = partial(amount_text, plan)
    figure = write(plan.total_cost or 0)
    hint = "\n".join(f"{part}: {write(each)}" for part, each in parts.items()) if is_money(plan) else _NO_RATE
    if not plan.complete:
        return Reading(figure, "Only for what is delivered", "bad", hint)
    change = comparison.change(plan) if comparison and plan is not comparison.plans[0] else None
    if comparison is None or change is None:
        if not is_money(plan):
            return Reading(figure, "Not money: there is no rate", "warning", hint)
        return Reading(figure, " + ".join(parts).capitalize(), hint=hint)
    if is_money(plan) and not is_money(comparison.plans[0]):
        return Reading(figure, "Baseline has no rate to compare", "warning", f"{hint}\n{_NO_RATE}")
    if not change:
        return Reading(figure, "The same as Baseline", hint=hint)
    share = comparison.share_change(plan)
    detail = write(change, signed=True) + (f" ({percent(share, signed=True)})" if share else "")
    return Reading(figure, f"{detail} on Baseline", "good" if change < 0 else "bad", hint)


def _longest_title(plan: Plan, *, estimated: bool) -> str:
    if estimated:
        return "Estimated; longest"
    if plan.network.settings.road_map:
        used = LaneRows.of(plan.shipments.origin, plan.shipments.destination, distance=plan.shipments.distance)
        if are_by_road(plan.network, used).all():
            return "By road; longest"
    return "Longest"


def _service(plan: Plan) -> dict[str, Reading]:
    settings = plan.network.settings
    measured = measures(plan)
    short = tidy(float(plan.short.sum()))
    about, hint = ("≈ ", "Some distances are estimated from coordinates.") if measured.estimated else ("", "")
    detail = f"{settings.quantity(short)} short" if short else settings.quantity(measured.delivered)
    role = "muted" if not short else "warning" if plan.complete else "bad"
    readings = {DELIVERED: Reading(percent(measured.share_delivered), detail, role)}
    if not math.isnan(measured.average_haul):
        longest = f"{_longest_title(plan, estimated=measured.estimated)} {settings.distance(measured.longest_haul)}"
        readings[HAUL] = Reading(about + settings.distance(measured.average_haul), longest, hint=hint)
    if not math.isnan(measured.co2):
        readings[CO2] = Reading(f"{about}{number(measured.co2, 0 if measured.co2 >= 100 else 2)} kg", hint=hint)
    return readings


def _against(today: Today, plan: Plan) -> Reading:
    money = partial(amount_text, plan)
    if today.saving is None or today.total_cost is None:
        return Reading("–", "Cannot be costed", "warning", today.summary)
    if today.messages:
        return Reading(money(-today.saving, signed=True), "Today breaks a limit", "warning", today.summary)
    return Reading(money(-today.saving, signed=True), f"Today {money(today.total_cost)}", hint=today.summary)
