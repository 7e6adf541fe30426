"""The countries in which a place is sought."""

from collections.abc import Sequence
from functools import cached_property

from depotplan.geography.places.countries import Country, all_countries, find_country, neighbours_of
from depotplan.geography.places.postcodes import split_country
from depotplan.geography.places.records import Place
from depotplan.geography.places.spelling import region_key
from depotplan.geography.places.towns import CITY, SMALL_TOWN, Towns, towns_of


class Scope:
    """With no countries, it is the cities of the world."""

    def __init__(self, countries: Sequence[Country], *, with_neighbours: bool = False) -> None:
        self.countries = countries
        self._with_neighbours = with_neighbours

    @cached_property
    def home(self) -> list[Towns]:
        if not self.countries:
            return [towns_of(country, CITY) for country in all_countries()]
        return [towns_of(country) for country in self.countries]

    @cached_property
    def abroad(self) -> list[Towns]:
        """A list of Irish towns may hold Newry, and one of American towns Toronto."""
        if not self._with_neighbours:
            return []
        neighbours = dict.fromkeys(neighbour for country in self.countries for neighbour in neighbours_of(country))
        return [towns_of(neighbour, SMALL_TOWN) for neighbour in neighbours if neighbour not in self.countries]

    def of(self, place: Place) -> "Scope | None":
        """Narrowed to the place's own country. None if that country is unknown."""
        country = find_country(place.country) if place.country.strip() else split_country(place.postcode)[0]
        if country:
            return Scope([country])
        return None if place.country.strip() else self

    def knows(self, area: str) -> bool:
        """Whether it is the name or code of a region or a country."""
        key = region_key(area)
        return bool(find_country(area)) or any(towns.has_region(key) for towns in self.home + self.abroad)
