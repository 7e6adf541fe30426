"""Cuts and renames tables whose meaning shows only once the other tables are known."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from depotplan.files.reading.choosing.lane_tables import LaneTable
from depotplan.files.reading.choosing.roles import keys_with
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.parts import Axis, Block, Findings, Grid, Series, loose_key
from depotplan.files.reading.tables.vocabulary import SUPPLIES, Role, Term
from depotplan.model.arrays import Flags


def with_tier_names(findings: Findings) -> Findings:
    """Where plants, warehouses and customers are each numbered from 1, their headings tell them apart."""

    def noun(axis: Axis) -> str:
        is_numbered = axis.heading.tier is not None and all(key.isdigit() for key in axis.keys)
        return axis.heading.noun if is_numbered and "1" in axis.keys else ""

    if len({noun(axis) for grid in findings.grids for axis in grid.axes} - {""}) < 3:
        return findings

    def named(axis: Axis) -> Axis:
        word = noun(axis).capitalize()
        return replace(axis, spelling=tuple(f"{word} {name}" for name in axis.names)) if word else axis

    return replace(
        findings,
        grids=[replace(grid, side=named(grid.side), top=named(grid.top)) for grid in findings.grids],
        series=[replace(each, axis=named(each.axis)) for each in findings.series],
    )


def _part(grid: Grid, rows: Flags, columns: Flags) -> Grid:
    side, top = (axis.only(kept) for axis, kept in ((grid.side, rows), (grid.top, columns)))
    return replace(grid, side=side, top=top, block=Block(grid.block.page, side.rows, top.rows))


def split_off_margins(grids: list[Grid], series: list[Series]) -> tuple[list[Grid], list[Series]]:
    """A tableau's margin that is headed in an unknown word was found as part of the grid. Its corner gives it away."""
    lacking = [not keys_with(series, *roles, Role.BALANCE) for roles in (SUPPLIES, (Role.DEMAND,))]
    if len(grids) != 1 or grids[0].marked or grids[0].boxes or min(map(len, grids[0].axes)) < 2:
        return grids, series
    grid = grids[0]
    numbers = grid.block.numbers
    if all(lacking):
        right = numbers[:-1, -1].sum()
        bottom = numbers[-1, :-1].sum()
        with_figures = {key for each in series if each.count == len(each.axis) for key in each.axis.keys}
        ends_in_places = all(loose_key(axis.names[-1]) in with_figures for axis in grid.axes)
        may_have = min(numbers.shape) > 2 and not ends_in_places and not np.isnan(right + bottom)
        is_margin = [may_have and _is_corner(numbers[-1, -1], right, bottom)] * 2
        # Equal sums leave no doubt. Otherwise the unknown headings are kept, which makes a question of them.
        is_sure = bool(np.isclose(right, bottom))
    else:
        lines = (grid.side, grid.block, grid.top), (grid.top, grid.block.turned, grid.side)
        is_margin = [_ends_in_margin(*line, series, any(lacking)) for line in lines]
        is_sure = True
    if not any(is_margin):
        return grids, series
    inner = _part(
        grid, *(np.arange(len(axis)) < len(axis) - cut for axis, cut in zip(grid.axes, is_margin, strict=True))
    )
    cut = dict(zip(grid.axes, inner.axes, strict=True))
    series = [replace(each, axis=cut[each.axis]) if each.axis in cut and not each.apart else each for each in series]
    for axis, across, peeled in zip(grid.axes, inner.axes[::-1], is_margin, strict=True):
        if peeled:
            series.append(Series(across, int(axis.rows[-1]), Term() if is_sure else Term(axis.names[-1]), Role.NONE))
    return [inner], series


def _is_corner(value: float, *sums: float) -> bool:
    return bool(np.isnan(value) or np.isclose(value, sums).any())


def _ends_in_margin(axis: Axis, block: Block, across: Axis, series: Sequence[Series], is_lacking: bool) -> bool:
    """Whether the last name has no amount of its own, and its line is either the missing amounts or a sum."""
    amounts = [each for each in series if each.role in (*SUPPLIES, Role.DEMAND)]
    own = [each for each in amounts if each.axis is axis]
    last = block.numbers[-1]
    if len(own) != 1 or len(axis) < 3 or np.isnan(last).any() or np.isnan(own[0].numbers[:-1]).any():
        return False
    if not _is_corner(own[0].numbers[-1], *([own[0].numbers[:-1].sum(), last.sum()] if is_lacking else [])):
        return False
    return is_lacking or any(np.array_equal(each.numbers, last) for each in amounts if each.axis is across)


def split_stages(grids: Sequence[Grid], series: Sequence[Series]) -> list[Grid]:
    """One table may set the hubs against both the plants that feed them and the towns that they serve."""
    sources, sinks = (
        {
            loose_key(each.axis.names[row])
            for each in series
            if each.role in roles and not each.axis.repeats
            for row in np.flatnonzero(each.numbers > 0).tolist()
        }
        for roles in (SUPPLIES, (Role.DEMAND,))
    )
    result = []
    for grid in grids:
        parts = [grid]
        for axis, other in (grid.axes, grid.axes[::-1]):
            mixed = axis.keys & sources and axis.keys & sinks and axis.keys <= sources ^ sinks
            if mixed and other.keys.isdisjoint(axis.keys | sinks) and not (other.keys & sources and len(grids) > 1):
                feeds = np.array([loose_key(name) in sources for name in axis.names])
                whole = np.ones(len(other), bool)
                if not other.keys & keys_with(series, Role.SUPPLY):
                    parts = [
                        _part(grid, *((kept, whole) if axis is grid.side else (whole, kept)))
                        for kept in (feeds, ~feeds)
                    ]
        result += parts
    return result


def match_nameless(
    nameless: Sequence[Series], series: list[Series], tables: Sequence[LaneTable], context: Context
) -> list[Series]:
    """A bare row or column of amounts goes with the side of the costs that is as long."""
    adopted: list[Series] = []
    for each in sorted(nameless, key=lambda each: each.role is Role.DEMAND):
        rivals = SUPPLIES if each.role in SUPPLIES else (each.role,)
        sides = [axis for table in tables if table.use for axis in table.grid.axes if len(axis) == len(each.axis)]
        is_square = len(sides) > 1
        if each.role is Role.DEMAND:
            # Supplies and demands side by side cannot both go with the rows.
            sides = [
                axis for axis in sides if not any(other.axis is axis and other.role in SUPPLIES for other in adopted)
            ]
        if not sides or len(tables) > 1 or keys_with(series, *rivals):
            continue
        alongside = [
            axis
            for axis in sides
            if axis.nameless
            and axis.page.sheet is each.axis.page.sheet
            and axis.page.is_turned == each.axis.page.is_turned
            and np.array_equal(axis.rows, each.axis.rows)
        ]
        axis = (alongside or sides)[-1 if each.role is Role.DEMAND else 0]
        if not alongside and (is_square or not axis.nameless):
            text = f"{each.block.area} has no names, and was matched with {axis.block.area} by its order."
            context.report.warn(text, each.block.cell(0))
        adopted.append(replace(each, axis=axis))
    return series + adopted
