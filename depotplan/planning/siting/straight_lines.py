"""The cost of a lane as told by the straight line between its ends, for searches that cannot measure every pair."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from depotplan.geography.distances import EARTH_RADIUS_KM, km_in
from depotplan.geography.lanes import lanes_of, priced
from depotplan.geography.measuring import distances_of
from depotplan.model.arrays import Floats, Ints
from depotplan.model.network import LaneRows, Network
from depotplan.model.rules import PRICES, LaneRule
from depotplan.planning.siting.landmarks import laid_out
from depotplan.results.costing import PaidOn, rates

_LANES_CHECKED = 5_000


def on_sphere(latitude: Floats, longitude: Floats) -> Floats:
    """A row of x, y and z for each point, on a sphere of radius 1."""
    north = np.radians(latitude)
    east = np.radians(longitude)
    return np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1)


def in_degrees(points: Floats) -> tuple[Floats, Floats]:
    """Latitude and longitude."""
    x, y, z = np.moveaxis(points, -1, 0)
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def angle_between(points: Floats, others: Floats) -> Floats:
    """In radians."""
    difference = points - others
    chord = np.sqrt(np.einsum("...i,...i->...", difference, difference))
    return 2 * np.arcsin(np.minimum(chord / 2, 1))


@dataclass(frozen=True, eq=False)
class StraightLines:
    """A guide on any network that can be drawn on a map. Only where it `is_exact` may a bound rest on it."""

    network: Network

    @cached_property
    def has_coordinates(self) -> bool:
        """For most of the demand."""
        towns = self.network.towns
        return bool(towns.demand[~np.isnan(towns.latitude + towns.longitude)].sum() > towns.demand.sum() / 2)

    @cached_property
    def points(self) -> Floats:
        """For each place, or NaN. Without coordinates, roads or a chart lay the places out around the equator."""
        network = self.network
        if self.has_coordinates or not distances_of(network).links_all_sites or not len(network.towns):
            return on_sphere(*network.coordinates)
        return on_sphere(*np.degrees(laid_out(network) / self.distance_per_radian).T)

    @cached_property
    def placed_towns(self) -> Ints:
        """The places of the towns that have coordinates."""
        towns = self.network.town_places()
        return towns[~np.isnan(self.points[towns, 0])]

    @cached_property
    def town_finder(self) -> Any:
        """A k-d tree of the `placed_towns`."""
        from scipy.spatial import KDTree

        return KDTree(self.points[self.placed_towns])

    @cached_property
    def distance_per_radian(self) -> float:
        network = self.network
        return EARTH_RADIUS_KM / km_in(network.settings.distance_unit) * distances_of(network).detour.factor

    @cached_property
    def widest_angle(self) -> float:
        """Of a lane into a town."""
        return self.network.settings.maximum_distance / self.distance_per_radian

    @cached_property
    def cost_per_radian(self) -> float:
        """For one unit. Where the rate changes with the distance, the slope over the length of a usual haul."""
        points = self.points[self.placed_towns]
        radius = float(angle_between(points, points.mean(axis=0)).mean()) or 1e-3
        angles = np.linspace(0, 2 * radius / np.sqrt(max(1, self.network.depots.in_use.sum())), 50)
        into_a_town = np.full(len(angles), self.placed_towns[0])
        lanes = LaneRows.of(np.zeros(len(angles), int), into_a_town, distance=angles * self.distance_per_radian)
        cost = rates(PaidOn.CARRIED, self.network, priced(lanes, self.network))
        known = np.isfinite(cost)
        slope = float(np.polyfit(angles[known], cost[known], 1)[0]) if known.sum() > 1 else 0.0
        return max(slope, 0.0)

    @cached_property
    def is_exact(self) -> bool:
        """Whether every lane that a depot can have, wherever it stands, leads to a town and costs just this."""
        network = self.network
        has_other_lanes = network.charts or network.roads or len(network.lane_rows) or len(network.hubs)
        has_own_prices = any(isinstance(rule, LaneRule) and rule.figure in PRICES for rule in network.rules)
        if network.settings.road_map:
            return False
        if has_other_lanes or has_own_prices or len(network.rates) or not network.is_simple:
            return False
        if not len(network.towns) or np.isnan(self.points).any() or not self.cost_per_radian:
            return False
        distances = distances_of(network)
        if not distances.from_location(distances.sites.of_town(0)).estimated.all():
            return False
        lanes = lanes_of(network)
        some = lanes.taken(np.arange(0, len(lanes), 1 + len(lanes) // _LANES_CHECKED))
        expected = self.cost_per_radian * angle_between(self.points[some.origin], self.points[some.destination])
        is_as_expected = np.allclose(rates(PaidOn.CARRIED, network, some), expected, rtol=1e-9, atol=0)
        return bool(lanes.estimated.all() and is_as_expected)
