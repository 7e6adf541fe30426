"""Figures that sum up a flow: service, haul and emissions."""

import math
from dataclasses import dataclass

import numpy as np

from depotplan.model.arrays import Floats
from depotplan.results.flow import Flow
from depotplan.results.rounding import tidy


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
    carried = tidy(float(shipments.volume @ shipments.distance)) if len(shipments) else math.nan
    return Measures(
        demand=tidy(float(flow.network.towns.demand.sum())),
        delivered=tidy(float(flow.delivered.sum())),
        average_haul=float(hauls.volume @ hauls.distance / hauls.volume.sum()) if len(hauls) else math.nan,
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
