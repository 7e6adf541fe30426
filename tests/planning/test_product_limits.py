import re
from dataclasses import replace

import pytest

from depotplan.model.company import DemandRows, StockRows, SupplyRows
from depotplan.model.names import Names
from depotplan.planning.plan_facts import place_facts
from depotplan.planning.product_limits import costly_limits
from depotplan.planning.solve import solve
from tests.planning.companies import as_network, random_company
from tests.planning.test_companies import merchant


def test_each_saving_that_is_promised_comes_true_in_its_scenario():
    tried = 0
    for seed in range(120):
        network = as_network(random_company(seed))
        plan = solve(network)
        for limit in costly_limits(plan) if plan.complete else ():
            if limit.trial:
                promised = float(re.search(r"\(([\d,.]+)\)", limit.text)[1].replace(",", ""))
                saved = plan.total_cost - solve(network, limit.trial).total_cost
                assert saved == pytest.approx(promised, abs=0.01), (seed, limit)
                tried += 1
    assert tried > 15


def test_a_supply_that_one_product_fills_has_its_marginal_value():
    supply = SupplyRows.of(depot=[0, 0, 1, 1], product=[0, 1, 0, 1], supply=99)
    network = replace(merchant(supply=supply), periods=Names())
    network = network.with_demand(DemandRows.of(town=1, product=[0, 1], demand=[0, 20]))
    assert solve(network).marginal_value[0] == 6


def test_a_place_says_when_it_is_full_what_it_holds_and_what_more_would_cost():
    plan = solve(merchant(stock=StockRows.of(place=[0], product=1, holding_cost=1)))
    assert "It is full in Mar and Apr. Its largest stock is 5 units (Lime in Mar)." in place_facts(plan, 0)
    assert "Serving it costs 117." in place_facts(plan, 3)
    assert "to 16 (Lime in Apr)" in place_facts(plan, 3)
