"""Turns the chosen grids into the network's charts, and into Lanes rows for what a chart cannot say."""

from collections.abc import Sequence

import numpy as np

from depotplan.files.reading.building.context import Context
from depotplan.files.reading.building.entries import check_names
from depotplan.files.reading.building.grids import is_standard
from depotplan.files.reading.building.links import Link
from depotplan.files.reading.building.naming import check_grid_names, places_of
from depotplan.files.reading.finding.vocabulary import Role
from depotplan.model.arrays import Floats
from depotplan.model.columns import LANES
from depotplan.model.names import Names, name_key
from depotplan.model.network import Chart, Lanes, Network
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


def read_grids(links: Sequence[Link], network: Network, context: Context, *, listed: bool) -> tuple[list[Chart], Lanes]:
    """`listed` is true where the standard sheets give the places, and grids then give only the usual lanes."""
    grids = [link for link in links if link.use]
    unreached = _unreached(links, network)
    read: dict[Role, list[tuple[Link, Floats]]] = {role: [] for role in _FIELDS}
    for link in grids:
        assert link.use
        context.progress.check()
        for axis in link.grid.axes:
            check_names(axis, context.report)
        check_grid_names(link, places_of(link, network), unreached, network, context.report)
        read[link.use.role].append((link, _values(link, network, context)))
    for link, rates in read[Role.RATE]:
        distances = _gathered(link, read[Role.DISTANCE])
        read[Role.COST].append(
            (link, rates if np.isnan(distances).all() else np.where(np.isinf(rates), rates, rates * distances))
        )
    charts, rows = [], Lanes.of()
    for role in (Role.COST, Role.DISTANCE):
        for link, values in read[role]:
            holds = "cost" if role is Role.COST else "distance"
            charts.append(Chart(holds, link.origin_names, link.destination_names, values, _is_between_places(link)))  # type: ignore[arg-type]
            if role is Role.COST or np.isnan(_gathered(link, read[Role.COST])).all():
                rows = rows.joined(_further_rows(link, values, read, network, context, listed))
    return charts, rows


def _unreached(links: Sequence[Link], network: Network) -> tuple[Names, Names]:
    """The places that no table gives a lane from, and those that none gives a lane to."""
    starts, ends = set().union(*(link.starts for link in links)), set().union(*(link.ends for link in links))
    facilities = network.facilities
    senders = zip(facilities.names, facilities.stands_at, strict=True)
    return (
        Names(name for name, site in senders if name_key(name) not in starts and name_key(site) not in starts),
        Names(name for name in (*network.hubs.names, *network.towns.names) if name_key(name) not in ends),
    )


def _is_between_places(link: Link) -> bool:
    """A triangular chart may leave out its empty first row and last column."""
    common, most = len(link.starts & link.ends), max(len(link.starts), len(link.ends))
    if link.starts == link.ends:
        return most > 1 and not link.has_twins
    return (
        len(link.starts) == len(link.ends) == common + 1 > 2 and not link.grid.block.filled.all() and not link.has_twins
    )


def _values(link: Link, network: Network, context: Context) -> Floats:
    assert link.use
    column, total = LANES.column(_FIELDS[link.use.role]), np.zeros(())
    first = link.grid
    for grid in link.use.grids:
        context.report.read(
            _CAPTIONS[link.use.role], grid.block.area, _sizes(link, network), names=grid.side.areas + grid.top.areas
        )
        values = context.values.read(grid.block, column)
        if grid is not first:
            turned = grid.side.keys != first.side.keys
            side, top = grid.axes[::-1] if turned else grid.axes
            rows, columns = side.names.find_all(first.side.names), top.names.find_all(first.top.names)
            values = (values.T if turned else values)[rows[:, None], columns]
        total = total + values
    values = np.ascontiguousarray(total.T if link.is_transposed else total)
    if link.use.role in (Role.COST, Role.DISTANCE):
        _warn_of_zeros(link, values, context)
        if _is_between_places(link):
            _complete(link, values, context)
    return values


def _sizes(link: Link, network: Network) -> str:
    parts = []
    for found, names in zip(places_of(link, network), (link.origin_names, link.destination_names), strict=True):
        tiers = np.unique(np.searchsorted([0, len(network.depots), network.first_town], found, "right"))
        parts.append(counted(len(names), ("place", "depot", "hub", "town")[tiers[0] if len(tiers) == 1 else 0]))
    return " × ".join(parts)


def _complete(link: Link, values: Floats, context: Context) -> None:
    """Fills in the diagonal of a place-to-place chart, and mirrors it where one whole triangle is empty."""
    assert link.use
    column_of, row_of = (
        link.destination_names.find_all(link.origin_names),
        link.origin_names.find_all(link.destination_names),
    )
    rows = np.flatnonzero(column_of >= 0)
    square = values[rows[:, None], column_of[rows]]
    above = np.triu(np.ones(square.shape, bool), 1)
    given = [~np.isnan(square[above]), ~np.isnan(square.T[above])]
    fuller = max(part.mean() for part in given)
    # A table of costs with lanes in one direction only has an empty triangle too, but a sparse other one.
    if not all(part.any() for part in given) and (
        fuller > 0.9 or link.use.role is Role.DISTANCE or is_standard(link.grid)
    ):
        columns = np.flatnonzero(row_of >= 0)
        at = rows[:, None], columns
        values[at] = np.where(np.isnan(values[at]), values[row_of[columns][:, None], column_of[rows]].T, values[at])
        area = link.grid.block.area
        context.report.note(f"{area} has one triangle empty, so the other serves both ways.", area.first)
    diagonal = values[rows, column_of[rows]]
    is_void = np.isnan(diagonal) | (np.isinf(diagonal) & (link.use.role is Role.DISTANCE))
    values[rows, column_of[rows]] = np.where(is_void, 0, diagonal)


def _warn_of_zeros(link: Link, values: Floats, context: Context) -> None:
    """Some people write 0 for "no lane". A whole line of zeros is a dummy place, and one zero is a depot at home."""
    zeros = values == 0
    zeros &= ~zeros.all(axis=0) & ~zeros.all(axis=1)[:, None]
    if not is_standard(link.grid) and zeros.sum() > len(values):
        area = link.grid.block.area
        text = f"{area} has {zeros.sum():,} zeros, which were read as lanes that cost nothing. For no lane, write x."
        context.report.warn(text, area.first)


def _gathered(link: Link, others: list[tuple[Link, Floats]]) -> Floats:
    """What other grids give for each of this one's pairs, or NaN."""
    values = np.full((len(link.origin_names), len(link.destination_names)), np.nan)
    for other, given in others:
        rows, columns = (
            other.origin_names.find_all(link.origin_names),
            other.destination_names.find_all(link.destination_names),
        )
        values = np.where(
            (rows >= 0)[:, None] & (columns >= 0) & np.isnan(values), given[rows[:, None], columns], values
        )
    return values


def _further_rows(
    link: Link,
    values: Floats,
    read: dict[Role, list[tuple[Link, Floats]]],
    network: Network,
    context: Context,
    listed: bool,
) -> Lanes:
    """Rows for the pairs that have limits, and for lanes out of towns or into depots."""
    assert link.use
    starts, ends = places_of(link, network)
    unusual = (starts >= network.first_town)[:, None] | (ends < len(network.depots))
    is_map = link.use.role is Role.DISTANCE and _is_between_places(link) and np.isfinite(values).all()
    wanted = unusual & (not listed and not is_map)
    if not wanted.any() and not read[Role.CAPACITY] and not read[Role.MINIMUM]:
        return Lanes.of()
    capacity, minimum = _gathered(link, read[Role.CAPACITY]), _gathered(link, read[Role.MINIMUM])
    wanted |= ~unusual & (np.isfinite(capacity) | (minimum > 0))
    wanted &= np.isfinite(values) & (starts >= 0)[:, None] & (ends >= 0) & (starts[:, None] != ends)
    for row, column in context.report.first_of(
        np.argwhere(wanted & (minimum > capacity)), "minimums are above capacity"
    ):
        lane, cell = (
            f"{link.origin_names[row]} to {link.destination_names[column]}",
            read[Role.MINIMUM][0][0].grid.block.cell(0),
        )
        text = f"The lane from {lane} has a minimum of {minimum[row, column]:g}, above its capacity of {capacity[row, column]:g}."
        context.report.error(f"{text} Lower the minimum in the grid at {cell}, or raise the capacity.", cell)
    rows, columns = np.nonzero(wanted)
    return Lanes.of(
        starts[rows],
        ends[columns],
        capacity=np.nan_to_num(capacity[wanted], nan=np.inf, posinf=np.inf),
        minimum=np.nan_to_num(minimum[wanted]),
        **{_FIELDS[link.use.role]: values[wanted]},
    )
