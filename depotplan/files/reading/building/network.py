"""Builds the network from the tables that were picked."""

from dataclasses import replace

import numpy as np

from depotplan.files.reading import fixes
from depotplan.files.reading.accounting.check import account_for_everything
from depotplan.files.reading.building.charts import read_grids
from depotplan.files.reading.building.lane_rows import read_lane_list, read_roads
from depotplan.files.reading.building.name_checks import check_on_roads
from depotplan.files.reading.building.place_columns import read_places
from depotplan.files.reading.building.place_figures import PlaceFigure, check_names, choose_series, read_place_figures
from depotplan.files.reading.building.place_kinds import (
    LaneEnds,
    add_unlimited_depots,
    net_off,
    sort_places,
    split_balances,
)
from depotplan.files.reading.building.refusals import are_amounts, has_unread_costs, refuse
from depotplan.files.reading.building.settings import check_lane_limit, read_scenarios, read_settings, with_flat_fee
from depotplan.files.reading.building.units import with_units
from depotplan.files.reading.choosing.lane_tables import LaneTable
from depotplan.files.reading.choosing.namesakes import with_namesakes_apart
from depotplan.files.reading.choosing.roles import keys_with
from depotplan.files.reading.choosing.selection import Selection, select
from depotplan.files.reading.placing import with_places
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.parts import Findings, Series
from depotplan.files.reading.tables.vocabulary import SUPPLIES, Role
from depotplan.geography.lanes import lanes_of, unpriced_rows
from depotplan.geography.looking_up import place_texts, proposed_country, unplaced
from depotplan.geography.placing_messages import has_only_places
from depotplan.model.columns import DEPOTS, HUBS, TOWNS, Column
from depotplan.model.network import LaneRows, Network


def build_network(findings: Findings, context: Context) -> Network | None:
    """None where the report has errors."""
    findings = with_namesakes_apart(findings, findings.grids)
    selection = select(findings, context)
    context.report.standard_lists.update(findings.standard_sheets)
    for plan in selection.plans:
        context.report.read("old shipments (not used)", plan.block.area)
    network = _places(findings, selection, context)
    return None if network is None else completed_network(network, findings, selection, context)


def completed_network(places: Network, findings: Findings, selection: Selection, context: Context) -> Network | None:
    """Adds the lanes, settings and scenarios to a network of places alone, and checks the whole."""
    report = context.report
    context.progress.check()
    are_listed = {axis.declared for axis in selection.lists} >= {DEPOTS, TOWNS}
    charts, rows = read_grids(selection.tables, places, context, listed=are_listed)
    lists = [table for table in selection.tables if not table.use]
    parts = [read_lane_list(table, places, context) for table in lists]
    has_distances = not charts or any(chart.holds == "distance" for chart in charts)
    network = replace(
        places,
        lane_rows=_joined([*parts, rows]),
        charts=tuple(charts),
        roads=read_roads(findings.roads[0], context) if findings.roads else None,
        settings=with_units(read_settings(findings.settings, context, has_distances=has_distances), selection),
        scenarios=tuple(each for listing in findings.scenarios for each in read_scenarios(listing, context)),
    )
    if report.failed:
        return None
    network = with_places(network, report.choices, context.progress)
    context.progress.report("Laying out the lanes")
    check_lane_limit(network, findings.settings, context)
    network = with_flat_fee(network, findings.settings, context)
    _check_prices(lists, network, context)
    _check_reach(network, findings, selection, context)
    if report.failed:
        return None
    account_for_everything(network, findings, selection, context)
    return None if report.failed else network


def _joined(parts: list[LaneRows]) -> LaneRows:
    first, *others = [part for part in parts if len(part)] or parts[:1]
    for part in others:
        first = first.joined(part)
    return first


def _amounts(
    selection: Selection, lane_ends: LaneEnds, context: Context
) -> tuple[dict[str, PlaceFigure], dict[str, PlaceFigure]]:
    """Each place's supply or capacity, and each one's demand."""
    series = selection.series
    has = {each.role for each in selection.series}
    if not (has & set(SUPPLIES) and Role.DEMAND in has):
        # One column with both signs gives both, whatever its heading.
        signed = [each for each in series if each.role in (*SUPPLIES, Role.DEMAND) and (each.numbers < 0).any()]
        series = [
            replace(each, role=Role.BALANCE) if each in signed and not each.axis.declared else each for each in series
        ]

    # A list of demands may have a minus sign throughout.
    series = [replace(each, role=Role.BALANCE) if _is_negative_demand(each) else each for each in series]

    def read(column: Column, *roles: Role) -> dict[str, PlaceFigure]:
        candidates = [each for each in series if each.role in roles and (each.axis.declared or each.count)]
        candidates = [
            each
            for each in candidates
            if each.axis.declared not in ((DEPOTS, HUBS) if Role.DEMAND in roles else (TOWNS,))
        ]
        chosen = choose_series(candidates, column, selection.plans, context)
        for axis in dict.fromkeys(each.axis for added in chosen for each in added if each.axis not in selection.lists):
            check_names(axis, context.report)
        return read_place_figures(chosen, column, context, signed=Role.BALANCE in roles)

    supplies = read(DEPOTS.column("capacity"), *SUPPLIES)
    demands = read(TOWNS.column("demand"), Role.DEMAND)
    if not demands:
        more, demands = split_balances(read(DEPOTS.column("capacity"), Role.BALANCE), lane_ends, context)
        supplies |= more
    net_off(supplies, demands, lane_ends, context)
    return supplies, demands


def _is_negative_demand(series: Series) -> bool:
    is_negative = (series.numbers < 0).sum() > 1 and not (series.numbers > 0).any()
    return series.role is Role.DEMAND and not series.axis.declared and bool(is_negative)


def _places(findings: Findings, selection: Selection, context: Context) -> Network | None:
    report = context.report
    lane_ends = LaneEnds(selection.tables)
    for axis in selection.lists:
        check_names(axis, report)
    supplies, demands = _amounts(selection, lane_ends, context)
    context.progress.check()
    kinds = sort_places(selection.lists, supplies, demands, lane_ends, context)
    context.progress.check()
    has_names = not any(are_amounts(table.origins) for table in selection.tables)
    if kinds.places[TOWNS] and not kinds.places[DEPOTS] and has_names:
        is_expected = bool(keys_with(selection.series, Role.FIXED) or kinds.places[HUBS].keys() & supplies.keys())
        add_unlimited_depots(kinds, lane_ends, context, is_expected=is_expected)
    if not kinds.places[TOWNS] or not kinds.places[DEPOTS]:
        lacking = [role for role, sheet in ((Role.SUPPLY, DEPOTS), (Role.DEMAND, TOWNS)) if not kinds.places[sheet]]
        # An open question is the cause already, and its answer may bring what is lacking.
        if all(question.answer is not None for question in report.questions):
            refuse(lacking, findings, selection, context)
        return None
    amounts = {"capacity": supplies, "demand": demands}
    return read_places(kinds, selection.lists, selection.series, amounts, selection.plans, context)


def _check_prices(lists: list[LaneTable], network: Network, context: Context) -> None:
    rows = network.lane_rows
    ends = np.cumsum([len(table.origins) for table in lists])
    for row in context.report.first_of(unpriced_rows(network), "lanes have no cost or distance"):
        at = int(np.searchsorted(ends, row, "right"))
        table = lists[at]
        cell = table.origins.block.cell(row - (ends[at] - len(table.origins)))
        names = network.place_names[rows.origin[row]], network.place_names[rows.destination[row]]
        text = f"{cell}: the lane from {names[0]} to {names[1]} has no cost or distance. Type one, or x for no lane."
        context.report.error(text, cell, fixes.leave_out(cell, across=table.origins.page.is_turned))


def _check_reach(network: Network, findings: Findings, selection: Selection, context: Context) -> None:
    report = context.report
    lanes = lanes_of(network, context.progress)
    if not len(lanes) and not network.charts and not network.roads and all(table.use for table in selection.tables):
        if not _may_be_placed(network, findings, selection, context):
            refuse([Role.COST], findings, selection, context)
        return
    # One that was looked up and not found has a message of its own.
    was_sought = np.array([bool(doubt) and not len(network.lane_rows) for doubt in network.facilities.doubt], bool)
    if len(idle := np.flatnonzero(~np.isin(np.arange(network.first_town), lanes.origin) & ~was_sought)):
        names = network.listed_places(idle)
        report.warn(f"No lane leaves {names}. Check the spelling, or add costs, distances or a Site.")
    check_on_roads(network, report)


def _may_be_placed(network: Network, findings: Findings, selection: Selection, context: Context) -> bool:
    """Real towns with no distances can be put on the map in the window. `check_placed` refuses them until then."""
    if network.has_country:
        return any(place_texts(network, "doubt"))
    if len(unplaced(network)) < network.place_count or not has_only_places(network):
        return False
    return not has_unread_costs(findings, selection) and proposed_country(network, context.progress) is not None
