"""What the finders find. Every layout comes down to these: lines of names, and figures that go with them."""

import re
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import compress
from typing import Self

import numpy as np

from depotplan.files.reading.formats.cells import Area, Content
from depotplan.files.reading.tables.page import Is, Page, are_values, sheet_title
from depotplan.files.reading.tables.vocabulary import Role, Term, Tier
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.columns import Sheet
from depotplan.model.messages import Cell
from depotplan.model.names import Names, name_key

ROUTE = re.compile(r"\s+(?:to|[-–—])\s+|\s*(?:-+>|→|>)\s*|(?<=\w)[-–_](?=\w+$)", re.IGNORECASE)
"""What stands between the two ends of a lane that is written as one text."""


@dataclass(frozen=True, eq=False)
class Block:
    """The cells where some rows and some columns of a page cross."""

    page: Page
    rows: Ints
    columns: Ints

    @classmethod
    def of_cell(cls, page: Page, row: int, column: int) -> "Block":
        return cls(page, np.array([row]), np.array([column]))

    @cached_property
    def at(self) -> tuple[Ints, Ints]:
        return self.rows[:, None], self.columns[None, :]

    @cached_property
    def window(self) -> tuple[slice, slice] | tuple[Ints, Ints]:
        """As `at`, but where no line is skipped it gives a view, which is far quicker than a copy."""
        if any(not len(lines) or (np.diff(lines) != 1).any() for lines in (self.rows, self.columns)):
            return self.at
        return slice(self.rows[0], self.rows[-1] + 1), slice(self.columns[0], self.columns[-1] + 1)

    @cached_property
    def kinds(self) -> Ints:
        return self.page.kinds[self.window].copy()

    @property
    def numbers(self) -> Floats:
        return self.page.numbers[self.window].copy()

    @cached_property
    def filled(self) -> Flags:
        return are_values(self.kinds)

    @cached_property
    def is_computed(self) -> bool:
        return bool(self.page.formulas[self.window].sum() > self.filled.sum() / 2)

    @cached_property
    def is_result(self) -> bool:
        """Whether Solver changes most of it, or works it out from what it changes."""
        results = self.page.results[self.window]
        return bool(results.any() and results.sum() > self.filled.sum() / 2)

    @property
    def upright(self) -> "Block":
        """As it stands in the sheet."""
        return self.turned if self.page.is_turned else self

    @cached_property
    def area(self) -> Area:
        return self.page.area(self.rows, self.columns)

    @cached_property
    def turned(self) -> "Block":
        return Block(self.page.turned, self.columns, self.rows)

    @property
    def contents(self) -> Ints:
        return self.page.contents[self.window]

    def cell(self, row: int, column: int = 0) -> Cell:
        return self.page.cell(self.rows[row], self.columns[column])

    def text(self, row: int, column: int = 0) -> str:
        return self.page.text(self.rows[row], self.columns[column])


@dataclass(frozen=True, eq=False)
class Axis:
    """Names down one column of a page.

    `declared` is the standard sheet that the names are the list of. `spelling` stands in for the cells' own texts.
    `repeats` says what a name that comes again means: "" a mistake, "same" the same figures, "add" more of them.
    `sources` are the rows that the names are read from, where one name stands for several rows. `part` picks one
    end of texts such as "Leeds to Bath".
    """

    page: Page
    column: int
    rows: Ints
    heading: Term = field(default_factory=Term)
    declared: Sheet | None = None
    spelling: tuple[str, ...] = ()
    repeats: str = ""
    nameless: bool = False
    sources: Ints | None = None
    part: int | None = None

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def block(self) -> Block:
        return Block(self.page, self.rows if self.sources is None else self.sources, np.array([self.column]))

    @property
    def areas(self) -> list[Area]:
        """Where the names are written, if they are."""
        return [] if self.nameless else [self.block.area]

    @property
    def tier(self) -> Tier | None:
        """What kind of places they are, by their heading, else by the name of their sheet."""
        if self.heading.tier is not None or self.page.is_turned:
            return self.heading.tier
        return sheet_title(self.page).tier

    def only(self, kept: Flags) -> "Axis":
        spelling = tuple(compress(self.spelling, kept))
        sources = None if self.sources is None else self.sources[kept]
        return replace(self, rows=self.rows[kept], spelling=spelling, sources=sources)

    @cached_property
    def distinct(self) -> tuple[Names, Ints, Ints]:
        """The different texts in order of appearance, the first entry of each, and each entry's text."""
        if self.spelling:
            _, firsts, which = np.unique(self.spelling, return_index=True, return_inverse=True)
            order = np.argsort(firsts)
            return Names(self.spelling[at] for at in firsts[order].tolist()), firsts[order], np.argsort(order)[which]
        contents = self.block.contents[:, 0]
        stored = self.page.stored[self.block.rows, self.column]
        firsts, which = _alike(contents, stored)
        order = np.argsort(firsts)
        texts = map(self.page.sheet.written, contents[firsts[order]].tolist(), stored[firsts[order]].tolist())
        names = Names(" ".join(text.split()) for text in texts)
        firsts = firsts[order]
        which = np.argsort(order)[which]
        if self.part is None:
            return names, firsts, which
        ends = Names((ROUTE.split(name, maxsplit=1) * 2)[self.part] for name in names)
        kept, same = np.unique(ends.find_all(ends), return_inverse=True)
        return Names(ends[each] for each in kept.tolist()), firsts[kept], same[which]

    @cached_property
    def names(self) -> Names:
        """One for each entry. Not for lists of lanes, which are too long to have an object a row."""
        names, _, which = self.distinct
        return names if len(names) == len(which) else Names(names[each] for each in which.tolist())

    @cached_property
    def name_keys(self) -> list[str]:
        """For each distinct name."""
        return list(map(name_key, self.distinct[0]))

    @cached_property
    def keys(self) -> frozenset[str]:
        return frozenset(loose_key(key) if key[0] == "0" else key for key in self.name_keys if key)

    def shares(self, keys: frozenset[str] | set[str]) -> bool:
        """Whether the two are, by and large, about the same places."""
        common = len(self.keys & keys)
        return common > 0 and 2 * common >= min(len(self.keys), len(keys))


@dataclass(frozen=True, eq=False)
class Series:
    """One figure, or one text, for each name of an axis.

    `sign` is the <=, = or >= that stands before the figures, and `compared` says that one stands after them.
    `doubt` says why the role is less than certain.
    """

    axis: Axis
    column: int
    heading: Term
    role: Role
    title: Term = field(default_factory=Term)
    sign: str = ""
    compared: bool = False
    marked: bool = False
    doubt: str = ""
    apart: Block | None = None

    @cached_property
    def block(self) -> Block:
        """Beside the names, unless the figures stand `apart` from them."""
        return self.apart or Block(self.axis.page, self.axis.rows, np.array([self.column]))

    @property
    def numbers(self) -> Floats:
        return self.block.numbers[:, 0]

    @property
    def count(self) -> int:
        return int(self.block.filled.sum())

    @property
    def is_text(self) -> bool:
        return int((self.block.kinds >= Is.NAME).sum()) > self.count


@dataclass(frozen=True, eq=False)
class Grid:
    """Figures for each pair of a name down the side and a name along the top.

    Where each figure shares a box with an old shipment, `boxes` is the whole of those boxes.
    """

    side: Axis
    top: Axis
    block: Block
    title: Term = field(default_factory=Term)
    corner: Term = field(default_factory=Term)
    marked: bool = False
    boxes: Block | None = None

    @property
    def axes(self) -> tuple[Axis, Axis]:
        return self.side, self.top

    @property
    def size(self) -> int:
        return len(self.side) * len(self.top)


@dataclass(frozen=True, eq=False)
class Listing:
    """Rows that each describe one lane, road or edit. Either end may be given twice, as a code and as a name."""

    origins: tuple[Axis, ...]
    destinations: tuple[Axis, ...]
    series: tuple[Series, ...]
    declared: Sheet | None = None

    @property
    def axes(self) -> tuple[Axis, Axis]:
        return self.origins[0], self.destinations[0]


@dataclass(frozen=True, eq=False)
class Setting:
    label: Term
    value: Block
    declared: bool


@dataclass
class Findings:
    lists: list[Axis] = field(default_factory=list)
    series: list[Series] = field(default_factory=list)
    grids: list[Grid] = field(default_factory=list)
    lanes: list[Listing] = field(default_factory=list)
    roads: list[Listing] = field(default_factory=list)
    scenarios: list[Listing] = field(default_factory=list)
    settings: list[Setting] = field(default_factory=list)
    bare_grids: list[Grid] = field(default_factory=list)
    bare_series: list[Series] = field(default_factory=list)

    @property
    def standard_sheets(self) -> set[str]:
        """The names of the standard sheets that list places, lanes or settings."""
        pages = [axis.page for axis in self.lists]
        pages += [listing.origins[0].page for listing in self.lanes if listing.declared]
        pages += [setting.value.page for setting in self.settings if setting.declared]
        return {page.sheet.name for page in pages}

    @classmethod
    def joined(cls, parts: "list[Findings]") -> Self:
        return cls(**{each.name: [x for part in parts for x in getattr(part, each.name)] for each in fields(cls)})


def _alike(contents: Ints, stored: Floats) -> tuple[Ints, Ints]:
    """The first cell of each set of equal cells, and each cell's set."""
    if len(stored) and (contents == Content.TEXT).all() and stored.max() < len(stored):
        # A long list of lanes has few texts, and counting them is many times quicker than sorting.
        codes = stored.astype(np.intp)
        firsts = np.full(codes.max() + 1, len(codes))
        np.minimum.at(firsts, codes, np.arange(len(codes)))
        used = firsts < len(codes)
        return firsts[used], (np.cumsum(used) - 1)[codes]
    identities = np.where(contents == Content.NUMBER, stored, -(2.0**52) - 8 * stored - contents)
    return np.unique(identities, return_index=True, return_inverse=True)[1:]


def loose_key(name: str) -> str:
    """Also equal for 01234 and 1234, since Excel drops the zero wherever a code is typed as a number."""
    key = name_key(name)
    return key.lstrip("0") or "0" if key.isdigit() else key
