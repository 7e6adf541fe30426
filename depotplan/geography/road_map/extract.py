"""Reads the roads, ferries and barriers of an extract with osmium."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import osmium
from osmium.filter import KeyFilter, TagFilter

from depotplan.geography.road_map import blocks
from depotplan.geography.road_map.driving import FERRY_ROUTES, HIGHWAY_SPEEDS, WAY_KEYS, Rules, rules_of, stops_cars
from depotplan.model.arrays import Floats, Ints
from depotplan.model.messages import InputError
from depotplan.model.progress import Progress

_UNITS_IN_DEGREE = 10_000_000
# Where the two readings end on the scale of the whole preparation, by their usual shares of the time.
_NODES_READ = 0.15
WAYS_READ = 0.8


@dataclass(frozen=True)
class Ways:
    """Way `w` has the nodes `first[w]` to `first[w + 1] - 1`, and the rules `rules[rules_index[w]]`.

    A node that the extract lacks, as where a way was clipped at its border, has NaN for coordinates.
    """

    first: Ints
    node_id: Ints
    latitude: Floats
    longitude: Floats
    rules_index: Ints
    rules: tuple[Rules, ...]
    barrier_ids: Ints


def read_ways(path: Path, progress: Progress) -> Ways:
    """Reads the file twice, since not every extract has its nodes before its ways."""
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    is_barrier = KeyFilter("barrier")
    is_road = TagFilter(*[("highway", kind) for kind in HIGHWAY_SPEEDS], *[("route", kind) for kind in FERRY_ROUTES])
    collector = _Collector()
    try:
        for part, fraction in blocks.parts(path):
            progress.report("Reading the map's points", fraction * _NODES_READ)
            for node in _objects(path, part, osmium.osm.NODE, locations, is_barrier):
                collector.add_barrier(node)
        for part, fraction in blocks.parts(path):
            progress.report("Reading the roads", _NODES_READ + fraction * (WAYS_READ - _NODES_READ))
            for way in _objects(path, part, osmium.osm.WAY, is_road, locations):
                progress.check()
                collector.add_way(way)
    except (RuntimeError, ValueError, IndexError, OverflowError) as error:
        # These are what osmium's own exceptions become in Python.
        raise blocks.damaged(path) from error
    # The table of every node's location is the largest thing held, and is no longer needed.
    del locations
    return collector.ways()


def _objects(path: Path, part: bytes, kind: osmium.osm.osm_entity_bits, *handlers: Any) -> Iterator[Any]:
    source = osmium.io.FileBuffer(part, "pbf")
    # One thread decodes faster than Python takes the results.
    pool = osmium.io.ThreadPool(1)
    with osmium.io.Reader(source, kind, pool) as reader:
        if reader.header().has_multiple_object_versions:
            raise InputError(f"{path.name} holds the map's history. Download the extract of today's map, an .osm.pbf.")
        yield from osmium.OsmFileIterator(reader, *handlers)


class _Collector:
    """Keeps what osmium shows for a moment in compact arrays: a country has millions of nodes on its roads."""

    def __init__(self) -> None:
        self._first = array("q", [0])
        self._node_id = array("q")
        self._y = array("i")
        self._x = array("i")
        self._rules_index = array("i")
        self._barrier_ids = array("q")
        self._index_by_rules: dict[Rules, int] = {}
        self._index_by_tags: dict[tuple[tuple[str, str], ...], int | None] = {}

    def add_barrier(self, node: osmium.osm.Node) -> None:
        if stops_cars(dict(node.tags)):
            self._barrier_ids.append(node.id)

    def add_way(self, way: osmium.osm.Way) -> None:
        tags = tuple(tag for tag in way.tags if tag.k in WAY_KEYS)
        if tags not in self._index_by_tags:
            self._index_by_tags[tags] = self._index_of(rules_of(dict(tags)))
        index = self._index_by_tags[tags]
        if index is None:
            return
        for node in way.nodes:
            location = node.location
            self._node_id.append(node.ref)
            self._y.append(location.y)
            self._x.append(location.x)
        self._first.append(len(self._node_id))
        self._rules_index.append(index)

    def _index_of(self, rules: Rules | None) -> int | None:
        if rules is None:
            return None
        return self._index_by_rules.setdefault(rules, len(self._index_by_rules))

    def ways(self) -> Ways:
        latitude = np.asarray(self._y) / _UNITS_IN_DEGREE
        longitude = np.asarray(self._x) / _UNITS_IN_DEGREE
        is_missing = (np.abs(latitude) > 90) | (np.abs(longitude) > 180)
        latitude[is_missing] = np.nan
        longitude[is_missing] = np.nan
        return Ways(
            first=np.asarray(self._first),
            node_id=np.asarray(self._node_id),
            latitude=latitude,
            longitude=longitude,
            rules_index=np.asarray(self._rules_index),
            rules=tuple(self._index_by_rules),
            barrier_ids=np.asarray(self._barrier_ids),
        )
