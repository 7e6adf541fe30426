"""What must be said of places that were looked up, and of distances that come from a road map."""

from collections.abc import Iterator
from pathlib import Path, PureWindowsPath

import numpy as np

from depotplan.geography.distances import are_by_road
from depotplan.geography.lanes import lanes_of
from depotplan.geography.looking_up import BY_HAND, place_texts, unplaced
from depotplan.geography.measuring import distances_of
from depotplan.geography.road_maps import CUT_OFF, OFF_MAP
from depotplan.model.messages import InputError, Level, Message
from depotplan.model.network import Network
from depotplan.model.road_distances import as_points
from depotplan.model.wording import counted, listed

_MOST_MESSAGES = 50


def check_placed(network: Network) -> None:
    """Refuses a network that needs coordinates which it lacks: a plan without those places would be a wrong one."""
    missing = unplaced(network)
    doubts = place_texts(network, "doubt")
    sought = [place for place in missing.tolist() if doubts[place]]
    if not sought and network.source.path and len(missing) == network.place_count and has_only_places(network):
        raise InputError(
            "No costs or distances between the depots and the towns were found, nor coordinates. To look the towns "
            'up, give --country, or a Country in Settings. In the window, choose "Put these towns on the map".'
        )
    if not sought:
        return
    lanes = lanes_of(network)
    has_lane = np.isin(np.arange(network.place_count), np.concatenate([lanes.origin, lanes.destination]))
    # Where the workbook gives the lanes, coordinates would not make one that it leaves out.
    uses_coordinates = not len(lanes) or bool(lanes.estimated.any() or are_by_road(network, lanes).any())
    senders = network.facilities.in_use & (uses_coordinates or not len(network.lane_rows))
    matters = np.concatenate([senders, (network.towns.demand > 0) & uses_coordinates])
    needed = [place for place in sought if matters[place] and not has_lane[place]]
    remedy = "Correct it, give its Latitude and Longitude, or place it under Review places in the window."
    texts = [f"{network.place_names[place]} has no distances. {doubts[place]} {remedy}" for place in needed]
    if texts:
        raise InputError(_first_of(Level.ERROR, texts, "have no distances and were not found"))


def has_only_places(network: Network) -> bool:
    return not (network.charts or network.roads or len(network.lane_rows) or len(network.product_lanes))


def placing_messages(network: Network) -> list[Message]:
    return [*_look_up_messages(network), *_site_messages(network), *_road_messages(network)]


def _first_of(level: Level, texts: list[str], what: str) -> list[Message]:
    if len(texts) > _MOST_MESSAGES:
        texts = [f"{len(texts):,} places {what}. The first {_MOST_MESSAGES} are listed.", *texts[:_MOST_MESSAGES]]
    return [Message(level, text) for text in texts]


def _look_up_messages(network: Network) -> Iterator[Message]:
    found_as = place_texts(network, "found_as")
    doubts = place_texts(network, "doubt")
    if not any(found_as) and not any(doubts):
        return
    rows = list(zip(network.place_names, found_as, doubts, strict=True))
    doubtful = [f"{name} was taken to be {found}. {doubt}" for name, found, doubt in rows if found and doubt]
    yield from _first_of(Level.WARNING, doubtful, "may have been put in the wrong spot")
    if missing := [name for name, found, doubt in rows if doubt and not found]:
        yield Message(Level.WARNING, f"{listed(missing)} could not be found, so no new site can be measured to them.")
    if count := sum(bool(found) and not found.endswith(BY_HAND) for found in found_as):
        yield Message(Level.NOTE, f"The coordinates of {counted(count, 'place')} are from GeoNames (CC BY 4.0).")


def _site_messages(network: Network) -> Iterator[Message]:
    for facility in sorted(network.facilities.names.find_all(network.moved).tolist()):
        if found := distances_of(network).sites.looked_up.get(network.location_of(facility)):
            text = f"The site {found.name} was taken to be {found.found_as}. {found.doubt}".rstrip()
            yield Message(Level.WARNING if found.doubt else Level.NOTE, text)


def _road_messages(network: Network) -> Iterator[Message]:
    extract = network.settings.road_map
    if not extract:
        return
    from depotplan.geography.road_map import CREDIT

    # This kind of path takes both kinds of slash, and a project may come from another system.
    name = PureWindowsPath(extract).name
    lanes = lanes_of(network)
    detour = distances_of(network).detour
    if not detour.bears_out_unit:
        text = f"{name} is not used, since the workbook's distances do not seem to be in {detour.unit}."
        yield Message(Level.WARNING, f"{text} Give their Distance unit in Settings, and check any Detour factor.")
        return
    by_road = are_by_road(network, lanes)
    if by_road.any() and not network.settings.distance_unit and not has_only_places(network):
        text = "Distances by road are in km. If the workbook's own are not, give their Distance unit in Settings."
        yield Message(Level.WARNING, text)
    if by_road.any():
        origins = network.listed_places(np.unique(lanes.origin[by_road]))
        text = f"Distances from {origins} are measured by road, along the fastest route for a car in {name}. {CREDIT}."
        yield Message(Level.NOTE, text)
    elif not lanes.estimated.any():
        yield Message(Level.NOTE, f"The workbook gives every lane, so {name} will be used only for new sites.")

    points = as_points(*network.coordinates).tolist()
    remarks = np.array([network.road_distances.remarks.get((extract, point), "") for point in points], object)
    is_estimated = np.zeros(network.place_count, bool)
    is_measured = np.zeros(network.place_count, bool)
    for ends in (lanes.origin, lanes.destination):
        is_estimated[ends[lanes.estimated]] = True
        is_measured[ends[by_road]] = True
    for fault in (OFF_MAP, CUT_OFF):
        if len(places := np.flatnonzero(is_estimated & (remarks == fault))):
            verb = "is" if len(places) == 1 else "are"
            names = network.listed_places(places, _MOST_MESSAGES)
            remedy = "Check the coordinates, use a larger extract, or give the distances in the workbook."
            yield Message(Level.WARNING, f"{names} {verb} {fault}, so those distances are estimated. {remedy}")
    if far := [f"{network.place_names[at]} ({remarks[at]})" for at in np.flatnonzero(is_measured & (remarks != ""))]:
        yield Message(Level.WARNING, f"Distances leave out the stretch to the nearest road from {listed(far)}.")
    is_off_road = np.isin(remarks, (OFF_MAP, CUT_OFF))
    if (lanes.estimated & ~is_off_road[lanes.origin] & ~is_off_road[lanes.destination]).any():
        reason = "could not be used" if Path(extract).is_absolute() and Path(extract).exists() else "was not found"
        yield Message(
            Level.WARNING, f"The road map {extract} {reason}, so some distances are estimated. Open it again."
        )
