from dataclasses import replace

import pytest

import depotplan
from depotplan.api.method_files import export_dimacs, write_generated
from depotplan.geography.lanes import lanes_of
from depotplan.model.messages import Level
from depotplan.model.network import LaneRows
from depotplan.planning.method import examples
from depotplan.planning.method.generating import KINDS, generate, recipe_for
from tests.planning.reference import grid_network, random_network


def solved(path):
    return depotplan.solve(depotplan.load(path))


@pytest.mark.parametrize(("step", "tolerance"), [(0.1, 1e-12), (1 / 3, 1e-6)])
def test_an_exported_file_solves_to_the_same_total_by_the_stated_factor(tmp_path, step, tolerance):
    compared = 0
    for seed in range(60):
        plan = depotplan.solve(random_network(seed, step=step))
        if plan.costs is None:
            continue
        whole, _ = export_dimacs(plan.network, tmp_path / "out.min")
        again = solved(tmp_path / "out.min")
        assert again.complete == plan.complete, seed
        if plan.complete:
            assert again.total_cost / whole.scale + whole.fixed_cost == pytest.approx(plan.total_cost, rel=tolerance)
            compared += 1
    assert compared > 15


def test_whole_figures_go_out_as_they_are(tmp_path):
    export_dimacs(examples.five_nodes(), tmp_path / "five.min")
    text = (tmp_path / "five.min").read_text()
    assert "p min 5 8" in text
    assert "c The total cost is the file's optimum.\n" in text
    assert solved(tmp_path / "five.min").total_cost == 122


def test_the_file_says_how_it_is_scaled_and_which_node_is_which(tmp_path):
    network = grid_network({"Alder": 900}, {"Derg": 2.5}, [[0.75]], depots={"fixed_cost": 40})
    export_dimacs(network, tmp_path / "out.min")
    text = (tmp_path / "out.min").read_text()
    assert "c The total cost is the file's optimum / 1000 + 40 of fixed costs." in text
    assert "c Node 2: Derg" in text
    assert "a 3 1 0 9000 0" in text
    assert solved(tmp_path / "out.min").total_cost == 1875


def test_rounding_is_owned_up_to(tmp_path):
    whole, messages = export_dimacs(grid_network({"Alder": 9}, {"Derg": 3}, [[1 / 3]]), tmp_path / "out.min")
    assert "rounded" in next(each.text for each in messages if each.level is Level.WARNING)
    assert solved(tmp_path / "out.min").total_cost / whole.scale == pytest.approx(1, abs=1e-8)


@pytest.mark.parametrize(("stand_in", "total", "exact"), [(1e12, 0.75, True), (5e14, 3, False)])
def test_a_huge_cost_leaves_what_digits_it_can(tmp_path, stand_in, total, exact):
    network = grid_network({"Alder": 9, "Birch": 9}, {"Derg": 3}, [[0.25], [stand_in]])
    whole, messages = export_dimacs(network, tmp_path / "out.min")
    assert (solved(tmp_path / "out.min").total_cost / whole.scale, whole.exact) == (total, exact)
    assert any("costs to steps of 1 " in each.text for each in messages) != exact


def test_an_unbounded_network_is_given_no_total(tmp_path):
    _, messages = export_dimacs(examples.earning_loop(), tmp_path / "out.min")
    assert [(each.level, "no optimum" in each.text) for each in messages] == [(Level.WARNING, True)]


def test_a_minimum_above_its_capacity_is_refused(tmp_path):
    network = replace(examples.five_nodes(), lane_rows=LaneRows.of([0], [4], cost=1, minimum=3, capacity=2))
    with pytest.raises(depotplan.InputError, match="1 → 4"):
        export_dimacs(network, tmp_path / "out.min")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ["made.min", "made.xlsx"])
def test_a_generated_network_reads_back_from_either_format(tmp_path, kind, name):
    both_ways = {"transshipment_sources": 1, "transshipment_sinks": 3} if kind == "capacitated" else {}
    recipe = recipe_for(kind, nodes=30, **both_ways)
    if (kind, name) == ("map", "made.min"):
        with pytest.raises(depotplan.OutputError, match="no coordinates"):
            write_generated(recipe, tmp_path / name)
        return
    write_generated(recipe, tmp_path / name)
    plan = solved(tmp_path / name)
    assert (plan.network.place_count, len(lanes_of(plan.network))) == (30, recipe.arcs)
    assert plan.total_cost == depotplan.solve(generate(recipe)).total_cost
