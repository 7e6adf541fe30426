"""Each test breaks, or adds, one thing in a valid standard workbook."""

import math

import pytest

from depotplan.geography import lanes as geography
from depotplan.model.scenario import Edit, Scenario
from tests.files.reading.sheets import lanes_of, network_of, read, said

VALID = """
# Depots
Depot|Supply|Minimum|Status|Latitude
Leeds|35|1|open|53
York|50
# Hubs
Hub|Capacity
Middle|10
# Towns
Town|Demand
Bath|45
Derby|20
# Costs
|Leeds|York
Bath|8|9
Derby|6|12
# Lanes
From|To|Cost|Minimum|Capacity
Leeds|Middle|1|2|3
Middle|Bath|1
# Roads
From|To|Distance
Ayr|Wick|300
# Settings
Setting|Value
Maximum distance|500
CO2 per unit distance|0.1
Currency|€
# Scenarios
Scenario|Action|Place|To|Value|Lane
More|Scale Demand|||115%
More|set lane cost|Leeds|Gone|4|2
"""


def test_the_valid_workbook():
    reading = read(VALID)
    network = reading.network
    assert not said(reading, "warning")
    assert "Costs: Costs!B2:C3, 2 depots × 2 towns." in said(reading, "note")
    assert "Depots: Depots!A2:E3, 2 places, with supply, minimum, status and latitude." in said(reading, "note")
    assert said(reading, "note").count("Settings!") == 1
    assert (network.settings.co2_per_distance, network.settings.currency, len(geography.lanes_of(network))) == (
        0.1,
        "€",
        6,
    )
    edits = Edit("scale demand", value=1.15), Edit("set lane cost", "Leeds", "Gone", 4, 2)
    assert network.scenarios == (Scenario("More", edits),)


@pytest.mark.parametrize(
    ("old", "new", "cell", "words"),
    [
        ("York|50", "York|ask accounts", "Depots!B3", '"ask accounts" is not a number'),
        ("Leeds|35", "Leeds|tbc", "Depots!B2", '"tbc" is not a number'),
        ("35|1", "35|40", "Depots!C2", "above its supply"),
        ("open", "opne", "Depots!D2", 'Did you mean "open"'),
        ("open|53", "open|530", "Depots!E2", "from -90 to 90"),
        ("York|50", "York|50\n|7\nHull|1", "Depots!A4", "no name"),
        ("Middle|10", "Middle|10\nyork|5", "Hubs!A3", "both a depot and a hub"),
        ("Bath|45", "Bath|-4", "Towns!B2", "cannot be -4"),
        ("Bath|45", "Bath|unlimited", "Towns!B2", "not a number"),
        ("Derby|20", "Derby|20\nBATH |5", "Towns!A4", "twice, here and in A2"),
        ("Derby|20", "Derby|20\n#N/A|5", "Towns!A4", "the name is the error value"),
        ("Derby|6|12", "Derbey|6|12", "Costs!A3", 'Did you mean "Derby"'),
        ("|Leeds|York", "|Leeds|Yorck", "Costs!C1", 'Did you mean "York"'),
        ("|Leeds|York", "|Leeds|#N/A", "Costs!C1", "the name is the error value"),
        ("Bath|8|9", "Bath|12..5|9", "Costs!B2", "not a number"),
        ("Middle|Bath|1", "Middle|Bth|1", "Lanes!B3", 'Did you mean "Bath"'),
        ("Middle|Bath|1", "Middle|Bath", "Lanes!A3", "no cost or distance"),
        ("Middle|Bath|1", "Middle||1", "Lanes!B3", "no name"),
        ("1|2|3", "1|4|3", "Lanes!D2", "above the lane's capacity"),
        ("Wick|300", "Wick", "Roads!C2", "no distance"),
        ("distance|500", "distance|far", "Settings!B2", "not a number"),
        ("Scale Demand", "scale demnd", "Scenarios!B2", 'Did you mean "scale demand"'),
        ("More|Scale", "Baseline|Scale", "Scenarios!A2", "needs a name"),
    ],
)
def test_a_fault_names_its_cell(old, new, cell, words):
    reading = read(VALID.replace(old, new))
    assert reading.network is None
    assert any(str(each.cell) == cell and cell in each.text and words in each.text for each in reading.messages)


def test_errors_come_all_at_once_and_a_flood_is_counted():
    towns = "".join(f"Town {number}|soon\n" for number in range(80))
    errors = said(read(VALID.replace("York|50", "York|-1").replace("Bath|45\n", "Bath|45\n" + towns)), "error")
    assert "Depots!B3" in errors
    assert "80 cells" in errors
    assert errors.count('"soon"') == 50


def test_blank_amounts_get_a_warning():
    reading = read(VALID.replace("York|50", "York").replace("Derby|20", "Derby"))
    assert (reading.network.depots.capacity[1], reading.network.towns.demand[1]) == (math.inf, 0)
    assert "Depots!B3" in said(reading, "warning")
    assert "Towns!B3" in said(reading, "warning")


def test_names_match_whatever_their_case_spacing_or_form():
    network = network_of(VALID.replace("Derby|20", "Dún  Eó|20").replace("Derby|6", " DU\u0301N\u00a0EÓ|6"))
    assert lanes_of(network)["Leeds", "Dún Eó"] == 6


def test_a_spare_line_of_a_grid_is_a_site_and_not_a_depot():
    reading = read(VALID.replace("|Leeds|York", "|Leeds|York|Hull").replace("8|9", "8|9|1"))
    assert reading.network.depots.names == ("Leeds", "York")
    assert "Hull" in reading.network.charts[0].origins


def test_a_name_that_a_hub_and_a_town_share():
    shared = VALID.replace("Middle", "Derby")
    assert "both a hub and a town" in said(read(shared), "warning")
    network = network_of(shared.replace("Leeds|Derby|1", "Leeds|Derby (hub)|1"))
    assert 2 in geography.lanes_of(network).destination


def test_an_unknown_setting_is_not_passed_over():
    assert '"Truck size" is not a setting' in said(read(VALID.replace("Currency|€", "Truck size|20")), "warning")
    assert 'Did you mean "Detour factor"' in said(read(VALID.replace("Currency|€", "Detour facter|2")), "error")


def test_a_town_that_the_roads_spell_differently():
    reading = read(VALID.replace("Derby|20", "Derby|20\nWicks|1"))
    assert 'No road leads to "Wicks". Did you mean "Wick"?' in said(reading, "warning")


def test_a_tidy_workbook_is_read_with_no_search_for_tables_and_just_as_an_untidy_one(monkeypatch):
    untidy = read(VALID.replace("Town|Demand", "Our customers\nTown|Demand")).network
    monkeypatch.delattr("depotplan.files.reading.by_layout.find_tables")
    tidy = read(VALID).network
    assert lanes_of(tidy) == lanes_of(untidy)
    assert (list(tidy.towns.demand), tidy.scenarios) == (list(untidy.towns.demand), untidy.scenarios)


def test_a_column_of_the_planners_own_is_warned_about():
    reading = read(VALID.replace("Town|Demand", "Town|Demand|Crates").replace("Bath|45", "Bath|45|7"))
    assert 'Towns!C2 ("Crates") was not used' in said(reading, "warning")
