"""Makes a small copy of a network, in which a fair sample of the sinks has the demand of them all."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.arc_runs import SAME_HEAD, ArcRuns, ends, find_runs, run_at
from depotplan.engine.basis import NO_ARC
from depotplan.engine.compiler import compiled
from depotplan.engine.crash_basis import cheapest_arcs_in
from depotplan.engine.intrinsics import prefetch
from depotplan.engine.problem import NO_LIMIT, Arcs, Int64s, Problem, read_only


class Sample(NamedTuple):
    """A smaller network, and which nodes and arcs of the whole one it has. The arcs end with NO_ARC, which is -1."""

    problem: Problem
    nodes: Int64s
    arcs: Int64s


def sample_of(problem: Problem, sinks: int) -> Sample:
    """It has about so many sinks, and every node that has arcs out."""
    excess = problem.excess.copy()
    new_number = np.empty(len(excess), np.int64)
    _sample_demand(problem.has_arcs_out, _neighbours_together(problem), excess, sinks, new_number)
    nodes = (new_number >= 0).nonzero()[0]
    supply = read_only(excess[nodes])

    chosen = np.empty(len(problem.upper) + 1, np.int64)
    count = _arcs_into_sample(problem.arcs, problem.runs, new_number, chosen)
    chosen[count] = NO_ARC
    columns = np.empty((len(Arcs._fields), count), np.int64)
    _copy_arcs(problem.arcs, chosen[:count], new_number, problem.has_arcs_out, problem.excess, excess, columns)
    columns = read_only(columns)
    arcs = Arcs(columns[0], columns[1], columns[2], columns[3])
    runs, _ = find_runs(arcs.tail, arcs.head, len(nodes))

    smaller = Problem(
        arcs=arcs,
        runs=runs,
        supply=supply,
        lower=None,
        upper=arcs.capacity,
        excess=supply,
        has_arcs_out=problem.has_arcs_out[nodes],
        has_capacity=arcs.capacity != 0,
        largest_cost=problem.largest_cost,
        has_dropped_bounds=False,
    )
    return Sample(smaller, nodes, chosen[: count + 1])


def _neighbours_together(problem: Problem) -> Int64s:
    """The nodes by the tail of their cheapest arc in, then by its cost. A sample in this order is fair to each area."""
    if not len(problem.upper):
        return np.arange(len(problem.excess))
    no_potential = np.zeros(len(problem.excess), np.int64)
    cost, arc = cheapest_arcs_in(problem, problem.has_capacity.view(np.int8), no_potential)
    band = cost // (problem.largest_cost // 256 + 1)
    # Keys of 16 bits sort in linear time. Tails that they cannot tell apart only make the sample less even.
    key = ((problem.arcs.tail[arc] << 8) + band).astype(np.uint16)
    return key.argsort(kind="stable")


@compiled
def _sample_demand(
    has_arcs_out: NDArray[np.bool_], order: Int64s, excess: Int64s, parts: int, new_number: Int64s
) -> None:
    """Systematic sampling, which keeps the total demand and every large sink.

    The sinks' demands are laid end to end and cut into equal parts, each of which goes to the sink where it ends. The
    nodes that stay get a `new_number`, and the others -1.
    """
    total = 0
    last_sink = 0
    for node in order:
        if excess[node] < 0 and not has_arcs_out[node]:
            total -= excess[node]
            last_sink = node
    part = total // parts
    carried = 0
    for node in order:
        if excess[node] < 0 and not has_arcs_out[node]:
            demand = carried - excess[node]
            carried = 0 if node == last_sink else demand % part
            excess[node] = carried - demand
    kept = 0
    for node in range(len(excess)):
        stays = has_arcs_out[node] | (excess[node] != 0)
        new_number[node] = kept if stays else -1
        kept += stays


@compiled
def _arcs_into_sample(arcs: Arcs, runs: ArcRuns, new_number: Int64s, chosen: Int64s) -> int:
    """Lists them in `chosen`, and returns how many."""
    count = 0
    for row in range(len(runs)):
        run = run_at(runs, row)
        if run.kind != SAME_HEAD or new_number[run.head] >= 0:
            for place in range(run.length):
                chosen[np.uint64(count)] = run.first + place
                _, head = ends(run, place, arcs.tail, arcs.head)
                count += new_number[head] >= 0
    return count


@compiled
def _copy_arcs(
    arcs: Arcs,
    chosen: Int64s,
    new_number: Int64s,
    has_arcs_out: NDArray[np.bool_],
    excess: Int64s,
    sampled_excess: Int64s,
    columns: Int64s,
) -> None:
    for row in range(len(chosen)):
        for column in arcs:
            prefetch(column, chosen[min(row + 128, len(chosen) - 1)])
        arc = np.uint64(chosen[row])
        tail = np.uint64(arcs.tail[arc])
        head = np.uint64(arcs.head[arc])
        capacity = arcs.capacity[arc]
        if not has_arcs_out[head]:
            if capacity < -excess[head]:
                # An arc that could carry only a share of its sink's demand keeps that share.
                capacity = int(np.ceil(capacity / excess[head] * sampled_excess[head]))
            else:
                capacity = NO_LIMIT
        columns[0, row] = new_number[tail]
        columns[1, row] = new_number[head]
        columns[2, row] = arcs.cost[arc]
        columns[3, row] = capacity
