"""What the searches need to know of a problem's arcs."""

import numpy as np

from depotplan.model.arrays import Floats, Ints
from depotplan.planning.problem import Problem

NONE = -1
_TIGHTENING_ROUNDS = 3


def ends_of_arcs(problem: Problem, arcs: Ints) -> tuple[Ints, Ints]:
    """For a lane, the places that it joins. For any other arc, the place that it belongs to, and NONE."""
    place = np.append(problem.node_place, NONE)
    tail = place[problem.tail[arcs]]
    head = place[problem.head[arcs]]
    return np.where(tail == NONE, head, tail), np.where(problem.lane_of(arcs) >= 0, head, NONE)


def on_facility_arcs(problem: Problem, of_arcs: Floats, blank: float) -> Floats:
    """For each depot and hub, the figure of its arc. For a problem of one layer."""
    return np.append(of_arcs, blank)[problem.facility_arc]


def most_on_arcs(problem: Problem) -> Floats:
    """Finite limits that some cheapest flow keeps to, whichever of the depots and hubs are closed."""
    nodes = problem.source + 1
    demand = np.append(problem.demand, 0)
    shared = problem.shared
    # An arc carries the demand at most, and what minimums or earnings send round in loops.
    in_all = demand.sum() + problem.lower.sum() + shared.rows.lower.sum() / shared.weight.min(initial=1)
    if problem.may_earn:
        in_all += problem.upper[np.isfinite(problem.upper)].sum()
    most = np.minimum(problem.upper, in_all)
    for _ in range(_TIGHTENING_ROUNDS):
        can_take = demand + np.bincount(problem.tail, most, nodes)
        can_send = np.bincount(problem.head, most, nodes).astype(float)
        can_take[problem.source] = np.inf
        can_send[problem.source] = np.inf
        most = np.minimum(most, np.minimum(can_take[problem.head], can_send[problem.tail]))
    return most
