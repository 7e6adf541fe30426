"""Makes the workbook of one product: the company's lists give way to one row for each town, depot and lane."""

from dataclasses import replace

import numpy as np

from depotplan.files.reading.company.headings import Holds
from depotplan.files.reading.company.lists import HeadedList
from depotplan.files.reading.company.parts import in_lines, part_of, widened, write, write_names
from depotplan.files.reading.company.records import Records
from depotplan.files.reading.formats.cells import CellSheet, Content, Workbook
from depotplan.model import columns
from depotplan.model.arrays import Floats, Ints
from depotplan.model.columns import Sheet
from depotplan.model.names import name_key
from depotplan.model.needs import first_rows, group_numbers

_UNLIMITED = "unlimited"


class Reduction:
    """The figures that it writes only stand in until the lists are joined to the network."""

    def __init__(self, book: Workbook, taken: list[HeadedList], others: list[HeadedList]) -> None:
        self._book = book
        self._taken = list(taken)
        self._others = others
        self._added: list[CellSheet] = []

    def add_towns(self, demand: Records) -> None:
        towns = demand.texts["town"]
        totals = np.maximum(np.bincount(towns.position, demand.figures["demand"], len(towns.names)), 0).astype(float)
        self._add_places(demand, "town", columns.TOWNS, totals)

    def add_depots(self, supply: Records) -> None:
        """Nothing is added where another list gives the depots their own limits."""
        names = set(map(name_key, supply.texts["depot"].names))
        for other in self._others:
            places = other.holding(Holds.ORIGIN, Holds.PLACE)
            is_of_depots = (
                places
                and not other.holding(Holds.DESTINATION)
                and names & set(map(name_key, other.texts(places[0]).names))
            )
            if is_of_depots and other.holding(Holds.SUPPLY):
                return
        self._add_places(supply, "depot", columns.DEPOTS, None)

    def give_depots_a_supply(self) -> None:
        """With a Supply sheet or none, Depots needs no Supply column."""
        depots = self._standard(columns.DEPOTS)
        if depots and not depots.holding(Holds.SUPPLY) and len(depots.columns) == 1:
            self._extend(depots, columns.DEPOTS, {})

    def add_lanes(self, lanes: Records) -> None:
        pair = group_numbers(lanes.texts["origin"].position, lanes.texts["destination"].position)
        first = np.sort(first_rows(pair))
        part = self._part(lanes, first, [lanes.column["origin"], lanes.column["destination"]], 2)
        for column, heading in enumerate(("From", "To", "Cost", "Distance")):
            write(part, 0, column, heading)
        write(part, slice(1, None), 2, 1.0)
        distance = lanes.figures.get("distance", np.full(len(pair), np.nan))[first]
        write(part, slice(1, None), 3, np.where(np.isfinite(distance), distance, np.nan))
        self._added.append(replace(part, reads_as=columns.LANES.name))

    def workbook(self) -> Workbook:
        sheets = []
        for sheet in self._book.sheets:
            taken = [each for each in self._taken if each.sheet is sheet]
            rest = _without(sheet, taken) if taken else sheet
            sheets += [rest] if rest else []
        gone = {each.sheet.name for each in self._taken}
        totals = [area for area in self._book.totals if area.sheet not in gone]
        return replace(self._book, sheets=sheets + self._added, totals=totals)

    def _standard(self, sheet: Sheet) -> HeadedList | None:
        return next((each for each in self._others if each.is_on(sheet) and each not in self._taken), None)

    def _add_places(self, records: Records, key: str, sheet: Sheet, totals: Floats | None) -> None:
        places = records.texts[key]
        position, first = np.unique(places.position, return_index=True)
        if listed := self._standard(sheet):
            amounts = {places.names[at]: np.inf if totals is None else totals[at] for at in position.tolist()}
            self._extend(listed, sheet, amounts)
            return
        kept = sorted([records.column[key], *records.of_places])
        in_order = places.position[np.sort(first)]
        part = self._part(records, np.sort(first), kept, 1)
        name_column = kept.index(records.column[key])
        write_names(part, name_column, [sheet.columns[0].heading, *(places.names[at] for at in in_order.tolist())])
        write(part, 0, -1, sheet.columns[1].heading)
        write(part, slice(1, None), -1, _UNLIMITED if totals is None else totals[in_order])
        self._added.append(replace(part, reads_as=sheet.name))

    def _extend(self, listed: HeadedList, sheet: Sheet, amounts: dict[str, float]) -> None:
        """Adds the amounts to the sheet that lists the places, and a row for each place that it lacks."""
        key = next(iter(listed.holding(Holds.DESTINATION, Holds.ORIGIN, Holds.PLACE)), int(listed.columns[0]))
        known = listed.texts(key)
        missing = [name for name in amounts if known.names.find(name) is None]
        kept = [column for column in listed.columns.tolist() if listed.holds[column] is not Holds.DEMAND]
        part = widened(part_of(listed.sheet, np.append(listed.header, listed.rows), np.array(kept)), len(missing), 1)
        for row, name in enumerate(missing, 1 + len(listed.rows)):
            write(part, row, kept.index(key), name)
        write(part, 0, -1, sheet.columns[1].heading)
        if sheet is columns.DEPOTS:
            write(part, slice(1, None), -1, _UNLIMITED)
        else:
            by_key = {name_key(name): amount for name, amount in amounts.items()}
            of_known = np.array([by_key.get(name_key(name), 0.0) for name in known.names])[known.position]
            write(part, slice(1, None), -1, np.append(of_known, [amounts[name] for name in missing]))
        self._taken.append(listed)
        self._added.append(part)

    def _part(self, records: Records, chosen: Ints, kept: list[int], more: int) -> CellSheet:
        source = records.source
        part = part_of(source.sheet, np.append(source.header, source.rows[records.row[chosen]]), np.array(kept))
        return widened(in_lines(part), 0, more)


def _without(sheet: CellSheet, lists: list[HeadedList]) -> CellSheet | None:
    """None if nothing is left but titles."""
    contents = sheet.contents.copy()
    is_emptied = np.zeros(contents.shape[1], bool)
    for each in lists:
        contents[each.header : each.rows[-1] + 1, each.columns] = Content.BLANK
        is_emptied[each.columns] = each.columns[0] > 0 and contents[each.header, each.columns[0] - 1] != Content.BLANK
    if not contents.any():
        return None
    # A gap where some of a list's columns were taken would cut the rest of it in two.
    kept = np.flatnonzero(~is_emptied | contents.any(axis=0))
    rest = part_of(replace(sheet, contents=contents), np.arange(contents.shape[0]), kept)
    has_figures = (rest.contents == Content.NUMBER).any() or (rest.contents != Content.BLANK).sum() > 6
    return rest if has_figures else None
