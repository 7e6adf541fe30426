"""Finds places at 0, 0, places whose coordinates are swapped or lack a minus sign, and places far from all others.

Places are ranked by their distance from the middle of the network, and those beyond a wide gap are outliers. Each is
put down to a slip if undoing the slip brings it among the rest. Where more than a few have no such explanation, the
network really is that wide, and the next gap is tried.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from depotplan.files.reading import fixes
from depotplan.files.reading.doubts.sources import Sources, at_cell
from depotplan.files.reading.formats.cells import number_text
from depotplan.files.reading.report import MOST_OF_A_KIND, Report
from depotplan.geography.distances import great_circle, km_in
from depotplan.model.arrays import Floats, Ints
from depotplan.model.messages import Cell
from depotplan.model.network import Network
from depotplan.model.wording import listed, number

_GAP_KM = 200
_GAP_FACTOR = 1.5
_WIDEST_KM = 7000
_NEARER_FACTOR = 3
_NEARER_FACTOR_PER_KM = 1 / 600
_FAR_KM = 500
_FAR_FACTOR = 4
_FAR_FACTOR_OF_FEW = 12
_FEWEST_OTHERS = 3
_PLACES_TO_AN_OUTLIER = 20
_MOST_SAMPLED = 200
_MOST_NAMED = 4


@dataclass(frozen=True)
class _Slip:
    """`undo` gives the latitude and longitude that were meant."""

    field: str
    fault: str
    remedy: str
    undo: Callable[[Floats, Floats], tuple[Floats, Floats]]


_SLIPS = (
    _Slip("latitude", "latitude and longitude seem to be swapped", "Swap them back", lambda north, east: (east, north)),
    _Slip(
        "longitude",
        "longitude seems to have the wrong sign",
        "West of Greenwich it takes a minus sign, and east of it none",
        lambda north, east: (north, -east),
    ),
    _Slip(
        "latitude",
        "latitude seems to have the wrong sign",
        "South of the equator it takes a minus sign, and north of it none",
        lambda north, east: (-north, east),
    ),
    _Slip(
        "latitude",
        "latitude and longitude seem to have the wrong signs",
        "South of the equator and west of Greenwich each takes a minus sign",
        lambda north, east: (-north, -east),
    ),
)


def question_coordinates(network: Network, sources: Sources, report: Report) -> Ints:
    """Returns the places that were warned of."""
    places = _Places(network, sources)
    is_at_zero = (places.latitude == 0) & (places.longitude == 0)
    at_zero = np.flatnonzero(is_at_zero)
    if len(at_zero):
        cell = places.cell(at_zero[0], "latitude")
        text = (
            f"the coordinates of {places.named(at_zero, 'latitude')} are 0, 0, a point in the Atlantic that a failed "
            "look-up often leaves. Type the true ones, or clear the cells."
        )
        report.warn(at_cell(cell, text), cell)
    located = np.flatnonzero(np.isfinite(places.latitude + places.longitude) & ~is_at_zero)
    slipped, far = _outliers(places.latitude[located], places.longitude[located])
    for slip, outliers in slipped.items():
        _warn_of_slip(slip, located[outliers], located, places, report)
    if len(far):
        _warn_of_far(located[far], np.delete(located, far), places, report)
    return np.concatenate([at_zero, located[far], *(located[outliers] for outliers in slipped.values())])


class _Places:
    """The coordinates that each place has of its own, and not from its site."""

    def __init__(self, network: Network, sources: Sources) -> None:
        self.network = network
        self._sources = sources
        self.latitude = np.concatenate([network.facilities.latitude, network.towns.latitude])
        self.longitude = np.concatenate([network.facilities.longitude, network.towns.longitude])

    def cell(self, place: int, field: str) -> Cell | None:
        return self._sources.cell_of(getattr(self, field)[place], [self.network.place_names[place]], field)

    def named(self, places: Ints, field: str) -> str:
        """Each with its cell, but for the first, whose cell starts the message."""

        def name(place: int) -> str:
            cell = self.cell(place, field) if place != places[0] else None
            return self.network.place_names[place] + (f" ({cell})" if cell else "")

        return listed(places.tolist(), _MOST_NAMED, name=name)


def _outliers(latitude: Floats, longitude: Floats) -> tuple[dict[_Slip, Ints], Ints]:
    """The positions of the points that each slip explains, and of those that are merely far off."""
    count = len(latitude)
    nothing = np.zeros(0, np.int64)
    if count < _FEWEST_OTHERS:
        return {}, nothing
    middle = _middle(latitude, longitude)
    distance = great_circle(latitude, longitude, *middle)
    order = np.argsort(distance)
    ranked = distance[order]
    is_gap = (np.diff(ranked) > _GAP_KM) & (ranked[1:] > _GAP_FACTOR * ranked[:-1])
    for inside in (np.flatnonzero(is_gap) + 1).tolist():
        radius = ranked[inside - 1]
        if 2 * inside < count or radius > _WIDEST_KM:
            continue
        rest = order[: inside : 1 + inside // _MOST_SAMPLED]
        outliers = order[inside:]
        slipped, outliers = _explained(outliers, rest, radius, latitude, longitude)
        # A few places may lie close together by chance, so it takes more to stand out from them.
        is_far = distance[outliers] > max(_FAR_KM, radius * (_FAR_FACTOR + _FAR_FACTOR_OF_FEW / inside))
        is_alone = len(outliers) == 1 and is_far.all() and inside >= _FEWEST_OTHERS
        are_few = len(outliers) <= count // _PLACES_TO_AN_OUTLIER
        if is_alone or (are_few and (slipped or is_far.all())):
            return slipped, np.sort(outliers[is_far])
    return {}, nothing


def _explained(
    outliers: Ints, rest: Ints, radius: float, latitude: Floats, longitude: Floats
) -> tuple[dict[_Slip, Ints], Ints]:
    """The outliers that undoing each slip brings among the rest, and those that are left."""
    # The wider the rest are spread, the likelier any point is to land near one of them by chance.
    nearer = _NEARER_FACTOR + radius * _NEARER_FACTOR_PER_KM
    slipped = {}
    for slip in _SLIPS:
        given = latitude[outliers], longitude[outliers]
        meant = slip.undo(*given)
        before = _km_to_nearest(*given, latitude[rest], longitude[rest])
        after = _km_to_nearest(*meant, latitude[rest], longitude[rest])
        fits = (after * nearer < before) & (after < max(2 * radius, _FAR_KM)) & (np.abs(meant[0]) <= 90)
        if fits.any():
            slipped[slip] = np.sort(outliers[fits])
        outliers = outliers[~fits]
    return slipped, outliers


def _km_to_nearest(latitude: Floats, longitude: Floats, others_latitude: Floats, others_longitude: Floats) -> Floats:
    return great_circle(latitude[:, None], longitude[:, None], others_latitude, others_longitude).min(axis=1)


def _middle(latitude: Floats, longitude: Floats) -> tuple[Floats, Floats]:
    """The point that has half of the points nearest around it. Unlike a mean, outliers do not move it."""
    step = 1 + len(latitude) // _MOST_SAMPLED
    north = latitude[::step]
    east = longitude[::step]
    apart = np.sort(great_circle(north[:, None], east[:, None], north, east), axis=1)
    at = apart[:, (len(north) - 1) // 2].argmin()
    return north[at], east[at]


def _warn_of_slip(slip: _Slip, slipped: Ints, located: Ints, places: _Places, report: Report) -> None:
    first = slipped[0]
    cell = places.cell(first, slip.field)
    is_town = located >= places.network.first_town
    whole_lists = [located[is_town], located[~is_town]]
    if len(slipped) > 1 and any(np.array_equal(slipped, each) for each in whole_lists):
        # Two lists that disagree do not show which of them is wrong.
        mine, others = ("towns", "depots") if first >= places.network.first_town else ("depots", "towns")
        text = (
            f"the {slip.fault} for all the {mine} ({places.network.listed_places(slipped, _MOST_NAMED)}), "
            f"or else for all the {others}: the two lie far apart. {slip.remedy}."
        )
    else:
        meant = ", ".join(map(number_text, map(float, slip.undo(places.latitude[first], places.longitude[first]))))
        text = (
            f"the {slip.fault} for {places.named(slipped, slip.field)}. {places.network.place_names[first]} lies far "
            f"from the other places, and would lie among them at {meant}. {slip.remedy}."
        )
    offers = []
    if slip is _SLIPS[0] and cell:
        # To find a cell takes a search, so where all of many are swapped it is done by their range.
        is_whole = any(np.array_equal(slipped, each) for each in whole_lists)
        if is_whole and len(slipped) > 1:
            offers = [fixes.swap_all_coordinates([cell])]
        elif len(slipped) <= MOST_OF_A_KIND and all(cells := [places.cell(each, "latitude") for each in slipped]):
            offers = [fixes.swap_coordinates(list(filter(None, cells)))]
    report.warn(at_cell(cell, text), cell, *offers)


def _warn_of_far(far: Ints, others: Ints, places: _Places, report: Report) -> None:
    first = far[0]
    latitude = places.latitude
    longitude = places.longitude
    nearest_km = great_circle(latitude[others], longitude[others], latitude[first], longitude[first]).min()
    unit = places.network.settings.distance_unit
    away = f"{number(nearest_km / km_in(unit), 0)} {unit if km_in(unit) != 1 else 'km'}"
    cell = places.cell(first, "latitude")
    text = (
        f"the coordinates put {places.named(far, 'latitude')} far from all the other places: "
        f"{places.network.place_names[first]} is {away} from the nearest. Check the latitude and the longitude."
    )
    report.warn(at_cell(cell, text), cell)
