"""Derives a network's lanes from its grids, roads, coordinates and Lanes rows."""

from dataclasses import replace

import numpy as np

from depotplan.model import lanes as laying
from depotplan.model.arrays import Ints
from depotplan.model.network import Lanes, Network
from depotplan.model.progress import Progress


def lanes_of(network: Network, progress: Progress | None = None) -> Lanes:
    """Every lane that the network's inputs give."""
    lanes = laying.lay_lanes(replace(network, lanes=network.lane_rows), progress).lanes
    return replace(lanes, capacity=np.where(np.isinf(lanes.capacity), network.settings.lane_capacity, lanes.capacity))


def unpriced_rows(network: Network) -> Ints:
    """The Lanes rows that give neither a cost nor a distance, for a pair that has none from anywhere else."""
    return laying.unpriced_rows(network.lane_rows, replace(network, lanes=lanes_of(network)))
