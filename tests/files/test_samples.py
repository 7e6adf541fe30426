import numpy as np
import openpyxl
import pytest

from depotplan.files.load import load_network
from depotplan.files.samples import SAMPLES, copy_sample
from depotplan.geography.editing import apply_edits
from depotplan.geography.lanes import lanes_of
from depotplan.model import columns
from depotplan.model.actions import ACTIONS
from depotplan.model.messages import InputError, Level, OutputError
from depotplan.model.scenario import Edit
from depotplan.planning.solve import solve
from depotplan.results.deliveries import Deliveries
from tests.planning.reference import flow_of


def about(name):
    return " ".join(str(cell) for row in openpyxl.load_workbook(SAMPLES[name].path)["About"].values for cell in row)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_copy_solves_with_no_warning(tmp_path, name):
    copy_sample(name, tmp_path / "copy.xlsx")
    network = load_network(tmp_path / "copy.xlsx")
    plan = solve(network)
    assert plan.complete
    assert [message.text for message in plan.messages if message.level is not Level.NOTE] == []
    incomplete = [each.name for each in network.scenarios if not solve(network, each).complete]
    assert incomplete == (["Close Sligo"] if name == "ireland" else [])


def test_in_ireland_the_nearest_depot_is_not_the_answer():
    network = load_network(SAMPLES["ireland"].path)
    nearest = lanes_of(network).distance.reshape(4, 200).argmin(axis=0)
    assert (Deliveries.of(solve(network)).main_supplier() != nearest).sum() >= 10


def test_cork_can_move_to_any_town_without_an_estimate():
    network = load_network(SAMPLES["ireland"].path)
    for town in network.towns.names:
        moved = apply_edits(network, [Edit("move", "Cork", town)])
        assert (moved.faults, len(lanes_of(moved.network)), lanes_of(moved.network).estimated.any()) == ({}, 800, False)


def test_the_limits_of_the_hubs_sample_matter():
    plan = solve(load_network(SAMPLES["hubs"].path))
    lanes, facilities = lanes_of(plan.network), plan.network.facilities
    assert np.any(flow_of(plan) == lanes.capacity)
    assert np.any((flow_of(plan) == lanes.minimum) & (lanes.minimum > 0))
    assert np.any(plan.shipped == facilities.capacity)


def test_six_towns_agrees_with_its_working():
    network = load_network(SAMPLES["six-towns"].path)
    plan = solve(network)
    assert (plan.total_cost, plan.marginal_value[0], solve(network, network.scenarios[0]).total_cost) == (1750, 5, 1700)
    assert "= €1,750" in about("six-towns")


@pytest.mark.parametrize("name", ["ireland", "hubs"])
def test_real_places_are_credited_and_invented_figures_declared(name):
    assert all(words in about(name) for words in ("GeoNames", "CC BY 4.0", "illustrative"))


def test_the_template_explains_every_column_and_action():
    stale = "Remake the template: python -m sample_data.make_samples"
    book = openpyxl.load_workbook(SAMPLES["template"].path)
    for sheet in (columns.DEPOTS, columns.HUBS, columns.TOWNS, columns.LANES, columns.ROADS, columns.SCENARIOS):
        notes = {cell.value: cell.comment.text.removesuffix(" Required.") for cell in book[sheet.name][1]}
        assert notes == {column.heading: column.note for column in sheet.columns if not column.occasional}, stale
    settings = [(row[0], row[2]) for row in book["Settings"].values][1:]
    usual = [column for column in columns.SETTINGS.columns if not column.occasional]
    assert settings == [(column.heading, column.note) for column in usual], stale
    assert set(ACTIONS) <= {row[0] for row in book["About"].values}, stale
    assert book["Scenarios"].data_validations.dataValidation[0].formula1.strip('"').split(",") == list(ACTIONS), stale


def test_mistakes_in_copying(tmp_path):
    with pytest.raises(InputError, match="Choose one of: ireland"):
        copy_sample("scotland", tmp_path / "a.xlsx")
    with pytest.raises(OutputError, match=r"must end in \.xlsx"):
        copy_sample("ireland", tmp_path / "a.csv")
