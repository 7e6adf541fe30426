import math
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import depotplan
from depotplan.model.progress import Progress
from depotplan.planning import lane_prices
from depotplan.planning.lane_prices import lane_prices_table
from tests.planning.reference import grid_network, reference_optimum


def random_grid(seed):
    """With many ties, where a lane's reduced cost alone would not tell."""
    rng = np.random.default_rng(seed)
    supply = {f"Depot {at}": 10 * rng.integers(2, 5) for at in range(3)}
    return grid_network(supply, {f"Town {at}": 10 for at in range(6)}, rng.integers(1, 9, (3, 6)))


@pytest.mark.parametrize("seed", range(4))
def test_the_plan_is_cheapest_just_within_each_range_and_not_beyond(seed):
    network = random_grid(seed)
    plan = depotplan.solve(network)
    table = lane_prices_table(plan, Progress())
    quantity = table.column("Quantity").values

    def stays_cheapest(lane, change):
        rows = network.lane_rows.with_values(lane, cost=network.lane_rows.cost[lane] + change)
        lowest = reference_optimum(replace(network, lane_rows=rows))[1]
        return math.isclose(lowest, plan.total_cost + change * quantity[lane], abs_tol=1e-6)

    assert len(table) == 18
    for title, sign in (("Can fall by", -1), ("Can rise by", 1)):
        for lane, room in enumerate(table.column(title).values):
            assert stays_cheapest(lane, sign * (100 if math.isnan(room) else room))
            assert math.isnan(room) or not stays_cheapest(lane, sign * (room + 0.1))


def test_only_a_small_plans_workbook_has_the_sheet(tmp_path, monkeypatch):
    plan = depotplan.solve(random_grid(0))
    for most, expected in ((18, True), (17, False)):
        monkeypatch.setattr(lane_prices, "MOST_LANES", most)
        depotplan.export(plan, tmp_path / "plan.xlsx")
        assert ("Lane prices" in openpyxl.load_workbook(tmp_path / "plan.xlsx").sheetnames) == expected
