"""What one more unit of demand would cost, and what one more unit of capacity would save."""

import numpy as np

from depotplan.model.arrays import Floats
from depotplan.model.progress import Progress
from depotplan.planning.residual import Residual
from depotplan.results.costing import PaidOn, rates
from depotplan.results.rounding import tidy_all


def marginal_costs(residual: Residual) -> Floats:
    """For each town. Where going short is priced, one more unit costs that price at most."""
    problem = residual.solution.problem
    network = problem.network
    may_go_short = ~np.isnan(network.towns.shortage_cost)
    shortage_cost = np.where(may_go_short, rates(PaidOn.SHORT, network, problem.lanes), np.nan)
    by_lane = residual.costs_from(problem.source, network.town_places())
    return np.fmin(np.where(np.isinf(by_lane), np.nan, by_lane), shortage_cost)


def marginal_values(residual: Residual, progress: Progress) -> Floats:
    """For each facility. NaN for one that is out of use, or where more capacity would deliver more, not save."""
    solution, problem = residual.solution, residual.solution.problem
    network, arcs = problem.network, problem.facility_arc
    tight = np.flatnonzero(network.facilities.in_use & (arcs >= 0))
    tight = tight[~residual.can_rise[arcs[tight]] & (solution.reduced_cost[arcs[tight]] < 0)]
    # The extra unit goes round a cycle: over the facility's arc, and back the cheapest way.
    back = np.full(network.first_town, np.inf)
    depots = tight[tight < len(network.depots)]
    if len(depots):
        back[depots] = residual.costs_to(problem.source, depots)
    for hub in tight[len(depots) :]:
        progress.check()
        arc = arcs[hub]
        back[hub] = residual.least_cost(problem.head[arc], hub, avoiding=arc, within=-solution.reduced_cost[arc])
    saving = np.maximum(0, -tidy_all(back + rates(PaidOn.SHIPPED, network, problem.lanes), back)) + 0.0
    return np.where(network.facilities.in_use & np.isfinite(saving), saving, np.nan)
