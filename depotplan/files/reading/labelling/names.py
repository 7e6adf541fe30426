"""Corrects the class of cells by their neighbours: numbers and marks that are names, and texts that are bad figures."""

import numpy as np

from depotplan.files.reading.formats.cells import Content
from depotplan.files.reading.labelling.lookalikes import name_lookalikes, restore_known
from depotplan.files.reading.labelling.numbered_places import blank_row_numbers, lettered_marks, name_codes
from depotplan.files.reading.tables.page import Is, Page, are_values, is_chart_sheet, shifted
from depotplan.files.reading.tables.parts import loose_key
from depotplan.files.reading.tables.vocabulary import AMOUNTS
from depotplan.model.arrays import Flags
from depotplan.model.names import name_key
from depotplan.model.progress import Progress

_MOST_TRIED = 400


def relabel(pages: list[Page], every_page: list[Page], known_names: set[str], progress: Progress) -> None:
    """Of `every_page`, only `pages` have figures that no list has taken yet."""
    for page in pages:
        worded = (page.kinds == Is.PHRASE) | (page.kinds == Is.TERM)
        restore_known(page, known_names)
        if known_names and is_chart_sheet(page):
            _name_edges(page, known_names)
        _blank_corners(page)
        views = (page.turned, page)
        for rule in (blank_row_numbers, name_codes, _name_tagged, _name_phrases):
            for view in views:
                rule(view, progress)
        for view in views:
            _name_neighbours(view, progress)
        for view in views:
            if name_lookalikes(view, every_page, progress):
                _name_neighbours(view, progress)
        codes = np.unique(page.stored[worded & (page.kinds == Is.NAME)]).astype(np.int64)
        known_names = known_names | {name_key(page.sheet.texts[code]) for code in codes.tolist()}
    for page in pages:
        restore_known(page, known_names)
        for view in (page, page.turned):
            progress.check()
            _fault_strays(view)


def _blank_corners(page: Page) -> None:
    """An X or a dash in the corner of a grid is neither a place nor a figure."""
    for row, column in np.argwhere(page.kinds == Is.MARK)[:_MOST_TRIED].tolist():
        if _starts_names(page, row, column) and _starts_names(page.turned, column, row):
            page.kinds[row, column] = Is.BLANK


def _starts_names(page: Page, row: int, column: int) -> bool:
    """Whether a column of names, or of numbers from 1, begins under a cell that has no figure before it."""
    following = slice(row + 1, row + 3), column
    are_names = page.kinds[following].tolist() == [Is.NAME] * 2 or page.numbers[following].tolist() == [1, 2]
    return are_names and not Is.NUMBER <= page.kind(row - 1, column) <= Is.FAULT


def _name_edges(page: Page, known_names: set[str]) -> None:
    """On a standard grid, the edges that are mostly listed names are names throughout, and all within is figures."""
    side = _edge(page, known_names)
    top = _edge(page.turned, known_names)
    if side is None or top is None:
        return
    kinds = page.kinds
    for line in (kinds[top + 1 :, side], kinds[top, side + 1 :]):
        line[are_values(line)] = Is.NAME
    for row, column in np.argwhere(kinds[top + 1 :, side + 1 :] == Is.NAME)[:_MOST_TRIED] + np.array(
        [top + 1, side + 1]
    ):
        if all(loose_key(page.text(*at)) in known_names for at in ((row, side), (top, column))):
            kinds[row, column] = Is.FAULT


def _edge(page: Page, known_names: set[str]) -> int | None:
    for column in np.flatnonzero(page.kinds.any(axis=0))[:4].tolist():
        rows = np.flatnonzero(page.kinds[:, column])[:_MOST_TRIED]
        if 2 * sum(loose_key(page.text(row, column)) in known_names for row in rows.tolist()) >= len(rows):
            return int(column)
        if are_values(page.kinds[:, column]).any():
            break
    return None


def _name_tagged(page: Page, progress: Progress) -> None:
    """ "Demand 1" above "Demand 2" are two places."""
    progress.check()
    phrases = page.kinds >= Is.PHRASE
    if not (phrases & (shifted(phrases, down=1) | shifted(phrases, down=2))).any():
        return
    codes = np.where(phrases, page.stored, 0).astype(np.int32)
    stems: dict[tuple[str, ...], int] = {(): 0}
    stem_of = np.zeros(len(page.terms), np.int32)
    for code in np.unique(codes[phrases]).tolist():
        stem_of[code] = stems.setdefault(page.terms[code].stem, len(stems))
    own = np.where(phrases, stem_of[codes], 0)
    for step in (1, 2):
        pairs = (own[step:] == own[:-step]) & (own[step:] > 0) & (codes[step:] != codes[:-step])
        page.kinds[step:][pairs] = page.kinds[:-step][pairs] = Is.NAME


def _name_phrases(page: Page, progress: Progress) -> None:
    """ "Acme Supply" is a place if it has a supply or a demand of its own. A margin has a blank or a sum there."""
    kinds = page.kinds
    candidates = np.argwhere((kinds == Is.PHRASE) & shifted(kinds != Is.BLANK, right=1))[:_MOST_TRIED].tolist()
    for row, column in candidates + candidates[::-1]:
        progress.check()
        among_names = Is.NAME in (page.kind(row - 1, column), page.kind(row + 1, column))
        if among_names and kinds[row, column] == Is.PHRASE and _has_own_amount(page, row, column):
            kinds[row, column] = Is.NAME


def _has_own_amount(page: Page, row: int, column: int) -> bool:
    figures = page.numbers[row, column + 1 :]
    for at in (column + 1 + np.flatnonzero(are_values(page.kinds[row, column + 1 :])))[-12:].tolist():
        labels = np.flatnonzero(page.kinds[:row, at] >= Is.NAME)
        if not len(labels) or page.kind(labels[-1], at) is not Is.TERM:
            continue
        is_amount = page.term(labels[-1], at).role in AMOUNTS
        above = page.numbers[labels[-1] + 1 : row, at]
        if is_amount and np.isnan(above).sum() <= 1:
            sums = [
                np.nansum(above) if len(above) > 1 else -1,
                np.nansum(figures[: at - column - 1]) if at > column + 2 else -1,
            ]
            return not np.isclose(sums, page.numbers[row, at]).any() and not page.term(row, column).has({"total"})
    return False


def _name_neighbours(page: Page, progress: Progress) -> None:
    """A cell in a column of names, with figures beside it like them, is a name too: X, Warehouse, Acme Supply."""
    kinds = page.kinds
    # An error value among names is taken for one, so that it is reported as a name that cannot be read.
    letters = lettered_marks(page) | (page.contents >= Content.ERROR)
    for _ in range(4):
        progress.check()
        values = are_values(kinds)
        names = kinds == Is.NAME
        has_figure = shifted(values, right=1)
        has_figure_near = has_figure | shifted(has_figure & ~values, right=1)
        above = shifted(names & has_figure_near, down=-1)
        below = shifted(names & has_figure_near, down=1)
        between = shifted(names, down=-1) & shifted(names, down=1) & ~shifted(values, right=-1)
        comes_first = ~shifted((kinds != Is.BLANK) & (kinds != Is.HEAD), right=-1)
        joins = letters & values & (between | (comes_first & (above | below) & has_figure_near))
        joins |= (kinds == Is.HEAD) & has_figure & (above | below | shifted(names, down=-1, right=1))
        joins |= (kinds == Is.PHRASE) & above & below & ~_captions(page)
        if not joins.any():
            return
        kinds[joins] = Is.NAME


def _captions(page: Page) -> Flags:
    """Sentences with nothing beside them, such as "Demand districts and their quantities", which part a list."""
    captions = (page.kinds == Is.PHRASE) & shifted(page.kinds == Is.BLANK, right=1)
    captions &= ~shifted(are_values(page.kinds), right=2)
    codes = page.stored[captions].astype(np.int64).tolist()
    captions[captions] = [len(page.terms[code].words) > 3 for code in codes]
    return captions


def _fault_strays(page: Page) -> None:
    """A lone text among figures, such as "ask accounts", is a figure gone wrong rather than a name."""
    kinds = page.kinds
    values = are_values(kinds)
    names = kinds == Is.NAME
    labels = kinds >= Is.NAME
    above = shifted(values, down=-1)
    below = shifted(values, down=1)
    before = shifted(values, right=-1)
    in_column = above | (below & shifted(kinds == Is.TERM, down=-1))
    heads_table = shifted(labels & below, right=1)
    after_name = shifted(names & (shifted(names, down=-1) | shifted(names, down=1)), right=-1)
    after_sign = shifted(kinds == Is.SIGN, right=-1) & shifted(values, right=-2)
    # The first cell of a grid with a single row has no figure above, below or before it.
    under_names = shifted(names & shifted(names, right=1) & shifted(kinds == Is.TERM, right=-1), down=-1)
    starts_only_row = under_names & shifted(names, right=-1) & shifted(values, right=1) & ~shifted(labels, down=1)
    among_figures = before & (above | below)
    starts_row = in_column & after_name & ~heads_table
    kinds[names & (among_figures | starts_row | starts_only_row | after_sign)] = Is.FAULT
