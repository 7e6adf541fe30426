"""Gives a role to the figures whose own heading does not say what they are."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from depotplan.files.reading.choices import Option
from depotplan.files.reading.choosing.constraint_sides import with_sides_settled
from depotplan.files.reading.choosing.old_shipments import sums_to
from depotplan.files.reading.tables.context import Context, preferred
from depotplan.files.reading.tables.parts import Axis, Grid, Series, loose_key
from depotplan.files.reading.tables.vocabulary import SUPPLIES, Role, Tier
from depotplan.files.reading.tables.words import FILLER, MINIMUM
from depotplan.model.columns import TOWNS

ONLY_A_CAPACITY = "There is no demand, only a capacity on the receiving side"
_FROM_TITLE = (*SUPPLIES, Role.DEMAND, Role.BALANCE, Role.FIXED, Role.HANDLING, Role.SHORTAGE)
_SITE_COSTS = {"fixed cost": Role.FIXED, "handling cost": Role.HANDLING, "neither": Role.ASIDE}
_VAGUE = (Role.NONE, Role.QUANTITY, Role.TOTAL, Role.FLOW)


def with_roles(series: Sequence[Series], grids: Sequence[Grid]) -> list[Series]:
    """By the sign before them or the title over them. Figures that are results are left out."""
    per_axis = Counter(each.axis for each in series if each.count)
    between_places = [grid for grid in grids if grid.title.role not in _FROM_TITLE and min(map(len, grid.axes)) > 1]
    settled = []
    for each in with_sides_settled(series, grids):
        role = each.role
        if each.axis.declared or each.marked:
            pass
        elif each.block.is_result:
            role = Role.RESULT
        elif each.sign in ("<=", ">=") and role in _VAGUE and each.numbers.any():
            role = Role.CAPACITY if each.sign == "<=" else Role.DEMAND
        elif each.title.role in _FROM_TITLE and _follows_title(each, per_axis[each.axis], between_places):
            role = role if _is_margin_of_plan(each, grids) else each.title.role
        elif (
            role in (*SUPPLIES, Role.DEMAND) and each.count == 1 and len(each.axis) > 2 and each.heading.has({"total"})
        ):
            role = Role.TOTAL
        settled.append(replace(each, role=role) if role is not each.role else each)
    return settled


def _is_margin_of_plan(series: Series, grids: Sequence[Grid]) -> bool:
    """A title such as "Orders" over old shipments says nothing of the sums and limits around them."""
    own = series.axis.block.area
    beside = [
        grid for grid in grids if min(map(len, grid.axes)) > 1 and any(own.overlaps(a.block.area) for a in grid.axes)
    ]
    summed = grids if series.block.is_computed and not series.sign else beside
    return bool(series.sign and beside) or any(sums_to(grid, series, least=0) for grid in summed)


def _follows_title(series: Series, figures_beside: int, grids: Sequence[Grid]) -> bool:
    if series.is_text or series.compared:
        return False
    if series.role is Role.COST and series.title.role in (Role.FIXED, Role.HANDLING, Role.SHORTAGE):
        return True
    if series.heading.is_period:
        return True
    if series.role not in (Role.NONE, Role.QUANTITY) or any(
        series.block.area.overlaps(grid.block.area) for grid in grids
    ):
        return False
    return figures_beside == 1 or series.role is Role.QUANTITY or series.title.pure


def keys_with(series: Sequence[Series], *roles: Role) -> set[str]:
    return {key for each in series if each.role in roles for key in each.axis.keys}


def by_elimination(series: list[Series], ends: Sequence[Axis], grids: Sequence[Grid], role: Role) -> list[Series]:
    """Where no heading says "supply" or "demand", the figures that stand beside those places must be it."""
    vague = (*_VAGUE, Role.SPLIT, *([Role.MINIMUM] if role is Role.DEMAND else []))
    places = {key for grid in grids for axis in grid.axes for key in axis.keys}
    candidates = [
        each
        for each in series
        if each.role in vague
        and (each.sign or not (loose_key(each.heading.text) in places or _counts_from_one(each)))
        and any(each.axis.shares(axis.keys) and 2 * each.count > len(axis.keys) for axis in ends)
        and not each.compared
        and not (each.block.is_computed and not each.sign)
        and (each.numbers > 0).sum() > (0 if each.sign or role is Role.BALANCE else each.count / 2)
        and (each.sign or not any(sums_to(grid, each) for grid in grids))
    ]
    candidates = preferred(
        candidates,
        lambda each: any(
            each.axis.keys == axis.keys and each.axis.page.is_turned == axis.page.is_turned for axis in ends
        ),
        lambda each: each.sign,
        lambda each: each.role is not Role.FLOW,
        lambda each: each.role is not Role.NONE or not each.heading.text,
    )
    doubt = f'No heading says "{role}"'
    return [replace(each, role=role, doubt=doubt) if each in candidates else each for each in series]


def _counts_from_one(series: Series) -> bool:
    """Then it numbers the places, and is no amount."""
    return len(series.numbers) > 2 and np.array_equal(series.numbers, np.arange(len(series.numbers)) + 1)


def capacity_as_demand(series: list[Series], ends: Sequence[tuple[Axis, Axis]]) -> list[Series]:
    """With no demand at all, and limits on both sides of a table, those on the receiving side are what is needed."""
    if len({(start.keys, end.keys) for start, end in ends}) != 1:
        return series
    sides = [[each for each in series if each.role in SUPPLIES and each.axis.keys == axis.keys] for axis in ends[0]]
    if not all(sides) or ends[0][0].keys == ends[0][1].keys:
        return series

    def receives(side: list[Series]) -> tuple[bool, bool, int]:
        heading = side[0].axis.heading
        tier = Tier.MIDDLE if heading.tier is None else heading.tier
        return all(each.role is Role.CAPACITY for each in side), heading.end == "to", tier

    receiving = max(reversed(sides), key=receives)
    if receiving[0].axis.keys <= keys_with(series, Role.MINIMUM):
        return series  # the least that they must get is their demand
    return [replace(each, role=Role.DEMAND, doubt=ONLY_A_CAPACITY) if each in receiving else each for each in series]


def settle_site_costs(series: list[Series], senders: set[str], context: Context) -> list[Series]:
    """A cost beside each depot is paid on each unit, or once. Where its heading does not say, the planner must."""
    has_fixed = keys_with(series, Role.FIXED)
    settled = []
    for each in series:
        role = each.role
        heading = each.heading
        is_typed = each.count and not each.block.is_computed and not each.axis.repeats
        if (
            role is Role.COST
            and is_typed
            and each.axis.declared is not TOWNS
            and (each.axis.declared or each.axis.shares(senders))
        ):
            if heading.has({"annual", "yearly", "year", "monthly", "month", "weekly", "week"}) and not has_fixed:
                role = Role.FIXED
            elif heading.has({"unit", "per"}) or "/" in heading.text:
                role = Role.HANDLING
            elif (len(heading.words) > 1 and not heading.has(FILLER | MINIMUM)) or each.axis.declared:
                text = f'Is "{heading.text}" in {each.block.area} paid once, or on each unit?'
                options = [Option(label, f"{heading.text}: {label}") for label in _SITE_COSTS]
                role = list(_SITE_COSTS.values())[context.report.choose(text, options, cell=each.block.cell(0))[0]]
        settled.append(each if role is each.role else replace(each, role=role))
    return settled
