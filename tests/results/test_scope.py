import numpy as np
import pytest

from depotplan.planning.solve import solve
from depotplan.results.company_tables import company_table, names_of_tables
from depotplan.results.plan_tables import facilities_table, marginal_table, shipments_table, towns_table
from depotplan.results.scope import WHOLE, Scope
from tests.planning.companies import as_network, random_company


def totals(plan, scope):
    tables = [make(plan, scope) for make in (shipments_table, facilities_table, towns_table)]
    tables += [company_table(name, plan, scope) for name in names_of_tables(plan.network) if name != "Periods"]
    adding_up = ("Cost", "Transport", "Handling", "Supply", "Holding", "Cost to serve", "Demand", "Short", "New supply")
    return {
        (table.name, column.title): column.total()
        for table in tables
        for column in table.columns
        if column.title in adding_up
    }


def test_the_parts_of_a_plan_add_up_to_the_whole():
    plans = [plan for seed in range(30) if (plan := solve(as_network(random_company(seed)))).costs]
    assert len(plans) > 10
    for plan in plans:
        network = plan.network
        parts = [totals(plan, Scope(*cell)) for cell in np.ndindex(len(network.sizes), network.period_count)]
        whole = totals(plan, WHOLE)
        assert {key: sum(part.get(key, 0) for part in parts) for key in whole} == pytest.approx(whole, abs=1e-6)
        assert whole["Shipments", "Cost"] == pytest.approx(plan.costs.transport)
        assert len(marginal_table(plan)) == network.facilities.in_use.sum() + len(network.needs)
