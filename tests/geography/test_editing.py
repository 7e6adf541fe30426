import math
from dataclasses import replace

import numpy as np
import pytest

from depotplan.geography.distances import Detour, great_circle
from depotplan.geography.editing import apply_edits, apply_scenario
from depotplan.geography.lanes import lanes_of
from depotplan.model.actions import ACTIONS, describe
from depotplan.model.columns import SETTINGS, TABLES, Status
from depotplan.model.messages import InputError
from depotplan.model.names import Names
from depotplan.model.network import Chart, Facilities, LaneRows, Network, Roads, Towns
from depotplan.model.scenario import Edit, Scenario
from depotplan.model.settings import Settings
from depotplan.planning.solve import solve
from depotplan.results.comparison import Comparison

TOWN_NAMES = ["Corrib", "Derg", "Erne"]
COORDINATES = {"latitude": [53.0, 53.1, 53.4], "longitude": [-9.0, -8.7, -8.0]}
ROADS = Roads(Names([*TOWN_NAMES, "Cross"]), np.array([0, 3, 3]), np.array([3, 1, 2]), np.array([10.0, 20.0, 40.0]))
GRID = Chart("distance", Names(["West", "East"]), Names(TOWN_NAMES), np.array([[0, 30, 50], [50, 60, 0.0]]))


def network(towns=None, **parts):
    depots = Facilities.of(["West", "East"], capacity=[20, 20], site=["Corrib", "Erne"], fixed_cost=[5, 7])
    return Network(depots, Towns.of(TOWN_NAMES, demand=[3, 4, 5], **(towns or {})), **parts)


def edited(baseline, *edits):
    return apply_scenario(baseline, Scenario("Trial", tuple(Edit(*edit) for edit in edits)))


def distances(of, name):
    rows = np.flatnonzero(lanes_of(of).origin == of.facilities.names.find(name))
    return {of.place_names[lanes_of(of).destination[row]]: lanes_of(of).distance[row] for row in rows}


@pytest.mark.parametrize(
    ("edit", "total"),
    [
        (("close", "east"), 5 + 120 + 250),
        (("open", "East"), 132),
        (("move", "West", "Derg"), 12 + 90),
        (("move", "West", "Cross"), 12 + 30 + 80),
        (("add depot", "Mid", "Derg", 1), 102),
        (("set supply", "West", "", 5), 192),
        (("set minimum", "East", "", 6), 162),
        (("set handling cost", "East", "", 2), 142),
        (("set fixed cost", "East", "", 0), 125),
        (("set demand", "Derg", "", 1), 42),
        (("scale demand", "", "", 1.15), 150),
        (("scale demand", "Derg", "", 0.5), 72),
        (("set shortage cost", "Derg", "", 10), 52),
        (("close lane", "West", "Derg"), 252),
        (("set lane cost", "East", "Derg", 1), 16),
        (("set lane cost", "West", "Derg", 1e15), 252),
        (("set lane distance", "West", "Derg", 20), 92),
        (("set lane minimum", "East", "Derg", 1), 162),
        (("set lane capacity", "West", "Derg", 3), 162),
        (("set rate", "", "", 0.5), 72),
        (("set maximum distance", "", "", 30), 132),
    ],
)
def test_each_action_changes_the_total_as_worked_out_by_hand(edit, total):
    baseline = network(roads=ROADS)
    assert solve(edited(baseline, edit)).total_cost == total
    assert solve(baseline).total_cost == 132
    assert "{" not in describe(Edit(*edit), baseline.settings)


def test_every_editable_column_has_its_action():
    named = {column.action for sheet in (*TABLES.values(), SETTINGS) for column in sheet.columns}
    assert named - {""} <= set(ACTIONS)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (("close", "Wesst"), 'Did you mean "West"'),
        (("clse", "West"), 'Did you mean "close"'),
        (("move", "West", "Nowhere"), "no town or junction"),
        (("move", "West"), "under To"),
        (("set supply", "West"), "needs a number"),
        (("set demand", "Derg", "", -1), "0 or more"),
        (("set demand", "Derg", "", math.inf), "needs a number"),
        (("add depot", "WEST", "Derg", 1), "already"),
        (("close lane", "West", "East"), "no such lane"),
        (("close", "West", "Derg"), "nothing under To"),
        (("set rate", "West", "", 2), "nothing under Place"),
    ],
)
def test_a_faulty_edit_is_flagged_and_gives_no_total(edit, words):
    baseline, edits = network(roads=ROADS), (Edit("close", "East"), Edit(*edit))
    result = apply_edits(baseline, edits)
    assert list(result.faults) == [1] and words in result.faults[1]
    with pytest.raises(InputError, match="Trial"):
        solve(baseline, Scenario("Trial", edits))


def test_a_move_uses_the_sites_own_entries_before_the_roads():
    with_derg = Chart(
        "distance", Names(["West", "East", "Derg"]), GRID.destinations, np.vstack([GRID.values, [7, 0, np.nan]])
    )
    moved = edited(network(charts=(with_derg,), roads=ROADS), ("move", "West", "Derg"))
    assert distances(moved, "West") == {"Corrib": 7, "Derg": 0}


def test_a_site_keeps_its_entries_after_its_depot_has_left():
    swapped = edited(network(charts=(GRID,)), ("move", "West", "Erne"), ("move", "East", "Corrib"))
    assert distances(swapped, "East") == {"Corrib": 0, "Derg": 30, "Erne": 50}


def test_a_move_keeps_closed_lanes_closed():
    moved = edited(network(roads=ROADS), ("close lane", "West", "Derg"), ("move", "West", "Derg"))
    assert solve(moved).total_cost == 12 + 90 + 240


def test_another_depots_special_rate_is_not_lent_where_the_roads_give_the_distance():
    baseline = network(roads=ROADS, lane_rows=LaneRows.of([1], [3], cost=1, capacity=1))
    assert solve(baseline).total_cost == 12 + 1 + 90
    added = edited(baseline, ("add depot", "New", "Erne", 20))
    assert solve(added).total_cost == 12 + 1 + 90


def test_parallel_lanes_keep_all_their_room_after_a_move():
    baseline = network(roads=ROADS, lane_rows=LaneRows.of([0, 0], [3, 3], capacity=[1, 3]))
    assert solve(edited(baseline, ("move", "West", "Derg"))).total_cost == 12 + 90


def test_a_moved_hub_is_fed_by_every_depot_that_the_chart_links_to_its_new_site():
    values = np.array([[0, 30, 50], [30, 0, 60], [np.nan, 60, 0]])
    chart = Chart("distance", Names(TOWN_NAMES), Names(TOWN_NAMES), values, between_places=True)
    baseline = network(charts=(chart,), hubs=Facilities.of(["Yard"], site=["Corrib"]))
    assert "Yard" not in distances(baseline, "East")
    assert distances(edited(baseline, ("move", "Yard", "Derg")), "East")["Yard"] == 60


def test_a_cost_does_not_slip_past_the_maximum_distance_unnoticed():
    lengths = replace(GRID, values=np.array([[0, np.inf, np.nan], [50, 30, 0]]))
    costs = replace(GRID, holds="cost", values=np.array([[1, 1, 1], [9, 9, 9.0]]))
    for charts in ((lengths, costs), (costs, lengths)):
        plan = solve(network(charts=charts, settings=Settings(maximum_distance=40)))
        assert plan.total_cost == 12 + 3 + 36 + 5
        assert "ships on West → Erne, where there is a cost but no distance" in plan.messages[0].text


@pytest.mark.parametrize(
    ("edits", "warns"),
    [
        ([("move", "West", "Erne")], True),
        ([("move", "West", "Erne"), ("open", "West")], False),
        ([("set supply", "East", "", 9), ("close", "East")], False),
        ([("set rate", "", "", 2)], True),
    ],
)
def test_an_edit_that_can_change_nothing_is_pointed_out(edits, warns):
    baseline = network(charts=(replace(GRID, holds="cost"),)).with_facility(0, status=Status.CANDIDATE)
    plan = solve(baseline, Scenario("Trial", [Edit(*edit) for edit in edits]))
    assert any(" nothing, as " in message.text for message in plan.messages) == warns


def test_a_misspelling_is_matched_among_many_names():
    names = Names([*(f"Town {number}" for number in range(1000)), "Dún Laoghaire"])
    assert [names.closest(name) for name in ("Dun Laoghare", "Twn 731", "")] == ["Dún Laoghaire", "Town 731", None]


def test_a_dash_or_all_stands_for_no_name():
    assert solve(edited(network(roads=ROADS), ("set rate", "All", "-", 0.5))).total_cost == 72


def test_a_factor_that_also_converts_units_says_so():
    assert str(Detour(0.8, "fitted")) == "the straight line in km × 0.8 (fitted)"


def test_a_move_with_no_way_to_measure_says_what_to_add():
    with pytest.raises(InputError, match=r"no distances for Derg.*Roads"):
        edited(network(charts=(GRID,)), ("move", "West", "Derg"))


def test_distances_are_never_passed_off_as_costs():
    priced = network(COORDINATES, charts=(replace(GRID, holds="cost"),))
    with pytest.raises(InputError, match="Cost per unit distance"):
        edited(priced, ("move", "West", "Derg"))


def test_a_move_is_estimated_with_the_fitted_detour_and_a_comparison_says_so():
    north, east = (np.array(values) for values in COORDINATES.values())
    straight = great_circle(north[:, None], east[:, None], north, east)
    baseline = network(COORDINATES, charts=(replace(GRID, values=1.4 * straight[[0, 2]]),))
    plan = solve(baseline, Scenario("Moved", (Edit("move", "West", "Derg"),)))
    assert list(distances(plan.network, "West").values()) == pytest.approx(1.4 * straight[1])
    assert lanes_of(plan.network).estimated.tolist() == [True] * 3 + [False] * 3
    (warning,) = Comparison((solve(baseline), plan)).estimate_warning
    assert "× 1.4 (fitted to 4 known distances; typically 0% off)" in warning.text


def test_estimates_are_in_the_workbooks_own_unit():
    in_km, in_miles = (network(COORDINATES, settings=Settings(distance_unit=unit)) for unit in ("km", "Miles"))
    assert distances(in_km, "West")["Derg"] == pytest.approx(1.3 * 22.928, rel=1e-4)
    assert lanes_of(in_km).distance == pytest.approx(1.609344 * lanes_of(in_miles).distance)


def test_a_moved_hub_gets_new_lanes_both_ways_whichever_moves_first():
    baseline = network(roads=ROADS, hubs=Facilities.of(["Yard"], site=["Derg"]))
    moves = [("move", "Yard", "Cross"), ("move", "West", "Derg")]
    for order in (moves, moves[::-1]):
        moved = edited(baseline, *order)
        assert distances(moved, "Yard") == {"Corrib": 10, "Derg": 20, "Erne": 40}
        assert (distances(moved, "West")["Yard"], distances(moved, "East")["Yard"]) == (20, 40)


def test_a_depot_that_feeds_only_hubs_gains_no_lanes_to_towns():
    lanes = LaneRows.of([0, 1, 2, 2, 2], [2, 2, 3, 4, 5], distance=[30, 60, 30, 0, 60])
    baseline = network(COORDINATES, hubs=Facilities.of(["Yard"], site=["Derg"]), lane_rows=lanes)
    assert list(distances(edited(baseline, ("move", "West", "Derg")), "West")) == ["Yard"]


def test_one_of_two_parallel_lanes_can_be_picked():
    baseline = network(lane_rows=LaneRows.of([0, 0], [2, 2], cost=[2, 5]))
    assert lanes_of(edited(baseline, ("set lane cost", "West", "Corrib", 9, 2))).cost.tolist() == [2, 9]


def warnings(baseline, *edits):
    plan = solve(baseline, Scenario("Trial", [Edit(*edit) for edit in edits]))
    return " ".join(message.text for message in plan.messages if message.level == "warning")


def test_a_depot_is_not_taken_to_stand_in_the_town_whose_name_it_bears():
    depots = Facilities.of(["Derg"], latitude=53.9, longitude=-8.7)
    baseline = Network(depots, Towns.of(TOWN_NAMES, demand=1, **COORDINATES))
    assert distances(edited(baseline, ("move", "Derg", "Derg")), "Derg")["Derg"] == 0
    there_and_back = edited(baseline, ("move", "Derg", "Derg"), ("move", "Derg", "Derg (depot)"))
    assert distances(there_and_back, "Derg") == distances(baseline, "Derg")


def test_a_depots_grid_line_is_not_lent_to_its_namesake():
    depots = Facilities.of(["Derg", "East"], site=["Corrib", "Erne"])
    grid = replace(GRID, origins=depots.names)
    baseline = Network(depots, Towns.of(TOWN_NAMES, demand=1, **COORDINATES), charts=(grid,))
    assert distances(edited(baseline, ("move", "East", "Derg")), "East")["Derg"] == 0


def test_a_move_is_refused_where_most_lanes_have_costs_until_a_rate_is_set():
    baseline = network(roads=ROADS, lane_rows=LaneRows.of([0, 0], [3, 4], cost=[300, 500]))
    with pytest.raises(InputError, match="Cost per unit distance"):
        edited(baseline, ("move", "West", "Derg"))
    assert distances(edited(baseline, ("move", "West", "Derg"), ("set rate", "", "", 10)), "West")["Derg"] == 0


def test_costs_beside_bare_distances_get_a_warning():
    assert "adds costs to bare distances" in warnings(network(roads=ROADS, lane_rows=LaneRows.of([0], [2], cost=1)))


def test_what_a_move_leaves_behind_is_named():
    grid = Chart(
        "distance", Names(["West", "East", "Derg"]), GRID.destinations, np.vstack([GRID.values, [7, 0, np.inf]])
    )
    rows = LaneRows.of([0, 0], [4, 2], minimum=[1, 0], cost=[np.nan, 2])
    baseline = network(charts=(grid,), lane_rows=rows, settings=Settings(1))
    said = warnings(baseline, ("move", "West", "Derg"))
    assert "minimum on West → Erne is set aside" in said
    assert "West → Corrib holds for the old site only" in said
    assert "old site" not in warnings(baseline, ("move", "West", "Derg"), ("set lane cost", "West", "Corrib", 2))


def test_a_hub_with_coordinates_beside_a_grid_has_lanes_both_ways():
    hubs = Facilities.of(["Yard"], latitude=53.2, longitude=-8.5)
    baseline = network(COORDINATES, charts=(GRID,), hubs=hubs)
    assert "Yard" in distances(baseline, "West") and "Erne" in distances(baseline, "Yard")


def test_a_hub_that_no_lane_leads_to_is_named():
    rows = LaneRows.of([0, 0, 1, 2], [3, 4, 5, 5], cost=1)
    assert "No lane leads to Yard" in warnings(network(hubs=Facilities.of(["Yard"]), lane_rows=rows))


def test_one_limit_for_every_lane_holds_for_an_added_depot():
    baseline = network(roads=ROADS, settings=Settings(lane_capacity=3))
    assert set(lanes_of(edited(baseline, ("add depot", "Mid", "Derg"))).capacity) == {3}


def test_a_price_on_a_lane_that_serve_from_rules_out_is_pointed_out():
    edits = ("serve from", "Derg", "West"), ("set lane cost", "East", "Derg", 1)
    assert "East → Derg change nothing" in warnings(network(roads=ROADS, settings=Settings(1)), *edits)


def test_more_lanes_from_coordinates_than_the_limit_are_refused():
    def spread(table, count):
        return table.of([f"Place {number}" for number in range(count)], latitude=50, longitude=np.arange(count) / 1e3)

    with pytest.raises(InputError, match="120,000,000 lanes, and the limit is 100,000,000"):
        lanes_of(Network(spread(Facilities, 6000), spread(Towns, 20_000)))
