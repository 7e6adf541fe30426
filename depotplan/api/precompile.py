"""Compiles ahead of the first solve, for run.py, the wheel's build and the installer's.

python -m depotplan.api.precompile

numba compiles a loop for the types that it is called with, so this does a little of each kind of work.
"""

import numpy as np

from depotplan.engine import min_cost_flow
from depotplan.model.progress import Progress
from depotplan.planning.solve import warm_up


def compile_everything() -> None:
    warm_up()
    _compile_classic_rules()
    _compile_site_search()


def _compile_classic_rules() -> None:
    from depotplan.planning.method.race import ENTRANTS

    for entrant in ENTRANTS:
        min_cost_flow([0], [1], [1], [1, -1], pricing=entrant.pricing, method=entrant.method)


def _compile_site_search() -> None:
    from depotplan.planning.siting.lagrangian import knapsacks
    from depotplan.planning.siting.lagrangian.savings import Savings
    from depotplan.planning.siting.location_allocation.alternation import Customers, Depots, alternate

    knapsacks.warm_up()
    points = np.eye(3)
    ones = np.ones(3)
    savings = Savings(points, ones, 1.0, 1.0, Progress())
    _, lowest_bin = savings.at(points, ones, ones, ones)
    savings.shares_served(points, ones, ones, lowest_bin, np.ones(lowest_bin.shape))
    x, y, z = points.astype(np.float32)
    singles = ones.astype(np.float32)
    customers = Customers(x, y, z, singles, singles, singles, singles, ones)
    alternate(customers, Depots(points.copy(), np.zeros(3), ones, ones, np.ones(3, bool)), 1, 1)


if __name__ == "__main__":
    compile_everything()
