"""Workbooks that ask for something other than the cheapest plan as read."""

import pytest

import depotplan
from tests.files.reading.formulas.solver_books import read_file, said, save
from tests.files.reading.formulas.test_models import check
from tests.files.reading.formulas.test_slips import UNSAVED, spoilt
from tests.files.reading.other_formats import xml_2003, xml_rows

SITES = """
Costs|Cove|Dale|Capacity|Fixed cost
Alder|4|7|100|500
Birch|8|5|100|600
Cedar|6|6|100|700
Demand|30|45

Shipments|Cove|Dale|Open|Unused
Alder|0|0|0|=D2*D8-B8-C8→0
Birch|0|0|0|^→0
Cedar|0|0|0|^→0
|=SUM(B8:B10)→0|>→0|>→0
Total cost|=SUMPRODUCT(B2:C4,B8:C10)+SUMPRODUCT(E2:E4,D8:D10)→0
solver min B12 by B8:D10 where E8:E10 >= 0; B11:C11 = B5:C5; D8:D10 bin; D11 """


@pytest.mark.parametrize(("count", "total"), [("<= 2", 935), (">= 2", 1445), ("= 3", 2145)])
def test_the_site_search_keeps_to_the_models_count_of_sites(tmp_path, count, total):
    network = read_file(save(SITES + count, tmp_path / "a.xlsx")).network
    assert depotplan.locate(network).plan.total_cost == pytest.approx(total)


def test_a_count_of_sites_that_every_plan_keeps_to_is_not_mentioned(tmp_path):
    reading = read_file(save(SITES + "<= 3", tmp_path / "a.xlsx"))
    assert "depots open" not in said(reading, "warning") + said(reading, "note")


def test_a_total_labelled_as_a_profit_is_a_question(tmp_path):
    path = spoilt({**UNSAVED, "Costs|": "|", "Total cost": "Total profit"}, tmp_path)
    check(read_file(path), "stops Model!B10 is labelled as a profit")
    check(read_file(path, use="lowest cost"), "500; warns labelled as a profit")


def test_formulas_that_cannot_be_read_get_a_warning_unless_they_give_the_inputs(tmp_path):
    table = xml_rows(
        [["Costs", "Cove", "Dale", "Supply"], ["Alder", 4, 7, 70], ["Birch", 8, 5, 55], ["Demand", 30, 45]]
    )
    table = table.replace('<Cell><Data ss:Type="Number">70', '<Cell ss:Formula="=7*10"><Data ss:Type="Number">70')
    total = '<Row ss:Index="12"><Cell ss:Formula="=2*R2C2*R9C2"><Data ss:Type="Number">240</Data></Cell></Row>'
    path = tmp_path / "a.xml"
    path.write_bytes(xml_2003(table))
    assert not said(read_file(path), "warning")
    path.write_bytes(xml_2003(table + total))
    check(read_file(path), "345; warns such as the one in A12, could not be read")
