"""The fastest routes from one point on a road to many, by Dijkstra's algorithm.

The search runs on hours, and the km are then added up along its tree. A backward search is the same search on a map
whose roads have their two speeds exchanged.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from depotplan.geography.road_map.lines import offsets, smallest_in_groups
from depotplan.geography.road_map.roads import Roads
from depotplan.geography.road_map.snapping import Snapped
from depotplan.geography.road_map.trees import sum_to_root
from depotplan.model.arrays import Floats, Ints

# What a route arrives from when it never leaves the road on which it began.
_NO_JUNCTION = -1


@dataclass(frozen=True)
class Leg:
    """A part of a route on one road, between two distances from that road's start."""

    road: int
    from_km: float
    to_km: float


@dataclass(frozen=True)
class _Exit:
    """An end of the source's road, and the time to it."""

    km_along: float
    hours: float


@dataclass(frozen=True)
class _Search:
    """The tree of fastest routes from a source, which is its root and is numbered after the junctions.

    The route to a target enters the target's road at `last_junction`, which is `last_from_km` along that road.
    """

    predecessor: Ints
    last_junction: Ints
    last_from_km: Floats


class Router:
    """Changes nothing once it is made, so threads may share it. Sources and targets must be on roads."""

    def __init__(self, roads: Roads, *, backward: bool) -> None:
        from scipy.sparse import csr_array

        self._roads = roads
        self._km = roads.lines.km
        self._forward_speed = roads.backward_speed if backward else roads.forward_speed
        self._backward_speed = roads.forward_speed if backward else roads.backward_speed
        self._root = int(max(roads.start.max(), roads.end.max())) + 1

        forward_roads = np.flatnonzero(self._forward_speed > 0)
        backward_roads = np.flatnonzero(self._backward_speed > 0)
        road = np.concatenate([forward_roads, backward_roads], dtype=np.int32)
        tail = np.concatenate([roads.start[forward_roads], roads.end[backward_roads]])
        head = np.concatenate([roads.end[forward_roads], roads.start[backward_roads]])
        speed = np.concatenate([self._forward_speed[forward_roads], self._backward_speed[backward_roads]])
        hours = self._km[road] / speed

        arcs = _fastest_of_parallel(tail.astype(np.int64) * self._root + head, hours)
        first_arc = offsets(np.bincount(tail[arcs], minlength=self._root)).astype(np.int32)
        self._hours = hours[arcs]
        self._road_between = csr_array((road[arcs], head[arcs], first_arc), shape=(self._root, self._root))

    def km(self, source: Snapped, targets: Snapped) -> Floats:
        search = self._search(source, targets)
        km = np.abs(targets.km_along - search.last_from_km)
        by_junction = search.last_junction != _NO_JUNCTION
        if by_junction.any():
            km[by_junction] += self._km_to(search.last_junction[by_junction], search.predecessor, source)
        return km

    def legs(self, source: Snapped, target: Snapped) -> list[Leg]:
        search = self._search(source, target)
        first_road = int(source.road[0])
        last_road = int(target.road[0])
        if search.last_junction[0] == _NO_JUNCTION:
            return [Leg(first_road, source.km_along[0], target.km_along[0])]

        path = [search.last_junction[0]]
        while search.predecessor[path[-1]] != self._root:
            path.append(search.predecessor[path[-1]])
        path.reverse()
        legs = [Leg(first_road, source.km_along[0], self._exits(source)[path[0]].km_along)]
        for tail, head in pairwise(path):
            road = self._road_between[tail, head]
            if self._roads.start[road] == tail:
                legs.append(Leg(road, 0, self._km[road]))
            else:
                legs.append(Leg(road, self._km[road], 0))
        legs.append(Leg(last_road, search.last_from_km[0], target.km_along[0]))
        return legs

    def _search(self, source: Snapped, targets: Snapped) -> _Search:
        hours, predecessor = self._dijkstra(source)
        road = targets.road
        # A target is reached from the source itself, from the start of its road, or from the end.
        junction = np.stack([np.full(len(road), _NO_JUNCTION), self._roads.start[road], self._roads.end[road]])
        from_km = np.stack([np.full(len(road), source.km_along[0]), np.zeros(len(road)), self._km[road]])
        hours_before = np.stack([np.where(road == source.road[0], 0, np.inf), hours[junction[1]], hours[junction[2]]])
        best = np.argmin(hours_before + self._hours_along(road, from_km, targets.km_along), axis=0)
        target = np.arange(len(road))
        return _Search(predecessor, junction[best, target], from_km[best, target])

    def _dijkstra(self, source: Snapped) -> tuple[Floats, Ints]:
        from scipy.sparse import csr_array
        from scipy.sparse.csgraph import dijkstra

        # The source's arcs go into a copy of the graph, which costs little beside the search.
        exits = self._exits(source)
        hours = np.append(self._hours, [each.hours for each in exits.values()])
        head = np.append(self._road_between.indices, np.array(list(exits), dtype=np.int32))
        first_arc = np.append(self._road_between.indptr, np.int32(len(head)))
        graph = csr_array((hours, head, first_arc), shape=(self._root + 1, self._root + 1))
        return dijkstra(graph, indices=self._root, return_predecessors=True)

    def _exits(self, source: Snapped) -> dict[int, _Exit]:
        """The junctions at which a route can leave the source's road."""
        road = source.road[0]
        exits: dict[int, _Exit] = {}
        for junction, km_along in ((self._roads.start[road], 0.0), (self._roads.end[road], self._km[road])):
            hours = self._hours_along(source.road, source.km_along, np.array([km_along]))[0]
            # Both ends of a loop are one junction.
            if hours < (exits[junction].hours if junction in exits else np.inf):
                exits[junction] = _Exit(km_along, hours)
        return exits

    def _hours_along(self, road: Ints, from_km: Floats, to_km: Floats) -> Floats:
        """Infinite against a one-way road, unless there is no distance to go."""
        km = np.abs(to_km - from_km)
        speed = np.where(to_km > from_km, self._forward_speed[road], self._backward_speed[road])
        with np.errstate(divide="ignore"):
            return np.divide(km, speed, out=np.zeros(km.shape), where=km > 0)

    def _km_to(self, junctions: Ints, predecessor: Ints, source: Snapped) -> Floats:
        # Only a small part of a country's junctions lie on the way to these.
        used = _with_ancestors(junctions, predecessor, self._root)
        parent = np.append(predecessor[used[:-1]], self._root)
        km = np.zeros(len(used))
        inner = np.flatnonzero(parent != self._root)
        if len(inner):
            km[inner] = self._km[self._road_between[parent[inner], used[inner]]]
        for junction, each in self._exits(source).items():
            if predecessor[junction] == self._root:
                km[used == junction] = abs(each.km_along - source.km_along[0])
        _, total = sum_to_root(np.searchsorted(used, parent), km)
        return total[np.searchsorted(used, junctions)]


def _fastest_of_parallel(pair: Ints, hours: Floats) -> Ints:
    """One arc for each pair of junctions, in the order of the pairs."""
    order = np.argsort(pair)
    return order[smallest_in_groups(pair[order], hours[order])]


def _with_ancestors(junctions: Ints, predecessor: Ints, root: int) -> Ints:
    """In ascending order, and so with the root last."""
    is_used = np.zeros(root + 1, dtype=bool)
    is_used[root] = True
    while len(junctions):
        is_used[junctions] = True
        junctions = predecessor[junctions]
        junctions = junctions[~is_used[junctions]]
    return np.flatnonzero(is_used)
