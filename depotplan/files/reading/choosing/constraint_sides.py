"""Tells the two sides of a constraint apart: the limit, and the old plan's sums, which may be headed "Demand" too."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from depotplan.files.reading.choosing.old_shipments import sums_to
from depotplan.files.reading.tables.page import sign_of
from depotplan.files.reading.tables.parts import Grid, Series
from depotplan.files.reading.tables.vocabulary import AMOUNTS, Role


def split_by_sign(series: Sequence[Series], grids: Sequence[Grid]) -> list[Series]:
    """With no heading to say otherwise, the figures after <= and those after = or >= are two lists."""
    sides = [axis for grid in grids if min(map(len, grid.axes)) > 1 for axis in grid.axes]
    result = []
    for each in series:
        is_vague = each.sign == "=" and each.role in (Role.NONE, Role.QUANTITY) and not each.apart
        if not is_vague or not any(
            axis.shares(each.axis.keys) and axis.block.area != each.axis.block.area for axis in sides
        ):
            result.append(each)
            continue
        signs = np.array([sign_of(each.axis.page.text(row, each.column - 1)) for row in each.axis.rows.tolist()])
        kinds = list(dict.fromkeys(signs.tolist()))
        if len(kinds) == 2 and "" not in kinds and not (each.numbers <= 0).any():
            result += [replace(each, axis=each.axis.only(signs == sign), sign=sign) for sign in kinds]
        else:
            result.append(each)
    return result


def with_sides_settled(series: Sequence[Series], grids: Sequence[Grid]) -> list[Series]:
    """The sums become results. A limit whose heading only says that it is one loses that heading's role."""
    series = [replace(each, role=Role.NONE) if _says_only_limit(each) else each for each in series]
    roles: dict[Series, Role] = {}
    by_place = {(each.axis, each.column): each for each in series}
    for after in series:
        before = by_place.get((after.axis, after.column - (2 if after.sign else 1)))
        if not before or before.role not in AMOUNTS or before.marked or after.marked or after.axis.declared:
            continue
        is_vague = after.role is Role.QUANTITY or (after.role is Role.NONE and (after.sign or not after.heading.text))
        if not after.sign and not (is_vague and after.count == len(after.axis)):
            continue
        first = _like_sums(before, grids)
        second = _like_sums(after, grids)
        if not after.sign:
            if all(first) and not after.block.is_computed:
                roles |= {before: Role.RESULT, after: before.role}
        elif second > first or (second == first and after.role in (Role.FLOW, Role.TOTAL)):
            roles[after] = Role.RESULT  # as in "Supply >= Sent"
        elif any(first):
            roles[before] = Role.RESULT
            if is_vague and after.sign == "=" and before.role is Role.DEMAND:
                roles[after] = Role.DEMAND
    return [replace(each, role=roles[each]) if each in roles else each for each in series]


def _says_only_limit(series: Series) -> bool:
    is_limit = series.role is Role.ASIDE or (series.heading.words == ("limit",) and series.sign != "<=")
    return bool(series.sign) and is_limit and not series.marked


def _like_sums(series: Series, grids: Sequence[Grid]) -> tuple[bool, bool]:
    """The stronger sign comes first. Not every format says which cells are formulas."""
    return series.block.is_computed, any(sums_to(grid, series, least=0) for grid in grids)
