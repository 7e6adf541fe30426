"""What there is to draw, whatever the size of the picture."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtGui import QColor

from depotplan.drawing.charts.legend import Key
from depotplan.drawing.charts.symbols import Symbol
from depotplan.drawing.map.areas import Area
from depotplan.drawing.map.layout import Layout
from depotplan.drawing.theme import Theme
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.network import Network


@dataclass(frozen=True, eq=False)
class Marks:
    """For each point of the layout. Colours are 0xRRGGBB, and `area` is a share of the largest town's."""

    symbol: Ints
    colour: Ints
    area: Floats
    priority: Floats
    """Labels are placed from the highest priority down."""

    @classmethod
    def blank(cls, count: int) -> "Marks":
        return cls(np.zeros(count, np.int64), np.zeros(count, np.int64), np.zeros(count), np.zeros(count))

    def put(self, points: Ints | slice | int, symbol: Symbol, colour: str) -> None:
        self.symbol[points], self.colour[points] = symbol, rgb(colour)


@dataclass(frozen=True, eq=False)
class Flows:
    """Lines between points, the largest first. `lane` is -1 for one that is not a single lane of the network."""

    origin: Ints
    destination: Ints
    quantity: Floats
    colour: Ints
    dashed: Flags
    lane: Ints

    @classmethod
    def bundled(
        cls, layout: Layout, origin: Ints, destination: Ints, quantity: Floats, colour: Ints, dashed: Flags, lane: Ints
    ) -> "Flows":
        """Flows that would lie on top of one another become one, and those that cannot be placed are left out."""
        start = layout.ends[origin].astype(np.int64)
        end = layout.ends[destination].astype(np.int64)
        rows = np.flatnonzero(~np.isnan(layout.x[start] + layout.x[end]) & (start != end))
        rows = rows[np.argsort(-quantity[rows], kind="stable")]
        keys = (start[rows] * len(layout.x) + end[rows]) * 2 + dashed[rows]
        _, largest, bundle = np.unique(keys, return_index=True, return_inverse=True)
        totals = np.bincount(bundle, quantity[rows]).astype(float)
        order = np.argsort(-totals, kind="stable")
        rows = rows[largest[order]]
        is_lane = (start == origin) & (end == destination)
        return cls(start[rows], end[rows], totals[order], colour[rows], dashed[rows], np.where(is_lane, lane, -1)[rows])

    def __len__(self) -> int:
        return len(self.origin)


@dataclass(frozen=True, eq=False)
class Scene:
    network: Network
    theme: Theme
    layout: Layout
    marks: Marks
    flows: Flows
    keys: tuple[Key, ...]
    about_place: Callable[[int], list[str]]
    about_lane: Callable[[int], list[str]]
    """The lines of the card that the pointer brings up."""
    labels: Mapping[int, str] = field(default_factory=dict)
    """For the points whose label is not just the name of a place."""
    moves: tuple[tuple[int, int], ...] = ()
    """Arrows from where a facility stood to where it stands."""
    areas: tuple[Area, ...] = ()

    def label(self, point: int) -> str:
        if point in self.labels:
            return self.labels[point]
        if point < self.network.place_count:
            return self.network.place_names[point]
        return self.layout.blocks[point].caption if point in self.layout.blocks else ""


def rgb(colour: str | QColor) -> int:
    return QColor(colour).rgb() & 0xFFFFFF
