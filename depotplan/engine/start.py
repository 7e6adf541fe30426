"""Chooses where the pivots start: near an earlier answer, or near the answer to a small copy of the network.

With few depots and many towns, the work lies in finding the depots' potentials, and a sample of the towns finds
them nearly as well as all. Given good potentials, each town hangs from its best arc, and only the towns with a close
second need any pivot. None of this affects the optimum, only how soon it is reached.

A *leaf* here is a node with no arcs out, and every other node is a *branch*.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.compiler import compiled, inlined
from depotplan.engine.planting import NO_ARC, Basis
from depotplan.engine.problem import MOST_PATH_COST, NO_LIMIT, Arcs, Int64s, Problem, read_only

SAMPLE_EVERY = 4
FEWEST_LEAVES = 200
FEWEST_LEAVES_PER_BRANCH = 3
"""A smaller sample than these allow says too little about the potentials to repay its own solve."""


class Start(NamedTuple):
    """`close_arcs` are likely to enter. None means that nothing is known of that."""

    basis: Basis
    close_arcs: Int64s | None


class _Sample(NamedTuple):
    """A smaller network, and which nodes and arcs of the whole one it has."""

    problem: Problem
    nodes: Int64s
    arcs: Int64s


class _BestTwo(NamedTuple):
    """For each node, its two cheapest arcs in at the tails' potentials, and the potential that each would give it."""

    price: Int64s
    arc: Int64s
    second_price: Int64s
    second_arc: Int64s


def cold_start(problem: Problem, solve: Callable[[Problem], Basis]) -> Start:
    basis, branches = Basis.artificial(len(problem.excess)), int(np.count_nonzero(problem.has_arcs_out))
    leaves = np.flatnonzero(~problem.has_arcs_out & (problem.excess < 0))
    if len(leaves) < SAMPLE_EVERY * max(FEWEST_LEAVES_PER_BRANCH * branches, FEWEST_LEAVES):
        return Start(warm_start(problem, basis).basis, None)
    sample = _sample(problem, leaves)
    found = solve(sample.problem)
    hung = found.parent_arc != NO_ARC
    basis.parent_arc[sample.nodes[hung]] = sample.arcs[found.parent_arc[hung]]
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
    is_full, best, close_arcs = np.zeros(count, bool), np.empty((4, nodes), np.int64), np.empty(2 * nodes, np.int64)
    is_full[basis.full_arcs] = True
    close = _reseat(problem.arcs, problem.has_arcs_out, is_full, basis.parent_arc, potential, best, close_arcs)
    return Start(basis, close_arcs[:close])


def _sample(problem: Problem, leaves: Int64s) -> _Sample:
    """The leaves' demands are laid end to end and cut into equal parts, each of which goes to the leaf where it ends.

    That keeps the total, and every large leaf.
    """
    excess, ends = problem.excess.copy(), np.cumsum(-problem.excess[leaves])
    part = int(ends[-1]) * SAMPLE_EVERY // len(leaves)
    ends[:-1] -= ends[:-1] % part
    excess[leaves] = -ends
    excess[leaves[1:]] += ends[:-1]
    kept = problem.has_arcs_out | (excess != 0)
    nodes, arcs = np.flatnonzero(kept), np.empty(len(problem.upper) + 1, np.int64)
    arcs = arcs[: _arcs_into(problem.arcs.head, kept, arcs)]
    columns = np.empty((4, len(arcs)), np.int64)
    _copy_arcs(problem.arcs, arcs, np.cumsum(kept) - 1, problem.has_arcs_out, problem.excess, excess, columns)
    small, supply = Arcs(*read_only(columns)), read_only(excess[nodes])
    smaller = Problem(small, supply, None, small.room, supply, problem.has_arcs_out[nodes], problem.largest_cost, False)
    return _Sample(smaller, nodes, arcs)


@compiled
def _arcs_into(head: Int64s, kept: NDArray[np.bool_], arcs: Int64s) -> int:
    count = 0
    for arc in range(len(head)):
        arcs[count] = arc
        count += kept[np.uint64(head[arc])]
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
    scratch: Int64s, close_arcs: Int64s,
) -> int:  # fmt: skip
    """Mends `parent_arc` and the leaves' potentials in place. Returns how many close arcs it has listed."""
    best = _BestTwo(scratch[0], scratch[1], scratch[2], scratch[3])
    _find_best_two(arcs, is_full, potential, best)
    for node in range(len(potential)):
        if not is_branch[node] and best.arc[node] != NO_ARC:
            potential[node] = best.price[node]
    for node in range(len(potential)):
        arc = parent_arc[node]
        usable = 0 <= arc < len(arcs.tail) and arcs.room[arc] > 0
        if not usable or arcs.cost[arc] + potential[arcs.tail[arc]] != potential[arcs.head[arc]]:
            parent_arc[node] = NO_ARC if is_branch[node] else best.arc[node]
    return _list_close_arcs(best, close_arcs)


@inlined
def _find_best_two(arcs: Arcs, is_full: NDArray[np.bool_], potential: Int64s, best: _BestTwo) -> None:
    for node in range(len(potential)):
        best.price[node] = best.second_price[node] = NO_LIMIT
        best.arc[node] = best.second_arc[node] = NO_ARC
    for arc in range(len(arcs.tail)):
        head, price = np.uint64(arcs.head[arc]), arcs.cost[arc] + potential[np.uint64(arcs.tail[arc])]
        if price < best.second_price[head] and arcs.room[arc] > 0 and not is_full[arc]:
            least, cheapest = best.price[head], best.arc[head]
            best.price[head], best.second_price[head] = min(price, least), max(price, least)
            best.arc[head] = arc if price < least else cheapest
            best.second_arc[head] = cheapest if price < least else arc


@inlined
def _list_close_arcs(best: _BestTwo, close_arcs: Int64s) -> int:
    """Both arcs of each node whose two are closer in price than the average."""
    contested, total, count = 0, 0.0, 0
    for node in range(len(best.arc)):
        if best.second_arc[node] != NO_ARC:
            contested, total = contested + 1, total + (best.second_price[node] - best.price[node])
    for node in range(len(best.arc)):
        if best.second_arc[node] != NO_ARC:
            close_arcs[count], close_arcs[count + 1] = best.arc[node], best.second_arc[node]
            count += 2 * (best.second_price[node] - best.price[node] <= total / contested)
    return count
