"""Chooses where the pivots start: near an earlier answer, or near the answer to a small copy of the network.

With few depots and many towns, the work lies in finding the depots' potentials, and a sample of the towns finds
them nearly as well as all. Given good potentials, each town hangs from its best arc, and only the towns with a close
second need any pivot. None of this affects the optimum, only how soon it is reached.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.compiler import compiled
from depotplan.engine.planting import NO_ARC, Basis
from depotplan.engine.problem import MOST_PATH_COST, NO_LIMIT, Arcs, Int64s, Problem, read_only

SAMPLE_EVERY = 4
FEWEST_LEAVES_PER_BRANCH = 3
"""A sample must keep this many nodes without arcs out for each node with some, or its potentials say little."""
CLOSE_SHARE = 0.6
"""The share of nodes whose second-best arc in is tried before any other arc."""


class Start(NamedTuple):
    """`close_arcs` are likely to enter. None means that nothing is known of that."""

    basis: Basis
    close_arcs: Int64s | None


def cold_start(problem: Problem, solve: Callable[[Problem], Basis]) -> Start:
    leaves, branches = np.flatnonzero(~problem.has_arcs_out & (problem.excess < 0)), problem.has_arcs_out.sum()
    if len(leaves) < SAMPLE_EVERY * max(FEWEST_LEAVES_PER_BRANCH * branches, 50):
        return Start(warm_start(problem, Basis.artificial(len(problem.excess))).basis, None)
    sample, nodes, arcs = _sample(problem, leaves)
    found, basis = solve(sample), Basis.artificial(len(problem.excess))
    basis.parent_arc[nodes] = np.append(arcs, NO_ARC)[found.parent_arc]
    basis.potential[nodes] = found.potential
    full_arcs = arcs[found.full_arcs]
    return warm_start(
        problem, Basis(basis.parent_arc, full_arcs[problem.has_arcs_out[problem.arcs.head[full_arcs]]], basis.potential)
    )


def warm_start(problem: Problem, earlier: Basis) -> Start:
    """Keeps the arcs that still fit the earlier potentials, and hangs each leaf from its best arc under them."""
    arcs, nodes, count = problem.arcs, len(problem.excess), len(problem.upper)
    if not len(earlier.parent_arc) == len(earlier.potential) == nodes:
        raise ValueError(f"the start has {len(earlier.parent_arc)} nodes and the network has {nodes}")
    potential = np.maximum(np.minimum(earlier.potential, 4 * MOST_PATH_COST), -4 * MOST_PATH_COST)
    full_arcs = earlier.full_arcs[earlier.full_arcs < count]
    is_full = np.zeros(count, bool)
    is_full[full_arcs] = True
    best, second, best_arc, second_arc = np.repeat([[NO_LIMIT], [NO_LIMIT], [NO_ARC], [NO_ARC]], nodes, axis=1)
    _two_best_arcs_in(arcs, is_full, potential, best, best_arc, second, second_arc)
    reseated = ~problem.has_arcs_out & (best_arc != NO_ARC)
    potential[reseated] = best[reseated]
    parent_arc = np.where(reseated, best_arc, NO_ARC)
    kept = np.flatnonzero((earlier.parent_arc >= 0) & (earlier.parent_arc < count))
    old = earlier.parent_arc[kept]
    fits = (arcs.cost[old] + potential[arcs.tail[old]] == potential[arcs.head[old]]) & (arcs.room[old] > 0)
    parent_arc[kept[fits]] = old[fits]
    contested = np.flatnonzero(second_arc != NO_ARC)
    gap, wanted = second[contested] - best[contested], int(CLOSE_SHARE * len(contested))
    close = contested[gap <= np.partition(gap, wanted)[wanted]] if len(contested) else contested
    close_arcs = np.column_stack([best_arc[close], second_arc[close]]).ravel()
    return Start(Basis(parent_arc, full_arcs, potential), close_arcs)


def _sample(problem: Problem, leaves: Int64s) -> tuple[Problem, Int64s, Int64s]:
    """The smaller network, and which nodes and arcs of the whole one it has.

    The leaves' demands are laid end to end and cut into equal parts, each of which goes to the leaf where it ends.
    That keeps the total, and every large leaf.
    """
    excess, ends = problem.excess.copy(), np.cumsum(-problem.excess[leaves])
    part = -(-ends[-1] * SAMPLE_EVERY // len(leaves))
    excess[leaves] = -np.diff(np.append(ends[:-1] // part * part, ends[-1]), prepend=0)
    kept = problem.has_arcs_out | (excess != 0)
    arcs = np.empty(len(problem.upper) + 1, np.int64)
    arcs = arcs[: _arcs_into(problem.arcs.head, kept, arcs)]
    tail, head, cost, room = (column[arcs] for column in problem.arcs)
    growth = np.ones(len(excess))
    growth[leaves] = excess[leaves] / problem.excess[leaves]
    # An arc that could carry only a share of its leaf's demand keeps that share.
    limited = np.flatnonzero(room < -problem.excess[head])
    limited = limited[~problem.has_arcs_out[head[limited]]]
    scaled = np.ceil(room[limited] * growth[head[limited]])
    room[~problem.has_arcs_out[head]] = NO_LIMIT
    room[limited] = scaled
    number, nodes = np.cumsum(kept) - 1, np.flatnonzero(kept)
    small = Arcs(*map(read_only, (number[tail], number[head], cost, room)))
    supply = read_only(excess[nodes])
    return (
        Problem(small, supply, None, small.room, supply, problem.has_arcs_out[nodes], problem.largest_cost, False),
        nodes,
        arcs,
    )


@compiled
def _arcs_into(head: Int64s, kept: NDArray[np.bool_], arcs: Int64s) -> int:
    count = 0
    for arc in range(len(head)):
        arcs[count] = arc
        count += kept[np.uint64(head[arc])]
    return count


@compiled
def _two_best_arcs_in(
    arcs: Arcs, is_full: NDArray[np.bool_], potential: Int64s,
    best: Int64s, best_arc: Int64s, second: Int64s, second_arc: Int64s,
) -> None:  # fmt: skip
    for arc in range(len(arcs.tail)):
        head, price = np.uint64(arcs.head[arc]), arcs.cost[arc] + potential[np.uint64(arcs.tail[arc])]
        if price < second[head] and arcs.room[arc] > 0 and not is_full[arc]:
            if price < best[head]:
                second[head], second_arc[head] = best[head], best_arc[head]
                best[head], best_arc[head] = price, arc
            else:
                second[head], second_arc[head] = price, arc
