"""Searches by coordinates, where the towns are too many to list every option, or a site may be any point."""

import numpy as np

from depotplan.model.arrays import Flags
from depotplan.model.network import Network
from depotplan.planning.siting.choices.options import depot_figures
from depotplan.planning.siting.deadline import Deadline
from depotplan.planning.siting.evaluation.best_sites import BestSites
from depotplan.planning.siting.lagrangian.every_town import raise_bound
from depotplan.planning.siting.location_allocation.heuristic import LocationAllocation
from depotplan.planning.siting.location_allocation.sketch import DepotTypes
from depotplan.planning.siting.straight_lines import StraightLines

_FIRST_SEARCH = 0.25
_BOUND = 0.5
_BOUND_ALONE = 0.8
_SECOND_SEARCH = 0.8
"""Each is a share of the time that is then left."""


def depot_types(
    network: Network, lines: StraightLines, *, movable: Flags, required: Flags, optional: Flags
) -> DepotTypes:
    """The flags are for the network's depots. Any that the `lines` do not have stand nowhere yet."""
    points = np.full((len(network.depots), 3), np.nan)
    known = len(lines.network.depots)
    points[:known] = lines.points[:known]
    supply, handling_cost, fixed_cost = depot_figures(network)
    return DepotTypes(points, np.maximum(supply, 1e-300), handling_cost, fixed_cost, movable, required, optional)


def search_by_coordinates(best: BestSites, lines: StraightLines, types: DepotTypes, deadline: Deadline) -> None:
    """Finds towns. Good plans come first, then a bound where one can be had, and then better plans."""
    heuristic = LocationAllocation(best, lines, types)
    if not lines.is_exact:
        # The sketch may mislead here, whereas the plan's own shipments cannot.
        heuristic.alternate(deadline.part(_FIRST_SEARCH))
    heuristic.search(deadline.part(_FIRST_SEARCH))
    if lines.is_exact and best.flow and not best.score.short:
        bounding = deadline.part(_BOUND_ALONE if heuristic.is_exhausted else _BOUND)

        def keep(bound: float) -> None:
            best.bound = max(best.bound, bound)
            best.report(bounding)

        raise_bound(lines, types, best.flow, bounding, keep)
    heuristic.search(deadline.part(_SECOND_SEARCH))
    heuristic.alternate(deadline)
