"""Picks the grids that give the lanes' costs, distances and limits."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from depotplan.files.reading.choices import Option
from depotplan.files.reading.choosing.old_shipments import (
    PRICE_ROLES,
    aligned,
    figures_along,
    holds_shipments,
    is_cost_of_plan,
    is_summed,
    looks_like_plan,
    same_figures,
)
from depotplan.files.reading.tables import words
from depotplan.files.reading.tables.context import Context, best, groups, preferred
from depotplan.files.reading.tables.ledger import Reason
from depotplan.files.reading.tables.page import is_chart_sheet
from depotplan.files.reading.tables.parts import Axis, Grid, Series
from depotplan.files.reading.tables.vocabulary import AMOUNTS, Role, term_of

_ROLES = {
    **dict.fromkeys((Role.COST, Role.HANDLING), Role.COST),
    **{role: role for role in (Role.DISTANCE, Role.RATE, Role.CAPACITY, Role.MINIMUM, Role.PROFIT, Role.FIXED)},
}
_NOT_FOR_LANES = (Role.DEMAND, Role.SUPPLY, Role.BALANCE, Role.LATITUDE, Role.LONGITUDE)


@dataclass(frozen=True)
class GridUse:
    """Several `grids` are added up."""

    role: Role
    grids: tuple[Grid, ...]


def is_standard(grid: Grid) -> bool:
    return is_chart_sheet(grid.block.page)


def between_places(grids: Sequence[Grid], listed: set[str]) -> list[Grid]:
    """The grids whose two sides are both places of the network. `listed` are the places known to be."""
    grids = [grid for grid in grids if grid.marked or not any(_is_periods(axis, listed) for axis in grid.axes)]

    def is_listed(axis: Axis) -> bool:
        return axis.shares(listed)

    def leads_on(grid: Grid, axis: Axis, far: Axis) -> bool:
        """Whether the axis is a middle tier, which another grid joins to other places."""
        return any(
            axis.shares(near.keys)
            and not beyond.shares(far.keys)
            and (is_listed(far) or is_listed(beyond))
            and (
                len(near) > len(axis)
                or axis.page.is_turned != near.page.is_turned
                or _priced(grid)
                or _priced(other)
                or axis.heading.names_places
            )
            for other in grids
            if other is not grid and other.size > 1
            for near, beyond in (other.axes, other.axes[::-1])
        )

    found = [
        grid
        for grid in grids
        if grid.marked or all(is_listed(a) or leads_on(grid, a, b) for a, b in (grid.axes, grid.axes[::-1]))
    ]
    return _without_aliases(found, listed)


def unlisted_grids(grids: Sequence[Grid], listed: set[str], lists: Sequence[Axis]) -> list[Grid]:
    """What may be the costs although their names are not the listed ones."""
    likely = [
        grid
        for grid in grids
        if (is_standard(grid) or (min(map(len, grid.axes)) > 1 and (_priced(grid) or len(lists) < 2)))
        and grid.title.role not in _NOT_FOR_LANES
        and not any(_is_periods(axis, listed) for axis in grid.axes)
    ]
    likely = preferred(likely, _priced, lambda grid: any(axis.shares(listed) for axis in grid.axes))
    return _without_aliases(likely, listed)


def _priced(grid: Grid) -> bool:
    return grid.title.role in PRICE_ROLES


def _is_periods(axis: Axis, listed: set[str]) -> bool:
    sample = axis.names[:12]
    return all(term_of(name).is_period and len(name) > 2 for name in sample) or (
        axis.keys == {"x", "y"} and not axis.keys & listed
    )


def _without_aliases(grids: list[Grid], listed: set[str]) -> list[Grid]:
    """The same figures may be found under both the codes and the names of their places."""

    def score(grid: Grid) -> tuple[float, ...]:
        known = sum(len(axis.keys & listed) for axis in grid.axes)
        return grid.marked, known, sum(len(axis.keys) for axis in grid.axes), grid.side.column + grid.top.column

    return [best(group, score)[0] for group in groups(grids, lambda a, b: a.block.area.overlaps(b.block.area))]


def same_pairs(first: Grid, second: Grid) -> bool:
    return any(
        first.side.shares(side.keys) and first.top.shares(top.keys) for side, top in (second.axes, second.axes[::-1])
    )


def split_plans(grids: Sequence[Grid], series: Sequence[Series]) -> tuple[list[Grid], list[Grid]]:
    """The grids that may be inputs, and those that hold old shipments."""
    plans = [grid for grid in grids if holds_shipments(grid, series)]
    # Weaker signs count only where they leave some other grid to give the costs.
    signs: tuple[Callable[[Grid], bool], ...] = (
        lambda grid: looks_like_plan(grid.block),
        lambda grid: is_summed(grid, series),
        lambda grid: grid.title.role in (Role.FLOW, Role.QUANTITY, Role.RESULT) and grid.title.words != ("per", "unit"),
    )
    for group in groups([grid for grid in grids if grid not in plans], same_pairs):
        for sign in signs if len(group) > 1 else ():
            left = [grid for grid in group if grid not in plans]
            shown = [
                grid for grid in left if grid.title.role not in (*_ROLES, Role.TIME) and not grid.marked and sign(grid)
            ]
            shown += [grid for grid in left if _priced(grid) and _is_zero(grid) and grid not in shown]
            if any(grid not in shown and grid.title.role not in (Role.CAPACITY, Role.MINIMUM) for grid in left):
                plans += shown
    return [grid for grid in grids if grid not in plans], plans


def _is_zero(grid: Grid) -> bool:
    """As costs times shipments are before Solver has run."""
    return not grid.marked and not np.nan_to_num(grid.block.numbers).any()


def choose_grids(grids: list[Grid], plans: list[Grid], series: Sequence[Series], context: Context) -> list[GridUse]:
    uses = []
    for group in groups(grids, same_pairs):
        derived = [grid for grid in group if is_cost_of_plan(grid, group, plans) and not grid.marked]
        context.ledger.leave_out(Reason.RESULT, (grid.block for grid in derived))
        for role, rivals in _by_role([grid for grid in group if grid not in derived] or group, context).items():
            uses += _settle(role, rivals, series, context)
    return uses


def _by_role(group: list[Grid], context: Context) -> dict[Role, list[Grid]]:
    roles: dict[Role, list[Grid]] = {}
    for grid in group:
        roles.setdefault(_ROLES.get(grid.title.role, Role.NONE), []).append(grid)
    untitled = roles.pop(Role.NONE, [])
    priced = [grid for role in (Role.COST, Role.DISTANCE) for grid in roles.get(role, [])]
    if untitled and Role.COST in roles and not any(grid.title.text for grid in roles[Role.COST]):
        # The name of a sheet does not say which of its grids is meant.
        roles[Role.COST] += [grid for grid in untitled if grid.block.page.sheet is roles[Role.COST][0].block.page.sheet]
    elif untitled and Role.COST in roles and all(looks_like_plan(grid.block) for grid in roles[Role.COST]):
        roles[Role.COST] += untitled
    elif untitled and not priced and Role.PROFIT not in roles:
        roles[Role.COST] = preferred(untitled, lambda grid: grid.title.role not in _NOT_FOR_LANES)
    elif not priced and len(roles) == 1 and not group[0].title.pure and Role.PROFIT not in roles:
        # A loose title, such as "Plant capacities and demands", over the only grid.
        roles = {Role.COST: group}
    if (profit := roles.pop(Role.PROFIT, None)) and not roles.keys() & {Role.COST, Role.DISTANCE}:
        area = profit[0].block.area
        context.report.error(
            f"{area} holds profits or revenues, and depotplan finds the lowest cost, not the highest profit. "
            f'If they are costs, mark them so in the Import view (--range "costs={area}").',
            area.first,
        )
        roles[Role.COST] = profit[:1]
    roles.pop(Role.FIXED, None)
    return roles


def _settle(role: Role, rivals: list[Grid], series: Sequence[Series], context: Context) -> list[GridUse]:
    rivals = best(rivals, lambda grid: context.rank(grid.block, marked=grid.marked, standard=is_standard(grid)))
    # Standard sheets may overlap: the first that has a pair gives it.
    one_to_a_sheet = len({grid.block.page.sheet for grid in rivals if is_standard(grid)}) == len(rivals)
    if one_to_a_sheet and all(aligned(first, second) is None for first, second in combinations(rivals, 2)):
        return [GridUse(role, (grid,)) for grid in rivals]
    largest = max(grid.size for grid in rivals)
    distinct: list[Grid] = []
    for grid in rivals:
        if any(_is_copy(grid, other) for other in distinct):
            context.ledger.leave_out(Reason.COPY, [grid.block])
        elif _includes_handling(grid, rivals, series):
            context.ledger.leave_out(Reason.SUM, [grid.block])
        elif 3 * grid.size > largest:
            distinct.append(grid)
    distinct = distinct or rivals[:1]
    if len(distinct) == 1:
        return [GridUse(role, (distinct[0],))]
    options = [
        Option(grid.title.text or str(grid.block.area), str(grid.block.area), grid.block.area) for grid in distinct
    ]
    may_add = role is Role.COST and all(aligned(grid, distinct[0]) is not None for grid in distinct)
    # Grids that each have amounts of their own are versions of the problem, not parts of one cost.
    amounts = {each.axis.block.area for each in series if each.role in AMOUNTS}
    may_add = may_add and sum(any(axis.block.area in amounts for axis in grid.axes) for grid in distinct) < 2
    picked = context.report.choose(f"Several grids could give the {role} of the same lanes.", options, may_add=may_add)
    context.ledger.leave_out(Reason.NOT_CHOSEN, (grid.block for grid in distinct))
    return [GridUse(role, tuple(distinct[at] for at in picked))]


def _is_copy(grid: Grid, other: Grid) -> bool:
    """Equal figures under "Loading cost" and "Unloading cost" are two costs, not one written twice."""
    if not same_figures(aligned(grid, other), other.block.numbers):
        return False
    if grid.block.is_computed or other.block.is_computed:
        return True
    own, theirs = (set(each.title.words) - words.FILLER - {"unit"} for each in (grid, other))
    return (
        own <= theirs
        or theirs <= own
        or not (grid.title.text and other.title.text and _priced(grid) and _priced(other))
    )


def _includes_handling(grid: Grid, rivals: list[Grid], series: Sequence[Series]) -> bool:
    """Whether it is another grid plus the handling costs, which are read by themselves."""
    handling = [each for each in series if each.role is Role.HANDLING]
    extras = [figures_along(grid.side, each)[:, None] for each in handling]
    extras += [figures_along(grid.top, each)[None, :] for each in handling]
    others = [figures for other in rivals if other is not grid and (figures := aligned(other, grid)) is not None]
    return any(np.any(extra) and same_figures(base + extra, grid.block.numbers) for base in others for extra in extras)
