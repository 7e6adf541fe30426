"""Checks a reading against the file: the plan that the workbook stores, priced by us, should cost what it says."""

import math
from dataclasses import dataclass, fields, replace

import numpy as np

from depotplan.files.reading.formulas.program import SOLVER_PRECISION, Objective, stored_plan
from depotplan.files.reading.formulas.reading import ModelReading
from depotplan.files.reading.formulas.weighing.matching import lanes_of_cells, unit_costs, ways_of_pricing
from depotplan.files.reading.report import Report
from depotplan.geography.lanes import lanes_of
from depotplan.model.arrays import Floats, Ints
from depotplan.model.columns import Status
from depotplan.model.messages import Cell
from depotplan.model.network import LaneRows, Network, StoredTotal
from depotplan.model.wording import number
from depotplan.results.costing import cost_of_flow


@dataclass(frozen=True, eq=False)
class StoredPlan:
    """The workbook's plan on a network's lanes. `lane_of` gives each changing cell's lane, or -1."""

    network: Network
    lanes: LaneRows
    lane_of: Ints
    values: Floats

    @classmethod
    def by_labels(cls, reading: ModelReading, network: Network) -> "StoredPlan":
        lanes = lanes_of(network)
        values = stored_plan(reading.model, reading.evaluator)
        plans = [cls(network, lanes, each, values) for each in lanes_of_cells(reading.labels, network, lanes)]
        return max(plans, key=lambda plan: plan._fit(reading.totals))

    def _fit(self, totals: list[Objective]) -> tuple[int, float, int]:
        """In a grid of every place against every place, only the figures show which way the lanes were read."""
        placed = self.lane_of >= 0
        likeness = 0.0
        for objective in totals[:1]:
            ours = unit_costs(self.network, self.lanes)[self.lane_of[placed]]
            theirs = objective.costs[placed]
            likeness = float(ours @ theirs / (np.linalg.norm(ours) * np.linalg.norm(theirs) or 1))
        return int(placed.sum()), round(likeness, 12), -len(self.broken_limits())

    @property
    def quantity(self) -> Floats:
        placed = self.lane_of >= 0
        return np.bincount(self.lane_of[placed], self.values[placed], len(self.lanes)).astype(float)

    def total(self, cell: Cell, reading: ModelReading) -> StoredTotal | None:
        """None where the workbook stores no plan or no total."""
        value = reading.evaluator.spreadsheet.stored(cell)
        quantity = self.quantity
        if not isinstance(value, float) or not quantity.any():
            return None
        recomputed = cost_of_flow(self.network, self.lanes, quantity).total
        if _agree(recomputed, value):
            return StoredTotal(cell, value, recomputed)
        # A site that the plan does not use may have been closed, and a loss may be written as a negative profit.
        facilities = self.network.facilities
        sent = np.bincount(self.lanes.origin, quantity, self.network.place_count)[: len(facilities)]
        may_close = np.array([status is Status.OPEN for status in facilities.status])
        idle = (sent < SOLVER_PRECISION) & (may_close | (sent > 0))
        others = (recomputed - facilities.fixed_cost[idle].sum(), -recomputed)
        return StoredTotal(cell, value, next((each for each in others if _agree(each, value)), recomputed))

    def broken_limits(self) -> list[int]:
        """The places whose limits, as they were read, the plan does not keep to."""
        network = self.network
        quantity = self.quantity
        sent = np.bincount(self.lanes.origin, quantity, network.place_count)
        received = np.bincount(self.lanes.destination, quantity, network.place_count)
        shipped = sent[: network.first_town].astype(float)
        shipped[: len(network.depots)] -= received[: len(network.depots)]
        required = np.where(np.isnan(network.towns.shortage_cost), network.towns.demand, 0)
        excess = np.concatenate(
            [shipped - network.facilities.capacity, required - (received - sent)[network.first_town :]]
        )
        slack = SOLVER_PRECISION * max(1.0, quantity.max(initial=0))
        is_broken = excess > slack
        is_broken[self.lanes.origin[quantity > self.lanes.capacity + slack]] = True
        return np.flatnonzero(is_broken).tolist()

    def prices_like(self, objective: Objective) -> bool:
        placed = (self.lane_of >= 0) & ~objective.omitted & ~objective.blanked
        ways = ways_of_pricing(self.network, self.lanes)
        return any(np.allclose(ours[self.lane_of[placed]], objective.costs[placed], rtol=1e-9, atol=0) for ours in ways)

    def repriced(self, objective: Objective) -> "StoredPlan | None":
        """With the costs of the workbook's formula, if that prices every lane."""
        has_cost = (self.lane_of >= 0) & ~objective.omitted & ~objective.blanked
        if has_cost.sum() < len(self.lanes) or objective.costs[has_cost].min() < 0:
            return None
        cost = np.zeros(len(self.lanes))
        cost[self.lane_of[has_cost]] = objective.costs[has_cost]
        handling = unit_costs(self.network, replace(self.lanes, cost=np.zeros(len(cost))))
        stated = {each.name: getattr(self.lanes, each.name) for each in fields(LaneRows)}
        lanes = replace(LaneRows(**stated), cost=cost - handling)
        if np.isnan(self.lanes.cost).all() and lanes.distance.any():
            rate = float(lanes.cost[lanes.distance.argmax()] / lanes.distance.max())
            if np.allclose(lanes.distance * rate, lanes.cost, rtol=1e-12, atol=0):
                # As a rate it also prices the lanes of a depot that is moved or added.
                settings = replace(self.network.settings, cost_per_distance=float(f"{rate:.15g}"))
                return replace(self, network=replace(self.network, settings=settings))
        return replace(self, network=replace(self.network, lane_rows=lanes), lanes=lanes)


def _agree(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=1e-6, abs_tol=1e-6)


def matches(total: StoredTotal | None) -> bool:
    return total is not None and _agree(total.value, total.recomputed)


def with_total_checked(network: Network, total: StoredTotal | None, report: Report) -> Network:
    if total is None:
        return network
    text = f"Your total in {total.cell.address}, {number(total.value)},"
    if matches(total):
        report.note(f"{text} matches: the plan stored on {total.cell.sheet} costs the same as read here.", total.cell)
    else:
        report.warn(
            f"{text} does not match: the plan stored on {total.cell.sheet} costs {number(total.recomputed)} as read "
            f"here. Check the formula in {total.cell}, and the figures that were read.",
            total.cell,
        )
    return replace(network, stored_total=total)


def note_unfinished_plan(plan: StoredPlan, reading: ModelReading, report: Report) -> None:
    """Otherwise a stored total below ours looks like a better plan."""
    places = plan.broken_limits() if plan.quantity.any() and not reading.stored_is_feasible else []
    if places:
        area = reading.model.changing[0]
        report.note(
            f"The plan stored in {area} does not keep to the demands and limits of "
            f"{plan.network.listed_places(np.array(places))}, so its total may be below the cheapest that does.",
            area.first,
        )


def warn_of_broken_limits(plan: StoredPlan, reading: ModelReading, report: Report) -> None:
    """So that nobody is told that demand cannot be met, when the workbook holds a plan that meets it."""
    network = plan.network
    places = plan.broken_limits() if plan.quantity.any() else []
    is_short = network.towns.demand.sum() > network.depots.capacity.sum()
    sends_too_much = any(place < network.first_town for place in places)
    if reading.stored_is_feasible and places:
        text = "keeps to the workbook's own constraints, but not to"
    elif reading.program is None and is_short and sends_too_much:
        text = "sends more than is allowed by"
    else:
        note_unfinished_plan(plan, reading, report)
        return
    area = reading.model.changing[0]
    report.warn(
        f"The plan stored in {area} {text} the figures that were read for {network.listed_places(np.array(places))}. "
        "Check those figures before you trust a total or a shortage.",
        area.first,
    )
