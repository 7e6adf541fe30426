"""The cheapest ways to change an optimal flow, which are shortest paths in its residual network.

At a degenerate optimum the simplex's potentials are not unique and can misstate the price of one more unit. The cost
of a shortest path is the true figure.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from depotplan.engine.paths import PathFinder, Paths
from depotplan.model.arrays import Floats, Ints
from depotplan.model.plan import tidy_all
from depotplan.planning.solution import Solution


@dataclass(frozen=True, eq=False)
class Route:
    """Arcs of the model in order, each to be raised (+1) or lowered (−1), and what that costs for one unit."""

    arcs: Ints
    directions: Ints
    cost: float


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

    def route(self, start: int, end: int, *, avoiding: int = -1, within: float = math.inf) -> Route | None:
        """The cheapest one that leaves the arc `avoiding` alone and has a reduced cost of at most `within`."""
        steps = np.flatnonzero(self._arc == avoiding) if avoiding >= 0 else ()
        paths = self._forward.search(start, end, within, without=steps)
        if math.isinf(paths.length[end]):
            return None
        path, node = [], end
        while node != start:
            path.append(int(paths.last_arc[node]))
            node = self._start[path[-1]]
        taken = np.array(path[::-1], np.int64)
        arcs, directions = self._arc[taken], np.where(taken < self._rising, 1, -1)
        return Route(arcs, directions, float(_net_cost(self._terms(taken).sum(axis=1, keepdims=True))[0]))

    def nodes_that_reach(self, targets: Ints) -> Ints:
        """The nodes from which more could be sent to one of the targets over real arcs."""
        real, beyond = self._arc < self.solution.model.real_arcs, self.solution.model.source + 1
        tails, heads = np.append(self._end[real], np.full(len(targets), beyond)), np.append(self._start[real], targets)
        paths = PathFinder(beyond + 1, tails, heads, np.zeros(len(tails))).search(beyond)
        return np.flatnonzero(np.isfinite(paths.length[:-1]))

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
