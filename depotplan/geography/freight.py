"""What it costs to carry one unit on a lane: its own cost, or its distance at the rate or in its band."""

from typing import NamedTuple

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.columns import DELIVERY, TRUNK
from depotplan.model.company import Rates
from depotplan.model.network import LaneRows, Network

SAME_DISTANCE = 1 + 1e-12
"""A distance that is on a limit may lie this far above it, from adding up decimals."""


class Freight(NamedTuple):
    per_unit: Floats
    load_size: Floats
    """NaN where freight is not paid by the load. A part load is charged in proportion."""
    beyond_bands: Flags


def freight_of(rows: LaneRows, network: Network) -> Freight:
    has_cost = ~np.isnan(rows.cost)
    charge = rows.distance * network.settings.rate
    np.copyto(charge, rows.cost, where=has_cost)
    load_size = rows.load_size
    beyond_bands = np.broadcast_to(False, len(rows))

    if len(network.rates):
        rates = network.rates
        load_size = load_size.copy()
        beyond_bands = np.zeros(len(rows), bool)
        is_delivery = network.is_town(rows.destination)
        for leg, is_on_leg in ((DELIVERY, is_delivery), (TRUNK, ~is_delivery)):
            lanes = np.flatnonzero(is_on_leg & ~has_cost & ~rows.products_only)
            bands = _bands(rates, leg)
            if not len(bands):
                beyond_bands[lanes] = not network.settings.has_rate
                continue
            position = np.searchsorted(rates.up_to[bands] * SAME_DISTANCE, rows.distance[lanes])
            band = bands[np.minimum(position, len(bands) - 1)]
            beyond_bands[lanes] = (position == len(bands)) & ~np.isnan(rows.distance[lanes])
            charge[lanes] = rates.cost[band] + rows.distance[lanes] * rates.cost_per_distance[band]
            load_size[lanes] = np.where(np.isnan(rates.load_size[band]), load_size[lanes], rates.load_size[band])

    if not np.isnan(load_size).all():
        np.divide(charge, load_size, out=charge, where=~np.isnan(load_size))
    return Freight(charge, load_size, beyond_bands)


def _bands(rates: Rates, leg: str) -> Ints:
    """The leg's own rows, or else those for any leg, shortest first."""
    legs = np.array(rates.leg)
    rows = np.flatnonzero(legs == (leg if leg in rates.leg else ""))
    return rows[np.argsort(rates.up_to[rows], kind="stable")]
