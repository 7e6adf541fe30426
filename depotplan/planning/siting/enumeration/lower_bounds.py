"""Lower bounds on the total with one depot at another site, far quicker than solving for it.

Each place is priced at what the other depots would charge it. The bound is what they then cost in all, less the most
that the depot could save by undercutting them from the new site. It holds at any prices.
"""

import math
from typing import NamedTuple

import numpy as np

from depotplan.geography.lanes import Lanes, lanes_of
from depotplan.model.arrays import Floats, Ints
from depotplan.model.network import Network
from depotplan.model.progress import Progress
from depotplan.planning.siting.choices.options import PooledOptions, facility_options, usable_lanes
from depotplan.planning.siting.evaluation.flow_subproblem import evaluate
from depotplan.planning.siting.lagrangian.decomposition import decompose
from depotplan.planning.siting.lagrangian.savings import Savings
from depotplan.planning.siting.local_search.interchange import DeliveredPrices
from depotplan.planning.siting.straight_lines import StraightLines
from depotplan.planning.solution import Solution


class Prices(NamedTuple):
    price: Floats
    """For each place."""
    total: float
    """The bound if the depot saved nothing."""


class LowerBounds:
    def __init__(self, options: PooledOptions, place: int, present: Solution, progress: Progress) -> None:
        self._options = options
        self._place = place
        self._decomposition = decompose(options)
        self._others = options.present & (options.place != place)
        arc = options.without_lanes.facility_arc[place]
        self._handling_cost = float(options.without_lanes.cost[arc])
        self._supply = float(options.without_lanes.upper[arc])
        progress.check()
        self.prices = [self.prices_in(present)]
        without_it = evaluate(options.problem_of(self._others), progress)
        if without_it.solution and not without_it.score.short:
            self.prices.append(self.prices_in(without_it.solution))

    @classmethod
    def of(cls, network: Network, place: int, present: Solution | None, progress: Progress) -> "LowerBounds | None":
        """None where these bounds do not hold."""
        # Lanes into the depot would move with it, and those belong to the others' costs.
        if present is None or network.kind_of(place) == "hub" or (lanes_of(network).destination == place).any():
            return None
        options = facility_options(network)
        return cls(options, place, present, progress) if isinstance(options, PooledOptions) else None

    def prices_in(self, solution: Solution) -> Prices:
        """The bounds that these give are tightest near where the depot stands in the solution."""
        options = self._options
        price = DeliveredPrices(solution).without(self._place)
        values, constant = self._decomposition.values(self._others, price)
        total = constant + values[self._others].sum() + options.fixed_cost[options.place == self._place].sum()
        rounding = 1e-12 * float(np.abs(price) @ self._decomposition.demand)
        return Prices(price, total - rounding)

    def by_straight_lines(self, lines: StraightLines, savings: Savings, prices: Prices, rows: Ints) -> Floats:
        """For these towns as sites, where the lines are exact. `savings` are from all the towns."""
        towns = lines.network.town_places()
        figures = np.array([self._supply]), np.array([self._handling_cost])
        saving, _ = savings.at(lines.points[towns[rows]], prices.price[towns], *figures)
        return prices.total - saving[:, 0]

    def with_lanes(self, laid: Lanes) -> float:
        """`laid` are the lanes that the depot would have."""
        lanes = usable_lanes(self._options.network, laid)
        capacity = np.minimum(lanes.capacity, self._decomposition.most_inflow[lanes.destination])
        best = -math.inf
        for price, total in self.prices:
            saving = price[lanes.destination] - lanes.cost - self._handling_cost
            worthwhile = np.flatnonzero(saving > 0)
            worthwhile = worthwhile[np.argsort(-saving[worthwhile])]
            sent_so_far = np.minimum(np.cumsum(capacity[worthwhile]), self._supply)
            best = max(best, total - float(np.diff(sent_so_far, prepend=0) @ saving[worthwhile]))
        return best
