"""Small networks for tests, and a separate statement of the model as a linear programme for SciPy's HiGHS."""

import numpy as np
from scipy.optimize import linprog

from depotplan.geography.lanes import lanes_of
from depotplan.model.columns import Status
from depotplan.model.network import Facilities, LaneRows, Network, Towns
from depotplan.model.settings import Settings


def flow_of(plan):
    """What every lane carries."""
    return plan.shipments.quantity_on(np.arange(len(lanes_of(plan.network))))


def grid_network(supply, demand, costs, *, depots=None, towns=None, settings=None, holds="cost"):
    """`supply` and `demand` map names to figures. `costs` has a row for each depot, with None for no lane."""
    grid = np.array(costs, float)
    origin, town = np.nonzero(~np.isnan(grid))
    return Network(
        depots=Facilities.of(list(supply), capacity=list(supply.values()), **(depots or {})),
        towns=Towns.of(list(demand), demand=list(demand.values()), **(towns or {})),
        lane_rows=LaneRows.of(origin, len(supply) + town, **{holds: grid[origin, town]}),
        settings=Settings(**(settings or {})),
    )


def random_network(seed, *, step=0.1):
    """Uses every column. Quantities are multiples of `step`, and costs are often tied."""
    rng = np.random.default_rng(seed)
    depots, hubs, towns = rng.integers(1, 5), rng.integers(0, 3), rng.integers(1, 7)

    def some(count, share, low, high, blank, unit=step):
        return np.where(rng.random(count) < share, rng.integers(low, high, count) * unit, blank)

    def facilities(prefix, count):
        return Facilities.of(
            [f"{prefix} {number}" for number in range(count)],
            capacity=some(count, 0.85, 4, 40, np.inf),
            minimum=some(count, 0.15, 1, 5, 0),
            handling_cost=some(count, 0.5, 0, 4, 0, 0.25),
            fixed_cost=some(count, 0.5, 0, 90, 0, 1),
            status=[Status.CLOSED if rng.random() < 0.1 else Status.OPEN for _ in range(count)],
        )

    count = rng.integers(towns, 5 * (depots + hubs + towns))
    origin = rng.integers(0, depots + hubs + (towns if seed % 5 == 0 else 0), count)
    return Network(
        depots=facilities("Depot", depots),
        hubs=facilities("Hub", hubs),
        towns=Towns.of(
            [f"Town {number}" for number in range(towns)],
            demand=some(towns, 0.9, 1, 12, 0),
            shortage_cost=some(towns, 0.25, 1, 15, np.nan, 1),
        ),
        lane_rows=LaneRows.of(
            origin,
            rng.integers(depots, depots + hubs + towns, count),
            distance=rng.integers(1, 20, count),
            cost=some(count, 0.4, 0, 9, np.nan, 0.7),
            minimum=some(count, 0.04, 1, 3, 0),
            capacity=some(count, 0.3, 2, 9, np.inf),
        ),
        settings=Settings(cost_per_distance=0.35, maximum_distance=rng.choice([15, np.inf])),
    )


def reference_optimum(network):
    """(what must-serve towns go without, total cost), or None where the minimums cannot be met."""
    lanes, sites, towns = network.lane_rows, network.facilities, network.towns
    depots, first_town, count = len(network.depots), network.first_town, len(lanes)
    is_open = np.append([status in ("open", "required") for status in sites.status], np.ones(len(towns), bool))
    allowed = is_open[lanes.origin] & is_open[lanes.destination]
    allowed &= ~((lanes.distance > network.settings.maximum_distance) & (lanes.destination >= first_town))
    # Variables: the lanes, each facility's throughput, each town's shortage.
    places = np.arange(network.place_count)[:, None]
    leaves, enters = (lanes.origin == places).astype(float), (lanes.destination == places).astype(float)
    own = np.eye(network.place_count)
    own[depots:first_town] = 0
    balance = np.hstack([enters - leaves, own])
    through_hubs = np.hstack([leaves, -np.eye(network.place_count)])[depots:first_town]
    rows = np.vstack([balance, through_hubs])
    needs = np.concatenate([np.zeros(first_town), towns.demand, np.zeros(first_town - depots)])
    lower = np.concatenate([lanes.minimum * allowed, sites.minimum * is_open[:first_town], np.zeros(len(towns))])
    upper = np.concatenate(
        [np.where(allowed, lanes.capacity, 0), np.where(is_open[:first_town], sites.capacity, 0), towns.demand]
    )
    unit_cost = np.where(np.isnan(lanes.cost), lanes.distance * network.settings.rate, lanes.cost)
    cost = np.concatenate([unit_cost, sites.handling_cost, np.nan_to_num(towns.shortage_cost)])
    unserved = np.append(np.zeros(count + first_town), np.isnan(towns.shortage_cost))
    bounds = np.column_stack([lower, upper])
    fullest = linprog(unserved, A_eq=rows, b_eq=needs, bounds=bounds)
    if fullest.status != 0:
        return None
    cheapest = linprog(cost, A_eq=np.vstack([rows, unserved]), b_eq=np.append(needs, fullest.fun), bounds=bounds)
    return fullest.fun, cheapest.fun + sites.fixed_cost[is_open[:first_town]].sum()
