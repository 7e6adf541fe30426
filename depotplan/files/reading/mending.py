"""Turns the remedies that the planner has chosen into a correction of cells."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from depotplan.files.reading.corrections import cell_changes, position_of
from depotplan.files.reading.fixes import MOST_CELLS_FIXED, NO_LANE
from depotplan.files.reading.formats.cells import Area, CellSheet, Content, Workbook, number_text
from depotplan.files.reading.numbers import parse_figure
from depotplan.model.corrections import CellCorrection
from depotplan.model.messages import Cell, Fix, InputError
from depotplan.model.names import name_key
from depotplan.model.progress import Progress
from depotplan.model.wording import listed

Found = Sequence[tuple[str, Area]]
_AMOUNTS = ("demand", "supply", "capacity", "supply and demand")
_MOST_NAMED = 4


def correction_for(fixes: Sequence[Fix], book: Workbook, found: Found, progress: Progress) -> CellCorrection:
    """The fixes have one action. `found` are the ranges that were read. Raises InputError if it cannot be made."""
    cells = _Cells(book, found)
    action = fixes[0].action
    if action == "respell":
        return _respelling(fixes, cells, progress)
    if action == "type":
        texts = {cell: fix.texts[0] for fix in fixes for cell in fix.cells}
        return CellCorrection(_typing_title(texts, cells), cell_changes(book, texts, progress))
    if action in ("swap coordinates", "swap all coordinates"):
        title = "Swapped latitude and longitude"
        texts = cells.swapped_coordinates(
            [cell for fix in fixes for cell in fix.cells], whole=action != "swap coordinates"
        )
    elif action == "add up":
        title = f"Added up the rows of {cells.names([fix.cells[0] for fix in fixes])}"
        texts = cells.added_up([fix.cells for fix in fixes])
    else:
        across = action == "leave out column"
        lines = [cells.line_of(cell, across=across) for fix in fixes for cell in fix.cells]
        title = f"Left out {cells.names([line[0] for line in lines if line])}"
        texts = {cell: "" for line in lines for cell in line}
    if len(texts) > 10 * MOST_CELLS_FIXED:
        raise InputError("That would change too many cells here. Change them in the workbook, and reload it.")
    return CellCorrection(title, cell_changes(book, texts, progress), together=True)


def _respelling(fixes: Sequence[Fix], cells: "_Cells", progress: Progress) -> CellCorrection:
    spellings = []
    numbered = {}
    for fix in fixes:
        written, meant = fix.texts
        whole = cells.text(fix.cells[0]) if fix.cells else written
        if fix.cells and cells.content(fix.cells[0]) != Content.TEXT:
            numbered[fix.cells[0]] = meant  # The same number elsewhere may be a figure.
        elif name_key(whole) == name_key(written):
            spellings.append((written, meant))
        else:
            spellings.append((whole, whole.replace(written, meant)))  # Such as "Leeds to Brimingham".
    title = listed(fixes, _MOST_NAMED, name=lambda fix: f'"{fix.texts[0]}" as "{fix.texts[1]}"')
    return CellCorrection(f"Read {title}", cell_changes(cells.book, numbered, progress), tuple(spellings))


def _typing_title(texts: dict[Cell, str], cells: "_Cells") -> str:
    def shown(text: str) -> str:
        return {NO_LANE: "no lane", "": "blank"}.get(text, text)

    typed = listed(list(dict.fromkeys(map(shown, texts.values()))), _MOST_NAMED)
    was = listed(list(dict.fromkeys(cells.text(cell) or "blank" for cell in texts)), _MOST_NAMED)
    return f"{listed(list(texts), _MOST_NAMED)}: {typed} (was {was})"


class _Cells:
    """A workbook's cells by their addresses, and the tables that they stand in."""

    def __init__(self, book: Workbook, found: Found) -> None:
        self.book = book
        self._sheets = {sheet.name: sheet for sheet in book.sheets}
        self._found = list(dict.fromkeys(found))

    def text(self, cell: Cell) -> str:
        sheet = self._sheets[cell.sheet]
        return sheet.text(*position_of(sheet, cell))

    def content(self, cell: Cell) -> int:
        sheet = self._sheets[cell.sheet]
        return int(sheet.contents[position_of(sheet, cell)])

    def names(self, cells: Sequence[Cell]) -> str:
        return listed(list(dict.fromkeys(cells)), _MOST_NAMED, name=lambda cell: f"{self.text(cell)} ({cell})".strip())

    def line_of(self, cell: Cell, *, across: bool) -> list[Cell]:
        """The filled cells of its row, as far as its table reaches. Another table may stand beside that one."""
        sheet = self._sheets[cell.sheet]
        row, column = position_of(sheet, cell)
        if across:
            return [sheet.cell(at, column) for at in _filled_in_table(sheet.contents.T, column, row)]
        return [sheet.cell(row, at) for at in _filled_in_table(sheet.contents, row, column)]

    def added_up(self, pairs: Sequence[tuple[Cell, ...]]) -> dict[Cell, str]:
        """Amounts go into the first row. Other figures must agree, or one of the two would be lost unseen."""
        texts: dict[Cell, str] = {}
        for first, repeat in pairs:
            across = first.row == repeat.row
            for cell in self.line_of(repeat, across=across):
                kept = Cell(cell.sheet, cell.row, first.column) if across else Cell(cell.sheet, first.row, cell.column)
                own = texts.get(kept, self.text(kept))
                roles = {role for role, area in self._found if area.overlaps(Area.of_cell(cell))} - {"names"}
                if roles & set(_AMOUNTS):
                    texts[kept] = number_text(self._figure(kept, own) + self._figure(cell, self.text(cell)))
                elif not own:
                    texts[kept] = self.text(cell)
                elif roles and name_key(own) != name_key(self.text(cell)):
                    raise InputError(
                        f"{kept} and {cell.address} differ, and cannot be added up. Make them agree first."
                    )
                texts[cell] = ""
            if not any(role in _AMOUNTS and area.sheet == first.sheet for role, area in self._found):
                raise InputError(f"No supply or demand was read beside {first}, so there is nothing to add up.")
        return texts

    def swapped_coordinates(self, latitudes: Sequence[Cell], *, whole: bool) -> dict[Cell, str]:
        texts = {}
        for north, east in self._coordinate_ranges():
            sheet = self._sheets[north.sheet]
            own = [cell for cell in latitudes if north.overlaps(Area.of_cell(cell))]
            if latitudes and not own:
                continue
            # Where all are swapped so are the headings, and to swap those holds for rows that are added later too.
            for cell in (self._heading(sheet, north, east) or _cells_of(sheet, north)) if whole else own:
                other = Cell(cell.sheet, cell.row + east.top - north.top, cell.column + east.left - north.left)
                texts[cell] = self.text(other)
                texts[other] = self.text(cell)
        if not texts:
            raise InputError("No latitudes and longitudes were read side by side, so there is nothing to swap.")
        return texts

    def _coordinate_ranges(self) -> Iterator[tuple[Area, Area]]:
        eastings = [area for role, area in self._found if role == "longitude"]
        for north in (area for role, area in self._found if role == "latitude"):
            beside = [
                east
                for east in eastings
                if east.sheet == north.sheet
                and ((east.top, east.bottom) == (north.top, north.bottom) or east.left == north.left != north.right)
            ]
            if beside:
                yield north, min(beside, key=lambda east: abs(east.left - north.left) + abs(east.top - north.top))

    def _heading(self, sheet: CellSheet, north: Area, east: Area) -> list[Cell]:
        if north.left != north.right or not north.top:
            return []
        headings = [Cell(sheet.name, area.top - 1, area.left) for area in (north, east)]
        words = [name_key(self.text(cell))[:3] for cell in headings]
        return headings[:1] if words[0] == "lat" and words[1] in ("lon", "lng") else []

    def _figure(self, cell: Cell, text: str) -> float:
        figure = parse_figure(text or "0")
        is_doubtful = figure and figure.is_ambiguous and self.content(cell) == Content.TEXT
        if not figure or is_doubtful or math.isnan(figure.value(".")):
            raise InputError(f'{cell} holds "{text}", which cannot be added up. Type a plain number over it first.')
        return figure.value(".")


def _filled_in_table(contents: np.ndarray, row: int, column: int) -> list[int]:
    """A table ends at a column that is empty from the blank row above it to the blank row below."""
    blank_rows = np.flatnonzero(~contents.any(axis=1))
    top = blank_rows[blank_rows < row].max(initial=-1) + 1
    bottom = blank_rows[blank_rows > row].min(initial=len(contents))
    gaps = np.flatnonzero(~contents[top:bottom].any(axis=0))
    left = gaps[gaps < column].max(initial=-1) + 1
    right = gaps[gaps > column].min(initial=contents.shape[1])
    return (left + np.flatnonzero(contents[row, left:right])).tolist()


def _cells_of(sheet: CellSheet, area: Area) -> list[Cell]:
    rows, columns = sheet.window(area)
    return [
        Cell(sheet.name, row, column) for row in sheet.rows[rows].tolist() for column in sheet.columns[columns].tolist()
    ]
