"""Finds lanes by the pair of places that they join."""

import numpy as np

from depotplan.model.arrays import Ints
from depotplan.model.network import LaneRows


def pair_keys(lanes: LaneRows, place_count: int) -> Ints:
    """One number for each lane, equal for lanes between the same two places."""
    return lanes.origin.astype(np.int64) * place_count + lanes.destination


def match_keys(keys: Ints, wanted: Ints) -> Ints:
    """For each wanted key, the first position where it stands in `keys`, or -1."""
    if not len(keys):
        return np.full(len(wanted), -1)
    order = np.argsort(keys, kind="stable")
    found = order[np.minimum(np.searchsorted(keys, wanted, sorter=order), len(keys) - 1)]
    return np.where(keys[found] == wanted, found, -1)


def occurrences(keys: Ints, wanted: Ints) -> Ints:
    """How often each wanted key stands in `keys`."""
    ordered = np.sort(keys)
    return np.searchsorted(ordered, wanted, "right") - np.searchsorted(ordered, wanted, "left")


def lanes_between(lanes: LaneRows, origin: int, destination: int) -> Ints:
    return np.flatnonzero((lanes.origin == origin) & (lanes.destination == destination))
