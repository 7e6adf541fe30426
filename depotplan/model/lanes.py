"""Puts a network's lanes together from its grids, roads, coordinates and Lanes rows."""

from dataclasses import fields, replace

import numpy as np

from depotplan.model.arrays import Ints
from depotplan.model.network import Lanes, Network, cost_else_distance
from depotplan.model.progress import Progress
from depotplan.model.survey import Reach, Survey


def lay_lanes(network: Network, progress: Progress | None = None) -> Network:
    """Takes a network whose `lanes` are the Lanes rows alone, and gives it all its lanes.

    Grids, roads and coordinates give lanes from depots and hubs to hubs and towns. A Lanes row refines the lane
    for its pair, and in it a cost or distance of infinity removes the lane. A row that is left with neither a cost
    nor a distance is dropped; `unpriced_rows` finds those beforehand.
    """
    listed = network.lanes
    lanes = _refined(_unlisted_lanes(network, progress or Progress()), listed, network.place_count)
    exists = np.isfinite(cost_else_distance(lanes.cost, lanes.distance))
    if np.isinf(lanes.distance).any():
        lanes = replace(lanes, distance=np.where(np.isinf(lanes.distance), np.nan, lanes.distance))
    return replace(network, lanes=lanes if exists.all() else lanes.taken(exists))


def unpriced_rows(listed: Lanes, laid: Network) -> Ints:
    """The Lanes rows that give neither a cost nor a distance, for a pair that has none from anywhere else."""
    rows = np.flatnonzero(np.isnan(listed.cost) & np.isnan(listed.distance))
    if not len(rows):
        return rows
    count = laid.place_count
    wanted, asked = pair_keys(listed, count), pair_keys(laid.lanes, count)
    priced = np.isfinite(cost_else_distance(listed.cost, listed.distance))
    return rows[_occurrences(asked, wanted[rows]) <= _occurrences(wanted[priced], wanted[rows])]


def pair_keys(lanes: Lanes, place_count: int) -> Ints:
    """One number for each lane, equal for lanes between the same two places."""
    return lanes.origin.astype(np.int64) * place_count + lanes.destination


def match_keys(keys: Ints, wanted: Ints) -> Ints:
    """For each wanted key, the first position where it stands in `keys`, or -1."""
    if not len(keys):
        return np.full(len(wanted), -1)
    order = np.argsort(keys, kind="stable")
    found = order[np.minimum(np.searchsorted(keys, wanted, sorter=order), len(keys) - 1)]
    return np.where(keys[found] == wanted, found, -1)


def _occurrences(keys: Ints, wanted: Ints) -> Ints:
    ordered = np.sort(keys)
    return np.searchsorted(ordered, wanted, "right") - np.searchsorted(ordered, wanted, "left")


def _unlisted_lanes(network: Network, progress: Progress) -> Lanes:
    listed, survey = network.lanes, Survey(network)
    priced = ~(np.isnan(listed.cost) & np.isnan(listed.distance))
    has_grid_or_roads = bool(network.charts or network.roads)
    if priced.any() and not has_grid_or_roads:
        return Lanes.of()
    has_rows = np.bincount(listed.origin[priced], minlength=network.place_count) > 0
    parts, unmeasured = [], []
    for place in range(network.first_town):
        progress.check()
        parts.append(_lanes_out(network, place, survey.of_facility(place)))
        if not len(parts[-1]) and not has_rows[place] and survey.of_facility(place).open.all():
            unmeasured.append(place)
    # Estimated distances cannot stand beside a grid of costs unless a rate turns them into money.
    if unmeasured and (network.settings.has_rate or all(chart.holds == "distance" for chart in network.charts)):
        survey = Survey(replace(network, lanes=_stacked(parts)))
        latitude, longitude = network.coordinates
        for place in unmeasured:
            progress.check()
            reach = Reach.unknown(network.place_count)
            survey.add_estimates(reach, latitude[place], longitude[place])
            parts[place] = _lanes_out(network, place, reach)
    return _stacked(parts)


def _lanes_out(network: Network, place: int, reach: Reach) -> Lanes:
    exists = reach.exists
    exists[: len(network.depots)] = exists[place] = False
    return reach.lanes(place, np.flatnonzero(exists))


def _stacked(parts: list[Lanes]) -> Lanes:
    varying = ("origin", "destination", "estimated", "distance", "cost")
    return Lanes.of(**{name: np.concatenate([getattr(part, name) for part in parts]) for name in varying if parts})


def _refined(unlisted: Lanes, listed: Lanes, place_count: int) -> Lanes:
    if not len(unlisted) or not len(listed):
        return listed if len(listed) else unlisted
    base = match_keys(pair_keys(unlisted, place_count), pair_keys(listed, place_count))
    refines = base >= 0
    own_distance, own_cost = ~np.isnan(listed.distance), ~np.isnan(listed.cost)
    listed = replace(
        listed,
        distance=np.where(own_distance | ~refines, listed.distance, unlisted.distance[base]),
        cost=np.where(own_cost | ~refines | np.isinf(listed.distance), listed.cost, unlisted.cost[base]),
        estimated=refines & ~own_distance & unlisted.estimated[base],
    )
    # The first row for a pair takes the place of that pair's lane, and further rows are further lanes.
    replaced, firsts = np.unique(base, return_index=True)
    firsts, replaced = firsts[replaced >= 0], replaced[replaced >= 0]
    merged = unlisted.with_values(
        replaced, **{each.name: getattr(listed, each.name)[firsts] for each in fields(listed)}
    )
    return merged.joined(listed.taken(np.setdiff1d(np.arange(len(listed)), firsts)))
