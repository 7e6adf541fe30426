"""The locations that a depot or hub can be moved to, and the names that stand for them."""

import math
import re
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from depotplan.geography.distances import great_circle
from depotplan.model.location import Location
from depotplan.model.messages import InputError
from depotplan.model.names import Names
from depotplan.model.network import Network

if TYPE_CHECKING:
    from depotplan.geography.places import Found

_SAME_TOWN_KM = 10
"""A depot that bears a town's name, but lies further from it than this, does not stand in it."""
_DEGREES = r"\s*([-+−]?\d{1,3}(?:\.\d+)?)\s*"
_POINT = re.compile(f"{_DEGREES},{_DEGREES}")
_NAMED_POINT = re.compile(r".+\(([^()]+)\)")


class Sites:
    """Of a network as it was read."""

    def __init__(self, baseline: Network) -> None:
        self._network = baseline
        self._by_text: dict[str, Found] = {}
        self.looked_up: dict[Location, Found] = {}
        """The sites that were found in the gazetteer, since the workbook does not name them."""

    @cached_property
    def names(self) -> Names:
        """Every name that may stand for a site."""
        network = self._network
        names = [*network.towns.names, *network.facilities.stands_at, *network.facilities.names]
        names += [name for chart in network.charts for name in chart.origins]
        names += network.roads.junctions if network.roads else ()
        repeated = Names(names)
        return Names(name for position, name in enumerate(repeated) if repeated.find(name) == position)

    def find(self, name: str) -> Location:
        """A town comes before a depot of the same name, whose own location is "Cork (depot)"."""
        network = self._network
        town = network.towns.names.find(name)
        if town is not None:
            return self.of_town(town)
        facility = network.facilities.stands_at.find(name)
        if facility is None:
            facility = network.find_place(name, ("depot", "hub"))
        if facility is not None:
            return network.location_of(facility)
        position = self.names.find(name)
        if position is not None:
            return Location(self.names[position])
        if point := point_named(name):
            return point
        if not network.has_country:
            raise InputError(
                f'There is no town or junction named "{name}".{self.names.suggestion(name)} '
                "To use a new site, add it to Towns with its coordinates and no demand, or to Roads, "
                "or give a Country so that it can be looked up."
            )
        return self._look_up(name)

    def _look_up(self, name: str) -> Location:
        from depotplan.geography.places import find_country, find_site

        network = self._network
        if name not in self._by_text:
            self._by_text[name] = find_site(name, find_country(network.settings.country), *network.coordinates)
        found = self._by_text[name]
        if not found.found:
            remedy = self.names.suggestion(name) or f" {found.doubt}"
            raise InputError(f'There is no town or junction named "{name}".{remedy}')
        location = Location(name, found.latitude, found.longitude)
        self.looked_up[location] = found
        return location

    def of_town(self, row: int) -> Location:
        towns = self._network.towns
        location = Location(towns.names[row], float(towns.latitude[row]), float(towns.longitude[row]))
        if location.has_coordinates:
            return location
        facility = self._network.facilities.stands_at.find(location.site)
        return location if facility is None else self._network.location_of(facility)

    def town_at(self, location: Location) -> int | None:
        """The row of the town whose very location this is."""
        town = self._network.towns.names.find(location.site)
        return town if town is not None and self.of_town(town) == location else None

    def facility_at(self, location: Location) -> int | None:
        """The first depot or hub that stands there, whose distances so describe the location."""
        for facility in self._facilities_by_site.get(self.names.find(location.site), ()):
            if self._network.facilities.site[facility] or is_same_town(location, self._network.location_of(facility)):
                return facility
        return None

    def place_at(self, location: Location) -> int | None:
        town = self._network.towns.names.find(location.site)
        if town is not None and is_same_town(location, self.of_town(town)):
            return self._network.first_town + town
        return self.facility_at(location)

    @cached_property
    def _facilities_by_site(self) -> dict[int | None, list[int]]:
        by_site: dict[int | None, list[int]] = {}
        for facility, site in enumerate(self._network.facilities.stands_at):
            by_site.setdefault(self.names.find(site), []).append(facility)
        return by_site


def point_named(text: str) -> Location | None:
    """The location that a latitude and a longitude stand for, as in "53.1, -7.9" or "Birr (53.1, -7.9)"."""
    if named := _NAMED_POINT.fullmatch(text):
        point = point_named(named[1])
        return point and Location(text, point.latitude, point.longitude)
    match = _POINT.fullmatch(text)
    # "53,1" is one figure with a decimal comma.
    if not match or not ("." in text or ", " in text):
        return None
    latitude, longitude = (float(each.replace("−", "-")) for each in match.groups())
    if abs(latitude) > 90 or abs(longitude) > 180:
        raise InputError(
            f'"{text}" is not a point on the map. Give a latitude from −90 to 90, then a longitude from −180 to 180.'
        )
    return Location(f"{latitude}, {longitude}", latitude, longitude)


def is_same_town(one: Location, other: Location) -> bool:
    """For two locations with one name."""
    apart = float(great_circle(*np.array([one.latitude, one.longitude, other.latitude, other.longitude])))
    return math.isnan(apart) or apart <= _SAME_TOWN_KM
