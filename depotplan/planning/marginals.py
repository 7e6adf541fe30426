"""What one more unit of demand would cost, and what one more unit of capacity would save."""

import numpy as np

from depotplan.model.arrays import Floats
from depotplan.model.network import Network
from depotplan.model.progress import Progress
from depotplan.planning.residual import Residual
from depotplan.results.costing import PaidOn, rates
from depotplan.results.rounding import tidy_all


def marginal_costs(residual: Residual) -> Floats:
    """For each need. Where going short is priced, one more unit costs that price at most."""
    problem = residual.solution.problem
    network = problem.network
    needs = network.needs
    shortage_cost = np.where(np.isnan(needs.shortage_cost), np.nan, rates(PaidOn.SHORT, network, problem.lanes))
    by_lane = residual.costs_from(problem.source, problem.nodes.of_need)
    if len(network.products):
        by_lane = tidy_all(by_lane * network.sizes[needs.product])
    return np.fmin(np.where(np.isinf(by_lane), np.nan, by_lane), shortage_cost)


def of_each_town(network: Network, of_need: Floats) -> Floats:
    """NaN for a town whose needs have different figures."""
    if not len(network.demand):
        return of_need
    of_town = np.full(len(network.towns), np.nan)
    of_town[network.needs.town] = of_need
    of_town[network.needs.town[of_town[network.needs.town] != of_need]] = np.nan
    return of_town


def marginal_values(residual: Residual, progress: Progress) -> Floats:
    """For each facility. NaN if it is out of use, if more capacity would deliver more, or if it has several limits."""
    solution = residual.solution
    problem = solution.problem
    network = problem.network
    facilities = network.facilities
    arcs = problem.facility_arc
    tight = np.flatnonzero(facilities.in_use & (arcs >= 0))
    tight = tight[~residual.can_rise[arcs[tight]] & (solution.reduced_cost[arcs[tight]] < 0)]
    # The extra unit goes round a cycle: over the facility's arc, and back the cheapest way.
    back = np.full(len(facilities), np.inf)
    depots = tight[network.is_depot(tight)]
    if len(depots):
        back[depots] = residual.costs_to(problem.source, problem.head[arcs[depots]])
    for hub in tight[len(depots) :]:
        progress.check()
        arc = arcs[hub]
        back[hub] = residual.least_cost(
            problem.head[arc], problem.tail[arc], avoiding=arc, within=-solution.reduced_cost[arc]
        )
    own_cost = np.zeros(len(facilities))
    own_cost[tight] = problem.cost[arcs[tight]]
    saving = np.maximum(0, -tidy_all(back + own_cost, back)) + 0.0
    is_known = (arcs >= 0) | np.isinf(network.limit_by_period("capacity")).all(axis=0)
    # With Supply rows, a depot that has no limit of its own may still be held back by theirs.
    is_known &= (arcs >= 0) | ~np.isin(np.arange(len(facilities)), network.supply.depot)
    return np.where(facilities.in_use & is_known & np.isfinite(saving), saving, np.nan)
