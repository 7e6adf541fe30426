"""Products that the data does not tell apart are planned as one commodity, and shared out again afterwards."""

from collections import defaultdict
from collections.abc import Hashable

import numpy as np

from depotplan.model.arrays import Ints
from depotplan.model.columns import EACH
from depotplan.model.network import Network
from depotplan.results.costing import PaidOn, rates_at_places


def commodity_of_product(network: Network, with_own_lanes: Ints) -> Ints:
    """Sizes and shortage costs may differ within a commodity. Limits, stock, and costs for each Size may not."""
    sizes = network.sizes
    if len(sizes) == 1:
        return np.arange(1)
    supply = network.supply
    unit_cost = rates_at_places(PaidOn.SUPPLIED, network)
    is_limited = np.isfinite(supply.supply) | ~np.isnan(supply.capacity_use)
    for_each = supply.product == EACH
    if EACH in network.stock.product or (for_each & (is_limited | (unit_cost != 0))).any():
        return np.arange(len(sizes))

    sources: dict[int, set[tuple[int, int, float]]] = defaultdict(set)
    for row in np.flatnonzero(~for_each & ~is_limited).tolist():
        product = supply.product.item(row)
        cost = float(unit_cost[row] / sizes[product])
        sources[product].add((supply.depot.item(row), supply.period.item(row), cost))
    alone = {*network.stock.product.tolist(), *supply.product[is_limited].tolist(), *with_own_lanes.tolist()}

    numbers: dict[Hashable, int] = {}
    traits = (product if product in alone else frozenset(sources[product]) for product in range(len(sizes)))
    return np.array([numbers.setdefault(each, len(numbers)) for each in traits])
