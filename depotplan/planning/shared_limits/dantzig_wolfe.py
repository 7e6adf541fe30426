"""Finds prices for the shared limits, and with them the arcs that a cheapest plan is likely to use."""

from dataclasses import dataclass

import numpy as np

from depotplan.model.arrays import Floats, Ints
from depotplan.model.progress import Progress
from depotplan.planning.problem import Problem
from depotplan.planning.problem.limits import SharedLimits
from depotplan.planning.shared_limits.master import Master
from depotplan.planning.shared_limits.priced_network import BlockPlans, PricedNetwork

_SMOOTHING = 0.7
"""How far each round's prices lean from the master's towards the best so far. The master's alone swing wildly."""
_GAP = 2e-5
"""Close enough: the exact steps that follow close the rest in fewer rounds."""
_MOST_SWEEPS = 60
_ROUNDS_PER_SWEEP = 15
"""Rounds on the likely arcs alone, after each solve on all of them."""


@dataclass(frozen=True, eq=False)
class Mix:
    """`arcs` are those of the plans that were mixed."""

    arcs: Ints
    flow: Floats
    pivots: int


def mixed_plan(problem: Problem, limits: SharedLimits, progress: Progress) -> Mix | None:
    """A flow that keeps to `limits` at nearly the least cost. None if no price would make it keep to them."""
    network = PricedNetwork(problem, limits, progress)
    master = Master(limits, network.blocks, network.typical_price)
    price = np.zeros(len(limits))
    for _ in range(_MOST_SWEEPS):
        plans = network.solve_whole(price)
        if plans is None or not master.solve_with(plans):
            return None
        bound = _bound(plans, price, limits)
        if _is_close(master.total, bound):
            if master.keeps_limits:
                break
            if not master.allow_higher_prices(network.highest_price):
                return None
        price = _better_price(network, master, price, bound, limits)
    flow = master.mixed_flow(len(problem.tail))
    is_used = flow != 0
    is_used[plans.arcs if plans else []] = True
    return Mix(np.flatnonzero(is_used), flow, network.pivots)


def _better_price(network: PricedNetwork, master: Master, price: Floats, bound: float, limits: SharedLimits) -> Floats:
    for _ in range(_ROUNDS_PER_SWEEP):
        trial = _SMOOTHING * price + (1 - _SMOOTHING) * master.price
        plans = network.solve_likely(trial)
        if plans is None or not master.solve_with(plans):
            break
        if _bound(plans, trial, limits) > bound:
            bound = _bound(plans, trial, limits)
            price = trial
        if _is_close(master.total, bound):
            break
    return price


def _bound(plans: BlockPlans, price: Floats, limits: SharedLimits) -> float:
    """No flow on the same arcs that keeps to the limits costs less."""
    return float(plans.cost.sum() + price @ plans.use.sum(axis=0)) - limits.worth(price)


def _is_close(total: float, bound: float) -> bool:
    return total - bound <= _GAP * abs(total)
