"""Works out the Lanes rows of a network: the lanes that its grids, roads and coordinates do not already give."""

from dataclasses import replace

import numpy as np

from depotplan.model.arrays import Flags, Floats
from depotplan.model.lanes import lay_lanes, match_keys, pair_keys
from depotplan.model.network import Lanes, Network
from depotplan.model.progress import Progress


def lane_rows(network: Network, progress: Progress) -> Lanes:
    """The rows from which `lay_lanes` makes this network's lanes again.

    A row is flagged `estimated` where an estimate had to be written out, as after a scenario has moved a depot.
    """
    lanes, count = network.lanes, network.place_count
    if len(lanes) and not (network.charts or network.roads or lanes.estimated.any()):
        return lanes
    given = lay_lanes(replace(network, lanes=Lanes.of()), progress).lanes
    rows = _differences(network, given)
    if not given.estimated.any():
        return rows
    # One row with a distance or a cost stops the estimates for its origin, or for all where there is no grid or road.
    has_lanes = np.bincount(lanes.origin, minlength=count) > 0
    priced = ~(np.isnan(rows.cost) & np.isnan(rows.distance))
    stopped = np.bincount(rows.origin[priced], minlength=count) > 0
    if priced.any() and not (network.charts or network.roads):
        return lanes if len(lanes) else rows
    progress.check()
    return _differences(network, given.taken(~(given.estimated & (stopped & has_lanes)[given.origin])))


def _differences(network: Network, given: Lanes) -> Lanes:
    lanes, count = network.lanes, network.place_count
    if not len(given):
        return lanes
    keys, given_keys = pair_keys(lanes, count), pair_keys(given, count)
    twin = match_keys(given_keys, keys)
    found = twin >= 0
    same_distance = found & _equal(lanes.distance, given.distance[twin]) & (lanes.estimated == given.estimated[twin])
    same_cost = found & _equal(lanes.cost, given.cost[twin])
    uses = np.bincount(twin[found], minlength=len(given))
    implied = same_distance & same_cost & (lanes.minimum == 0) & np.isinf(lanes.capacity) & (uses[twin] == 1)
    # A blank takes the grid's figure, so a figure that the lane does not share has to be overruled.
    no_distance = found & np.isnan(lanes.distance)
    rows = replace(
        lanes,
        distance=np.where(same_distance, np.nan, np.where(no_distance, np.inf, lanes.distance)),
        cost=np.where(
            same_cost & ~(no_distance & ~same_distance), np.nan, np.where(found, network.unit_cost, lanes.cost)
        ),
        estimated=lanes.estimated & ~same_distance,
    )
    gone = given.taken(uses == 0)
    return rows.taken(~implied).joined(Lanes.of(gone.origin, gone.destination, cost=np.inf))


def _equal(one: Floats, other: Floats) -> Flags:
    return (one == other) | (np.isnan(one) & np.isnan(other))
