"""Fills in the depots, hubs and towns, column by standard column."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from depotplan.files.reading import fixes
from depotplan.files.reading.building.place_figures import PlaceFigure, choose_series, read_place_figures
from depotplan.files.reading.building.place_kinds import PlaceKinds
from depotplan.files.reading.formats.cells import Content
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.parts import Axis, Grid, Series
from depotplan.files.reading.tables.vocabulary import SUPPLIES, Role, column_for
from depotplan.model.columns import DEPOTS, HUBS, TOWNS, Column, Kind, Sheet, Status
from depotplan.model.messages import Cell, Level
from depotplan.model.names import Names, name_key
from depotplan.model.network import Facilities, Network, Towns
from depotplan.model.wording import listed

_STATUSES = Names(Status)


def read_places(
    kinds: PlaceKinds,
    lists: Sequence[Axis],
    series: Sequence[Series],
    amounts: dict[str, dict[str, PlaceFigure]],
    plans: Sequence[Grid],
    context: Context,
) -> Network:
    """A network of places alone. `amounts` are the figures that have been read already, by their field."""
    for axis in (axis for axis in lists if axis.declared is HUBS):
        for key in kinds.places[HUBS].keys() & kinds.places[DEPOTS].keys():
            cell = axis.block.cell(axis.names.find(key) or 0)
            name = kinds.places[HUBS][key]
            context.report.error(f'{cell}: "{name}" is both a depot and a hub. Rename one of them.', cell)
    reader = _PlaceReader(kinds, series, amounts, plans, context)
    return Network(depots=reader.facilities(DEPOTS), hubs=reader.facilities(HUBS), towns=reader.towns())


@dataclass(frozen=True)
class _PlaceReader:
    kinds: PlaceKinds
    series: Sequence[Series]
    amounts: dict[str, dict[str, PlaceFigure]]
    plans: Sequence[Grid]
    context: Context

    def towns(self) -> Towns:
        return Towns.of(list(self.kinds.places[TOWNS].values()), **self._columns(TOWNS)[0])

    def facilities(self, sheet: Sheet) -> Facilities:
        given, entries = self._columns(sheet)
        facilities = Facilities.of(list(self.kinds.places[sheet].values()), **given)
        for row in np.flatnonzero(facilities.minimum > facilities.capacity).tolist():
            entry = entries["minimum"][name_key(facilities.names[row])]
            limit = sheet.column("capacity").heading.lower()
            self.context.report.error(
                f"{entry.cell}: the minimum of {entry.name}, {entry.value:g}, is above its {limit} of "
                f"{facilities.capacity[row]:g}. Lower the minimum or raise the {limit}.",
                entry.cell,
            )
        return facilities

    def _columns(self, sheet: Sheet) -> tuple[dict[str, Any], dict[str, dict[str, PlaceFigure]]]:
        keys = self.kinds.places[sheet]
        read = {}
        given: dict[str, Any] = {}
        own = [each for each in self.series if keys and self._describes(each.axis, sheet)]
        for column in sheet.columns[1:]:
            candidates = [each for each in own if _column_of(each, sheet) is column]
            if column.kind.is_text:
                if candidates:
                    given[column.field] = self._texts(candidates, column, list(keys))
                continue
            entries = self.amounts.get(column.field)
            if entries is None:
                candidates = [each for each in candidates if column.required or each.block.kinds.any()]
                entries = read_place_figures(
                    choose_series(candidates, column, self.plans, self.context), column, self.context
                )
            self._drop_placeless(entries, sheet, column)
            if sheet is HUBS and column.field == "capacity" and not any(each.axis.declared for each in own):
                entries = _hub_capacities({key: entries[key] for key in keys if key in entries})
            values = np.array([entries[key].value if key in entries else math.nan for key in keys])
            if column.required:
                self._warn_of_blanks(
                    [entries[key] for key in keys if key in entries and math.isnan(entries[key].value)], column
                )
            given[column.field] = np.where(np.isnan(values), column.blank, values)
            read[column.field] = entries
        return given, read

    def _drop_placeless(self, entries: dict[str, PlaceFigure], sheet: Sheet, column: Column) -> None:
        """Tells the ledger of figures for a name that is no such place, as a fixed cost of a depot with no supply."""
        if column.kind in (Kind.LATITUDE, Kind.LONGITUDE):
            return
        owners = (TOWNS,) if sheet is TOWNS else (DEPOTS, HUBS)
        for key in entries.keys() - self.kinds.places[sheet].keys():
            if entries[key].value > 0 and not self.kinds.has(key, *owners):
                self.context.ledger.dropped.append(entries[key].block)

    def _describes(self, axis: Axis, sheet: Sheet) -> bool:
        """A depot may bear a town's name, so a list that gives supplies or demands is about that kind alone."""
        if axis.declared in (DEPOTS, HUBS, TOWNS):
            return axis.declared is sheet
        roles = {each.role for each in self.series if each.axis is axis}
        about_towns = Role.DEMAND in roles
        about_facilities = bool(roles & set(SUPPLIES))
        if about_towns != about_facilities and about_towns != (sheet is TOWNS):
            return False
        return not self.kinds.places[sheet].keys().isdisjoint(axis.name_keys)

    def _texts(self, candidates: list[Series], column: Column, keys: list[str]) -> list[Any]:
        texts: dict[str, Any] = {}
        for series in sorted(candidates, key=lambda each: bool(each.axis.declared)):
            block = series.block
            report = self.context.report
            report.read(column.heading.lower(), block.area)
            for row, name in enumerate(series.axis.names):
                text = " ".join(block.text(row).split())
                cell = block.cell(row)
                if block.page.contents[block.rows[row], block.columns[0]] >= Content.ERROR:
                    fault = f"the error value {text}" if text else "a formula with no stored result"
                    report.error(f"{cell}: the {column.heading.lower()} is {fault}. Type it in.", cell)
                elif text:
                    texts[name_key(name)] = self._status(text, cell) if column.kind is Kind.STATUS else text
        return [texts.get(key, column.blank) for key in keys]

    def _status(self, text: str, cell: Cell) -> Status:
        if (found := _STATUSES.find(text)) is not None:
            return Status(_STATUSES[found])
        remedy = _STATUSES.suggestion(text) or f" Use {listed(_STATUSES, joiner='or')}."
        self.context.report.error(
            f'{cell}: "{text}" is not a status.{remedy}', cell, *fixes.type_in(cell, _STATUSES.closest(text))
        )
        return Status.OPEN

    def _warn_of_blanks(self, entries: list[PlaceFigure], column: Column) -> None:
        blanks = [entry for entry in entries if entry.is_blank]
        what = column.heading.lower()
        meaning = "no limit" if column.blank == math.inf else "0"
        for at in self.context.report.first_of(np.arange(len(blanks)), f"{what} cells are blank", Level.WARNING):
            entry = blanks[at]
            self.context.report.warn(
                f"{entry.cell}: the {what} of {entry.name} is blank, read as {meaning}.", entry.cell
            )


def _column_of(series: Series, sheet: Sheet) -> Column | None:
    column = column_for(sheet, series.heading, series.role)
    if column is sheet.columns[0] or series.role is Role.RESULT:
        return None
    if column and column.field == "postcode":
        return column
    if column and not series.axis.declared and (column.kind.is_text != series.is_text):
        return None
    return column


def _hub_capacities(entries: dict[str, PlaceFigure]) -> dict[str, PlaceFigure]:
    """In a list of all places, a hub's 0 says that it has no supply of its own, not that nothing may pass."""
    return entries if any(entry.value > 0 for entry in entries.values()) else {}
