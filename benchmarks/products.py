"""Times `depotplan.solve` on several products and periods, beside HiGHS on the whole linear programme.

    python benchmarks/products.py [--seed N] [--highs-limit SECONDS]

Ours runs from the network's inputs to the finished plan. HiGHS's time leaves out stating its problem.
"""

import argparse
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import highspy
import numpy as np
from measuring import best_time, peak_megabytes, print_row
from networks import country
from scipy.sparse import coo_array

import depotplan
from depotplan.model.company import DemandRows, Products, StockRows, SupplyRows
from depotplan.model.names import Names
from depotplan.model.network import Network
from depotplan.planning.problem import state_problem
from depotplan.planning.solve import warm_up

PRODUCTS = Products.of(["Feed", "Seed", "Lime", "Salt", "Sand"], size=[1, 0.4, 2.5, 1, 1.5])
MONTHS = Names(["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"])


def with_products(network: Network, periods: Names, rng: np.random.Generator) -> Network:
    """Every town needs every product, with a peak in summer. Each depot has its own supply of each."""
    months = len(periods) or 1
    town, product, period = np.indices((len(network.towns), len(PRODUCTS), months)).reshape(3, -1)
    season = 1 - 0.4 * np.cos(2 * np.pi * period / 12) if periods else 1
    demand = np.ceil(network.towns.demand[town] * rng.uniform(0.2, 1.8, len(town)) * season)
    rows = DemandRows.of(town=town, product=product, period=period if periods else None, demand=demand)
    depot, supplied = np.indices((len(network.depots), len(PRODUCTS))).reshape(2, -1)
    share = rng.dirichlet(np.full(len(network.depots), 12), len(PRODUCTS))[supplied, depot]
    supply = np.ceil(1.15 * share * np.bincount(product, demand)[supplied] / months)
    return replace(
        network,
        depots=replace(network.depots, capacity=np.full(len(network.depots), np.inf)),
        products=PRODUCTS,
        periods=periods,
        supply=SupplyRows.of(depot=depot, product=supplied, supply=supply),
    ).with_demand(rows)


def shared_hubs(towns: int, seed: int) -> Network:
    """Everything passes through 20 hubs, which have a fifth more room in all than is needed."""
    network = with_products(country(5, towns, 20, seed), Names(), np.random.default_rng(seed))
    rows = network.lane_rows
    rows = rows.taken(network.is_hub(rows.origin) | network.is_hub(rows.destination))
    volume = network.demand.demand @ PRODUCTS.size[network.demand.product]
    hubs = replace(network.hubs, capacity=np.full(20, np.ceil(1.2 * volume / 20)))
    return replace(network, hubs=hubs, lane_rows=replace(rows, capacity=np.full(len(rows), np.inf)))


def months_with_stock(seed: int, storage: float = np.inf) -> Network:
    """Supply falls short of the peak, so stock is built. `storage` is a share of a depot's month."""
    network = with_products(country(20, 2000, seed=seed), MONTHS, np.random.default_rng(seed))
    month = np.bincount(network.supply.depot, network.supply.supply * PRODUCTS.size[network.supply.product])
    depots = replace(network.depots, storage=np.ceil(storage * month))
    return replace(network, depots=depots, stock=StockRows.of(place=np.arange(20), holding_cost=2))


NETWORKS: dict[str, Callable[[int], Network]] = {
    "5 products, 5 depots, 20 shared hubs, 2,000 towns": lambda seed: shared_hubs(2000, seed),
    "The same with 10,000 towns": lambda seed: shared_hubs(10_000, seed),
    "5 products × 12 months × 20 depots × 2,000 towns, with stock": months_with_stock,
    "The same with shared stores that fill": lambda seed: months_with_stock(seed, storage=0.7),
}


def time_ours(name: str, seed: int) -> tuple[float, float | None, float]:
    warm_up()
    network = NETWORKS[name](seed)
    # One run only, as a later one would reuse parts of the first, and hold both in memory.
    seconds, plan = best_time(lambda: depotplan.solve(network), runs=1)
    assert plan.complete
    return seconds, plan.total_cost, peak_megabytes()


def time_highs(name: str, seed: int, limit: float) -> tuple[float, float | None]:
    """With its default method. The total is None if it had not finished."""
    problem = state_problem(NETWORKS[name](seed))
    shared = problem.shared
    arcs = np.arange(len(problem.tail))
    rows = np.concatenate([problem.tail, problem.head, problem.source + 1 + shared.limit])
    values = np.concatenate([-np.ones(len(arcs)), np.ones(len(arcs)), shared.weight])
    matrix = coo_array((values, (rows, np.concatenate([arcs, arcs, shared.arc])))).tocsc()
    lower = np.concatenate([problem.demand, [-np.inf], shared.rows.lower])
    upper = np.concatenate([problem.demand, [np.inf], shared.rows.upper])
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("time_limit", limit)
    solver.addRows(len(lower), lower, upper, 0, [], [], [])
    columns = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    solver.addCols(len(arcs), problem.cost, problem.lower, problem.upper, *columns)
    start = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - start
    is_solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return seconds, solver.getObjectiveValue() + problem.fixed_cost if is_solved else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--highs-limit", type=float, default=100)
    options = parser.parse_args()
    print_row("Network", "depotplan", "HiGHS", "Ratio")
    print_row(*["---"] * 4)
    for name in NETWORKS:
        with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as process:
            ours, total, megabytes = process.submit(time_ours, name, options.seed).result()
            theirs, their_total = process.submit(time_highs, name, options.seed, options.highs_limit).result()
        assert their_total is None or np.isclose(total, their_total, rtol=1e-8), (total, their_total)
        over = "over " if their_total is None else ""
        print_row(name, f"{ours:.2f} s, {megabytes:.0f} MB", f"{over}{theirs:.1f} s", f"{over}{theirs / ours:.0f}×")


if __name__ == "__main__":
    main()
