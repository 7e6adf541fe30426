from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from depotplan.files.reading import read_network
from depotplan.files.reading.choices import Choices
from depotplan.files.reading.workbook import read_workbook
from depotplan.model.progress import Progress
from tests.files.reading.sheets import book_of

DEPOTS = {"Cork": (51.897, -8.471), "Dublin": (53.349, -6.261)}
TOWNS = {
    "Galway": (53.274, -9.049),
    "Sligo": (54.271, -8.476),
    "Ennis": (52.844, -8.986),
    "Wexford": (52.337, -6.463),
    "Athlone": (53.423, -7.941),
}
ROAD_KM = {"Cork": [200, 325, 140, 185, 215], "Dublin": [208, 207, 235, 140, 125]}


def sheets(depots=DEPOTS, towns=TOWNS, **moved):
    def rows(places, amount):
        return [[name, amount, *moved.get(name, point)] for name, point in places.items()]

    return {
        "Depots": [["Depot", "Supply", "Latitude", "Longitude"], *rows(depots, 900)],
        "Towns": [["Town", "Demand", "Latitude", "Longitude"], *rows(towns, 10)],
    }


def grid(corner="km", factor=1, **changed):
    rows = [[depot, *(round(km * factor) for km in row)] for depot, row in (ROAD_KM | changed).items()]
    return {"Distances": [[corner, *TOWNS], *rows]}


def warnings(given):
    book = book_of(given) if isinstance(given, dict | str) else given
    network = read_workbook(book, None, Choices.of({}), Progress()).network_or_error()
    return [message.text for message in network.messages if message.level == "warning"]


def only_warning(given):
    (text,) = warnings(given)
    return text


@pytest.mark.parametrize("sample", ["ireland", "hubs", "six-towns"])
def test_the_samples_raise_no_doubt(sample):
    network = read_network(Path(__file__).parents[3] / "sample_data" / f"{sample}.xlsx")
    assert [message.text for message in network.messages if message.level == "warning"] == []


@pytest.mark.parametrize(
    ("point", "start"),
    [
        ((0, 0), "Towns!C3: the coordinates of Sligo are 0, 0"),
        ((-8.476, 54.271), "Towns!C3: the latitude and longitude seem to be swapped for Sligo"),
        (("-8,476", "54,2710"), "Towns!C3: the latitude and longitude seem to be swapped for Sligo"),
        ((54.271, 8.476), "Towns!D3: the longitude seems to have the wrong sign for Sligo"),
        ((-54.271, -8.476), "Towns!C3: the latitude seems to have the wrong sign for Sligo"),
        ((41.109, -79.49), "Towns!C3: the coordinates put Sligo far from all the other places"),
    ],
)
def test_a_misplaced_town_gets_one_warning_and_its_distances_none(point, start):
    assert only_warning(sheets(Sligo=point) | grid()).startswith(start)


def test_places_with_one_fault_share_a_warning_that_names_each_cell():
    assert "Towns!C2: the coordinates of Galway and Ennis (Towns!C4)" in only_warning(
        sheets(Galway=(0, 0), Ennis=(0, 0))
    )


def test_all_depots_swapped_against_all_towns():
    text = only_warning(sheets({name: point[::-1] for name, point in DEPOTS.items()}))
    assert "swapped for all the depots (Cork and Dublin), or else for all the towns" in text


def test_a_slip_is_found_beside_a_dense_city():
    city = {f"Shop {at}": (53.34 + at / 500, -6.26) for at in range(20)}
    assert "swapped for Sligo" in only_warning(sheets(towns=city | TOWNS, Sligo=(-8.476, 54.271)))


def test_a_missing_minus_sign_is_found_across_a_continent_with_an_island():
    points = [(30 + at % 5 * 4.1, -120 + at // 5 * 9.1) for at in range(30)]
    towns = {f"Town {at}": point for at, point in enumerate(points)} | {"Hilo": (19.7, -155.1), "Tulsa": (36.2, 96.0)}
    assert "wrong sign for Tulsa." in only_warning(sheets({"Omaha": (41.3, -96.0)}, towns))


def test_a_worldwide_network_raises_no_doubt():
    abroad = {"Boston": (42.36, -71.06), "Perth": (-31.95, 115.86), "Bremen": (53.08, 8.8), "Lima": (-12.05, -77.04)}
    assert warnings(sheets(towns=TOWNS | abroad)) == []


@pytest.mark.parametrize("spread", [0.2, 3, 30])
def test_evenly_scattered_places_raise_no_doubt(spread):
    chance = np.random.default_rng(13)
    for _ in range(10):
        points = chance.uniform(-spread, spread, (14, 2)) + np.array([35, 1])
        places = [(f"Place {at}", tuple(point)) for at, point in enumerate(points.tolist())]
        assert warnings(sheets(dict(places[:3]), dict(places[3:]))) == []


def test_a_short_distance_is_named_in_a_grid_either_way_round_and_in_lists():
    short = grid(Dublin=[208, 207, 23, 140, 125])
    said = "the distance of 23 from Dublin to Ennis is shorter than the straight line, 190 km"
    assert only_warning(sheets() | short).startswith(f"Distances!D3: {said}")
    turned = {"Distances": [list(row) for row in zip(*short["Distances"], strict=True)]}
    assert only_warning(sheets() | turned).startswith(f"Distances!C4: {said}")
    rows = [[row[0], town, km] for row in short["Distances"][1:] for town, km in zip(TOWNS, row[1:], strict=True)]
    for name in ("Lanes", "Roads"):
        listed = {name: [["From", "To", "Distance"], *rows]}
        assert only_warning(sheets() | listed).startswith(f"{name}!C9: the distance of 23 from Dublin to Ennis")


def test_a_short_distance_in_a_layout_of_ones_own_is_named_once():
    own = sheets() | grid(Dublin=[208, 207, 23, 140, 125])
    rows = [row for table in own.values() for row in (*table, [])]
    assert only_warning({"Model": rows}).startswith("Model!D14: the distance of 23")


def test_miles_are_allowed_for_unless_the_heading_says_km():
    assert warnings(sheets() | grid("", 0.62)) == warnings(sheets() | grid("miles", 0.62)) == []
    assert "They would fit as miles" in only_warning(sheets() | grid("km", 0.62))
    assert "Check their unit" in only_warning(sheets() | grid("km", 0.1))


def test_coarse_coordinates_are_allowed_for():
    short = grid(Dublin=[208, 207, 150, 140, 125])
    assert "150" in only_warning(sheets() | short)
    assert warnings(sheets(Ennis=(53, -9)) | short) == []


def test_many_short_distances_at_one_place_are_one_warning():
    text = only_warning(sheets() | grid(Cork=[20, 32, 14, 18, 21]))
    assert "4 more distances to or from Cork" in text
    assert "coordinates of Cork in Depots!C2" in text


TABLEAU = "Notes\n\n|Bath|Ely|Supply\nLeeds|8|=0|35\nYork|9|12|50\nDemand|45|20"


def with_hidden(rows=(), columns=()):
    book = book_of(TABLEAU)
    return replace(
        book, sheets=[replace(book.sheets[0], hidden_rows=frozenset(rows), hidden_columns=frozenset(columns))]
    )


def test_hidden_lines_are_warned_of_only_inside_what_was_read():
    assert warnings(with_hidden(rows=[0, 1], columns=[7])) == []
    assert only_warning(with_hidden(rows=[3, 4])).startswith("Sheet1!A4: rows 4 (Leeds) and 5 (York) are hidden")
    assert only_warning(with_hidden(columns=[2])).startswith("Sheet1!C3: column C (Ely) is hidden")


def test_a_stored_zero_is_warned_of_only_where_the_writer_is_in_doubt():
    assert warnings(TABLEAU) == []
    assert only_warning(replace(book_of(TABLEAU), zeros_in_doubt=True)).startswith("Sheet1!C4: 0 is stored")
