"""Guesses which country a workbook's places are in, or that they are invented."""

import math
import re
from collections.abc import Sequence
from functools import cache

import numpy as np

from depotplan.geography.places.countries import Country, all_countries
from depotplan.geography.places.labels import is_invented, without_kind_of_site
from depotplan.geography.places.postcodes import postcodes_of, split_country
from depotplan.geography.places.spelling import town_keys
from depotplan.geography.places.towns import Naming, populations, read_towns
from depotplan.model.arrays import Floats, Ints
from depotplan.model.progress import Progress

_MOST_TRIED = 300
_LEAST_SHARE = 0.6
# Lists of villages have many that the gazetteer lacks, and so many names are no accident.
_LEAST_SHARE_OF_MANY = 0.3
_MANY_FOUND = 12
# Almost any word is a hamlet somewhere, so a name counts in full only from a town of some size.
_HAMLET = 100
_TOWN = 20_000
# These three are sizes as `_sizes` gives them: about 4,000 people, 300,000 people, and a fifteenth as many.
_LEAST_MEAN_SIZE = 0.7
_CITY = 1.5
_FAR_SMALLER = 0.5
_CLEAR_LEAD = 2.0


def propose_country(
    names: Sequence[str], postcodes: Sequence[str] = (), progress: Progress | None = None
) -> Country | None:
    """None for invented names, and where no one country has most of them."""
    progress = progress or Progress()
    by_postcode = _postcode_scores(_sample([code for code in postcodes if code.strip()]), progress)
    by_name = _name_scores(_sample([name for name in names if name.strip()]), progress)
    if by_name:
        return max(by_name, key=lambda country: by_name[country] + by_postcode.get(country, 0))
    ranked = sorted(by_postcode, key=lambda country: -by_postcode[country])
    # Many countries have codes of five digits, and a few such codes may fit several.
    if not ranked or (len(ranked) > 1 and by_postcode[ranked[0]] < by_postcode[ranked[1]] + _CLEAR_LEAD):
        return None
    return ranked[0]


def _sample(texts: list[str]) -> list[str]:
    distinct = list(dict.fromkeys(texts))
    return distinct[:: 1 + len(distinct) // _MOST_TRIED]


def _name_scores(names: list[str], progress: Progress) -> dict[Country, float]:
    """Only of the countries that have enough of the names."""
    real = [name for name in names if not is_invented(name)]
    # The customers may be real towns while the depots are Plant A and Plant B.
    if not real or len(real) < _LEAST_SHARE_OF_MANY * len(names):
        return {}
    readings = [_keys_of(name) for name in real]
    wanted = np.array([hash(key) for keys in readings for key in keys])
    starts = np.cumsum([0, *map(len, readings)])[:-1]
    by_country = {}
    for country in all_countries():
        progress.check()
        hashes, sizes = _sizes(country)
        at = np.minimum(np.searchsorted(hashes, wanted), len(hashes) - 1)
        by_country[country] = np.maximum.reduceat(np.where(hashes[at] == wanted, sizes[at], 0), starts)
    largest = np.max(list(by_country.values()), axis=0)
    return {country: sizes.sum() for country, sizes in by_country.items() if _are_enough(sizes, largest)}


def _are_enough(sizes: Floats, largest_anywhere: Floats) -> bool:
    found = sizes > 0
    # The United States has a Paris, a Berlin and a Madrid, but a list of them means the others.
    is_dwarfed = found & (largest_anywhere > _CITY) & (sizes < largest_anywhere - _FAR_SMALLER)
    if 2 * is_dwarfed.sum() > found.sum():
        return False
    if found.sum() >= max(_LEAST_SHARE_OF_MANY * len(sizes), _MANY_FOUND):
        return True
    return found.sum() >= max(_LEAST_SHARE * len(sizes), 2) and np.minimum(sizes[found], 1).mean() >= _LEAST_MEAN_SIZE


def _keys_of(name: str) -> set[str]:
    town = re.split(r"[,(]", name)[0]
    without_codes = re.sub(r"\S*\d\S*| [A-Z]{2}$", "", town)
    return set(town_keys([name, town, without_kind_of_site(without_codes)]))


@cache
def _sizes(country: Country) -> tuple[Ints, Floats]:
    """The hash of each key that names a town there, in order, and its size: from 0 for a hamlet through 1 for a town.

    Making the world's keys takes seconds, and as texts they would be too large to keep.
    """
    lines, table = read_towns(country)
    name_counts = np.array([line.count("|") + 1 for line in lines])
    weights = np.repeat(populations(table) * Naming.OTHER.value, name_counts)
    weights[np.cumsum(name_counts) - name_counts] = populations(table)
    keys = town_keys("|".join(lines).split("|"))
    hashes = np.array([hash(key) for key in keys])
    sizes = np.log(np.maximum(weights, 1.5 * _HAMLET) / _HAMLET) / math.log(_TOWN / _HAMLET)
    sizes[hashes == hash("")] = 0
    largest_first = np.lexsort((-sizes, hashes))
    return hashes[largest_first], sizes[largest_first]


def _postcode_scores(texts: list[str], progress: Progress) -> dict[Country, float]:
    """The logarithm of how much likelier the codes are to be a country's than to be on its list by chance."""
    scores = {}
    parts = [split_country(text) for text in texts]
    for country in all_countries() if texts else ():
        progress.check()
        postcodes = postcodes_of(country)
        if not postcodes:
            continue
        digits = country.postcode_digits
        by_chance = len(postcodes.codes) / 10**postcodes.usual_length if digits else 0.001
        # A country with few codes has few people, and seldom is the one meant.
        score = math.log(len(postcodes.codes))
        found_count = 0
        for named, text in parts:
            if named in (None, country) and postcodes.has(postcodes.code_of(text)):
                found_count += 1
                # Only about one code in ten starts with a zero that could have been lost.
                lost_zeros = max((digits or 0) - len(re.sub(r"\.0+$|\W", "", text)), 0)
                score += -math.log(0.001 if named else by_chance) - lost_zeros
            else:
                score -= 3
        if found_count >= _LEAST_SHARE * len(texts):
            scores[country] = score
    return scores
