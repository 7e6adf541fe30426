"""A model with hubs, one of whose ranges stops short of the last hub or town, as it does when a model has grown."""

import pytest

import depotplan
from tests.files.reading.formulas.solver_books import read_file, said, save
from tests.files.reading.formulas.test_models import check

MODEL = """
Cost to hubs|North|South
Alder|2|1
Birch|3|2

Cost to towns|Cove|Dale|Esk
North|4|6|5
South|3|2|1

Flow to hubs|North|South|Sent|Supply
Alder|||=SUM(B10:C10)|70
Birch|||^|55

Flow to towns|Cove|Dale|Esk
North
South
Received|=SUM(B14:B15)|>|>
Demand|30|45|35

Hub|In|Out|Capacity|Handling
North|=SUM(B10:B11)|=SUM(B14:D14)|100|1
South|=SUM(C10:C11)|^|60|0.5

Total cost|=SUMPRODUCT(B2:C3,B10:C11)+SUMPRODUCT(B6:D7,B14:D15)+SUMPRODUCT(B20:B21,E20:E21)
solver min B23 by B10:C11,B14:D15 where D10:D11 <= E10:E11; B16:D16 = B17:D17; B20:B21 = C20:C21; B20:B21 <= D20:D21
"""
# South takes its 60 to Esk and Dale for 85, and North the rest for 240. Reaching the hubs costs 200, and handling 80.
TOTAL = "605"
SHORT_TOTAL = {"B6:D7,B14:D15": "B6:C7,B14:C15"}
HANDLING_ON_LEAVING = {"B20:B21,E20:E21": "C20:C21,E20:E21"}
WITHOUT_ESK = {**SHORT_TOTAL, ",B14:D15 where": ",B14:C15 where", "B16:D16 = B17:D17": "B16:C16 = B17:C17"}

SLIPS = {
    "the costs": (SHORT_TOTAL, f"{TOTAL}; warns leaves out the cost of D14 and D15"),
    "the costs, with a factor": (
        {**SHORT_TOTAL, "Total cost|=": "Total cost|=2*(", "E20:E21)": "E20:E21))"},
        "1210; warns leaves out the cost of D14 and D15",
    ),
    "the costs, with handling in their place": (
        {**SHORT_TOTAL, **HANDLING_ON_LEAVING},
        "warns uses the costs in Model!B6:D7, but leaves out Model!D6:D7",
    ),
    "the capacities": ({"B20:B21 <= D20:D21": "B20 <= D20"}, "warns leaves out Model!D21. So does the plan"),
    "the handling": ({"B20:B21,E20:E21": "B20,E20"}, "575; warns leaves out Model!E21. So does the plan"),
    "the balances": ({"B20:B21 = C20:C21": "B20 = C20"}, f"{TOTAL}; warns No constraint ties what South sends"),
    "the changing cells": (
        {",B14:D15 where": ",B14:C15 where"},
        f"{TOTAL}; warns uses none of its changing cells; warns leave out the lanes to Esk",
    ),
    "a town's sum": ({"=SUM(B14:B15)": "=SUM(B14:B14)"}, f"{TOTAL}; warns Model!B15, which Cove receives"),
}


def grown(changes, tmp_path):
    text = MODEL
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    return save(text, tmp_path / "model.xlsx")


@pytest.mark.parametrize("changes", [{}, HANDLING_ON_LEAVING], ids=["on arriving", "on leaving"])
def test_handling_stays_handling_wherever_the_total_charges_it(changes, tmp_path):
    reading = read_file(grown(changes, tmp_path))
    check(reading, TOTAL)
    assert depotplan.as_dict(depotplan.solve(reading.network))["costs"]["handling"] == 80
    assert not said(reading, "warning")


@pytest.mark.parametrize(("changes", "outcome"), SLIPS.values(), ids=SLIPS)
def test_a_range_that_stops_short(changes, outcome, tmp_path):
    check(read_file(grown(changes, tmp_path)), outcome)


def test_the_planner_may_plan_for_places_that_the_model_lacks(tmp_path):
    path = grown(WITHOUT_ESK, tmp_path)
    reading = read_file(path)
    check(reading, "towns Cove,Dale; warns also shows Esk")
    assert said(reading, "warning").count("\n") == 0
    (question,) = reading.questions
    check(read_file(path, use=question.options[0].value), "towns Cove,Dale")
    check(read_file(path, use=question.options[1].value), f"{TOTAL}; towns Cove,Dale,Esk; warns The whole sheet")


def test_a_supply_that_was_applied_is_not_also_said_to_be_left_out(tmp_path):
    signs = {"Sent|Supply": "Sent||Supply", "C10)|70": "C10)|<=|70", "^|55": "^|<=|55"}
    reading = read_file(grown({**signs, "D10:D11 <= E10:E11": "D10 <= F10"}, tmp_path))
    check(reading, f"{TOTAL}; warns It was applied")
    assert "not applied" not in said(reading, "warning")


def test_a_stored_plan_from_before_the_model_grew_is_no_rival(tmp_path):
    old_plan = {"Alder|||": "Alder|30||", "North\n": "North|30\n", "E20:E21)": "E20:E21)→210"}
    check(read_file(grown(old_plan, tmp_path)), "notes 210, matches; notes demands and limits of Dale and Esk")
