"""Lays out on a plane the places of a network that has distances but no coordinates.

This is landmark multidimensional scaling: a few towns far apart are laid out from the distances between them, and
every other place from its distances to those.
"""

import numpy as np

from depotplan.geography.measuring import distances_of
from depotplan.model.arrays import Floats
from depotplan.model.network import Network

_LANDMARKS = 12


def laid_out(network: Network) -> Floats:
    """A row of x and y for each place, in the network's unit of distance. NaN where that cannot be told."""
    distances = distances_of(network)
    baseline = network.baseline
    towns = baseline.town_places()
    landmarks = [int(network.towns.demand.argmax())]
    measured = []
    for _ in range(_LANDMARKS):
        measured.append(distances.from_location(distances.sites.of_town(landmarks[-1])).distance)
        to_nearest = np.min(measured, axis=0)[towns]
        landmarks.append(int(np.where(np.isfinite(to_nearest), to_nearest, -1).argmax()))
    squares = np.square(measured)
    between = squares[:, towns[landmarks[:-1]]]
    points = np.full((network.place_count, 2), np.nan)
    if not np.isfinite(between).all():
        return points

    between = (between + between.T) / 2
    centring = np.eye(_LANDMARKS) - 1 / _LANDMARKS
    values, vectors = np.linalg.eigh(-centring @ between @ centring / 2)
    if values[-1] <= 0:
        return points
    # Towns along one road have no second direction.
    axes = vectors[:, -2:] / np.sqrt(np.where(values[-2:] > 1e-6 * values[-1], values[-2:], np.inf))
    squares[np.isinf(squares)] = np.nan
    points[network.places_of(baseline)] = (between.mean(axis=0) - squares.T) @ axes / 2
    for facility in network.facilities.names.find_all(network.moved).tolist():
        town = distances.sites.town_at(network.location_of(facility))
        points[facility] = np.nan if town is None else points[network.town_places()[town]]
    return points
