"""Runs one solver on one saved network, in a process of its own: `peers.py SOLVER FILE` prints cost, seconds, MB.

Each function does the set-up that is not timed, and returns the call that is.
"""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from measuring import best_time, peak_megabytes

Solve = Callable[[], float]
NOT_APPLICABLE = 4


def depotplan(tail: Any, head: Any, cost: Any, upper: Any, supply: Any) -> Solve:
    from depotplan.engine import min_cost_flow
    from depotplan.planning.solve import warm_up

    warm_up()
    return lambda: min_cost_flow(tail, head, cost, supply, upper=upper).cost or 0


def ortools(tail: Any, head: Any, cost: Any, upper: Any, supply: Any) -> Solve:
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    solver = SimpleMinCostFlow()
    solver.add_arcs_with_capacity_and_unit_cost(tail, head, np.minimum(upper, supply[supply > 0].sum()), cost)
    solver.set_nodes_supplies(np.arange(len(supply)), supply)
    return lambda: solver.optimal_cost() if solver.solve() == solver.OPTIMAL else float("nan")


def ot(tail: Any, head: Any, cost: Any, upper: Any, supply: Any) -> Solve:
    """POT takes only a full grid with no limits on lanes. A last column takes the surplus."""
    from ot import emd2

    from_source = tail == len(supply) - 1
    towns = np.flatnonzero(supply < 0)
    stock = upper[from_source].astype(float)
    if not len(stock) or len(tail) != len(stock) * (len(towns) + 1) or upper[~from_source].min() < supply.max():
        sys.exit(NOT_APPLICABLE)
    grid = np.zeros((len(stock), len(towns) + 1))
    grid[tail[~from_source], head[~from_source] - towns[0]] = cost[~from_source]
    needs = np.append(-supply[towns], stock.sum() - supply.max())
    return lambda: emd2(stock, needs, grid, numItermax=10**9)


def highspy(tail: Any, head: Any, cost: Any, upper: Any, supply: Any) -> Solve:
    from highspy import Highs

    def solve() -> float:
        highs = Highs()
        count = len(tail)
        highs.silent()
        highs.addRows(len(supply), supply, supply, 0, np.zeros(0), np.zeros(0), np.zeros(0))
        rows = np.column_stack([tail, head]).ravel()
        signs = np.tile([1.0, -1.0], count)
        limits = np.where(upper < 2**62, upper, np.inf)
        highs.addCols(count, cost, np.zeros(count), limits, 2 * count, 2 * np.arange(count), rows, signs)
        highs.run()
        return highs.getObjectiveValue()

    return solve


def networkx(tail: Any, head: Any, cost: Any, upper: Any, supply: Any) -> Solve:
    from networkx import MultiDiGraph, network_simplex

    graph = MultiDiGraph()
    graph.add_nodes_from((node, {"demand": -amount}) for node, amount in enumerate(supply.tolist()))
    for start, end, price, limit in np.column_stack([tail, head, cost, upper]).tolist():
        graph.add_edge(start, end, weight=price, capacity=limit if limit < 2**62 else float("inf"))
    return lambda: network_simplex(graph)[0]


SOLVERS = {"depotplan": depotplan, "OR-Tools": ortools, "POT": ot, "HiGHS": highspy, "NetworkX": networkx}
"""Each function has the name of the module that it needs."""

if __name__ == "__main__":
    figures = np.fromfile(sys.argv[2], np.int64)
    *arcs, supplies = np.split(figures[2:], figures[1] * np.arange(1, 5))
    seconds, total = best_time(SOLVERS[sys.argv[1]](*arcs, supplies))
    print(round(total), seconds, peak_megabytes())
