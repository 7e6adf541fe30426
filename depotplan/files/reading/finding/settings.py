"""Finds settings: the rows of a Settings sheet, and labelled figures elsewhere, such as "Cost per mile  0.40"."""

import numpy as np

from depotplan.files.reading.tables.page import Is, Page, are_values, is_named, shifted
from depotplan.files.reading.tables.parts import Block, Setting
from depotplan.files.reading.tables.vocabulary import Role, Term, column_for, term_of
from depotplan.files.reading.tables.words import LANE, SPLIT
from depotplan.model.columns import SETTINGS

_MOST_LABELS = 500


def find_settings(page: Page) -> list[Setting]:
    if is_named(page, SETTINGS) and (found := listed_settings(page)):
        page.take(*map(np.arange, page.kinds.shape))
        return found
    found = _scattered(page)
    return found + _flat_fees(found)


def listed_settings(page: Page) -> list[Setting]:
    """The rows of a Settings sheet."""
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
    return [
        Setting(page.term(row, column), Block.of_cell(page, row, values), declared=True)
        for row, at in labels
        if at == column and row > top and page.kind(row, values)
    ]


def _scattered(page: Page) -> list[Setting]:
    values = are_values(page.kinds)
    found = []
    lone = values & ~shifted(values, right=1)
    beside = shifted(lone, right=1)
    past_gap = shifted(lone, right=2) & shifted(page.kinds == Is.BLANK, right=1)
    below = shifted(values & ~shifted(values, down=1), down=1)
    for row, column in np.argwhere((page.kinds >= Is.NAME) & (beside | past_gap | below))[-_MOST_LABELS:].tolist():
        term = page.term(row, column)
        if beside[row, column]:
            down = 0
            right = 1
        elif past_gap[row, column]:
            down = 0
            right = 2
        else:
            down = 1
            right = 0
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


def _flat_fees(settings: list[Setting]) -> list[Setting]:
    """A fee that stands next to a cost per mile or km is the other part of the same tariff."""
    rates = [each.value for each in settings if each.label.role is Role.RATE]
    found = []
    for rate in [*rates, *(each.turned for each in rates)]:
        page = rate.page
        column = int(rate.columns[0])
        for row in (int(rate.rows[0]) - 1, int(rate.rows[0]) + 1):
            label = page.term(row, column - 1)
            if is_flat_fee(label) and page.kind(row, column) is Is.NUMBER and not page.formulas[row, column]:
                found.append(Setting(label, Block.of_cell(page, row, column), declared=False))
                page.take(np.array([row]), np.array([column - 1, column]))
    return found


def is_flat_fee(term: Term) -> bool:
    """Such as "Shipment fee" or "Fixed cost per unit"."""
    if term.role not in (Role.COST, Role.FIXED, Role.HANDLING) or term.has(SPLIT | {"annual", "yearly", "monthly"}):
        return False
    is_for_each = term.has({"per"}) and term.has({"unit", "load", "shipment", "truckload"})
    return is_for_each or (term.role is Role.COST and term.has({"fee", "flat", "base", "charge"}))


def is_lane_limit(term: Term) -> bool:
    """Such as "Maximum per route"."""
    return term.role is Role.CAPACITY and term.has(LANE) and not term.has({"truck", "vehicle"})


def _is_longest_haul(words: tuple[str, ...]) -> bool:
    return words[:1] in (("max",), ("maximum",)) and words[-1] == "distance"
