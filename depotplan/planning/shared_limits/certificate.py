"""Checks a flow and its proof from the problem's own figures, whatever found them."""

import numpy as np

from depotplan.model.arrays import Floats
from depotplan.model.messages import InputError
from depotplan.planning.problem import Problem

_QUANTITY_TOLERANCE = 1e-8
_COST_TOLERANCE = 1e-8


def check_optimal(problem: Problem, flow: Floats, bound: float) -> None:
    """Raises unless the flow keeps to every balance and limit, and costs no more than a proven lower bound."""
    nodes = problem.source + 1
    used = np.flatnonzero(flow)
    received = np.bincount(problem.head[used], flow[used], nodes)[:-1].astype(float)
    sent = np.bincount(problem.tail[used], flow[used], nodes)[:-1].astype(float)
    least_slack = _QUANTITY_TOLERANCE * 1e-3 * np.abs(flow).max(initial=0)

    def exceeds(more: Floats, less: Floats) -> bool:
        return bool((more - less > _QUANTITY_TOLERANCE * np.abs(more) + least_slack).any())

    use = problem.shared.use(flow)
    limits = problem.shared.rows
    costs = problem.cost[used] * flow[used]
    is_wrong = (
        exceeds(received, sent + problem.demand)
        or exceeds(sent + problem.demand, received)
        or exceeds(flow[used], problem.upper[used])
        or exceeds(problem.lower, flow)
        or exceeds(use, limits.upper)
        or exceeds(limits.lower, use)
        or costs.sum() - bound > _COST_TOLERANCE * np.abs(costs).sum() + least_slack
    )
    if is_wrong:
        raise too_wide()


def too_wide() -> InputError:
    return InputError(
        "No plan could be proven the cheapest, because the products share limits and the figures differ too widely "
        'in size. Look for a very large cost or limit that stands for "no lane" or "no limit", and leave it blank.'
    )
