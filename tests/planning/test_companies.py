import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import depotplan
from depotplan import Edit, Scenario
from depotplan.files.project import open_project, save_project
from depotplan.model.company import DemandRows, ProductLanes, Products, Rates, StockRows, SupplyRows
from depotplan.model.messages import InputError
from depotplan.model.names import Names
from depotplan.model.network import Facilities, LaneRows, Network, Roads, Towns
from depotplan.planning.problem import state_problem
from depotplan.planning.shared_limits import certificate, solving
from depotplan.planning.solve import solution_of, solve
from depotplan.results.cost_to_serve import cost_to_serve
from depotplan.results.today import against_today
from tests.planning.companies import as_network, random_company, reference_optimum


def assert_optimal(company, seed):
    plan = solve(as_network(company))
    expected = reference_optimum(company)
    if expected is None:
        assert plan.costs is None and plan.diagnosis.text, seed
        return plan
    assert (plan.diagnosis.short if plan.diagnosis else 0) == pytest.approx(expected[0], abs=1e-6), seed
    assert plan.total_cost == pytest.approx(expected[1], rel=1e-7), seed
    assert_each_product_balances(plan)
    return plan


def assert_each_product_balances(plan):
    network, rows, needs, balance = plan.network, plan.shipments, plan.network.needs, Counter()
    for places, table, quantity in (
        (rows.destination, rows, rows.quantity),
        (rows.origin, rows, -rows.quantity),
        (plan.supplies.place, plan.supplies, plan.supplies.quantity),
        (network.town_places(needs.town), needs, plan.unmet - needs.quantity),
    ):
        for place, product, period, amount in zip(places, table.product, table.period, quantity, strict=True):
            balance[place, product, period] += amount
    assert all(abs(left) < 1e-7 for (place, *_), left in balance.items() if place not in network.stock.place)


@pytest.mark.parametrize("first", range(0, 240, 60))
def test_totals_agree_with_a_separate_lp(first):
    plans = [assert_optimal(random_company(seed), seed) for seed in range(first, first + 60)]
    assert sum(plan.complete for plan in plans) > 15
    assert sum(any("compete" in message.text for message in plan.messages) for plan in plans) > 8


def test_so_do_totals_found_by_pricing_the_limits(monkeypatch):
    monkeypatch.setattr(solving, "FEW_ARCS", 0)
    for seed in range(300, 350):
        assert_optimal(random_company(seed, towns=7), seed)


def test_the_plan_does_not_depend_on_the_order_of_the_rows():
    def shipped(company):
        rows = depotplan.as_dict(solve(as_network(company)))["shipments"]
        return sorted(
            (row["from"], row["to"], row["product"], row["period"], round(row["quantity"], 6)) for row in rows
        )

    for seed in range(50):
        company = random_company(seed)
        turned = {name: getattr(company, name)[::-1] for name in ("lanes", "own_lanes", "demand", "supply", "stock")}
        assert shipped(replace(company, **turned)) == shipped(company), seed


def test_the_costs_to_serve_add_up_to_what_the_towns_goods_cost():
    for seed in range(2, 60, 5):
        plan = solve(as_network(random_company(seed)))
        if plan.costs:
            assert cost_to_serve(plan).sum() == pytest.approx(plan.total_cost - plan.costs.fixed - plan.costs.shortage)


def test_a_company_comes_back_from_a_project(tmp_path):
    for seed in (0, 15, 21, 33):
        network = replace(
            as_network(random_company(seed)),
            scenarios=(Scenario("Less", Edit("scale demand", value=0.5, product="Product 0")),),
        )
        save_project(network, tmp_path / "company.depotplan")
        again = open_project(tmp_path / "company.depotplan")
        assert depotplan.as_dict(depotplan.compare(again)) == depotplan.as_dict(depotplan.compare(network))


def merchant(**parts):
    """Feed and lime for two towns in two months, from a near depot and a far one."""
    roads = Roads(Names(["Derg", "Erne", "Far"]), np.array([0, 1]), np.array([1, 2]), np.array([2.0, 8]))
    network = Network(
        Facilities.of(["Near", "Far"], site=["Derg", "Far"], capacity=[30, math.inf]),
        Towns.of(["Derg", "Erne"]),
        roads=roads,
        products=Products.of(["Feed", "Lime"], size=[1, 2]),
        periods=Names(["Mar", "Apr"]),
    )
    rows = DemandRows.of(town=[0, 1, 1, 1], product=[0, 0, 1, 1], period=[0, 0, 0, 1], demand=[4, 6, 5, 20])
    return replace(network.with_demand(rows), **parts)


@pytest.mark.parametrize(
    ("edits", "total"),
    [
        ([], 32 + 60 + 80),
        ([Edit("scale demand", value=0.5, product="lime")], 22 + 40),
        ([Edit("scale demand", value=0, period="Apr")], 32),
        ([Edit("set demand", "Derg", value=15, product="Lime", period="Apr")], 32 + 320),
        ([Edit("set demand", "Erne", value=1)], 12),
        ([Edit("set shortage cost", "Erne", value=10, product="Lime")], 32 + 60 + 50),
        ([Edit("set supply", "Near", value=40, period="Apr")], 32 + 80),
        ([Edit("set supply", "Near", value=40, period="Apr"), Edit("set supply", "Near", value=30)], 172),
        ([Edit("set supply", "Near", value=0, product="Lime")], 12 + 400),
        ([Edit("set minimum", "Far", value=1, period="Mar")], 178),
        ([Edit("set lane cost", "Far", "Erne", 1, product="Lime")], 12 + 25),
        ([Edit("set lane cost", "Far", "Erne", 1, product="Lime"), Edit("set lane cost", "Far", "Erne", 8)], 172),
        ([Edit("close lane", "Near", "Erne", product="Feed")], 172 + 36),
        ([Edit("set lane capacity", "Near", "Erne", 5, product="Lime")], 32 + 20 + 240),
        ([Edit("move", "Far", "Erne")], 0),
        ([Edit("add depot", "New", "Erne", product="Feed")], 160),
    ],
)
def test_edits_for_a_product_or_period_change_the_total_as_worked_out_by_hand(edits, total):
    assert solve(merchant(), Scenario("Trial", edits)).total_cost == total


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (Edit("scale demand", value=2, product="Lim"), 'Did you mean "Lime"'),
        (Edit("scale demand", value=2, period="June"), "Use Mar or Apr"),
        (Edit("close", "Far", period="Apr"), "holds for every period"),
    ],
)
def test_an_edit_for_what_is_not_there_is_refused(edit, words):
    with pytest.raises(InputError, match=words):
        solve(merchant(), Scenario("Trial", edit))


def test_stock_is_built_for_the_peak():
    plan = solve(merchant(stock=StockRows.of(place=[0], product=1, holding_cost=1)))
    assert depotplan.as_dict(plan)["stock"] == [{"place": "Near", "product": "Lime", "period": "Mar", "quantity": 5}]
    assert (plan.costs.transport, plan.costs.holding) == (112, 5)


def test_the_diagnosis_names_the_product_the_period_and_the_limit():
    plan = solve(merchant(supply=SupplyRows.of(depot=[0, 0], product=[0, 1], supply=[20, 12])))
    assert plan.diagnosis.text.startswith("Lime runs short in Apr, by 8 units for Erne.")
    assert "the supply of Lime at Near in Apr" in plan.diagnosis.text


def test_products_that_the_data_does_not_tell_apart_share_one_network():
    count = 300
    products = Products.of([f"Item {number}" for number in range(count)], size=1 + np.arange(count) % 3)
    rows = DemandRows.of(town=1, product=np.arange(count), period=0, demand=1)
    network = merchant(products=products).with_demand(rows)
    assert state_problem(network).nodes.layers == 2
    plan = solve(network)
    assert plan.total_cost == 30 * 2 + 570 * 8
    assert np.bincount(plan.shipments.product, plan.shipments.quantity).tolist() == [1] * count


def test_order_lines_give_todays_cost_with_their_returns_and_several_depots():
    rows = DemandRows.of(town=1, product=0, period=0, demand=[5, 4, -1], current_depot=["Near", "Far", "Far"])
    today = against_today(solve(merchant().with_demand(rows)))
    assert (today.total_cost, today.saving) == (10 + 24, 18)
    assert today.table.column("Today").labels[-1] == "Near 62.5%, Far 37.5%"


def test_banded_rates_follow_a_moved_depot_and_whole_loads_are_costed():
    rates = Rates.of(up_to=[5, 9], cost=[12, 30], load_size=6)
    plan = solve(merchant(rates=rates), Scenario("Moved", Edit("move", "Far", "Derg")))
    assert plan.total_cost == 60 * 2
    assert any("11 loads were paid in full, this plan would cost 132" in each.text for each in plan.messages)


def test_a_move_cannot_take_a_products_own_costs_along():
    own = ProductLanes.of(origin=[1], destination=3, product=1, cost=1)
    plan = solve(merchant(product_lanes=own), Scenario("Moved", Edit("move", "Far", "Derg")))
    assert plan.total_cost == 112
    assert any("Far → Erne holds for the old site only" in each.text for each in plan.messages)


def test_the_certificate_refuses_a_flow_that_breaks_a_shared_limit_or_costs_too_much():
    solution = solution_of(
        solve(merchant(lane_rows=LaneRows.of([0], [3], capacity=12), stock=StockRows.of(place=[1], product=0)))
    )
    problem, flow, bound = solution.problem, solution.flow, solution.pricing.bound
    certificate.check_optimal(problem, flow, bound)
    tighter = replace(problem.shared, rows=replace(problem.shared.rows, upper=problem.shared.rows.upper - 1))
    for wrong in (
        (replace(problem, shared=tighter), flow, bound),
        (problem, flow, bound - 0.01),
        (problem, flow / 2, bound),
    ):
        with pytest.raises(InputError, match="proven"):
            certificate.check_optimal(*wrong)


def test_products_planned_as_one_can_change_places_in_a_split_town():
    rows = DemandRows.of(town=1, product=[0, 1], period=0, demand=10)
    assert solve(merchant().with_demand(rows)).unique
    assert not solve(merchant().with_demand(rows.with_values(0, demand=20))).unique
