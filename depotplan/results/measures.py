"""Figures that sum up a flow: service, haul, emissions and the cost to serve each town."""

import math
from dataclasses import dataclass

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.results.costing import PaidOn, charges_on
from depotplan.results.flow import Flow
from depotplan.results.rounding import tidy

_SWEEPS = 12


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


def measures(flow: Flow) -> Measures:
    shipments = flow.shipments
    hauls = flow.hauls
    carried = tidy(float(shipments.quantity @ shipments.distance)) if len(shipments) else math.nan
    return Measures(
        demand=tidy(float(flow.network.towns.demand.sum())),
        delivered=tidy(float(flow.delivered.sum())),
        average_haul=float(hauls.quantity @ hauls.distance / hauls.quantity.sum()) if len(hauls) else math.nan,
        longest_haul=float(hauls.distance.max()) if len(hauls) else math.nan,
        quantity_distance=carried,
        co2=tidy(carried * flow.network.settings.co2_per_distance),
        estimated=bool(shipments.estimated.any()),
    )


def band_limits(longest_haul: float) -> Floats:
    """Up to five round upper limits that cover the longest haul. Use one set for all the plans that are compared."""
    if not longest_haul > 0:
        return np.zeros(0)
    power = 10.0 ** math.floor(math.log10(longest_haul / 5))
    width = next(step * power for step in (1, 2, 2.5, 5, 10) if 5 * step * power >= longest_haul)
    return width * np.arange(1, math.ceil(longest_haul / width) + 1, dtype=np.float64)


def share_by_band(flow: Flow, limits: Floats) -> Floats:
    """The share of all demand that is delivered over a haul in each band, its upper limit included."""
    hauls = flow.hauls
    town = flow.network.town_rows(hauls.destination)
    # A town that passes goods on keeps only a part of what it receives.
    kept = hauls.quantity * flow.delivered[town] / np.bincount(town, hauls.quantity)[town]
    band = np.searchsorted(limits, hauls.distance)
    return np.bincount(band, kept, len(limits) + 1)[: len(limits)] / (flow.network.towns.demand.sum() or 1)


def cost_to_serve(flow: Flow) -> Floats:
    """For each town, the transport and handling behind what it gets. Goods that meet at a hub share their costs."""
    network = flow.network
    shipments = flow.shipments
    supplied = np.zeros(network.place_count)
    supplied[: len(network.depots)] = flow.shipped[: len(network.depots)]
    spent = np.bincount(shipments.destination, charges_on(PaidOn.CARRIED, flow), network.place_count).astype(float)
    spent[: len(network.facilities)] += charges_on(PaidOn.SHIPPED, flow)
    per_unit = average_costs(shipments.origin, shipments.destination, shipments.quantity, supplied, spent)
    return per_unit[network.town_places()] * flow.delivered


def average_costs(start: Ints, end: Ints, quantity: Floats, supplied: Floats, spent: Floats) -> Floats:
    """What a unit has cost by the time it is at each node, where the goods that meet at a node are mixed.

    Goods enter as `supplied` and go from `start` to `end`. `spent` is what it costs to take them in at each node.
    """
    count = len(supplied)
    received = supplied + np.bincount(end, quantity, count)
    received[received <= 0] = np.inf
    per_unit = np.zeros(count)
    # Each sweep carries the costs one step further, which settles the usual few tiers.
    for _ in range(_SWEEPS):
        before = per_unit
        per_unit = (spent + np.bincount(end, quantity * before[start], count)) / received
        if np.array_equal(per_unit, before):
            return per_unit
    return _solved_exactly(start, end, quantity / received[end], supplied > 0, spent / received)


def _solved_exactly(start: Ints, end: Ints, share: Floats, is_source: Flags, own_cost: Floats) -> Floats:
    """For long chains and loops: a node's cost is its own, plus its share of each sender's."""
    from scipy.sparse import csc_array, eye_array
    from scipy.sparse.csgraph import dijkstra
    from scipy.sparse.linalg import spsolve

    count = len(own_cost)
    shares = csc_array((share, (end, start)), shape=(count, count))
    # A loop that no supply enters serves no town, and would leave the equations without a solution.
    fed = np.flatnonzero(np.isfinite(dijkstra(shares.T, indices=np.flatnonzero(is_source), min_only=True)))
    per_unit = np.zeros(count)
    if len(fed):
        per_unit[fed] = spsolve(eye_array(len(fed), format="csc") - shares[fed][:, fed], own_cost[fed])
    return per_unit
