"""The site that serves a depot's own customers most cheaply: a town, or with `anywhere` a point on land."""

from dataclasses import dataclass

import numpy as np

from depotplan.geography.land import on_land
from depotplan.model.arrays import Floats
from depotplan.planning.siting.straight_lines import StraightLines, angle_between, in_degrees, on_sphere

_TOWNS_TRIED = 16
_STOPS = 5
_MOST_STEPS = 500
_NEAR_ENOUGH = 2e-7
"""In radians, which is about a metre."""
_DECIMALS = 4
"""Of a degree, which is about ten metres."""
_GRID = 15
_GRID_REFINEMENTS = 4


@dataclass(frozen=True, eq=False)
class Customers:
    """Of one depot, which now serves them from the point `served_from`."""

    served_from: Floats
    points: Floats
    quantity: Floats
    widest_angle: Floats

    def costs_from(self, sites: Floats) -> Floats:
        """For each site, in quantity × radians. A haul that is too long outweighs all else."""
        angles = angle_between(sites[:, None], self.points)
        return (angles + 1e6 * np.maximum(angles - self.widest_angle, 0)) @ self.quantity


def weber_point(customers: Customers, start: Floats, steps: int = _MOST_STEPS) -> Floats:
    """By Weiszfeld's iteration on the sphere. It would stall on a customer, so begin beside any."""
    point = start
    for _ in range(steps):
        apart = np.maximum(np.sin(angle_between(customers.points, point)), _NEAR_ENOUGH / 100)
        pulled = (customers.quantity / apart) @ customers.points
        pulled /= np.linalg.norm(pulled)
        step = np.linalg.norm(pulled - point)
        point = pulled
        if step < _NEAR_ENOUGH:
            break
    return point


def best_site(lines: StraightLines, customers: Customers, home: Floats, *, anywhere: bool, taken: set[str]) -> str:
    """Its name, which is blank if `home` does as well. A depot with no home has NaN for it."""
    centre = customers.quantity @ customers.points
    median = weber_point(customers, centre / np.linalg.norm(centre), _MOST_STEPS if anywhere else 12)
    # The maximum distance may hold a depot back anywhere on the way to the median.
    shares = np.linspace(0, 1, _STOPS if np.isfinite(customers.widest_angle).any() else 1)[:, None]
    stops = median + shares * np.nan_to_num(customers.served_from - median)
    count = min(_TOWNS_TRIED + len(taken), len(lines.placed_towns))
    nearest = lines.placed_towns[lines.town_finder.query(stops, np.arange(1, count + 1))[1].ravel()]
    place_names = lines.network.place_names
    towns = [town for town in dict.fromkeys(nearest.tolist()) if place_names[town] not in taken]
    names = [place_names[town] for town in towns]
    points = lines.points[towns]
    if not np.isnan(home).any():
        names.insert(0, "")
        points = np.vstack([home, points])
    if anywhere:
        reach = float(angle_between(median, np.vstack([lines.points[nearest[0]], stops])).max())
        for latitude, longitude in _points_on_land(customers, median, reach):
            names.append(f"{latitude}, {longitude}")
            points = np.vstack([points, on_sphere(np.array(latitude), np.array(longitude))])
    if not names:
        return ""
    # Among equals the first is taken: home before a town, and a town before a point.
    return names[int(customers.costs_from(points).argmin())]


def _points_on_land(customers: Customers, median: Floats, reach: float) -> list[tuple[float, float]]:
    """The median if it is allowed. Otherwise the best of ever finer grids around it, which first span `reach`."""
    latitude, longitude = (np.round(each, _DECIMALS) for each in in_degrees(median[None]))
    keeps_to_limit = (angle_between(customers.points, median) <= customers.widest_angle).all()
    if keeps_to_limit and on_land(latitude, longitude)[0]:
        return [(float(latitude[0]), float(longitude[0]))]
    found: list[tuple[float, float]] = []
    north = float(latitude[0])
    east = float(longitude[0])
    span = 1.5 * np.degrees(reach)
    for _ in range(_GRID_REFINEMENTS):
        up, across = (each.ravel() for each in np.meshgrid(*[np.linspace(-span, span, _GRID)] * 2))
        latitude = np.round(np.clip(north + up, -90, 90), _DECIMALS)
        longitude = np.round((east + across / np.cos(np.radians(north)) + 180) % 360 - 180, _DECIMALS)
        land = np.flatnonzero(on_land(latitude, longitude))
        if not len(land):
            break
        best = land[customers.costs_from(on_sphere(latitude[land], longitude[land])).argmin()]
        north = float(latitude[best])
        east = float(longitude[best])
        found.append((north, east))
        span *= 3 / (_GRID - 1)
    return found
