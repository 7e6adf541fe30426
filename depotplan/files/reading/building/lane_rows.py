"""Reads the rows of lists of lanes and of roads."""

from collections.abc import Sequence

import numpy as np

from depotplan.files.reading import fixes
from depotplan.files.reading.building.name_checks import check_list_names, places_of
from depotplan.files.reading.building.place_figures import check_names
from depotplan.files.reading.choices import Option
from depotplan.files.reading.choosing.lane_tables import LaneTable
from depotplan.files.reading.tables.context import Context, preferred
from depotplan.files.reading.tables.ledger import Reason
from depotplan.files.reading.tables.page import Is
from depotplan.files.reading.tables.parts import Listing, Series
from depotplan.files.reading.tables.vocabulary import Role, column_for
from depotplan.files.reading.tables.words import ALTERNATIVE
from depotplan.model.arrays import Floats
from depotplan.model.columns import LANES, ROADS, Column
from depotplan.model.names import Names, name_key
from depotplan.model.network import LaneRows, Network, Roads
from depotplan.model.wording import counted

_COST = LANES.column("cost")


def read_lane_list(table: LaneTable, network: Network, context: Context) -> LaneRows:
    report = context.report
    for axis in (table.origins, table.destinations):
        check_names(axis, report, may_repeat=True)
    if table.origins.sources is not None:
        area = table.origins.block.area
        report.warn(f"Blank cells from {area.first} down were read as the name above them.", area.first)
    starts, ends = places = places_of(table, network)
    check_list_names(table, places, network, report)
    report.read("from names", table.origins.block.area, counted(len(table.origins), "lane"))
    report.read("to names", table.destinations.block.area)
    given = {}
    sources = {}
    for column in LANES.columns[2:]:
        context.progress.check()
        candidates = [each for each in table.series if _column_of(each) is column]
        if chosen := _choose(candidates, column, context):
            values = _added([_read(each, column, context) for each in chosen])
            given[column.field] = np.where(np.isnan(values), column.blank, values)
            sources[column.field] = chosen[0]
    rates = [each for each in table.series if each.role is Role.RATE]
    if "cost" not in given and "distance" in given and (chosen := _choose(rates, _COST, context)):
        given["cost"] = _added([_read(each, _COST, context) for each in chosen]) * given["distance"]
    lanes = LaneRows.of(starts[table.origins.distinct[2]], ends[table.destinations.distinct[2]], **given)
    for row in report.first_of(np.flatnonzero(lanes.minimum > lanes.capacity), "minimums are above the capacity"):
        cell = sources["minimum"].block.cell(row)
        report.error(
            f"{cell}: the minimum {lanes.minimum[row]:g} is above the lane's capacity of {lanes.capacity[row]:g}. "
            "Lower the minimum or raise the capacity.",
            cell,
        )
    return lanes


def _column_of(series: Series) -> Column | None:
    return column_for(LANES, series.heading, Role.COST if series.role is Role.HANDLING else series.role)


def _choose(candidates: list[Series], column: Column, context: Context) -> list[Series]:
    distinct: list[Series] = []
    for each in preferred(candidates, lambda each: each.marked, lambda each: not each.compared):
        if any(_is_copy(each, other, column) for other in distinct):
            context.ledger.leave_out(Reason.COPY, [each.block])
        else:
            distinct.append(each)
    if column is _COST and len(distinct) > 2:
        # A column that is the sum of all the others is the whole cost.
        whole = np.nansum([each.numbers for each in distinct], axis=0) / 2
        if wholes := [each for each in distinct if np.allclose(each.numbers, whole)]:
            context.ledger.leave_out(Reason.PARTS, (each.block for each in distinct))
            distinct = wholes[:1]
    needs_consent = any(each.doubt and not each.heading.role for each in distinct)
    if len(distinct) < 2 and not needs_consent:
        return distinct
    context.ledger.leave_out(Reason.NOT_CHOSEN, (each.block for each in distinct))
    headings = [each.heading.text for each in distinct]
    options = [
        Option(heading, heading if headings.count(heading) == 1 else str(each.block.area), each.block.area)
        for heading, each in zip(headings, distinct, strict=True)
    ]
    may_add = column is _COST and len(distinct) > 1 and not any(each.heading.has(ALTERNATIVE) for each in distinct)
    text = f"Which column gives the {column.heading.lower()} of the lanes in {distinct[0].axis.block.area}?"
    return [distinct[at] for at in context.report.choose(text, options, may_add=may_add)]


def _is_copy(series: Series, other: Series, column: Column) -> bool:
    """Two equal limits are one limit, but two equal costs under different headings may both be paid."""
    is_same_thing = column is not _COST or series.heading.words == other.heading.words
    return is_same_thing and np.array_equal(series.numbers, other.numbers, equal_nan=True)


def _read(series: Series, column: Column, context: Context) -> Floats:
    what = {"cost": "costs", "distance": "distances"}.get(column.field, f"lane {column.heading.lower()}")
    context.report.read("costs per unit distance" if series.role is Role.RATE else what, series.block.area)
    if series.doubt:
        context.report.warn(f"{series.doubt}, so {series.block.area} was read as the {what}.", series.block.cell(0))
    return context.values.read(series.block, column)[:, 0]


def _added(parts: Sequence[Floats]) -> Floats:
    return parts[0] if len(parts) == 1 else np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))


def read_roads(listing: Listing, context: Context) -> Roads:
    column = ROADS.column("distance")
    report = context.report
    series = next(each for each in listing.series if column_for(ROADS, each.heading) is column)
    for axis in listing.axes:
        check_names(axis, report, may_repeat=True)
    report.read("roads", series.block.area, counted(len(series.axis), "road"))
    distance = context.values.read(series.block, LANES.column("distance"))[:, 0]
    for row in report.first_of(np.flatnonzero(series.block.kinds[:, 0] == Is.BLANK), "roads have no distance"):
        cell = series.block.cell(row)
        report.error(
            f"{cell}: this road has no distance. Type its length, or remove the row.", cell, fixes.leave_out(cell)
        )
    spellings = {name_key(name): name for axis in listing.axes for name in axis.distinct[0]}
    junctions = Names(spellings.values())
    is_open = np.isfinite(distance)
    start, end = (junctions.find_all(axis.distinct[0])[axis.distinct[2]][is_open] for axis in listing.axes)
    return Roads(junctions, start, end, distance[is_open])
