"""Figures that sum up a plan: service, haul, emissions and the cost to serve each town."""

import math
from dataclasses import dataclass

import numpy as np

from depotplan.model.arrays import Floats, Ints
from depotplan.results.plan import Plan, tidy

_SWEEPS = 1000


@dataclass(frozen=True)
class Measures:
    """The distance figures are NaN unless every lane in use has a distance. A haul is a lane into a town."""

    demand: float
    delivered: float
    average_haul: float
    longest_haul: float
    quantity_distance: float
    co2: float
    estimated: bool

    @property
    def share_delivered(self) -> float:
        return self.delivered / self.demand if self.demand else 1.0


def measures(plan: Plan) -> Measures:
    lanes, used = plan.network.lanes, plan.used_lanes
    flow, distance = plan.flow[used], lanes.distance[used]
    hauls = lanes.destination[used] >= plan.network.first_town
    carried = tidy(float(flow @ distance)) if len(used) else math.nan
    return Measures(
        demand=tidy(float(plan.network.towns.demand.sum())),
        delivered=tidy(float(plan.delivered.sum())),
        average_haul=float(flow[hauls] @ distance[hauls] / flow[hauls].sum()) if hauls.any() else math.nan,
        longest_haul=float(distance[hauls].max()) if hauls.any() else math.nan,
        quantity_distance=carried,
        co2=tidy(carried * plan.network.settings.co2_per_distance),
        estimated=bool(lanes.estimated[used].any()),
    )


def band_limits(longest_haul: float) -> Floats:
    """Up to five round upper limits that cover the longest haul. Use one set for all the plans that are compared."""
    if not longest_haul > 0:
        return np.zeros(0)
    power = 10.0 ** math.floor(math.log10(longest_haul / 5))
    width = next(step * power for step in (1, 2, 2.5, 5, 10) if 5 * step * power >= longest_haul)
    return width * np.arange(1, math.ceil(longest_haul / width) + 1, dtype=np.float64)


def share_by_band(plan: Plan, limits: Floats) -> Floats:
    """The share of all demand that is delivered over a haul in each band, its upper limit included."""
    network = plan.network
    hauls = plan.used_lanes[network.lanes.destination[plan.used_lanes] >= network.first_town]
    town = network.lanes.destination[hauls] - network.first_town
    # A town that passes goods on keeps only a part of what it receives.
    kept = plan.flow[hauls] * plan.delivered[town] / np.bincount(town, plan.flow[hauls])[town]
    band = np.searchsorted(limits, network.lanes.distance[hauls])
    return np.bincount(band, kept, len(limits) + 1)[: len(limits)] / (network.towns.demand.sum() or 1)


def main_supplier(plan: Plan) -> Ints:
    """For each town, the place that sends it the most, or -1."""
    lanes, first_town = plan.network.lanes, plan.network.first_town
    hauls = plan.used_lanes[lanes.destination[plan.used_lanes] >= first_town]
    pairs, pair = np.unique(
        lanes.destination[hauls].astype(np.int64) * plan.network.place_count + lanes.origin[hauls], return_inverse=True
    )
    town, origin = np.divmod(
        pairs[np.argsort(np.bincount(pair, plan.flow[hauls]), kind="stable")], plan.network.place_count
    )
    supplier = np.full(len(plan.network.towns), -1)
    supplier[town - first_town] = origin
    return supplier


def cost_to_serve(plan: Plan) -> Floats:
    """For each town, the transport and handling behind what it gets. Goods that meet at a hub share their costs."""
    network, used = plan.network, plan.used_lanes
    count, depots = network.place_count, len(network.depots)
    origin, destination, flow = network.lanes.origin[used], network.lanes.destination[used], plan.flow[used]
    received = np.bincount(destination, flow, count).astype(float)
    received[:depots] += plan.shipped[:depots]
    spent = np.bincount(destination, flow * network.unit_cost[used], count).astype(float)
    spent[: network.first_town] += plan.shipped * network.facilities.handling_cost
    per_unit = np.zeros(count)
    # Each sweep carries the costs one lane further, so a chain of k lanes settles in k sweeps.
    for _ in range(_SWEEPS):
        total = spent + np.bincount(destination, flow * per_unit[origin], count)
        per_unit, before = np.divide(total, received, out=np.zeros(count), where=received > 0), per_unit
        if np.array_equal(per_unit, before):
            break
    return per_unit[network.first_town :] * plan.delivered
