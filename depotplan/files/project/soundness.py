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
    if roads:
        _check_ends("a road", len(roads.junctions), roads.start, roads.end)
        if not (roads.distance >= 0).all():
            raise Damaged("a road has an impossible length")
    for chart in network.charts:
        progress.check()
        if (chart.values < 0 if chart.holds == "distance" else np.isneginf(chart.values)).any():
            raise Damaged(f"a grid holds an impossible {chart.holds}")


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
    if column in _LANE_PRICES:
        blank |= values == np.inf
    return bool((blank | (np.isfinite(values) & (values >= low) & (values <= high))).all())


def _check_ends(what: str, count: int, *ends: Ints) -> None:
    if any(len(end) and not 0 <= end.min() <= end.max() < count for end in ends):
        raise Damaged(f"{what} leads to a place that is not there")
