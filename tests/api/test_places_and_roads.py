import json

import openpyxl
import pytest

import depotplan
from depotplan.cli.dispatch import main
from depotplan.files.project import save_project
from depotplan.model.messages import InputError
from depotplan.model.scenario import Edit, Scenario
from tests.geography.road_map.extracts import KM_IN_DEGREE, Extract

DEPOTS = [("Depot", "Supply"), ("Athlone", 100)]
TOWNS = [("Town", "Demand"), ("Galway", 5), ("Tralee", 5), ("Sligo", 5), ("Mallow", 5)]


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.setattr("depotplan.geography.road_maps.user_cache", lambda: tmp_path / "cache")

    def workbook(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return workbook


def said(plan):
    return " ".join(message.text for message in plan.messages)


def test_names_alone_need_a_country(write):
    path = write(Depots=DEPOTS, Towns=TOWNS)
    with pytest.raises(InputError, match="--country"):
        depotplan.load(path)
    with pytest.raises(InputError, match=r"Did you mean.*Ireland"):
        depotplan.load(path, country="Irland x")
    places = depotplan.as_dict(depotplan.solve(depotplan.load(path, country="IE")))["places"]
    assert [each["name"] for each in places] == ["Athlone", "Galway", "Tralee", "Sligo", "Mallow"]
    assert places[1]["latitude"] == pytest.approx(53.27, abs=0.02)


def test_a_town_that_is_not_found_is_an_error_only_where_it_is_needed(write):
    towns = [*TOWNS[:2], ("Zzyzzville", 5)]
    with pytest.raises(InputError, match="Zzyzzville"):
        depotplan.load(write(Depots=DEPOTS, Towns=towns), country="IE")
    distances = [("", "Galway", "Zzyzzville"), ("Athlone", 85, 10)]
    plan = depotplan.solve(depotplan.load(write(Depots=DEPOTS, Towns=towns, Distances=distances), country="IE"))
    assert plan.total_cost == 475
    assert "Zzyzzville could not be found" in said(plan)


@pytest.mark.parametrize("order", [(0, 1, 2), (1, 0, 2), (0, 2, 1)])
def test_states_tell_namesakes_apart_in_any_column(write, order):
    rows = [("Customer", "State", "Demand"), ("Springfield", "IL", 5), ("Springfield", "MO", 7), ("Peoria", "IL", 2)]
    customers = [[row[at] for at in order] for row in rows]
    network = depotplan.load(write(Depots=[DEPOTS[0], ("Chicago", 50)], Customers=customers), country="US")
    assert list(network.towns.names) == ["Springfield, IL", "Springfield, MO", "Peoria"]
    assert network.towns.latitude == pytest.approx([39.8, 37.2, 40.7], abs=0.1)


def test_a_postcode_is_read_as_text_and_does_not_name_the_place(write):
    customers = [("Customer", "Postal code", "Demand"), ("Acme", 2134, 5), ("Bolt", "98101-1234", 7), ("Cog", 60601, 1)]
    network = depotplan.load(write(Depots=[DEPOTS[0], ("Chicago", 50)], Customers=customers), country="US")
    assert list(network.towns.names) == ["Acme", "Bolt", "Cog"]
    assert network.towns.longitude == pytest.approx([-71.1, -122.3, -87.6], abs=0.1)


def test_a_site_may_be_a_point_and_a_move_may_be_to_any_town(write):
    depots = [("Depot", "Supply", "Site"), ("North", 100, "54.1, -7.9")]
    network = depotplan.load(write(Depots=depots, Towns=TOWNS), country="IE")
    assert network.location_of(0).latitude == 54.1
    plan = depotplan.solve(network, Scenario("Move", (Edit("move", "North", "Birr"),)))
    assert plan.network.location_of(0).latitude == pytest.approx(53.09, abs=0.02)
    assert "The site Birr was taken to be Birr" in said(plan)


def point(east, north):
    return north / KM_IN_DEGREE, east / KM_IN_DEGREE


@pytest.fixture
def on_roads(write, tmp_path):
    """A one-way ring, 3 km by 4, and a town far from it."""
    extract = Extract(tmp_path / "land.osm.pbf")
    extract.road((0, 0), (0, 4), (3, 4), (3, 0), (0, 0), oneway="yes")
    extract.write()
    return write(
        Depots=[("Depot", "Supply", "Latitude", "Longitude"), ("Mill", 100, *point(0, 0))],
        Towns=[("Town", "Demand", "Latitude", "Longitude"), ("Quay", 1, *point(3, 0)), ("Far", 1, *point(0, 100))],
        Settings=[("Setting", "Value"), ("Road map", "land.osm.pbf"), ("Detour factor", 1)],
        Scenarios=[
            ("Scenario", "Action", "Place", "To"),
            ("Move", "move", "Mill", "{:.7f}, {:.7f}".format(*point(0, 4))),
        ],
    )


def test_lanes_follow_the_roads_and_a_place_off_the_map_is_named(on_roads):
    plan = depotplan.solve(depotplan.load(on_roads))
    assert plan.shipments.distance == pytest.approx([11, 100], rel=1e-3)
    assert plan.shipments.estimated.tolist() == [False, True]
    assert "Far is off the road map" in said(plan)
    assert "OpenStreetMap" in said(plan)


def test_a_project_keeps_the_distances_of_unsolved_scenarios_and_opens_without_the_extract(on_roads, tmp_path):
    save_project(depotplan.load(on_roads), tmp_path / "work.depotplan")
    (tmp_path / "land.osm.pbf").unlink()
    network = depotplan.load(tmp_path / "work.depotplan")
    totals = [plan.total_cost for plan in depotplan.compare(network).plans]
    assert totals == pytest.approx([11 + 100, 7 + 96], rel=1e-3)
    new_site = depotplan.solve(network, Scenario("New", (Edit("move", "Mill", "Quay"),)))
    assert new_site.shipments.estimated.all()
    assert "was not found, so some distances are estimated" in said(new_site)
    with pytest.raises(InputError, match="was not found"):
        depotplan.load(on_roads)


def test_the_command_writes_the_distance_table(on_roads, tmp_path, capsys):
    assert main(["distances", str(on_roads), "--out", str(tmp_path / "table.csv"), "--json"]) == 0
    assert "Far is off" in str(json.loads(capsys.readouterr().out)["messages"])
    rows = [line.split(",") for line in (tmp_path / "table.csv").read_text("utf-8-sig").splitlines()]
    assert [(row[0], round(float(row[1])), row[2]) for row in rows[1:]] == [("Quay", 11, "no"), ("Far", 100, "yes")]


def test_km_by_road_never_join_distances_in_miles(on_roads, write):
    sheets = {
        "Depots": [("Depot", "Supply", "Latitude", "Longitude"), ("Mill", 100, *point(0, 0))],
        "Towns": [("Town", "Demand", "Latitude", "Longitude"), ("Quay", 1, *point(3, 4))],
        "Distances": [("", "Quay"), ("Mill", 7 / 1.609344)],
    }
    move = Scenario("Move", (Edit("move", "Mill", f"{point(0, 4)[0]:.7f}, 0.0"),))
    extract = on_roads.parent / "land.osm.pbf"
    plan = depotplan.solve(depotplan.load(write(**sheets), road_map=extract), move)
    assert plan.shipments.estimated.all()
    assert "do not seem to be in km" in said(plan)
    in_miles = write(**sheets, Settings=[("Setting", "Value"), ("Distance unit", "miles")])
    plan = depotplan.solve(depotplan.load(in_miles, road_map=extract), move)
    assert plan.total_cost == pytest.approx(3 / 1.609344, rel=1e-3)
