"""Seeded test networks with coordinates: invented towns in central Europe, and depots in some of them."""

import math

import numpy as np

from depotplan.model.arrays import Floats, Ints
from depotplan.model.columns import Status
from depotplan.model.network import Facilities, Network, Towns
from depotplan.model.settings import Settings

_SOUTH_WEST = (47.0, 6.0)
_NORTH_EAST = (53.0, 16.0)
"""All of this lies inland."""
_AREA = 475_000
"""In km²."""
_CITIES = 25
_SHARE_AROUND_CITIES = 0.5
_SPARE_SUPPLY = 1.2
_RATE = 0.1


def map_network(depots: int, candidates: int, towns: int, demand: int, seed: int) -> Network:
    """The depots stand in random towns, so a site search has much to gain. `demand` is that of all towns together."""
    random = np.random.RandomState(seed)
    latitude, longitude = _points(random, towns).round(4).T
    names = [f"Town {number}" for number in range(1, towns + 1)]
    sites = np.resize(random.permutation(towns), depots + candidates)
    # At half of one depot's transport cost, about as many depots as there are would be the cheapest number.
    usual_haul = 0.4 * math.sqrt(_AREA / depots)
    fixed_cost = _RATE * usual_haul * demand / depots / 2
    facilities = Facilities.of(
        [f"Depot {number}" for number in range(1, depots + 1)]
        + [f"Candidate {number}" for number in range(1, candidates + 1)],
        capacity=math.ceil(_SPARE_SUPPLY * demand / depots),
        fixed_cost=np.rint(fixed_cost * random.uniform(0.8, 1.2, len(sites))),
        status=[Status.OPEN] * depots + [Status.CANDIDATE] * candidates,
        site=[names[site] for site in sites.tolist()],
    )
    return Network(
        facilities,
        Towns.of(names, demand=_demands(random, towns, demand), latitude=latitude, longitude=longitude),
        settings=Settings(cost_per_distance=_RATE, distance_unit="km"),
    )


def _points(random: "np.random.RandomState", count: int) -> Floats:
    """Rows of latitude and longitude. Some gather around cities, and the rest are spread evenly."""
    evenly = random.uniform(_SOUTH_WEST, _NORTH_EAST, (count, 2))
    cities = random.uniform(_SOUTH_WEST, _NORTH_EAST, (_CITIES, 2))
    gathered = cities[random.randint(_CITIES, size=count)] + random.normal(0, (0.2, 0.3), (count, 2))
    is_inside = ((gathered > _SOUTH_WEST) & (gathered < _NORTH_EAST)).all(axis=1)
    is_gathered = is_inside & (random.random_sample(count) < _SHARE_AROUND_CITIES)
    return np.where(is_gathered[:, None], gathered, evenly)


def _demands(random: "np.random.RandomState", count: int, total: int) -> Ints:
    """Whole numbers of at least 1, a few of them large."""
    shares = np.cumsum(random.lognormal(0, 1, count))
    return 1 + np.diff(np.rint(shares / shares[-1] * (total - count)).astype(np.int64), prepend=0)
