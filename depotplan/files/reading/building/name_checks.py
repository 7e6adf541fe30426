"""Finds the place that each name in a table of lanes stands for, and reports those that stand for none."""

from collections.abc import Sequence

import numpy as np

from depotplan.files.reading import fixes
from depotplan.files.reading.choices import LEAVE_OUT, Option
from depotplan.files.reading.choosing.grids import is_standard
from depotplan.files.reading.choosing.lane_tables import LaneTable
from depotplan.files.reading.formats.cells import Content
from depotplan.files.reading.report import MOST_OF_A_KIND, Report
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.page import any_in_row
from depotplan.files.reading.tables.parts import Axis
from depotplan.geography.lanes import lanes_of
from depotplan.model.arrays import Ints
from depotplan.model.messages import Cell, Level
from depotplan.model.names import Names, name_key
from depotplan.model.network import AS_DESTINATION, AS_ORIGIN, Network, PlaceKind
from depotplan.model.wording import listed

_MOST_SUGGESTED = 2000


def places_of(table: LaneTable, network: Network) -> tuple[Ints, Ints]:
    """The place of each of the table's origin names and destination names, or -1."""
    return _places(table.origin_names, AS_ORIGIN, network), _places(table.destination_names, AS_DESTINATION, network)


def _places(names: Names, kinds: Sequence[PlaceKind], network: Network) -> Ints:
    places = np.full(len(names), -1)
    if kinds[0] == "town":  # all at once, as there may be very many
        places = network.towns.names.find_all(names)
        places[places >= 0] += network.first_town
    for at in np.flatnonzero(places < 0).tolist():
        places[at] = -1 if (place := network.find_place(names[at], kinds)) is None else place
    return places.astype(np.int32)


def check_list_names(table: LaneTable, places: tuple[Ints, Ints], network: Network, report: Report) -> None:
    sides = (table.origins, table.origin_names, "a supply"), (table.destinations, table.destination_names, "a demand")
    for (axis, names, lacking), found in zip(sides, places, strict=True):
        firsts = axis.distinct[1]
        for at in report.first_of(np.flatnonzero(found < 0), f"names in {axis.block.area} are unknown"):
            cell = axis.block.cell(firsts[at])
            if axis.page.contents[axis.block.rows[firsts[at]], axis.column] in (Content.NUMBER, Content.TEXT):
                meant = _closest(names[at], network.place_names)
                remedy = f'Did you mean "{meant}"?' if meant else f"Correct it, or list it with {lacking} or as a hub."
                offers = (*fixes.spellings(cell, names[at], meant), fixes.leave_out(cell, across=axis.page.is_turned))
                report.error(f'{cell}: "{names[at]}" is not a depot, hub or town. {remedy}', cell, *offers)
    for at in np.flatnonzero(places[1] >= network.first_town).tolist() if len(network.hubs) else ():
        name = table.destination_names[at]
        if network.hubs.names.find(name) is not None:
            cell = table.destinations.block.cell(table.destinations.distinct[1][at])
            report.warn(
                f'{cell}: "{name}" is both a hub and a town, and lanes to it were read as going to the town. '
                f'Write "{name} (hub)" for the hub, or "{name} (town)" to be sure.',
                cell,
            )


def check_on_roads(network: Network, report: Report) -> None:
    """Warns of the towns that no lane reaches because the roads do not have their names."""
    if network.roads is None:
        return
    junctions = network.roads.junctions
    names = network.towns.names
    reached = np.bincount(lanes_of(network).destination, minlength=network.place_count)[network.first_town :] > 0
    missing = np.flatnonzero(~reached & (junctions.find_all(names) < 0))
    for town in report.first_of(missing, "towns are on no road", Level.WARNING):
        meant = _closest(names[town], junctions)
        remedy = f'Did you mean "{meant}"?' if meant else "Add a road or a lane to it."
        report.warn(f'No road leads to "{names[town]}". {remedy}', None, *fixes.spellings(None, names[town], meant))


def _closest(name: str, names: Names) -> str | None:
    """In a long list, only names with the same first letter are compared, to keep it quick."""
    if len(names) > _MOST_SUGGESTED:
        start = name_key(name)[:1]
        names = Names([each for each in names if each[:1].casefold() == start][:_MOST_SUGGESTED])
    return names.closest(name)


def check_grid_names(
    table: LaneTable, places: tuple[Ints, Ints], unreached: tuple[Names, Names], network: Network, context: Context
) -> None:
    """A grid may have lines for possible sites. A line that is nearly the name of a place with none is a slip."""
    sites = network.facilities.stands_at
    sides = (table.origins, table.origin_names), (table.destinations, table.destination_names)
    for (axis, names), found, missing in zip(sides, places, unreached, strict=True):
        unknown = [at for at in np.flatnonzero(found < 0).tolist() if sites.find(names[at]) is None]
        filled = any_in_row(table.grid.block.filled if axis is table.grid.side else table.grid.block.filled.T)
        is_written = np.isin(axis.block.contents[:, 0], (Content.NUMBER, Content.TEXT))
        unknown = [at for at in unknown if filled[at] and is_written[at]]
        spare = []
        few = Names(missing[:_MOST_SUGGESTED])
        for count, at in enumerate(unknown):
            if count < MOST_OF_A_KIND and (meant := few.closest(names[at])):
                cell = axis.block.cell(at)
                text = f'{cell}: "{names[at]}" is not a depot, hub or town. Did you mean "{meant}"?'
                offers = (*fixes.spellings(cell, names[at], meant), fixes.leave_out(cell, across=axis.page.is_turned))
                context.report.error(text, cell, *offers)
            else:
                spare.append(at)
        if spare:
            _report_spare(table, axis, [names[at] for at in spare], axis.block.cell(spare[0]), bool(missing), context)


def _report_spare(
    table: LaneTable, axis: Axis, names: list[str], cell: Cell, others_missing: bool, context: Context
) -> None:
    """A name that also stands on the sheet of the supplies or demands is more likely misread than spare."""
    report = context.report
    quoted = listed([f'"{name}"' for name in names])
    text = f"{axis.block.area} also has {quoted}, with no supply or demand."
    with_amounts = {area.sheet for role, area in report.found if role in ("supply", "capacity", "demand")}
    sheets = [sheet for sheet in context.book.sheets if sheet.name in with_amounts]
    amounts_beside = cell.sheet in with_amounts or any(not set(names).isdisjoint(sheet.texts) for sheet in sheets)
    is_map = table.starts == table.ends
    are_sites = axis is table.origins
    if amounts_beside and not is_map:
        report.choose(
            f"{text} Add those figures, or say that these places are left out.",
            [Option(LEAVE_OUT, LEAVE_OUT)],
            cell=cell,
        )
        if LEAVE_OUT in report.answers_used:
            report.warn(f"{text} They are left out, as you chose.", cell)
    elif is_map or (is_standard(table.grid) and are_sites and not others_missing):
        report.note(f"{text} A depot can be moved there.", cell)
    else:
        report.warn(f"{text} Nothing is shipped {'from' if are_sites else 'to'} there.", cell)
