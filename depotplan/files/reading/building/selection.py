"""Picks, from all that was found, the tables that belong together as one network."""

from dataclasses import dataclass, replace

from depotplan.files.reading.building.context import Context, best, groups
from depotplan.files.reading.building.flows import sums_to
from depotplan.files.reading.building.grids import between_places, choose_grids, split_plans, unlisted_grids
from depotplan.files.reading.building.links import Link, directed, respelt
from depotplan.files.reading.building.listings import choose_listings, place_series
from depotplan.files.reading.building.reshaping import adopt_nameless, peel_margins, split_stages, with_tier_names
from depotplan.files.reading.building.roles import (
    SUPPLIES,
    by_elimination,
    capacity_as_demand,
    keys_with,
    settle_site_costs,
    with_roles,
)
from depotplan.files.reading.building.splits import unsplit
from depotplan.files.reading.choices import Option
from depotplan.files.reading.finding.tables import Axis, Findings, Grid, Series, loose_key
from depotplan.files.reading.finding.vocabulary import Role
from depotplan.model.columns import DEPOTS, TOWNS

_PLACE_ROLES = (*SUPPLIES, Role.DEMAND, Role.BALANCE, Role.FIXED)


@dataclass(frozen=True)
class Selection:
    """`plans` are the grids of old shipments."""

    lists: list[Axis]
    series: list[Series]
    links: list[Link]
    plans: list[Grid]


def select(findings: Findings, context: Context) -> Selection:
    findings = with_tier_names(findings)
    findings = unsplit(replace(findings, series=with_roles(findings.series, findings.grids, context)), context)
    from_lanes = place_series(findings.lanes, has_supply=bool(keys_with(findings.series, *SUPPLIES, Role.BALANCE)))
    series = findings.series + from_lanes
    for axis in (axis for listing in findings.lanes for axis in listing.axes):
        context.progress.report(f"Matching the {len(axis.keys):,} names in {axis.block.area}")
    listed = _listed(findings, series)
    grids, plans = split_plans(between_places(findings.grids, listed), series, context)
    lane_lists = choose_listings(findings.lanes, from_lanes, grids, listed, context)
    if not grids and not lane_lists and not findings.roads:
        grids = _last_resort(findings, listed, series, plans, context)
    context.progress.check()
    areas = [grid.block.area for grid in grids + plans]
    series = [each for each in series if each.marked or not any(each.block.area.overlaps(area) for area in areas)]
    if not findings.bare_series and not findings.lists:
        grids, series = peel_margins(grids, series)
    grids = split_stages(grids, series)
    context.progress.check()
    links = [Link.of(*use.grids[0].axes, use) for use in choose_grids(grids, plans, series, context)] + lane_lists
    series = adopt_nameless(findings.bare_series, series, links, context)
    named = [each.axis for each in series if each.role in _PLACE_ROLES or each.sign]
    context.progress.check()
    links = respelt(links, list(dict.fromkeys(findings.lists + named)), context)
    if not findings.lists:
        links = _one_model(links, context)
    names_demand = bool(keys_with(series, Role.DEMAND, Role.BALANCE))
    series = _without_balances(_about(series, links), links, plans, context)
    if not names_demand:
        series = capacity_as_demand(series, [(link.origins, link.destinations) for link in links if link.use])
    given = [each for each in series if each.count or each.axis.declared]
    supplies = [each for each in given if each.role in (*SUPPLIES, Role.FIXED)]
    links = directed(links, supplies, [each for each in given if each.role is Role.DEMAND])
    series = settle_site_costs(_completed(series, links, grids), set().union(*(link.starts for link in links)), context)
    return Selection(findings.lists, series, links, plans)


def _last_resort(
    findings: Findings, listed: set[str], series: list[Series], plans: list[Grid], context: Context
) -> list[Grid]:
    """Grids whose names are not the listed ones, or that have none. Old shipments among them join `plans`."""
    for candidates in (findings.grids, findings.bare_grids):
        others = [grid for grid in candidates if not any(grid.block.area.overlaps(plan.block.area) for plan in plans)]
        grids, more_plans = split_plans(unlisted_grids(others, listed, findings.lists), series, context)
        plans += more_plans
        if grids:
            return grids
    return []


def _without_balances(series: list[Series], links: list[Link], plans: list[Grid], context: Context) -> list[Series]:
    """Between two stages, a "supply" that is a formula for what the old plan brings in is no input."""
    sides = [axis.keys for link in links if link.use and link.use.role is Role.COST for axis in link.grid.axes]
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
    context.explained.extend(each.block for each in results)
    return [each for each in series if each not in results]


def _listed(findings: Findings, series: list[Series]) -> set[str]:
    """The names that are surely places."""
    listed = keys_with(series, *_PLACE_ROLES).union(*(axis.keys for axis in findings.lists))
    listed.update(*(each.axis.keys for each in series if each.sign))
    listed.update(*(axis.keys for listing in findings.lanes for axis in listing.axes if listing.declared))
    sites = [each for each in series if each.heading.words == ("site",) and each.axis.declared]
    return listed | {loose_key(each.block.text(row)) for each in sites for row in range(len(each.axis))} - {""}


def _one_model(links: list[Link], context: Context) -> list[Link]:
    """Tables with no place in common are separate problems."""
    models = groups(links, lambda a, b: bool((a.starts | a.ends) & (b.starts | b.ends)))
    models = best(
        models,
        lambda model: max(context.rank(link.origins.block, marked=_is_marked(link), standard=False) for link in model),
    )
    if len(models) < 2:
        return models[0] if models else []
    areas = [(model[0].grid.block if model[0].use else model[0].origins.block).area for model in models]
    options = [Option(str(area), str(area), area) for area in areas]
    picked = context.report.choose("There are several separate problems here.", options, may_add=True)
    return [link for at in picked for link in models[at]]


def _is_marked(link: Link) -> bool:
    return link.grid.marked if link.use else any(each.marked for each in link.series)


def _about(series: list[Series], links: list[Link]) -> list[Series]:
    """The series that are about these places. One that has both codes and names goes with whichever is used."""
    linked = {loose_key(key) for link in links for key in link.starts | link.ends}
    if linked:
        series = [each for each in series if each.axis.declared or each.marked or each.axis.shares(linked)]
    chosen: dict[object, Series] = {}
    for each in sorted(series, key=lambda each: (len(each.axis.keys & linked), len(each.axis.keys), each.axis.column)):
        chosen[each.block.area, each.block.page.is_turned] = each
    return [each for each in series if chosen[each.block.area, each.block.page.is_turned] is each]


def _completed(series: list[Series], links: list[Link], grids: list[Grid]) -> list[Series]:
    """Looks for the supplies and the demands among unheaded figures, if no heading has given them."""
    if keys_with(series, Role.BALANCE) or {each.axis.declared for each in series} >= {DEPOTS, TOWNS}:
        return series
    starts, ends = set().union(*(link.starts for link in links)), set().union(*(link.ends for link in links))
    if not keys_with(series, *SUPPLIES, Role.DEMAND):
        both = [each.axis for each in series if each.axis.keys & (starts - ends) and each.axis.keys & (ends - starts)]
        series = by_elimination(series, both, grids, Role.BALANCE)
        if keys_with(series, Role.BALANCE):
            return series
    last = [link.destinations for link in links if len(links) == 1 or not link.ends <= starts]
    first = [link.origins for link in links if len(links) == 1 or not link.starts <= ends]
    if not keys_with(series, Role.DEMAND):
        series = by_elimination(series, last, grids, Role.DEMAND)
    if not any(axis.shares(keys_with(series, *SUPPLIES)) for axis in first):
        series = by_elimination(series, first, grids, Role.SUPPLY)
    return series
