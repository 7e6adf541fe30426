"""A version 1 project holds its lanes already laid. This works out the Lanes rows that give those same lanes."""

from dataclasses import replace

import numpy as np

from depotplan.geography.pairs import match_keys, pair_keys
from depotplan.geography.workbook_lanes import unlisted_lanes
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.network import LaneRows, Network
from depotplan.model.progress import Progress


def with_lane_rows(network: Network, progress: Progress) -> Network:
    """For a network whose `lane_rows` are all its lanes. Leaves only what grids, roads and coordinates do not give."""
    laid = network.lane_rows
    if len(laid) and not (network.charts or network.roads or laid.estimated.any()):
        return network
    rows = LaneRows.of()
    removed = LaneRows.of()
    count = None
    # A row can stop the estimates for its depot, whose other lanes then need rows too. Rows are only ever added.
    while True:
        given = unlisted_lanes(replace(network, lane_rows=rows), progress)
        if len(given) == count:
            return replace(network, lane_rows=rows)
        count = len(given)
        twin = match_keys(pair_keys(given, network.place_count), pair_keys(laid, network.place_count))
        if not len(removed):
            unwanted = given.taken(~np.isin(np.arange(len(given)), twin))
            removed = LaneRows.of(unwanted.origin, unwanted.destination, cost=np.inf)
        rows = (_differences(laid, given, twin) if len(given) else laid).joined(removed)


def _differences(laid: LaneRows, given: LaneRows, twin: Ints) -> LaneRows:
    """Rows for the lanes that differ from their twins, with a blank for each figure that is the same."""
    has_twin = twin >= 0
    twins = given.taken(twin)
    same_distance = has_twin & _equal(laid.distance, twins.distance) & (laid.estimated == twins.estimated)
    same_cost = has_twin & _equal(laid.cost, twins.cost)
    is_only_lane = np.bincount(twin + 1)[twin + 1] == 1
    has_limits = (laid.minimum > 0) | np.isfinite(laid.capacity)
    # A blank would take the twin's distance, so a lane that has none must say so, and then give its cost.
    drops_distance = has_twin & np.isnan(laid.distance) & ~same_distance
    distance = np.where(same_distance, np.nan, laid.distance)
    distance[drops_distance] = np.inf
    rows = replace(
        laid,
        distance=distance,
        cost=np.where(same_cost & ~drops_distance, np.nan, laid.cost),
        estimated=laid.estimated & ~same_distance,
    )
    return rows.taken(~(same_distance & same_cost & is_only_lane & ~has_limits))


def _equal(one: Floats, other: Floats) -> Flags:
    """An estimate that is worked out again on another machine may differ in its last digit."""
    return np.isclose(one, other, rtol=1e-13, atol=0, equal_nan=True)
