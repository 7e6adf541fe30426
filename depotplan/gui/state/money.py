"""Whether a total is money. With distances but no freight rate it is only quantity × distance."""

from dataclasses import replace

import numpy as np

from depotplan.geography.lanes import lanes_of
from depotplan.model.network import Network
from depotplan.results.plan import Plan


def lacks_rate(network: Network) -> bool:
    """Whether some lane has only a distance, with nothing to say what that costs."""
    if network.has_rate:
        return False
    lanes = lanes_of(network)
    own = network.product_lanes
    return bool((np.isnan(lanes.cost) & ~lanes.products_only).any() or (np.isnan(own.cost) & (own.distance > 0)).any())


def is_money(plan: Plan) -> bool:
    return plan.network.has_rate or not np.isnan(plan.shipments.cost).any()


def amount_text(plan: Plan, amount: float, *, signed: bool = False) -> str:
    """A part of the plan's total, or a change in it. It has no unit where costs and bare distances are mixed."""
    settings = plan.network.settings
    if not is_money(plan):
        is_pure = plan.costs and plan.costs.total == plan.costs.transport and np.isnan(plan.shipments.cost).all()
        unit = f"{settings.one_unit}-{settings.distance_unit}" if is_pure and settings.distance_unit else ""
        settings = replace(settings, currency=unit)
    return settings.money(amount, signed=signed)
