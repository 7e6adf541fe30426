"""The input data as tables, laid out as in the standard workbook."""

import math

import numpy as np

from depotplan.geography.lanes import lanes_of
from depotplan.model import columns
from depotplan.model.columns import Column, Kind, Sheet
from depotplan.model.network import Network
from depotplan.results.plan import Plan
from depotplan.results.plan_tables import figures_column
from depotplan.results.rounding import tidy_all
from depotplan.results.table import Table, TableColumn, text_column

SETTING_VALUE = "Value"


def sheets_of(network: Network) -> list[Sheet]:
    sheets = (columns.DEPOTS, columns.HUBS, columns.TOWNS, columns.LANES, columns.ROADS, columns.SETTINGS)
    absent = (None if len(network.hubs) else columns.HUBS, None if network.roads else columns.ROADS)
    return [sheet for sheet in sheets if sheet not in absent]


def data_table(network: Network, sheet: Sheet, plan: Plan | None = None) -> Table:
    if sheet is columns.SETTINGS:
        return _settings_table(network)
    rows = lanes_of(network) if sheet is columns.LANES else getattr(network, sheet.name.lower())
    shown = tuple(_column(network, sheet, column, getattr(rows, column.field)) for column in sheet.columns)
    if sheet is columns.LANES:
        return Table(sheet.name, (*shown, *_lane_results(network, plan)), lanes=np.arange(len(rows)))
    if sheet is columns.ROADS:
        return Table(sheet.name, shown)
    first = {columns.DEPOTS: 0, columns.HUBS: len(network.depots), columns.TOWNS: network.first_town}[sheet]
    return Table(sheet.name, shown, places=first + np.arange(len(rows)))


def _column(network: Network, sheet: Sheet, column: Column, values: np.ndarray | tuple[str, ...]) -> TableColumn:
    if isinstance(values, tuple):
        return text_column(column.heading, values, note=column.note)
    if column.kind.is_text:
        names = network.roads.junctions if network.roads and sheet is columns.ROADS else network.place_names
        return text_column(column.heading, names, values, column.note)
    is_lanes = sheet is columns.LANES
    return figures_column(
        network.settings,
        column.heading,
        column.kind,
        values,
        note=column.note,
        summed=not is_lanes and column.kind in (Kind.QUANTITY, Kind.MONEY),
        estimated=lanes_of(network).estimated if is_lanes and column.kind is Kind.DISTANCE else None,
    )


def _lane_results(network: Network, plan: Plan | None) -> list[TableColumn]:
    settings = network.settings
    lanes = lanes_of(network)
    note = "Its Cost, or else its Distance × the rate."
    results = [figures_column(settings, "Unit cost", Kind.UNIT_COST, lanes.freight, note=note)]
    if lanes.closed.any() or lanes.excluded.any():
        state = np.where(lanes.closed, 1, 2 * lanes.excluded)
        results.append(text_column("Scenario's rule", ("", "closed", "served from elsewhere"), state))
    if plan and plan.costs:
        shipped = np.full(len(lanes), np.nan)
        shipped[plan.shipments.lane] = tidy_all(plan.shipments.quantity)
        results.append(figures_column(settings, "Shipped", Kind.QUANTITY, shipped, summed=True))
    return results


def _settings_table(network: Network) -> Table:
    declared = columns.SETTINGS.columns
    values = [getattr(network.settings, setting.field) for setting in declared]
    written = [each if isinstance(each, str) else f"{each:.15g}" if math.isfinite(each) else "" for each in values]
    shown = (
        text_column("Setting", [setting.heading for setting in declared]),
        text_column(SETTING_VALUE, written),
        text_column("Note", [setting.note for setting in declared]),
    )
    return Table(columns.SETTINGS.name, shown)
