"""Pairs the places and lanes of two readings by their names."""

import numpy as np

from depotplan.files.reading.formulas.labels import Labels
from depotplan.geography.lanes import lanes_of, priced
from depotplan.model.arrays import Floats, Ints
from depotplan.model.network import AS_DESTINATION, AS_ORIGIN, LaneRows, Network


def unit_costs(network: Network, lanes: LaneRows) -> Floats:
    """All that one more unit on each lane adds to the total, handling included."""
    handling = np.concatenate([network.facilities.handling_cost, np.zeros(len(network.towns))])
    passed_on = np.where(lanes.destination < len(network.depots), handling[lanes.destination], 0)
    return priced(lanes, network).freight + handling[lanes.origin] - passed_on


def whole_costs(network: Network, lanes: LaneRows) -> tuple[Floats, Floats]:
    """The unit costs with a hub's handling on what it sends, and on what it receives. A plan costs the same by both."""
    handling = np.concatenate([np.zeros(len(network.depots)), network.hubs.handling_cost, np.zeros(len(network.towns))])
    on_leaving = unit_costs(network, lanes)
    return on_leaving, on_leaving - handling[lanes.origin] + handling[lanes.destination]


def ways_of_pricing(network: Network, lanes: LaneRows) -> tuple[Floats, ...]:
    """As an author's total may price each lane: with the handling, or without."""
    return *whole_costs(network, lanes), priced(lanes, network).freight


def same_places(network: Network, other: Network) -> Ints:
    """For each place, the other network's place of that name, of the same kind if there is one. -1 is none."""
    found = [
        other.find_place(name, (network.kind_of(place), *AS_ORIGIN)) for place, name in enumerate(network.place_names)
    ]
    return np.array([-1 if place is None else place for place in found], np.int64)


def lanes_between(origins: Ints, destinations: Ints, lanes: LaneRows) -> Ints:
    """For each pair of places its lane, or -1. A pair that comes again takes the next lane between the two."""
    keys = (lanes.origin.astype(np.int64) << 32) + lanes.destination
    wanted = np.where((origins < 0) | (destinations < 0), -1, (origins.astype(np.int64) << 32) + destinations)
    if not len(keys):
        return np.full(len(wanted), -1)
    order = np.argsort(keys, kind="stable")
    asked = np.argsort(wanted, kind="stable")
    repeats = np.empty(len(wanted), np.int64)
    repeats[asked] = np.arange(len(wanted)) - np.searchsorted(wanted[asked], wanted[asked])
    at = np.searchsorted(keys[order], wanted) + repeats
    found = order[np.minimum(at, len(keys) - 1)]
    return np.where((at < len(keys)) & (keys[found] == wanted), found, -1)


def same_lanes(network: Network, other: Network, other_lanes: LaneRows) -> Ints:
    """For each of a network's Lanes rows, the other network's lane, or -1."""
    places = same_places(network, other)
    return lanes_between(places[network.lane_rows.origin], places[network.lane_rows.destination], other_lanes)


def lanes_of_cells(labels: Labels, network: Network, lanes: LaneRows) -> list[Ints]:
    """For each changing cell, the lane that its labels name, or -1: with "from" first, and with "to" first."""
    words = {word for each in labels.words for word in each if word}
    origins = {word: place for word in words if (place := network.find_place(word, AS_ORIGIN)) is not None}
    destinations = {word: network.find_place(word, AS_DESTINATION) for word in origins}
    pairs = [[word for word in each if word in origins][:2] for each in labels.words]

    def read(first: int, second: int) -> Ints:
        starts = np.array([origins[pair[first]] if len(pair) == 2 else -1 for pair in pairs], np.int64)
        ends = np.array([destinations[pair[second]] if len(pair) == 2 else -1 for pair in pairs], np.int64)
        return lanes_between(starts, ends, lanes)

    forwards = read(0, 1)
    backwards = read(1, 0)
    # Of two stages, one may stand the other way round.
    return [
        np.where((first < 0) & ~np.isin(second, first), second, first)
        for first, second in ((forwards, backwards), (backwards, forwards))
    ]


def is_same_problem(network: Network, other: Network) -> bool:
    """Whether a network that was read from formulas, and another, have the same places, figures and lanes."""
    sizes = [(len(each.depots), len(each.hubs), len(each.towns)) for each in (network, other)]
    places = same_places(network, other)
    if sizes[0] != sizes[1] or sorted(places.tolist()) != list(range(other.place_count)):
        return False
    if any(network.kind_of(place) != other.kind_of(at) for place, at in enumerate(places.tolist())):
        return False
    facilities = places[: network.first_town]
    towns = places[network.first_town :] - other.first_town
    mine = network.lane_rows
    theirs = lanes_of(other)
    lanes = same_lanes(network, other, theirs)
    if len(mine) != len(theirs) or (lanes < 0).any() or np.isfinite(other.settings.maximum_distance):
        return False
    if network.facilities.status != tuple(other.facilities.status[at] for at in facilities):
        return False
    pairs = [
        (network.facilities.capacity, other.facilities.capacity[facilities]),
        (network.facilities.minimum, other.facilities.minimum[facilities]),
        (network.facilities.fixed_cost, other.facilities.fixed_cost[facilities]),
        (network.towns.demand, other.towns.demand[towns]),
        (network.towns.shortage_cost, other.towns.shortage_cost[towns]),
        (mine.minimum, theirs.minimum[lanes]),
        (mine.capacity, theirs.capacity[lanes]),
    ]
    costs = unit_costs(network, mine)
    return all(_equal(*pair) for pair in pairs) and any(_equal(costs, way[lanes]) for way in whole_costs(other, theirs))


def _equal(first: Floats, second: Floats) -> bool:
    return np.allclose(first, second, rtol=1e-11, atol=0, equal_nan=True)


def places_left_out(network: Network, layout: Network) -> Ints:
    """The places that the layout shows besides those of the model, if it shows all of those."""
    if (same_places(network, layout) < 0).any():
        return np.array([], np.int64)
    return np.flatnonzero(same_places(layout, network) < 0)
