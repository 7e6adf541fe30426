import pytest

import depotplan
from depotplan.files.samples import SAMPLES
from depotplan.files.writing.standard import write_standard_workbook
from depotplan.model.messages import Level
from depotplan.results.today import against_today
from tests.planning.companies import as_network, random_company


@pytest.mark.parametrize("seed", range(20))
def test_a_company_reads_back_with_the_same_total(seed, tmp_path):
    network = as_network(random_company(seed))
    write_standard_workbook(network, tmp_path / "company.xlsx")
    again = depotplan.load(tmp_path / "company.xlsx")
    assert (again.products.names, again.periods) == (network.products.names, network.periods)
    assert depotplan.solve(again).total_cost == pytest.approx(depotplan.solve(network).total_cost)


def test_the_feed_merchant_builds_stock_for_the_peak(tmp_path):
    network = depotplan.load(SAMPLES["feed-merchant"].path)
    assert (len(network.products), network.periods[0], len(network.periods)) == (3, "Jul 2026", 12)
    plan = depotplan.solve(network)
    assert plan.complete and plan.costs.holding > 0
    assert not [message for message in plan.messages if message.level is Level.WARNING]
    write_standard_workbook(network, tmp_path / "again.xlsx")
    again = depotplan.load(tmp_path / "again.xlsx")
    assert again.scenarios == network.scenarios
    assert {(edit.product, edit.period) for each in again.scenarios for edit in each.edits} >= {
        ("", "Apr 2027"),
        ("Sheep feed", ""),
    }


def test_the_order_export_shows_a_saving():
    network = depotplan.load(SAMPLES["orders"].path)
    assert (len(network.depots), len(network.towns), len(network.products)) == (4, 60, 6)
    assert against_today(depotplan.solve(network)).saving > 0
