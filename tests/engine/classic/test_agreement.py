"""Every rule and method reaches the same optimum and status. The engine checks each certificate itself."""

import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from depotplan.engine import NO_LIMIT, min_cost_flow
from depotplan.engine.classic import ArcBlock, ArcSample, BbgQueue, MulveyList, TwoPhase
from depotplan.engine.classic.rules import RULES
from tests.engine.reference import highs, planners_network, random_network

WAYS = [
    *({"pricing": rule, "method": method} for rule in ("auto", *RULES) for method in ("auto", "phase-one")),
    {"method": "self-dual"},
]
SIZES = st.integers(1, 50)
SHARES = st.floats(0.001, 3)
TUNED_RULES = st.one_of(
    st.builds(ArcBlock, share=SHARES),
    st.builds(ArcSample, stride=SIZES),
    st.builds(TwoPhase, stride=SIZES, growth=SHARES),
    st.builds(MulveyList, length=SIZES, pivots=SIZES),
    st.builds(BbgQueue, examined=SIZES, opening=SHARES, page=SHARES),
)


def outcome(network, **way):
    result = min_cost_flow(**network, **way)
    return result.status, result.cost


@st.composite
def tied_networks(draw):
    """So few different figures that most pivots are degenerate."""
    nodes = draw(st.integers(1, 7))
    node = st.integers(0, nodes - 1)
    room = st.sampled_from([0, 1, 2, NO_LIMIT])
    arcs = draw(
        st.lists(st.tuples(node, node, st.integers(-1, 2), st.sampled_from([0, 0, 0, 1, -1]), room), max_size=30)
    )
    tail, head, cost, lower, room = np.array(arcs, np.int64).reshape(-1, 5).T
    supply = draw(st.lists(st.integers(-1, 1), min_size=nodes - 1, max_size=nodes - 1))
    upper = np.where(room == NO_LIMIT, NO_LIMIT, lower + room % NO_LIMIT)
    return {"tail": tail, "head": head, "cost": cost, "supply": [*supply, -sum(supply)], "lower": lower, "upper": upper}


@given(tied_networks())
def test_every_way_agrees_with_highs_on_degenerate_networks(network):
    assert {outcome(network, **way) for way in WAYS} == {highs(**network)}


@given(TUNED_RULES, st.integers(0, 10_000), st.sampled_from(["auto", "phase-one"]))
def test_any_parameters_reach_the_same_answer(rule, seed, method):
    network = random_network(seed, most_nodes=25, degenerate=seed % 2)
    assert outcome(network, pricing=rule, method=method) == outcome(network)


@pytest.mark.parametrize("degenerate", [False, True])
def test_every_way_agrees_on_every_status(degenerate):
    seen = Counter()
    for seed in range(150):
        network = random_network(seed, degenerate=degenerate, most_nodes=40 if seed % 5 == 0 else 10)
        expected = outcome(network)
        assert {outcome(network, **way) for way in WAYS} == {expected}, seed
        seen[expected[0]] += 1
    assert min(seen[status] for status in ("optimal", "infeasible", "unbounded")) > 5


@pytest.mark.parametrize("seed", range(4))
def test_every_way_agrees_on_few_depots_and_many_towns(seed):
    network = planners_network(seed)
    assert {outcome(network, **way) for way in WAYS} == {outcome(network)}


def test_figures_that_floating_point_cannot_tell_apart():
    for seed in range(60):
        network = random_network(seed, degenerate=True)
        rng = np.random.default_rng(seed)
        network["cost"] = network["cost"] * 2**53 + rng.integers(0, 3, len(network["cost"]))
        network["supply"], network["lower"] = network["supply"] * (2**47 + 1), network["lower"] * (2**47 + 1)
        limited = network["upper"] != NO_LIMIT
        network["upper"][limited] = network["upper"][limited] * (2**47 + 1) + rng.integers(0, 2, limited.sum())
        assert {outcome(network, **way) for way in WAYS} == {outcome(network)}, seed


def test_a_network_of_nothing():
    nothing = {"tail": [], "head": [], "cost": [], "supply": []}
    assert {outcome(nothing, **way) for way in WAYS} == {("optimal", 0)}


@pytest.mark.parametrize("way", [{"pricing": "bland"}, {"method": "phase-one"}, {"method": "self-dual"}], ids=str)
def test_a_solve_can_be_stopped_midway(way):
    polls = iter(range(3))
    with pytest.raises(StopIteration):
        min_cost_flow(**planners_network(1, towns=5000), **way, poll=polls.__next__)


@pytest.mark.parametrize("way", [{"pricing": "best"}, {"pricing": ArcBlock}, {"method": "dual"}], ids=str)
def test_an_unknown_name_is_refused(way):
    with pytest.raises(ValueError, match="one of auto"):
        min_cost_flow([0], [1], [1], [1, -1], **way)


def test_the_default_solve_loads_none_of_it():
    script = (
        "import sys, depotplan.cli; from depotplan.planning.solve import warm_up; warm_up();"
        "sys.exit(any('engine.classic' in name for name in sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
