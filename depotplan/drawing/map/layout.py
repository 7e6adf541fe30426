"""Where each place stands, before any pan or zoom."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QRectF

from depotplan.drawing.map.projection import x_of, y_of
from depotplan.model.arrays import Floats, Ints
from depotplan.model.network import Network

_SMALLEST_SPAN = 0.02
_SPAN_OF_ONE_SPOT = 2.0


@dataclass(frozen=True)
class Block:
    """The towns of one supplier in a diagram. `head` is the point, at the middle of its left edge, where flows end."""

    head: int
    height: float
    caption: str


@dataclass(frozen=True, eq=False)
class Layout:
    """Points are the network's places and then any others that are drawn. One that has no position is NaN."""

    x: Floats
    y: Floats
    bounds: QRectF
    ends: Ints
    """For each place, the point at which its flows end: itself, or the head of its block of towns."""
    is_diagram: bool = False
    headings: tuple[tuple[float, str], ...] = ()
    """The x and the title of each tier of a diagram."""
    blocks: Mapping[int, Block] = field(default_factory=dict)
    """By their heads."""
    row_pitch: float = 0.0
    facility_pitch: float = 0.0
    column_pitch: float = 0.0
    tier_pitch: float = 0.0
    """The gaps in a diagram between rows of towns, facilities, the columns of a block (if any) and tiers."""

    @property
    def aspect(self) -> float:
        return self.bounds.width() / self.bounds.height()


def placed_share(network: Network) -> float:
    """The share of the places that have coordinates."""
    latitude, longitude = network.coordinates
    return float(np.mean(~np.isnan(latitude + longitude))) if network.place_count else 0.0


def geographic_layout(network: Network, earlier: Network | None = None) -> Layout:
    """The points after the places are where the facilities of an `earlier` network stood."""
    latitude, longitude = network.coordinates
    if earlier:
        latitude = np.append(latitude, earlier.coordinates[0][: earlier.first_town])
        longitude = np.append(longitude, earlier.coordinates[1][: earlier.first_town])
    unplaced = np.isnan(latitude + longitude)
    x = x_of(np.where(unplaced, np.nan, longitude))
    y = y_of(np.where(unplaced, np.nan, latitude))
    spans = [float(np.nanmax(each) - np.nanmin(each)) for each in (x, y)]
    least = max(_SMALLEST_SPAN, max(spans) / 100) if any(spans) else _SPAN_OF_ONE_SPOT
    width, height = (max(span, least) for span in spans)
    left = float(np.nanmin(x)) - (width - spans[0]) / 2
    top = float(np.nanmin(y)) - (height - spans[1]) / 2
    return Layout(x, y, QRectF(left, top, width, height), np.arange(len(x)))
