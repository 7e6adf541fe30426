"""Networks and plans for the tests of everything that is painted."""

from dataclasses import replace

import numpy as np

import depotplan
from depotplan.geography.distances import great_circle
from depotplan.model.network import Facilities, LaneRows, Network, Towns
from depotplan.model.scenario import Edit, Scenario
from depotplan.model.settings import Settings

TOWNS = {
    "Cork": (51.90, -8.47, 40),
    "Mallow": (52.13, -8.64, 10),
    "Limerick": (52.66, -8.63, 30),
    "Athlone": (53.42, -7.94, 20),
    "Dublin": (53.35, -6.26, 90),
    "Sligo": (54.27, -8.47, 10),
}
CORK, DUBLIN = 0, 1
MOVE = Scenario("Cork to Limerick", (Edit("move", "Cork", "Limerick"),))
CLOSE = Scenario("Close Cork", (Edit("close", "Cork"),))


def measured(names, latitude, longitude, demand, sites, supply):
    """A depot at each of the towns numbered in `sites`, with a lane to every town."""
    latitude, longitude = np.array(latitude, float), np.array(longitude, float)
    depot, town = np.divmod(np.arange(len(sites) * len(names)), len(names))
    at = np.array(sites)[depot]
    distance = np.rint(1.25 * great_circle(latitude[at], longitude[at], latitude[town], longitude[town]))
    return Network(
        Facilities.of([names[site] for site in sites], capacity=supply),
        Towns.of(names, demand=demand, latitude=latitude, longitude=longitude),
        LaneRows.of(depot, len(sites) + town, distance=distance),
        settings=Settings(0.5, currency="€", distance_unit="km", quantity_unit="t"),
    )


def small(names=tuple(TOWNS)):
    """Cork and Dublin each have 150 t for six towns that need 200 t."""
    return measured(list(names), *zip(*TOWNS.values(), strict=True), sites=[0, 4], supply=150)


def crowded(towns=3000, depots=5):
    rng = np.random.default_rng(3)
    where = rng.uniform(45, 52, towns), rng.uniform(0, 15, towns)
    return measured([f"Town {at}" for at in range(towns)], *where, rng.integers(1, 99, towns), range(depots), np.inf)


def without_coordinates(network, towns=slice(None)):
    return replace(network, towns=network.towns.with_values(towns, latitude=np.nan))


def town(network, name):
    return network.find_place(name, ("town",))


def solved(scenario=None, network=None):
    return depotplan.solve(network or small(), scenario)
