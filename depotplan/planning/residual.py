"""The cheapest ways to change an optimal flow, which are shortest paths in its residual network.

At a degenerate optimum the simplex's potentials are not unique and can misstate the price of one more unit. The cost
of a shortest path is the true figure. A path that leaves more unserved costs infinity, and one that serves more costs
minus infinity.
"""

import math
from functools import cached_property

import numpy as np

from depotplan.engine import NO_LIMIT, min_cost_flow
from depotplan.engine.paths import PathFinder, Paths
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.planning.solution import EQUAL_COSTS, Solution
from depotplan.results.rounding import tidy_all

_NEAR_STEPS_PER_NODE = 2


class _Steps:
    """A step raises the flow on an arc, or lowers it and so runs backwards. Its length is the reduced cost."""

    def __init__(self, solution: Solution, rising: Flags, falling: Flags) -> None:
        self.problem = solution.problem
        up = np.flatnonzero(rising)
        down = np.flatnonzero(falling)
        self.arc = np.concatenate([up, down])
        self.rises = np.arange(len(self.arc)) < len(up)
        self.start = np.concatenate([self.problem.tail[up], self.problem.head[down]])
        self.end = np.concatenate([self.problem.head[up], self.problem.tail[down]])
        self.length = np.abs(solution.reduced_cost[self.arc])

    @cached_property
    def forward(self) -> PathFinder:
        return PathFinder(self.problem.source + 1, self.start, self.end, self.length)

    @cached_property
    def backward(self) -> PathFinder:
        return PathFinder(self.problem.source + 1, self.end, self.start, self.length)

    def search(self, start: int, end: int, avoiding: int, within: float) -> Paths:
        return self.forward.search(start, end, within, without=np.flatnonzero(self.arc == avoiding))

    def cost_of_path(self, paths: Paths, end: int) -> float:
        steps = []
        while paths.last_arc[end] >= 0:
            steps.append(paths.last_arc[end])
            end = self.start[steps[-1]]
        return float(_net_cost(self._terms(np.array(steps, np.int64)).sum(axis=1, keepdims=True))[0])

    def costs_of_paths(self, paths: Paths, *, backwards: bool) -> Floats:
        """Adds up the real costs on each path, which is more exact than undoing the reduced costs."""
        reached = np.flatnonzero(paths.last_arc >= 0)
        nodes = len(paths.length)
        sums = np.zeros((3, nodes))
        ancestor = np.arange(nodes)
        steps = paths.last_arc[reached]
        sums[:, reached], ancestor[reached] = self._terms(steps), (self.end if backwards else self.start)[steps]
        # Each doubling adds to every node the stretch above the one that it already covers.
        while (ancestor != ancestor[ancestor]).any():
            sums = sums + sums.take(ancestor, axis=1)
            ancestor = ancestor[ancestor]
        return np.where(np.isfinite(paths.length), _net_cost(sums), np.inf)

    def _terms(self, steps: Ints) -> Floats:
        """For each step: its real cost, the size of that, and the shortfall that it adds."""
        arcs = self.arc[steps]
        sign = np.where(self.rises[steps], 1.0, -1.0)
        is_real = arcs < self.problem.real_arcs
        cost = np.where(is_real, self.problem.cost[arcs], 0)
        return np.array([sign * cost, np.abs(cost), sign * ~is_real])


class Residual:
    """Searches try the few shortest steps first. A path no longer than the longest of those is shortest of all."""

    def __init__(self, solution: Solution) -> None:
        quantities = solution.quantities
        flow = solution.whole_flow
        self.solution = solution
        self._nodes = solution.problem.source + 1
        self.can_rise = (flow + quantities.tolerance if quantities.tolerance else flow) < quantities.upper
        self.can_fall = flow > quantities.tolerance + (0 if quantities.lower is None else quantities.lower)

    def costs_from(self, node: int, ends: Ints) -> Floats:
        """The cost of getting one more unit from `node` to each of `ends`. Infinity where it cannot be done."""
        return self._costs(node, ends, backwards=False)

    def costs_to(self, node: int, starts: Ints) -> Floats:
        return self._costs(node, starts, backwards=True)

    def least_cost(self, start: int, end: int, *, avoiding: int, within: float = math.inf) -> float:
        """Of one unit from `start` to `end` without the arc `avoiding`, at a reduced cost of at most `within`."""
        steps, paths = self._shortest(start, end, avoiding, within)
        return math.inf if math.isinf(paths.length[end]) else steps.cost_of_path(paths, end)

    def room_at_least_cost(self, start: int, end: int, *, avoiding: int) -> float:
        """How many units can go at `least_cost` each: a maximum flow over the steps that lie on shortest paths."""
        if start == end:
            return math.inf
        shortest = self._shortest(start, end, avoiding, math.inf)[1].length[end]
        tie = EQUAL_COSTS * shortest + self.solution.cost_tolerance
        steps = self._steps_within(shortest + tie)
        length = steps.search(start, -1, avoiding, shortest + tie).length
        on = np.flatnonzero(np.isfinite(length)[steps.start] & np.isfinite(length)[steps.end] & (steps.arc != avoiding))
        on = on[length[steps.start[on]] + steps.length[on] - length[steps.end[on]] <= tie]
        quantities = self.solution.quantities
        arcs = steps.arc[on]
        flow = self.solution.whole_flow[arcs]
        upper = quantities.upper[arcs]
        above = flow if quantities.lower is None else flow - quantities.lower[arcs]
        room = np.where(steps.rises[on], np.where(upper == NO_LIMIT, NO_LIMIT, upper - flow), above)
        tail = np.append(steps.start[on], end)
        head = np.append(steps.end[on], start)
        most = self._circulate(tail, head, np.append(np.zeros(len(on), np.int64), -1), np.append(room, NO_LIMIT))
        amount = np.array([math.inf if most is None else -most / quantities.scale])
        return float(tidy_all(amount, 1000 * amount if quantities.tolerance else None)[0])

    def nodes_that_reach(self, targets: Ints) -> Ints:
        """The nodes from which more could be sent to one of the targets over real arcs."""
        steps = self._all
        beyond = self._nodes
        real = steps.arc < self.solution.problem.real_arcs
        tails = np.append(steps.end[real], np.full(len(targets), beyond))
        heads = np.append(steps.start[real], targets)
        paths = PathFinder(beyond + 1, tails, heads, np.zeros(len(tails))).search(beyond)
        return np.flatnonzero(np.isfinite(paths.length[:-1]))

    @cached_property
    def _all(self) -> _Steps:
        return _Steps(self.solution, self.can_rise, self.can_fall)

    @cached_property
    def _near_limit(self) -> float:
        reduced = self.solution.reduced_cost
        sample = np.sort(np.abs(reduced[:: 1 + 2 * (len(reduced) // 4000)]))
        rank = len(sample) * _NEAR_STEPS_PER_NODE * self._nodes // (len(reduced) or 1)
        return float(sample[rank]) if rank < len(sample) else math.inf

    @cached_property
    def _near(self) -> _Steps:
        reduced = self.solution.reduced_cost
        near = (-self._near_limit <= reduced) & (reduced <= self._near_limit)
        return _Steps(self.solution, self.can_rise & near, self.can_fall & near)

    def _steps_within(self, length: float) -> _Steps:
        return self._near if length <= self._near_limit else self._all

    def _costs(self, node: int, others: Ints, *, backwards: bool) -> Floats:
        for within in (self._near_limit, math.inf):
            steps = self._steps_within(within)
            paths = (steps.backward if backwards else steps.forward).search(node, within=within)
            if np.isfinite(paths.length[others]).all():
                break
        return steps.costs_of_paths(paths, backwards=backwards)[others]

    def _shortest(self, start: int, end: int, avoiding: int, within: float) -> tuple[_Steps, Paths]:
        for reach in sorted({min(self._near_limit, within), within}):
            steps = self._steps_within(reach)
            paths = steps.search(start, end, avoiding, reach)
            if np.isfinite(paths.length[end]):
                break
        return steps, paths

    def _circulate(self, tail: Ints, head: Ints, cost: Ints, room: Ints) -> int | None:
        return min_cost_flow(tail, head, cost, np.zeros(self._nodes, np.int64), upper=room).cost


def _net_cost(sums: Floats) -> Floats:
    total, size, shortfall = sums
    return np.where(shortfall == 0, tidy_all(total, size), np.copysign(np.inf, shortfall))
