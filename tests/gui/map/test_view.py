from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QPalette, QWheelEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QInputDialog, QMenu

from depotplan.drawing.map.highlights import Pick
from depotplan.drawing.theme import DARK
from depotplan.geography.lanes import lanes_of
from depotplan.model.network import Facilities, LaneRows
from depotplan.model.scenario import Edit, Scenario
from tests.drawing.map.networks import (
    CLOSE,
    CORK,
    DUBLIN,
    MOVE,
    TOWNS,
    crowded,
    small,
    solved,
    town,
    without_coordinates,
)
from tests.planning.reference import flow_of

LEFT, Key = Qt.MouseButton.LeftButton, Qt.Key
AT_SEA = QPoint(90, 400)


def heard(signal):
    calls = []
    signal.connect(lambda *arguments: calls.append(arguments))
    return calls


def drag(qtbot, view, start, end, midway=lambda: None):
    qtbot.mousePress(view.canvas, LEFT, pos=start)
    qtbot.mouseMove(view.canvas, (start + end) / 2)
    view.canvas.repaint()
    midway()
    qtbot.mouseMove(view.canvas, end)
    view.canvas.repaint()
    qtbot.mouseRelease(view.canvas, LEFT, pos=end)


def entries(menu):
    return {action.text(): action for action in menu.actions() if action.text()}


def colour_at(view, point):
    return view.canvas.grab().toImage().pixelColor(point).name()


def test_a_depot_dropped_near_a_town_asks_to_move_there(qtbot, view, plan):
    moves = heard(view.move_requested)
    drag(qtbot, view, view.position_of(CORK), view.position_of(town(plan.network, "Athlone")) + QPoint(12, -9))
    assert moves == [("Cork", "Athlone")]


def test_a_depot_can_be_dropped_on_the_town_under_another(qtbot, view):
    moves = heard(view.move_requested)
    drag(qtbot, view, view.position_of(CORK), view.position_of(DUBLIN))
    assert moves == [("Cork", "Dublin")]


@pytest.mark.parametrize("how", ["at sea", "put back", "escape", "read-only", "renumbered"])
def test_a_drag_that_should_move_nothing(qtbot, view, plan, how):
    moves, start = heard(view.move_requested), view.position_of(CORK)
    end = {"at sea": start + QPoint(40, 60), "put back": start + QPoint(5, 3)}.get(
        how, view.position_of(town(plan.network, "Sligo"))
    )
    view.set_editable(how != "read-only")
    added = solved(Scenario("More", (Edit("add depot", "New", "Athlone", 5),)))
    midway = {
        "escape": lambda: qtbot.keyClick(view.canvas, Key.Key_Escape),
        "renumbered": lambda: view.show_plan(added),
    }
    drag(qtbot, view, start, end, midway.get(how, lambda: None))
    assert moves == []


def test_a_drag_outlasts_a_new_solve(qtbot, view, plan):
    moves, end = heard(view.move_requested), view.position_of(town(plan.network, "Sligo"))
    drag(qtbot, view, view.position_of(DUBLIN), end, lambda: view.show_plan(solved()))
    assert moves == [("Dublin", "Sligo")]


def test_a_hub_that_shares_a_depots_name_and_site_is_picked_up_and_named_apart(qtbot, view):
    network = replace(small(), hubs=Facilities.of(["Cork"]), lane_rows=LaneRows.of())
    view.show_network(network)
    moves = heard(view.move_requested)
    drag(qtbot, view, view.position_of(2), view.position_of(town(network, "Sligo")))
    assert moves == [("Cork (hub)", "Sligo")]


def test_clicks_select_a_depot_the_town_beneath_it_a_lane_and_nothing(qtbot, view, plan):
    places, lanes, cleared = heard(view.place_selected), heard(view.lane_selected), heard(view.selection_cleared)
    halfway = (view.position_of(DUBLIN) + view.position_of(town(plan.network, "Sligo"))) / 2
    for point in (view.position_of(CORK), view.position_of(CORK), halfway, AT_SEA):
        qtbot.mouseClick(view.canvas, LEFT, pos=point)
    assert places == [(CORK,), (town(plan.network, "Cork"),)]
    assert [plan.network.lane_name(lanes_of(plan.network), lane) for (lane,) in lanes] == ["Dublin → Sligo"]
    assert cleared == [()]


def test_selecting_from_outside_shows_the_place_and_emits_nothing(view, plan):
    places, sligo = heard(view.place_selected), town(plan.network, "Sligo")
    view.canvas.zoom(20, QPointF(view.position_of(CORK)))
    assert not view.canvas.rect().contains(view.position_of(sligo))
    view.select_place(sligo)
    assert view.canvas.frame.area.contains(view.position_of(sligo))
    assert "From Dublin: 10 t" in view.canvas.accessibleDescription()
    assert places == []


def test_an_unused_lane_is_traced_when_selected_and_dropped_when_it_is_another_lane(view, plan):
    halfway, lane = (view.position_of(CORK) + view.position_of(DUBLIN)) / 2, 4
    assert not flow_of(plan)[lane]
    before = colour_at(view, halfway)
    view.select_lane(lane)
    assert colour_at(view, halfway) != before
    view.show_network(replace(plan.network, lane_rows=plan.network.lane_rows.taken(np.arange(1, 12))))
    assert view.canvas.selected is None


def test_hovering_brings_up_a_card(qtbot, view, plan):
    before, limerick = view.canvas.grab().toImage(), town(plan.network, "Limerick")
    qtbot.mouseMove(view.canvas, view.position_of(limerick))
    assert view.canvas.hovered.details(view.canvas.scene) == ["Limerick", "Demand: 30 t", "From Cork: 30 t, 107 km"]
    assert view.canvas.grab().toImage() != before


def test_pan_and_zoom_outlast_a_new_solve_but_not_other_towns(qtbot, view, plan):
    athlone = town(plan.network, "Athlone")
    fitted = view.position_of(athlone)
    drag(qtbot, view, AT_SEA, AT_SEA + QPoint(40, -30))
    assert view.position_of(athlone) == fitted + QPoint(40, -30)
    view.zoom_in()
    moved = view.position_of(athlone)
    for scenario in (MOVE, CLOSE):
        view.show_plan(solved(scenario))
        assert view.position_of(athlone) == moved
    view.show_network(small([name.upper() for name in TOWNS]))
    assert view.position_of(athlone) == fitted


def test_the_wheel_zooms_about_the_pointer(view):
    at, apart = view.position_of(DUBLIN), view.position_of(DUBLIN) - view.position_of(CORK)
    still = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(view.canvas, QWheelEvent(QPointF(at), QPointF(at), QPoint(), QPoint(0, 240), *still))
    assert (view.position_of(DUBLIN) - at).manhattanLength() <= 1
    assert (view.position_of(DUBLIN) - view.position_of(CORK)).x() == pytest.approx(1.25**2 * apart.x(), abs=2)


def test_a_slow_map_moves_its_picture_and_then_paints_it_afresh(qtbot, view, monkeypatch):
    monkeypatch.setattr("depotplan.gui.map.screen._QUICK_SECONDS", -1)
    view.show_plan(solved())
    view.canvas.repaint()
    view.canvas.zoom(1.6, QPointF(view.position_of(CORK)) + QPointF(60, 0))
    stretched = view.canvas.grab().toImage()
    assert stretched.pixelColor(view.position_of(CORK)).name() == "#0072b2"
    qtbot.waitUntil(lambda: view.canvas.grab().toImage() != stretched)
    assert colour_at(view, view.position_of(CORK)) == "#0072b2"


@pytest.mark.parametrize("factor", [1e-9, 1e9])
@pytest.mark.parametrize("diagram", [False, True])
def test_the_zoom_has_limits_within_which_a_place_is_still_drawn(view, factor, diagram):
    view.show_plan(solved(network=without_coordinates(small()) if diagram else small()))
    view.canvas.zoom(factor)
    view.select_place(DUBLIN)
    view.select_place(None)
    assert 1e-3 < view.canvas.camera.zoom < 1e5
    assert colour_at(view, view.position_of(DUBLIN)) == "#e69f00"


def test_the_keyboard_pans_zooms_and_steps_through_the_places(qtbot, view, plan):
    places, start = heard(view.place_selected), view.position_of(CORK)
    qtbot.keyClick(view.canvas, Key.Key_Left)
    assert view.position_of(CORK).x() > start.x()
    qtbot.keyClick(view.canvas, Key.Key_Plus)
    assert view.canvas.camera.zoom > 1
    qtbot.keyClick(view.canvas, Key.Key_Home)
    assert view.position_of(CORK) == start
    for key in (Key.Key_PageDown, Key.Key_PageDown, Key.Key_PageUp, Key.Key_PageUp):
        qtbot.keyClick(view.canvas, key)
    assert places == [(0,), (1,), (0,), (plan.network.place_count - 1,)]
    with qtbot.waitSignal(view.selection_cleared):
        qtbot.keyClick(view.canvas, Key.Key_Escape)


def test_a_depot_can_be_moved_without_a_mouse(qtbot, view):
    moves = heard(view.move_requested)
    qtbot.keyClick(view.canvas, Key.Key_PageDown)
    QApplication.sendEvent(view.canvas, QContextMenuEvent(QContextMenuEvent.Reason.Keyboard, QPoint(), QPoint()))
    menu = view.findChild(QMenu)
    entries(menu)["Move Cork to…"].trigger()
    menu.close()
    dialog = view.findChild(QInputDialog)
    dialog.setTextValue("Mallow")
    dialog.accept()
    assert moves == [("Cork", "Mallow")]


def test_a_right_click_on_a_depot_offers_the_town_beneath_it_too(view):
    closed, best, added = heard(view.close_requested), heard(view.best_site_requested), heard(view.add_depot_requested)
    at = view.position_of(CORK)
    QApplication.sendEvent(view.canvas, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, at))
    menu = view.findChild(QMenu)
    for text in ("Close Cork", "Find the best site for Cork", "Add a depot at Cork…"):
        entries(menu)[text].trigger()
    menu.close()
    assert closed == best == added == [("Cork",)]


def test_menus_open_a_closed_depot_and_keep_names_as_text(view):
    opened, moves = heard(view.open_requested), heard(view.move_requested)
    view.show_plan(solved(CLOSE))
    entries(view.menu_for(CORK))["Open Cork"].trigger()
    view.show_network(network := small(["A & B", "<b>M</b>", *list(TOWNS)[2:]]))
    menu = view.menu_for(town(network, "<b>M</b>"))
    entries(menu.findChild(QMenu))["A && B"].trigger()
    assert (opened, moves) == ([("Cork",)], [("A & B", "<b>M</b>")])
    view.set_editable(False)
    assert list(entries(view.menu_for(CORK))) == ["Show everything", "Save as a picture…"]


def test_a_click_on_the_heat_map_names_the_site(qtbot, view, plan):
    sites = heard(view.site_selected)
    view.show_sites(plan, list(TOWNS), range(6), facility="Cork")
    qtbot.mouseClick(view.canvas, LEFT, pos=view.position_of(town(plan.network, "Athlone")))
    assert sites == [("Athlone",)]


def test_a_crowd_is_drawn_in_its_depots_colours_and_each_town_can_be_picked(qtbot, view):
    view.show_plan(solved(network=crowded()))
    frame = view.canvas.frame
    image, points = view.canvas.grab().toImage(), range(5, 3005, 10)
    right = [image.pixelColor(view.position_of(at)).rgb() & 0xFFFFFF == frame.scene.marks.colour[at] for at in points]
    assert np.mean(right) > 0.8
    view.canvas.zoom(10, frame.position(1234))
    qtbot.mouseClick(view.canvas, LEFT, pos=view.position_of(1234))
    assert view.canvas.selected == Pick("place", 1234)


def test_the_button_turns_a_map_into_a_diagram_and_is_absent_without_coordinates(qtbot, view):
    qtbot.mouseClick(view.diagram_button, LEFT)
    view.show_plan(solved(MOVE))
    assert view.canvas.scene.layout.is_diagram
    view.show_network(without_coordinates(small()))
    assert not view.diagram_button.isVisible()


def test_it_follows_a_change_to_the_dark_theme(view):
    light = view.canvas.grab().toImage().pixelColor(AT_SEA).lightness()
    view.setPalette(QPalette(DARK.window, DARK.window))
    assert view.canvas.grab().toImage().pixelColor(AT_SEA).lightness() < 80 < 180 < light


def test_an_empty_map_takes_any_input_and_its_controls_have_names(qtbot, view):
    assert all(button.accessibleName() for button in view.findChildren(QAbstractButton))
    picked = heard(view.canvas.picked)
    view.clear()
    drag(qtbot, view, AT_SEA, QPoint(300, 300))
    for key in (Key.Key_Left, Key.Key_Plus, Key.Key_PageDown):
        qtbot.keyClick(view.canvas, key)
    view.select_place(3)
    view.ask_to_save()
    assert (view.has_picture, picked, view.canvas.selected) == (False, [], None)
