"""Finds settings: the rows of a Settings sheet, and labelled figures elsewhere, such as "Cost per mile  0.40"."""

import numpy as np

from depotplan.files.reading.tables.page import Is, Page, are_values, is_named, shifted
from depotplan.files.reading.tables.parts import Block, Setting
from depotplan.files.reading.tables.vocabulary import Role, Term, column_for, term_of
from depotplan.files.reading.tables.words import LANE
from depotplan.model.columns import SETTINGS

_MOST_LABELS = 500


def find_settings(page: Page) -> list[Setting]:
    return (_listed(page) if is_named(page, SETTINGS) else []) or _scattered(page)


def _listed(page: Page) -> list[Setting]:
    labels = np.argwhere(page.kinds >= Is.NAME)[:_MOST_LABELS].tolist()
    header = next(
        (at for at in labels if page.term(*at).words in (("setting",), ("settings",)) and page.kind(at[0], at[1] + 1)),
        None,
    )
    known = next(
        ([row - 1, column] for row, column in labels if column_for(SETTINGS, page.term(row, column), Role.NONE)), None
    )
    if not (start := header or known):
        return []
    top, column = start
    values = next(
        (each for each in range(column + 1, column + 5) if page.term(top, each).words == ("value",)), column + 1
    )
    found = [
        Setting(page.term(row, column), Block.of_cell(page, row, values), declared=True)
        for row, at in labels
        if at == column and row > top and page.kind(row, values)
    ]
    page.take(*map(np.arange, page.kinds.shape))
    return found


def _scattered(page: Page) -> list[Setting]:
    values, found = are_values(page.kinds), []
    lone = values & ~shifted(values, right=1)
    beside = shifted(lone, right=1)
    past_gap = shifted(lone, right=2) & shifted(page.kinds == Is.BLANK, right=1)
    below = shifted(values & ~shifted(values, down=1), down=1)
    for row, column in np.argwhere((page.kinds >= Is.NAME) & (beside | past_gap | below))[-_MOST_LABELS:].tolist():
        term = page.term(row, column)
        down, right = (0, 1) if beside[row, column] else (0, 2) if past_gap[row, column] else (1, 0)
        if term.role is Role.COST and (unit := page.term(row + 2 * down, column + right + (not down)).text):
            term = term_of(f"{term.text} {unit}")
        if (
            term.role is Role.RATE
            or column_for(SETTINGS, term, Role.NONE)
            or _is_longest_haul(term.words)
            or is_lane_limit(term)
        ):
            found.append(Setting(term, Block.of_cell(page, row + down, column + right), declared=False))
            page.take(np.array([row, row + down]), np.array([column, column + right]))
    return found


def is_lane_limit(term: Term) -> bool:
    """Such as "Maximum per route"."""
    return term.role is Role.CAPACITY and term.has(LANE) and not term.has({"truck", "vehicle"})


def _is_longest_haul(words: tuple[str, ...]) -> bool:
    return words[:1] in (("max",), ("maximum",)) and words[-1] == "distance"
