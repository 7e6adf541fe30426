"""Deletes places or products with all that is about them, and renumbers what refers to the others."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from depotplan.model import columns
from depotplan.model.arrays import Ints
from depotplan.model.columns import EACH, Reference, Sheet
from depotplan.model.correcting.renaming import with_current_depot_replaced
from depotplan.model.correcting.tables import rows_of, with_rows
from depotplan.model.names import Names
from depotplan.model.network import Chart, Network

_GONE = -2


def without_named_rows(network: Network, sheet: Sheet, positions: Ints) -> Network:
    rows: Any = rows_of(network, sheet)
    names = Names(rows.names[at] for at in positions)
    kept = np.setdiff1d(np.arange(len(rows)), positions)
    if sheet is columns.TOWNS:
        network = _with_own_coordinates(network, names)
    elif sheet is not columns.PRODUCTS:
        for name in names:
            network = with_current_depot_replaced(network, name, "")
    smaller = with_rows(network, sheet, rows_of(network, sheet).taken(kept))
    if sheet is not columns.PRODUCTS:
        charts = tuple(_without_lines(chart, smaller, sheet, names) for chart in network.charts)
        smaller = replace(smaller, charts=charts)
    return renumbered(network, smaller, sheet, kept)


def renumbered(before: Network, after: Network, sheet: Sheet, kept: Ints) -> Network:
    """For a network in which only the rows of `sheet` have changed: those `kept` come first, then any new ones."""
    numberings = {
        refers: _numbering(len(before.names_of(refers)), first, len(rows_of(before, sheet)), kept, after, sheet)
        for refers, first in _first_positions(before, sheet).items()
    }
    for other in columns.TABLES.values():
        rows = rows_of(after, other)
        referring = [column for column in other.columns if column.refers in numberings]
        if not referring or not len(rows):
            continue
        moved = {column.field: numberings[column.refers][getattr(rows, column.field)] for column in referring}
        stays = np.all([positions != _GONE for positions in moved.values()], axis=0)
        rows = replace(rows, **moved)
        after = with_rows(after, other, rows if stays.all() else rows.taken(stays))
    return after


def _first_positions(network: Network, sheet: Sheet) -> dict[Reference, int]:
    """Where the sheet's rows start in each list that has them."""
    firsts: dict[Sheet, dict[Reference, int]] = {
        columns.DEPOTS: {"depot": 0, "facility": 0, "place": 0},
        columns.HUBS: {"facility": len(network.depots), "place": len(network.depots)},
        columns.TOWNS: {"town": 0, "place": network.first_town},
        columns.PRODUCTS: {"product": 0},
    }
    return firsts[sheet]


def _numbering(length: int, first: int, count: int, kept: Ints, after: Network, sheet: Sheet) -> Ints:
    """The new position for each old one. It ends with the one for a blank, whose position is -1."""
    numbering = np.append(np.arange(length), EACH).astype(np.int32)
    numbering[first : first + count] = _GONE
    numbering[first + kept] = first + np.arange(len(kept))
    numbering[first + count : length] += len(rows_of(after, sheet)) - count
    return numbering


def _with_own_coordinates(network: Network, towns: Names) -> Network:
    """A depot or hub that stands in a town stays on the map when the town goes."""
    facilities = network.facilities
    latitude, longitude = network.coordinates
    for facility in np.flatnonzero(towns.find_all(facilities.stands_at) >= 0).tolist():
        if math.isnan(facilities.latitude[facility] + facilities.longitude[facility]):
            network = network.with_facility(facility, latitude=latitude[facility], longitude=longitude[facility])
    return network


def _without_lines(chart: Chart, network: Network, sheet: Sheet, names: Names) -> Chart:
    """A place-to-place chart is a map, on which the place remains as a site. So does a line that a depot stands on."""
    if chart.between_places:
        return chart
    rows = np.ones(len(chart.origins), bool)
    if sheet is not columns.TOWNS:
        is_a_site = Names(network.facilities.site).find_all(chart.origins) >= 0
        rows = (names.find_all(chart.origins) < 0) | is_a_site
    is_a_town = network.towns.names.find_all(chart.destinations) >= 0
    across = (names.find_all(chart.destinations) < 0) | is_a_town | (sheet is columns.DEPOTS)
    origins = Names(chart.origins[at] for at in np.flatnonzero(rows))
    destinations = Names(chart.destinations[at] for at in np.flatnonzero(across))
    return replace(chart, origins=origins, destinations=destinations, values=chart.values[np.ix_(rows, across)])
