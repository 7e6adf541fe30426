"""The countries, by name in several languages or by ISO code."""

from dataclasses import dataclass
from functools import cache, lru_cache

from depotplan.geography.places.archive import read_json
from depotplan.geography.places.spelling import town_key, town_keys, written_out


@dataclass(frozen=True)
class Country:
    """`bounds` are south, west, north and east. `postcode_digits` is 0 if codes have letters, None without a list."""

    code: str
    name: str
    other_names: tuple[str, ...]
    neighbours: tuple[str, ...]
    bounds: tuple[float, ...]
    postcode_digits: int | None

    def __hash__(self) -> int:
        return hash(self.code)


@cache
def all_countries() -> tuple[Country, ...]:
    """In order of name."""
    countries = [
        Country(
            entry["code"],
            entry["name"],
            tuple(entry["other_names"]),
            tuple(entry["neighbours"]),
            tuple(entry["bounds"]),
            entry["postcode_digits"],
        )
        for entry in read_json("countries.json")
    ]
    return tuple(sorted(countries, key=lambda country: country.name))


@cache
def _by_key() -> dict[str, Country]:
    by_key = {}
    for country in all_countries():
        names = [*country.other_names, *map(written_out, country.other_names)]
        by_key.update(dict.fromkeys(town_keys(names), country))
    # These come last, so that they win over another country's name in another language.
    for country in all_countries():
        by_key.update(dict.fromkeys(town_keys([country.name, country.code]), country))
    return by_key


@lru_cache(maxsize=1024)
def find_country(text: str) -> Country | None:
    return _by_key().get(town_key(text))


def neighbours_of(country: Country) -> list[Country]:
    """Those that share a land border with it."""
    return [neighbour for neighbour in map(find_country, country.neighbours) if neighbour]
