"""Seeded networks for the benchmarks."""

import numpy as np

from depotplan.model.network import Facilities, LaneRows, Network, Towns
from depotplan.model.settings import Settings


def country(depots: int, towns: int, hubs: int = 0, seed: int = 1) -> Network:
    """Towns of uneven size in clusters, depots and hubs at some of them, and a tenth more supply than demand.

    Every depot and hub reaches every town, and distances have one decimal. With hubs, depots reach them at a third
    of the cost, hubs have capacities, and so do three in ten of their lanes.
    """
    rng = np.random.default_rng(seed)
    centres = rng.uniform(50, 450, (15, 2))
    spots = rng.normal(centres[rng.integers(0, len(centres), towns)], 40)
    sites = spots[rng.choice(towns, depots + hubs, replace=False)]
    demand = np.ceil(rng.lognormal(3, 1, towns))
    supply = np.ceil(rng.dirichlet(np.full(depots, 12)) * 1.1 * demand.sum())
    ends = np.vstack([sites, spots])
    origin, destination = np.divmod(np.arange(len(sites) * len(ends)), len(ends))
    exists = (destination >= len(sites)) | ((origin < depots) & (destination >= depots))
    origin, destination = origin[exists], destination[exists]
    distance = np.round(np.hypot(*(ends[origin] - ends[destination]).T) * rng.uniform(1.15, 1.4, len(origin)), 1)
    limited = (origin >= depots) & (rng.random(len(origin)) < 0.3)
    return Network(
        depots=Facilities.of([f"Depot {each + 1}" for each in range(depots)], capacity=supply),
        hubs=Facilities.of([f"Hub {each + 1}" for each in range(hubs)], capacity=demand.sum() // (hubs or 1)),
        towns=Towns.of([f"Town {each + 1}" for each in range(towns)], demand=demand),
        lane_rows=LaneRows.of(
            origin,
            destination,
            distance=distance,
            cost=np.where(destination < len(sites), np.round(distance / 3, 1), np.nan),
            capacity=np.where(limited, rng.integers(5, 40, len(origin)), np.inf),
        ),
        settings=Settings(currency="€", distance_unit="km", quantity_unit="t"),
    )
