"""The problem as a linear programme for HiGHS, on some of its arcs."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from depotplan.model.arrays import Floats, Ints
from depotplan.model.progress import Progress
from depotplan.planning.problem.limits import SharedLimits

_LARGE = 20_000
"""From this many arcs a solve may take long enough to need Cancel."""


@dataclass(frozen=True, eq=False)
class Programme:
    """`limit` is each arc's shared limit, or -1. `inflow` is what each node must receive, net, on these arcs."""

    tail: Ints
    head: Ints
    cost: Floats
    lower: Floats
    upper: Floats
    limit: Ints
    weight: Floats
    inflow: Floats
    limit_lower: Floats
    limit_upper: Floats


@dataclass(frozen=True, eq=False)
class Optimum:
    flow: Floats
    reduced_cost: Floats
    price: Floats
    """For each limit: positive where its capacity holds the flow back, and negative where its minimum does."""
    pivots: int


def limit_of_arcs(shared: SharedLimits, arcs: int) -> tuple[Ints, Floats]:
    """For each of a problem's arcs, its limit or -1, and its weight."""
    limit = np.full(arcs, -1, np.int32)
    limit[shared.arc] = shared.limit
    weight = np.zeros(arcs)
    weight[shared.arc] = shared.weight
    return limit, weight


def new_solver() -> Any:
    import highspy

    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("solver", "simplex")
    return solver


def has_optimum(solver: Any) -> bool:
    import highspy

    return bool(solver.getModelStatus() == highspy.HighsModelStatus.kOptimal)


def solve_programme(programme: Programme, progress: Progress) -> Optimum | None:
    """None if it has no solution."""
    nodes = len(programme.inflow)
    row_lower = np.concatenate([programme.inflow, programme.limit_lower])
    row_upper = np.concatenate([programme.inflow, programme.limit_upper])
    if not len(programme.tail):
        is_met = (row_lower <= 0).all() and (row_upper >= 0).all()
        return Optimum(np.zeros(0), np.zeros(0), np.zeros(len(programme.limit_lower)), 0) if is_met else None

    rows = np.column_stack([programme.tail, programme.head, nodes + programme.limit])
    values = np.column_stack([-np.ones(len(rows)), np.ones(len(rows)), programme.weight])
    is_no_loop = programme.tail != programme.head
    exists = np.column_stack([is_no_loop, is_no_loop, programme.limit >= 0])
    starts = np.concatenate([[0], np.cumsum(exists.sum(axis=1))[:-1]])
    # HiGHS's tolerances are absolute, so it is given costs of about 1.
    unit = float(np.median(np.abs(programme.cost[programme.cost != 0]))) if programme.cost.any() else 1.0

    solver = new_solver()
    solver.setOptionValue("primal_feasibility_tolerance", 1e-9 * max(1.0, np.abs(programme.inflow).max() / 1e5))
    solver.setOptionValue("dual_feasibility_tolerance", 1e-10)
    solver.addRows(len(row_lower), row_lower, row_upper, 0, [], [], [])
    bounds = programme.cost / unit, programme.lower, programme.upper
    solver.addCols(len(rows), *bounds, int(exists.sum()), starts, rows[exists], values[exists])
    _run(solver, progress, interruptible=len(rows) > _LARGE)
    if not has_optimum(solver):
        return None
    found = solver.getSolution()
    return Optimum(
        flow=np.array(found.col_value),
        reduced_cost=np.array(found.col_dual) * unit,
        price=-np.array(found.row_dual[nodes:]) * unit,
        pivots=max(0, solver.getInfo().simplex_iteration_count),
    )


def _run(solver: Any, progress: Progress, *, interruptible: bool) -> None:
    if interruptible:
        solver.cbSimplexInterrupt += lambda event: event.interrupt(progress.cancelled)
    solver.run()
    progress.check()
