"""Networks small enough to work out by hand."""

import numpy as np

from depotplan.model.names import Names
from depotplan.model.network import Facilities, Network, Roads, Towns
from depotplan.model.settings import Settings
from tests.planning.reference import grid_network

TOWNS = ["Alder", "Birch", "Cedar", "Dale", "Elm"]
COSTS = [[1, 5, 9], [5, 1, 5], [9, 5, 1]]


def three_sites(supply=(30, 30, 30), demand=(10, 10, 10), costs=COSTS, settings=None, holds="cost", **depots):
    return grid_network(
        dict(zip(("West", "Middle", "East"), supply, strict=True)),
        dict(zip(("Alder", "Birch", "Cedar"), demand, strict=True)),
        costs,
        depots={"fixed_cost": 50, **depots},
        settings=settings,
        holds=holds,
    )


def along_a_road(sites=("Alder", "Birch"), demand=(5, 1, 1, 1, 6), maximum_distance=np.inf, supply=20, **depots):
    """Five towns ten apart."""
    roads = Roads(Names(TOWNS), np.arange(4), np.arange(1, 5), np.full(4, 10.0))
    return Network(
        Facilities.of(["North", "South"], capacity=supply, site=sites, **depots),
        Towns.of(TOWNS, demand=demand),
        roads=roads,
        settings=Settings(maximum_distance=maximum_distance),
    )
