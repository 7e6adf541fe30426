"""A Lagrangian bound with every town as a site, for networks whose lanes are exactly their straight lines.

At any prices, the towns' payments less the depots' best `savings` are a lower bound. To find good prices, the choice
of the best sites is smoothed, which lets a quasi-Newton method work; first on groups of towns, and then on the towns
themselves. Only values on the towns themselves, with every site and no smoothing, count as bounds.
"""

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from depotplan.model.arrays import Floats, Ints
from depotplan.model.progress import Cancelled
from depotplan.planning.siting.deadline import Deadline
from depotplan.planning.siting.grouping import group_means, grouped
from depotplan.planning.siting.lagrangian.savings import Savings
from depotplan.planning.siting.location_allocation.sketch import DepotTypes
from depotplan.planning.siting.straight_lines import StraightLines
from depotplan.results.costing import PaidOn, charges_on
from depotplan.results.flow import Flow

_GROUPS_FOR_EACH_DEPOT = 50
_COARSE_STAGES = ((0.1, 40), (0.03, 80), (0.01, 120))
_FINE_STAGES = ((0.01, 25), (0.004, 50), (0.0015, 100), (0.0005, 200))
"""The temperature of the smoothing, as a share of one depot's transport cost, and the most steps at it."""
_NEGLIGIBLE = 1e-7


@dataclass(frozen=True, eq=False)
class _Market:
    """Customers, and the sites that may serve them. The first sites are those of the network's depots."""

    points: Floats
    demand: Floats
    shortage_cost: Floats
    sites: Floats


def raise_bound(
    lines: StraightLines, types: DepotTypes, good: Flow, deadline: Deadline, on_bound: Callable[[float], None]
) -> None:
    """`good` is a good plan, from which the first prices come. `on_bound` is called after every step."""
    network = lines.network
    towns = network.towns
    rows = np.flatnonzero(towns.demand > 0)
    homes = lines.points[: len(network.depots)]
    town_points = lines.points[network.town_places()]
    shortage_cost = np.nan_to_num(towns.shortage_cost[rows], nan=np.inf)
    fine = _Market(town_points[rows], towns.demand[rows], shortage_cost, np.vstack([homes, town_points]))
    depots = max(1, int(good.network.depots.in_use.sum()))
    depot_cost = float(charges_on(PaidOn.CARRIED, good).sum()) / depots
    if not depot_cost > 0:
        return
    price = np.minimum(_first_prices(good)[rows], shortage_cost)
    with contextlib.suppress(Cancelled):
        groups = max(500, _GROUPS_FOR_EACH_DEPOT * depots)
        if 2 * groups < len(rows):
            group = grouped(fine.points, fine.demand, groups)
            coarse = _coarse(fine, group, homes)
            dual = _Dual(lines, types, coarse, deadline, lambda _: on_bound(-math.inf))
            group_price = group_means(group, fine.demand, price)
            for temperature, steps in _COARSE_STAGES:
                group_price = dual.maximise(group_price, temperature * depot_cost, steps)
            price = np.minimum(group_price[group], shortage_cost)
            stages = list(_FINE_STAGES)
        else:
            stages = [*_COARSE_STAGES, *_FINE_STAGES]
        dual = _Dual(lines, types, fine, deadline, on_bound)
        for temperature, steps in stages:
            price = dual.maximise(price, temperature * depot_cost, steps)


def _first_prices(good: Flow) -> Floats:
    """For each town, the cost of serving the edge of its depot's area, which lies 1.5 times as far as the average."""
    network = good.network
    hauls = good.hauls
    sent = np.maximum(network.sum_by_facility(hauls.origin, hauls.quantity), 1e-300)
    at_edge = (1.5 * network.sum_by_facility(hauls.origin, hauls.quantity * hauls.freight)) / sent
    at_edge += charges_on(PaidOn.SHIPPED, good) / sent
    price = np.full(len(network.towns), np.median(at_edge[hauls.origin]))
    price[network.town_rows(hauls.destination)] = np.maximum(at_edge[hauls.origin], hauls.freight)
    return price


def _coarse(market: _Market, group: Ints, homes: Floats) -> _Market:
    points = group_means(group, market.demand, market.points)
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    demand = np.bincount(group, market.demand).astype(float)
    return _Market(points, demand, group_means(group, market.demand, market.shortage_cost), np.vstack([homes, points]))


class _Dual:
    def __init__(
        self,
        lines: StraightLines,
        types: DepotTypes,
        market: _Market,
        deadline: Deadline,
        on_bound: Callable[[float], None],
    ) -> None:
        self._types = types
        self._market = market
        self._on_bound = on_bound
        self._savings = Savings(market.points, market.demand, lines.cost_per_radian, lines.widest_angle, deadline)
        # Depots with the same supply and handling cost share a column of the savings.
        figures, self._column = np.unique(
            np.column_stack([types.supply, types.handling_cost]), axis=0, return_inverse=True
        )
        self._supply, self._handling_cost = figures.T
        self._homes = len(lines.network.depots)

    def maximise(self, price: Floats, temperature: float, steps: int) -> Floats:
        from scipy.optimize import Bounds, minimize

        market = self._market
        # In these units the curvature is much the same for every customer.
        usual = np.maximum(np.abs(price), np.abs(price).mean() / 10)
        unit = np.sqrt(temperature * usual / market.demand)

        def negated(scaled: Floats) -> tuple[float, Floats]:
            value, gradient = self._smoothed(scaled * unit, temperature)
            return -value / temperature, -gradient * unit / temperature

        limits = Bounds(-np.inf, market.shortage_cost / unit) if np.isfinite(market.shortage_cost).any() else None
        options = {"maxfun": steps, "maxiter": steps, "ftol": 1e-10, "gtol": 0}
        return minimize(negated, price / unit, jac=True, method="L-BFGS-B", bounds=limits, options=options).x * unit

    def _smoothed(self, price: Floats, temperature: float) -> tuple[float, Floats]:
        """The smoothed bound and its gradient."""
        market = self._market
        price = np.minimum(price, market.shortage_cost)
        saving, lowest_bin = self._savings.at(market.sites, price, self._supply, self._handling_cost)
        weight = np.zeros(saving.shape)
        choose = self._choose_sites if self._types.new is None else self._choose_depots
        exact, smoothed = choose(saving, temperature, weight)
        paid = float(price @ market.demand)
        self._on_bound(paid + exact - 1e-10 * float(np.abs(price) @ market.demand))

        used = np.flatnonzero(weight.sum(axis=1) > _NEGLIGIBLE)
        served = self._savings.shares_served(
            market.sites[used], price, self._handling_cost, lowest_bin[used], weight[used]
        )
        return paid + smoothed, market.demand * (1 - served)

    def _choose_sites(self, saving: Floats, temperature: float, weight: Floats) -> tuple[float, float]:
        """Each depot that may move takes its best site. Returns the exact and the smoothed cost, and fills `weight`."""
        types = self._types
        staying = np.flatnonzero(types.required & ~types.movable)
        weight[staying, self._column[staying]] = 1
        common = float(types.fixed_cost[types.required].sum() - saving[staying, self._column[staying]].sum())
        depots = np.bincount(self._column[types.movable], minlength=saving.shape[1])
        best = saving.max(axis=0)
        likelihood = np.exp((saving - best) / temperature)
        in_all = likelihood.sum(axis=0)
        weight += likelihood * (depots / in_all)
        return common - float(depots @ best), common - float(depots @ (best + temperature * np.log(in_all)))

    def _choose_depots(self, saving: Floats, temperature: float, weight: Floats) -> tuple[float, float]:
        """Each depot that may close, and a new one in each town, opens or not."""
        types = self._types
        towns = np.arange(self._homes, len(saving))
        existing = np.flatnonzero((types.required | types.optional)[: self._homes])
        site = np.concatenate([existing, towns])
        depot_type = np.concatenate([existing, np.full(len(towns), types.new)])
        column = self._column[depot_type]
        cost = types.fixed_cost[depot_type] - saving[site, column]
        required = types.required[depot_type]
        count = None if types.count is None else types.count - int(required.sum())
        exact, smoothed, share = _cheapest(cost[~required], count, temperature)
        weight[site[required], column[required]] = 1
        weight[site[~required], column[~required]] = share
        common = float(cost[required].sum())
        return common + exact, common + smoothed


def _cheapest(cost: Floats, count: int | None, temperature: float) -> tuple[float, float, Floats]:
    """The least sum of `count` of the costs, or of any number; the same when smoothed; and each cost's share."""
    from scipy.optimize import brentq
    from scipy.special import expit

    if count in (0, len(cost)):
        total = float(cost.sum()) if count else 0.0
        return total, total, np.full(len(cost), float(bool(count)))
    level = 0.0
    if count is not None:
        width = temperature * (10 + math.log(len(cost)))
        level = brentq(
            lambda at: expit((at - cost) / temperature).sum() - count, cost.min() - width, cost.max() + width
        )
    exact = np.minimum(cost, 0).sum() if count is None else np.partition(cost, count)[:count].sum()
    smoothed = level * (count or 0) - temperature * np.logaddexp(0, (level - cost) / temperature).sum()
    return float(exact), float(smoothed), expit((level - cost) / temperature)
