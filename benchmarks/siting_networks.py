"""Seeded networks of the kinds that the site searches are measured on."""

import numpy as np

from depotplan.model.columns import Status
from depotplan.model.names import Names
from depotplan.model.network import Facilities, LaneRows, Network, Roads, Towns
from depotplan.model.settings import Settings


def _names(prefix, count):
    return [f"{prefix}{number + 1}" for number in range(count)]


def _distances(start, end):
    return np.linalg.norm(start[:, None] - end[None], axis=2)


def _grid(cost, first_origin, first_destination):
    origin, destination = np.divmod(np.arange(cost.size), cost.shape[1])
    return LaneRows.of(first_origin + origin, first_destination + destination, cost=cost.ravel())


def _candidates(prefix, count, **figures):
    return Facilities.of(_names(prefix, count), status=[Status.CANDIDATE] * count, **figures)


def equal_depots(sites, towns, supply, fixed_cost, seed=1):
    """Like OR-Library's capa, capb and capc: one supply for all, and costs that stray from the distance."""
    rng = np.random.default_rng(seed)
    cost = _distances(rng.random((sites, 2)), rng.random((towns, 2))) * 1000 * rng.uniform(1, 1.25, (sites, towns))
    return Network(
        depots=_candidates(
            "D", sites, capacity=supply, fixed_cost=np.rint(fixed_cost * rng.uniform(0.75, 1.25, sites))
        ),
        towns=Towns.of(_names("T", towns), demand=rng.integers(1, 101, towns)),
        lane_rows=_grid(cost.round(5), 0, sites),
    )


def unequal_depots(sites, towns, spare, seed=1):
    """Supplies of many sizes that add up to `spare` times the demand, and fixed costs with economies of scale."""
    rng = np.random.default_rng(seed)
    demand, supply = rng.integers(5, 36, towns), rng.uniform(10, 160, sites)
    fixed_cost = np.rint(rng.uniform(0, 90, sites) + rng.uniform(100, 110, sites) * np.sqrt(supply))
    supply = np.rint(supply * spare * demand.sum() / supply.sum())
    return Network(
        depots=_candidates("D", sites, capacity=supply, fixed_cost=fixed_cost),
        towns=Towns.of(_names("T", towns), demand=demand),
        lane_rows=_grid((10 * _distances(rng.random((sites, 2)), rng.random((towns, 2)))).round(4), 0, sites),
    )


def medians(towns, seed=1):
    """Like OR-Library's pmed: random roads, a demand of one, and a free candidate at every town."""
    rng, count, names = np.random.default_rng(seed), towns * towns // 50, _names("P", towns)
    ring = np.arange(towns)
    start = np.concatenate([ring, rng.integers(0, towns, count - towns)])
    end = np.concatenate([np.roll(ring, -1), rng.integers(0, towns, count - towns)])
    roads = Roads(Names(names), start, end, rng.integers(1, 101, count).astype(float))
    return Network(_candidates("P", towns, capacity=np.inf), Towns.of(names, demand=1), roads=roads)


def two_tiers(depots, hubs, towns, seed=1):
    """Depots send to hubs at a third of the rate at which hubs send to towns."""
    rng = np.random.default_rng(seed)
    at_depots, at_hubs, at_towns = (rng.random((count, 2)) * 100 for count in (depots, hubs, towns))
    demand = rng.integers(5, 36, towns)
    total = demand.sum()

    def facilities(prefix, count, share):
        capacity = np.rint(total * share * rng.uniform(0.6, 1.4, count))
        return _candidates(prefix, count, capacity=capacity, fixed_cost=np.rint(capacity * rng.uniform(8, 12, count)))

    trunk = _grid((_distances(at_depots, at_hubs) / 3).round(2), 0, depots)
    return Network(
        depots=facilities("D", depots, 0.5),
        hubs=facilities("H", hubs, 0.2),
        towns=Towns.of(_names("T", towns), demand=demand),
        lane_rows=trunk.joined(_grid(_distances(at_hubs, at_towns).round(2), depots, depots + hubs)),
    )


def scattered_towns(depots, towns, seed=1):
    """Towns with coordinates and skewed demands, and depots at some of them with a fifth of their supply to spare."""
    rng, names = np.random.default_rng(seed), _names("T", towns)
    demand, share = np.ceil(rng.lognormal(4, 1, towns)), rng.uniform(1, 2, depots)
    return Network(
        Facilities.of(
            _names("D", depots), capacity=np.rint(1.2 * demand.sum() * share / share.sum()), site=names[:depots]
        ),
        Towns.of(names, demand=demand, latitude=rng.uniform(48, 53, towns), longitude=rng.uniform(6, 14, towns)),
        settings=Settings(cost_per_distance=0.1),
    )
