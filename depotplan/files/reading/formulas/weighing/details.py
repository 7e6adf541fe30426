"""Carries over what the layout tells of the same places and no formula does: the map, distances, units, scenarios."""

import math
from dataclasses import replace
from typing import TypeVar

import numpy as np

from depotplan.files.reading.formulas.weighing.matching import same_lanes, same_places
from depotplan.files.reading.report import Report
from depotplan.geography.lanes import lanes_of
from depotplan.model.network import Facilities, Network, Towns

Places = TypeVar("Places", Facilities, Towns)

_KEPT_ROLES = ("latitude", "longitude", "current depot", "scenarios")


def with_details_of(layout: Network, network: Network, by_layout: Report, report: Report) -> Network:
    found = same_places(network, layout)
    if 2 * (found >= 0).sum() < len(found):
        return network
    latitude, longitude = (np.append(each, np.nan)[found] for each in layout.coordinates)

    def located(places: Places, first: int) -> Places:
        own = slice(first, first + len(places))
        return replace(places, latitude=latitude[own], longitude=longitude[own])

    served_by = dict(enumerate(layout.towns.current_depot, start=layout.first_town))
    current_depot = tuple(served_by.get(place, "") for place in found[network.first_town :].tolist())
    theirs = lanes_of(layout)
    measured = np.where(theirs.estimated, np.nan, theirs.distance)
    distance = np.append(measured, np.nan)[same_lanes(network, layout, theirs)]
    for role, area in by_layout.found:
        if role in _KEPT_ROLES:
            report.read(role, area)
    if math.isfinite(layout.settings.maximum_distance):
        report.warn("The maximum distance that the workbook gives is not in its Solver model, and was not applied.")
    return replace(
        network,
        depots=located(network.depots, 0),
        hubs=located(network.hubs, len(network.depots)),
        towns=replace(located(network.towns, network.first_town), current_depot=current_depot),
        lane_rows=replace(network.lane_rows, distance=distance),
        settings=replace(layout.settings, maximum_distance=math.inf, lane_capacity=math.inf),
        scenarios=layout.scenarios,
    )
