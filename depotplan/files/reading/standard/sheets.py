"""Takes a sheet as a standard list or grid if it is exactly that, and otherwise leaves it alone."""

from dataclasses import dataclass

import numpy as np

from depotplan.files.reading.formats.cells import Content
from depotplan.files.reading.tables import words
from depotplan.files.reading.tables.page import Is, Page, any_in_row, are_values, leading, sheet_title
from depotplan.files.reading.tables.parts import Axis, Block, Grid, Listing, Series
from depotplan.files.reading.tables.vocabulary import Role, column_headed
from depotplan.model import columns
from depotplan.model.columns import Column, Sheet

LISTS = (columns.DEPOTS, columns.HUBS, columns.TOWNS, columns.LANES, columns.ROADS, columns.SCENARIOS)

_OF_OWN_COLUMNS = (Role.NONE, Role.ASIDE, Role.TIME)
"""What a column that the planner has added may be about, without changing what the standard ones mean."""


@dataclass(frozen=True)
class StandardList:
    """`names` are the required columns of text, such as From and To, and `series` all the others."""

    sheet: Sheet
    names: tuple[Axis, ...]
    series: tuple[Series, ...]

    @property
    def pairs(self) -> Listing:
        return Listing(self.names[:1], self.names[1:], self.series, self.sheet)


def standard_list(page: Page, sheet: Sheet) -> StandardList | None:
    width = leading(page.kinds[0] >= Is.NAME)
    positions = _declared_positions(page, sheet, width)
    if positions is None or page.kinds[:, width:].any():
        return None
    keys = [positions[column] for column in sheet.columns if column.required and column.kind.is_text]
    figures = [at for column, at in positions.items() if not column.kind.is_text]
    rows = np.arange(1, leading(any_in_row(page.kinds)))
    if page.kinds[len(rows) + 1 :].any():
        return None
    if len(rows) and sheet is not columns.SCENARIOS and not _are_all_records(page, keys, figures, len(rows)):
        return None
    names = tuple(Axis(page, key, rows, page.term(0, key), sheet) for key in keys)
    headings = {at: page.term(0, at) for at in range(width) if at not in keys}
    series = tuple(Series(names[0], at, heading, heading.role) for at, heading in headings.items())
    return StandardList(sheet, names, series)


def _declared_positions(page: Page, sheet: Sheet, width: int) -> dict[Column, int] | None:
    positions: dict[Column, int] = {}
    for at in range(width):
        heading = page.term(0, at)
        column = column_headed(sheet, heading)
        if column in positions or (column is None and (heading.role not in _OF_OWN_COLUMNS or heading.names_places)):
            return None
        if column:
            positions[column] = at
    return positions if all(column in positions for column in sheet.columns if column.required) else None


def _are_all_records(page: Page, keys: list[int], figures: list[int], count: int) -> bool:
    """Not so where a row may be a total, a note, a row of units or a further row of headings."""
    names = page.kinds[1 : count + 1, keys]
    if not names.all() or (page.kinds[1 : count + 1, figures] >= Is.NAME).any():
        return False
    worded = np.unique(page.stored[1 : count + 1, keys][names > Is.NAME]).astype(np.int64)
    if any(page.terms[code].has(words.TOTAL) for code in worded.tolist()):
        return False
    if are_values(page.kinds[1 : count + 1, figures]).any():
        return all((page.kinds[row, figures] == Is.NUMBER).any() for row in (1, count))
    return len(page.term(count, keys[0]).words) < 4


def standard_grid(page: Page, listed: set[str]) -> Grid | None:
    """Names along the first row and down the first column, and only figures between. `listed` are known places."""
    height, width = page.kinds.shape
    title = sheet_title(page)
    corner = page.term(0, 0)
    if min(height, width) < 2 or corner.role not in (Role.NONE, title.role):
        return None
    side = Axis(page, 0, np.arange(1, height))
    top = Axis(page.turned, 0, np.arange(1, width))
    block = Block(page, side.rows, top.rows)
    if not (_are_places(side, listed) and _are_places(top, listed)):
        return None
    if (block.kinds >= Is.NAME).any() or (block.kinds == Is.SIGN).any() or not block.filled.any():
        return None
    return Grid(side, top, block, corner if corner.role else title, corner)


def _are_places(axis: Axis, listed: set[str]) -> bool:
    """A name that is not listed may be a spare site, but only if it is no heading, such as Supply."""
    if not np.isin(axis.block.contents, (Content.TEXT, Content.NUMBER)).all() or not axis.shares(listed):
        return False
    if not axis.block.kinds.all() or len(axis.name_keys) < len(axis):
        return False
    unlisted = [row for row, key in enumerate(axis.name_keys) if key not in listed]
    return bool((axis.block.kinds[unlisted] == Is.NAME).all())
