"""Solves a problem with shared limits exactly, and proves the answer with the engine."""

from dataclasses import replace

import numpy as np

from depotplan.engine import Status
from depotplan.model.arrays import Floats, Ints
from depotplan.model.progress import Progress
from depotplan.planning.problem import ArcKind, Problem
from depotplan.planning.problem.limits import Limits, SharedLimits
from depotplan.planning.shared_limits.certificate import check_optimal, too_wide
from depotplan.planning.shared_limits.dantzig_wolfe import mixed_plan
from depotplan.planning.shared_limits.programme import Optimum, Programme, limit_of_arcs, solve_programme
from depotplan.planning.solution import Pricing, Solution, solve_problem
from depotplan.results.rounding import tidy_all

FEW_ARCS = 3_000
"""Up to this many, HiGHS is given the whole problem at once."""
_MOST_PRICED = 600
"""With more limits to price than this, the master problem is slower than the whole."""
_GAP = 1e-10
_TRACE = 1e-11
"""Of the largest flow. Anything smaller is the trace of rounding."""


def solve_with_limits(relaxed: Solution, progress: Progress) -> Solution:
    """`relaxed` is optimal without the side constraints. The result's problem may have penalty arcs added."""
    problem = relaxed.problem
    progress.report("Sharing the limits among the products")
    if not problem.penalty_arcs:
        solution = _cheapest(_bounded(problem), relaxed, progress)
        if solution:
            return solution
        problem = problem.allowing_shortfall()
    return _most_then_cheapest(_bounded(problem), relaxed, progress)


def _most_then_cheapest(problem: Problem, relaxed: Solution, progress: Progress) -> Solution:
    """First finds the fewest units that must go short, and then holds the shortfall to that as one more limit."""
    penalties = problem.arcs_of(ArcKind.PENALTY)
    cost = np.zeros(len(problem.tail))
    cost[penalties] = problem.units_short
    counting = replace(problem, cost=cost)
    everything = np.arange(len(problem.tail))
    fullest = _cheapest(counting, solve_problem(counting, None, progress), progress, penalties)
    fullest = fullest or _exactly(counting, everything, None, progress)
    if fullest is None:
        return _conflict(problem, relaxed, progress)

    least_short = np.array([fullest.flow[penalties] @ problem.units_short])
    limit = Limits.for_each_period(ArcKind.PENALTY, np.zeros(1, np.int64), np.zeros(1), least_short)
    shortfall = SharedLimits(limit, penalties, np.zeros(len(penalties), np.int64), problem.units_short)
    cost = problem.cost.copy()
    cost[penalties] = 0
    held = replace(problem, cost=cost, shared=problem.shared.joined(shortfall))
    solution = _cheapest(held, fullest, progress, fullest.used_arcs) or _exactly(held, everything, None, progress)
    if solution is None or solution.pricing is None:
        raise too_wide()
    return replace(solution, pricing=replace(solution.pricing, fullest=fullest))


def _cheapest(problem: Problem, start: Solution, progress: Progress, sure: Ints | None = None) -> Solution | None:
    """None if no flow that keeps to the limits was found. `sure` are arcs to keep at hand whatever the prices say."""
    everything = np.arange(len(problem.tail))
    if len(everything) <= FEW_ARCS:
        return _exactly(problem, everything, start, progress)
    shared = problem.shared
    # Limits are priced only once they have been broken, unless they are few anyway.
    watched = shared.broken(start.flow) | (shared.rows.gate >= 0) | (len(shared) <= _MOST_PRICED / 4)
    watched |= shared.rows.kind == ArcKind.PENALTY.value
    pivots = 0
    while watched.sum() <= _MOST_PRICED:
        mix = mixed_plan(problem, shared.taken(watched), progress)
        if mix is None:
            return None
        pivots += mix.pivots
        newly_broken = shared.broken(mix.flow) & ~watched
        if not newly_broken.any():
            arcs = np.concatenate([mix.arcs, problem.arcs_of(ArcKind.GATE), everything[:0] if sure is None else sure])
            solution = _exactly(problem, arcs, start, progress)
            return solution and replace(solution, earlier_pivots=solution.earlier_pivots + pivots)
        watched |= newly_broken
    return _exactly(problem, everything, start, progress)


def _exactly(problem: Problem, arcs: Ints, start: Solution | None, progress: Progress) -> Solution | None:
    """The optimum, adding to `arcs` until the engine's bound proves it. None if they hold no feasible flow."""
    shared = problem.shared
    limit, weight = limit_of_arcs(shared, len(problem.tail))
    is_at_hand = problem.lower != 0
    is_at_hand[arcs] = True
    pivots = 0
    while True:
        arcs = np.flatnonzero(is_at_hand)
        optimum = solve_programme(_programme(problem, arcs, limit[arcs], weight[arcs]), progress)
        if optimum is None:
            return None
        price = shared.possible(optimum.price)
        cost = problem.cost.copy()
        cost[shared.arc] += price[shared.limit] * shared.weight
        start = solve_problem(replace(problem, cost=cost), start, progress)
        if start.result.status is not Status.OPTIMAL:
            raise too_wide()
        pivots += optimum.pivots + start.pivots
        bound = float(cost[start.used_arcs] @ start.flow[start.used_arcs]) - shared.worth(price)
        costs = problem.cost[arcs] * optimum.flow
        if costs.sum() - bound <= _GAP * np.abs(costs).sum() or is_at_hand[start.used_arcs].all():
            break
        is_at_hand[start.used_arcs] = True
    flow = tidied(_on_all_arcs(problem, arcs, optimum))
    check_optimal(problem, flow, bound)
    return replace(start, problem=problem, pricing=Pricing(flow, price, bound), earlier_pivots=pivots - start.pivots)


def tidied(flow: Floats) -> Floats:
    used = np.flatnonzero(np.abs(flow) > _TRACE * np.abs(flow).max(initial=0))
    tidy_flow = np.zeros(len(flow))
    tidy_flow[used] = tidy_all(flow[used], 10 * flow[used])
    return tidy_flow


def _on_all_arcs(problem: Problem, arcs: Ints, optimum: Optimum) -> Floats:
    flow = np.zeros(len(problem.tail))
    flow[arcs] = optimum.flow
    return flow


def _programme(problem: Problem, arcs: Ints, limit: Ints, weight: Floats) -> Programme:
    rows = problem.shared.rows
    return Programme(
        tail=problem.tail[arcs],
        head=problem.head[arcs],
        cost=problem.cost[arcs],
        lower=problem.lower[arcs],
        upper=problem.upper[arcs],
        limit=limit,
        weight=weight,
        inflow=np.append(problem.demand, -problem.demand.sum()),
        # A gate holds its limit already, and a second copy would only share out its price.
        limit_lower=np.where((rows.lower > 0) & (rows.gate < 0), rows.lower, -np.inf),
        limit_upper=np.where(rows.gate < 0, rows.upper, np.inf),
    )


def _bounded(problem: Problem) -> Problem:
    """A minimum's negative price could pay goods to go round a loop for ever, so its arcs get a bound to spare."""
    shared = problem.shared
    entries = np.flatnonzero((shared.rows.lower[shared.limit] > 0) & np.isinf(problem.upper[shared.arc]))
    if not len(entries):
        return problem
    forced = (shared.rows.lower[shared.limit] / shared.weight).sum() + problem.lower.sum()
    earning = problem.upper[np.isfinite(problem.upper)].sum() if problem.may_earn else 0
    upper = problem.upper.copy()
    upper[shared.arc[entries]] = np.ceil(problem.demand.sum() + forced + earning) + 1
    return replace(problem, upper=upper)


def _conflict(problem: Problem, relaxed: Solution, progress: Progress) -> Solution:
    """Where not even a partial plan exists: finds the limits that must give way, by letting each do so at a price."""
    shared = problem.shared
    arcs = np.arange(len(problem.tail))
    strict = _programme(problem, arcs, *limit_of_arcs(shared, len(arcs)))
    each_way = np.tile(np.arange(len(shared)), 2)
    nothing = np.zeros(len(each_way))
    loose = replace(
        strict,
        tail=np.append(strict.tail, 0 * each_way),
        head=np.append(strict.head, 0 * each_way),
        cost=np.append(0 * strict.cost, nothing + 1),
        lower=np.append(strict.lower, nothing),
        upper=np.append(strict.upper, nothing + np.inf),
        limit=np.append(strict.limit, each_way),
        weight=np.append(strict.weight, np.repeat([-1.0, 1.0], len(shared))),
    )
    optimum = solve_programme(loose, progress)
    if optimum is None:
        raise too_wide()
    flow = tidied(optimum.flow[: len(arcs)])
    if not shared.broken(flow).any():
        raise too_wide()
    last = relaxed.rounds[-1]
    rounds = (replace(last, result=replace(last.result, status=Status.INFEASIBLE)),)
    return replace(relaxed, problem=problem, rounds=rounds, pricing=Pricing(flow, optimum.price, -np.inf))
