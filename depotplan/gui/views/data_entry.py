"""Says what typing, pasting and deleting mean on a page of the Data view: corrections, or a scenario's edits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from depotplan.gui.state import typed_corrections
from depotplan.gui.state.document import Document
from depotplan.gui.state.typed_edits import edit_for_cell, edit_for_pair
from depotplan.gui.views.data_tables import SETTING_VALUE, DataPage, grid_destinations
from depotplan.model import columns
from depotplan.model.arrays import Ints
from depotplan.model.columns import Column
from depotplan.model.correcting.tables import has_names, key_columns, no_such, positions_of
from depotplan.model.corrections import Correction
from depotplan.model.messages import InputError
from depotplan.model.names import Names
from depotplan.model.network import Network
from depotplan.model.scenario import Edit
from depotplan.results.table import Table

Cells = Mapping[tuple[int, int], str]
"""Texts, by the table's row and column."""
Block = Sequence[Sequence[str]]
_MOST_CELLS = 200_000
_MOST_EDITS = 200


@dataclass(frozen=True)
class DataEntry:
    """`table` is what the page shows of `network`. Each method makes one step to undo, or raises InputError."""

    document: Document
    network: Network
    page: DataPage
    table: Table

    @property
    def has_rows(self) -> bool:
        """Whether rows can be added and deleted."""
        return not self.document.position and not self.page.figure and self.page.sheet is not columns.SETTINGS

    def declared(self, row: int, position: int) -> Column | None:
        """What a cell holds, or None if it is no input."""
        title = self.table.columns[position].title
        if self.page.figure:
            return self.page.figure if position else None
        if self.page.sheet is columns.SETTINGS:
            return columns.SETTINGS.columns[row] if title == SETTING_VALUE else None
        return next((column for column in self.page.sheet.columns if column.heading == title), None)

    def type(self, cells: Cells) -> None:
        self.check_size(len(cells))
        inputs = [(*cell, column, text) for cell, text in cells.items() if (column := self.declared(*cell))]
        if not inputs:
            return
        if self.document.position:
            self.document.add_edit(*(self._edit(*each) for each in inputs))
        else:
            self.document.correct(self._corrections(inputs))

    def add(self, records: Sequence[typed_corrections.Typed], *, only_new: bool = False) -> None:
        """Rows whose names are there already are updated, or with `only_new` refused."""
        self.check_size(sum(map(len, records)))
        corrections = typed_corrections.record_corrections(self.network, self.page.sheet, records)
        if only_new and not any(each.action == "add" for each in corrections):
            raise InputError(f"{self.page.name} has that row already. Find it with the filter, and change it there.")
        self.document.correct(corrections)

    def delete(self, rows: Ints) -> None:
        self.check_size(len(rows))
        self.document.correct([typed_corrections.deletion(self.network, self.page.sheet, rows)])

    def paste(self, block: Block, rows: Ints, first_column: int) -> None:
        """`rows` are those from the cursor down. A block that brings its own headings or names goes by those."""
        if self.page.figure and self._has_edges(block):
            self.type(self._cells_of_grid(block))
            return
        declared = self._headed(block[0]) if self.has_rows else []
        if declared:
            block = block[1:]
        elif first_column + len(block[0]) > len(self.table.columns):
            raise InputError(f"The block is {len(block[0])} columns wide, and does not fit to the right of this cell.")
        positions = range(first_column, first_column + len(block[0]) if block else 0)
        if self.has_rows and (declared or self._brings_names(block, positions) or not len(rows)):
            heads = declared or [self.declared(0, position) for position in positions]
            records = [{head: text for head, text in zip(heads, line, strict=True) if head} for line in block]
            self.add([record for record in records if any(record.values())])
        elif len(block) > len(rows):
            raise InputError(
                f"The block has {len(block):,} rows, and there are {len(rows):,} from this cell down. "
                + ("To add rows, paste them into the last line." if self.has_rows else "")
            )
        else:
            lines = zip(rows.tolist(), block, strict=False)
            self.type({(row, at): text for row, line in lines for at, text in zip(positions, line, strict=True)})

    def _edit(self, row: int, position: int, column: Column, text: str) -> Edit:
        if self.page.figure:
            return edit_for_pair(self.network, position - 1, int(grid_destinations(self.network)[row]), column, text)
        return edit_for_cell(self.network, self.page.sheet, row, column, text)

    def _corrections(self, inputs: Sequence[tuple[int, int, Column, str]]) -> list[Correction]:
        network = self.network
        if self.page.sheet is columns.SETTINGS:
            return typed_corrections.settings_corrections(network, {column: text for _, _, column, text in inputs})
        if self.page.figure:
            origin = np.array([position - 1 for _, position, _, _ in inputs], np.int64)
            destination = grid_destinations(network)[[row for row, _, _, _ in inputs]]
            names = typed_corrections.pair_names(network, origin, destination)
            typed = [(name, {column: text}) for name, (_, _, column, text) in zip(names, inputs, strict=True)]
            # A chart's diagonal is no lane.
            typed = [typed[at] for at in np.flatnonzero(origin != destination)]
            return typed_corrections.named_corrections(network, columns.LANES, typed)
        by_row: dict[int, dict[Column, str]] = {}
        for row, _, column, text in inputs:
            by_row.setdefault(row, {})[column] = text
        return typed_corrections.cell_corrections(network, self.page.sheet, by_row)

    def _headed(self, line: Sequence[str]) -> list[Column | None]:
        """The columns that a line of headings names, with or without their units. Nothing for any other line."""
        sheet = self.page.sheet
        headings = Names(column.heading for column in sheet.columns)
        found = headings.find_all(text.partition("(")[0] for text in line).tolist()
        if 0 not in found:
            return []
        shown = Names(column.title for column in self.table.columns)
        for text, at in zip(line, found, strict=True):
            if at < 0 and shown.find(text.partition("(")[0]) is None:
                remedy = headings.suggestion(text) or " Leave it out, or paste the rows without their headings."
                raise InputError(f'{sheet.name} has no column "{text}".{remedy}')
        return [sheet.columns[at] if at >= 0 else None for at in found]

    def _brings_names(self, block: Block, positions: range) -> bool:
        """To paste a list over the names by position would give each town's distances to another."""
        sheet = self.page.sheet
        pasted = {self.declared(0, position) for position in positions}
        goes_by_name = has_names(sheet) or sheet is columns.LANES
        return goes_by_name and pasted >= set(key_columns(sheet)) and len(block) * len(positions) > 1

    def _has_edges(self, block: Block) -> bool:
        places = self.network.place_names
        edges = block[0][1:], [line[0] for line in block[1:]]
        # Places may be numbered, so the corner too must be no figure.
        has_corner = not block[0][0][:1].isdigit()
        return has_corner and all((places.find_all(names) >= 0).any() for names in edges)

    def _cells_of_grid(self, block: Block) -> Cells:
        """Depots may run across it or down it."""
        network = self.network

        def depots_among(names: Sequence[str]) -> float:
            return float((network.facilities.names.find_all(names) >= 0).mean())

        if depots_among([line[0] for line in block[1:]]) > depots_among(block[0][1:]):
            block = list(zip(*block, strict=True))
        start, end = key_columns(columns.LANES)
        origins = self._places(Column("From", "origin", start.kind, "", refers="facility"), block[0][1:])
        rows = self._places(end, [line[0] for line in block[1:]]) - len(network.depots)
        if (rows < 0).any():
            raise InputError("A grid leads to towns and hubs. List a lane into a depot under Lanes.")
        return {
            (row, origin + 1): text
            for row, line in zip(rows.tolist(), block[1:], strict=True)
            for origin, text in zip(origins.tolist(), line[1:], strict=True)
        }

    def _places(self, column: Column, names: Sequence[str]) -> Ints:
        places = positions_of(self.network, column, names)
        for unknown in np.flatnonzero(places < 0)[:1]:
            raise no_such(self.network, column, names[unknown])
        return places

    def check_size(self, count: int) -> None:
        if self.document.position and count > _MOST_EDITS:
            raise InputError(
                f"That would make {count:,} edits, and {_MOST_EDITS} at once is the most. "
                'Select Baseline to change the data, or use Add edit for one such as "scale demand".'
            )
        if count > _MOST_CELLS:
            raise InputError(f"At most {_MOST_CELLS:,} cells can be changed at once. Change the workbook, and reload.")
