from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from depotplan.files.load import load_network
from depotplan.files.writing import standard
from depotplan.files.writing.xlsx import sheet
from depotplan.geography.lanes import lanes_of
from depotplan.model.messages import Level, OutputError
from depotplan.model.names import Names
from depotplan.model.network import Chart, Facilities, LaneRows, Network, Towns
from depotplan.model.scenario import Edit, Scenario
from tests.files.writing.networks import AWKWARD_NAMES, assert_same_network, full_network, random_network, small_network


def read_back(network, folder):
    standard.write_standard_workbook(network, folder / "standard.xlsx")
    return load_network(folder / "standard.xlsx")


def on_the_map():
    places = {"latitude": [53.0, 52.0, 54.0], "longitude": [-8.0, -7.0, -9.0]}
    depots = Facilities.of(["Alder", "Birch"], capacity=9, site=["Corrib", "Derg"])
    return Network(depots, Towns.of(["Corrib", "Derg", "Erne"], demand=2, **places))


def mileage_chart():
    network, km = on_the_map(), np.array([[0.0, 130, 125], [130, 0, 260], [125, 260, 0]])
    return replace(network, charts=(Chart("distance", network.towns.names, network.towns.names, km, True),))


def two_stages():
    network, hubs = small_network(), Facilities.of(["Hazel", "Holly"])
    charts = (
        Chart("cost", network.depots.names, hubs.names, np.array([[1.0, 2], [3, 4]])),
        Chart("cost", hubs.names, network.towns.names, np.array([[5.0, 6, 7], [8, 9, 10]])),
    )
    return replace(network, hubs=hubs, lane_rows=LaneRows.of(), charts=charts)


def depots_named_for_towns():
    towns = Names(f"Town {at}" for at in range(15))
    chart = Chart("distance", Names(towns[:2]), towns, np.arange(30.0).reshape(2, 15))
    return replace(small_network(towns[:2], towns), lane_rows=LaneRows.of(), charts=(chart,))


def test_every_column_reads_back_with_no_warning(tmp_path):
    again = read_back(full_network(), tmp_path)
    assert_same_network(again, full_network())
    warnings = [message.text for message in again.messages if message.level is not Level.NOTE]
    # The figures are made up, so the distances need not fit the coordinates.
    assert [text for text in warnings if "straight line" not in text] == []


@pytest.mark.parametrize("make", [on_the_map, mileage_chart, two_stages, depots_named_for_towns])
def test_each_source_of_lanes_reads_back(tmp_path, make):
    network = make()
    assert len(lanes_of(network))
    assert_same_network(read_back(network, tmp_path), network)
    assert "Lanes" not in openpyxl.load_workbook(tmp_path / "standard.xlsx").sheetnames


def test_awkward_names_read_back(tmp_path):
    network = small_network(AWKWARD_NAMES[:3], [*AWKWARD_NAMES, "_x0041_", "Bell\a"])
    assert_same_network(read_back(network, tmp_path), network)


def test_a_scenario_with_no_edits_reads_back(tmp_path):
    network = small_network(scenarios=(Scenario("Later"), Scenario("Shut", (Edit("close", "Alder"),))))
    assert read_back(network, tmp_path).scenarios == network.scenarios


@pytest.mark.parametrize("seed", range(40))
def test_random_networks_read_back(tmp_path, seed):
    assert_same_network(read_back(random_network(seed), tmp_path), random_network(seed))


def test_one_limit_for_every_lane_reads_back(tmp_path):
    network = small_network()
    network = replace(network, settings=replace(network.settings, lane_capacity=7))
    assert set(lanes_of(read_back(network, tmp_path)).capacity) == {7}


def test_more_lanes_than_excel_has_rows_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(sheet, "MOST_ROWS", 6)
    with pytest.raises(OutputError, match=r'"Lanes" is larger than Excel allows.*Save a project'):
        standard.write_standard_workbook(small_network(), tmp_path / "standard.xlsx")
    assert not list(tmp_path.iterdir())
