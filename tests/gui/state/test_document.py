from dataclasses import replace

import pytest

from depotplan import Edit, Scenario
from depotplan.drawing.theme import DepotColours
from depotplan.geography.editing import apply_edits
from depotplan.geography.lanes import lanes_of
from depotplan.gui.state.document import Document
from depotplan.gui.state.scenario_sets import merged, with_edit
from depotplan.gui.state.typed_edits import edit_for_cell
from depotplan.model import columns
from depotplan.model.network import LaneRows
from tests.planning.reference import grid_network

NETWORK = grid_network({"Alder": 5, "Birch": 5}, {"Corrib": 4}, [[1], [2]])
SHUT, OTHER, THIRD = (Scenario("Shut", (Edit("close", name),)) for name in ("Alder", "Birch", "Cedar"))
MINE = Scenario("Mine")


@pytest.mark.parametrize(
    ("ours", "sheet_before", "sheet_now", "expected"),
    [
        ((SHUT, MINE), (SHUT,), (OTHER,), (OTHER, MINE)),
        ((SHUT, MINE), (SHUT,), (), (MINE,)),
        ((MINE,), (), (SHUT,), (MINE, SHUT)),
        ((), (SHUT,), (SHUT,), ()),
        ((OTHER,), (SHUT,), (SHUT,), (OTHER,)),
        ((OTHER,), (SHUT,), (), (OTHER,)),
        ((OTHER,), (SHUT,), (THIRD,), (OTHER, replace(THIRD, name="Shut (workbook)"))),
        ((SHUT,), (), (SHUT,), (SHUT,)),
    ],
)
def test_a_reload_follows_the_sheet_but_loses_nothing_made_in_the_window(ours, sheet_before, sheet_now, expected):
    assert merged(ours, sheet_before, sheet_now) == expected


def test_only_an_edit_that_overrides_the_last_takes_its_place():
    scale, demand = Edit("scale demand", value=2), Edit("set demand", "Corrib", value=1)
    assert with_edit((scale,), scale) == (scale, scale)
    assert with_edit((demand,), replace(demand, value=3)) == (replace(demand, value=3),)
    assert len(with_edit((demand,), replace(demand, place="Derg"))) == 2


def test_every_step_is_undone_and_redone():
    document = Document()
    document.open(NETWORK)
    states = [document.scenarios]
    for step in (
        lambda: document.add_edit(Edit("close", "Alder")),
        document.duplicate,
        lambda: document.replace_edit(0, Edit("close", "Birch")),
        lambda: document.rename(1, "First"),
        document.add_empty,
        document.delete,
        lambda: document.remove_edit(0),
    ):
        step()
        assert document.scenarios != states[-1]
        states.append(document.scenarios)
    assert [scenario.name for scenario in states[3]] == ["Close Alder", "Close Birch"]
    for move, expected in ((document.undo, states[-2::-1]), (document.redo, states[1:])):
        for state in expected:
            move()
            assert (document.scenarios, document.modified) == (state, bool(state))


def test_a_name_that_the_planner_chose_outlasts_its_edits():
    document = Document()
    document.open(NETWORK)
    document.add(Scenario("Close Alder in winter", SHUT.edits))
    document.remove_edit(0)
    assert document.current.name == "Close Alder in winter"


def test_a_reload_is_unsaved_work_only_for_a_project(tmp_path):
    for project in (None, tmp_path / "mine.depotplan"):
        document = Document()
        document.open(NETWORK, project)
        document.reload(replace(NETWORK))
        assert document.modified == bool(project)


def test_typing_in_one_of_two_lanes_for_a_pair_changes_that_one():
    network = replace(NETWORK, lane_rows=NETWORK.lane_rows.joined(LaneRows.of([0], [2], cost=9)))
    edit = edit_for_cell(network, columns.LANES, 2, columns.LANES.column("cost"), "7")
    assert lanes_of(apply_edits(network, [edit]).network).cost.tolist() == [1, 2, 7]


def test_a_depot_keeps_its_colour_when_others_come_and_go():
    colours = DepotColours(["Alder", "Birch"])
    birch = colours.of("Birch")
    others = {colours.of(f"Depot {number}").name() for number in range(30)}
    assert colours.of(" birch") == birch
    assert len(others - {birch.name()}) == 30
