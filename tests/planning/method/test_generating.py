import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from depotplan.geography.lanes import lanes_of
from depotplan.model.messages import InputError
from depotplan.planning.method.generating import KINDS, generate, recipe_for
from depotplan.planning.solve import solve


@st.composite
def tight_recipes(draw):
    sources, middle, sinks = draw(st.integers(1, 6)), draw(st.integers(0, 6)), draw(st.integers(1, 6))
    shape = {
        "nodes": sources + middle + sinks,
        "sources": sources,
        "sinks": sinks,
        "transshipment_sources": draw(st.integers(0, sources)),
        "transshipment_sinks": draw(st.integers(0, sinks)),
        "supply": draw(st.integers(max(sources, sinks), 60)),
    }
    arcs = draw(st.integers(shape["nodes"] - 1, recipe_for("capacitated", **shape).possible_arcs))
    return recipe_for(
        "capacitated", **shape, arcs=arcs, capacitated_share=1, most_capacity=2, seed=draw(st.integers(0, 99))
    )


@given(tight_recipes())
def test_even_tight_networks_are_feasible_and_as_ordered(recipe):
    network = generate(recipe)
    lanes = lanes_of(network)
    assert solve(network).status == "optimal"
    assert (network.place_count, len(network.depots), len(network.towns)) == (
        recipe.nodes,
        recipe.sources,
        recipe.sinks,
    )
    assert network.depots.capacity.sum() == network.towns.demand.sum() == recipe.supply
    assert len(set(zip(lanes.origin, lanes.destination, strict=True))) == len(lanes) == recipe.arcs
    assert (lanes.origin != lanes.destination).all()
    assert len(set(lanes.destination[lanes.destination < recipe.sources])) <= recipe.transshipment_sources
    assert len(set(lanes.origin[lanes.origin >= network.first_town])) <= recipe.transshipment_sinks


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("nodes", [None, 2, 6, 1000])
def test_the_defaults_suit_every_size(kind, nodes):
    assert solve(generate(recipe_for(kind, nodes=nodes))).status == "optimal"


def test_an_assignment_has_one_unit_at_each_node():
    network = generate(recipe_for("assignment", nodes=40))
    assert network.depots.capacity.tolist() == network.towns.demand.tolist() == [1] * 20


def test_shares_and_ranges_are_kept():
    options = {"top_cost": 9, "capacitated_share": 0.2, "least_capacity": 10**6, "most_capacity": 2 * 10**6}
    cheap, dear = (generate(recipe_for("capacitated", **options, dear_share=share)).lane_rows for share in (0, 1))
    limits = cheap.capacity[np.isfinite(cheap.capacity)]
    assert len(limits) == 0.2 * len(cheap)
    assert 10**6 <= limits.min() < limits.max() <= 2 * 10**6
    assert set(cheap.cost) == set(range(1, 10))
    assert 300 < (dear.cost == 9).sum() - (cheap.cost == 9).sum() < 400


def test_the_seed_settles_the_network_in_every_release():
    first, other = (solve(generate(recipe_for("capacitated", seed=seed))).total_cost for seed in (1, 2))
    assert first == 19_581_657 != other


@pytest.mark.parametrize(
    ("kind", "options", "words"),
    [
        ("transportation", {"nodes": 10, "arcs": 26}, "Arcs must be from 9 to 25, not 26"),
        ("transportation", {"nodes": 10, "sources": 2, "sinks": 3}, "make a capacitated network"),
        ("assignment", {"nodes": 7}, "even number"),
        ("capacitated", {"nodes": 0}, "Nodes must be"),
        ("capacitated", {"dear_share": float("nan")}, "Dear share must be"),
        ("capacitated", {"seed": -1}, "Seed must be"),
        ("capacitated", {"least_capacity": 9, "most_capacity": 3}, "Least capacity must be"),
    ],
)
def test_an_impossible_recipe_says_what_to_change(kind, options, words):
    with pytest.raises(InputError, match=words):
        recipe_for(kind, **options)


def test_a_map_has_coordinates_candidates_and_no_listed_lanes():
    recipe = recipe_for("map", sources=3, candidates=2, sinks=50, supply=777)
    network = generate(recipe)
    assert (len(network.depots), network.depots.in_use.sum(), len(network.lane_rows)) == (5, 3, 0)
    assert network.towns.demand.sum() == 777
    assert not np.isnan(network.coordinates).any()
    assert network.towns.latitude.tolist() == generate(recipe).towns.latitude.tolist()
    with pytest.raises(InputError, match="Leave out arcs"):
        recipe_for("map", arcs=5)
