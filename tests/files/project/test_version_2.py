from pathlib import Path

import pytest

import depotplan

VERSION_2 = Path(__file__).with_name("version-2.depotplan")
"""Has products, periods, supplies, stock, rates and lanes by product. Never make it again: users have such files."""


def test_a_stored_company_opens_whole():
    network = depotplan.load(VERSION_2)
    (edit,) = network.scenarios[0].edits
    assert (edit.product, edit.period) == ("Product 0", "Month 1")
    # The total that a separate linear programme gave for the data that was saved.
    assert depotplan.solve(network).total_cost == pytest.approx(1092.055)
