"""A sheet with each cell classed as a figure, a name or a heading, which can be looked at either way round."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from enum import IntEnum

import numpy as np

from depotplan.files.reading.formats.cells import Area, CellSheet, Content, Workbook
from depotplan.files.reading.numbers import Figure, is_mark, parse_figure
from depotplan.files.reading.tables.vocabulary import Role, Term, term_of
from depotplan.files.reading.tables.words import PLACES
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.columns import Sheet
from depotplan.model.messages import Cell
from depotplan.model.progress import Progress

_SIGNS = {
    # In the Symbol font, which older models use, £ and ³ look like ≤ and ≥.
    **dict.fromkeys(("<=", "≤", "=<", "<", "⩽", "≦", "£", "atmost"), "<="),
    **dict.fromkeys((">=", "≥", "=>", ">", "⩾", "≧", "³", "atleast"), ">="),
    **dict.fromkeys(("=", "==", "equals", "equalto"), "="),
}
_NO_TERM = Term()
_NEVER_MARGINS = (Role.DISTANCE, Role.TIME, Role.SPLIT, Role.ASIDE)


class Is(IntEnum):
    """NUMBER to FAULT stand where a figure belongs. NAME and all after it are labels."""

    BLANK = 0
    SIGN = 1
    NUMBER = 2
    MARK = 3
    FAULT = 4
    NAME = 5
    PHRASE = 6  # has a heading word among others: "Bushels available", but also "Acme Supply"
    TERM = 7  # heads figures, in heading words alone: "Annual demand (t)"
    HEAD = 8  # heads names: "Customer", "From"


def any_in_row(cells: Ints | Flags) -> Flags:
    return np.asarray(cells.any(axis=1))


def sign_of(text: str) -> str:
    """ "<=", ">=", "=" or nothing."""
    return _SIGNS.get(text.strip("'\"").replace(" ", ""), "")


def are_values(kinds: Ints) -> Flags:
    return (kinds >= Is.NUMBER) & (kinds <= Is.FAULT)


def leading(flags: Flags) -> int:
    """How many in a row are set, from the first."""
    return int(np.argmin(np.append(flags, False)))


def cells_in(sheet: CellSheet, areas: Iterable[Area]) -> Flags:
    inside = np.zeros(sheet.contents.shape, bool)
    for area in areas:
        if area.sheet == sheet.name:
            inside[sheet.window(area)] = True
    return inside


def shifted(cells: Flags, down: int = 0, right: int = 0) -> Flags:
    """For each cell, what stands so many cells below it and to its right. Beyond the edge is blank."""
    result = np.zeros_like(cells)
    height, width = cells.shape
    if abs(down) < height and abs(right) < width:
        source = cells[max(down, 0) : height + min(down, 0), max(right, 0) : width + min(right, 0)]
        result[max(-down, 0) : height + min(-down, 0), max(-right, 0) : width + min(-right, 0)] = source
    return result


@dataclass(frozen=True, eq=False)
class Page:
    """The finders are written for names that run down a column. `turned` lets the same code read across a row.

    The finders refine `kinds` in place, which both views share. `terms` and `figures` go with the sheet's texts.
    `sums` are the cells that the file itself says are totals, and `results` those that Solver changes or that follow
    from them.
    """

    sheet: CellSheet
    kinds: Ints
    numbers: Floats
    terms: list[Term]
    figures: dict[int, Figure]
    sums: Flags
    results: Flags
    taken: list[tuple[Ints, Ints]] = field(default_factory=list)
    is_turned: bool = False

    @classmethod
    def of(cls, sheet: CellSheet, book: Workbook, lexicon: "Lexicon", decimal: str, progress: Progress) -> "Page":
        terms = [lexicon.terms[text] for text in sheet.texts]
        figures = {code: lexicon.figures[text] for code, text in enumerate(sheet.texts) if text in lexicon.figures}
        text_kinds = np.array([lexicon.kinds[text] for text in sheet.texts], np.int8)
        text_numbers = np.full(len(sheet.texts), np.nan)
        text_numbers[list(figures)] = [figure.value(decimal) for figure in figures.values()]
        kinds = np.array([Is.BLANK, Is.NUMBER, Is.NAME, Is.FAULT, Is.FAULT], np.int8)[sheet.contents]
        numbers = np.where(sheet.contents == Content.NUMBER, sheet.values, np.nan)
        progress.check()
        is_text = sheet.contents == Content.TEXT
        codes = sheet.values[is_text].astype(np.int32)
        progress.check()
        kinds[is_text] = text_kinds[codes]
        numbers[is_text] = text_numbers[codes]
        sums = cells_in(sheet, book.totals)
        results = cells_in(sheet, [*book.adjustable, *book.dependent])
        return cls(sheet, kinds, numbers, terms, figures, sums, results)

    @property
    def turned(self) -> "Page":
        return replace(
            self,
            kinds=self.kinds.T,
            numbers=self.numbers.T,
            sums=self.sums.T,
            results=self.results.T,
            is_turned=not self.is_turned,
        )

    @property
    def contents(self) -> Ints:
        return self.sheet.contents.T if self.is_turned else self.sheet.contents

    @property
    def stored(self) -> Floats:
        return self.sheet.values.T if self.is_turned else self.sheet.values

    @property
    def formulas(self) -> Flags:
        return self.sheet.formulas.T if self.is_turned else self.sheet.formulas

    def take(self, rows: Ints, columns: Ints) -> None:
        """Blanks a rectangle until `give_back`, so that its cells are not found again as something else."""
        cells = self.kinds[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        self.taken.append((cells, cells.copy()))
        cells[:] = Is.BLANK

    def give_back(self) -> None:
        while self.taken:
            cells, kinds = self.taken.pop()
            cells[:] = kinds

    def kind(self, row: int, column: int) -> Is:
        inside = 0 <= row < self.kinds.shape[0] and 0 <= column < self.kinds.shape[1]
        return Is(self.kinds[row, column]) if inside else Is.BLANK

    def text(self, row: int, column: int) -> str:
        return self.sheet.text(*self._in_sheet(row, column))

    def term(self, row: int, column: int) -> Term:
        """The meaning of a label, and an empty one for any other cell."""
        kind = self.kind(row, column)
        if kind < Is.NAME:
            return Term()
        term = self.terms[int(self.stored[row, column])] if self.contents[row, column] == Content.TEXT else Term()
        if not term.text:
            return term_of(self.text(row, column))
        # A place that is called Cap or Stock heads no capacities or stocks.
        return (
            Term(term.text, term.words) if kind is Is.NAME and term.role and term.pure and len(term.text) > 1 else term
        )

    def cell(self, row: int, column: int) -> Cell:
        return self.sheet.cell(*self._in_sheet(row, column))

    def area(self, rows: Ints, columns: Ints) -> Area:
        first = self.cell(rows.min(), columns.min())
        last = self.cell(rows.max(), columns.max())
        return Area(first.sheet, first.row, first.column, last.row, last.column)

    def _in_sheet(self, row: int, column: int) -> tuple[int, int]:
        return (column, row) if self.is_turned else (row, column)


class Lexicon:
    """What each text of a workbook is, worked out once however many sheets have it."""

    def __init__(self, sheets: Iterable[CellSheet], progress: Progress) -> None:
        self.figures: dict[str, Figure] = {}
        self.terms: dict[str, Term] = {}
        self.kinds: dict[str, Is] = {}
        for count, text in enumerate(dict.fromkeys(text for sheet in sheets for text in sheet.texts)):
            if count % 5000 == 0:
                progress.check()
            if (figure := parse_figure(text)) and not sign_of(text):
                self.figures[text] = figure
                self.terms[text] = _NO_TERM
                self.kinds[text] = Is.NUMBER
            else:
                term = self.terms[text] = term_of(text)
                self.kinds[text] = _kind_of(term)

    def decimal_mark(self, book: Workbook) -> str:
        """The one that all the numbers typed as text agree on, or nothing."""
        clues = {figure.clue for figure in self.figures.values()} - {""}
        if len(clues) == 1:
            return clues.pop()
        has_doubtful_comma = any(figure.is_ambiguous and "," in text for text, figure in self.figures.items())
        return "." if book.point_is_decimal and not has_doubtful_comma and not clues else ""


def _kind_of(term: Term) -> Is:
    if term.text == "Unnamed: 0":  # how pandas writes back an empty corner
        return Is.BLANK
    if sign_of(term.text):
        return Is.SIGN
    if is_mark(term.text):
        return Is.MARK
    if term.names_places:
        return Is.HEAD
    # Z is the objective in many a sheet, but as often a place.
    if term.role is Role.NONE or (len(term.text) == 1 and term.words):
        return Is.NAME
    # Such as Miles City or Day Center.
    may_be_name = term.role in _NEVER_MARGINS and term.has(PLACES)
    return Is.TERM if term.pure and not may_be_name else Is.PHRASE


def is_named(page: Page, sheet: Sheet) -> bool:
    return page.sheet.title.strip().casefold().removesuffix("s") == sheet.name.casefold().removesuffix("s")


def is_chart_sheet(page: Page) -> bool:
    """Costs or Distances, with or without a number."""
    return page.sheet.title.casefold().strip("0123456789 ") in ("costs", "distances")


def sheet_title(page: Page) -> Term:
    """Not `pure`, since a sheet's name says less about one table than that table's own title."""
    return term_of(page.sheet.title)._replace(pure=False, text="")
