"""Chooses where the pivots start: near an earlier answer, or near the answer to a small copy of the network.

With few depots and many towns, the work lies in finding the depots' potentials, and a sample of the towns finds
them nearly as well as all. Given good potentials, each town hangs from its best arc, and only the arcs that are nearly
as good need pricing. None of this affects the optimum, only how soon it is reached.

A *leaf* here is a node with no arcs out, and every other node is a *branch*.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.compiler import compiled
from depotplan.engine.planting import NO_ARC, Basis
from depotplan.engine.problem import MOST_PATH_COST, NO_LIMIT, Arcs, Int64s, Problem, read_only

SAMPLE_EVERY = 5
FEWEST_LEAVES = 200
FEWEST_LEAVES_PER_BRANCH = 3
"""A smaller sample than these allow says too little about the potentials to repay its own solve."""


class Start(NamedTuple):
    """`guide` holds potentials that are likely to be near the optimal ones, or is None."""

    basis: Basis
    guide: Int64s | None


class _Sample(NamedTuple):
    """A smaller network, and which nodes and arcs of the whole one it has. The arcs end with NO_ARC, which is -1."""

    problem: Problem
    nodes: Int64s
    arcs: Int64s


def cold_start(problem: Problem, solve: Callable[[Problem], Basis]) -> Start:
    nodes, branches = len(problem.excess), int(np.count_nonzero(problem.has_arcs_out))
    basis = Basis.artificial(nodes)
    leaves = int(np.count_nonzero((problem.excess < 0) & ~problem.has_arcs_out))
    if leaves < SAMPLE_EVERY * max(FEWEST_LEAVES_PER_BRANCH * branches, FEWEST_LEAVES):
        return Start(warm_start(problem, basis).basis, None)
    sample = _sample(problem, leaves // SAMPLE_EVERY)
    found = solve(sample.problem)
    basis.parent_arc[sample.nodes] = sample.arcs[found.parent_arc]
    basis.potential[sample.nodes] = found.potential
    full_arcs = sample.arcs[found.full_arcs]
    into_branches = full_arcs[problem.has_arcs_out[problem.arcs.head[full_arcs]]]
    return warm_start(problem, Basis(basis.parent_arc, into_branches, basis.potential))


def warm_start(problem: Problem, earlier: Basis) -> Start:
    """Keeps the arcs that still fit the earlier potentials, and hangs each leaf from its best arc under them."""
    nodes, count = len(problem.excess), len(problem.upper)
    if not len(earlier.parent_arc) == len(earlier.potential) == nodes:
        raise ValueError(f"the start has {len(earlier.parent_arc)} nodes and the network has {nodes}")
    potential = np.maximum(np.minimum(earlier.potential, 4 * MOST_PATH_COST), -4 * MOST_PATH_COST)
    basis = Basis(earlier.parent_arc.copy(), earlier.full_arcs[earlier.full_arcs < count], potential)
    is_full, (best_price, best_arc) = np.zeros(count, bool), np.empty((2, nodes), np.int64)
    is_full[basis.full_arcs] = True
    _reseat(problem.arcs, problem.has_arcs_out, is_full, basis.parent_arc, potential, best_price, best_arc)
    return Start(basis, potential)


def _sample(problem: Problem, leaves: int) -> _Sample:
    excess, number = problem.excess.copy(), np.empty(len(problem.excess), np.int64)
    _gather_demand(problem.has_arcs_out, excess, leaves, number)
    nodes, arcs = np.flatnonzero(number >= 0), np.empty(len(problem.upper) + 1, np.int64)
    count = _arcs_into(problem.arcs.head, number, arcs)
    arcs[count], columns = NO_ARC, np.empty((4, count), np.int64)
    _copy_arcs(problem.arcs, arcs[:count], number, problem.has_arcs_out, problem.excess, excess, columns)
    columns, supply = read_only(columns), read_only(excess[nodes])
    small = Arcs(columns[0], columns[1], columns[2], columns[3])
    smaller = Problem(small, supply, None, small.room, supply, problem.has_arcs_out[nodes], problem.largest_cost, False)
    return _Sample(smaller, nodes, arcs[: count + 1])


@compiled
def _gather_demand(is_branch: NDArray[np.bool_], excess: Int64s, parts: int, number: Int64s) -> None:
    """Lays the leaves' demands end to end and cuts them into equal parts, each of which goes to the leaf where it ends.

    That keeps the total, and every large leaf. The nodes that stay are numbered, and the others get -1.
    """
    total = carried = kept = last_leaf = 0
    for node in range(len(excess)):
        if excess[node] < 0 and not is_branch[node]:
            total, last_leaf = total - excess[node], node
    part = total // parts
    for node in range(len(excess)):
        if excess[node] < 0 and not is_branch[node]:
            demand = carried - excess[node]
            carried = 0 if node == last_leaf else demand % part
            excess[node] = carried - demand
        stays = is_branch[node] | (excess[node] != 0)
        number[node] = kept if stays else -1
        kept += stays


@compiled
def _arcs_into(head: Int64s, number: Int64s, arcs: Int64s) -> int:
    count = 0
    for arc in range(len(head)):
        arcs[np.uint64(count)] = arc
        count += number[np.uint64(head[arc])] >= 0
    return count


@compiled
def _copy_arcs(
    arcs: Arcs,
    chosen: Int64s,
    number: Int64s,
    is_branch: NDArray[np.bool_],
    excess: Int64s,
    sampled: Int64s,
    out: Int64s,
) -> None:
    for row, arc in enumerate(chosen):
        head, room = arcs.head[arc], arcs.room[arc]
        if not is_branch[head]:
            # An arc that could carry only a share of its leaf's demand keeps that share.
            room = int(np.ceil(room / excess[head] * sampled[head])) if room < -excess[head] else NO_LIMIT
        out[0, row], out[1, row], out[2, row], out[3, row] = number[arcs.tail[arc]], number[head], arcs.cost[arc], room


@compiled
def _reseat(
    arcs: Arcs, is_branch: NDArray[np.bool_], is_full: NDArray[np.bool_], parent_arc: Int64s, potential: Int64s,
    best_price: Int64s, best_arc: Int64s,
) -> None:  # fmt: skip
    """Mends `parent_arc` and the leaves' potentials in place."""
    for node in range(len(potential)):
        best_price[node], best_arc[node] = NO_LIMIT, NO_ARC
    for arc in range(len(arcs.tail)):
        head, price = np.uint64(arcs.head[arc]), arcs.cost[arc] + potential[np.uint64(arcs.tail[arc])]
        if price < best_price[head] and arcs.room[arc] > 0 and not is_full[arc]:
            best_price[head], best_arc[head] = price, arc
    for node in range(len(potential)):
        if not is_branch[node] and best_arc[node] != NO_ARC:
            potential[node] = best_price[node]
    for node in range(len(potential)):
        arc = parent_arc[node]
        usable = 0 <= arc < len(arcs.tail) and arcs.room[arc] > 0
        if not usable or arcs.cost[arc] + potential[arcs.tail[arc]] != potential[arcs.head[arc]]:
            parent_arc[node] = NO_ARC if is_branch[node] else best_arc[node]
