"""Checks that a network keeps the promises that the rest of the program relies on."""

import numpy as np

from depotplan.files.project.layout import PLACE_TABLES, Damaged
from depotplan.model import columns
from depotplan.model.arrays import Floats, Ints
from depotplan.model.columns import Column, Sheet
from depotplan.model.names import Names, name_key
from depotplan.model.network import Network
from depotplan.model.progress import Progress

_LANE_PRICES = (columns.LANES.column("cost"), columns.LANES.column("distance"))


def check_sound(network: Network, progress: Progress) -> None:
    for name, sheet in PLACE_TABLES.items():
        progress.check()
        _check_names(name, getattr(network, name).names)
        _check_table(sheet, getattr(network, name), progress)
    lanes = network.lane_rows
    roads = network.roads
    _check_table(columns.LANES, lanes, progress)
    _check_table(columns.SETTINGS, network.settings, progress)
    _check_ends("a lane", network.place_count, lanes.origin, lanes.destination)
    _check_company_tables(network, progress)
    if roads:
        _check_ends("a road", len(roads.junctions), roads.start, roads.end)
        if not (roads.distance >= 0).all():
            raise Damaged("a road has an impossible length")
    for chart in network.charts:
        progress.check()
        if (chart.values < 0 if chart.holds == "distance" else np.isneginf(chart.values)).any():
            raise Damaged(f"a grid holds an impossible {chart.holds}")


def _check_company_tables(network: Network, progress: Progress) -> None:
    _check_names("products", network.products.names)
    _check_names("periods", network.periods)
    for name, sheet in columns.COMPANY_TABLES.items():
        rows = getattr(network, name)
        _check_table(sheet, rows, progress)
        for column in sheet.columns:
            if column.refers:
                count = len(network.names_of(column.refers))
                positions = getattr(rows, column.field)
                may_be_blank = not column.required and (sheet is not columns.DEMAND or not count)
                _check_ends(
                    f"a row of {sheet.name}", count, positions[(positions != columns.EACH) | (not may_be_blank)]
                )
    if (network.sizes <= 0).any():
        raise Damaged("a product has no size")
    if not set(network.rates.leg) <= {"", columns.DELIVERY, columns.TRUNK}:
        raise Damaged("a rate is for an unknown leg")


def _check_names(table: str, names: Names) -> None:
    keys = set(map(name_key, names))
    if len(keys) < len(names) or "" in keys:
        raise Damaged(f"one of the {table} has no name of its own")


def _check_table(sheet: Sheet, rows: object, progress: Progress) -> None:
    for column in sheet.columns:
        progress.check()
        if not column.kind.is_text and not _is_possible(column, np.asarray(getattr(rows, column.field), np.float64)):
            raise Damaged(f"{column.heading} in {sheet.name} holds an impossible value")


def _is_possible(column: Column, values: Floats) -> bool:
    """NaN and infinity may stand only where a blank means them, and infinity also for "no lane"."""
    low, high = column.kind.limits
    blank = np.isnan(values) if column.blank != column.blank else values == column.blank
    if column.field == "load_size" and (values == 0).any():
        return False
    if column in _LANE_PRICES:
        blank |= values == np.inf
    return bool((blank | (np.isfinite(values) & (values >= low) & (values <= high))).all())


def _check_ends(what: str, count: int, *ends: Ints) -> None:
    if any(len(end) and not 0 <= end.min() <= end.max() < count for end in ends):
        raise Damaged(f"{what} leads to a place that is not there")
