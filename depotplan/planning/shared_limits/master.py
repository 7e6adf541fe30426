"""The master problem of the Dantzig-Wolfe method: the cheapest mix of the plans found so far."""

import numpy as np

from depotplan.model.arrays import Floats
from depotplan.planning.problem.limits import SharedLimits
from depotplan.planning.shared_limits.priced_network import BlockPlans
from depotplan.planning.shared_limits.programme import has_optimum, new_solver

_PRICE_GROWTH = 4


class Master:
    """Chooses shares of each block's plans that add up to 1 and keep to the limits.

    A limit may be broken at `highest_price` a unit, so there is always a solution and no price is higher than that.
    """

    def __init__(self, limits: SharedLimits, blocks: int, highest_price: float) -> None:
        self._limits = limits
        self._rows = limits.rows
        self._blocks = blocks
        self._plans: list[BlockPlans] = []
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

    def solve_with(self, plans: BlockPlans) -> bool:
        """Says whether it found an optimum."""
        self._add(plans)
        return self._solve()

    def _add(self, plan: BlockPlans) -> None:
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

    def _solve(self) -> bool:
        self._solver.run()
        if not has_optimum(self._solver):
            return False
        found = self._solver.getSolution()
        self._values = np.array(found.col_value)
        self.total: float = self._solver.getObjectiveValue()
        self.price = self._limits.possible(-np.array(found.row_dual[: len(self._rows)]))
        return True

    @property
    def keeps_limits(self) -> bool:
        return bool(self._values[self._breaches].max(initial=0) < 1e-7)

    def allow_higher_prices(self, most: float) -> bool:
        if self.highest_price * _PRICE_GROWTH > most:
            return False
        self.highest_price *= _PRICE_GROWTH
        self._solver.changeColsCost(
            len(self._breaches), self._breaches, np.full(len(self._breaches), self.highest_price)
        )
        return self._solve()

    def mixed_flow(self, arc_count: int) -> Floats:
        flow = np.zeros(arc_count)
        shares = self._values[len(self._breaches) :]
        for column in np.flatnonzero(shares > 0).tolist():
            number, block = self._columns[column]
            plan = self._plans[number]
            flow[plan.arcs[plan.block == block]] += shares[column] * plan.flow[plan.block == block]
        return flow
