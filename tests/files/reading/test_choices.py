import argparse
import json

import pytest

from depotplan.cli.reading_flags import add_reading_flags, reading_choices
from depotplan.files.reading import UnsettledError, read_network
from depotplan.geography import lanes as geography
from depotplan.model.messages import InputError
from tests.files.reading.sheets import lanes_of, network_of, read, said, save_xlsx

COSTS = "# Costs\n|Bath|Derby\nLeeds|8|6\n# Depots\nDepot|Supply\nLeeds|999\n"
MONTHS = COSTS + "# Towns\nTown|Demand\n|Jan|Feb\nBath|45|40\nDerby|20|25"
PRODUCTS = COSTS + "# Towns\nTown|Product|Demand\nBath|Jan|45\nBath|Feb|40\nDerby|Jan|20\nDerby|Feb|25"
TABLEAU = "|Bath|Derby|Supply\nLeeds|{}|6|35\nYork|9|12|50\nDemand|45|20"
FINNISH = "Hinta|Bath|Derby|Tarjonta\nLeeds|8|6|35\nYork|9|12|50\nKysyntä|45|20"


@pytest.mark.parametrize("text", [MONTHS, PRODUCTS])
@pytest.mark.parametrize(("use", "demand"), [("feb", [40, 25]), ("all", [85, 45]), (["Jan", "Feb"], [85, 45])])
def test_demand_that_is_split_is_picked_or_added_up(text, use, demand):
    assert list(network_of(text, use=use).towns.demand) == demand


def test_the_error_carries_the_question_and_the_network_its_answer(tmp_path):
    path = save_xlsx(COSTS + "# Towns\nTown|Demand 1|Demand 2\nBath|45|40\nDerby|20|25", tmp_path / "rivals.xlsx")
    with pytest.raises(UnsettledError, match='--use "Demand 1", --use "Demand 2" or --use "all"') as caught:
        read_network(path)
    choices = read_network(path, {"use": caught.value.questions[0].options[1].value}).source.choices
    assert list(read_network(path, json.loads(json.dumps(choices))).towns.demand) == [40, 25]


def test_the_sheet_picks_the_model():
    text = f"# North\n{TABLEAU.format(1)}\n# South\n{TABLEAU.format(2)}"
    assert lanes_of(network_of(text, sheet="south "))["Leeds", "Bath"] == 2
    assert 'Did you mean "South"' in said(read(text, sheet="Suoth"), "error")


def test_two_grids_of_costs_are_picked_or_added_up():
    text = TABLEAU.format(8) + "\n\nTolls|Leeds|York\nDerby|1|2\nBath|3|4"
    assert lanes_of(network_of(text, use="Sheet1!B7:C8"))["Leeds", "Bath"] == 3
    assert lanes_of(network_of(text, use="all"))["Leeds", "Bath"] == 11


def test_an_answer_to_no_question_is_reported():
    assert '"Jan" answers no question' in said(read(TABLEAU.format(8), use="Jan"), "warning")


@pytest.mark.parametrize(
    "ranges",
    [{"supply": "D2:D3", "demand": "B4:C4"}, {"Costs": "sheet1!$B$2:$C$3", "supply": "D2:D3", "demand": "B4:C4"}],
)
def test_marked_ranges_read_any_language(ranges):
    network = network_of(FINNISH, ranges=ranges)
    assert (list(network.depots.capacity), list(network.towns.demand), len(geography.lanes_of(network))) == (
        [35, 50],
        [45, 20],
        4,
    )


def test_a_marked_list_of_lanes():
    text = "Mistä|Minne|Hinta|Raja||Tehdas|Määrä\nA|B|8|30||A|35\nA|C|6\n|||||B|20\n|||||C|10"
    marks = {"from names": "A2:A3", "to names": "B2:B3", "costs": "C2:C3", "lane capacity": "D2:D3"}
    network = network_of(text, ranges=marks | {"supply": "G2", "demand": "G4:G5"})
    assert (lanes_of(network), geography.lanes_of(network).capacity[0]) == ({("A", "B"): 8, ("A", "C"): 6}, 30)


def test_a_mark_overrules_a_heading():
    text = "Profit|Bath|Derby|Supply|Spare\nLeeds|8|6|35|70\nYork|9|12|50|80\nDemand|45|20"
    assert list(network_of(text, ranges={"costs": "B2:C3", "supply": "E2:E3"}).depots.capacity) == [70, 80]


def test_a_table_that_has_outgrown_its_marks():
    text = "|Bath|Derby\nLeeds|8|6\nYork|9|12\nHull|1|1\n\nA|Supply\nLeeds|35\nYork|50\n\nB|Demand\nBath|4\nDerby|2"
    assert 'B4:C4 ("Hull") was not used' in said(read(text, ranges={"costs": "B2:C3"}), "warning")


@pytest.mark.parametrize(
    ("choices", "words"),
    [
        ({"shet": "a"}, 'Did you mean "sheet"'),
        ({"sheet": 1}, "must be text"),
        ({"decimal": ";"}, "decimal must be"),
        ({"encoding": "rot13"}, "not an encoding"),
        ({"use": [1]}, "list of texts"),
        ({"ranges": ["A1"]}, "must look like"),
        ({"ranges": {"prices": "A1"}}, "not a role"),
        ({"ranges": {"costs": "Other!A1"}}, "not in this file"),
        ({"ranges": {"costs": "X50:Y60"}}, "is empty"),
        ({"ranges": {"supply": "B2:C3"}}, "one row or one column"),
    ],
)
def test_faulty_choices(choices, words):
    with pytest.raises(InputError, match=words):
        network_of(TABLEAU.format(8), **choices)


def test_flags_become_choices():
    parser = argparse.ArgumentParser()
    add_reading_flags(parser)
    assert reading_choices(parser.parse_args([])) == {}
    flags = ["--sheet", "A", "--use", "Jan", "--decimal", ",", "--range", "costs=A!B2:C3", "--range", "costs=A!B6:C7"]
    expected = {"sheet": "A", "use": ["Jan"], "decimal": ",", "ranges": {"costs": ["A!B2:C3", "A!B6:C7"]}}
    assert reading_choices(parser.parse_args(flags)) == expected


@pytest.mark.parametrize(
    ("text", "answer", "words"),
    [
        ("|Bath|Derby\nLeeds|8|6\nYork|9|12\nDemand|45|20", "no limit", "have no limit"),
        ("|Bath|Ely\nLeeds|8|6\nHull|1|1\n\nA|Supply\nLeeds|35\n\nB|Demand\nBath|4\nEly|2", "leave out", '"Hull"'),
    ],
)
def test_an_answer_that_waives_something_is_recalled_at_every_reading(text, answer, words):
    assert read(text).network is None
    assert words in said(read(text, use=answer), "warning")


def test_each_unclear_cost_has_its_own_answer():
    text = "|Bath|Derby|Supply|Site cost|Labour cost\nLeeds|8|6|35|100|1\nYork|9|12|50|200|2\nDemand|45|20"
    depots = network_of(text, use=["Site cost: fixed cost", "Labour cost: handling cost"]).depots
    assert (list(depots.fixed_cost), list(depots.handling_cost)) == ([100, 200], [1, 2])


@pytest.mark.parametrize(
    "text",
    [
        "|Bath|Derby|Low capacity|High capacity\nLeeds|8|6|35|70\nYork|9|12|50|100\nDemand|45|20",
        TABLEAU.format(8) + "\n\n" + TABLEAU.format(7).replace("45", "40"),
    ],
)
def test_alternatives_cannot_be_added_up(text):
    errors = said(read(text), "error")
    assert "--use" in errors
    assert "add them up" not in errors


def test_a_named_sheet_keeps_other_sheets_out_but_for_a_part_that_it_lacks():
    other = "# Paint\n|Blend cost|Daily capacity\nLeeds|21|300\nYork|25|450\nHull|23|250"
    rents = "# Rents\nPlant|Fixed cost\nLeeds|10\nYork|20"
    depots = network_of(f"# Haulage\n{TABLEAU.format(8)}\n{other}\n{rents}", sheet="Haulage").depots
    assert (list(depots.capacity), list(depots.fixed_cost)) == ([35, 50], [10, 20])


def test_figures_that_solver_changes_are_no_input():
    text = "|Bath|Derby|Supply|Capacity\nLeeds|8|6|35|0\nYork|9|12|50|65\nDemand|45|20"
    assert list(read(text, adjustable=["Sheet1!E2:E3"]).network.depots.capacity) == [35, 50]


def test_a_label_that_says_to_maximise_is_asked_about():
    text = "Objective:|Maximize\n\n" + TABLEAU.format(8)
    assert '"Maximize"' in said(read(text), "error")
    assert read(text, use="lowest cost").network
