"""Gives coordinates to the places of a network that have none, from the gazetteer."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from depotplan.geography.sites import point_named
from depotplan.geography.workbook_lanes import workbook_lanes
from depotplan.model.arrays import Ints
from depotplan.model.columns import DEPOTS, HUBS, TOWNS
from depotplan.model.correcting.changes import with_correction
from depotplan.model.correcting.tables import PLACE_KINDS
from depotplan.model.corrections import Correction, RowName
from depotplan.model.messages import InputError
from depotplan.model.names import Names
from depotplan.model.network import Network
from depotplan.model.progress import Progress

if TYPE_CHECKING:
    from depotplan.geography.places import Country, Found, KnownDistances, Place

BY_HAND = " (your choice)"
"""Ends the Found as of a place that the planner has put on the map."""
_ANSWER = ("latitude", "longitude", "found_as", "doubt")


def place_texts(network: Network, field: str) -> tuple[str, ...]:
    """One of the columns of `columns.ADDRESS`, for every place."""
    return (*getattr(network.facilities, field), *getattr(network.towns, field))


def site_names(network: Network) -> tuple[str, ...]:
    """The name by which each place is looked up."""
    return (*network.facilities.stands_at, *network.towns.names)


def unplaced(network: Network) -> Ints:
    latitude, longitude = network.coordinates
    return np.flatnonzero(np.isnan(latitude + longitude))


def not_looked_up(network: Network) -> list[int]:
    """The places that have no coordinates, and have not been sought."""
    doubts = place_texts(network, "doubt")
    stand_in = _stand_ins(network)
    return [place for place in unplaced(network).tolist() if not doubts[stand_in[place]]]


def country_named(text: str) -> "Country | None":
    """None for a blank. Raises InputError for any other text that names no country."""
    from depotplan.geography.places import all_countries, find_country

    country = find_country(text)
    if text and not country:
        suggestion = Names(each.name for each in all_countries()).suggestion(text)
        raise InputError(f'"{text}" is not a country.{suggestion} Give its name or its ISO code, such as IE.')
    return country


def proposed_country(network: Network, progress: Progress) -> "Country | None":
    """None where the names seem to be invented."""
    from depotplan.geography.places import find_country, propose_country

    if network.settings.country:
        return find_country(network.settings.country)
    return propose_country(site_names(network), place_texts(network, "postcode"), progress)


def placed(network: Network, progress: Progress) -> Network:
    """A step of loading. A Site that is a point needs no country; nothing else is looked up without one."""
    for facility in (place for place in unplaced(network).tolist() if place < network.first_town):
        if point := point_named(network.facilities.site[facility]):
            network = network.with_facility(facility, latitude=point.latitude, longitude=point.longitude)
    if not network.has_country:
        return network
    country = country_named(network.settings.country)
    if not_looked_up(network):
        for correction in as_corrections(network, look_up(network, country, progress)):
            network = with_correction(network, correction)[0]
    return network


def look_up(
    network: Network, country: "Country | None", progress: Progress, *, afresh: bool = False
) -> "dict[int, Found]":
    """For each place with no coordinates. `afresh` also seeks those that were found before, but not chosen by hand."""
    from depotplan.geography.places import locate

    stand_in = _stand_ins(network)
    own = np.unique(stand_in)
    everything = list(_places(network, afresh=afresh))
    places = [everything[place] for place in own]
    distances = _known_distances(network, np.searchsorted(own, stand_in), progress)
    answers = locate(places, country, distances, progress)
    return {
        at: found for at, place, found in zip(own.tolist(), places, answers, strict=True) if not place.has_coordinates
    }


def as_corrections(network: Network, answers: "Mapping[int, Found]") -> list[Correction]:
    """As corrections, the answers can be undone, outlast a reload and are saved with a project."""
    corrections = []
    for sheet in (TOWNS, DEPOTS, HUBS):
        places = [place for place in answers if network.kind_of(place) == PLACE_KINDS[sheet]]
        rows = tuple(RowName((network.place_names[place],)) for place in places)
        values = {field: tuple(getattr(answers[place], field) for place in places) for field in _ANSWER}
        if places:
            corrections.append(Correction("set", sheet.name, rows, values))
    return corrections


def _stand_ins(network: Network) -> Ints:
    """Each place itself, but its town for a depot or hub of which nothing more is known than that it stands there."""
    facilities = network.facilities
    towns = network.towns
    stand_in = np.arange(network.place_count)
    for facility in np.flatnonzero(np.isnan(facilities.latitude + facilities.longitude)):
        town = towns.names.find(facilities.stands_at[facility])
        if town is None:
            continue
        fields = ("country", "region", "postcode")
        if all(getattr(facilities, field)[facility] in ("", getattr(towns, field)[town]) for field in fields):
            stand_in[facility] = network.first_town + town
    return stand_in


def _places(network: Network, *, afresh: bool) -> "Iterator[Place]":
    from depotplan.geography.places import Place

    latitude = np.concatenate([network.facilities.latitude, network.towns.latitude]).tolist()
    longitude = np.concatenate([network.facilities.longitude, network.towns.longitude]).tolist()
    texts = (place_texts(network, field) for field in ("region", "country", "postcode", "found_as"))
    for at, (name, region, country, postcode, found_as) in enumerate(zip(site_names(network), *texts, strict=True)):
        is_forgotten = afresh and found_as and not found_as.endswith(BY_HAND)
        yield Place(name, region, country, postcode, math.nan if is_forgotten else latitude[at], longitude[at])


def _known_distances(network: Network, position: Ints, progress: Progress) -> "KnownDistances":
    """Only the workbook's own. `position` is that of each place among those that are looked up."""
    from depotplan.geography.places import KnownDistances

    lanes = workbook_lanes(replace(network, settings=replace(network.settings, road_map="")), progress)
    origin = position[lanes.origin]
    destination = position[lanes.destination]
    is_given = ~lanes.estimated & ~np.isnan(lanes.distance) & (origin != destination)
    return KnownDistances(origin[is_given], destination[is_given], lanes.distance[is_given])
