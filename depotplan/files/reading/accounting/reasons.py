"""Says which figures may be left out with no warning, and why."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from depotplan.files.reading.accounting.leftovers import Leftover
from depotplan.files.reading.choosing.old_shipments import aligned
from depotplan.files.reading.choosing.selection import Selection
from depotplan.files.reading.tables import words
from depotplan.files.reading.tables.ledger import Reason
from depotplan.files.reading.tables.page import Is
from depotplan.files.reading.tables.parts import Block, loose_key
from depotplan.files.reading.tables.vocabulary import SUPPLIES, Role, Term
from depotplan.model.arrays import Floats

_WEIGHTY = (Role.COST, Role.RATE, Role.FIXED, Role.HANDLING, Role.SHORTAGE, Role.CAPACITY, Role.MINIMUM, Role.PROFIT)
_OF_OLD_PLAN = {Role.FLOW: Reason.OLD_SHIPMENTS, Role.RESULT: Reason.RESULT, Role.TOTAL: Reason.SUM}
_DESCRIPTIVE = (Role.ASIDE, Role.STATUS, Role.LATITUDE, Role.LONGITUDE)
_NAMES_OF_TOTAL_COST = (("cost",), ("min", "cost"), ("minimum", "cost"), ("min",), ("min", "z"))
_TABLE_MARGIN = 3


class Judge:
    """Knows what was read, and so what other figures may be sums or results of."""

    def __init__(self, used: Sequence[Block], selection: Selection, places: set[str]) -> None:
        self._used = used
        self._selection = selection
        self._places = places

    def reason_to_leave_out(self, leftover: Leftover) -> Reason | None:
        """None where the plan might depend on the figures."""
        return self._by_figures(leftover) or self._by_heading(leftover) or self._by_position(leftover)

    def _by_figures(self, leftover: Leftover) -> Reason | None:
        block = leftover.block
        numbers = block.numbers
        figures = numbers[~np.isnan(numbers)]
        is_line = min(numbers.shape) == 1
        is_limit = leftover.heading.role in SUPPLIES and not block.is_computed
        if is_line and self._is_sum(numbers.ravel()):
            return Reason.SUM
        if not figures.any() and not is_limit:
            return Reason.ZERO
        if is_line and _counts_up(figures, leftover.heading):
            return Reason.NUMBERING
        if is_line and _has_sign(block, 1) and not _has_sign(block, -1) and self._has_old_plan:
            return Reason.RESULT
        if block.is_computed and not _has_sign(block, -1) and not self._may_be_computed_input(leftover):
            return Reason.FORMULA
        are_open_flags = np.isin(figures, (0, 1)).all() and self._has_fixed_costs
        return Reason.RESULT if are_open_flags and not leftover.continues_table else None

    def _by_heading(self, leftover: Leftover) -> Reason | None:
        heading = leftover.heading
        if loose_key(heading.text) in self._places or heading.has(words.TIME) or "days" in heading.text.lower():
            return None
        # Vogel's method has row and column penalties. Any other penalty may be a cost.
        if heading.has({"penalty"}):
            return Reason.RESULT if heading.has({"row", "column", "col"}) else None
        is_single = leftover.block.numbers.size == 1
        # One more figure in a list of amounts may be that of a place which is called Flow or Left.
        may_be_place = leftover.continues_table and (not heading.pure or (is_single and heading.role is not Role.TOTAL))
        if heading.role in _OF_OLD_PLAN and not may_be_place:
            return _OF_OLD_PLAN[heading.role]
        if leftover.continues_table:
            return None
        if is_single and (heading.has(words.TOTAL) or heading.words in _NAMES_OF_TOTAL_COST):
            return Reason.SUM
        if heading.names_places or (heading.words and words.IDENTIFYING.issuperset(heading.words)):
            return Reason.NUMBERING
        if heading.role is Role.QUANTITY and self._is_in_lane_list(leftover.block):
            return Reason.OLD_SHIPMENTS
        return Reason.DESCRIPTION if heading.role in _DESCRIPTIVE and not _has_sign(leftover.block, -1) else None

    def _by_position(self, leftover: Leftover) -> Reason | None:
        if leftover.continues_table or leftover.has_our_names or leftover.heading.role in _WEIGHTY:
            return None
        if _has_sign(leftover.block, -1) or any(_are_near(leftover.block, block) for block in self._used):
            return None
        return Reason.APART

    def _may_be_computed_input(self, leftover: Leftover) -> bool:
        """Formulas mostly work on an old plan. With no such plan, or among others like them, they may be inputs."""
        if leftover.block.page.sums[leftover.block.at].any():
            return False
        if leftover.continues_table:
            return any(block.is_computed and _are_near(leftover.block, block) for block in self._used)
        return leftover.has_our_names and bool(leftover.block.filled.all()) and not self._has_old_plan

    def _is_in_lane_list(self, block: Block) -> bool:
        lists = [table.origins for table in self._selection.tables if not table.use]
        return any(axis.page.sheet is block.page.sheet and block.rows[0] in axis.rows for axis in lists)

    def _is_sum(self, figures: Floats) -> bool:
        given = ~np.isnan(figures)
        if given.sum() <= 2 and np.isclose(figures[given, None], self._grand_totals, rtol=1e-9).any(axis=1).all():
            return True
        return any(len(sums) == len(figures) and np.allclose(sums[given], figures[given]) for sums in self._line_sums)

    @cached_property
    def _summable(self) -> list[Floats]:
        blocks = [*self._used, *(plan.block for plan in self._selection.plans)]
        return [numbers for block in blocks if (numbers := block.numbers).size > 1]

    @cached_property
    def _line_sums(self) -> list[Floats]:
        return [np.nansum(numbers, axis=way) for numbers in self._summable if min(numbers.shape) > 1 for way in (0, 1)]

    @cached_property
    def _grand_totals(self) -> list[float]:
        totals = [float(np.nansum(numbers)) for numbers in self._summable]
        for table in self._selection.tables:
            for plan in self._selection.plans if table.use else ():
                if (shipped := aligned(plan, table.grid)) is not None:
                    totals.append(float(np.nansum(shipped * table.grid.block.numbers)))
        return totals

    @cached_property
    def _has_old_plan(self) -> bool:
        if self._selection.plans or any(block.page.results.any() for block in self._used):
            return True
        pages = {block.page.sheet: block.page for block in self._used}.values()
        has_signs = any((page.kinds == Is.SIGN).any() for page in pages)
        return has_signs or any(term.role is Role.FLOW for page in pages for term in page.terms)

    @cached_property
    def _has_fixed_costs(self) -> bool:
        return any(each.role is Role.FIXED for each in self._selection.series)


def _counts_up(figures: Floats, heading: Term) -> bool:
    if heading.role in (*_WEIGHTY, Role.SUPPLY, Role.DEMAND, Role.TIME) or len(figures) < 2:
        return False
    return bool((np.diff(figures) == 1).all() and (len(figures) > 2 or figures[0] == 1))


def _has_sign(block: Block, side: int) -> bool:
    """Whether <=, = or >= stands just before it (side -1), as before a limit, or just after it (side 1)."""
    row = int(block.rows[0])
    column = int(block.columns[0])
    beside = len(block.columns) == 1 and block.page.kind(row, column + side) is Is.SIGN
    over_or_under = len(block.rows) == 1 and block.page.kind(row + side, column) is Is.SIGN
    if side < 0 and beside and block.page.kind(row, column - 2) >= Is.NAME and len(block.rows) == 1:
        return block.page.text(row, column - 1) != "="  # as in "Total cost", "=", 1020
    return beside or over_or_under


def _are_near(first: Block, second: Block) -> bool:
    own = first.area
    other = second.area
    rows_between = max(own.top - other.bottom, other.top - own.bottom)
    columns_between = max(own.left - other.right, other.left - own.right)
    return own.sheet == other.sheet and max(rows_between, columns_between) <= _TABLE_MARGIN
