"""Renames a place or a product wherever it is known by its name. No distance and no total changes."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from depotplan.model import columns
from depotplan.model.columns import Sheet
from depotplan.model.correcting.tables import rows_of, with_rows
from depotplan.model.messages import InputError
from depotplan.model.names import Names, name_key
from depotplan.model.network import Chart, Network


def check_name_is_free(network: Network, sheet: Sheet, name: str) -> None:
    is_facility = sheet in (columns.DEPOTS, columns.HUBS)
    for rival in (columns.DEPOTS, columns.HUBS) if is_facility else (sheet,):
        rows: Any = rows_of(network, rival)
        if rows.names.find(name) is not None:
            raise InputError(f'There is already a {rival.columns[0].heading.lower()} named "{name}".')


def renamed(network: Network, sheet: Sheet, row: int, name: str) -> Network:
    rows: Any = rows_of(network, sheet)
    old = rows.names[row]
    if not name_key(name):
        raise InputError("A name cannot be blank. To take the row away, delete it.")
    if name_key(name) != name_key(old):
        check_name_is_free(network, sheet, name)
        if sheet is columns.TOWNS:
            network = _with_town_renamed(network, old, name)
        elif sheet is not columns.PRODUCTS:
            network = _with_facility_renamed(network, old, name)
    return with_rows(network, sheet, rows_of(network, sheet).with_values(row, names=name))


def with_current_depot_replaced(network: Network, old: str, new: str) -> Network:
    def replaced(depots: tuple[str, ...]) -> tuple[str, ...]:
        meant = {depot for depot in set(depots) if name_key(depot) == name_key(old)}
        return tuple(new if depot in meant else depot for depot in depots)

    towns = replace(network.towns, current_depot=replaced(network.towns.current_depot))
    demand = replace(network.demand, current_depot=replaced(network.demand.current_depot))
    return replace(network, towns=towns, demand=demand)


def facilities_at(network: Network, site: str) -> list[int]:
    return [at for at, each in enumerate(network.facilities.stands_at) if name_key(each) == name_key(site)]


def _with_facility_renamed(network: Network, old: str, new: str) -> Network:
    """One that stood at the place of its own name goes on standing there."""
    facility = network.facilities.names.find(old) or 0
    if not network.facilities.site[facility] and (_is_located_by(network, facility, old) or _is_on_map(network, new)):
        network = network.with_facility(facility, site=old)
    is_a_site = any(at != facility for at in facilities_at(network, old))
    is_hub = network.kind_of(facility) == "hub"
    charts = []
    for chart in network.charts:
        if not chart.between_places:
            chart = _with_line_renamed(chart, old, new, keep=is_a_site)
            if is_hub and network.towns.names.find(old) is None:
                chart = _turned(_with_line_renamed(_turned(chart), old, new, keep=False))
        elif network.facilities.site[facility] and chart.origins.find(network.facilities.site[facility]) is None:
            chart = _with_both_renamed(chart, old, new, keep=True)
        charts.append(chart)
    return with_current_depot_replaced(replace(network, charts=tuple(charts)), old, new)


def _with_town_renamed(network: Network, old: str, new: str) -> Network:
    """Its site takes the new name too, and what stands there stays there."""
    is_a_facility = network.facilities.names.find(old) is not None
    for facility in facilities_at(network, old):
        if network.facilities.site[facility] or _is_located_by(network, facility, old):
            network = network.with_facility(facility, site=new)
    charts = []
    for chart in network.charts:
        if chart.between_places:
            chart = _with_both_renamed(chart, old, new, keep=False)
        else:
            chart = _turned(_with_line_renamed(_turned(chart), old, new, keep=False))
            is_site_line = not is_a_facility or any(site == new for site in network.facilities.site)
            if is_site_line and chart.origins.find(new) is None:
                chart = _with_line_renamed(chart, old, new, keep=is_a_facility)
        charts.append(chart)
    roads = network.roads and replace(network.roads, junctions=_replaced(network.roads.junctions, old, new))
    return replace(network, charts=tuple(charts), roads=roads)


def _is_on_map(network: Network, name: str) -> bool:
    maps = [chart.origins for chart in network.charts if chart.between_places]
    return any(names.find(name) is not None for names in (*maps, network.names_of("junction")))


def _is_located_by(network: Network, facility: int, name: str) -> bool:
    """Whether its distances or its coordinates are those of the site of that name."""
    lacks_coordinates = math.isnan(network.facilities.latitude[facility] + network.facilities.longitude[facility])
    return _is_on_map(network, name) or (lacks_coordinates and network.towns.names.find(name) is not None)


def _replaced(names: Names, old: str, new: str) -> Names:
    at = names.find(old)
    if at is None:
        return names
    if names.find(new) is not None:
        raise InputError(f'The distances or costs already know "{new}" as another place. Choose another name.')
    return Names((*names[:at], new, *names[at + 1 :]))


def _with_line_renamed(chart: Chart, old: str, new: str, *, keep: bool) -> Chart:
    """With `keep`, the line stays under its old name too, for whatever else has that name."""
    at = chart.origins.find(old)
    origins = _replaced(chart.origins, old, new)
    if at is None or not keep:
        return replace(chart, origins=origins)
    return replace(chart, origins=Names((*origins, old)), values=np.vstack([chart.values, chart.values[at]]))


def _with_both_renamed(chart: Chart, old: str, new: str, *, keep: bool) -> Chart:
    chart = _with_line_renamed(chart, old, new, keep=keep)
    return _turned(_with_line_renamed(_turned(chart), old, new, keep=keep))


def _turned(chart: Chart) -> Chart:
    return replace(chart, origins=chart.destinations, destinations=chart.origins, values=chart.values.T)
