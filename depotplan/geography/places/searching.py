"""Look-ups of one text or one point at a time."""

import re
from collections.abc import Sequence
from heapq import nlargest

import numpy as np
from numpy.typing import ArrayLike

from depotplan.geography.places.candidates import candidates_for
from depotplan.geography.places.countries import Country, all_countries
from depotplan.geography.places.locating import locate
from depotplan.geography.places.names import near_spellings
from depotplan.geography.places.records import Found, Match, Place
from depotplan.geography.places.scope import Scope
from depotplan.geography.places.spelling import town_key
from depotplan.geography.places.sphere import vectors
from depotplan.geography.places.towns import landmarks_of

_POINT = re.compile(
    r"\(?\s*([-+]?\d+(?:\.\d+)?)\s*°?\s*([NS]?)(?:\s*[,;]\s*|\s+)([-+]?\d+(?:\.\d+)?)\s*°?\s*([EW]?)\s*\)?"
)
_MOST_HEARD = 200


def parse_point(text: str) -> tuple[float, float] | None:
    """The latitude and longitude in "53.1, -7.9", "53,1; -7,9" or "53.1°N 7.9°W". None for any other text."""
    text = text.strip().upper().replace("−", "-").replace("–", "-")
    if "." not in text and (";" in text or len(re.findall(r"\d,\d", text)) == 2):
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    parts = _POINT.fullmatch(text)
    # "53,1" is one number, and "11 122" may be a postcode.
    if not parts or re.fullmatch(r"-?\d+[, ]\d+", text):
        return None
    latitude = -abs(float(parts[1])) if parts[2] == "S" else float(parts[1])
    longitude = -abs(float(parts[3])) if parts[4] == "W" else float(parts[3])
    return (latitude, longitude) if abs(latitude) <= 90 and abs(longitude) <= 180 else None


def nearest_town(latitude: float, longitude: float) -> Match:
    """In any country. A point inside a city gets the city rather than a suburb."""
    point = vectors([latitude], [longitude])
    lists = [landmarks_of(country) for country in _countries_around(latitude, longitude)]
    nearest = [(towns, *towns.nearest(point)) for towns in lists]
    towns, _, rows = min(nearest, key=lambda found: found[1][0])
    return towns.match(rows[0])


def country_at(latitude: float, longitude: float) -> Country:
    """That of the nearest town."""
    return _countries_of([Place("", latitude=latitude, longitude=longitude)])[0]


def _countries_around(latitude: float, longitude: float) -> list[Country]:
    countries = all_countries()
    south, west, north, east = np.array([country.bounds for country in countries]).T
    outside = np.max([south - latitude, latitude - north, west - longitude, longitude - east], axis=0)
    return [countries[at] for at in np.flatnonzero(outside <= max(outside.min(), 0) + 1)]


def find_site(text: str, country: Country | None, latitudes: ArrayLike = (), longitudes: ArrayLike = ()) -> Found:
    """A point, postcode or town, for a network whose places are at these coordinates (NaN where they have none).

    The network chooses among namesakes, and gives the country if there is none.
    """
    if point := parse_point(text):
        return Found(text, *point, found_as=f"a point near {nearest_town(*point).found_as}")
    known = np.array([latitudes, longitudes], float).T
    known = known[np.isfinite(known).all(axis=1)]
    known = known[:: 1 + len(known) // _MOST_HEARD]
    network = [Place("", latitude=latitude, longitude=longitude) for latitude, longitude in known.tolist()]
    countries = [country] if country else _countries_of(network)
    # A place that names its country brings that country into the search.
    network += [Place("", country=other.code) for other in countries]
    only = countries[0] if len(countries) == 1 else None
    by_name = locate([Place(text), *network], only)[0]
    if any(letter.isdecimal() for letter in text) and (by_name.doubt or not by_name.found):
        by_postcode = locate([Place("", postcode=text), *network], only)[0]
        if by_postcode.found and not by_postcode.doubt:
            return Found(text, by_postcode.latitude, by_postcode.longitude, by_postcode.found_as)
    return by_name


def _countries_of(network: Sequence[Place]) -> list[Country]:
    """Those of the towns nearest to its places."""
    if not network:
        return []
    points = vectors([place.latitude for place in network], [place.longitude for place in network])
    around = list(dict.fromkeys(one for place in network for one in _countries_around(place.latitude, place.longitude)))
    km = [landmarks_of(country).nearest(points)[0] for country in around]
    return [around[at] for at in np.unique(np.argmin(km, axis=0))]


def search(text: str, country: Country | None, most: int = 10) -> list[Match]:
    """For a box that searches as one types: what the text names, then the largest towns that start with it.

    Failing both, the nearest spellings. It takes postcodes and points too.
    """
    if point := parse_point(text):
        return [Match(text.strip(), f"a point near {nearest_town(*point).found_as}", *point)]
    scope = Scope([country] if country else [], with_neighbours=True)
    named = candidates_for(Place(text), scope) or candidates_for(Place("", postcode=text), scope)
    weights = _starting_with(text, scope, most)
    for candidate in named:
        # What is typed in full comes first, unless it is in doubt.
        weights[candidate.match] = candidate.weight * (1 if candidate.doubt else 1000)
    return nlargest(most, weights, key=lambda match: weights[match]) or near_spellings(Place(text), scope, most)


def _starting_with(text: str, scope: Scope, most: int) -> dict[Match, float]:
    key = town_key(text)
    weights = {}
    for towns in scope.home if key else ():
        rows: dict[int, float] = {}
        for longer in towns.starting_with(key):
            for row, naming in towns.named(longer).items():
                rows[row] = max(naming.value**2 * towns.population[row], rows.get(row, 0))
        weights.update({towns.match(row): rows[row] for row in nlargest(most, rows, key=rows.__getitem__)})
    return weights
