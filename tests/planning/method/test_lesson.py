import pytest

from depotplan.engine.classic.methods import METHODS
from depotplan.engine.classic.rules import RULES
from depotplan.model.messages import InputError
from depotplan.planning.method import examples
from depotplan.planning.method.choices import METHOD_NOTES, RULE_NOTES
from depotplan.planning.method.generating import generate, recipe_for
from depotplan.planning.method.lesson import Lesson
from depotplan.planning.method.scene import Part, Standing
from depotplan.planning.solve import solve
from tests.planning.reference import grid_network, random_network


def scenes(network, method="auto"):
    lesson = Lesson(network, "most-negative", method)
    seen = [lesson.scene()]
    while not lesson.stepper.at_end:
        lesson.stepper.forward()
        seen.append(lesson.scene())
    return seen


def test_the_menus_offer_just_what_the_engine_has():
    assert (list(RULE_NOTES), tuple(METHOD_NOTES)) == (list(RULES), METHODS)


@pytest.mark.parametrize("method", METHODS)
def test_the_five_node_example_ends_on_the_textbooks_flows(method):
    end = scenes(examples.five_nodes(), method)[-1]
    assert [arc.flow for arc in end.arcs[:8]] == ["0", "2", "0", "4", "1", "1", "3", "0"]
    assert end.totals == "Total cost 122"


def test_a_pivot_is_told_in_the_planners_names_and_units():
    first = scenes(grid_network({"Alder": 2.5}, {"Derg": 2.5}, [[0.75]]))[0]
    assert [(node.name, node.potential) for node in first.nodes] == [("Alder", "−M"), ("Derg", "M"), ("root", "0")]
    assert "Alder → Derg, which has room and whose reduced cost is −2M + 0.75" in first.sentence
    assert "2.5 units can go round Alder – Derg – root – Alder" in first.sentence


def test_mu_is_in_the_planners_units_too():
    first = scenes(grid_network({"Alder": 1, "Birch": 4}, {"Derg": 3, "Erne": 2}, [[0.25, 0.5], [3, 2]]), "self-dual")[
        0
    ]
    assert "At μ = 2 the flow on Alder → Erne (−2 + μ) meets its bound" in first.sentence


@pytest.mark.parametrize("method", METHODS)
def test_an_infeasible_network_ends_on_its_cut(method):
    end = scenes(examples.bottleneck(), method)[-1]
    assert [node.name for node in end.nodes if node.in_cut] == ["4", "5"]
    assert [arc.name for arc in end.arcs if arc.part is Part.INTO_CUT] == ["1 → 4", "3 → 4", "3 → 5"]
    assert "needs 9 units, but at most 7 units can enter" in end.sentence


@pytest.mark.parametrize("method", METHODS)
def test_an_unbounded_network_ends_on_its_cycle(method):
    end = scenes(examples.earning_loop(), method)[-1]
    assert end.heading.startswith("Unbounded")
    assert {arc.name: arc.change for arc in end.arcs if arc.part} == {"2 → 3": 1, "3 → 4": 1, "4 → 2": 1}


@pytest.mark.parametrize("method", METHODS)
def test_any_small_network_ends_on_the_total_that_solve_gives(method):
    compared = 0
    for seed in range(30):
        network = random_network(seed)
        try:
            seen, plan = scenes(network, method), solve(network)
        except InputError:
            assert solve(network).costs is None
            continue
        assert all(sum(arc.standing is Standing.IN_TREE for arc in each.arcs) == len(each.nodes) - 1 for each in seen)
        assert seen[-1].heading.lower().startswith(plan.status)
        if plan.complete:
            assert seen[-1].totals == f"Total cost {network.settings.money(plan.total_cost)}"
            compared += 1
    assert compared > 5


def test_a_large_network_is_refused_with_the_limit():
    with pytest.raises(InputError, match=r"200 places.*up to 40"):
        Lesson(generate(recipe_for("transportation")), "bland", "auto")
