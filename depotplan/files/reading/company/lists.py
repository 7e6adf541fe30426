"""Finds the lists on a sheet: a row of headings, and a record in each row below.

A list may have half a million rows and a text of its own in each, so only the columns that are asked for are looked at.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from depotplan.files.reading.company.calendar import is_period
from depotplan.files.reading.company.headings import Holds, holds_of
from depotplan.files.reading.formats.cells import Area, CellSheet, Content
from depotplan.files.reading.numbers import parse_figure
from depotplan.files.reading.tables.page import any_in_row
from depotplan.files.reading.tables.vocabulary import Term, term_of
from depotplan.model.arrays import Flags, Ints
from depotplan.model.columns import Sheet
from depotplan.model.messages import Cell
from depotplan.model.names import Names, name_key

_MOST_TITLE_ROWS = 6
_MOST_COLUMNS = 400
_MOST_BLOCKS = 200
_SAMPLED_ROWS = 12


class Texts(NamedTuple):
    """A column as its different texts, in order of appearance, and each row's position among them."""

    names: Names
    position: Ints

    def taken(self, rows: Ints | Flags) -> "Texts":
        return Texts(self.names, self.position[rows])

    @property
    def is_blank(self) -> Flags:
        return np.array([not name for name in self.names], bool)[self.position]

    @property
    def in_use(self) -> list[str]:
        return [self.names[at] for at in np.unique(self.position).tolist() if self.names[at]]

    @classmethod
    def blank(cls, count: int) -> "Texts":
        return cls(Names([""]), np.zeros(count, np.int64))


@dataclass(frozen=True, eq=False)
class HeadedList:
    """`header`, `rows` and `columns` are positions in the sheet's arrays. `marks` say what some columns hold.

    `caption` is the text above it, and `renamed` has headings that stand in for its own. `cut_from` is what it takes
    out of the workbook, if that is not its own cells.
    """

    sheet: CellSheet
    header: int
    rows: Ints
    columns: Ints
    marks: tuple[tuple[Holds, Area], ...] = ()
    caption: str = ""
    renamed: dict[int, str] = field(default_factory=dict)
    cut_from: "HeadedList | None" = None

    @cached_property
    def title(self) -> Term:
        """Its caption if that says what the figures are, and else its sheet's name."""
        caption = term_of(self.caption)
        return caption if caption.role else term_of(self.sheet.name)

    @cached_property
    def headings(self) -> dict[int, Term]:
        texts = {column: self.sheet.text(self.header, column) for column in self.columns.tolist()}
        return {column: term_of(text) for column, text in (texts | self.renamed).items()}

    @cached_property
    def holds(self) -> dict[int, Holds]:
        found = {}
        for column, heading in self.headings.items():
            marked = [holds for holds, area in self.marks if area.overlaps(self.area(column))]
            found[column] = marked[0] if marked else holds_of(heading, has_figures=self.has_figures(column))
        return found

    def holding(self, *kinds: Holds) -> list[int]:
        """The columns that hold the first of these kinds, then the second, and so on."""
        return [column for kind in kinds for column, holds in self.holds.items() if holds is kind]

    def has_figures(self, column: int) -> bool:
        """Whether its first cells are numbers, however they were typed. An empty column may be one of figures."""
        filled = self.rows[self.sheet.contents[self.rows, column] != Content.BLANK][:_SAMPLED_ROWS]
        texts = [self.sheet.text(row, column) for row in filled.tolist()]
        figures = [bool(parse_figure(text)) or text.lower() in ("unlimited", "x", "-") for text in texts]
        return 2 * sum(figures) >= len(texts)

    def texts(self, column: int) -> Texts:
        """Spellings that differ only in letter case or spacing are one name."""
        contents = self.sheet.contents[self.rows, column]
        values = self.sheet.values[self.rows, column]
        identity = np.where(contents == Content.NUMBER, values, -(2.0**52) - 8 * values - contents)
        _, first, position = np.unique(identity, return_index=True, return_inverse=True)
        order = np.argsort(first)
        written = map(self.sheet.written, contents[first[order]].tolist(), values[first[order]].tolist())
        spellings = Names(" ".join(text.split()) for text in written)
        kept, same = np.unique(spellings.find_all(spellings), return_inverse=True)
        return Texts(Names(spellings[at] for at in kept.tolist()), same[np.argsort(order)[position]])

    def only(self, rows: Ints | Flags) -> "HeadedList":
        fewer = replace(self, rows=self.rows[rows])
        fewer.__dict__["holds"] = self.holds
        return fewer

    def cell(self, row: int, column: int) -> Cell:
        return self.sheet.cell(self.rows[row], column)

    @property
    def whole_area(self) -> Area:
        return self.area(*self.columns.tolist())

    def is_on(self, sheet: Sheet) -> bool:
        """Whether its sheet has that one's name, in the singular or the plural."""
        return name_key(self.sheet.name).removesuffix("s") == name_key(sheet.name).removesuffix("s")

    def area(self, *columns: int) -> Area:
        rows = self.rows if len(self.rows) else np.array([self.header])
        corners = [self.sheet.cell(row, column) for row in (rows[0], rows[-1]) for column in columns]
        return Area.around([Area.of_cell(cell) for cell in corners])


def lists_on(sheet: CellSheet, marks: tuple[tuple[Holds, Area], ...]) -> list[HeadedList]:
    filled = sheet.contents != Content.BLANK
    found: list[HeadedList] = []
    for count, (rows, columns) in enumerate(_blocks(filled)):
        if count > _MOST_BLOCKS:
            break
        header = _header(sheet, rows, columns)
        above = next((each for each in reversed(found) if np.isin(columns, each.columns).all()), None)
        if header is not None:
            above_it = [sheet.text(row, column) for row in rows[rows < header].tolist() for column in columns.tolist()]
            caption = next(filter(None, reversed(above_it)), "")
            # Under a heading that spans several columns, the others have theirs a row higher.
            is_higher = ~filled[header, columns] & (header > rows[0])
            higher = {column: sheet.text(header - 1, column) for column in columns[is_higher].tolist()}
            found.append(HeadedList(sheet, header, rows[rows > header], columns, marks, caption, higher))
        elif (
            above and 2 * filled[rows[0], columns].sum() > len(above.columns) and _has_a_figure(sheet, rows[0], columns)
        ):
            # A blank row does not end a list whose rows go on in the same way.
            found[found.index(above)] = replace(above, rows=np.concatenate([above.rows, rows]))
    return [each for each in found if len(each.rows)]


def _has_a_figure(sheet: CellSheet, row: int, columns: Ints) -> bool:
    return any(parse_figure(sheet.text(row, column)) for column in columns.tolist())


def _blocks(filled: Flags) -> Iterator[tuple[Ints, Ints]]:
    """The rectangles that blank rows and columns part from one another."""
    for band in _runs(any_in_row(filled)):
        in_band = filled[band[0] : band[-1] + 1]
        for columns in _runs(any_in_row(in_band.T)):
            for rows in _runs(any_in_row(in_band[:, columns[0] : columns[-1] + 1])):
                yield band[0] + rows, columns


def _runs(is_filled: Flags) -> list[Ints]:
    positions = np.flatnonzero(is_filled)
    return np.split(positions, np.flatnonzero(np.diff(positions) > 1) + 1) if len(positions) else []


def _header(sheet: CellSheet, rows: Ints, columns: Ints) -> int | None:
    """The first full row, below any titles, if it is all headings."""
    if len(columns) > _MOST_COLUMNS:
        return None
    for row in rows[:_MOST_TITLE_ROWS].tolist():
        texts = [sheet.text(row, column) for column in columns.tolist()]
        if sum(map(bool, texts)) > 0.7 * len(texts) or (len(texts) > 2 and all(texts[1:])):
            are_headings = all(is_period(text) or not parse_figure(text) for text in texts if text)
            return row if are_headings else None
    return None
