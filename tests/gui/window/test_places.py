import openpyxl
import pytest
from PySide6.QtCore import QPoint

from depotplan.geography.places import find_country, search
from depotplan.gui.map.site_dialog import SiteDialog
from depotplan.gui.places.placing import OFFER
from tests.geography.road_map.extracts import KM_IN_DEGREE, Extract
from tests.gui.window.planner import LEFT, rows_of

TOWNS = ["Galway", "Limerick", "Sligo", "Tralee", "Waterford", "Dundalk", "Mallow"]


@pytest.fixture(autouse=True)
def _own_cache(monkeypatch, tmp_path):
    monkeypatch.setattr("depotplan.geography.road_maps.user_cache", lambda: tmp_path / "cache")


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in {**sheets, "Settings": [("Setting", "Value"), ("Cost per unit distance", 1)]}.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def open_names(planner, towns):
    depots = [("Depot", "Supply"), ("Athlone", 100)]
    path = planner.folder / "names.xlsx"
    planner.open(workbook(path, Depots=depots, Towns=[("Town", "Demand"), *((town, 5) for town in towns)]))


def accept_the_offer(planner):
    notice = planner.window.notices.showing["places"]
    assert "Ireland" in notice.text
    planner.click(notice.buttons[OFFER])
    planner.wait()
    return planner.window.placing.review


def solve(planner):
    planner.press("Solve")
    planner.wait()
    return planner.results.plan


def test_a_missing_town_stops_the_plan_until_it_is_found_and_the_answer_lasts(planner):
    open_names(planner, [*TOWNS, "Kilkeny Creamery Yard"])
    review = accept_the_offer(planner)
    assert planner.document.baseline.place_names[review.place] == "Kilkeny Creamery Yard"
    assert solve(planner) is None

    review.search.box.clear()
    planner.qtbot.keyClicks(review.search.box, "Kilkenny")
    planner.wait()
    planner.click(review.use_button)
    planner.wait()
    total = planner.results.plan.total_cost
    assert planner.results.plan.complete
    assert planner.document.baseline.towns.latitude[-1] == pytest.approx(52.65, abs=0.02)

    planner.choose("Reload")
    planner.wait()
    assert planner.results.plan.total_cost == total
    for command, name in (("Save as standard workbook", "standard.xlsx"), ("Save project", "work.depotplan")):
        planner.write(command, name)
    for name in ("standard.xlsx", "work.depotplan"):
        planner.open(planner.folder / name)
        assert solve(planner).total_cost == pytest.approx(total)


def test_a_pin_places_a_town_and_can_be_undone(planner):
    open_names(planner, [*TOWNS, "Zzyzzville"])
    review = accept_the_offer(planner)
    planner.click(review.pin_button)
    view = planner.tabs.map
    planner.qtbot.mouseClick(view.canvas, LEFT, pos=view.position_of(1))
    towns = planner.document.baseline.towns
    assert (towns.latitude[-1], towns.longitude[-1]) == pytest.approx((towns.latitude[0], towns.longitude[0]), abs=0.05)
    assert not towns.doubt[-1]
    planner.choose("Undo")
    assert "not found" in planner.document.baseline.towns.doubt[-1]


def test_invented_names_get_no_offer(planner):
    depots = [("Depot", "Supply"), ("Plant A", 100)]
    towns = [("Town", "Demand"), ("Customer 1", 5), ("Customer 2", 5)]
    distances = [("", "Customer 1", "Customer 2"), ("Plant A", 3, 4)]
    planner.open(workbook(planner.folder / "made up.xlsx", Depots=depots, Towns=towns, Distances=distances))
    assert planner.document.baseline
    assert "places" not in planner.window.notices.showing


def test_a_depot_moves_to_a_point_and_to_a_town_that_is_no_customer(planner):
    open_names(planner, TOWNS)
    planner.click(accept_the_offer(planner).done_button)
    solve(planner)
    view = planner.tabs.map
    start = view.position_of(0)
    planner.qtbot.mousePress(view.canvas, LEFT, pos=start)
    planner.qtbot.mouseMove(view.canvas, start + QPoint(40, 0))
    planner.qtbot.mouseRelease(view.canvas, LEFT, pos=start + QPoint(40, 0))
    planner.wait()
    home = planner.document.baseline.location_of(0)
    moved = planner.results.plan.network.location_of(0)
    assert moved.longitude > home.longitude + 0.1
    assert moved.latitude == pytest.approx(home.latitude, abs=0.03)

    next(action for action in view.menu_for(0).actions() if "any town" in action.text()).trigger()
    dialog = planner.dialog(SiteDialog)
    planner.qtbot.keyClicks(dialog.search.box, "Birr")
    planner.wait()
    planner.click(dialog.move_button)
    planner.wait()
    birr = search("Birr", find_country("IE"))[0]
    assert planner.results.plan.network.location_of(0).latitude == pytest.approx(birr.latitude, abs=1e-4)


def test_a_road_map_replaces_the_estimates_and_shows_the_route(planner):
    extract = Extract(planner.folder / "land.osm.pbf")
    extract.road((0, 0), (0, 4), (3, 4), highway="primary")
    depots = [("Depot", "Supply", "Latitude", "Longitude"), ("Mill", 100, 0, 0)]
    towns = [("Town", "Demand", "Latitude", "Longitude"), ("Quay", 10, 4 / KM_IN_DEGREE, 3 / KM_IN_DEGREE)]
    planner.open(workbook(planner.folder / "land.xlsx", Depots=depots, Towns=towns))
    assert solve(planner).total_cost == pytest.approx(65, rel=1e-3)

    planner.choose_file(extract.write())
    planner.choose("Open a road map")
    planner.answer("Choose an extract…")
    planner.wait()
    assert planner.results.plan.total_cost == pytest.approx(70, rel=1e-3)
    assert not planner.results.plan.shipments.estimated.any()

    view = planner.tabs.map
    planner.qtbot.mouseClick(view.canvas, LEFT, pos=(view.position_of(0) + view.position_of(1)) / 2)
    planner.wait()
    assert view.canvas.route[1].km == pytest.approx(7, rel=1e-3)
    rows = rows_of(planner.write("Export the distance table", "distances.xlsx"))
    assert next(row[1] for row in rows if row[0] == "Quay") == pytest.approx(7, rel=1e-3)
    assert any("OpenStreetMap" in str(cell) for row in rows for cell in row)


def test_a_damaged_extract_is_refused_and_changes_nothing(planner):
    planner.open(planner.copy_of("ireland"))
    path = planner.folder / "broken.osm.pbf"
    path.write_bytes(b"not a map")
    planner.choose_file(path)
    planner.choose("Open a road map")
    planner.answer("Choose an extract…")
    planner.wait()
    assert "broken.osm.pbf could not be opened" in planner.answer("OK")
    assert not planner.document.baseline.settings.road_map
