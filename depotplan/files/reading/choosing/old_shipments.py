"""Tells a grid of old shipments from a grid of costs."""

from collections.abc import Sequence

import numpy as np

from depotplan.files.reading.tables.page import Is
from depotplan.files.reading.tables.parts import Axis, Block, Grid, Series, loose_key
from depotplan.files.reading.tables.vocabulary import Role
from depotplan.model.arrays import Floats

PRICE_ROLES = (Role.COST, Role.DISTANCE, Role.HANDLING, Role.RATE, Role.TIME)
_LARGEST_CHECKED = 2_000_000


def holds_shipments(grid: Grid, series: Sequence[Series]) -> bool:
    """By Solver's own record, else by sums that meet the demands or supplies, else by its title."""
    if grid.marked or grid.boxes:
        return False
    if grid.block.is_result:
        return True
    titled_price = grid.title.role in PRICE_ROLES
    inputs = [each for each in series if each.role in (Role.DEMAND, Role.SUPPLY, Role.CAPACITY) or each.sign]
    # Two sums may agree by chance, so against a title it takes more.
    least = 3 if titled_price and not looks_like_plan(grid.block) else 2
    typed = [each for each in inputs if not (titled_price and each.block.is_computed)]
    if grid.size >= 4 and grid.title.role is not Role.CAPACITY and any(sums_to(grid, each, least) for each in typed):
        return True
    if titled_price or grid.title.role in (Role.CAPACITY, Role.MINIMUM):
        return False
    constrained = any(each.compared and sums_to(grid, each, least=0) for each in series)
    return constrained or (grid.title.role is Role.FLOW and bool(grid.title.text) and looks_like_plan(grid.block))


def is_summed(grid: Grid, series: Sequence[Series]) -> bool:
    """People add up shipments, but not the costs of one unit."""
    return any(each.role in (Role.TOTAL, Role.FLOW, Role.NONE) and sums_to(grid, each) for each in series)


def looks_like_plan(block: Block) -> bool:
    """A best plan uses fewer lanes than there are places, and one not yet solved has the same figure throughout."""
    numbers = np.nan_to_num(block.numbers)
    used = np.count_nonzero((np.abs(numbers) > 1e-7) | (block.kinds > Is.NUMBER))
    return bool(used < min(numbers.size, 1.5 * sum(numbers.shape)) or (numbers.size > 2 and np.ptp(numbers) == 0))


def sums_to(grid: Grid, series: Series, least: int = 2) -> bool:
    """Whether the series is the grid's row sums or column sums, with at least so many that are not 0."""
    if grid.size > _LARGEST_CHECKED or series.block.area.overlaps(grid.block.area):
        return False
    for direction, axis in ((1, grid.side), (0, grid.top)):
        if not axis.shares(series.axis.keys):
            continue
        given = figures_along(axis, series)
        sums = np.nansum(grid.block.numbers, axis=direction)
        known = ~np.isnan(given)
        enough = np.count_nonzero(given[known]) >= least and 2 * known.sum() > len(known)
        if enough and np.allclose(sums[known], given[known], rtol=1e-6, atol=1e-6):
            return True
    return False


def figures_along(axis: Axis, series: Series) -> Floats:
    """The series' figure for each name of another axis, or NaN."""
    if axis.names == series.axis.names:
        return series.numbers
    figures = dict(zip(map(loose_key, series.axis.names), series.numbers.tolist(), strict=True))
    return np.array([figures.get(loose_key(name), np.nan) for name in axis.names])


def aligned(grid: Grid, like: Grid) -> Floats | None:
    """A grid's figures in the order of another's rows and columns, if it has the same names."""
    for side, top, numbers in ((grid.side, grid.top, grid.block.numbers), (grid.top, grid.side, grid.block.numbers.T)):
        rows = side.names.find_all(like.side.names)
        columns = top.names.find_all(like.top.names)
        if numbers.shape == (len(rows), len(columns)) and min(rows.min(), columns.min()) >= 0:
            return numbers[rows[:, None], columns]
    return None


def same_figures(first: Floats | None, second: Floats | None) -> bool:
    return first is not None and second is not None and np.allclose(first, second, rtol=1e-9, atol=0, equal_nan=True)


def is_cost_of_plan(grid: Grid, prices: Sequence[Grid], plans: Sequence[Grid]) -> bool:
    """Whether it is prices times shipments: by its figures, or by being 0 just where nothing is shipped."""
    if len(prices) < 2:
        return False
    own = np.nan_to_num(grid.block.numbers)
    shipped = [np.nan_to_num(plan) for other in plans if (plan := aligned(other, grid)) is not None]
    rates = [
        np.nan_to_num(price) for other in prices if other is not grid and (price := aligned(other, grid)) is not None
    ]
    has_zeros = bool((grid.block.numbers == 0).any())
    return any(
        (has_zeros and np.array_equal(own != 0, plan != 0))
        or any(np.allclose(own, price * plan, rtol=1e-6) for price in rates)
        for plan in shipped
    )
