"""Picks the lists of lanes, and in each the columns to read."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from depotplan.files.reading.choices import Option
from depotplan.files.reading.choosing.lane_tables import LaneTable
from depotplan.files.reading.choosing.old_shipments import figures_along
from depotplan.files.reading.tables.context import Context, best, groups, preferred
from depotplan.files.reading.tables.ledger import Reason
from depotplan.files.reading.tables.parts import Axis, Grid, Listing, Series
from depotplan.files.reading.tables.vocabulary import AMOUNTS, Role, Tier, column_for
from depotplan.model.columns import LANES

_PRICES = (Role.COST, Role.DISTANCE, Role.HANDLING)
_NO_COST_HEADING = 'No heading says "cost" or "distance"'
_COMPARED_ROWS = 2000


def place_figures_in_lists(listings: Sequence[Listing], has_supply: bool) -> list[Series]:
    """A flat table repeats each place's supply or demand in all of its rows."""
    found = []
    for listing in listings:
        start, end = (replace(axis, repeats="same") for axis in listing.axes)
        for each in listing.series:
            at_end = each.heading.end == "to" or (each.heading.tier is Tier.SINK and each.role is not Role.SUPPLY)
            located = each.role in (Role.LATITUDE, Role.LONGITUDE) and (
                each.heading.end or each.heading.tier is not None
            )
            if each.role in (Role.DEMAND, Role.SHORTAGE) or (located and at_end):
                found.append(replace(each, axis=end))
            elif located or each.role is Role.SUPPLY or _belongs_to_origin(each, listing, has_supply):
                found.append(replace(each, axis=start))
    return [each for each in found if not each.axis.declared or each.role in (Role.SUPPLY, Role.DEMAND)]


def without_repeated_amounts(from_lanes: list[Series], in_lists: Sequence[Series], context: Context) -> list[Series]:
    """A column of a list of lanes may only repeat what lists of places say, such as each end's demand or capacity."""
    amounts = [each for each in in_lists if each.role in AMOUNTS]
    kept = []
    for series in from_lanes:
        is_repeated = False
        if len(series.axis) <= _COMPARED_ROWS and any(each.role is series.role for each in amounts):
            agreeing = [np.abs(figures_along(series.axis, each)) == series.numbers for each in amounts]
            is_repeated = bool(np.any(agreeing, axis=0).all())
        if is_repeated:
            context.ledger.leave_out(Reason.COPY, [series.block])
        else:
            kept.append(series)
    return kept


def _belongs_to_origin(series: Series, listing: Listing, has_supply: bool) -> bool:
    if series.role not in (Role.CAPACITY, Role.FIXED) or listing.declared:
        return False
    is_flat = not has_supply and any(each.role is Role.DEMAND for each in listing.series)
    if series.role is Role.CAPACITY and series.heading.tier is None and series.heading.end != "from" and not is_flat:
        return False
    _, firsts, which = listing.origins[0].distinct
    numbers = series.numbers
    return bool(((numbers == numbers[firsts[which]]) | np.isnan(numbers)).all()) and len(firsts) < len(which)


def choose_lane_lists(
    listings: Sequence[Listing], taken: Sequence[Series], grids: Sequence[Grid], listed: set[str], context: Context
) -> list[LaneTable]:
    """`taken` are the columns that were found to be about places."""
    tables = []
    for listing in listings:
        start, end = (
            max(axes, key=lambda axis: len(axis.keys & listed)) for axes in (listing.origins, listing.destinations)
        )
        if listed and not listing.declared and not (start.keys | end.keys) & listed:
            continue
        own = [each for each in listing.series if not any(each.block.area == other.block.area for other in taken)]
        tables.append(LaneTable.of(start, end, series=own))
    merged = [
        replace(group[0], series=tuple(each for table in group for each in table.series))
        for group in groups(tables, _same_rows)
    ]
    chosen = [
        replace(table, series=series) for table in merged if (series := _columns(table, grids, context)) is not None
    ]
    return [_settle(group, context) for group in groups(chosen, _rivals)]


def _same_rows(first: LaneTable, second: LaneTable) -> bool:
    return not (first.origins.declared or second.origins.declared) and all(
        a.distinct[0] == b.distinct[0] and np.array_equal(a.distinct[2], b.distinct[2])
        for a, b in ((first.origins, second.origins), (first.destinations, second.destinations))
    )


def _pairs(table: LaneTable) -> set[tuple[str, str]]:
    starts, ends = (axis.distinct[2][:_COMPARED_ROWS].tolist() for axis in (table.origins, table.destinations))
    return {(table.origin_names[a], table.destination_names[b]) for a, b in zip(starts, ends, strict=True)}


def _rivals(first: LaneTable, second: LaneTable) -> bool:
    both_priced = all(any(each.role in _PRICES for each in table.series) for table in (first, second))
    mine = _pairs(first)
    theirs = _pairs(second)
    return both_priced and 2 * len(mine & theirs) > min(len(mine), len(theirs))


def _settle(rivals: list[LaneTable], context: Context) -> LaneTable:
    def rank(table: LaneTable) -> tuple[bool, ...]:
        marked = any(each.marked for each in table.series)
        return context.rank(table.origins.block, marked=marked, standard=bool(table.origins.declared))

    rivals = best(rivals, rank)
    if len(rivals) == 1:
        return rivals[0]
    areas = [table.series[0].block.area for table in rivals]
    options = [Option(str(area), str(area), area) for area in areas]
    context.ledger.leave_out(Reason.NOT_CHOSEN, (each.block for table in rivals for each in table.series))
    return rivals[context.report.choose("Several lists give the same lanes.", options)[0]]


def _columns(table: LaneTable, grids: Sequence[Grid], context: Context) -> tuple[Series, ...] | None:
    """The columns to read, or None for a list that only records old shipments."""
    series = [each for each in table.series if not each.block.is_result and each.block.kinds.any()]
    series = [replace(each, role=Role.CAPACITY) if each.sign == "<=" and not each.role else each for each in series]
    if not any(each.role in _PRICES for each in series):
        series = [_titled(each) for each in series]
    usable = [
        each for each in series if column_for(LANES, each.heading, each.role) or each.role in (Role.RATE, Role.HANDLING)
    ]
    results = [each for each in usable if _is_cost_of_plan(each, table.series)]
    context.ledger.leave_out(Reason.RESULT, (each.block for each in results))
    usable = [each for each in usable if not each.heading.names_places and each not in results]
    if table.origins.declared:
        return tuple(usable)
    in_grid = [grid for grid in grids if _covers(grid, table.origins, table.destinations)]
    if in_grid:
        usable = [each for each in usable if each.role not in _PRICES or _overrules(each, table, in_grid, context)]
    if not in_grid and not any(each.role in _PRICES for each in usable):
        vague = [each for each in series if each.role in (Role.NONE, Role.TIME, Role.TOTAL) and not each.is_text]
        usable += [
            replace(each, role=Role.COST, doubt=_NO_COST_HEADING) for each in preferred(vague, lambda each: each.role)
        ]
    return tuple(usable) or None


def _titled(series: Series) -> Series:
    """ "Value" is what the table's title or its sheet's name says, and a graph's "weight" is its cost."""
    if series.heading.words == ("weight",):
        return replace(series, role=Role.COST, heading=series.heading._replace(role=Role.COST), doubt=_NO_COST_HEADING)
    follows = series.heading.has({"value", "amount"}) and series.title.role in (*_PRICES, Role.CAPACITY, Role.MINIMUM)
    return replace(series, role=series.title.role) if follows else series


def _overrules(series: Series, table: LaneTable, grids: Sequence[Grid], context: Context) -> bool:
    """Whether a list's prices are read where a grid has the same lanes. A few rows are exceptions to the grid."""
    is_away = context.home and table.origins.page.sheet.name != context.home
    if series.marked or is_away or any(each.role in (Role.FLOW, Role.QUANTITY) for each in table.series):
        return series.marked
    alike = [grid for grid in grids if (grid.title.role is Role.DISTANCE) == (series.role is Role.DISTANCE)]
    if not alike or 2 * len(table.origins) <= alike[0].size:
        return True
    context.ledger.leave_out(Reason.NOT_CHOSEN, [series.block])
    if any(np.isin(series.numbers, grid.block.numbers).all() for grid in alike):
        return True
    options = [
        Option(name, str(area), area)
        for name, area in (("the grid", alike[0].block.area), ("the list", series.block.area))
    ]
    return context.report.choose(f"A grid and a list both give the {series.role} of the same lanes.", options) == [1]


def _covers(grid: Grid, start: Axis, end: Axis) -> bool:
    return any(start.shares(a.keys) and end.shares(b.keys) for a, b in (grid.axes, grid.axes[::-1]))


def _is_cost_of_plan(series: Series, beside: Sequence[Series]) -> bool:
    """Whether a cost column is a unit cost times the shipments."""
    prices = [each for each in beside if each.role in _PRICES and each.column != series.column]
    plans = [each for each in beside if each.role in (Role.FLOW, Role.QUANTITY, Role.NONE, Role.DEMAND)]
    return series.role is Role.COST and any(
        np.allclose(np.nan_to_num(series.numbers), np.nan_to_num(price.numbers * plan.numbers))
        and not np.array_equal(series.numbers, price.numbers)
        for price in prices
        for plan in plans
    )
