"""What a place's name could mean, given the regions and countries written in it or beside it."""

import re
from collections.abc import Iterator
from dataclasses import replace

from depotplan.geography.places.countries import Country, find_country
from depotplan.geography.places.labels import is_invented, without_kind_of_site, words_of
from depotplan.geography.places.records import Candidate, Match, Place, doubted
from depotplan.geography.places.scope import Scope
from depotplan.geography.places.spelling import region_key, town_key
from depotplan.geography.places.towns import CITY, Naming, Region, Towns, towns_of

# A town is likelier to be meant the larger it is, but not quite in proportion.
_SIZE_EXPONENT = 0.8
_WEIGHT_ABROAD = 0.01
_WEIGHT_OVER_THE_BORDER = 0.05
_WEIGHT_OF_A_REGION = 0.1
_LEAST_WEIGHT_TO_GUESS = 300
_BORDER_KM = 15
_MOST_WORDS = 12
_LONGEST_CODE = 3
_SEPARATOR = re.compile(r"[,;()/\n]|\s[-–—]\s")
_ARTICLE_LAST = re.compile(r"(.+?)\s*[,(]\s*(le|la|les|l['’]|el|els|los|las|the)\)?\s*", re.IGNORECASE)


def by_name(place: Place, scope: Scope, *, may_guess: bool = True) -> list[Candidate]:
    """From the first reading of the name that finds anything."""
    areas = [place.region.strip()] if place.region.strip() else []
    if is_invented(place.name):
        return _despite_its_look(place.name, areas, scope)
    candidates = _as_written(place.name, areas, scope) or _as_a_site(place.name, areas, scope)
    if not candidates and may_guess:
        return _guesses(place.name, areas, scope)
    return candidates


def _as_written(text: str, areas: list[str], scope: Scope) -> list[Candidate]:
    for name, own_areas in _readings(text, scope):
        if candidates := _within(name, own_areas + areas, scope):
            unread = [area for area in own_areas if not scope.knows(area) and not is_invented(area)]
            if unread and not any(candidate.is_confirmed for candidate in candidates):
                return doubted(candidates, f'"{unread[0]}" in the name was not understood.')
            return candidates
    return []


def _as_a_site(text: str, areas: list[str], scope: Scope) -> list[Candidate]:
    """A "Cork depot" is surely in Cork, but a "Smith depot" may have nothing to do with the hamlet of Smith."""
    first, *rest = _parts(text)
    name = without_kind_of_site(first)
    if len(words_of(name)) == len(words_of(first)) or is_invented(name):
        return []
    towns = _as_written(", ".join([name, *rest]), areas, scope)
    large = [town for town in towns if town.is_confirmed or town.weight >= _LEAST_WEIGHT_TO_GUESS]
    small = [town for town in towns if town not in large]
    return large + doubted(small, f'This is a guess from "{name}" in the name.')


def _despite_its_look(name: str, areas: list[str], scope: Scope) -> list[Candidate]:
    """Plant City and West Point are real towns, and so is Center in Texas."""
    words = words_of(name)
    if not all(word.isalpha() and len(word) > 2 for word in words):
        return []
    towns = [town for town in _within(name, areas, scope) if town_key(town.match.name) == town_key(name)]
    if confirmed := [town for town in towns if town.is_confirmed]:
        return confirmed
    return doubted(towns, "The name may be only a label.") if len(words) > 1 else []


def _parts(text: str) -> list[str]:
    return [part.strip() for part in _SEPARATOR.split(text) if part.strip()] or [""]


def _readings(text: str, scope: Scope) -> Iterator[tuple[str, list[str]]]:
    """Ways to part a text into a town and the areas around it, the plainest first."""
    if inverted := _ARTICLE_LAST.fullmatch(text):
        yield f"{inverted[2]} {inverted[1]}", []
    yield text, []
    first, *areas = _parts(text)
    if areas and not is_invented(first):
        yield first, areas
    words = first.split()
    for length in reversed(range(max(len(words) - 3, 1), len(words))):
        name = " ".join(words[:length])
        area = " ".join(words[length:])
        if scope.knows(area) and not is_invented(name):
            # DC is a region after Washington, but a distribution centre after Columbus.
            is_site = not without_kind_of_site(area)
            if not is_site or any(town.is_confirmed for town in _within(name, [area], scope)):
                yield name, [area, *areas]


def _guesses(text: str, areas: list[str], scope: Scope) -> list[Candidate]:
    """The towns among the words of an address, or of a name such as "Tesco Leeds": those with the most words."""
    parts = _parts(text)
    while len(parts) > 1 and scope.knows(parts[-1]) and not _large_towns(parts[-1], [], scope):
        areas = [parts.pop(), *areas]
    words = words_of(" ".join(parts))[-_MOST_WORDS:]
    for length in (4, 3, 2, 1):
        candidates = []
        for start in range(len(words) - length + 1):
            name = " ".join(words[start : start + length])
            if len(name) > 2 and not is_invented(name):
                candidates += doubted(_large_towns(name, areas, scope), f'This is a guess from "{name}" in the name.')
        if candidates:
            return candidates
    return []


def _large_towns(name: str, areas: list[str], scope: Scope) -> list[Candidate]:
    """Almost any word is a hamlet somewhere."""
    return [town for town in _within(name, areas, scope) if not town.doubt and town.weight >= _LEAST_WEIGHT_TO_GUESS]


def _within(name: str, areas: list[str], scope: Scope) -> list[Candidate]:
    """The towns of that name in those areas, each of which may be a region or, if it is the last, a country."""
    candidates = [candidate for towns in scope.home for candidate in _in_country(name, areas, towns)]
    country = find_country(areas[-1]) if areas else None
    # CA is California where that has such a town, and otherwise Canada. Over the whole world, countries come first.
    confirmed = [candidate for candidate in candidates if candidate.is_confirmed]
    if confirmed and (scope.countries or not country):
        return confirmed
    if country and (there := _in_country(name, areas[:-1], towns_of(country))):
        if not _is_region_too(areas[-1], country, scope):
            return there
        if country not in scope.countries:
            return candidates + doubted(there, f"{areas[-1]} was taken to mean {country.name}.")
    if confirmed:
        return confirmed
    for towns in scope.abroad:
        abroad = _in_country(name, areas, towns)
        if confirmed := [candidate for candidate in abroad if candidate.is_confirmed]:
            return confirmed
        doubt = f"This is in another country, {towns.country.name}."
        candidates += [Candidate(town.match, town.weight * _WEIGHT_ABROAD, doubt) for town in abroad]
    known = [area for area in areas if scope.knows(area)] if candidates else []
    return doubted(candidates, f"No town of this name was found in {known[0]}.") if known else candidates


def _is_region_too(area: str, country: Country, scope: Scope) -> bool:
    """As Wales, Georgia and IN are. In Mexico, Mexico means the country rather than its state."""
    if not scope.countries or (country in scope.countries and town_key(area) == town_key(country.name)):
        return False
    return any(towns.has_region(region_key(area)) for towns in scope.home)


def _in_country(name: str, areas: list[str], towns: Towns) -> list[Candidate]:
    rows = towns.named(town_key(name)) or towns.abbreviated(name)
    found = {row: _town(name, towns, row, naming) for row, naming in rows.items()}
    for area in areas if found else ():
        if region := towns.region(area):
            found = _narrowed(found, area, region)
    return [*found.values(), *([] if areas else _whole_region(name, towns, list(found)))]


def _town(name: str, towns: Towns, row: int, naming: Naming) -> Candidate:
    match = towns.match(row)
    population = float(towns.population[row])
    is_guess = naming is Naming.SHORT and population < CITY
    doubt = f'"{name}" was taken to be short for {match.name}.' if is_guess else ""
    return Candidate(match, naming.value * population**_SIZE_EXPONENT, doubt)


def _narrowed(found: dict[int, Candidate], area: str, region: Region) -> dict[int, Candidate]:
    """Addresses often name the county next door, and a column of regions may hold sales regions."""
    narrowed = {}
    for row, town in found.items():
        if row in region:
            narrowed[row] = replace(town, is_confirmed=True)
        elif region.km_to(row) <= _BORDER_KM:
            narrowed[row] = replace(town, weight=town.weight * _WEIGHT_OVER_THE_BORDER, is_confirmed=True)
    doubt = f"No town of this name was found in {area}."
    return narrowed or {row: replace(town, doubt=doubt, is_confirmed=False) for row, town in found.items()}


def _whole_region(name: str, towns: Towns, namesakes: list[int]) -> list[Candidate]:
    """Demand may be given by state or county. Delaware is then no town in Ohio, but New York is still the city."""
    key = region_key(name)
    if len(key) <= _LONGEST_CODE or not towns.has_region(key):
        return []
    if namesakes and not towns.is_state(town_key(name)):
        return []
    region = towns.region(name)
    if not region or any(row in region for row in namesakes):
        return []
    weight = _WEIGHT_OF_A_REGION * region.population**_SIZE_EXPONENT
    return [Candidate(region.centre, weight, f"{name} is a region, so its middle was used.")]


def near_spellings(place: Place, scope: Scope, most: int = 5) -> list[Match]:
    """The likest first, and among equals the largest."""
    name, *areas = _parts(place.name)
    key = town_key(without_kind_of_site(name))
    if not key or not scope.countries or is_invented(name):
        return []
    ranked: dict[Match, float] = {}
    for towns in scope.home:
        regions = [region for area in [*areas, place.region] if (region := towns.region(area))]
        # Garmisch is unlike Garmisch-Partenkirchen by its letters, but is the start of it.
        longer = dict.fromkeys(towns.starting_with(key), 0.8) if len(key) > 4 else {}
        for near, likeness in (longer | towns.spellings.near(key)).items():
            for row, naming in towns.named(near).items():
                weight = naming.value * towns.population[row]
                rank = likeness * weight**0.02 * (1.1 if any(row in region for region in regions) else 1)
                match = towns.match(row)
                ranked[match] = max(rank, ranked.get(match, 0))
    return sorted(ranked, key=lambda match: -ranked[match])[:most]
