"""Small random networks, and their best sites found by giving every choice to an LP that shares no code with ours.

Networks that list their lanes go to `reference`, and workbooks with distances and edits to `typed_afresh`.
"""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from depotplan.model.columns import Status
from depotplan.model.names import Names
from depotplan.model.network import Facilities, LaneRows, Network, Roads, Towns
from depotplan.model.scenario import Edit, Scenario
from depotplan.model.settings import Settings
from depotplan.planning.siting.lagrangian.site_selection import Scope
from depotplan.planning.siting.milp.formulation import Formulation
from depotplan.planning.siting.milp.highs_worker import run_highs
from depotplan.planning.solve import solve
from depotplan.results.plan import PlanStatus
from tests.planning.reference import random_network, reference_optimum
from tests.planning.typed_afresh import cheapest_total, random_edit, random_workbook, retyped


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


def road_network(seed, depots=2, towns=6):
    """Depots at towns or at a junction, with supplies that only just meet the demand."""
    rng = np.random.default_rng(seed)
    names = [f"Town {number}" for number in range(towns)]
    junctions = [*names, "Crossroads"]
    demand = rng.integers(0, 20, towns)
    start = np.append(np.arange(1, towns + 1), rng.integers(0, towns, 2))
    end = np.append([rng.integers(0, each) for each in range(1, towns + 1)], rng.integers(0, towns, 2))
    return Network(
        depots=Facilities.of(
            [f"Depot {number}" for number in range(depots)],
            capacity=np.ceil(1.2 * demand.sum() / depots),
            fixed_cost=rng.integers(0, 50, depots),
            site=rng.choice(junctions, depots).tolist(),
        ),
        towns=Towns.of(names, demand=demand),
        roads=Roads(Names(junctions), start, end, rng.integers(5, 40, len(start)).astype(float)),
    )


def assert_is_best(network, choice, best):
    if math.isinf(best):
        assert choice.status is PlanStatus.INFEASIBLE
        assert "No choice of" in choice.summary
        return
    assert choice.status is PlanStatus.OPTIMAL
    assert choice.plan.total_cost == pytest.approx(best, rel=1e-7)
    assert solve(network, choice.plan.scenario).total_cost == choice.plan.total_cost
    assert choice.gap == 0


def highs_total(options):
    formulation = Formulation(options, Scope(np.ones(len(options), bool), options.required), 100)
    news = []
    run_highs(formulation.task(None, None), news.append)
    assert news[-1]["finished"]
    return news[-1]["bound"] * formulation.money


def listed_total(network):
    """Infinity where there is no complete plan."""
    short, total = reference_optimum(network) or (math.inf, math.inf)
    return math.inf if short > 1e-9 else total


def layouts(network):
    """The network after every way to open and close."""
    ways = {Status.REQUIRED: [Status.OPEN], Status.CLOSED: [Status.CLOSED]}
    depots = len(network.depots)
    for status in itertools.product(
        *(ways.get(each, [Status.OPEN, Status.CLOSED]) for each in network.facilities.status)
    ):
        yield replace(
            network,
            depots=replace(network.depots, status=status[:depots]),
            hubs=replace(network.hubs, status=status[depots:]),
        )


def best_totals(network):
    """For each number of depots that can be open."""
    best = {}
    for layout in layouts(network):
        depots = layout.depots.status.count(Status.OPEN)
        best[depots] = min(best.get(depots, math.inf), listed_total(layout))
    return best


def best_single_source_total(network):
    best = math.inf
    for layout in layouts(network):
        best = _best_suppliers(layout, network.town_places(np.flatnonzero(network.towns.demand > 0)).tolist(), best)
    return best


def _best_suppliers(network, towns, best):
    """Restricting one more town never lowers the total, so a branch that is already too dear is dropped."""
    total = listed_total(network)
    if total >= best or not towns:
        return min(total, best)
    lanes = network.lane_rows
    is_open = np.append(np.array(network.facilities.status) == Status.OPEN, np.ones(len(network.towns), bool))
    into_town = lanes.destination == towns[0]
    for supplier in set(lanes.origin[into_town & is_open[lanes.origin]].tolist()) or {-1}:
        capacity = np.where(into_town & (lanes.origin != supplier), 0, lanes.capacity)
        best = _best_suppliers(replace(network, lane_rows=replace(lanes, capacity=capacity)), towns[1:], best)
    return best


def edited_workbook(seed, depots=2, towns=4):
    """A workbook, a scenario with a closed lane, a serve-from rule or a move among its edits, and the result."""
    book = random_workbook(seed, depots, towns)
    rng = np.random.default_rng([seed, 2])
    # Enough supply that most of them have a complete plan.
    book.facilities["Depot 0"]["capacity"] += 20
    sure = [
        Edit("close lane", "Depot 0", "Town 1"),
        Edit("serve from", "Town 2", "Depot 0"),
        Edit("move", "Depot 1", "Town 3"),
    ]
    edits = [sure[at] for at in rng.permutation(3)[: 1 + seed % 3]]
    for _ in range(rng.integers(3)):
        edit = random_edit(retyped(book, edits), rng)
        if edit.action != "add depot":
            edits.insert(rng.integers(len(edits) + 1), edit)
    return book, Scenario("Edited", edits), retyped(book, edits)


def totals_by_count(book, free, new_depots=()):
    """The least for each number of depots, when those `free` may be open or not, and each of `new_depots` added."""
    ways = [[[Edit("open", name)], [Edit("close", name)]] for name in free]
    ways += [[[], edits] for edits in new_depots]
    best = {}
    for chosen in itertools.product(*ways):
        layout = retyped(book, itertools.chain(*chosen))
        depots = sum(layout.facilities[name]["status"] == "open" for name in layout.named("depot"))
        best[depots] = min(best.get(depots, math.inf), cheapest_total(layout))
    return best


def in_use(book, kinds=("depot", "hub")):
    return [name for name, each in book.facilities.items() if each["status"] == "open" and each["kind"] in kinds]


def best_placement_total(book):
    moves = [[[], *([Edit("move", name, town)] for town in book.towns)] for name in in_use(book, ["depot"])]
    return min(cheapest_total(retyped(book, itertools.chain(*layout))) for layout in itertools.product(*moves))
