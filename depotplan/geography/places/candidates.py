"""What one place could mean, before the other places are heard: its postcode, checked against its name."""

import re
from dataclasses import replace

from depotplan.geography.places.names import by_name
from depotplan.geography.places.postcodes import PostcodeArea, postcodes_of, split_country
from depotplan.geography.places.records import Candidate, Match, Place, doubted
from depotplan.geography.places.scope import Scope
from depotplan.model.wording import number

_POSTCODE_IN_NAME = re.compile(
    r"\b(?:[A-Z]{1,2}\d[A-Z\d]? ?\d[A-Z]{2}|[A-Z]\d[A-Z] ?\d[A-Z]\d|(?:[A-Z]{1,2}-)?\d[\d-]{2,8}\d(?: ?[A-Z]{2}\b)?)\b"
)


def candidates_for(place: Place, scope: Scope) -> list[Candidate]:
    """In no order. The postcode comes before the name."""
    if place.postcode.strip():
        return _by_postcode(place, scope)
    return _by_postcode_in_name(place, scope) or by_name(place, scope)


def _postcode_areas(text: str, scope: Scope) -> list[PostcodeArea]:
    country, code = split_country(text)
    lists = map(postcodes_of, [country] if country else scope.countries)
    areas = [area for postcodes in lists if postcodes and (area := postcodes.find(code))]
    return [area for area in areas if area.is_listed] or areas


def _by_postcode(place: Place, scope: Scope) -> list[Candidate]:
    typed = place.postcode.strip()
    areas = _postcode_areas(typed, scope)
    named = by_name(place, scope, may_guess=not areas)
    if areas:
        return [_checked_against_name(place, area, named) for area in areas]
    if any(map(postcodes_of, scope.countries)):
        return doubted(named, f"The postcode {typed} was not found, so the name was used.")
    return named


def _checked_against_name(place: Place, area: PostcodeArea, named: list[Candidate]) -> Candidate:
    typed = place.postcode.strip()
    agreeing = [town for town in named if town.match.km_to(area.match) <= area.reach_km]
    if agreeing:
        town = max(agreeing, key=lambda town: town.weight)
        is_finer = area.is_listed and not area.is_wide
        return Candidate(area.match if is_finer else town.match, is_confirmed=True)
    if towns := [town for town in named if not town.doubt]:
        likeliest = max(towns, key=lambda town: town.weight).match
        km = number(likeliest.km_to(area.match), 0)
        doubt = f"The postcode {typed} was used, but it lies {km} km from {likeliest.found_as}."
    elif not area.is_listed:
        doubt = f"The postcode {typed} was not found, so {area.match.name} was used."
    elif area.is_wide:
        doubt = f"The postcode {typed} is known only as the middle of a wide rural area."
    else:
        doubt = ""
    return Candidate(area.match, doubt=doubt)


def towns_named(place: Place, scope: Scope) -> list[Match]:
    """What the name alone would mean, likeliest first: the other choice where a postcode is in doubt."""
    named = sorted(by_name(place, scope, may_guess=False), key=lambda town: -town.weight)
    return [town.match for town in named]


def _by_postcode_in_name(place: Place, scope: Scope) -> list[Candidate]:
    """For "80331 München" and "LS1 4AP". A number may also be an account's, so a town must agree with it."""
    code = _POSTCODE_IN_NAME.search(place.name)
    if not code or not _postcode_areas(code[0], scope):
        return []
    rest = place.name.replace(code[0], " ").strip(" ,")
    candidates = _by_postcode(replace(place, name=rest, postcode=code[0]), scope)
    # Nothing but a British or Canadian postcode has letters on both sides of its digits.
    if code[0][0].isalpha() and "-" not in code[0]:
        return candidates
    if not rest:
        return doubted(candidates, f"{code[0]} was taken to be a postcode.")
    return [candidate for candidate in candidates if candidate.is_confirmed]
