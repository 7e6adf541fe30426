"""Every part of the cost shows, and the parts add up, wherever a total is given."""

from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import depotplan
from depotplan import Edit, Scenario
from depotplan.cli.text import plan_text
from depotplan.drawing.comparison_summary import cost_bars
from depotplan.files.writing.export import export_comparison, export_plan
from depotplan.model.company import StockRows, SupplyRows
from depotplan.planning.siting.choices.aggregation import in_one_layer
from depotplan.planning.siting.choices.options import facility_options
from depotplan.results import costing
from depotplan.results.costing import CostPart, PaidOn
from depotplan.results.today import against_today
from tests.planning.reference import grid_network
from tests.planning.test_companies import merchant


@pytest.fixture
def add_cost(monkeypatch):
    def add(name, paid_on, rate):
        monkeypatch.setattr(costing, "COST_PARTS", (*costing.COST_PARTS, CostPart(name, paid_on, rate)))

    return add


@pytest.fixture
def network(add_cost):
    add_cost("road_toll", PaidOn.CARRIED, lambda network, lanes: np.full(len(lanes), 0.5))
    return merchant(
        supply=SupplyRows.of(depot=[0, 1], unit_cost=[1, 2]),
        stock=StockRows.of(place=[0], holding_cost=0.25),
        scenarios=(Scenario("Less", Edit("scale demand", value=0.5)),),
    )


def summed_rows(path, sheet):
    """The labels and values that the formula for the total adds up."""
    formulas = openpyxl.load_workbook(path)[sheet]
    values = openpyxl.load_workbook(path, data_only=True)[sheet]
    formula = next(row[1] for row in formulas.iter_rows(values_only=True) if str(row[0]).startswith("Total cost"))
    cells = values[formula.removeprefix("=SUM(").removesuffix(")").replace("$", "")]
    return {values.cell(cell.row, 1).value: cell.value for (cell,) in cells}


def test_supply_holding_and_an_added_cost_are_in_every_total(network, tmp_path):
    comparison = depotplan.compare(network)
    plan = comparison.plans[0]
    export_plan(plan, tmp_path / "plan.xlsx")
    export_comparison(comparison, tmp_path / "both.xlsx")
    bars = cost_bars(comparison, {})
    for parts in (
        summed_rows(tmp_path / "plan.xlsx", "Summary"),
        summed_rows(tmp_path / "both.xlsx", "Comparison"),
        dict(zip(bars.series, bars.bars[0].parts, strict=True)),
    ):
        assert all(parts[title] > 0 for title in ("Supply", "Holding", "Road toll"))
        assert sum(parts.values()) == pytest.approx(plan.total_cost)
    assert "Road toll" in plan_text(plan)


def test_a_scenario_may_have_a_part_that_the_baseline_lacks():
    scenario = Scenario("No lime", Edit("set supply", "Near", value=0, product="Lime"))
    comparison = depotplan.compare(replace(merchant(), scenarios=(scenario,)))
    assert all(len({figure.title for figure in row}) == 1 for row in comparison.figures())
    assert [bar.total for bar in cost_bars(comparison, {}).bars] == [172, 412]


def test_the_share_of_capacity_counts_every_period():
    used = next(row[0] for row in depotplan.compare(merchant()).figures() if row[0].title == "Near: capacity used")
    assert used.value == pytest.approx((20 + 30) / 60)


def test_a_product_that_an_edit_supplies_for_nothing_gets_a_warning():
    def warnings(supply):
        plan = depotplan.solve(
            merchant(supply=supply), Scenario("Lime", Edit("set supply", "Near", value=9, product="Lime"))
        )
        return [message.text for message in plan.messages if "no unit cost" in message.text]

    assert "Near supplies Lime" in warnings(SupplyRows.of(depot=[1], unit_cost=3))[0]
    assert not warnings(SupplyRows.of(depot=[0, 1], supply=[0, np.inf], unit_cost=[0, 3]))


def test_a_cost_on_one_products_supply_keeps_the_products_apart(add_cost):
    supply = SupplyRows.of(depot=[0, 0, 1, 1], product=[0, 1, 0, 1], unit_cost=[1, 2, 1, 2])
    add_cost("duty", PaidOn.SUPPLIED, lambda network, lanes: 1000.0 * (np.arange(len(network.supply)) == 1))
    plan = depotplan.solve(merchant(supply=supply))
    # As with no lime from Near, and 60 for the supplies.
    assert (plan.costs.duty, plan.total_cost) == (0, 412 + 60)


def test_each_cost_of_going_short_has_its_own_column_to_add_up(add_cost, tmp_path):
    add_cost("goodwill", PaidOn.SHORT, lambda network, lanes: np.full(len(network.needs), 0.25))
    plan = depotplan.solve(grid_network({"Alder": 1}, {"Derg": 5}, [[1]], towns={"shortage_cost": [3]}))
    export_plan(plan, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    formulas = {row[0]: row[1] for row in book["Summary"].values}
    cells = [formulas[title].rstrip(")").split(":")[-1].replace("$", "") for title in ("Shortage", "Goodwill")]
    assert [book["Shortfalls"][cell].value for cell in cells] == [12, 1]


def test_a_cost_that_lacks_a_figure_is_named(add_cost):
    add_cost("toll", PaidOn.CARRIED, lambda network, lanes: 0.01 * lanes.distance)
    with pytest.raises(depotplan.InputError, match="Toll"):
        depotplan.solve(grid_network({"Alder": 9}, {"Derg": 5}, [[1]]))


def test_a_site_search_by_periods_sees_a_cost_from_the_settings(add_cost):
    def grant(network, lanes):
        return np.full(len(network.facilities), -np.nan_to_num(network.settings.co2_per_distance))

    add_cost("grant", PaidOn.OPEN, grant)
    network = merchant()
    network = replace(network, settings=replace(network.settings, co2_per_distance=7))
    assert in_one_layer(facility_options(network)).fixed_cost.tolist() == [-7, -7]


def test_a_saving_that_comes_of_a_changed_price_is_not_the_plans(add_cost):
    add_cost("fuel", PaidOn.CARRIED, lambda network, lanes: network.settings.rate * lanes.distance)
    network = grid_network({"Alder": 9}, {"Derg": 5}, [[1]], holds="distance", towns={"current_depot": ["Alder"]})
    plan = depotplan.solve(network, Scenario("Cheap", Edit("set rate", value=0.5)))
    assert "change in the rate and the fuel cost" in against_today(plan).summary
