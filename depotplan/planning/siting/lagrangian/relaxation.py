"""A lower bound by Lagrangian relaxation: prices replace the rule that each town gets what it needs.

At any prices, each option's best trade is a knapsack and the best choice is a sort, and their sum is a true bound.
The prices are raised where too little arrives and lowered where too much does, along a running average of those
imbalances (the volume algorithm). The same average of the choices shows which options are in doubt.
"""

from dataclasses import dataclass

import numpy as np

from depotplan.model.arrays import Flags, Floats
from depotplan.model.progress import Progress
from depotplan.planning.siting.lagrangian.decomposition import Senders
from depotplan.planning.siting.lagrangian.knapsacks import fill_bundles
from depotplan.planning.siting.lagrangian.site_selection import Scope, Selector

_ROUNDING = 1e-14
"""Taken off a bound for each unit of the figures summed, so that rounding cannot lift it above the truth."""
_FIRST_PACE = 0.3
_PATIENCE = 5
"""The pace slows after this many steps without a gain."""
_OVERSHOOT = 0.002
"""Steps aim this share beyond the cutoff. Aimed at it, they would shrink to nothing on the way."""
_MOST_BLEND = 0.15


@dataclass(frozen=True, eq=False)
class Bound:
    value: float
    price: Floats
    values: Floats
    """Of each option, at these prices."""
    choice: Flags
    share: Floats
    """How often each option was chosen of late, from 0 to 1."""


class Relaxation:
    def __init__(self, senders: Senders, progress: Progress) -> None:
        self._senders, self._progress = senders, progress
        demand, facilities = senders.demand, senders.options.network.first_town
        total = float(demand.sum()) or 1.0
        # A node's price moves by its imbalance as a share of what usually passes through it.
        usual = np.where(demand > 0, demand, total / len(demand))
        usual[senders.bundles.tail] += total / max(1, min(facilities, 4))
        self._mobility = 1 / usual
        self._mobility[senders.source] = 0
        some_costs = senders.bundles.cost[:: 1 + len(senders.bundles.cost) // 10_000]
        self._usual_total = total * float(np.median(np.abs(some_costs))) if len(some_costs) else 0.0

    def first_prices(self) -> Floats:
        """The cheapest way to reach each place by up to three lanes, with each fixed cost spread over a full load."""
        senders, bundles = self._senders, self._senders.bundles
        load = np.minimum(bundles.most, senders.demand.sum())
        fixed_cost = np.append(np.maximum(senders.options.fixed_cost, 0), 0)[senders.owner]
        toll = bundles.toll + np.divide(fixed_cost, load, out=np.zeros(len(load)), where=load > 0)
        price = np.full(len(senders.demand), np.inf)
        price[senders.source] = 0
        passing_on = np.flatnonzero(bundles.tail != senders.source).tolist()
        for bundle in np.flatnonzero(bundles.tail == senders.source).tolist() + 2 * passing_on:
            self._progress.check()
            arcs = slice(bundles.begin[bundle], bundles.end[bundle])
            offer = bundles.cost[arcs] + toll[bundle] + price[bundles.tail[bundle]]
            np.minimum.at(price, bundles.head[arcs], offer)
        return np.where(np.isfinite(price), price, price[np.isfinite(price)].max())

    def ascend(self, scope: Scope, selector: Selector, price: Floats, cutoff: float, steps: int) -> Bound:
        """The best bound for the scope that some steps from `price` reach. Ends early at `cutoff`."""
        senders, mobility = self._senders, self._mobility
        live = senders.switched_on(scope.allowed)

        def trade(price: Floats) -> tuple[float, Floats, Flags, Floats]:
            values, constant = senders.values(live, price)
            choice, surplus = selector.choose(values), -senders.demand
            fill_bundles(senders.bundles, senders.switched_on(choice), price, surplus)
            chosen = values[choice]
            rounding = _ROUNDING * float(np.abs(price) @ senders.demand + np.abs(chosen).sum())
            return constant + float(chosen.sum()) - rounding, values, choice, -surplus

        best, values, choice, direction = trade(price)
        share, pace, failures = choice.astype(float), _FIRST_PACE, 0
        for step in range(steps):
            self._progress.check()
            slope = float(direction**2 @ mobility)
            if best >= cutoff or slope <= 0 or pace < 1e-5:
                break
            reach = abs(best) + 0.1 * self._usual_total or 1.0
            gap = min(cutoff - best + _OVERSHOOT * abs(best), reach)
            tried = price + (pace * gap / slope) * direction * mobility
            value, new_values, new_choice, lack = trade(tried)
            weight = _blend(direction, lack, mobility)
            if value > best:
                best, price, values, choice, failures = value, tried, new_values, new_choice, 0
                if (lack * direction) @ mobility >= 0:
                    pace = min(2.0, pace * 1.3)
            elif (failures := failures + 1) % _PATIENCE == 0:
                pace *= 0.66
            direction = direction + weight * (lack - direction)
            share += max(weight, 1 / (step + 2)) * (new_choice - share)
        return Bound(best, price, values, choice, share)


def _blend(direction: Floats, lack: Floats, mobility: Floats) -> float:
    """The weight for the newest imbalance that makes the average shortest, within limits."""
    change = lack - direction
    scaled = change * mobility
    length = float(scaled @ change)
    return min(_MOST_BLEND, max(_MOST_BLEND / 10, -float(scaled @ direction) / length)) if length else _MOST_BLEND
