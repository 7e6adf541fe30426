"""Makes a small copy of a network: all its branches, and a fair sample of its leaves that has their whole demand."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.arc_runs import SAME_HEAD, Runs, ends, find_runs, run_at
from depotplan.engine.basis import NO_ARC
from depotplan.engine.compiler import compiled
from depotplan.engine.crash_basis import best_ways_in
from depotplan.engine.intrinsics import prefetch
from depotplan.engine.problem import NO_LIMIT, Arcs, Int64s, Problem, read_only


class Sample(NamedTuple):
    """A smaller network, and which nodes and arcs of the whole one it has. The arcs end with NO_ARC, which is -1."""

    problem: Problem
    nodes: Int64s
    arcs: Int64s


def sample_of(problem: Problem, leaves: int) -> Sample:
    excess, number = problem.excess.copy(), np.empty(len(problem.excess), np.int64)
    _gather_demand(problem.has_arcs_out, _neighbours_together(problem), excess, leaves, number)
    nodes, arcs = (number >= 0).nonzero()[0], np.empty(len(problem.upper) + 1, np.int64)
    count = _arcs_into(problem.arcs, problem.runs, number, arcs)
    arcs[count], columns = NO_ARC, np.empty((4, count), np.int64)
    _copy_arcs(problem.arcs, arcs[:count], number, problem.has_arcs_out, problem.excess, excess, columns)
    columns, supply = read_only(columns), read_only(excess[nodes])
    small = Arcs(columns[0], columns[1], columns[2], columns[3])
    runs, _ = find_runs(small.tail, small.head, len(nodes))
    is_branch, has_room = problem.has_arcs_out[nodes], small.room != 0
    smaller = Problem(small, runs, supply, None, small.room, supply, is_branch, has_room, problem.largest_cost, False)
    return Sample(smaller, nodes, arcs[: count + 1])


def _neighbours_together(problem: Problem) -> Int64s:
    """The nodes by their nearest branch, then by how near it is. A sample in this order is fair to each area."""
    if not len(problem.upper):
        return np.arange(len(problem.excess))
    price, arc = best_ways_in(problem, problem.has_room.view(np.int8), np.zeros(len(problem.excess), np.int64))
    band = price // (problem.largest_cost // 256 + 1)
    # Keys of 16 bits sort in linear time. Branches that they cannot tell apart only make the sample less even.
    return ((problem.arcs.tail[arc] << 8) + band).astype(np.uint16).argsort(kind="stable")


@compiled
def _gather_demand(is_branch: NDArray[np.bool_], order: Int64s, excess: Int64s, parts: int, number: Int64s) -> None:
    """Lays the leaves' demands end to end and cuts them into equal parts, each of which goes to the leaf where it ends.

    That keeps the total, and every large leaf. The nodes that stay are numbered, and the others get -1.
    """
    total = carried = kept = last_leaf = 0
    for node in order:
        if excess[node] < 0 and not is_branch[node]:
            total, last_leaf = total - excess[node], node
    part = total // parts
    for node in order:
        if excess[node] < 0 and not is_branch[node]:
            demand = carried - excess[node]
            carried = 0 if node == last_leaf else demand % part
            excess[node] = carried - demand
    for node in range(len(excess)):
        stays = is_branch[node] | (excess[node] != 0)
        number[node] = kept if stays else -1
        kept += stays


@compiled
def _arcs_into(arcs: Arcs, runs: Runs, number: Int64s, chosen: Int64s) -> int:
    count = 0
    for row in range(len(runs)):
        run = run_at(runs, row)
        if run.kind != SAME_HEAD or number[run.head] >= 0:
            for place in range(run.length):
                chosen[np.uint64(count)] = run.first + place
                count += number[ends(run, place, arcs.tail, arcs.head)[1]] >= 0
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
    for row in range(len(chosen)):
        for column in arcs:
            prefetch(column, chosen[min(row + 128, len(chosen) - 1)])
        arc = np.uint64(chosen[row])
        tail, head, room = np.uint64(arcs.tail[arc]), np.uint64(arcs.head[arc]), arcs.room[arc]
        if not is_branch[head]:
            # An arc that could carry only a share of its leaf's demand keeps that share.
            room = int(np.ceil(room / excess[head] * sampled[head])) if room < -excess[head] else NO_LIMIT
        out[0, row], out[1, row], out[2, row], out[3, row] = number[tail], number[head], arcs.cost[arc], room
