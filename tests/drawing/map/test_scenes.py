from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QFont

from depotplan.drawing.charts.lettering import Lettering
from depotplan.drawing.charts.symbols import Symbol
from depotplan.drawing.map.camera import Camera
from depotplan.drawing.map.change_scene import change_scene
from depotplan.drawing.map.frame import MOST_FLOWS, Frame
from depotplan.drawing.map.labels import place_labels
from depotplan.drawing.map.painting import ground_colour, scale_bar
from depotplan.drawing.map.pictures import frame_image
from depotplan.drawing.map.plan_scene import Look, plan_scene
from depotplan.drawing.map.site_scene import SiteValues, site_scene
from depotplan.drawing.theme import LIGHT, DepotColours
from depotplan.geography.distances import great_circle
from depotplan.geography.lanes import lanes_of
from depotplan.model.network import Facilities, LaneRows, Network, Towns
from depotplan.model.scenario import Edit, Scenario
from tests.drawing.map.networks import (
    CLOSE,
    CORK,
    DUBLIN,
    MOVE,
    TOWNS,
    crowded,
    measured,
    small,
    solved,
    town,
    without_coordinates,
)
from tests.planning.reference import random_network


def look():
    return Look(LIGHT, DepotColours())


def framed(scene, width=900, height=520, zoom=1):
    return Frame(scene, Camera(zoom), QSizeF(width, height), Lettering(QFont(), 12))


def legend(scene):
    return [key.text for key in scene.keys]


def test_towns_take_their_depots_colour_and_an_area_in_step_with_demand(plan):
    frame = framed(plan_scene(plan, look()))
    colour, at = frame.scene.marks.colour, {name: town(plan.network, name) for name in TOWNS}
    assert colour[at["Limerick"]] == colour[CORK] != colour[DUBLIN] == colour[at["Athlone"]]
    assert (frame.radius[at["Dublin"]] / frame.radius[at["Limerick"]]) ** 2 == pytest.approx(90 / 30)
    assert frame.scene.flows.quantity.tolist() == sorted((demand for *_, demand in TOWNS.values()), reverse=True)


def test_exactly_the_towns_that_are_short_are_marked():
    plan = solved(CLOSE)
    scene = plan_scene(plan, look())
    assert plan.short.any()
    assert np.array_equal(scene.marks.symbol[2:] == Symbol.TRIANGLE, plan.short > 0)
    assert scene.marks.symbol[CORK] == Symbol.EMPTY_SQUARE


def test_estimated_distances_are_dashed_and_said_to_be_estimates():
    plan = solved(MOVE)
    scene = plan_scene(plan, look())
    assert np.array_equal(scene.flows.dashed, scene.flows.origin == CORK)
    assert "Estimated distance" in legend(scene)
    assert "(estimated)" in scene.about_place(town(plan.network, "Mallow"))[-1]
    assert scene.label(CORK) == "Cork at Limerick"
    network = replace(small(), lane_rows=small().lane_rows.with_values(np.arange(12), estimated=True))
    assert "All distances are estimated from coordinates." in legend(plan_scene(solved(network=network), look()))


def test_places_without_coordinates_are_counted_until_they_are_the_most():
    scene = plan_scene(solved(network=without_coordinates(small(), [1, 5])), look())
    assert legend(scene)[-1] == "2 places not shown (no coordinates): Mallow and Sligo."
    assert plan_scene(without_coordinates(small(), [0, 1, 2, 3]), look()).layout.is_diagram


@pytest.mark.parametrize(("unit", "km"), [("km", 1), ("miles", 1.609344)])
def test_the_scale_bar_is_true(unit, km):
    network = measured(["West", "East"], [53, 53], [-9, -7], [1, 1], [0], 9)
    frame = framed(plan_scene(replace(network, settings=replace(network.settings, distance_unit=unit)), look()))
    length, text = scale_bar(frame)
    across = great_circle(*np.array([53.0, -9, 53, -7])) / km
    assert text.endswith(unit)
    assert float(text.split()[0]) / length == pytest.approx(across / (frame.x[2] - frame.x[1]), rel=0.01)


@pytest.mark.parametrize(
    ("inland", "offshore"),
    [
        ((53.42, -7.94), (53.5, -5.2)),
        ((-25, 134), (-30, 80)),
        ((66.5, -177), (62, 178)),
        ((1.36, 103.81), (1.2, 104.1)),
    ],
    ids=["Ireland", "Australia", "across the date line", "Singapore"],
)
def test_land_and_sea_lie_where_they_should(inland, offshore):
    scene = plan_scene(measured(["Inland", "Offshore"], *zip(inland, offshore, strict=True), [1, 1], [0], 9), look())
    scene.marks.symbol[:] = scene.marks.priority[:] = 0
    frame = framed(scene)
    colours = [frame_image(frame, 1).pixelColor(frame.position(place).toPoint()) for place in (1, 2)]
    assert colours[0].name() == "#fbfbf8"
    assert colours[1] == ground_colour(frame)
    assert scene.layout.bounds.width() < 60


@pytest.mark.parametrize("zoom", [1, 3, 12])
@pytest.mark.parametrize("diagram", [False, True])
def test_labels_keep_clear_of_one_another_of_depots_and_of_the_edge(zoom, diagram):
    frame = framed(plan_scene(solved(network=crowded(400)), replace(look(), diagram=diagram)), zoom=zoom)
    reserved = QRectF(0, 0, 40, 170)
    boxes = [label.box for label in place_labels(frame, [reserved])]
    assert len(boxes) >= 4
    assert not any(one.intersects(other) for one, other in combinations([*boxes, reserved], 2))
    assert not any(box.contains(frame.position(depot)) for box in boxes for depot in range(5))
    assert all(map(frame.area.contains, boxes))


def test_a_small_diagram_names_every_place_and_every_quantity():
    frame = framed(plan_scene(solved(network=without_coordinates(small())), look()))
    expected = ["Cork", "Dublin", *TOWNS, *(str(demand) for *_, demand in TOWNS.values())]
    assert sorted(label.text for label in place_labels(frame, [])) == sorted(expected)
    assert frame.x[CORK] == frame.x[DUBLIN] < frame.x[2:].min()


def test_a_large_diagram_bundles_each_depots_towns_without_losing_any_quantity():
    plan = solved(network=without_coordinates(crowded()))
    scene = plan_scene(plan, look())
    assert sorted(scene.flows.quantity) == sorted(plan.shipped)
    assert sum(int(block.caption.split()[0].replace(",", "")) for block in scene.layout.blocks.values()) == 3000
    assert len(set(zip(scene.layout.x, scene.layout.y, strict=True))) == len(scene.layout.x)


def test_a_chain_of_hubs_runs_left_to_right_and_a_town_passes_its_colour_on():
    lanes = LaneRows.of([0, 2, 1, 3], [2, 1, 3, 4], cost=1)
    towns, hubs = Towns.of(["Near", "Far"], demand=2), Facilities.of(["Second", "First"])
    scene = plan_scene(solved(network=Network(Facilities.of(["Plant"]), towns, lanes, hubs)), look())
    assert np.all(np.diff(scene.layout.x[[0, 2, 1, 3]]) > 0)
    assert scene.marks.colour[4] == scene.marks.colour[3] == scene.marks.colour[1]


def test_of_too_many_flows_the_largest_are_drawn():
    frame = framed(plan_scene(solved(network=crowded()), look()))
    quantity = frame.scene.flows.quantity
    assert len(frame.drawn_flows) == MOST_FLOWS
    assert quantity[frame.drawn_flows].min() >= np.delete(quantity, frame.drawn_flows).max()


def test_the_change_map_shows_who_gains_who_loses_and_who_changes_depot(plan):
    scene = change_scene(plan, solved(MOVE), look())
    keys = {key.text.split(":")[0]: int(key.colour[1:], 16) for key in scene.keys if key.symbol}
    colour, symbol = (
        {name: each[town(plan.network, name)] for name in TOWNS} for each in (scene.marks.colour, scene.marks.symbol)
    )
    assert (colour["Limerick"], colour["Cork"]) == (keys["Costs less"], keys["Costs more"])
    assert [name for name in TOWNS if symbol[name] == Symbol.RINGED_DOT] == ["Athlone"]
    assert symbol["Dublin"] == Symbol.RING
    assert "Served from: Dublin → Cork" in scene.about_place(town(plan.network, "Athlone"))
    ((old, new),) = scene.moves
    assert (new, scene.layout.y[old]) == (CORK, scene.layout.y[town(plan.network, "Cork")])


def test_going_without_is_never_a_gain_nor_being_served_a_loss(plan):
    closed = solved(CLOSE)
    short = 2 + np.flatnonzero(closed.short)
    assert set(change_scene(plan, closed, look()).marks.symbol[short]) == {Symbol.TRIANGLE}
    reopened = change_scene(closed, plan, look())
    assert reopened.keys[0].text.startswith("Costs less or gets more")
    assert set(reopened.marks.colour[short]) == {int(reopened.keys[0].colour[1:], 16)}


def test_an_added_depot_does_not_muddle_the_change_map_either_way_round(plan):
    added = solved(Scenario("Added", (Edit("add depot", "North", "Sligo", 10),)))
    for before, after in ((plan, added), (added, plan)):
        scene = change_scene(before, after, look())
        assert [scene.label(at) for at in np.flatnonzero(scene.marks.symbol == Symbol.RINGED_DOT)] == ["Sligo"]
        assert scene.moves == ()


def test_the_heat_map_marks_the_best_and_agrees_with_its_legend(plan):
    sites, values = ["sligo", "Athlone", "Mallow", "Limerick", "Junction 9"], np.array([300, 100, np.nan, 200, 250])
    scene = site_scene(plan, SiteValues(sites, values, "Total cost", plan.network.settings.money, "Cork"), look())
    at, keys = {name: town(plan.network, name) for name in TOWNS}, {key.text: key for key in scene.keys}
    symbols = [scene.marks.symbol[at[name]] for name in ("Athlone", "Mallow", "Dublin")]
    assert symbols == [Symbol.STAR, Symbol.CROSS, Symbol.RING]
    assert {"Best: Athlone, €100", "Not coloured: 1 site outside the towns."} <= set(keys)
    for name, text in (("Limerick", "Up to €200"), ("Sligo", "Up to €300")):
        assert scene.marks.colour[at[name]] == int(keys[text].colour[1:], 16)
    assert scene.about_place(at["Sligo"]) == ["Sligo", "Total cost: €300", "Rank 4 of 4"]


@pytest.mark.parametrize("values", [[], [np.nan], [np.inf]])
def test_a_heat_map_with_no_working_site_has_no_best(plan, values):
    scene = site_scene(plan, SiteValues(["Sligo"] * len(values), np.array(values), "Cost", str), look())
    assert Symbol.STAR not in scene.marks.symbol
    assert not frame_image(framed(scene), 1).isNull()


ODD = {
    "nothing": Network(Facilities.of(), Towns.of()),
    "no towns": Network(Facilities.of(["A"], latitude=53, longitude=-7), Towns.of()),
    "no depots": Network(Facilities.of(), Towns.of([str(at) for at in range(50)], demand=1)),
    "one spot": measured(["A", "B"], [53, 53], [-7, -7], [0, 0], [0, 1], 0),
    "poles": measured(["N" * 500, "S\n\t"], [90, -90], [-180, 180], [1e15, 1e-9], [0], np.inf),
}


@pytest.mark.parametrize("network", [*ODD.values(), *map(random_network, range(15))], ids=[*ODD, *range(15)])
def test_every_place_of_an_odd_network_comes_out_in_view(network):
    scenes = [plan_scene(network, look())]
    if len(lanes_of(network)):
        plan = solved(network=network)
        scenes += [plan_scene(plan, look()), change_scene(plan, plan, look())]
    for scene in scenes:
        for frame in (framed(scene), framed(scene, 260, 190)):
            assert not frame_image(frame, 1).isNull()
            assert frame.in_view[: network.place_count].all()
        assert all(scene.about_place(place)[0] for place in range(network.place_count))
