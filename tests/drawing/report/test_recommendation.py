from dataclasses import replace

import pytest

import depotplan
from tests.drawing.report.pdf_text import pages_of
from tests.planning.siting.examples import along_a_road, three_sites

SEARCHES = {
    "ranking": lambda: depotplan.rank_sites(along_a_road(), "South"),
    "choice": lambda: depotplan.locate(three_sites()),
    "curve": lambda: depotplan.locate(three_sites(), depots=range(1, 4)),
}


@pytest.mark.parametrize("search", SEARCHES)
def test_the_first_page_has_the_recommendation_and_both_maps(search, tmp_path):
    result = SEARCHES[search]()
    depotplan.export(result, path := tmp_path / "sites.pdf")
    page = " ".join(pages_of(path)[0])
    advice = result.recommendation
    assert page.startswith("Recommendation")
    for text in (advice.what, advice.worth, advice.certainty, "Before: ", "After: "):
        assert text in page


def test_a_search_with_no_complete_plan_recommends_nothing(tmp_path):
    depotplan.export(depotplan.locate(three_sites(supply=(1, 1, 1))), path := tmp_path / "sites.pdf")
    assert pages_of(path)[0][0].startswith("Shipment plan")


def test_long_figures_do_not_cut_their_titles(tmp_path):
    network = along_a_road(demand=(5e8, 1e8, 1e8, 1e8, 6e8), supply=2e9)
    towns = replace(network.towns, current_depot=("North",) * 5)
    network = replace(network, towns=towns, settings=replace(network.settings, currency="Swiss francs"))
    depotplan.export(depotplan.rank_sites(network, "South"), path := tmp_path / "sites.pdf")
    page = " ".join(pages_of(path)[0])
    for title in ("Total cost", "Saving from the change", "Saving against today"):
        assert title in page
    assert "…" not in page
