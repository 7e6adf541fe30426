"""Small networks to step through."""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from depotplan.model.network import Facilities, LaneRows, Network, Towns
from depotplan.planning.method.generating import generate, recipe_for

Arc = tuple[int, int, float, float]
"""From, to, cost and capacity."""


def five_nodes() -> Network:
    """A textbook's example. Its least cost is 122."""
    out_of_1_and_2 = [(1, 2, 11, 5), (1, 3, 16, 4), (2, 3, 12, 3), (2, 4, 18, 4)]
    out_of_3_and_5 = [(3, 4, 13, 3), (3, 5, -25, 5), (5, 2, 10, 3), (5, 1, 11, 5)]
    return _numbered({1: 2, 2: 1, 3: 0, 4: -5, 5: 2}, out_of_1_and_2 + out_of_3_and_5)


def bottleneck() -> Network:
    """Nodes 4 and 5 need 9 units, and the arcs into them take 7."""
    arcs = [(1, 3, 2, 6), (2, 3, 3, 6), (1, 4, 7, 2), (3, 4, 4, 3), (3, 5, 6, 2), (4, 5, 1, 5), (5, 2, 2, 4)]
    return _numbered({1: 5, 2: 4, 3: 0, 4: -3, 5: -6}, arcs)


def earning_loop() -> Network:
    """Each unit that goes round 2 → 3 → 4 earns 1."""
    arcs = [(1, 2, 4, 6), (1, 3, 8, 2), (2, 3, 2, math.inf), (3, 4, 3, math.inf), (4, 2, -6, math.inf), (4, 5, 5, 6)]
    return _numbered({1: 4, 2: 0, 3: 0, 4: 0, 5: -4}, arcs)


def thirty_nodes() -> Network:
    return generate(recipe_for("capacitated", nodes=30, arcs=90, sources=4, sinks=16, supply=200, top_cost=20))


EXAMPLES: Mapping[str, Callable[[], Network]] = {
    "Example: five nodes": five_nodes,
    "Example: thirty nodes": thirty_nodes,
    "Example: infeasible": bottleneck,
    "Example: unbounded": earning_loop,
}


def _numbered(supplies: Mapping[int, float], arcs: Sequence[Arc]) -> Network:
    depots, hubs, towns = ([node for node in supplies if np.sign(supplies[node]) == sign] for sign in (1, 0, -1))
    place_of = [*depots, *hubs, *towns].index
    tails, heads, costs, capacities = zip(*arcs, strict=True)
    return Network(
        depots=Facilities.of([*map(str, depots)], capacity=[supplies[node] for node in depots]),
        hubs=Facilities.of([*map(str, hubs)]),
        towns=Towns.of([*map(str, towns)], demand=[-supplies[node] for node in towns]),
        lane_rows=LaneRows.of([*map(place_of, tails)], [*map(place_of, heads)], cost=costs, capacity=capacities),
    )
