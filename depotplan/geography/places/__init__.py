"""Looks places up, offline, in the gazetteer that ships in `resources`. Nothing is loaded until it is needed.

The data: `archive` reads the file, and `countries`, `towns` and `postcodes` are its three lists. `spelling` makes the
keys that names are found by.

`locating.locate` takes each `Place` through these steps:

1. `candidates` lists what its postcode or name could mean, each with a weight. `names` reads the name, within the
   countries of a `scope`, and `labels` knows the words that name no town.
2. `choosing` picks among namesakes, by weight, by nearness to the other places and by the workbook's distances.
3. `evidence` finds the matches that those distances contradict, and `trilateration` places the rest from them alone.

Whatever was a guess, a close call or a contradiction comes back with a doubt, in a sentence for the planner.
`proposing` guesses the country, and `searching` answers for one text or one point at a time.
"""

from depotplan.geography.places.countries import Country, all_countries, find_country
from depotplan.geography.places.locating import locate
from depotplan.geography.places.proposing import propose_country
from depotplan.geography.places.records import Found, KnownDistances, Match, Place
from depotplan.geography.places.searching import country_at, find_site, nearest_town, parse_point, search

__all__ = [
    "Country",
    "Found",
    "KnownDistances",
    "Match",
    "Place",
    "all_countries",
    "country_at",
    "find_country",
    "find_site",
    "locate",
    "nearest_town",
    "parse_point",
    "propose_country",
    "search",
]
