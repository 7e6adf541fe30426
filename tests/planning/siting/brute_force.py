"""Small random networks, and their best sites found by trying every choice."""

import itertools
import math
from dataclasses import replace

import numpy as np

from depotplan.geography.editing import apply_edits
from depotplan.geography.lanes import lanes_of
from depotplan.model.columns import Status
from depotplan.model.names import Names
from depotplan.model.network import Facilities, LaneRows, Network, Roads, Towns
from depotplan.model.scenario import Edit, Scenario
from depotplan.model.settings import Settings
from depotplan.planning.solve import solve
from tests.planning.reference import random_network


def tangled_network(seed):
    """Hubs, minimums, lane limits, shortage and loops, with every status. Some lanes lead into depots."""
    network, rng = random_network(seed, step=(0.1, 1)[seed % 2]), np.random.default_rng([seed, 1])

    def with_statuses(facilities):
        drawn = rng.choice(list(Status), len(facilities), p=[0.35, 0.1, 0.45, 0.1])
        return replace(facilities, status=tuple(map(Status, drawn)), fixed_cost=facilities.fixed_cost / 10)

    lanes, depots = network.lane_rows, len(network.depots)
    if seed % 4 == 0:
        extra = LaneRows.of(
            rng.integers(0, network.first_town, 3), rng.integers(0, depots, 3), cost=rng.integers(0, 3, 3)
        )
        lanes = lanes.joined(extra)
    # Direct lanes at a high cost make most of the networks feasible.
    direct = LaneRows.of(
        rng.integers(0, depots, len(network.towns)), network.first_town + np.arange(len(network.towns)), cost=9
    )
    return replace(
        network, depots=with_statuses(network.depots), hubs=with_statuses(network.hubs), lane_rows=lanes.joined(direct)
    )


def candidate_network(seed, sites=7, towns=12):
    """Depots against towns, with supplies tight enough that the choice is not plain."""
    rng = np.random.default_rng(seed)
    at_sites, at_towns = rng.random((sites, 1, 2)), rng.random((1, towns, 2))
    distance, demand = np.rint(100 * np.linalg.norm(at_sites - at_towns, axis=2)), rng.integers(1, 20, towns)
    origin, town = np.divmod(np.arange(sites * towns), towns)
    share = np.full(sites, 0.4) if seed % 3 == 0 else rng.uniform(0.2, 0.7, sites)
    return Network(
        depots=Facilities.of(
            [f"Site {number}" for number in range(sites)],
            capacity=np.rint(share * demand.sum()),
            minimum=rng.choice([0, 0, 0.15], sites) * demand.sum() // 1,
            fixed_cost=rng.integers(200, 600, sites),
            status=[Status.CANDIDATE] * sites,
        ),
        towns=Towns.of([f"Town {number}" for number in range(towns)], demand=demand),
        lane_rows=LaneRows.of(origin, sites + town, distance=distance.ravel()),
        settings=Settings(cost_per_distance=(1, 0.37)[seed % 2], maximum_distance=rng.choice([65, np.inf])),
    )


def road_network(seed, depots=2, towns=6, *, transfers=False):
    """Depots at towns or at a junction, sometimes alike, with a hub, lane limits and a maximum distance."""
    rng, names = np.random.default_rng(seed), [f"Town {number}" for number in range(towns)]
    junctions, demand, alike = [*names, "Crossroads"], rng.integers(0, 20, towns), seed % 3 == 0
    start = np.append(np.arange(1, towns + 1), rng.integers(0, towns, 2))
    end = np.append([rng.integers(0, each) for each in range(1, towns + 1)], rng.integers(0, towns, 2))
    hubs = Facilities.of(["Hub"], capacity=9, fixed_cost=5, site=[names[0]]) if seed % 4 == 1 else Facilities.of()
    first_town, listed = depots + len(hubs), LaneRows.of()
    if seed % 4 == 2:
        listed = LaneRows.of([0, 1], first_town + rng.integers(0, towns, 2), minimum=[2, 0], capacity=[np.inf, 3])
    if len(hubs):
        listed = LaneRows.of([depots], [first_town + towns - 1], cost=0.1)
    if transfers:
        listed = listed.joined(LaneRows.of([0], [1], distance=2))
    return Network(
        depots=Facilities.of(
            [f"Depot {number}" for number in range(depots)],
            capacity=np.ceil(demand.sum() / depots * (1.2 if alike else rng.uniform(0.8, 1.8, depots))),
            handling_cost=0 if alike else rng.integers(0, 3, depots),
            fixed_cost=rng.integers(0, 50, depots),
            status=[Status.REQUIRED if seed % 7 == 6 and each else Status.OPEN for each in range(depots)],
            site=rng.choice(junctions, depots).tolist(),
        ),
        hubs=hubs,
        towns=Towns.of(names, demand=demand, shortage_cost=rng.choice([np.nan, np.nan, np.nan, 8], towns)),
        lane_rows=listed,
        roads=Roads(Names(junctions), start, end, rng.integers(5, 40, len(start)).astype(float)),
        settings=Settings(cost_per_distance=0.3, maximum_distance=rng.choice([45, np.inf, np.inf])),
    )


def total_with(network, edits):
    """Infinity where there is no complete plan."""
    plan = solve(network, Scenario("Trial", tuple(edits)))
    return plan.total_cost if plan.complete else math.inf


def layouts(network):
    """Every way to open and close, as its edits and its number of depots."""
    facilities = network.facilities
    free = [at for at, status in enumerate(facilities.status) if status in (Status.OPEN, Status.CANDIDATE)]
    for used in itertools.product((True, False), repeat=len(free)):
        edits = [Edit("open" if on else "close", facilities.names[at]) for at, on in zip(free, used, strict=True)]
        yield edits, int(apply_edits(network, edits).network.depots.in_use.sum())


def best_totals(network):
    """For each number of depots that can be open."""
    best = {}
    for edits, depots in layouts(network):
        best[depots] = min(best.get(depots, math.inf), total_with(network, edits))
    return best


def best_single_source_total(network):
    lanes, best = lanes_of(network), math.inf
    for edits, _ in layouts(network):
        if total_with(network, edits) >= best:
            continue
        usable, choices = lanes_of(apply_edits(network, edits).network).usable, []
        for row in np.flatnonzero(network.towns.demand > 0):
            origins = set(lanes.origin[usable & (lanes.destination == network.first_town + row)].tolist())
            if len(origins) > 1:
                choices.append(
                    [Edit("serve from", network.towns.names[row], network.place_names[at]) for at in origins]
                )
        best = _best_suppliers(network, edits, choices, best)
    return best


def _best_suppliers(network, edits, choices, best):
    """Restricting one more town never lowers the total, so a branch that is already too dear is dropped."""
    if (total := total_with(network, edits)) >= best or not choices:
        return min(total, best)
    for edit in choices[0]:
        best = _best_suppliers(network, [*edits, edit], choices[1:], best)
    return best


def best_placement_total(network):
    depots = network.depots
    moves = [
        [(), *((Edit("move", name, town),) for town in network.towns.names)]
        for name, status in zip(depots.names, depots.status, strict=True)
        if status is Status.OPEN
    ]
    return min(total_with(network, itertools.chain(*layout)) for layout in itertools.product(*moves))
