"""The lanes of a network as it was read: from its grids, roads, coordinates and Lanes rows."""

from dataclasses import fields, replace

import numpy as np

from depotplan.geography.distances import Detour, fill_from_coordinates, fit_detour
from depotplan.geography.grids import Grids
from depotplan.geography.measurements import Measurements
from depotplan.geography.pairs import match_keys, pair_keys
from depotplan.geography.road_sheet import RoadSheet
from depotplan.model.arrays import Flags, Ints
from depotplan.model.messages import InputError
from depotplan.model.network import LaneRows, Network, cost_else_distance
from depotplan.model.progress import Progress
from depotplan.model.wording import counted

MOST_LANES = 100_000_000


def workbook_lanes(network: Network, progress: Progress) -> LaneRows:
    """Grids, roads and coordinates give lanes from depots and hubs to hubs and towns.

    A Lanes row refines the lane for its pair, and in it a cost or distance of infinity removes the lane. A row that
    is left with neither a cost nor a distance is dropped.
    """
    lanes = _refined(unlisted_lanes(network, progress), network.lane_rows, network.place_count)
    exists = np.isfinite(cost_else_distance(lanes.cost, lanes.distance))
    if len(network.product_lanes):
        lanes = _with_pairs_of_products(lanes, exists, network)
        exists = np.ones(len(lanes), bool)
    if np.isinf(lanes.distance).any():
        lanes = replace(lanes, distance=np.where(np.isinf(lanes.distance), np.nan, lanes.distance))
    if np.isfinite(network.settings.lane_capacity):
        capacity = np.where(np.isinf(lanes.capacity), network.settings.lane_capacity, lanes.capacity)
        lanes = replace(lanes, capacity=capacity)
    return lanes if exists.all() else lanes.taken(exists)


def _with_pairs_of_products(lanes: LaneRows, exists: Flags, network: Network) -> LaneRows:
    """The lanes that exist, and one for each pair that only products price. It holds the limits that they share."""
    own = network.product_lanes
    own = own.taken(np.isfinite(cost_else_distance(own.cost, own.distance)))
    keys = pair_keys(lanes, network.place_count)
    pairs, first = np.unique(own.origin.astype(np.int64) * network.place_count + own.destination, return_index=True)
    unpriced = ~np.isin(pairs, keys[exists])
    first = first[unpriced]
    row = match_keys(keys, pairs[unpriced])
    limits = lanes.joined(LaneRows.of([0], [0])).taken(row)
    distance = np.where(np.isfinite(limits.distance), limits.distance, own.distance[first])
    more = LaneRows.of(
        own.origin[first], own.destination[first], distance=distance, minimum=limits.minimum, capacity=limits.capacity
    )
    return lanes.taken(exists).joined(replace(more, products_only=np.ones(len(more), bool)))


def unlisted_lanes(network: Network, progress: Progress) -> LaneRows:
    """Those that need no Lanes row. A list of priced lanes with no grid and no roads is taken to be complete."""
    tables = network.lane_rows, network.product_lanes
    is_listed = not all(np.isnan(rows.cost).all() and np.isnan(rows.distance).all() for rows in tables)
    if is_listed and not (network.charts or network.roads):
        return LaneRows.of()
    grids = Grids(network)
    roads = RoadSheet(network, network.roads) if network.roads else None
    _check_size(network, roads)
    facilities = network.facilities
    # For each facility, whether the workbook says anything at all of its lanes out, and of its lanes in.
    has_way_out = np.zeros(len(facilities), bool)
    has_way_in = np.zeros(len(facilities), bool)
    for rows in tables:
        priced = ~(np.isnan(rows.cost) & np.isnan(rows.distance))
        has_way_out |= np.isin(np.arange(len(facilities)), rows.origin[priced])
        has_way_in |= np.isin(np.arange(len(facilities)), rows.destination[priced])
    parts = []
    for place in range(len(facilities)):
        progress.check()
        found = Measurements.blank(network.place_count)
        grids.fill(found, facilities.names[place], facilities.stands_at[place], inward=False)
        if roads:
            roads.fill(found, roads.junction_of_place[place])
        known = ~found.unknown
        has_way_out[place] |= known.any()
        known[place] = False
        has_way_in |= known[: len(facilities)]
        parts.append(_lanes_out(network, place, found))
    # Estimated distances cannot stand beside a grid of costs unless a rate turns them into money.
    if network.has_rate or all(chart.holds == "distance" for chart in network.charts):
        hubs_with_no_way_in = np.flatnonzero(~has_way_in & network.is_hub(np.arange(len(facilities))))
        if len(hubs_with_no_way_in) or not has_way_out.all():
            detour = fit_detour(network, _stacked(parts))
            parts = _with_estimates(network, parts, has_way_out, hubs_with_no_way_in, detour, progress)
    return _stacked(parts)


def _with_estimates(
    network: Network, parts: list[LaneRows], has_way_out: Flags, unfed_hubs: Ints, detour: Detour, progress: Progress
) -> list[LaneRows]:
    """Estimates every lane out of a facility that has none, and every lane into a hub that has none."""
    completed = []
    for place, measured in enumerate(parts):
        progress.check()
        found = Measurements.blank(network.place_count)
        wanted = unfed_hubs if has_way_out[place] else np.arange(network.place_count)
        fill_from_coordinates(found, wanted, network, network.location_of(place), detour, progress=progress)
        completed.append(_stacked([measured, _lanes_out(network, place, found)]))
    return completed


def _check_size(network: Network, roads: RoadSheet | None) -> None:
    """A grid's size is checked as it is read, but a few rows of coordinates or roads can ask for any number."""
    is_placed = ~np.isnan(network.coordinates[0])
    if roads:
        is_placed |= roads.junction_of_place >= 0
    senders = int(is_placed[: network.first_town].sum())
    receivers = int(is_placed[len(network.depots) :].sum())
    if senders * receivers > MOST_LANES:
        raise InputError(
            f"Joining {senders:,} depots and hubs to {counted(receivers, 'place')} would take "
            f"{senders * receivers:,} lanes, and the limit is {MOST_LANES:,}. Plan one region at a time, add up "
            "customers by town, or list the lanes that matter in a Lanes sheet."
        )


def _lanes_out(network: Network, place: int, found: Measurements) -> LaneRows:
    has_lane = found.has_lane
    has_lane[: len(network.depots)] = False
    has_lane[place] = False
    return found.lanes(place, np.flatnonzero(has_lane))


def _stacked(parts: list[LaneRows]) -> LaneRows:
    """Lanes that have no limits yet, whose blank columns so take no memory."""
    varying = ("origin", "destination", "estimated", "distance", "cost")
    return LaneRows.of(**{name: np.concatenate([getattr(part, name) for part in parts]) for name in varying if parts})


def _refined(unlisted: LaneRows, rows: LaneRows, place_count: int) -> LaneRows:
    if not len(unlisted) or not len(rows):
        return rows if len(rows) else unlisted
    twin = match_keys(pair_keys(unlisted, place_count), pair_keys(rows, place_count))
    has_twin = twin >= 0
    takes_distance = has_twin & np.isnan(rows.distance)
    takes_cost = has_twin & np.isnan(rows.cost) & ~np.isinf(rows.distance)
    rows = replace(
        rows,
        distance=np.where(takes_distance, unlisted.distance[twin], rows.distance),
        cost=np.where(takes_cost, unlisted.cost[twin], rows.cost),
        estimated=np.where(takes_distance, unlisted.estimated[twin], rows.estimated),
    )
    # The first row for a pair takes the place of that pair's lane, and further rows are further lanes.
    replaced, first_rows = np.unique(twin, return_index=True)
    first_rows = first_rows[replaced >= 0]
    values = {each.name: getattr(rows, each.name)[first_rows] for each in fields(rows)}
    merged = unlisted.with_values(replaced[replaced >= 0], **values)
    return merged.joined(rows.taken(np.setdiff1d(np.arange(len(rows)), first_rows)))
