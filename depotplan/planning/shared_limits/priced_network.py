"""The problem with prices in place of its shared limits, which is a network that the engine can solve."""

from dataclasses import dataclass, replace

import numpy as np

from depotplan.engine import Status, min_cost_flow
from depotplan.engine.basis import Basis
from depotplan.engine.problem import MOST_PATH_COST, Int64s
from depotplan.model.arrays import Floats, Ints
from depotplan.model.progress import Progress
from depotplan.planning.problem import ArcKind, Problem
from depotplan.planning.problem.limits import SharedLimits
from depotplan.planning.scaling import scale_quantities
from depotplan.planning.shared_limits.programme import limit_of_arcs

_HIGHEST_PRICE = 1000
"""In dearest arcs. A limit that is still broken at that price probably cannot be kept."""
_LIKELY_ARCS_PER_NODE = 3


@dataclass(frozen=True, eq=False)
class BlockPlans:
    """One optimum of the priced network. `cost` and `use` have a row for each block, and leave the prices out."""

    arcs: Ints
    flow: Floats
    block: Ints
    cost: Floats
    use: Floats


class PricedNetwork:
    """With its gates wide open it falls into blocks, whose plans can be mixed one by one.

    Most arcs are far too dear at any likely prices, so most solves are given only the likely ones.
    """

    def __init__(self, problem: Problem, limits: SharedLimits, progress: Progress) -> None:
        self._problem = problem
        self._limits = limits
        self._progress = progress
        self._gates = problem.labels[ArcKind.GATE].arcs
        lower = problem.lower.copy()
        lower[self._gates] = 0
        upper = problem.upper.copy()
        upper[self._gates] = np.inf
        self._quantities = scale_quantities(replace(problem, lower=lower, upper=upper))
        self._limit, self._weight = limit_of_arcs(limits, len(problem.tail))
        self.pivots = 0

        # Stock joins a commodity's periods into one block.
        self._periods_in_block = problem.nodes.periods if len(problem.network.stock) else 1
        self.blocks = problem.nodes.layers // self._periods_in_block

        sample = np.abs(problem.cost[:: 1 + len(problem.cost) // 10_000])
        dearest = max(problem.cost.max(), -problem.cost.min()) or 1.0
        weight = limits.weight if len(limits.weight) else np.ones(1)
        self.typical_price = (float(np.median(sample)) or dearest) / float(np.median(weight)) / 4
        self.highest_price = _HIGHEST_PRICE * dearest / weight.min()
        largest = dearest + self.highest_price * weight.max()
        self._scale = MOST_PATH_COST / 4 / (problem.longest_path + 1) / largest
        self._whole = self._part(slice(None))
        self._likely = self._whole

    def solve_whole(self, price: Floats) -> BlockPlans | None:
        """Also takes the arcs that come nearest to being used at these prices as the likely ones."""
        if self._likely is not self._whole:
            self._whole.basis = _potentials_only(self._likely.basis)
        plans = self._solve(self._whole, price)
        if plans is not None and self._whole.basis is not None:
            self._likely = self._part(self._likely_arcs(self._whole.basis.potential, plans.arcs))
            self._likely.basis = _potentials_only(self._whole.basis)
        return plans

    def solve_likely(self, price: Floats) -> BlockPlans | None:
        return self._solve(self._likely, price)

    def _part(self, arcs: Ints | slice) -> "_Part":
        problem = self._problem
        lower = self._quantities.lower
        return _Part(
            number=np.arange(len(problem.tail))[arcs],
            tail=problem.tail[arcs],
            head=problem.head[arcs],
            cost=np.ceil(problem.cost[arcs] * self._scale).astype(np.int64),
            lower=None if lower is None else lower[arcs],
            upper=self._quantities.upper[arcs],
            limited=np.flatnonzero(self._limit[arcs] >= 0),
        )

    def _likely_arcs(self, potential: Int64s, used: Ints) -> Ints:
        problem = self._problem
        reduced = self._whole.cost + potential[problem.tail] - potential[problem.head]
        sample = reduced[:: 1 + 2 * (len(reduced) // 20_000)]
        share = min(1, _LIKELY_ARCS_PER_NODE * problem.source / len(reduced))
        is_likely = reduced <= np.quantile(sample, share, method="higher")
        is_likely[used] = True
        # The arcs that are no lanes into towns are few, and any of them may be wanted when a price changes.
        is_likely |= ~np.append(problem.network.is_town(problem.node_place), False)[problem.head]
        is_likely[problem.labels[ArcKind.SUPPLY].first :] = True
        return np.flatnonzero(is_likely)

    def _solve(self, part: "_Part", price: Floats) -> BlockPlans | None:
        limited = part.number[part.limited]
        priced = self._problem.cost[limited] + price[self._limit[limited]] * self._weight[limited]
        part.cost[part.limited] = np.ceil(priced * self._scale)
        arrays = part.tail, part.head, part.cost, self._quantities.supply, part.lower, part.upper
        result = min_cost_flow(*arrays, start=part.basis, poll=self._progress.check)
        self.pivots += result.pivots
        if result.status is not Status.OPTIMAL:
            return None
        part.basis = result.basis
        used = np.flatnonzero(result.flow != 0)
        used = used[~self._problem.is_of_kind(part.number[used], ArcKind.GATE)]
        return self._by_block(part.number[used], result.flow[used] / self._quantities.scale)

    def _by_block(self, arcs: Ints, flow: Floats) -> BlockPlans:
        count = len(self._limits)
        block = self._problem.layer[arcs] // self._periods_in_block
        limited = np.flatnonzero(self._limit[arcs] >= 0)
        cell = block[limited] * count + self._limit[arcs[limited]]
        use = np.bincount(cell, self._weight[arcs[limited]] * flow[limited], self.blocks * count)
        cost = np.bincount(block, self._problem.cost[arcs] * flow, self.blocks)
        return BlockPlans(arcs, flow, block, cost.astype(float), use.reshape(self.blocks, count).astype(float))


@dataclass(eq=False)
class _Part:
    """Some of the problem's arcs, as the engine takes them. `limited` are the positions of those under a limit."""

    number: Ints
    tail: Ints
    head: Ints
    cost: Int64s
    lower: Int64s | None
    upper: Int64s
    limited: Ints
    basis: Basis | None = None


def _potentials_only(basis: Basis | None) -> Basis | None:
    """A start for a network with the same nodes and other arcs."""
    return basis and replace(Basis.artificial(len(basis.potential)), potential=basis.potential)
