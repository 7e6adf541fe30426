"""Finds the place that each name in a table of lanes stands for, and reports those that stand for none."""

import numpy as np

from depotplan.files.reading.building.grids import is_standard
from depotplan.files.reading.building.links import Link
from depotplan.files.reading.formats.cells import Content
from depotplan.files.reading.report import MOST_OF_A_KIND, Report
from depotplan.model.arrays import Ints
from depotplan.model.messages import Level
from depotplan.model.names import Names, name_key
from depotplan.model.network import AS_DESTINATION, AS_ORIGIN, Network
from depotplan.model.wording import listed

_MOST_SUGGESTED = 2000


def places_of(link: Link, network: Network) -> tuple[Ints, Ints]:
    """The place of each of the link's origin names and destination names, or -1."""
    starts, ends = (
        np.array([-1 if (place := network.find_place(name, kinds)) is None else place for name in names], np.int32)
        for names, kinds in ((link.origin_names, AS_ORIGIN), (link.destination_names, AS_DESTINATION))
    )
    return starts, ends


def check_list_names(link: Link, places: tuple[Ints, Ints], network: Network, report: Report) -> None:
    sides = (link.origins, link.origin_names, "a supply"), (link.destinations, link.destination_names, "a demand")
    for (axis, names, lacking), found in zip(sides, places, strict=True):
        firsts = axis.distinct[1]
        for at in report.first_of(np.flatnonzero(found < 0), f"names in {axis.block.area} are unknown"):
            cell = axis.block.cell(firsts[at])
            if axis.page.contents[axis.block.rows[firsts[at]], axis.column] in (Content.NUMBER, Content.TEXT):
                remedy = (
                    _suggestion(names[at], network.place_names)
                    or f" Correct it, or list it with {lacking} or as a hub."
                )
                report.error(f'{cell}: "{names[at]}" is not a depot, hub or town.{remedy}', cell)
    for at in np.flatnonzero(places[1] >= network.first_town).tolist() if len(network.hubs) else ():
        name = link.destination_names[at]
        if network.hubs.names.find(name) is not None:
            cell = link.destinations.block.cell(link.destinations.distinct[1][at])
            report.warn(
                f'{cell}: "{name}" is both a hub and a town, and lanes to it were read as going to the town. '
                f'Write "{name} (hub)" for the hub, or "{name} (town)" to be sure.',
                cell,
            )


def _suggestion(name: str, names: Names) -> str:
    """In a long list, only names with the same first letter are compared, to keep it quick."""
    if len(names) > _MOST_SUGGESTED:
        start = name_key(name)[:1]
        names = Names([each for each in names if each[:1].casefold() == start][:_MOST_SUGGESTED])
    return names.suggestion(name)


def check_grid_names(
    link: Link, places: tuple[Ints, Ints], unreached: tuple[Names, Names], network: Network, report: Report
) -> None:
    """A grid may have lines for possible sites. A line that is nearly the name of a place with none is a slip."""
    sites = network.facilities.stands_at
    sides = (link.origins, link.origin_names), (link.destinations, link.destination_names)
    for (axis, names), found, missing in zip(sides, places, unreached, strict=True):
        unknown = [at for at in np.flatnonzero(found < 0).tolist() if sites.find(names[at]) is None]
        filled = link.grid.block.filled.any(axis=int(axis is link.grid.side))
        unknown = [at for at in unknown if filled[at]]
        spare, few = [], Names(missing[:_MOST_SUGGESTED])
        for count, at in enumerate(unknown):
            if count < MOST_OF_A_KIND and (meant := few.closest(names[at])):
                cell = axis.block.cell(at)
                report.error(f'{cell}: "{names[at]}" is not a depot, hub or town. Did you mean "{meant}"?', cell)
            else:
                spare.append(at)
        if spare:
            cell, extra = axis.block.cell(spare[0]), listed([f'"{names[at]}"' for at in spare])
            harmless = link.starts == link.ends or (is_standard(link.grid) and axis is link.origins and not missing)
            report.say(
                Level.NOTE if harmless else Level.WARNING,
                f"{axis.block.area} also has {extra}, with no supply or demand. Nothing is shipped from or to there"
                + (", but a depot can be moved there." if axis is link.origins else "."),
                cell,
            )
