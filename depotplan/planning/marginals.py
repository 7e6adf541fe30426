"""What one more unit of demand would cost, and what one more unit of capacity would save."""

import numpy as np

from depotplan.model.arrays import Floats
from depotplan.model.progress import Progress
from depotplan.planning.residual import Residual
from depotplan.results.plan import tidy_all


def marginal_costs(residual: Residual) -> Floats:
    """For each town. Where going short is priced, one more unit costs that price at most."""
    model = residual.solution.model
    network = model.network
    by_lane = residual.costs_from(model.source, np.arange(network.first_town, network.place_count))
    return np.fmin(np.where(np.isinf(by_lane), np.nan, by_lane), network.towns.shortage_cost)


def marginal_values(residual: Residual, progress: Progress) -> Floats:
    """For each facility. NaN for one that is out of use, or where more capacity would deliver more, not save."""
    solution, model = residual.solution, residual.solution.model
    network, arcs = model.network, model.facility_arc
    tight = np.flatnonzero(network.facilities.in_use & (arcs >= 0))
    tight = tight[~residual.can_rise[arcs[tight]] & (solution.reduced_cost[arcs[tight]] < 0)]
    # The extra unit goes round a cycle: over the facility's arc, and back the cheapest way.
    back = np.full(network.first_town, np.inf)
    depots = tight[tight < len(network.depots)]
    if len(depots):
        back[depots] = residual.costs_to(model.source, depots)
    for hub in tight[len(depots) :]:
        progress.check()
        arc = arcs[hub]
        back[hub] = residual.least_cost(model.head[arc], hub, avoiding=arc, within=-solution.reduced_cost[arc])
    saving = np.maximum(0, -tidy_all(back + network.facilities.handling_cost, back)) + 0.0
    return np.where(network.facilities.in_use & np.isfinite(saving), saving, np.nan)
