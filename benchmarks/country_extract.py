"""Generates an OpenStreetMap extract of an invented country, of about a given size.

Its junctions are a jittered lattice, of which two links in three are roads. As in a real extract, about one node in
four and one way in four belong to roads, and the rest to buildings and fields. The PBF format is written here with
numpy, since passing tens of millions of nodes to osmium one by one would take longer than the benchmark.
"""

import zlib
from pathlib import Path

import numpy as np

SOUTH = 51.5
WEST = -10.0
# About 280 m each way.
NORTH_STEP = 0.0025
EAST_STEP = 0.004

_JUNCTIONS_IN_MEGABYTE = 3400
_SHARE_OF_LINKS = 0.65
_BENDS_IN_ROAD = 7
_BUILDINGS_AT_JUNCTION = 3.6
_FIELDS_AT_JUNCTION = 0.4
_NODES_IN_BLOCK = 8000
# A row or column of the lattice is a through road if its number is a multiple of one of these.
_THROUGH_ROADS = {200: "motorway", 100: "trunk", 50: "primary", 25: "secondary", 10: "tertiary"}
_MINOR_ROADS = ["unclassified", "residential", "residential", "service"]
_LIMITS = ["30", "50", "60", "80", "100"]
_NAMES = [f"Road {number}" for number in range(100)]
_WORDS = [
    *["", "highway", "name", "maxspeed", "surface", "asphalt", "oneway", "access", "private", "yes", "no"],
    *["building", "house", "landuse", "farmland", "source", "survey"],
    *_THROUGH_ROADS.values(),
    *_MINOR_ROADS,
    *_LIMITS,
    *_NAMES,
]


def lattice_side(megabytes: float) -> int:
    return round((megabytes * _JUNCTIONS_IN_MEGABYTE) ** 0.5)


def write_country(path: Path, megabytes: float) -> None:
    country = _Country(lattice_side(megabytes))
    for row in range(country.side):
        country.add_row(row)
    features = _field(4, b"OsmSchema-V0.6") + _field(4, b"DenseNodes")
    with path.open("wb") as file:
        file.writelines([_block(b"OSMHeader", features), *country.node_blocks, *country.way_blocks])


class _Country:
    """Positions are (row, column) on the lattice, along the last axis."""

    def __init__(self, side: int) -> None:
        self.side = side
        self.node_blocks: list[bytes] = []
        self.way_blocks: list[bytes] = []
        self._random = np.random.default_rng(1)
        self._last_node = 0
        self._last_way = 0
        self._row_below: tuple[np.ndarray, np.ndarray] | None = None

    def add_row(self, row: int) -> None:
        columns = np.arange(self.side)
        position = np.column_stack([np.full(self.side, row), columns]) + self._random.uniform(-0.3, 0.3, (self.side, 2))
        ids = self._add_nodes(position)
        self._add_roads(ids[:-1], position[:-1], ids[1:], position[1:], np.full(self.side - 1, row))
        if self._row_below:
            self._add_roads(*self._row_below, ids, position, columns)
        self._row_below = (ids, position)
        self._add_areas(row, _BUILDINGS_AT_JUNCTION, corners=5, radius=0.03, key="building", value="house")
        self._add_areas(row, _FIELDS_AT_JUNCTION, corners=30, radius=0.4, key="landuse", value="farmland")

    def _add_roads(
        self, start_id: np.ndarray, start: np.ndarray, end_id: np.ndarray, end: np.ndarray, line: np.ndarray
    ) -> None:
        random = self._random
        is_multiple = [line % every == 0 for every in _THROUGH_ROADS]
        is_through = np.any(is_multiple, axis=0)
        highway = np.select(is_multiple, list(_THROUGH_ROADS.values()), random.choice(_MINOR_ROADS, len(line)))
        built = np.flatnonzero(is_through | (random.random(len(line)) < _SHARE_OF_LINKS))
        count = len(built)

        share = np.linspace(0, 1, _BENDS_IN_ROAD + 2)[1:-1, None]
        bends = start[built, None] * (1 - share) + end[built, None] * share
        bend_ids = self._add_nodes(bends + random.normal(0, 0.015, bends.shape))
        is_minor = ~is_through[built]
        tags = {
            "highway": highway[built],
            "name": random.choice(_NAMES, count),
            "surface": np.full(count, "asphalt"),
            "maxspeed": np.where(is_minor, random.choice(_LIMITS, count), "100"),
            "oneway": np.where(is_minor & (random.random(count) < 0.06), "yes", "no"),
            "access": np.where(is_minor & (random.random(count) < 0.04), "private", "yes"),
        }
        self._add_ways(np.column_stack([start_id[built], bend_ids, end_id[built]]), tags)

    def _add_areas(self, row: int, at_junction: float, corners: int, radius: float, key: str, value: str) -> None:
        count = max(1, round(at_junction * self.side))
        centre = self._random.uniform([row, 0], [row + 1, self.side], (count, 2))
        centre = centre[np.argsort(centre[:, 1])]
        angle = np.linspace(0, 2 * np.pi, corners, endpoint=False)
        ring = np.column_stack([np.sin(angle), np.cos(angle)]) * self._random.uniform(0.6, 1, (count, corners, 1))
        ids = self._add_nodes(centre[:, None] + radius * ring)
        tags = {key: np.full(count, value), "source": np.full(count, "survey")}
        self._add_ways(np.column_stack([ids, ids[:, 0]]), tags)

    def _add_nodes(self, position: np.ndarray) -> np.ndarray:
        """Returns their ids, which have gaps: a country's are spread over the billions that the world has used."""
        flat = position.reshape(-1, 2)
        gaps = np.where(self._random.random(len(flat)) < 0.3, self._random.integers(1, 2000, len(flat)), 1)
        ids = self._last_node + np.cumsum(gaps)
        self._last_node = ids[-1]
        latitude = np.round((SOUTH + flat[:, 0] * NORTH_STEP) * 1e7).astype(np.int64)
        longitude = np.round((WEST + flat[:, 1] * EAST_STEP) * 1e7).astype(np.int64)
        for first in range(0, len(ids), _NODES_IN_BLOCK):
            nodes = slice(first, first + _NODES_IN_BLOCK)
            columns = {1: ids[nodes], 8: latitude[nodes], 9: longitude[nodes]}
            dense = b"".join(_field(number, _varints(_deltas(values))) for number, values in columns.items())
            self.node_blocks.append(_data_block(_field(2, dense)))
        return ids.reshape(position.shape[:-1])

    def _add_ways(self, node_ids: np.ndarray, tags: dict[str, np.ndarray]) -> None:
        """Every part of a way's message is a varint, so a table with a row for each way holds them all."""
        count = len(node_ids)
        ids = self._last_way + np.cumsum(self._random.integers(1, 400, count))
        self._last_way = ids[-1]
        keys = np.tile(_word_numbers(np.array(list(tags))), (count, 1))
        values = np.column_stack([_word_numbers(words) for words in tags.values()])
        id_field = np.column_stack([np.full(count, 1 << 3), ids])
        way = np.hstack([id_field, _fields(2, keys), _fields(3, values), _fields(8, _deltas(node_ids))])
        self.way_blocks.append(_data_block(_varints(_fields(3, way).ravel())))


def _word_numbers(words: np.ndarray) -> np.ndarray:
    distinct, which = np.unique(words, return_inverse=True)
    return np.array([_WORDS.index(word) for word in distinct])[which]


def _deltas(values: np.ndarray) -> np.ndarray:
    """Differences along the last axis, with the sign moved to the lowest bit."""
    difference = np.diff(values, prepend=0)
    return (difference << 1) ^ (difference >> 63)


def _varint_sizes(values: np.ndarray) -> np.ndarray:
    return 1 + np.searchsorted(128 ** np.arange(1, 9), values, side="right")


def _varints(values: np.ndarray) -> bytes:
    sizes = _varint_sizes(values)[:, None]
    place = np.arange(sizes.max())
    digits = (values[:, None] >> (7 * place)) & 0x7F
    digits[place < sizes - 1] |= 0x80
    return digits[place < sizes].astype(np.uint8).tobytes()


def _fields(number: int, rows: np.ndarray) -> np.ndarray:
    """Puts a Protocol Buffers key and a length before each row of varints."""
    return np.column_stack([np.full(len(rows), number << 3 | 2), _varint_sizes(rows).sum(axis=1), rows])


def _field(number: int, data: bytes) -> bytes:
    return _varints(np.array([number << 3 | 2, len(data)])) + data


def _number_field(number: int, value: int) -> bytes:
    return _varints(np.array([number << 3, value]))


_WORD_TABLE = _field(1, b"".join(_field(1, word.encode()) for word in _WORDS))


def _data_block(group: bytes) -> bytes:
    return _block(b"OSMData", _WORD_TABLE + _field(2, group))


def _block(kind: bytes, data: bytes) -> bytes:
    blob = _number_field(2, len(data)) + _field(3, zlib.compress(data, 1))
    header = _field(1, kind) + _number_field(3, len(blob))
    return len(header).to_bytes(4, "big") + header + blob
