"""Checks every answer against the caller's own arrays. Nothing here is shared with the pivots."""

from operator import mul

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.compiler import compiled
from depotplan.engine.intrinsics import prefetch
from depotplan.engine.problem import NO_LIMIT, Int64s, Problem, read_only


class CertificateError(RuntimeError):
    """An answer failed its check, which means a fault in the engine. No result is given."""


def check_optimal(problem: Problem, flow: Int64s, potential: Int64s) -> int:
    """Proves that the flow is feasible and that no cheaper one exists. Returns its cost."""
    tail, head, cost, _ = problem.arcs
    lower = read_only(np.zeros(0, np.int64)) if problem.lower is None else problem.lower
    arcs = np.empty(len(flow), np.uint32)
    count = _arcs_to_check(tail, head, cost, lower, flow, potential, arcs)
    arcs = arcs[:count]
    imbalance = problem.supply.copy()
    faults, total, magnitude = _check_arcs(arcs, tail, head, cost, lower, problem.upper, flow, potential, imbalance)
    if faults or np.count_nonzero(imbalance):
        raise CertificateError(f"the flow fails its check on {faults} arcs and {np.count_nonzero(imbalance)} nodes")
    if magnitude < 2.0**62:
        return int(total)
    return int(sum(map(mul, flow[arcs].tolist(), cost[arcs].tolist())))


def check_cut(problem: Problem, cut: Int64s) -> None:
    """Proves that the nodes of `cut` need more than can enter them."""
    inside = np.zeros(len(problem.supply), bool)
    inside[cut] = True
    starts_inside = inside[problem.arcs.tail]
    ends_inside = inside[problem.arcs.head]
    entering = problem.upper[ends_inside & ~starts_inside]
    must_leave = 0 if problem.lower is None else int(problem.lower[starts_inside & ~ends_inside].sum())
    can_enter = sum(entering[entering != 0].tolist())
    must_enter = must_leave - int(problem.supply[inside].sum())
    if can_enter >= must_enter:
        raise CertificateError("the cut does not prove that the network is infeasible")


def check_cycle(problem: Problem, cycle: Int64s) -> None:
    """Proves that the arcs form a cycle of negative cost with no limit."""
    tail, head, cost, _ = problem.arcs
    closed = np.array_equal(head[cycle], np.roll(tail[cycle], -1))
    if not closed or sum(cost[cycle].tolist()) >= 0 or (problem.upper[cycle] != NO_LIMIT).any():
        raise CertificateError("the cycle does not prove that the network is unbounded")


@compiled
def _arcs_to_check(
    tail: Int64s, head: Int64s, cost: Int64s, lower: Int64s, flow: Int64s, potential: Int64s, arcs: NDArray[np.uint32]
) -> int:
    """Leaves out the arcs that are empty, may be so, and would not pay. Returns how many it listed."""
    count = 0
    for arc in range(len(flow)):
        reduced = cost[arc] + potential[np.uint64(tail[arc])] - potential[np.uint64(head[arc])]
        arcs[np.uint64(count)] = arc
        count += (flow[arc] != 0) | (reduced < 0) | (len(lower) > 0 and lower[arc] != 0)
    return count


@compiled
def _check_arcs(
    arcs: NDArray[np.uint32],
    tail: Int64s,
    head: Int64s,
    cost: Int64s,
    lower: Int64s,
    upper: Int64s,
    flow: Int64s,
    potential: Int64s,
    imbalance: Int64s,
) -> tuple[int, int, float]:
    """Counts the arcs that break a bound or could lower the cost, and takes each flow off `imbalance`.

    Returns that count, the total cost, and the sum of its terms' magnitudes, which tells if it may have overflowed.
    """
    faults = 0
    total = 0
    magnitude = 0.0
    for each, arc in enumerate(arcs):
        soon = arcs[min(each + 16, len(arcs) - 1)]
        for column in (tail, head, cost, upper):
            prefetch(column, soon)
        prefetch(flow, soon)
        start = tail[arc]
        end = head[arc]
        amount = flow[arc]
        least = lower[arc] if len(lower) else 0
        most = upper[arc]
        reduced = cost[arc] + potential[start] - potential[end]
        could_save = (reduced < 0) & (amount < most) | (reduced > 0) & (amount > least)
        faults += (amount < least) | (amount > most) | could_save
        imbalance[start] -= amount
        imbalance[end] += amount
        total += amount * cost[arc]
        magnitude += abs(float(amount) * float(cost[arc]))
    return faults, total, magnitude
