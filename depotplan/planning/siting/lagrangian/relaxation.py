"""A lower bound by Lagrangian relaxation: prices replace the rule that each town gets what it needs.

At any prices, each option's best flow is a knapsack and the best choice is a sort, and their sum is a true bound.
The prices are raised where too little arrives and lowered where too much does, along a running average of those
subgradients (the volume algorithm). The same average of the choices shows which options are in doubt.
"""

from dataclasses import dataclass

import numpy as np

from depotplan.model.arrays import Flags, Floats
from depotplan.model.progress import Progress
from depotplan.planning.siting.lagrangian.decomposition import Decomposition
from depotplan.planning.siting.lagrangian.knapsacks import solve_knapsacks
from depotplan.planning.siting.lagrangian.site_selection import Scope, Selector

_ROUNDING = 1e-14
"""Taken off a bound for each unit of the figures summed, so that rounding cannot lift it above the truth."""
_FIRST_STEP_FACTOR = 0.3
_PATIENCE = 5
"""The step factor shrinks after this many steps without a gain."""
_OVERSHOOT = 0.002
"""Steps aim this share beyond the cutoff. Aimed at it, they would shrink to nothing on the way."""
_MOST_WEIGHT = 0.15


@dataclass(frozen=True, eq=False)
class Relaxed:
    """The optimum of the relaxed problem at some prices. Its `value` is a lower bound."""

    value: float
    price: Floats
    values: Floats
    """Of each option."""
    choice: Flags
    subgradient: Floats
    """What each node lacks."""

    def bound_on(self, other: Flags) -> float:
        """On the total of another choice in the same scope."""
        return self.value + float(self.values[other].sum() - self.values[self.choice].sum())


class Relaxation:
    def __init__(self, decomposition: Decomposition, progress: Progress) -> None:
        self._decomposition = decomposition
        self._progress = progress
        demand = decomposition.demand
        knapsacks = decomposition.knapsacks
        total_demand = float(demand.sum()) or 1.0
        # A node's price moves by its imbalance as a share of what usually passes through it.
        throughput = np.where(demand > 0, demand, total_demand / len(demand))
        throughput[knapsacks.tail] += total_demand / max(1, min(len(decomposition.options.network.facilities), 4))
        self._scaling = 1 / throughput
        self._scaling[decomposition.source] = 0
        some_costs = knapsacks.cost[:: 1 + len(knapsacks.cost) // 10_000]
        self._usual_total = total_demand * float(np.median(np.abs(some_costs))) if len(some_costs) else 0.0

    def first_prices(self) -> Floats:
        """The cheapest way to reach each place by up to three lanes, with each fixed cost spread over a full load."""
        decomposition = self._decomposition
        knapsacks = decomposition.knapsacks
        full_load = np.minimum(knapsacks.most, decomposition.demand.sum())
        fixed_cost = np.append(np.maximum(decomposition.options.fixed_cost, 0), 0)[decomposition.option]
        spread_cost = np.divide(fixed_cost, full_load, out=np.zeros(len(full_load)), where=full_load > 0)
        unit_cost = knapsacks.handling_cost + spread_cost
        price = np.full(len(decomposition.demand), np.inf)
        price[decomposition.source] = 0
        supplying = np.flatnonzero(knapsacks.tail == decomposition.source).tolist()
        passing_on = np.flatnonzero(knapsacks.tail != decomposition.source).tolist()
        for knapsack in (*supplying, *passing_on, *passing_on):
            self._progress.check()
            arcs = slice(knapsacks.begin[knapsack], knapsacks.end[knapsack])
            delivered_price = knapsacks.cost[arcs] + unit_cost[knapsack] + price[knapsacks.tail[knapsack]]
            np.minimum.at(price, knapsacks.head[arcs], delivered_price)
        return np.where(np.isfinite(price), price, price[np.isfinite(price)].max())

    def solve(self, scope: Scope, selector: Selector, price: Floats) -> Relaxed:
        decomposition = self._decomposition
        values, constant = decomposition.values(scope.allowed, price)
        choice = selector.choose(values)
        surplus = -decomposition.demand
        solve_knapsacks(decomposition.knapsacks, decomposition.knapsacks_of(choice), price, surplus)
        chosen = values[choice]
        rounding = _ROUNDING * float(np.abs(price) @ decomposition.demand + np.abs(chosen).sum())
        return Relaxed(constant + float(chosen.sum()) - rounding, price, values, choice, -surplus)

    def ascend(
        self, scope: Scope, selector: Selector, price: Floats, cutoff: float, steps: int
    ) -> tuple[Relaxed, Floats]:
        """The best bound for the scope that some steps from `price` reach. Ends early at `cutoff`.

        Also returns how often each option was chosen of late, from 0 to 1.
        """
        scaling = self._scaling
        best = self.solve(scope, selector, price)
        direction = best.subgradient
        share = best.choice.astype(float)
        step_factor = _FIRST_STEP_FACTOR
        failures = 0
        for step in range(steps):
            self._progress.check()
            slope = float(direction**2 @ scaling)
            if best.value >= cutoff or slope <= 0 or step_factor < 1e-5:
                break
            largest_gap = abs(best.value) + 0.1 * self._usual_total or 1.0
            gap = min(cutoff - best.value + _OVERSHOOT * abs(best.value), largest_gap)
            tried = self.solve(scope, selector, best.price + (step_factor * gap / slope) * direction * scaling)
            if tried.value > best.value:
                best = tried
                failures = 0
                if (tried.subgradient * direction) @ scaling >= 0:
                    step_factor = min(2.0, step_factor * 1.3)
            else:
                failures += 1
                if failures % _PATIENCE == 0:
                    step_factor *= 0.66
            weight = _weight(direction, tried.subgradient, scaling)
            direction = direction + weight * (tried.subgradient - direction)
            share += max(weight, 1 / (step + 2)) * (tried.choice - share)
        return best, share


def _weight(direction: Floats, subgradient: Floats, scaling: Floats) -> float:
    """The weight for the newest subgradient that makes the average shortest, within limits."""
    change = subgradient - direction
    scaled = change * scaling
    length = float(scaled @ change)
    if not length:
        return _MOST_WEIGHT
    return min(_MOST_WEIGHT, max(_MOST_WEIGHT / 10, -float(scaled @ direction) / length))
