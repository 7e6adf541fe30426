"""The tiered diagram: depots on the left, then hubs, then towns beside whoever serves them.

A few towns make one column. Many make a block for each supplier, which one flow then leads to.
"""

import math

import numpy as np
from PySide6.QtCore import QRectF

from depotplan.drawing.map.layout import Block, Layout
from depotplan.model.arrays import Floats, Ints
from depotplan.model.network import LaneRows, Network
from depotplan.model.wording import counted

_MOST_IN_ONE_COLUMN = 28
_ROWS_OF_NAMED_TOWNS = 20
_MOST_HUB_TIERS = 6
_ROWS_FOR_IDLE_HUBS = 12


def tiered_layout(network: Network, lanes: LaneRows, supplier: Ints) -> Layout:
    """`lanes` are those that will be drawn. `supplier` gives each town's depot or hub, or -1."""
    count = network.place_count
    origin = lanes.origin
    destination = lanes.destination
    tier = _tiers(network, origin, destination)
    last_tier = int(tier.max(initial=0))
    columns = _columns(supplier)
    towns_at = 1.0 if columns == 1 else 0.62 if last_tier else 0.42
    tier_pitch = towns_at / (last_tier + 1)
    x = np.append(tier * tier_pitch, np.zeros(len(supplier)))
    y, facility_pitch = _facility_heights(tier, origin, destination, count)
    groups = _groups(network, supplier, y, by_demand=columns > 1)
    gap = 0.0 if columns == 1 else max(0.5, 0.2 * len(supplier) / columns / len(groups))
    rows = [math.ceil(len(group) / columns) for group in groups]
    row_pitch = 1 / max(1, sum(rows) + gap * len(groups))
    column_pitch = 0.0 if columns == 1 else (0.97 - towns_at) / columns
    ends = np.arange(count)
    heads = list[float]()
    top = gap / 2
    blocks = []
    for group, height in zip(groups, rows, strict=True):
        row, column = np.divmod(np.arange(len(group)), columns)
        x[group] = towns_at + (0.03 + column * column_pitch if columns > 1 else 0)
        y[group] = (top + row + 0.5) * row_pitch
        if columns > 1:
            ends[group] = count + len(heads)
            blocks.append(Block(count + len(heads), height * row_pitch, counted(len(group), "town")))
            heads.append((top + height / 2) * row_pitch)
        top += height + gap
    headings = [(0.0, "Depots"), *([(tier_pitch, "Hubs")] if last_tier else [])]
    return Layout(
        np.append(x, np.full(len(heads), towns_at)),
        np.append(y, heads),
        QRectF(0, 0, 1, 1),
        ends,
        is_diagram=True,
        headings=(*headings, (towns_at + (0.03 if columns > 1 else 0), "Towns")),
        blocks={block.head: block for block in blocks},
        row_pitch=row_pitch,
        facility_pitch=facility_pitch,
        tier_pitch=tier_pitch,
        column_pitch=column_pitch,
    )


def _tiers(network: Network, origin: Ints, destination: Ints) -> Ints:
    """0 for a depot. A hub stands one tier after the last hub that sends to it, as far as there are tiers."""
    depots = len(network.depots)
    first_town = network.first_town
    tier = (np.arange(first_town) >= depots).astype(np.int64)
    onward = (origin < first_town) & (destination >= depots) & (destination < first_town) & (origin != destination)
    for _ in range(_MOST_HUB_TIERS - 1):
        np.maximum.at(tier, destination[onward], tier[origin[onward]] + 1)
    # Hubs in a loop push one another along, which may leave tiers empty.
    return np.searchsorted(np.union1d(tier, [0]), tier)


def _facility_heights(tier: Ints, origin: Ints, destination: Ints, count: int) -> tuple[Floats, float]:
    """The y of every place, filled in for the facilities, and the least gap between those that carry anything."""
    y = np.zeros(count)
    pitch = 1.0
    for level in np.unique(tier):
        places = np.flatnonzero(tier == level)
        fed = np.isin(origin, np.flatnonzero(tier < level))
        # Standing near the places that send to it keeps a hub's flows from crossing.
        feeds = np.bincount(destination[fed], minlength=count)[places]
        pull = np.bincount(destination[fed], y[origin[fed]], count)[places]
        idle = ~np.isin(places, origin) & (level > 0) & (len(origin) > 0)
        order = np.argsort(np.where(feeds > 0, pull / np.maximum(feeds, 1), 2 + idle), kind="stable")
        # Thousands of idle hubs must not squeeze the few that are used.
        rows = np.where(idle[order], min(1, _ROWS_FOR_IDLE_HUBS / max(1, idle.sum())), 1.0)
        y[places[order]] = (np.cumsum(rows) - rows / 2) / rows.sum()
        pitch = min(pitch, 1 / rows.sum())
    return y, pitch


def _columns(supplier: Ints) -> int:
    if len(supplier) <= _MOST_IN_ONE_COLUMN:
        return 1
    largest_group = int(np.bincount(supplier + 1).max())
    return min(largest_group, math.ceil(len(supplier) / _ROWS_OF_NAMED_TOWNS), math.ceil(math.sqrt(len(supplier))))


def _groups(network: Network, supplier: Ints, y: Floats, *, by_demand: bool) -> list[Ints]:
    """The towns of each supplier as place numbers, from the top down. Those with no supplier come last."""
    height = np.append(y[: network.first_town], 2)[supplier]
    order = np.lexsort((-network.towns.demand * by_demand, supplier, height))
    return np.split(network.first_town + order, np.flatnonzero(np.diff(supplier[order])) + 1)
