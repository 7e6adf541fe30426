"""Turns the chosen grids into the network's charts, and into Lanes rows for what a chart cannot say."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from depotplan.files.reading.building.name_checks import check_grid_names, places_of
from depotplan.files.reading.building.place_figures import check_names
from depotplan.files.reading.choosing.grids import GridUse, is_standard
from depotplan.files.reading.choosing.lane_tables import LaneTable
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.ledger import Reason
from depotplan.files.reading.tables.vocabulary import Role
from depotplan.model.arrays import Floats, Ints
from depotplan.model.columns import LANES
from depotplan.model.names import Names, name_key
from depotplan.model.network import Chart, LaneRows, Network
from depotplan.model.wording import counted

_FIELDS = {
    Role.COST: "cost",
    Role.RATE: "cost",
    Role.DISTANCE: "distance",
    Role.CAPACITY: "capacity",
    Role.MINIMUM: "minimum",
}
_CAPTIONS = {
    Role.COST: "costs",
    Role.RATE: "costs per unit distance",
    Role.DISTANCE: "distances",
    Role.CAPACITY: "lane capacity",
    Role.MINIMUM: "lane minimum",
}


def read_grids(
    tables: Sequence[LaneTable], network: Network, context: Context, *, listed: bool
) -> tuple[list[Chart], LaneRows]:
    """`listed` is true where the standard sheets give the places, and grids then give only the usual lanes."""
    grids = [table for table in tables if table.use]
    unreached = _unreached(tables, network)
    read: dict[Role, list[tuple[LaneTable, Floats]]] = {role: [] for role in _FIELDS}
    between_places: set[GridUse] = set()
    for table in grids:
        assert table.use
        context.progress.check()
        for axis in table.grid.axes:
            check_names(axis, context.report)
        places = places_of(table, network)
        check_grid_names(table, places, unreached, network, context)
        values = _values(table, _sizes(places, network), context)
        is_chart = table.use.role in (Role.COST, Role.DISTANCE) and _is_between_places(table)
        read[table.use.role].append(_completed(table, values, context) if is_chart else (table, values))
        between_places.update([table.use] if is_chart else [])
    for table, rates in read[Role.RATE]:
        distances = _gathered(table, read[Role.DISTANCE])
        read[Role.COST].append(
            (table, rates if np.isnan(distances).all() else np.where(np.isinf(rates), rates, rates * distances))
        )
    charts = []
    rows = LaneRows.of()
    for role in (Role.COST, Role.DISTANCE):
        for table, values in read[role]:
            holds: Literal["cost", "distance"] = "cost" if role is Role.COST else "distance"
            charts.append(
                Chart(holds, table.origin_names, table.destination_names, values, table.use in between_places)
            )
            if listed and not read[Role.CAPACITY] and not read[Role.MINIMUM]:
                continue
            if role is Role.COST or np.isnan(_gathered(table, read[Role.COST])).all():
                rows = rows.joined(_further_rows(table, values, read, network, context, listed))
    return charts, rows


def _unreached(tables: Sequence[LaneTable], network: Network) -> tuple[Names, Names]:
    """The places that no table gives a lane from, and those that none gives a lane to."""
    starts = set().union(*(table.starts for table in tables))
    ends = set().union(*(table.ends for table in tables))
    facilities = network.facilities
    senders = zip(facilities.names, facilities.stands_at, strict=True)
    return (
        Names(name for name, site in senders if name_key(name) not in starts and name_key(site) not in starts),
        Names(name for name in (*network.hubs.names, *network.towns.names) if name_key(name) not in ends),
    )


def _is_between_places(table: LaneTable) -> bool:
    """A triangular chart may leave out its empty first row and last column."""
    common = len(table.starts & table.ends)
    most = max(len(table.starts), len(table.ends))
    if table.starts == table.ends:
        return most > 1 and not table.has_twins
    return (
        len(table.starts) == len(table.ends) == common + 1 > 2
        and not table.grid.block.filled.all()
        and not table.has_twins
    )


def _values(table: LaneTable, sizes: str, context: Context) -> Floats:
    assert table.use
    column = LANES.column(_FIELDS[table.use.role])
    total = np.zeros(())
    first = table.grid
    for grid in table.use.grids:
        context.report.read(_CAPTIONS[table.use.role], grid.block.area, sizes, names=grid.side.areas + grid.top.areas)
        if grid.boxes:
            context.ledger.leave_out(Reason.OLD_SHIPMENTS, [grid.boxes])
            cell = grid.block.cell(0)
            text = f"{grid.block.area} has two figures for a lane. Those placed like {cell.address} were read."
            context.report.note(f"{text} The others were taken for old shipments.", cell)
        values = context.values.read(grid.block, column)
        if grid is not first:
            turned = grid.side.keys != first.side.keys
            side, top = grid.axes[::-1] if turned else grid.axes
            rows = side.names.find_all(first.side.names)
            columns = top.names.find_all(first.top.names)
            values = (values.T if turned else values)[rows[:, None], columns]
        total = total + values
    values = np.ascontiguousarray(total.T if table.is_transposed else total)
    if table.use.role in (Role.COST, Role.DISTANCE):
        _warn_of_zeros(table, values, context)
    return values


def _sizes(places: tuple[Ints, Ints], network: Network) -> str:
    parts = []
    for found in places:
        tiers = np.unique(np.searchsorted([0, len(network.depots), network.first_town], found, "right"))
        parts.append(counted(len(found), ("place", "depot", "hub", "town")[tiers[0] if len(tiers) == 1 else 0]))
    return " × ".join(parts)


def _completed(table: LaneTable, given: Floats, context: Context) -> tuple[LaneTable, Floats]:
    """A place-to-place chart made square, with its diagonal filled in, and mirrored if one whole triangle is empty."""
    assert table.use
    tops = table.destination_names
    sides = table.origin_names
    # The name that a triangular chart has on one side only is the very first or the very last.
    first, second = (sides, tops) if tops.find(sides[0]) is None else (tops, sides)
    names = Names([*first, *(name for name in second if first.find(name) is None)])
    values = np.full((len(names), len(names)), np.nan)
    values[names.find_all(sides)[:, None], names.find_all(tops)] = given
    above = np.triu(np.ones(values.shape, bool), 1)
    filled = [float(np.mean(~np.isnan(triangle[above]))) for triangle in (values, values.T)]
    # A table of costs with lanes in one direction only has an empty triangle too, but a sparse other one.
    if not min(filled) and (max(filled) > 0.9 or table.use.role is Role.DISTANCE or is_standard(table.grid)):
        values = np.where(np.isnan(values), values.T, values)
        area = table.grid.block.area
        context.report.note(f"{area} has one triangle empty, so the other serves both ways.", area.first)
    elif table.starts != table.ends:
        return table, given
    diagonal = values.diagonal()
    np.fill_diagonal(
        values, np.where(np.isnan(diagonal) | (np.isinf(diagonal) & (table.use.role is Role.DISTANCE)), 0, diagonal)
    )
    return replace(table, origin_names=names, destination_names=names), values


def _warn_of_zeros(table: LaneTable, values: Floats, context: Context) -> None:
    """Some people write 0 for "no lane". A whole line of zeros is a dummy place, and one zero is a depot at home."""
    zeros = values == 0
    zeros &= ~zeros.all(axis=0) & ~zeros.all(axis=1)[:, None]
    if not is_standard(table.grid) and zeros.sum() > len(values):
        area = table.grid.block.area
        text = f"{area} has {zeros.sum():,} zeros, which were read as lanes that cost nothing. For no lane, write x."
        context.report.warn(text, area.first)


def _gathered(table: LaneTable, others: list[tuple[LaneTable, Floats]]) -> Floats:
    """What other grids give for each of this one's pairs, or NaN."""
    values = np.full((len(table.origin_names), len(table.destination_names)), np.nan)
    for other, given in others:
        rows = other.origin_names.find_all(table.origin_names)
        columns = other.destination_names.find_all(table.destination_names)
        values = np.where(
            (rows >= 0)[:, None] & (columns >= 0) & np.isnan(values), given[rows[:, None], columns], values
        )
    return values


def _further_rows(
    table: LaneTable,
    values: Floats,
    read: dict[Role, list[tuple[LaneTable, Floats]]],
    network: Network,
    context: Context,
    listed: bool,
) -> LaneRows:
    """Rows for the pairs that have limits, and for lanes out of towns or into depots."""
    assert table.use
    starts, ends = places_of(table, network)
    unusual = (starts >= network.first_town)[:, None] | (ends < len(network.depots))
    is_map = table.use.role is Role.DISTANCE and table.starts == table.ends and np.isfinite(values).all()
    wanted = unusual & (not listed and not is_map)
    if not wanted.any() and not read[Role.CAPACITY] and not read[Role.MINIMUM]:
        return LaneRows.of()
    capacity = _gathered(table, read[Role.CAPACITY])
    minimum = _gathered(table, read[Role.MINIMUM])
    wanted |= ~unusual & (np.isfinite(capacity) | (minimum > 0))
    wanted &= np.isfinite(values) & (starts >= 0)[:, None] & (ends >= 0) & (starts[:, None] != ends)
    for row, column in context.report.first_of(
        np.argwhere(wanted & (minimum > capacity)), "minimums are above capacity"
    ):
        area = read[Role.MINIMUM][0][0].grid.block.area
        context.report.error(
            f"{area}: the minimum from {table.origin_names[row]} to {table.destination_names[column]} is above the "
            f"lane's capacity of {capacity[row, column]:g}. Lower the minimum or raise the capacity.",
            area.first,
        )
    rows, columns = np.nonzero(wanted)
    return LaneRows.of(
        starts[rows],
        ends[columns],
        capacity=np.nan_to_num(capacity[wanted], nan=np.inf, posinf=np.inf),
        minimum=np.nan_to_num(minimum[wanted]),
        **{_FIELDS[table.use.role]: values[wanted]},
    )
