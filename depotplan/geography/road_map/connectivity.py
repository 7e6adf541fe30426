"""Which stretches make up the network, and what the others say about the places beside them."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from depotplan.model.arrays import Flags, Floats, Ints

# Roads that no road joins to the network are an island if they are this long together. Less is more often a yard or a
# street that was drawn unconnected, which should not cut off a place that has the network close by.
_LEAST_ISLAND_KM = 2.0
_SCRAP_LEEWAY_KM = 0.2


def largest_strong_part(start: Ints, end: Ints, forward: Flags, backward: Flags, land_km: Floats) -> Flags:
    """The open stretches of the strongly connected part that has the greatest length of road."""
    tail = np.concatenate([start[forward], end[backward]])
    head = np.concatenate([end[forward], start[backward]])
    part = _parts(tail, head, max(start.max(), end.max()) + 1, "strong")
    is_within = (forward | backward) & (part[start] == part[end])
    km_of_part = np.bincount(part[start], weights=land_km * is_within)
    return is_within & (part[start] == np.argmax(km_of_part))


def leeway_km(start: Ints, end: Ints, in_network: Flags, land_km: Floats) -> Floats:
    """See `Roads.leeway_km`. `start` and `end` must take no notice of barriers.

    A road that is private, behind a gate or one-way out of the map is still on the same land as the network that it
    touches, so its leeway has no limit.
    """
    part = _parts(start, end, max(start.max(), end.max()) + 1, "weak")[start]
    is_island = np.bincount(part, weights=land_km) >= _LEAST_ISLAND_KM
    leeway = np.where(is_island, 0, _SCRAP_LEEWAY_KM)
    leeway[part[in_network]] = np.inf
    return leeway[part]


def _parts(tail: Ints, head: Ints, junctions: int, connection: str) -> Ints:
    graph = coo_array((np.ones(len(tail), dtype=bool), (tail, head)), shape=(junctions, junctions))
    return connected_components(graph.tocsr(), connection=connection)[1]
