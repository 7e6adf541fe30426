"""Locates all the places of a workbook together, and words the doubts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from depotplan.geography.places import evidence
from depotplan.geography.places.candidates import candidates_for, towns_named
from depotplan.geography.places.choosing import choose, far_from_the_rest
from depotplan.geography.places.countries import Country, find_country
from depotplan.geography.places.evidence import Links
from depotplan.geography.places.names import near_spellings
from depotplan.geography.places.records import Candidate, Found, KnownDistances, Match, Place
from depotplan.geography.places.scope import Scope
from depotplan.geography.places.sphere import degrees, km_apart, vectors
from depotplan.geography.places.trilateration import likeliest_scale, trilaterate
from depotplan.model.arrays import Flags, Floats
from depotplan.model.progress import Progress
from depotplan.model.wording import listed, number

_MOST_CANDIDATES = 10
# Beyond this many missing places the fault is not in the spelling, and comparing spellings is slow.
_MOST_RESPELLED = 2000
_RESPELLING_KM = 20


def locate(
    places: Sequence[Place],
    country: Country | None = None,
    distances: KnownDistances | None = None,
    progress: Progress | None = None,
) -> list[Found]:
    """One result for each place, in order. Bad text never raises: its place comes back missing, with the reason.

    `country` is for the places that name none. Without it they are sought in the countries that the others name, and
    failing that among the cities of the world.
    """
    progress = progress or Progress()
    scope = _scope_for(places, country)
    candidates = _all_candidates(places, scope, progress)
    links = evidence.links_of(distances, len(places))
    choice = choose(candidates, links, progress)
    is_given = np.array([place.has_coordinates for place in places], bool)
    verdicts = evidence.judge(links, choice.points, choice.scale, is_given)
    is_far = far_from_the_rest(choice.points) & ~verdicts.is_borne_out
    locations = []
    missing_count = 0
    for at, place in enumerate(places):
        progress.check()
        ranked = [candidates[at][position] for position in choice.ranking[at]]
        if place.has_coordinates:
            locations.append(Found(place.name, place.latitude, place.longitude))
        elif not ranked:
            missing_count += 1
            locations.append(_missing(place, scope, with_spellings=missing_count <= _MOST_RESPELLED))
        else:
            doubts = [ranked[0].doubt]
            if verdicts.worst_link[at] >= 0:
                doubts.append(_contradiction(places, links, verdicts.worst_link[at], choice.points, choice.scale))
            elif choice.rival[at] >= 0:
                rival = candidates[at][choice.rival[at]].match
                doubts.append(f"It could also be {rival.found_as}, {number(rival.km_to(ranked[0].match), 0)} km away.")
            if is_far[at] and not ranked[0].is_confirmed:
                doubts.append("It lies far from all the other places.")
            locations.append(_found(place, scope, ranked, " ".join(filter(None, doubts))))
    # A postcode is firmer than a distance, which may be by ferry or mistyped.
    is_firm = is_given | np.array([bool(place.postcode.strip()) for place in places], bool)
    _place_by_distances(locations, links, choice.points, verdicts.is_refuted & ~is_firm, progress)
    return locations


def _scope_for(places: Sequence[Place], country: Country | None) -> Scope:
    if country:
        return Scope([country], with_neighbours=True)
    named = map(find_country, dict.fromkeys(place.country for place in places))
    return Scope(list(dict.fromkeys(filter(None, named))))


def _all_candidates(places: Sequence[Place], scope: Scope, progress: Progress) -> list[list[Candidate]]:
    candidates = []
    for at, place in enumerate(places):
        if at % 200 == 0:
            progress.report("Looking places up", at / len(places))
        if place.has_coordinates:
            candidates.append([Candidate(Match(place.name, "", place.latitude, place.longitude))])
        else:
            own_scope = scope.of(place)
            candidates.append(candidates_for(place, own_scope) if own_scope else [])
    return candidates


def _found(place: Place, scope: Scope, ranked: list[Candidate], doubt: str) -> Found:
    match = ranked[0].match
    others = [candidate.match for candidate in ranked[1:]]
    if doubt and place.postcode:
        others += towns_named(place, scope.of(place) or scope)
    others = [other for other in dict.fromkeys(others) if other != match]
    return Found(place.name, match.latitude, match.longitude, match.found_as, doubt, tuple(others[:_MOST_CANDIDATES]))


def _missing(place: Place, scope: Scope, *, with_spellings: bool) -> Found:
    own_scope = scope.of(place)
    if not own_scope:
        return Found(place.name, doubt=f'"{place.country}" is not the name or ISO code of a country.')
    where = listed([country.name for country in own_scope.countries], joiner="or") or "the cities of the world"
    if place.postcode.strip():
        doubt = f'Neither "{place.name}" nor the postcode {place.postcode.strip()} was found in {where}.'
    else:
        doubt = f'"{place.name}" was not found in {where}.'
    near = near_spellings(place, own_scope) if with_spellings else []
    if near:
        names = list(dict.fromkeys(match.name for match in near))
        doubt += f" Did you mean {listed(names[:3], joiner='or')}?"
    return Found(place.name, doubt=doubt, candidates=tuple(near))


def _contradiction(places: Sequence[Place], links: Links, link: int, points: Floats, scale: float) -> str:
    other = links.other[link]
    expected = scale * float(km_apart(points[links.place[link]], points[other]))
    return (
        f"The workbook's distance to {places[other].name} is {number(links.distance[link])}, "
        f"but from here it would be about {number(expected, 0)}."
    )


def _place_by_distances(
    locations: list[Found], links: Links, points: Floats, is_refuted: Flags, progress: Progress
) -> None:
    """Replaces what is missing, or is a namesake of a place that no list has, wherever the distances fix a point."""
    points = np.where(is_refuted[:, None], np.nan, points)
    scale = evidence.fit_scale(links, points, fewest=3) or likeliest_scale(links, points, progress)
    if scale is None:
        return
    # A depot that is placed in the first round helps to place its villages in the second.
    for _ in range(2):
        wanted = np.flatnonzero(np.isnan(points[:, 0]))
        points[wanted] = trilaterate(wanted, links, points, scale, progress)
        placed = wanted[np.isfinite(points[wanted, 0])]
        for at in placed:
            progress.check()
            locations[at] = _moved(locations[at], points[at])
        if not len(placed):
            break


def _moved(location: Found, point: Floats) -> Found:
    if location.found:
        name = location.found_as.partition(",")[0]
        namesake = Match(name, location.found_as, location.latitude, location.longitude)
        location = replace(location, candidates=(namesake, *location.candidates))
        reason = f"The workbook's distances do not fit {location.found_as}"
    else:
        reason = f'"{location.name}" was not found'
        for match in location.candidates:
            if km_apart(vectors(match.latitude, match.longitude), point) <= _RESPELLING_KM:
                doubt = f"{reason}, but {match.name} is spelled much the same and fits the workbook's distances."
                others = tuple(other for other in location.candidates if other != match)
                return Found(location.name, match.latitude, match.longitude, match.found_as, doubt, others)
    latitude, longitude = degrees(point)
    doubt = f"{reason}, so it was placed roughly, by its distances to other places."
    found_as = "a point that fits the workbook's distances"
    return Found(location.name, round(latitude, 3), round(longitude, 3), found_as, doubt, location.candidates)
