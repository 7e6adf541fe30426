"""Finds prices for the shared limits, and with them the arcs that a cheapest plan is likely to use."""

from dataclasses import dataclass, replace

import numpy as np

from depotplan.engine import Status, min_cost_flow
from depotplan.engine.basis import Basis
from depotplan.engine.problem import MOST_PATH_COST
from depotplan.model.arrays import Floats, Ints
from depotplan.model.progress import Progress
from depotplan.planning.problem import ArcKind, Problem
from depotplan.planning.problem.limits import SharedLimits
from depotplan.planning.scaling import scale_quantities
from depotplan.planning.shared_limits.programme import has_optimum, limit_of_arcs, new_solver

_SMOOTHING = 0.7
"""How far each round's prices lean from the master's towards the best so far. The master's alone swing wildly."""
_GAP = 2e-5
"""Close enough: the exact steps that follow close the rest in fewer rounds."""
_MOST_ROUNDS = 600
_PRICE_GROWTH = 4
_HIGHEST_PRICE = 1000
"""In dearest arcs. A limit that is still broken at that price probably cannot be kept."""


@dataclass(frozen=True, eq=False)
class Mix:
    """`arcs` are those of the plans that were mixed."""

    arcs: Ints
    flow: Floats
    pivots: int


def mixed_plan(problem: Problem, limits: SharedLimits, progress: Progress) -> Mix | None:
    """A flow that keeps to `limits` at nearly the least cost. None if no price would make it keep to them."""
    network = _PricedNetwork(problem, limits, progress)
    best_price = np.zeros(len(limits))
    plan = network.solve(best_price)
    if plan is None:
        return None
    best_bound = plan.cost.sum()
    master = _Master(limits, network.blocks, network.typical_price)
    master.add(plan)
    for _ in range(_MOST_ROUNDS):
        if not master.solve():
            return None
        if master.total - best_bound <= _GAP * abs(master.total):
            if master.keeps_limits:
                break
            if master.highest_price * _PRICE_GROWTH > network.highest_price:
                return None
            master.allow_higher_prices()
            continue
        price = _SMOOTHING * best_price + (1 - _SMOOTHING) * master.price
        plan = network.solve(price)
        if plan is None:
            return None
        master.add(plan)
        bound = plan.cost.sum() + price @ plan.use.sum(axis=0) - worth_of_limits(limits, price)
        if bound > best_bound:
            best_bound = bound
            best_price = price
    master.solve()
    return master.mix(len(problem.tail), network.pivots)


def worth_of_limits(limits: SharedLimits, price: Floats) -> float:
    """What a plan that just reached each limit would pay at these prices."""
    priced = np.flatnonzero(price)
    return float(price[priced] @ np.where(price > 0, limits.rows.upper, limits.rows.lower)[priced])


@dataclass(frozen=True, eq=False)
class _Plan:
    """One optimum of the priced network. `cost` and `use` have a row for each block, and leave the prices out."""

    arcs: Ints
    flow: Floats
    block: Ints
    cost: Floats
    use: Floats


class _PricedNetwork:
    """The problem without its shared limits or gates. It falls into blocks, whose plans can be mixed one by one."""

    def __init__(self, problem: Problem, limits: SharedLimits, progress: Progress) -> None:
        gates = problem.labels[ArcKind.GATE].arcs
        lower = problem.lower.copy()
        lower[gates] = 0
        upper = problem.upper.copy()
        upper[gates] = np.inf
        self._problem = problem
        self._limits = limits
        self._progress = progress
        self._quantities = scale_quantities(replace(problem, lower=lower, upper=upper))
        self._limit, self._weight = limit_of_arcs(limits, len(problem.tail))
        self._basis: Basis | None = None
        self.pivots = 0

        # Stock joins a commodity's periods into one block.
        periods_in_block = problem.nodes.periods if len(problem.network.stock) else 1
        self._block = problem.layer // periods_in_block
        self.blocks = problem.nodes.layers // periods_in_block
        self._is_gate = np.zeros(len(problem.tail), bool)
        self._is_gate[gates] = True

        costs = np.abs(problem.cost[:: 1 + len(problem.cost) // 10_000])
        dearest = max(problem.cost.max(), -problem.cost.min()) or 1.0
        weight = limits.weight if len(limits.weight) else np.ones(1)
        self.typical_price = (float(np.median(costs)) or dearest) / float(np.median(weight)) / 4
        self.highest_price = _HIGHEST_PRICE * dearest / weight.min()
        largest = dearest + self.highest_price * weight.max()
        self._scale = MOST_PATH_COST / 4 / (problem.longest_path + 1) / largest
        self._cost = np.ceil(problem.cost * self._scale).astype(np.int64)
        self._unpriced = self._cost[limits.arc]

    def solve(self, price: Floats) -> _Plan | None:
        problem = self._problem
        limits = self._limits
        quantities = self._quantities
        self._cost[limits.arc] = self._unpriced + np.ceil(price[limits.limit] * limits.weight * self._scale).astype(
            np.int64
        )
        bounds = quantities.supply, quantities.lower, quantities.upper
        result = min_cost_flow(
            problem.tail, problem.head, self._cost, *bounds, start=self._basis, poll=self._progress.check
        )
        self.pivots += result.pivots
        if result.status is not Status.OPTIMAL:
            return None
        self._basis = result.basis

        arcs = np.flatnonzero(result.flow != 0)
        arcs = arcs[~self._is_gate[arcs]]
        flow = result.flow[arcs] / quantities.scale
        block = self._block[arcs]
        limited = np.flatnonzero(self._limit[arcs] >= 0)
        cell = block[limited] * len(limits) + self._limit[arcs[limited]]
        use = np.bincount(cell, self._weight[arcs[limited]] * flow[limited], self.blocks * len(limits))
        cost = np.bincount(block, problem.cost[arcs] * flow, self.blocks)
        return _Plan(arcs, flow, block, cost.astype(float), use.reshape(self.blocks, -1).astype(float))


class _Master:
    """Chooses shares of each block's plans that add up to 1 and keep to the limits.

    A limit may be broken at `highest_price` a unit, so there is always a solution and no price is higher than that.
    """

    def __init__(self, limits: SharedLimits, blocks: int, highest_price: float) -> None:
        self._rows = limits.rows
        self._blocks = blocks
        self._plans: list[_Plan] = []
        self._columns: list[tuple[int, int]] = []
        """Each column's plan and block."""
        self._known: set[tuple[int, float, bytes]] = set()
        self.highest_price = highest_price

        count = len(limits)
        self._solver = new_solver()
        self._solver.setOptionValue("presolve", "off")
        # New columns leave the last solution feasible, which suits the primal simplex.
        self._solver.setOptionValue("simplex_strategy", 4)
        lower = np.concatenate([np.where(self._rows.lower > 0, self._rows.lower, -np.inf), np.ones(blocks)])
        upper = np.concatenate([self._rows.upper, np.ones(blocks)])
        self._solver.addRows(len(lower), lower, upper, 0, [], [], [])
        self._breaches = np.arange(2 * count)
        signs = np.repeat([-1.0, 1.0], count)
        bounds = np.full(2 * count, highest_price), np.zeros(2 * count), np.full(2 * count, np.inf)
        self._solver.addCols(2 * count, *bounds, 2 * count, self._breaches, self._breaches % count, signs)

    def add(self, plan: _Plan) -> None:
        traits = [(block, float(plan.cost[block]), plan.use[block].tobytes()) for block in range(self._blocks)]
        new = np.array([each[0] for each in traits if each not in self._known], np.int64)
        self._known.update(traits)
        self._columns += [(len(self._plans), block) for block in new.tolist()]
        self._plans.append(plan)
        columns = np.hstack([plan.use[new], np.equal.outer(new, np.arange(self._blocks))])
        column, row = np.nonzero(columns)
        starts = np.searchsorted(column, np.arange(len(new)))
        bounds = plan.cost[new], np.zeros(len(new)), np.full(len(new), np.inf)
        self._solver.addCols(len(new), *bounds, len(row), starts, row, columns[column, row])

    def solve(self) -> bool:
        self._solver.run()
        if not has_optimum(self._solver):
            return False
        found = self._solver.getSolution()
        self._values = np.array(found.col_value)
        self.total: float = self._solver.getObjectiveValue()
        self.price = within_limits(self._rows.lower, self._rows.upper, -np.array(found.row_dual[: len(self._rows)]))
        return True

    @property
    def keeps_limits(self) -> bool:
        return bool(self._values[self._breaches].max(initial=0) < 1e-7)

    def allow_higher_prices(self) -> None:
        self.highest_price *= _PRICE_GROWTH
        self._solver.changeColsCost(
            len(self._breaches), self._breaches, np.full(len(self._breaches), self.highest_price)
        )

    def mix(self, arc_count: int, pivots: int) -> Mix:
        flow = np.zeros(arc_count)
        shares = self._values[len(self._breaches) :]
        for column in np.flatnonzero(shares > 0).tolist():
            number, block = self._columns[column]
            plan = self._plans[number]
            flow[plan.arcs[plan.block == block]] += shares[column] * plan.flow[plan.block == block]
        return Mix(np.union1d(np.flatnonzero(flow), self._plans[-1].arcs), flow, pivots)


def within_limits(lower: Floats, upper: Floats, price: Floats) -> Floats:
    """Only a capacity can have a positive price, and only a minimum a negative one. Anything else is rounding."""
    return np.clip(price, np.where(lower > 0, -np.inf, 0), np.where(np.isfinite(upper), np.inf, 0))
