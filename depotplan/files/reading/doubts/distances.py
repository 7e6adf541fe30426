"""Finds distances in the workbook that are shorter than the straight line between their places."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from depotplan.files.reading.doubts.sources import Sources, at_cell
from depotplan.files.reading.formats.cells import number_text
from depotplan.files.reading.report import Report
from depotplan.geography.distances import EARTH_RADIUS_KM, great_circle, km_in
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.messages import Cell
from depotplan.model.names import Names, name_key
from depotplan.model.network import Network
from depotplan.model.wording import number

_KM_IN_MILE = km_in("miles")
_NAMES_OF_KM = ("km", "kms", "kilometre", "kilometres", "kilometer", "kilometers")
# A distance may be rounded, and measured to the edge of a town whose coordinates are those of its centre.
_ROUNDING = 0.5
_MARGIN = 1.05
_TOWN_RADIUS_KM = 2
_HALF_DEGREE_DIAGONAL_KM = 79
_FEWEST_WITH_ONE_CAUSE = 3
_MOST_LISTED = 5
_BATCH = 100_000


@dataclass(frozen=True)
class _Short:
    """The distances that are too short, and how many distances were checked at each place."""

    origin: Ints
    destination: Ints
    distance: Floats
    checked: Ints


def question_distances(network: Network, misplaced: Ints, sources: Sources, report: Report) -> None:
    """`misplaced` are the places whose coordinates have been questioned already."""
    unit = network.settings.distance_unit
    is_known = km_in(unit) != 1 or name_key(unit).rstrip(".") in _NAMES_OF_KM
    if (unit and not is_known) or np.isnan(network.coordinates[0]).all():
        return
    globe = _Globe(network, misplaced)
    # Where no unit is given, a figure is only too short if it would be so in miles too.
    short = _too_short(network, globe, km_in(unit) if unit else _KM_IN_MILE)
    if len(short.distance):
        _Warnings(network, globe, short, sources, report).give()


class _Globe:
    """Places as points on a sphere. The last point, number -1, stands for any name that is no place."""

    def __init__(self, network: Network, misplaced: Ints) -> None:
        self.latitude, self.longitude = (np.append(each, np.nan) for each in network.coordinates)
        # A depot may have taken its coordinates from a misplaced town.
        points = self.latitude + 1j * self.longitude
        self.latitude[np.isin(points, points[misplaced])] = np.nan
        self.is_located = np.isfinite(self.latitude + self.longitude)
        north = np.radians(self.latitude)
        east = np.radians(self.longitude)
        self._axes = (np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north))
        self._slack = np.full(len(north), float(_TOWN_RADIUS_KM))
        for decimals in (2, 1, 0):
            is_rounded = (self.latitude.round(decimals) == self.latitude) & (
                self.longitude.round(decimals) == self.longitude
            )
            self._slack[is_rounded] = _TOWN_RADIUS_KM + _HALF_DEGREE_DIAGONAL_KM / 10**decimals

    def straight_km(self, origin: Ints, destination: Ints) -> Floats:
        latitude = self.latitude
        longitude = self.longitude
        return great_circle(latitude[origin], longitude[origin], latitude[destination], longitude[destination])

    def is_too_short(self, origin: Ints, destination: Ints, distance: Floats, km_in_unit: float) -> Flags:
        """By the angle between the points, which takes far less arithmetic than the haversine formula."""
        cosine = sum(axis[origin] * axis[destination] for axis in self._axes)
        straight = EARTH_RADIUS_KM * np.arccos(np.clip(cosine, -1, 1))
        longest = (distance + _ROUNDING) * (km_in_unit * _MARGIN)
        return longest + self._slack[origin] + self._slack[destination] < straight


def _too_short(network: Network, globe: _Globe, km_in_unit: float) -> _Short:
    found = [np.zeros((0, 3))]
    checked = np.zeros(len(globe.latitude), np.int64)
    batches = []
    for origin, destination, distance in _given_distances(network):
        is_short = globe.is_too_short(origin, destination, distance, km_in_unit)
        batches.append(np.broadcast_arrays(origin, destination, distance))
        if is_short.any():
            found.append(np.column_stack([each[is_short] for each in batches[-1]]))
    short = np.concatenate(found)
    # Counting takes as long as checking, and is needed only to word a warning.
    for origin, destination, distance in batches if len(short) else ():
        is_checked = np.isfinite(distance) & globe.is_located[origin] & globe.is_located[destination]
        for places in (origin, destination):
            checked += np.bincount(places[is_checked], minlength=len(checked))
    return _Short(short[:, 0].astype(np.int64), short[:, 1].astype(np.int64), short[:, 2], checked)


def _given_distances(network: Network) -> Iterator[tuple[Ints, Ints, Floats]]:
    """The origins, destinations and distances that the workbook gives, in batches whose shapes broadcast."""
    for chart in network.charts:
        if chart.holds != "distance":
            continue
        origins = _places(network, chart.origins, towns_first=chart.between_places)
        destinations = _places(network, chart.destinations, towns_first=True)
        step = 1 + _BATCH // max(len(destinations), 1)
        for first in range(0, len(origins), step):
            yield origins[first : first + step, None], destinations, chart.values[first : first + step]
    rows = network.lane_rows
    for first in range(0, len(rows), _BATCH):
        batch = slice(first, first + _BATCH)
        if not np.isnan(rows.distance[batch]).all():
            yield rows.origin[batch], rows.destination[batch], rows.distance[batch]
    if roads := network.roads:
        junctions = _places(network, roads.junctions, towns_first=True)
        yield junctions[roads.start], junctions[roads.end], roads.distance


def _places(network: Network, names: Names, *, towns_first: bool) -> Ints:
    """The place that each name stands for, or -1. A depot may bear a town's name and lie elsewhere."""
    facilities = network.facilities.names.find_all(names)
    towns = network.towns.names.find_all(names)
    towns[towns >= 0] += network.first_town
    first, second = (towns, facilities) if towns_first else (facilities, towns)
    return np.where(first >= 0, first, second)


@dataclass(frozen=True)
class _Warnings:
    """Distances that have one likely cause get one warning: the unit, or else one place's coordinates."""

    network: Network
    globe: _Globe
    short: _Short
    sources: Sources
    report: Report

    def give(self) -> None:
        short = self.short
        left = np.arange(len(short.distance))
        ends = np.concatenate([short.origin, short.destination])
        short_at = np.bincount(ends, minlength=len(short.checked))
        has_one_end = short_at.max() == len(left) < short.checked.sum() / 2
        if len(left) >= _FEWEST_WITH_ONE_CAUSE and len(ends) > short.checked.sum() / 2 and not has_one_end:
            self._warn_of_unit()
            return
        for place in np.argsort(-short_at, kind="stable")[:_MOST_LISTED].tolist():
            is_its = (short.origin[left] == place) | (short.destination[left] == place)
            if is_its.sum() >= max(_FEWEST_WITH_ONE_CAUSE, short.checked[place] / 2):
                self._warn_of_place(place, left[is_its])
                left = left[~is_its]
        for at in left[:_MOST_LISTED].tolist():
            cell = self._cell(at)
            text = f"{self._comparison(at)}. Correct the distance, or the coordinates of either place."
            self.report.warn(at_cell(cell, text), cell)
        if len(left) > _MOST_LISTED:
            text = f"{len(left):,} distances are shorter than the straight line. The first {_MOST_LISTED} are listed."
            self.report.warn(text)

    def _warn_of_unit(self) -> None:
        short = self.short
        as_miles = self.globe.is_too_short(short.origin, short.destination, short.distance, _KM_IN_MILE)
        if as_miles.mean() < 0.1:
            remedy = "They would fit as miles: if they are, say so in their heading or as the Distance unit in Settings"
        else:
            remedy = "Check their unit, and that latitude and longitude are in degrees and not swapped"
        cell = self._cell(0)
        text = f"{self._comparison(0)}, and most of the other distances are too short as well. {remedy}."
        self.report.warn(at_cell(cell, text), cell)

    def _warn_of_place(self, place: int, its: Ints) -> None:
        name = self.network.place_names[place]
        cell = self._cell(its[0])
        coordinates = self.sources.cell_of(self.globe.latitude[place], [name], "latitude")
        text = (
            f"{self._comparison(its[0])}, and {len(its) - 1:,} more distances to or from {name} are too short as well. "
            f"Check them, and the coordinates of {name}{f' in {coordinates}' if coordinates else ''}."
        )
        self.report.warn(at_cell(cell, text), cell)

    def _names(self, at: int) -> tuple[str, str]:
        return self.network.place_names[self.short.origin[at]], self.network.place_names[self.short.destination[at]]

    def _cell(self, at: int) -> Cell | None:
        return self.sources.cell_of(self.short.distance[at], self._names(at), "distances", "roads")

    def _comparison(self, at: int) -> str:
        unit = self.network.settings.distance_unit
        km = float(self.globe.straight_km(self.short.origin[at], self.short.destination[at]))
        if unit:
            straight = f"{number(km / km_in(unit), 0)} {unit}"
        else:
            straight = f"{number(km, 0)} km or {number(km / _KM_IN_MILE, 0)} miles"
        origin, destination = self._names(at)
        given = number_text(float(self.short.distance[at]))
        return f"the distance of {given} from {origin} to {destination} is shorter than the straight line, {straight}"
