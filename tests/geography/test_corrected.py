import math
import random
from dataclasses import replace

import numpy as np
import pytest

from depotplan import Edit, Scenario, solve
from depotplan.files.project import open_project, save_project
from depotplan.geography import lanes as geography
from depotplan.geography.corrected import corrected, faults_of, with_doubts
from depotplan.model.company import DemandRows, Products, StockRows, SupplyRows
from depotplan.model.corrections import Correction, RowName
from depotplan.model.names import Names
from tests.files.reading.sheets import lanes_of, network_of, said

PLACES = """
# Depots
Depot|Supply|Site
Cork|60|
North DC|60|Sligo
# Hubs
Hub|Capacity
Athlone|40
# Towns
Town|Demand|Latitude|Longitude|Current depot
Cork|20|51.9|-8.5|Cork
Sligo|10|54.3|-8.5|North DC
Galway|30|53.3|-9.1|Cork
Athlone|5|53.4|-7.9|Cork
"""
LANES = {
    "coordinates": "",
    "grid": """# Distances
|Cork|Sligo|Galway|Athlone
Cork|1|320|200|210
Sligo|320|2|140|120
Athlone|210|120|90|3
""",
    "chart": """# Distances
|Cork|Sligo|Galway|Athlone
Cork|0|320|200|210
Sligo|320|0|140|120
Galway|200|140|0|90
Athlone|210|120|90|0
""",
    "roads": "# Roads\nFrom|To|Distance\nCork|Athlone|210\nAthlone|Sligo|120\nAthlone|Galway|90\n",
    "list": """# Lanes
From|To|Cost
Cork|Cork|1
Cork|Galway|7
Cork|Athlone (hub)|2
Athlone|Athlone|1
North DC|Sligo|2
North DC|Galway|6
""",
}
SCENARIOS = (
    Scenario("Shut", [Edit("set supply", "Cork", value=45), Edit("set demand", "Cork", value=25)]),
    Scenario("Dear", [Edit("set lane cost", "Cork", "Galway", 900), Edit("serve from", "Sligo", "North DC")]),
)


def change(action, sheet, *names, **values):
    return Correction(action, sheet, (RowName(names),), {field: (value,) for field, value in values.items()})


def rename(sheet, old, new):
    return Correction("rename", sheet, (RowName((old,)),), {"names": (new,)})


def add(sheet, name, **values):
    return Correction("add", sheet, (RowName((name,)),), {"names": (name,)} | {k: (v,) for k, v in values.items()})


def numbered_lanes(network):
    lanes = geography.lanes_of(network)
    return lanes.origin.tolist(), lanes.destination.tolist(), lanes.freight.tolist()


def totals(network):
    return [solve(network, scenario).total_cost for scenario in (None, *network.scenarios)]


@pytest.mark.parametrize("kind", LANES)
def test_no_renaming_changes_a_lane_or_a_total(kind):
    network = replace(network_of(PLACES + LANES[kind]), scenarios=SCENARIOS)
    places = [(sheet, name) for sheet in ("Depots", "Hubs", "Towns") for name in getattr(network, sheet.lower()).names]
    for seed in range(12):
        chosen = random.Random(seed).sample(places, 1 + seed % len(places))
        renamed = corrected(network, tuple(rename(*place, f"New {at}") for at, place in enumerate(chosen)))
        assert not faults_of(renamed)
        assert numbered_lanes(renamed) == numbered_lanes(network), chosen
        assert np.array_equal(renamed.coordinates, network.coordinates), chosen
        assert totals(renamed) == totals(network), chosen
        assert set(renamed.towns.current_depot) <= set(renamed.depots.names)


@pytest.mark.parametrize("kind", LANES)
@pytest.mark.parametrize(("sheet", "name"), [("Towns", "Sligo"), ("Towns", "Cork"), ("Depots", "North DC")])
def test_deleting_a_place_leaves_the_other_lanes_as_they_were(kind, sheet, name):
    network = network_of(PLACES + LANES[kind])
    end = int(sheet == "Towns")
    expected = {pair: cost for pair, cost in lanes_of(network).items() if pair[end] != name}
    # Estimates are fitted again to the distances that remain.
    assert lanes_of(corrected(network, (change("delete", sheet, name),))) == pytest.approx(expected, rel=0.01)


def test_deleting_a_place_takes_its_edits_but_leaves_one_that_depends_on_it():
    network = replace(network_of(PLACES + LANES["grid"]), scenarios=SCENARIOS)
    without_town = corrected(network, (change("delete", "Towns", "Cork"),))
    assert without_town.scenarios[0].edits == SCENARIOS[0].edits[:1]
    assert corrected(network, (change("delete", "Depots", "North DC"),)).scenarios == SCENARIOS


@pytest.mark.parametrize("kind", LANES)
def test_typing_over_one_lane_changes_that_lane_alone(kind):
    network = network_of(PLACES + LANES[kind])
    before = lanes_of(network)
    priced = change("set", "Lanes", "Cork", "Galway", cost=3.0)
    gone = change("delete", "Lanes", "North DC", "Galway")
    assert lanes_of(corrected(network, (priced,))) == before | {("Cork", "Galway"): 3}
    assert lanes_of(corrected(network, (gone,))) == {k: v for k, v in before.items() if k != ("North DC", "Galway")}
    back = change("add", "Lanes", "North DC", "Galway", distance=8.0)
    assert lanes_of(corrected(network, (gone, back))) == before | {("North DC", "Galway"): 8}


def test_estimates_go_on_following_the_towns_after_one_is_typed_over():
    typed = change("set", "Lanes", "Cork", "Galway", distance=3.0)
    network = corrected(network_of(PLACES), (typed, add("Towns", "Ennis", latitude=52.8, longitude=-9.0)))
    afresh = network_of(PLACES + "Ennis|0|52.8|-9")
    assert lanes_of(network) == lanes_of(afresh) | {("Cork", "Galway"): 3}


def test_a_new_depot_renumbers_the_lanes_that_are_listed():
    network = network_of(PLACES + LANES["list"])
    grown = corrected(network, (add("Depots", "West", capacity=9.0),))
    assert lanes_of(grown) == lanes_of(network)
    assert "No lane leaves West" in said(grown, "warning")


def company():
    network = network_of(PLACES + LANES["grid"])
    return replace(
        network,
        products=Products.of(["Ale", "Stout"]),
        periods=Names(["Jan", "Feb"]),
        supply=SupplyRows.of(depot=[0, 1], product=[-1, 1], supply=[50, 50]),
        stock=StockRows.of(place=[2], opening=[4]),
    ).with_demand(DemandRows.of(town=[0, 1, 2, 2], product=[0, 1, 1, 1], period=[0, 1, 0, 0], demand=[1, 2, 3, 4]))


def test_tables_of_products_and_periods_follow_their_places():
    smaller = corrected(company(), (change("delete", "Towns", "Sligo"), change("delete", "Depots", "Cork")))
    assert (smaller.demand.town.tolist(), smaller.towns.demand.tolist()) == ([0, 1, 1], [1, 7, 0])
    assert (smaller.supply.depot.tolist(), smaller.stock.place.tolist(), smaller.periods) == ([0], [1], ("Jan",))
    stout = corrected(company(), (change("delete", "Products", "Ale"),))
    assert (stout.demand.product.tolist(), stout.supply.product.tolist()) == ([0, 0, 0], [-1, 0])


def test_one_of_two_repeated_rows_is_corrected_and_the_town_follows():
    second = Correction("set", "Demand", (RowName(("galway", "Stout", "Jan"), 1),), {"demand": (10.0,)})
    network = corrected(company(), (second,))
    assert (network.demand.demand.tolist(), network.towns.demand[2]) == ([1, 2, 3, 10], 13)


@pytest.mark.parametrize(
    ("correction", "reason"),
    [
        (change("set", "Towns", "Galway", demand=5.0), "sum of its rows"),
        (change("set", "Depots", "Cork", capacity=-1.0), "0 or more"),
        (change("set", "Depots", "Cork", status="shut"), "open, required"),
        (change("set", "Towns", "Cork", latitude=91.0), "from -90 to 90"),
        (change("set", "Towns", "Cork", current_depot="Corck"), 'Did you mean "Cork"'),
        (change("set", "Products", "Ale", size=0.0), "above 0"),
        (change("set", "Settings", cost_per_distance=math.inf), "needs a number"),
        (change("set", "Towns", "Ennis", shortage_cost=1.0), "no row for Ennis"),
        (change("add", "Demand", "Cork", "", "", town="Cork", demand=1.0), "must name one"),
        (add("Hubs", "cork"), "already a depot"),
        (rename("Towns", "Cork", "Sligo"), "already a town"),
    ],
)
def test_a_correction_that_cannot_be_made_is_flagged_and_kept(correction, reason):
    network = corrected(company(), (correction,))
    assert reason in said(network, "warning")
    assert network.corrections == (correction,)
    assert network.towns.demand.tolist() == company().towns.demand.tolist()


def test_a_figure_that_the_workbook_changes_under_a_correction_is_flagged():
    text = PLACES + LANES["grid"]
    made = (
        rename("Towns", "Galway", "Gaillimh"),
        change("set", "Towns", "Gaillimh", demand=33.0),
        change("set", "Towns", "Sligo", demand=11.0),
        change("set", "Lanes", "Cork", "Sligo", distance=300.0),
    )
    newer = network_of(text.replace("Galway|30", "Galway|40").replace("Sligo|10", "Sligo|11").replace("1|320", "1|9"))
    flagged = with_doubts(made, network_of(text), newer)
    assert [bool(each.doubt) for each in flagged] == [False, True, False, True]
    assert "now gives 40 for Gaillimh" in said(corrected(newer, flagged), "warning")


def test_a_row_that_the_workbook_now_has_too_is_flagged():
    row = change("add", "Demand", "Cork", "Ale", "Feb", town="Cork", product="Ale", period="Feb", demand=5.0)
    assert not with_doubts((row,), company(), company())[0].doubt
    assert "now has 1 row" in with_doubts((row,), company(), replace(corrected(company(), (row,))))[0].doubt


def test_a_project_keeps_the_data_as_read_and_its_corrections(tmp_path):
    made = (
        rename("Depots", "Cork", "South DC"),
        change("set", "Depots", "South DC", capacity=math.inf),
        change("set", "Towns", "Sligo", shortage_cost=math.nan),
        change("delete", "Lanes", "North DC", "Galway"),
        change("set", "Towns", "Gone", demand=1.0),
    )
    network = corrected(replace(network_of(PLACES), scenarios=SCENARIOS), made)
    save_project(network, tmp_path / "mine.depotplan")
    again = open_project(tmp_path / "mine.depotplan")
    assert (totals(again), again.messages) == (totals(network), network.messages)
    assert again.uncorrected.depots.names == ("Cork", "North DC")
