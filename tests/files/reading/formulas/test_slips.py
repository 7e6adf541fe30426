"""One plain tableau, whose Solver model or total is spoilt in the ways that authors spoil them."""

import re

import pytest

from tests.files.reading.formulas.solver_books import edit, read_file, said, save
from tests.files.reading.formulas.test_models import check

TABLEAU = """
Costs|Cove|Dale|Esk|Supply
Alder|4|7|9|70
Birch|8|5|3|55
Demand|30|45|35

Shipments|Cove|Dale|Esk
Alder|30|40|0|=SUM(B7:D7)→70
Birch|0|5|35|^→40
|=SUM(B7:B8)→30|>→45|>→35
Total cost|=SUMPRODUCT(B2:D3,B7:D8)→530
solver min B10 by B7:D8 where E7:E8 <= E2:E3; B9:D9 >= B4:D4
"""
TOTAL = "=SUMPRODUCT(B2:D3,B7:D8)→530"
LIMITS = "E7:E8 <= E2:E3; B9:D9 >= B4:D4"
UNSAVED = {TABLEAU.splitlines()[-1]: ""}
RATIO = {TOTAL: f"{TOTAL}|=E7-0.5*E8→50", LIMITS: f"{LIMITS}; C10 <= 0"}

SLIPS = {
    "none": ({}, "500; notes Your total in B10, 530, matches"),
    "a stale total": ({"→530": "→999"}, "500; warns Your total in B10, 999, does not match"),
    "a town left out of the total": (
        {TOTAL: "=SUMPRODUCT(B2:C3,B7:C8)→425"},
        "500; warns Model!B10 leaves out the cost of D7 and D8; warns does not match",
    ),
    "a town left out of the constraints": ({"B9:D9 >= B4:D4": "B9:C9 >= B4:C4"}, "500; warns no demand for"),
    "a town left out altogether": (
        {"by B7:D8": "by B7:C8", "B9:D9 >= B4:D4": "B9:C9 >= B4:C4", TOTAL: "=SUMPRODUCT(B2:C3,B7:C8)→425"},
        "395; warns also shows Esk",
    ),
    "no supplies": ({LIMITS: "B9:D9 >= B4:D4"}, "500; warns no constraint on what Birch sends"),
    "no demands": ({LIMITS: "E7:E8 <= E2:E3"}, "500; warns states no demand"),
    "no demands, and supplies that are exact": ({LIMITS: "E7:E8 = E2:E3"}, "500; warns states no demand"),
    "demands that are at most": ({">= B4:D4": "<= B4:D4"}, "500; warns may ship nothing"),
    "equal signs throughout": ({LIMITS: "E7:E8 = E2:E3; B9:D9 = B4:D4"}, "500; warns read as limits"),
    "supplies that are at least": ({LIMITS: "E7:E8 >= E2:E3; B9:D9 = B4:D4"}, "500; warns read as limits"),
    "every sign at least": ({"E7:E8 <=": "E7:E8 >="}, "560; warns Read each lane backwards"),
    "exact supplies above the most demanded": ({LIMITS: "E7:E8 = E2:E3; B9:D9 <= B4:D4"}, "500; warns no solution"),
    "changing cells that hold names": ({"by B7:D8": "by A6:D8"}, "500; warns out of date"),
    "sums that miss a column": ({"SUM(B7:D7)": "SUM(B7:C7)"}, "500; warns The sum in Model!E7 leaves out Model!D7"),
    "changing cells that take in the sums": ({"by B7:D8": "by B7:E9"}, "500; warns say nothing of most"),
    "a cost that the model does not use": (
        {"Supply": "Supply|Handling cost", "|9|70": "|9|70|1", "|3|55": "|3|55|2"},
        "500; warns Model!F2:F3 looks like the handling cost",
    ),
    "no saved model, and a total for the lanes alone": (
        {**UNSAVED, "Supply": "Supply|Handling cost", "|9|70": "|9|70|1", "|3|55": "|3|55|2"},
        "665; warns does not match",
    ),
    "no objective": ({"min B10": "min -"}, "500; warns has no objective"),
    "an objective that has moved": ({"min B10": "min B12"}, "500; warns Model!B12, does not depend"),
    "an objective that is a sum of shipments": ({"min B10": "min E7"}, "500; warns holds no costs"),
    "changing cells that were deleted": ({"by B7:D8": "by #REF!"}, "500; warns lost its changing cells"),
    "changing cells that have moved": ({"by B7:D8": "by H20:J21"}, "500; warns No formula uses"),
    "a constraint that was deleted": ({"E7:E8 <=": "#REF! <="}, "500; warns broken or lost"),
    "a sum that was typed over": ({"^→40": "40"}, "500; warns Model!E8 has no formula"),
    "a cost typed as text": ({"8|5|3": "8|'5|3"}, "500; warns leaves out the cost of C8"),
    "a mark for no lane": ({"8|5|3": "x|5|3"}, "500; warns no cost for B8"),
    "a lane held at 0": ({LIMITS: f"{LIMITS}; C8 = 0", "|9|70": "|9|80"}, "540"),
    "a limit that Solver was not told of": (
        {TOTAL: f"{TOTAL}|=C7→40|<=|10"},
        "500; warns shows a limit on Model!C10",
    ),
    "a ratio": (RATIO, "stops Model!C10 is no supply, demand or capacity"),
    "a constraint that is not linear": (
        {TOTAL: f"{TOTAL}|=MAX(B7:D8)→40", LIMITS: f"{LIMITS}; C10 <= 30"},
        "stops Model!C10, in one of Solver's constraints, is not in proportion",
    ),
    "a lane minimum above the demand": ({LIMITS: f"{LIMITS}; B7 >= 40"}, "540"),
    "a total that is not linear": (
        {TOTAL: f"{TOTAL[:-4]}+IF(E7>0,100,0)→630"},
        "stops Model!B10, in Solver's objective",
    ),
    "a total that is only rounded": ({TOTAL: "=ROUND(SUMPRODUCT(B2:D3,B7:D8),2)→530"}, "500; warns uses ROUND"),
    "a total that refers to itself": ({TOTAL: f"{TOTAL[:-4]}+B10→0"}, "stops refers to itself"),
    "an endless demand": ({"Demand|30": "Demand|1e300"}, "stops Model!B9, in one of Solver's constraints, has a limit"),
    "maximising": ({"solver min": "solver max"}, "stops was set to maximise"),
    "no saved model": (UNSAVED, "500; notes Your total in B10, 530, matches"),
    "no saved model, and a factor": ({**UNSAVED, TOTAL: f"{TOTAL[:-4]}*D10→1060||2"}, "1000; notes 1,060, matches"),
    "no saved model, and a factor in another cell": (
        {**UNSAVED, TOTAL: f"{TOTAL}|=B10*2→1060"},
        "500; warns not as in Model!C10",
    ),
    "no saved model, and a short total": (
        {**UNSAVED, TOTAL: "=SUMPRODUCT(B2:C3,B7:C8)→425"},
        "500; warns Model!B10",
    ),
}


def spoilt(changes, tmp_path, more=""):
    text = TABLEAU
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    return save(text + more, tmp_path / "model.xlsx")


@pytest.mark.parametrize(("changes", "outcome"), SLIPS.values(), ids=SLIPS)
def test_slip(changes, outcome, tmp_path):
    check(read_file(spoilt(changes, tmp_path)), outcome)


def test_a_sound_model_gets_no_warning_and_keeps_its_stored_total(tmp_path):
    reading = read_file(spoilt({}, tmp_path))
    total = reading.network.stored_total
    assert not said(reading, "warning")
    assert (str(total.cell), total.value, total.recomputed) == ("Model!B10", 530, 530)


def test_constraints_past_solvers_count_are_deleted_ones(tmp_path):
    path = spoilt({LIMITS: f"{LIMITS}; B7:D8 <= 25"}, tmp_path)
    check(read_file(path), "570")
    edit(path, lambda _, xml: re.sub('(name="solver_num"[^>]*>)3', r"\g<1>2", xml))
    check(read_file(path), "500")


def test_the_planner_may_go_on_without_a_constraint_or_with_costs_that_were_maximised(tmp_path):
    check(read_file(spoilt(RATIO, tmp_path), use="without the Solver model"), "500; warns Model!C10")
    check(read_file(spoilt({"solver min": "solver max"}, tmp_path), use="lowest cost"), "500; warns maximise")


def test_a_factor_on_distances_becomes_the_rate(tmp_path):
    path = spoilt({**UNSAVED, "Costs|": "Distance|", TOTAL: f"{TOTAL[:-4]}*0.35→185.5"}, tmp_path)
    assert read_file(path).network.settings.cost_per_distance == 0.35


def test_a_factor_that_was_used_gets_no_warning(tmp_path):
    reading = read_file(spoilt({**UNSAVED, TOTAL: f"{TOTAL[:-4]}*D10→1060||2"}, tmp_path))
    assert ("costs", "Model!D10") in [(role, str(area)) for role, area in reading.found]
    assert not said(reading, "warning")


def test_a_stored_plan_that_meets_a_demand_that_seems_too_large_is_told_of(tmp_path):
    reading = read_file(spoilt({**UNSAVED, "|9|70": "|9|7"}, tmp_path))
    assert "sends more than is allowed by the figures that were read for Alder" in said(reading, "warning")


def test_marked_ranges_come_before_the_model(tmp_path):
    path = spoilt({"Demand|30|45|35\n\n": "Demand|30|45|35\nNext year|10|10|10\n"}, tmp_path)
    check(read_file(path), "500")
    check(read_file(path, ranges={"demand": "Model!B5:D5"}), "120; warns Your choices were followed")


def test_a_stored_plan_that_breaks_the_limits_as_read_is_told_of(tmp_path):
    path = spoilt({"|9|70": "|9|70|7", "|3|55": "|3|55|5"}, tmp_path)
    reading = read_file(path, ranges={"supply": "Model!F2:F3"})
    assert "keeps to the workbook's own constraints, but not to the figures that were read for Alder and Birch" in said(
        reading, "warning"
    )


def test_what_the_formulas_read_is_there_to_be_coloured(tmp_path):
    found = read_file(spoilt({LIMITS: f"{LIMITS}; B7:D8 <= 25"}, tmp_path)).found
    assert {(role, str(area).removeprefix("Model!")) for role, area in found} >= {
        ("supply", "E2:E3"),
        ("demand", "B4:D4"),
        ("costs", "B2:D3"),
        ("old shipments (not used)", "B7:D8"),
        ("names", "A7:A8"),
    }


def test_coordinates_and_units_come_from_the_layout(tmp_path):
    places = "# Places\nTown|Latitude|Longitude\nCove|51|-8\nDale|52|-7\nEsk|53|-7\n"
    path = spoilt({LIMITS: f"{LIMITS}; C8 = 0", "|9|70": "|9|80", "Demand|": "Demand (pallets)|"}, tmp_path, places)
    network = read_file(path).network
    check(read_file(path), "540")
    assert list(network.towns.latitude) == [51, 52, 53]
    assert network.settings.quantity_unit == "pallets"


def test_sheets_with_a_model_each_are_a_question(tmp_path):
    path = spoilt({}, tmp_path, "# Tight" + TABLEAU.replace(LIMITS, f"{LIMITS}; B7:D8 <= 25"))
    check(read_file(path), 'stops --sheet "Model" or --sheet "Tight"')
    check(read_file(path, sheet="tight"), "570")
    check(read_file(path, sheet="Model"), "500")


@pytest.mark.parametrize(
    "other",
    [
        "# Copy" + TABLEAU,
        "# Old hidden" + TABLEAU.replace("4|7|9", "1|1|1"),
        "# Mix\n|Chairs|Tables\nMake|1|1\nProfit|3|5|=SUMPRODUCT(B2:C2,B3:C3)→8\nWood|2|7|=SUMPRODUCT(B2:C2,B4:C4)→9\n"
        "solver max D3 by B2:C2 where D4 <= 90; B2 >= 1",
    ],
    ids=["the same model", "a hidden model", "another kind of problem"],
)
def test_some_other_sheets_are_no_rivals(other, tmp_path):
    check(read_file(spoilt({}, tmp_path, other)), "500")


@pytest.mark.parametrize("corner", ["From \\ To", "To \\ From"])
def test_a_factor_follows_the_way_that_a_square_grid_was_read(corner, tmp_path):
    text = f"""
{corner}|Alder|Birch|Cove||Place|Supply|Demand
Alder|0|1|9||Alder|10
Birch|2|0|3||Birch
Cove|8|4|0||Cove||10

Shipments|Alder|Birch|Cove
Alder|0|0|0|=SUM(B7:D7)→0
Birch|0|0|0|^→0
Cove|0|0|0|^→0
Total|=SUMPRODUCT(B2:D4,B7:D9)*{{}}→0
"""
    plain, doubled = (read_file(save(text.format(factor), tmp_path / "square.xlsx")) for factor in (1, 2))
    check(plain, "40" if corner.startswith("From") else "60")
    check(doubled, "80" if corner.startswith("From") else "120")


def test_a_faulty_standard_workbook_beside_a_model_is_not_passed_over_in_silence(tmp_path):
    lists = "# Depots\nDepot|Supply\nYork|50\n# Towns\nTown|Demand\nBath|lots\n# Lanes\nFrom|To|Cost\nYork|Bath|2\n"
    check(read_file(spoilt({}, tmp_path, lists)), "500; warns Towns are no part of the model on Model")
