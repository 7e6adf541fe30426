import os
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest

from depotplan.engine import NO_LIMIT, min_cost_flow, stages, start
from tests.engine.reference import ORDERS, highs, in_order, planners_network, random_network


def outcome(network, **options):
    result = min_cost_flow(**network, **options)
    return result.status, result.cost


@pytest.mark.parametrize("degenerate", [False, True])
def test_agrees_with_highs_on_every_status(degenerate):
    seen = Counter()
    for seed in range(400):
        network = random_network(seed, degenerate=degenerate, most_nodes=40 if seed % 10 == 0 else 10)
        expected = highs(**network)
        assert outcome(network) == expected, seed
        seen[expected[0]] += 1
    assert min(seen[status] for status in ("optimal", "infeasible", "unbounded")) > 10


def test_agrees_with_highs_on_few_depots_and_many_towns():
    seen = set()
    for seed in range(30):
        network = planners_network(seed, depots=4 + seed % 17, towns=1800 if seed % 2 else 300)
        expected = highs(**network)
        for order in ORDERS:
            assert outcome(in_order(network, order)) == expected, (seed, order)
        seen.add(expected[0])
    assert seen == {"optimal", "infeasible"}


def test_flow_and_potentials_prove_the_answer_in_the_callers_order():
    network = planners_network(3)
    result = min_cost_flow(**network)
    tail = network["tail"]
    head = network["head"]
    flow = result.flow
    reduced = network["cost"] + result.potential[tail] - result.potential[head]
    nodes = len(network["supply"])
    assert np.array_equal(np.bincount(tail, flow, nodes) - np.bincount(head, flow, nodes), network["supply"])
    assert (reduced[flow < network["upper"]] >= 0).all()
    assert (reduced[flow > 0] <= 0).all()
    assert type(result.cost) is int
    assert result.cost == flow @ network["cost"]


def test_the_same_input_gives_the_same_plan_and_is_left_unchanged():
    network = planners_network(5)
    copy = {name: array.copy() for name, array in network.items()}
    assert np.array_equal(min_cost_flow(**network).flow, min_cost_flow(**copy).flow)
    assert all(np.array_equal(network[name], copy[name]) and network[name].flags.writeable for name in network)


def test_infeasible_comes_with_its_cut():
    result = min_cost_flow([0, 1], [1, 2], [1, 1], [5, 0, -5], upper=[9, 3])
    assert (result.status, result.cost, result.cut.tolist()) == ("infeasible", None, [2])


def test_unbounded_comes_with_its_cycle():
    result = min_cost_flow([0, 1, 2, 2], [1, 2, 1, 3], [1, 2, -3, 1], [5, 0, 0, -5])
    assert (result.status, sorted(result.cycle)) == ("unbounded", [1, 2])


def test_infeasible_outranks_a_cycle_that_earns_money():
    assert min_cost_flow([0], [0], [-1], [0, 1, -1]).status == "infeasible"


@pytest.mark.parametrize("nodes", [0, 3])
def test_a_network_without_arcs(nodes):
    result = min_cost_flow([], [], [], [0] * nodes)
    assert (result.status, result.cost, len(result.potential)) == ("optimal", 0, nodes)


def test_the_total_may_pass_64_bits():
    assert min_cost_flow([0], [1], [10**16 + 1], [10**16, -(10**16)]).cost == (10**16 + 1) * 10**16


def test_huge_bounds_that_never_bind_are_accepted():
    assert min_cost_flow([0] * 20, [1] * 20, range(1, 21), [7, -7], upper=[2**62] * 20).cost == 7


@pytest.mark.parametrize(
    "network",
    [
        {"tail": [0], "head": [1], "cost": [2**62], "supply": [1, -1]},
        {"tail": [0], "head": [1], "cost": [-(2**63)], "supply": [1, -1]},
        {"tail": [0], "head": [1], "cost": [10**30], "supply": [1, -1]},
        {"tail": [0], "head": [1], "cost": [1], "supply": [2**62, -(2**62)]},
        {"tail": [0, 1], "head": [1, 0], "cost": [-1, 0], "supply": [0, 0], "upper": [2**62, NO_LIMIT]},
    ],
)
def test_overflow_is_refused(network):
    with pytest.raises(OverflowError):
        min_cost_flow(**network)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"head": [2]}, "nodes from 0 to 1"),
        ({"tail": [-1]}, "nodes from 0 to 1"),
        ({"cost": [1.5]}, "integers"),
        ({"cost": [1, 2]}, "1 values"),
        ({"supply": [2, -1]}, "sum to zero"),
        ({"lower": [3], "upper": [2]}, "arc 0"),
    ],
)
def test_arrays_that_make_no_network_are_refused(change, words):
    with pytest.raises(ValueError, match=words):
        min_cost_flow(**{"tail": [0], "head": [1], "cost": [1], "supply": [1, -1], **change})


def test_poll_can_stop_a_solve():
    def stop():
        raise InterruptedError

    with pytest.raises(InterruptedError):
        min_cost_flow(**planners_network(1), poll=stop)


def test_warm_and_cold_agree_after_a_change_to_one_depot():
    for seed in range(45):
        rng = np.random.default_rng(seed)
        network = in_order(planners_network(seed, depots=12), ORDERS[seed // 3 % 3])
        before = min_cost_flow(**network)
        own_lanes = network["tail"] == 0
        if seed % 3 == 0:
            network["cost"][own_lanes] = rng.permutation(network["cost"][own_lanes])
        else:
            network["upper"][network["head"] == 0] *= 0 if seed % 3 == 1 else 2
        assert outcome(network, start=before.basis) == outcome(network), seed


def test_any_start_gives_the_right_answer():
    by_size = {}
    for seed in range(600):
        network = random_network(seed, most_nodes=6)
        cold = min_cost_flow(**network)
        unrelated = by_size.get(len(network["supply"]))
        assert outcome(network, start=unrelated) == outcome(network, start=cold.basis) == (cold.status, cold.cost), seed
        by_size[len(network["supply"])] = cold.basis


def test_a_warm_start_needs_far_fewer_pivots():
    network = planners_network(3, depots=12, towns=3000)
    before = min_cost_flow(**network)
    network["upper"][-1] += 25
    assert min_cost_flow(**network, start=before.basis).pivots < min_cost_flow(**network).pivots / 3


def test_no_index_is_out_of_bounds():
    script = (
        "from depotplan.engine import min_cost_flow; from tests.engine.reference import *\n"
        "networks = [*map(random_network, range(500))]\n"
        "for seed in range(30):\n"
        "    networks.append(in_order(planners_network(seed, depots=3 + seed, towns=200 * seed), ORDERS[seed % 3]))\n"
        "for network in networks:\n"
        "    min_cost_flow(**network, start=min_cost_flow(**network).basis)"
    )
    environment = {**os.environ, "NUMBA_BOUNDSCHECK": "1", "PYTHONPATH": os.pathsep.join(sys.path)}
    run = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


@pytest.mark.parametrize("flat", [True, False])
def test_costs_that_make_every_node_want_the_same_arcs(flat):
    size = 150
    row, column = np.divmod(np.arange(size * size), size)
    result = min_cost_flow(row, size + column, np.ones_like(row) if flat else row * column, np.repeat([1, -1], size))
    assert result.cost == (size if flat else sum(each * (size - 1 - each) for each in range(size)))


@pytest.mark.parametrize("work_between_polls", [1, stages.WORK_BETWEEN_POLLS])
def test_the_paths_for_large_networks_agree_with_the_plain_one(monkeypatch, work_between_polls):
    networks = [random_network(seed, most_nodes=30, degenerate=seed % 2) for seed in range(300)]
    networks += [
        in_order(planners_network(seed, depots=2 + seed % 19, towns=200), ORDERS[seed % 3]) for seed in range(200)
    ]
    expected = [outcome(network, pricing="arc-block") for network in networks]
    monkeypatch.setattr(stages, "FEWEST_LISTED", 1)
    monkeypatch.setattr(stages, "WORK_BETWEEN_POLLS", work_between_polls)
    monkeypatch.setattr(start, "FEWEST_SINKS", 1)
    monkeypatch.setattr(start, "FEWEST_SINKS_PER_TAIL", 0)
    for seed, network in enumerate(networks):
        noise = np.random.default_rng(seed).integers(0, 3, len(network["cost"]))
        nearby = min_cost_flow(**{**network, "cost": network["cost"] + noise})
        assert outcome(network) == outcome(network, start=nearby.basis) == expected[seed], seed


@pytest.mark.parametrize("dear", [10**3, 10**15])
def test_a_far_dearer_route_is_reached_before_the_network_is_called_infeasible(dear):
    network = in_order(planners_network(3, depots=10), "by town")
    lanes_in = np.flatnonzero(network["head"] == 0)
    network["upper"][network["head"] < 10] = 0
    network["upper"][lanes_in] = NO_LIMIT
    network["cost"][lanes_in] = dear
    network["upper"][network["tail"] == 0] = NO_LIMIT
    network["supply"][np.setdiff1d(np.arange(10, 410), network["head"][network["tail"] == 0])] = 0
    network["supply"][-1] -= network["supply"].sum()
    own = network["tail"] == 0
    by_hand = int(network["supply"][-1]) * dear - int(network["cost"][own] @ network["supply"][network["head"][own]])
    assert outcome(network) == ("optimal", by_hand)


def test_many_towns_and_no_arcs_at_all():
    result = min_cost_flow([], [], [], [5000] + [-1] * 5000)
    assert (result.status, len(result.cut)) == ("infeasible", 5000)
