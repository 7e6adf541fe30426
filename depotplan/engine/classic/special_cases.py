"""Three classic problems, each stated as a minimum-cost flow. All figures are integers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from depotplan.engine.paths import PathFinder
from depotplan.engine.problem import NO_LIMIT, Int64s, checked_problem
from depotplan.engine.simplex import solve


class Assignment(NamedTuple):
    """The total `cost`, and the `column` that each row is given."""

    cost: int
    column: Int64s


class ShortestPaths(NamedTuple):
    """For each node: its `distance` (NO_LIMIT if there is no path), and the `last_arc` of its path (-1 if none)."""

    distance: Int64s
    last_arc: Int64s


class MaximumFlow(NamedTuple):
    """The `value` that gets through, the `flow` on each arc, and the arcs of a `cut` of just that capacity."""

    value: int
    flow: Int64s
    cut: Int64s


def assignment(costs: ArrayLike) -> Assignment:
    """Gives each row of the matrix a column of its own, at the least total cost."""
    matrix = np.asarray(costs)
    if matrix.ndim != 2 or matrix.shape[0] > matrix.shape[1]:
        raise ValueError("costs must be a matrix with at least as many columns as rows")
    rows, columns = matrix.shape
    # One more row, which costs nothing, takes the columns that are left over.
    padded = np.vstack([matrix, np.zeros((1, columns), matrix.dtype)])
    row, column = np.indices(padded.shape).reshape(2, -1)
    supply = np.repeat([1, columns - rows, -1], [rows, 1, columns])
    result = solve(checked_problem(row, rows + 1 + column, padded.ravel(), supply))
    return Assignment(result.cost or 0, column[result.flow > 0][:rows])


def shortest_paths(nodes: int, tail: ArrayLike, head: ArrayLike, length: ArrayLike, source: int) -> ShortestPaths:
    """Sends one unit from `source` to every node that it can reach. Lengths may be negative, but no cycle's may."""
    _check_nodes(nodes, source)
    tails, heads, lengths, _ = checked_problem(tail, head, length, np.zeros(nodes, np.int64)).arcs
    reached = np.isfinite(PathFinder(nodes, tails, heads, np.zeros(len(tails))).search(source).length)
    supply = -reached.astype(np.int64)
    supply[source] += reached.sum()
    result = solve(checked_problem(tails, heads, lengths, supply, upper=np.where(reached[tails], NO_LIMIT, 0)))
    if result.cost is None:
        raise ValueError(f"there are no shortest paths: arcs {result.cycle.tolist()} form a cycle of negative length")
    last_arc = np.full(nodes, -1)
    used = np.flatnonzero(result.flow)
    last_arc[heads[used]] = used
    return ShortestPaths(np.where(reached, result.potential - result.potential[source], NO_LIMIT), last_arc)


def maximum_flow(
    nodes: int, tail: ArrayLike, head: ArrayLike, capacity: ArrayLike, source: int, sink: int
) -> MaximumFlow:
    """Adds an arc from `sink` back to `source`, and pays for each unit that goes round."""
    _check_nodes(nodes, source, sink)
    balanced = np.zeros(nodes, np.int64)
    given = checked_problem(tail, head, np.zeros(np.size(tail), np.int64), balanced, upper=capacity)
    tails, heads, costs, _ = given.arcs
    arcs = np.append(tails, sink), np.append(heads, source), np.append(costs, -1)
    result = solve(checked_problem(*arcs, balanced, upper=np.append(given.upper, NO_LIMIT)))
    if result.cost is None:
        raise ValueError("there is no maximum: nothing limits the flow from the source to the sink")
    near_side = result.potential <= result.potential[source]
    return MaximumFlow(-result.cost, result.flow[:-1], np.flatnonzero(near_side[tails] & ~near_side[heads]))


def _check_nodes(nodes: int, *chosen: int) -> None:
    for node in chosen:
        if not 0 <= node < nodes:
            raise ValueError(f"there is no node {node}: nodes run from 0 to {nodes - 1}")
