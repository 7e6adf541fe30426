"""Picks among equally cheap flows where products share limits, with the same aims as for a network."""

from dataclasses import dataclass, replace

import numpy as np

from depotplan.model.arrays import Floats, Ints
from depotplan.model.progress import Progress
from depotplan.planning.last_tie_break import HIGHEST_COST, costs_from_names
from depotplan.planning.preferences import Preferences, on_cycles
from depotplan.planning.shared_limits.certificate import check_optimal, too_wide
from depotplan.planning.shared_limits.programme import Programme, limit_of_arcs, solve_programme
from depotplan.planning.shared_limits.solving import tidied
from depotplan.planning.solution import Pricing, Solution

_NO_PRICE = 1e-9
"""Of a typical cost."""
_NO_CHANGE = 1e-7


@dataclass(frozen=True, eq=False)
class _Face:
    """The arcs whose flow may still change, and by how much each arc and each limit's use may fall or rise."""

    arcs: Ints
    change: Programme


def settle_ties(solution: Solution, preferences: Preferences, progress: Progress) -> tuple[Solution, bool]:
    """Gives the solution with the preferred flow, and whether it is the only one that costs so little."""
    pricing = solution.pricing
    assert pricing
    flow = pricing.flow.copy()
    face = _optimal_face(solution, pricing)
    if not len(face.arcs):
        return solution, True
    anything = costs_from_names(solution.problem, face.arcs) / HIGHEST_COST
    # Costs that are as good as random move the flow one way or the other, unless it cannot move at all.
    moves = (_narrowed(face, sign * anything, face.change.lower, progress)[1] for sign in (1, -1))
    if all(np.abs(move).max() <= _NO_CHANGE * max(1, flow.max() / 1e3) for move in moves):
        return solution, True

    for aim in preferences.aims():
        cost, keep = aim(face.arcs)
        if cost.any() or keep.any():
            narrower, move = _narrowed(face, cost / (cost.max() or 1), keep - flow[face.arcs], progress)
            flow[face.arcs] += move
            face = narrower
    flow = tidied(flow)
    check_optimal(solution.problem, flow, pricing.bound)
    return replace(solution, pricing=replace(pricing, flow=flow)), False


def _optimal_face(solution: Solution, pricing: Pricing) -> _Face:
    problem = solution.problem
    shared = problem.shared
    costs = np.abs(problem.cost[solution.used_arcs])
    tolerance = _NO_PRICE * (float(np.median(costs[costs > 0])) if costs.any() else 1.0)
    arcs = np.flatnonzero((np.abs(solution.reduced_cost) <= tolerance) & (problem.lower < problem.upper))
    arcs = arcs[on_cycles(problem.tail[arcs], problem.head[arcs])]
    limit, weight = limit_of_arcs(shared, len(problem.tail))
    use = shared.use(pricing.flow)
    # A limit that has a price must stay reached.
    is_free = np.abs(pricing.price) <= tolerance
    nodes, ends = np.unique(np.concatenate([problem.tail[arcs], problem.head[arcs]]), return_inverse=True)
    change = Programme(
        tail=ends[: len(arcs)],
        head=ends[len(arcs) :],
        cost=np.zeros(len(arcs)),
        lower=np.minimum(problem.lower[arcs] - pricing.flow[arcs], 0),
        upper=np.maximum(problem.upper[arcs] - pricing.flow[arcs], 0),
        limit=limit[arcs],
        weight=weight[arcs],
        inflow=np.zeros(len(nodes)),
        limit_lower=np.where(is_free, np.minimum(shared.rows.lower - use, 0), 0),
        limit_upper=np.where(is_free, np.maximum(shared.rows.upper - use, 0), 0),
    )
    # Going round a free loop for ever is one more tie, and needs no more room than this to be seen.
    return _Face(arcs, replace(change, upper=np.minimum(change.upper, pricing.flow.sum() + 1)))


def _narrowed(face: _Face, cost: Floats, keep: Floats, progress: Progress) -> tuple[_Face, Floats]:
    """The face's cheapest flows, where each unit up to a change of `keep` earns 1, and the move to one of them."""
    change = face.change
    count = len(face.arcs)
    kept = np.clip(keep, change.lower, change.upper) - change.lower
    twinned = np.flatnonzero(kept > 0)
    arc = np.concatenate([np.arange(count), twinned])
    split = replace(
        change,
        tail=change.tail[arc],
        head=change.head[arc],
        cost=np.concatenate([cost, cost[twinned] - 1]),
        lower=np.concatenate([change.lower, np.zeros(len(twinned))]),
        upper=np.concatenate([np.maximum(change.upper - kept, change.lower), kept[twinned]]),
        limit=change.limit[arc],
        weight=change.weight[arc],
    )
    optimum = solve_programme(split, progress)
    if optimum is None:
        raise too_wide()

    def of_each_arc(values: Floats) -> Floats:
        return np.bincount(arc, values, count).astype(float)

    move = of_each_arc(optimum.flow)
    is_free = np.abs(optimum.reduced_cost) <= _NO_PRICE
    limited = change.limit >= 0
    use = np.bincount(change.limit[limited], (change.weight * move)[limited], len(change.limit_lower))
    has_no_price = np.abs(optimum.price) <= _NO_PRICE
    narrower = replace(
        change,
        lower=np.minimum(of_each_arc(np.where(is_free, split.lower - optimum.flow, 0)), 0),
        upper=np.maximum(of_each_arc(np.where(is_free, split.upper - optimum.flow, 0)), 0),
        limit_lower=np.where(has_no_price, np.minimum(change.limit_lower - use, 0), 0),
        limit_upper=np.where(has_no_price, np.maximum(change.limit_upper - use, 0), 0),
    )
    return _Face(face.arcs, narrower), move
