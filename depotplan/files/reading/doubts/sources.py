"""Finds the cell that a figure of the network came from. The network keeps no cells, so they are searched for."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from depotplan.files.reading.formats.cells import Area, CellSheet, Content, Workbook
from depotplan.files.reading.numbers import parse_figure
from depotplan.model.arrays import Flags
from depotplan.model.messages import Cell
from depotplan.model.names import name_key


class Sources:
    """`used` are the ranges that the network was read from, each with its role and its sheet."""

    def __init__(self, book: Workbook, found: Sequence[tuple[str, Area]]) -> None:
        self._sheets = {sheet.name: _Search(sheet) for sheet in book.sheets}
        self.used = [
            (role, area, self._sheets[area.sheet].sheet)
            for role, area in dict.fromkeys(found)
            if area.sheet in self._sheets and role != "ignored" and "not used" not in role
        ]

    def cell_of(self, value: float, names: Sequence[str], *roles: str) -> Cell | None:
        """The cell in a range of these roles that holds the value, and is in line with the most of the names."""
        best = None
        most_names = -1
        for role, area, sheet in self.used:
            if role not in roles:
                continue
            search = self._sheets[sheet.name]
            window = sheet.window(area)
            rows, columns = np.nonzero(search.holds_figure(value, window))
            if not len(rows):
                continue
            rows += window[0].start
            columns += window[1].start
            names_in_line = np.zeros(len(rows), int)
            for name in names:
                name_rows, name_columns = np.nonzero(search.holds_name(name))
                names_in_line += np.isin(rows, name_rows) | np.isin(columns, name_columns)
            at = int(names_in_line.argmax())
            if names_in_line[at] > most_names:
                most_names = int(names_in_line[at])
                best = sheet.cell(rows[at], columns[at])
        return best


def at_cell(cell: Cell | None, text: str) -> str:
    """A message that starts with its cell, where that is known."""
    return f"{cell}: {text}" if cell else text[0].upper() + text[1:]


class _Search:
    def __init__(self, sheet: CellSheet) -> None:
        self.sheet = sheet

    @cached_property
    def _name_keys(self) -> list[str]:
        return [name_key(text) for text in self.sheet.texts]

    @cached_property
    def _figures(self) -> list[tuple[float, ...]]:
        return [parse_figure(text) or () for text in self.sheet.texts]

    def holds_figure(self, value: float, window: tuple[slice, slice]) -> Flags:
        contents = self.sheet.contents[window]
        values = self.sheet.values[window]
        holds = (contents == Content.NUMBER) & (values == value)
        if (is_text := contents == Content.TEXT).any():
            holds |= is_text & np.isin(values, [code for code, figure in enumerate(self._figures) if value in figure])
        return holds

    def holds_name(self, name: str) -> Flags:
        key = name_key(name)
        codes = [code for code, each in enumerate(self._name_keys) if each == key]
        holds = (self.sheet.contents == Content.TEXT) & np.isin(self.sheet.values, codes)
        if key.isdecimal():
            holds |= (self.sheet.contents == Content.NUMBER) & (self.sheet.values == float(key))
        return holds
