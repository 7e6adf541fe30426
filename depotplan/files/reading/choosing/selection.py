"""Picks, from all that was found, the tables that belong together as one network."""

from dataclasses import dataclass, replace

from depotplan.files.reading.choices import Option
from depotplan.files.reading.choosing.collection import with_collection_reversed
from depotplan.files.reading.choosing.constraint_sides import split_by_sign
from depotplan.files.reading.choosing.grids import between_places, choose_grids, split_plans, unlisted_grids
from depotplan.files.reading.choosing.lane_lists import (
    choose_lane_lists,
    place_figures_in_lists,
    without_repeated_amounts,
)
from depotplan.files.reading.choosing.lane_tables import LaneTable, directed, with_listed_spelling
from depotplan.files.reading.choosing.old_shipments import sums_to
from depotplan.files.reading.choosing.products_and_periods import pick_product_or_period
from depotplan.files.reading.choosing.reshaping import match_nameless, split_off_margins, split_stages, with_tier_names
from depotplan.files.reading.choosing.roles import (
    by_elimination,
    capacity_as_demand,
    keys_with,
    settle_site_costs,
    with_roles,
)
from depotplan.files.reading.choosing.worked_steps import without_worked_steps
from depotplan.files.reading.tables.context import Context, best, groups
from depotplan.files.reading.tables.ledger import Reason
from depotplan.files.reading.tables.parts import Axis, Findings, Grid, Series, loose_key
from depotplan.files.reading.tables.vocabulary import SUPPLIES, Role, Tier, address_field
from depotplan.model.columns import DEPOTS, TOWNS

_PLACE_ROLES = (*SUPPLIES, Role.DEMAND, Role.BALANCE, Role.FIXED)


@dataclass(frozen=True)
class Selection:
    """`plans` are the grids of old shipments."""

    lists: list[Axis]
    series: list[Series]
    tables: list[LaneTable]
    plans: list[Grid]


def select(findings: Findings, context: Context) -> Selection:
    # What each column and row of figures is, as far as its own heading, sign or title says.
    findings = with_tier_names(findings)
    findings = replace(findings, series=with_roles(split_by_sign(findings.series, findings.grids), findings.grids))
    findings = pick_product_or_period(findings, context)
    has_supply = bool(keys_with(findings.series, *SUPPLIES, Role.BALANCE))
    from_lanes = place_figures_in_lists(findings.lanes, has_supply=has_supply)
    series = findings.series + without_repeated_amounts(from_lanes, findings.series, context)

    # Which grids and lists give the lanes, and which only hold old shipments.
    for axis in (axis for listing in findings.lanes for axis in listing.axes):
        context.progress.report(f"Matching the {len(axis.keys):,} names in {axis.block.area}")
    listed = _listed(findings, series)
    grids, plans = split_plans(between_places(findings.grids, listed), series)
    lane_lists = choose_lane_lists(findings.lanes, from_lanes, grids, listed, context)
    if not grids and not lane_lists and not findings.roads:
        grids = _last_resort(findings, listed, series, plans)
    context.progress.check()
    areas = [grid.block.area for grid in grids + plans]
    series = [each for each in series if each.marked or not any(each.block.area.overlaps(area) for area in areas)]
    if not findings.bare_series and not findings.lists:
        grids, series = split_off_margins(grids, series)
    grids = split_stages(grids, series)
    context.progress.check()
    tables = [LaneTable.of(*use.grids[0].axes, use) for use in choose_grids(grids, plans, series, context)] + lane_lists

    # Which figures are about the places of those lanes.
    series = match_nameless(findings.bare_series, series, tables, context)
    named = [each.axis for each in series if each.role in _PLACE_ROLES or each.sign]
    context.progress.check()
    tables = with_listed_spelling(tables, list(dict.fromkeys(findings.lists + named)), context)
    if not findings.lists:
        tables = _one_model(tables, context)
    names_demand = bool(keys_with(series, Role.DEMAND, Role.BALANCE))
    series = _without_balances(_about(series, tables), tables, plans, context)
    series = without_worked_steps(series, context)
    if not names_demand:
        series = capacity_as_demand(series, [(table.origins, table.destinations) for table in tables if table.use])

    # Which way the goods go, and so what the figures with no telling heading must be.
    given = [each for each in series if each.count or each.axis.declared]
    supplies = [each for each in given if each.role in (*SUPPLIES, Role.FIXED)]
    demands = [each for each in given if each.role is Role.DEMAND]
    tables = directed(tables, supplies, demands)
    series = _completed(series, tables, grids)
    series, tables = with_collection_reversed(series, tables, plans, context)
    senders = set().union(*(table.starts for table in tables))
    return Selection(findings.lists, settle_site_costs(series, senders, context), tables, plans)


def _last_resort(findings: Findings, listed: set[str], series: list[Series], plans: list[Grid]) -> list[Grid]:
    """Grids whose names are not the listed ones, or that have none. Old shipments among them join `plans`."""
    has_coordinates = keys_with(series, Role.LATITUDE) & keys_with(series, Role.LONGITUDE)
    for candidates in (findings.grids, [] if has_coordinates else findings.bare_grids):
        others = [grid for grid in candidates if not any(grid.block.area.overlaps(plan.block.area) for plan in plans)]
        grids, more_plans = split_plans(unlisted_grids(others, listed, findings.lists), series)
        plans += more_plans
        if grids:
            return grids
    return []


def _without_balances(
    series: list[Series], tables: list[LaneTable], plans: list[Grid], context: Context
) -> list[Series]:
    """Between two stages, a "supply" that is a formula for what the old plan brings in is no input."""
    sides = [axis.keys for table in tables if table.use and table.use.role is Role.COST for axis in table.grid.axes]
    results = [
        each
        for each in series
        if sum(each.axis.keys == keys for keys in sides) > 1 < len(set(sides))
        and each.block.is_computed
        and any(sums_to(plan, each, least=0) for plan in plans)
    ]
    # Nor is the "supply" that it brings to the towns.
    towns = {each.axis.keys for each in series if each.role is Role.DEMAND}
    supplies = [each for each in series if each.role in SUPPLIES and not each.marked and not each.axis.declared]
    results += [
        each
        for each in supplies
        if each.axis.keys in towns
        and any(other.axis.keys.isdisjoint(each.axis.keys) for other in supplies)
        and any(sums_to(plan, each, least=0) for plan in plans)
    ]
    context.ledger.leave_out(Reason.RESULT, (each.block for each in results))
    return [each for each in series if each not in results]


def _listed(findings: Findings, series: list[Series]) -> set[str]:
    """The names that are surely places."""
    listed = keys_with(series, *_PLACE_ROLES).union(*(axis.keys for axis in findings.lists))
    listed.update(*(each.axis.keys for each in series if each.sign))
    listed.update(*(axis.keys for listing in findings.lanes for axis in listing.axes if listing.declared))
    sites = [each for each in series if each.heading.words == ("site",) and each.axis.declared]
    return listed | {loose_key(each.block.text(row)) for each in sites for row in range(len(each.axis))} - {""}


def _one_model(tables: list[LaneTable], context: Context) -> list[LaneTable]:
    """Tables with no place in common are separate problems."""
    models = groups(tables, lambda a, b: bool((a.starts | a.ends) & (b.starts | b.ends)))
    models = best(
        models,
        lambda model: max(
            context.rank(table.origins.block, marked=_is_marked(table), standard=False) for table in model
        ),
    )
    if len(models) < 2:
        return models[0] if models else []
    areas = [(model[0].grid.block if model[0].use else model[0].origins.block).area for model in models]
    options = [Option(str(area), str(area), area) for area in areas]
    picked = context.report.choose("There are several separate problems here.", options, may_add=True)
    return [table for at in picked for table in models[at]]


def _is_marked(table: LaneTable) -> bool:
    return table.grid.marked if table.use else any(each.marked for each in table.series)


def _about(series: list[Series], tables: list[LaneTable]) -> list[Series]:
    """The series that are about these places. One that has both codes and names goes with whichever is used."""
    linked = {loose_key(key) for table in tables for key in table.starts | table.ends}
    if linked:
        series = [each for each in series if each.axis.declared or each.marked or each.axis.shares(linked)]
    chosen: dict[object, Series] = {}

    def claim(each: Series) -> tuple[int, bool, int, int]:
        axis = each.axis
        return len(axis.keys & linked), not address_field(axis.heading), len(axis.keys), axis.column

    for each in sorted(series, key=claim):
        chosen[each.block.area, each.block.page.is_turned] = each
    return [each for each in series if chosen[each.block.area, each.block.page.is_turned] is each]


def _completed(series: list[Series], tables: list[LaneTable], grids: list[Grid]) -> list[Series]:
    """Looks for the supplies and the demands among unheaded figures, if no heading has given them."""
    if keys_with(series, Role.BALANCE) or {each.axis.declared for each in series} >= {DEPOTS, TOWNS}:
        return series
    starts = set().union(*(table.starts for table in tables))
    ends = set().union(*(table.ends for table in tables))
    if not keys_with(series, *SUPPLIES, Role.DEMAND):
        both = [each.axis for each in series if each.axis.keys & (starts - ends) and each.axis.keys & (ends - starts)]
        series = by_elimination(series, both, grids, Role.BALANCE)
        if keys_with(series, Role.BALANCE):
            return series
    last = [table.destinations for table in tables if len(tables) == 1 or not table.ends <= starts]
    first = [table.origins for table in tables if len(tables) == 1 or not table.starts <= ends]
    if not tables:
        # With only coordinates or roads, the headings of the lists say which places are which.
        lists = list(dict.fromkeys(each.axis for each in series if each.axis.keys != {"x", "y"}))
        last = [axis for axis in lists if axis.tier is Tier.SINK and not axis.shares(keys_with(series, *SUPPLIES))]
        first = [axis for axis in lists if axis.tier in (Tier.SOURCE, Tier.MIDDLE)]
    if not keys_with(series, Role.DEMAND):
        series = by_elimination(series, last, grids, Role.DEMAND)
    if not any(axis.shares(keys_with(series, *SUPPLIES)) for axis in first):
        series = by_elimination(series, first, grids, Role.SUPPLY)
    return series
