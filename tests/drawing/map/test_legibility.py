from itertools import combinations

import pytest
from PySide6.QtCore import QSizeF
from PySide6.QtGui import QColor, QFont, qGray

from depotplan.drawing.charts.lettering import Lettering
from depotplan.drawing.map.camera import Camera
from depotplan.drawing.map.frame import Frame
from depotplan.drawing.map.labels import place_labels
from depotplan.drawing.map.pictures import frame_image
from depotplan.drawing.map.plan_scene import Look, plan_scene
from depotplan.drawing.map.site_scene import SiteValues, site_scene
from depotplan.drawing.theme import DARK, LIGHT, DepotColours
from depotplan.files.load import load_network
from depotplan.files.samples import SAMPLES
from depotplan.planning.solve import solve
from tests.planning.reference import grid_network


@pytest.fixture(scope="module")
def ireland():
    return solve(load_network(SAMPLES["ireland"].path))


def framed(scene, width=820, height=520):
    return Frame(scene, Camera(), QSizeF(width, height), Lettering(QFont(), 12))


def test_a_selected_town_is_named_and_hides_no_other_label(ireland):
    frame = framed(plan_scene(ireland, Look(LIGHT, DepotColours())))
    for town in ireland.network.town_places()[5::20].tolist():
        labels = place_labels(frame, [], town)
        assert labels[0].text == ireland.network.place_names[town]
        assert not any(one.box.intersects(other.box) for one, other in combinations(labels, 2))


@pytest.mark.parametrize("size", [(820, 520), (480, 300), (1400, 400), (400, 700)])
def test_the_legend_hides_no_place(ireland, size):
    frame = framed(plan_scene(ireland, Look(LIGHT, DepotColours())), *size)
    assert all(frame.is_on_map(frame.position(place)) for place in range(ireland.network.place_count))


def test_a_long_name_gives_way_to_its_shortfall():
    plan = solve(grid_network({"Alder": 5}, {"Newtownmountkennedy Industrial Estate": 1255}, [[1]]))
    (text,) = [
        each.text
        for each in place_labels(framed(plan_scene(plan, Look(LIGHT, DepotColours()))), [])
        if "New" in each.text
    ]
    assert text.endswith("…: 1,250 short")


def test_the_darkest_depots_lanes_stand_out_in_the_dark_theme():
    frame = framed(plan_scene(solve(grid_network({"Alder": 5}, {"Derg": 5}, [[1]])), Look(DARK, DepotColours())))
    on_lane = 0.9 * frame.position(0) + 0.1 * frame.position(1)
    assert qGray(frame_image(frame, 1).pixel(on_lane.toPoint())) > qGray(QColor(DARK.base).rgb()) + 70


@pytest.mark.parametrize("theme", [LIGHT, DARK])
def test_the_best_sites_are_green(ireland, theme):
    towns = ireland.network.towns
    scene = site_scene(ireland, SiteValues(towns.names, towns.latitude, "Total", str), Look(theme, DepotColours()))
    best = QColor(next(key.colour for key in scene.keys if key.text.startswith("Up to")))
    assert best.green() > max(best.red(), best.blue())
