"""The cheapest ways to change an optimal flow, which are shortest paths in its residual network.

At a degenerate optimum the simplex's potentials are not unique and can misstate the price of one more unit. The cost
of a shortest path is the true figure.
"""

import math
from functools import cached_property

import numpy as np

from depotplan.engine import NO_LIMIT, min_cost_flow
from depotplan.engine.paths import PathFinder, Paths
from depotplan.model.arrays import Floats, Ints
from depotplan.model.plan import tidy_all
from depotplan.planning.solution import Solution

_TIE = 1e-12


class Residual:
    """A *step* raises the flow on an arc that has room, or lowers it on one that is above its minimum.

    A path that leaves more unserved costs infinity, and one that serves more costs minus infinity.
    """

    def __init__(self, solution: Solution) -> None:
        model, quantities, flow = solution.model, solution.quantities, solution.result.flow
        self.solution = solution
        self.can_rise = flow + quantities.dust < quantities.upper
        self.can_fall = flow - quantities.dust > (0 if quantities.lower is None else quantities.lower)
        rising, falling = np.flatnonzero(self.can_rise), np.flatnonzero(self.can_fall)
        self._arc, self._rising = np.concatenate([rising, falling]), len(rising)
        self._start = np.concatenate([model.tail[rising], model.head[falling]])
        self._end = np.concatenate([model.head[rising], model.tail[falling]])
        self._length = np.abs(solution.reduced_cost[self._arc])

    @cached_property
    def _forward(self) -> PathFinder:
        return PathFinder(self.solution.model.source + 1, self._start, self._end, self._length)

    @cached_property
    def _backward(self) -> PathFinder:
        return PathFinder(self.solution.model.source + 1, self._end, self._start, self._length)

    def costs_from(self, node: int) -> Floats:
        """The cost of getting one more unit from `node` to each node. Infinity where it cannot be done."""
        return self._costs_along(self._forward.search(node), self._start)

    def costs_to(self, node: int) -> Floats:
        return self._costs_along(self._backward.search(node), self._end)

    def least_cost(self, start: int, end: int, *, avoiding: int, within: float = math.inf) -> float:
        """Of one unit from `start` to `end` without the arc `avoiding`, at a reduced cost of at most `within`."""
        paths = self._search(start, end, avoiding, within)
        if math.isinf(paths.length[end]):
            return math.inf
        steps, node = [], end
        while node != start:
            steps.append(paths.last_arc[node])
            node = self._start[steps[-1]]
        return float(_net_cost(self._terms(np.array(steps, np.int64)).sum(axis=1, keepdims=True))[0])

    def room_at_least_cost(self, start: int, end: int, *, avoiding: int) -> float:
        """How many units can go at `least_cost` each: a maximum flow over the steps that lie on shortest paths."""
        if start == end:
            return math.inf
        longest = self._search(start, end, avoiding, math.inf).length[end]
        length = self._search(start, -1, avoiding, longest * (1 + _TIE) + self._rounding).length
        steps = np.flatnonzero(
            np.isfinite(length)[self._start] & np.isfinite(length)[self._end] & (self._arc != avoiding)
        )
        detour = length[self._start[steps]] + self._length[steps] - length[self._end[steps]]
        steps = steps[detour <= _TIE * longest + self._rounding]
        quantities, arcs = self.solution.quantities, self._arc[steps]
        flow, upper = self.solution.result.flow[arcs], quantities.upper[arcs]
        above = flow if quantities.lower is None else flow - quantities.lower[arcs]
        room = np.where(steps < self._rising, np.where(upper == NO_LIMIT, NO_LIMIT, upper - flow), above)
        tail, head = np.append(self._start[steps], end), np.append(self._end[steps], start)
        most = self._circulate(tail, head, np.append(np.zeros(len(steps), np.int64), -1), np.append(room, NO_LIMIT))
        amount = np.array([math.inf if most is None else -most / quantities.scale])
        return float(tidy_all(amount, 1000 * amount if quantities.dust else None)[0])

    def has_free_cycle(self) -> bool:
        """Whether flow can be moved round some cycle at no cost."""
        steps = np.flatnonzero(self._length <= self._rounding)
        # Arcs that can move both ways are in the tree, so any true cycle has a step that can go only one way.
        one_way = ~(self.can_rise & self.can_fall)[self._arc[steps]]
        room = np.where(one_way, 1, NO_LIMIT)
        return self._circulate(self._start[steps], self._end[steps], -one_way.astype(np.int64), room) != 0

    def nodes_that_reach(self, targets: Ints) -> Ints:
        """The nodes from which more could be sent to one of the targets over real arcs."""
        real, beyond = self._arc < self.solution.model.real_arcs, self.solution.model.source + 1
        tails, heads = np.append(self._end[real], np.full(len(targets), beyond)), np.append(self._start[real], targets)
        paths = PathFinder(beyond + 1, tails, heads, np.zeros(len(tails))).search(beyond)
        return np.flatnonzero(np.isfinite(paths.length[:-1]))

    @cached_property
    def _rounding(self) -> float:
        """How far apart two reduced costs can lie that are equal on paper."""
        solution, last = self.solution, self.solution.rounds[-1]
        if solution.rounds[0].costs.exact:
            return 0.25 / last.costs.scale
        real = solution.used_arcs[solution.used_arcs < solution.model.real_arcs]
        typical = np.median(np.abs(solution.model.cost[real])) if len(real) else 0.0
        return float(_TIE * typical + solution.model.longest_path * last.unit / last.costs.scale)

    def _search(self, start: int, end: int, avoiding: int, within: float) -> Paths:
        return self._forward.search(start, end, within, without=np.flatnonzero(self._arc == avoiding))

    def _circulate(self, tail: Ints, head: Ints, cost: Ints, room: Ints) -> int | None:
        return min_cost_flow(tail, head, cost, np.zeros(self.solution.model.source + 1, np.int64), upper=room).cost

    def _costs_along(self, paths: Paths, previous_node: Ints) -> Floats:
        """Adds up the real costs on each path, which is more exact than undoing the reduced costs."""
        reached, nodes = np.flatnonzero(paths.last_arc >= 0), len(paths.length)
        sums, ancestor = np.zeros((3, nodes)), np.arange(nodes)
        sums[:, reached], ancestor[reached] = (
            self._terms(paths.last_arc[reached]),
            previous_node[paths.last_arc[reached]],
        )
        # Each doubling adds to every node the stretch above the one that it already covers.
        while (ancestor != ancestor[ancestor]).any():
            sums, ancestor = sums + sums[:, ancestor], ancestor[ancestor]
        return np.where(np.isfinite(paths.length), _net_cost(sums), np.inf)

    def _terms(self, steps: Ints) -> Floats:
        """For each step: its real cost, the size of that, and the shortfall that it adds."""
        model, arcs = self.solution.model, self._arc[steps]
        sign, is_real = np.where(steps < self._rising, 1.0, -1.0), arcs < model.real_arcs
        cost = np.where(is_real, model.cost[arcs], 0)
        return np.array([sign * cost, np.abs(cost), sign * ~is_real])


def _net_cost(sums: Floats) -> Floats:
    total, size, shortfall = sums
    return np.where(shortfall == 0, tidy_all(total, size), np.copysign(np.inf, shortfall))
