"""The one place where a flow is turned into money."""

import math

import numpy as np

from depotplan.model.arrays import Floats
from depotplan.model.network import Lanes, Network
from depotplan.results.plan import Costs


def cost_of_flow(network: Network, lanes: Lanes, quantity: Floats) -> Costs:
    """What it costs to carry `quantity` on each of `lanes`. The flow need not keep to the limits."""
    facilities, towns = network.facilities, network.towns
    unit_cost = np.where(np.isnan(lanes.cost), lanes.distance * network.settings.rate, lanes.cost)
    sent = np.bincount(lanes.origin, quantity, network.place_count)
    received = np.bincount(lanes.destination, quantity, network.place_count)
    shipped = sent[: network.first_town].astype(float)
    shipped[: len(network.depots)] -= received[: len(network.depots)]
    short = np.maximum(towns.demand - (received - sent)[network.first_town :], 0)
    return Costs(
        transport=math.fsum(quantity * unit_cost),
        handling=math.fsum(shipped * facilities.handling_cost),
        fixed=math.fsum(facilities.fixed_cost[facilities.in_use | (shipped > 0)]),
        shortage=math.fsum(short * np.nan_to_num(towns.shortage_cost)),
    )
