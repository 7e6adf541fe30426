"""The towns and regions of one country."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from enum import Enum
from functools import cache, cached_property

import numpy as np

from depotplan.geography.places import archive
from depotplan.geography.places.countries import Country
from depotplan.geography.places.records import Match
from depotplan.geography.places.spelling import NearSpellings, region_key, town_key, town_keys, written_out
from depotplan.geography.places.sphere import NearestPoints, degrees, vectors
from depotplan.model.arrays import Floats, Ints

# What follows these only tells a town from its namesakes: Frankfurt am Main, Newcastle upon Tyne, Halle (Saale).
_ADDITION = re.compile(
    r"\s*[(/]|[ -](?:am|an|auf|bei|im|in|ob|vor|upon|on|under|by"
    r"|sur|sous|en|l[eè]s|de|del|do|da|dos|das|di|nad|aan)[ -]"
)
CITY = 15_000
SMALL_TOWN = 5_000
_LANDMARK = 1_000
_VILLAGE_POPULATION = 150
_LONGEST_NAME = 60
_PEOPLE_TO_A_SQUARE_KM = 3000
_SHORTEST_ABBREVIATION = 3


class Naming(Enum):
    """How a key names a town, and how likely it is that someone who means the town would write that."""

    OWN = 1.0
    SHORT = 0.3
    OTHER = 0.15


def read_towns(country: Country) -> tuple[list[str], Ints]:
    """The names of each town with | between, and the table of numbers that goes with them."""
    return archive.read_lines(f"{country.code}/names"), archive.read_numbers(f"{country.code}/towns", 4)


def populations(table: Ints) -> Floats:
    """Rounded to within a fifth."""
    return np.maximum(2 ** (table[3] / archive.POPULATION_STEPS_IN_A_DOUBLING), _VILLAGE_POPULATION)


class Towns:
    """A town is a row of the arrays. An area is one district of one region."""

    def __init__(self, country: Country, least_population: int) -> None:
        lines, table = read_towns(country)
        kept = np.flatnonzero(populations(table) >= least_population)
        latitude, longitude, area = np.cumsum(table[:3], axis=1)[:, kept]
        described = archive.read_json(f"{country.code}/areas.json")
        self.country = country
        self.latitude = latitude / archive.STEPS_IN_A_DEGREE
        self.longitude = longitude / archive.STEPS_IN_A_DEGREE
        self.population = populations(table)[kept]
        self.points = vectors(self.latitude, self.longitude)
        self._lines = [lines[row] for row in kept]
        self._area = area
        self._area_titles: list[list[str]] = described["areas"]
        self._areas_named: dict[str, list[int]] = described["named"]
        self._regions: dict[str, Region | None] = {}

    def __len__(self) -> int:
        return len(self._lines)

    def match(self, row: int) -> Match:
        name = self._lines[row].partition("|")[0]
        region, district = self._area_titles[self._area[row]]
        # A district that is named after the town tells nothing more.
        parts = [name, "" if name in district else district, region, self.country.name]
        found_as = ", ".join(filter(None, dict.fromkeys(parts)))
        return Match(name, found_as, float(self.latitude[row]), float(self.longitude[row]))

    def named(self, key: str) -> dict[int, Naming]:
        return self._by_key.get(key, {})

    def abbreviated(self, name: str) -> dict[int, Naming]:
        """The towns that a name with full stops could be short for, as Gorzów Wlkp. is for Gorzów Wielkopolski."""
        if "." not in name or "," in name or len(name) > _LONGEST_NAME:
            return {}
        words = re.findall(r"[^\s.-]+\.?", name)
        keys = town_keys(words)
        is_cut = [word.endswith(".") for word in words]
        if all(is_cut) or not all(keys):
            return {}
        # Any letters may be missing from a word that is cut.
        pieces = [".*".join(key) + ".*" if cut else key for key, cut in zip(keys, is_cut, strict=True)]
        pattern = re.compile("".join(pieces))
        longer = filter(pattern.fullmatch, self.starting_with(keys[0][0] if is_cut[0] else keys[0]))
        return {row: Naming.SHORT for key in longer for row in self.named(key)}

    def starting_with(self, key: str) -> Iterator[str]:
        keys = self._sorted_keys
        return iter(keys[bisect_left(keys, key) : bisect_left(keys, key + "\U0010ffff")])

    @cached_property
    def spellings(self) -> NearSpellings:
        return NearSpellings(self._by_key)

    def nearest(self, points: Floats) -> tuple[Floats, Ints]:
        """The km to the edge of the nearest town, and its row. A city is nearer than its own suburbs."""
        km, rows = self._nearest_points.to(points, 30)
        km = km - np.sqrt(self.population[rows] / (np.pi * _PEOPLE_TO_A_SQUARE_KM))
        return km.min(axis=1), rows[np.arange(len(rows)), km.argmin(axis=1)]

    def region(self, text: str) -> "Region | None":
        """The state, county or the like that has this name, code or abbreviation. Failing that, the city."""
        if text not in self._regions:
            areas = self._areas_called(text)
            rows = np.flatnonzero(np.isin(self._area, areas)) if areas else self._cities_called(text)
            self._regions[text] = Region(self, text, rows) if len(rows) else None
        return self._regions[text]

    def has_region(self, key: str) -> bool:
        return key in self._areas_named

    def is_state(self, key: str) -> bool:
        """Whether it is one of the country's largest divisions, such as a state."""
        return key in self._state_keys

    def _cities_called(self, text: str) -> Ints:
        return np.array([row for row in self.named(town_key(text)) if self.population[row] >= CITY], int)

    def _areas_called(self, text: str) -> list[int]:
        key = region_key(text)
        # The whole name comes first, since Washington County is not in Washington.
        for exact in (town_key(text), key):
            if exact in self._areas_named:
                return self._areas_named[exact]
        if len(key) < _SHORTEST_ABBREVIATION:
            return []
        # Calif. and Mass. are states before they are counties.
        for keys in (self._state_keys, self._areas_named):
            longer = [self._areas_named[other] for other in keys if other.startswith(key)]
            if longer:
                return longer[0] if all(areas == longer[0] for areas in longer) else []
        return []

    @cached_property
    def _state_keys(self) -> set[str]:
        states = {region for region, _ in self._area_titles}
        return set(map(region_key, states)) & self._areas_named.keys()

    @cached_property
    def _nearest_points(self) -> NearestPoints:
        return NearestPoints(self.points)

    @cached_property
    def _sorted_keys(self) -> list[str]:
        return sorted(self._by_key)

    @cached_property
    def _by_key(self) -> dict[str, dict[int, Naming]]:
        entries = list(self._namings())
        by_key = defaultdict[str, dict[int, Naming]](dict)
        for key, (_, row, naming) in zip(town_keys([name for name, _, _ in entries]), entries, strict=True):
            by_key[key].setdefault(row, naming)
        by_key.pop("", None)
        return dict(by_key)

    def _namings(self) -> Iterator[tuple[str, int, Naming]]:
        """The likeliest naming of each town comes first."""
        for row, line in enumerate(self._lines):
            own, *others = line.split("|")
            names = [(own, Naming.OWN)]
            if addition := _ADDITION.search(own):
                names.append((own[: addition.start()], Naming.SHORT))
            names += [(other, Naming.OTHER) for other in others]
            for name, naming in names:
                yield name, row, naming
                if not name.isascii():
                    yield written_out(name), row, naming


class Region:
    """The gazetteer has no borders, so a region is the towns that lie in it."""

    def __init__(self, towns: Towns, name: str, rows: Ints) -> None:
        self._towns = towns
        self._name = name
        self._rows = rows
        self._members = set(rows.tolist())
        self.population = float(towns.population[rows].sum())

    def __contains__(self, row: int) -> bool:
        return row in self._members

    def km_to(self, row: int) -> float:
        km, _ = self._nearest_points.to(self._towns.points[row], 1)
        return float(km[0])

    @cached_property
    def centre(self) -> Match:
        """The centre of its population."""
        latitude, longitude = degrees(self._towns.population[self._rows] @ self._towns.points[self._rows])
        found_as = f"the middle of {self._name}, {self._towns.country.name}"
        return Match(self._name, found_as, round(latitude, 3), round(longitude, 3))

    @cached_property
    def _nearest_points(self) -> NearestPoints:
        return NearestPoints(self._towns.points[self._rows])


def landmarks_of(country: Country) -> Towns:
    """The towns that are large enough to say where a point is. The smallest countries have none, and use all."""
    return towns_of(country, _LANDMARK) or towns_of(country)


@cache
def towns_of(country: Country, least_population: int = 0) -> Towns:
    return Towns(country, least_population)
