"""The input data as tables, laid out as in the standard workbook, and its lanes also as grids."""

import math
from dataclasses import dataclass

import numpy as np

from depotplan.geography.corrected import shown_rows
from depotplan.geography.lanes import lanes_of
from depotplan.model import columns
from depotplan.model.arrays import Ints
from depotplan.model.columns import EACH, Column, Kind, Sheet
from depotplan.model.correcting.tables import has_names, rows_of
from depotplan.model.network import Network
from depotplan.results.plan import Plan
from depotplan.results.plan_tables import figures_column
from depotplan.results.rounding import tidy_all
from depotplan.results.table import Table, TableColumn, text_column

SETTING_VALUE = "Value"
GRID_CORNER = "To ↓   From →"
_MOST_GRID_COLUMNS = 200
_MOST_GRID_CELLS = 5_000_000
_ALWAYS = (columns.DEPOTS, columns.TOWNS, columns.LANES)
_FOR_ANY_NETWORK = (columns.HUBS, columns.ROADS, columns.RATES)


@dataclass(frozen=True)
class DataPage:
    """A sheet's rows, or with `figure` one figure of every lane as a grid."""

    name: str
    sheet: Sheet
    figure: Column | None = None


GRIDS = (
    DataPage("Distance grid", columns.LANES, columns.LANES.column("distance")),
    DataPage("Cost grid", columns.LANES, columns.LANES.column("cost")),
)


def pages_of(network: Network) -> tuple[list[DataPage], list[DataPage]]:
    """Those in use, and those that the planner could begin."""
    in_use = []
    unused = []
    # Products and periods are not begun beside demand that names neither.
    may_split = not network.is_simple or not network.towns.demand.any()
    for sheet in (*columns.TABLES.values(), columns.ROADS):
        if sheet in _ALWAYS or len(rows_of(network, sheet)):
            in_use.append(DataPage(sheet.name, sheet))
        elif sheet in _FOR_ANY_NETWORK or (len(network.products) if sheet is columns.PRODUCT_LANES else may_split):
            unused.append(DataPage(sheet.name, sheet))
        cells = network.first_town * network.place_count
        if sheet is columns.LANES and network.first_town <= _MOST_GRID_COLUMNS and cells <= _MOST_GRID_CELLS:
            in_use += GRIDS
    return [*in_use, DataPage(columns.SETTINGS.name, columns.SETTINGS)], unused


def next_page(network: Network, page: DataPage) -> str | None:
    """The name of the page to fill in after this one, while a plan still lacks depots, towns or lanes."""
    if page.sheet is columns.DEPOTS and len(network.depots) and not len(network.towns):
        return columns.TOWNS.name
    if page.sheet is columns.TOWNS and len(network.depots) and len(network.towns) and not len(lanes_of(network)):
        return GRIDS[0].name
    return None


def data_table(network: Network, page: DataPage, plan: Plan | None = None, *, every_column: bool = False) -> Table:
    sheet = page.sheet
    if page.figure:
        return _grid_table(network, page.name, page.figure)
    if sheet is columns.SETTINGS:
        return _settings_table(network)
    rows = shown_rows(network, sheet)
    # The Lanes rows that name a product number the places as the baseline does.
    owner = network.baseline if sheet is columns.PRODUCT_LANES else network
    shown = tuple(
        _column(owner, sheet, column, getattr(rows, column.field))
        for column in sheet.columns
        if every_column or _is_in_use(network, column, getattr(rows, column.field))
    )
    if sheet is columns.LANES:
        return Table(sheet.name, (*shown, *_lane_results(network, plan)), lanes=np.arange(len(rows)))
    first = {columns.DEPOTS: 0, columns.HUBS: len(network.depots), columns.TOWNS: network.first_town}.get(sheet)
    return Table(sheet.name, shown, places=None if first is None else first + np.arange(len(rows)))


def grid_destinations(network: Network) -> Ints:
    """The place of each row of a grid. Its columns, after the names, are the depots and hubs in their order."""
    return np.arange(len(network.depots), network.place_count)


def _is_in_use(network: Network, column: Column, values: np.ndarray | tuple[str, ...]) -> bool:
    if not column.occasional:
        return True
    if column.refers:
        return len(network.names_of(column.refers)) > 0
    if isinstance(values, tuple):
        return any(values)
    return bool((~np.isnan(values) & (values != column.blank)).any())


def _column(network: Network, sheet: Sheet, column: Column, values: np.ndarray | tuple[str, ...]) -> TableColumn:
    if isinstance(values, tuple):
        return text_column(column.heading, values, note=column.note)
    if column.refers:
        names = network.names_of(column.refers)
        if column.required:
            return text_column(column.heading, names, values, column.note)
        return text_column(column.heading, (*names, ""), np.where(values == EACH, len(names), values), column.note)
    is_summed = has_names(sheet) and column.kind in (Kind.QUANTITY, Kind.MONEY)
    is_demand = sheet is columns.DEMAND and column.field == "demand"
    return figures_column(
        network.settings,
        column.heading,
        Kind.QUANTITY if is_demand else column.kind,
        values,
        note=column.note,
        summed=is_summed or is_demand,
        estimated=lanes_of(network).estimated if sheet is columns.LANES and column.kind is Kind.DISTANCE else None,
    )


def _grid_table(network: Network, name: str, figure: Column) -> Table:
    lanes = lanes_of(network)
    # Backwards, so that the first of several lanes for a pair is written last.
    rows = np.flatnonzero(lanes.origin < network.first_town)[::-1]
    cells = lanes.origin[rows], lanes.destination[rows]
    values = np.full((network.first_town, network.place_count), np.nan)
    values[cells] = getattr(lanes, figure.field)[rows]
    estimated = np.zeros(values.shape, bool)
    estimated[cells] = lanes.estimated[rows] & (figure.kind is Kind.DISTANCE)
    places = grid_destinations(network)
    shown = [
        figures_column(network.settings, title, figure.kind, values[at, places], estimated=estimated[at, places])
        for at, title in enumerate(network.facilities.names)
    ]
    return Table(name, (text_column(GRID_CORNER, network.place_names, places), *shown), places=places)


def _lane_results(network: Network, plan: Plan | None) -> list[TableColumn]:
    settings = network.settings
    lanes = lanes_of(network)
    note = "Its Cost, or else its Distance × the rate."
    results = [figures_column(settings, "Unit cost", Kind.UNIT_COST, lanes.freight, note=note)]
    if lanes.closed.any() or lanes.excluded.any():
        state = np.where(lanes.closed, 1, 2 * lanes.excluded)
        results.append(text_column("Scenario's rule", ("", "closed", "served from elsewhere"), state))
    if plan and plan.costs:
        shipped = tidy_all(np.bincount(plan.shipments.lane, plan.shipments.quantity, len(lanes)).astype(float))
        shipped = np.where(shipped > 0, shipped, np.nan)
        results.append(figures_column(settings, "Shipped", Kind.QUANTITY, shipped, summed=True))
    return results


def _settings_table(network: Network) -> Table:
    declared = columns.SETTINGS.columns
    shown = (
        text_column("Setting", [setting.heading for setting in declared]),
        text_column(SETTING_VALUE, [_written(getattr(network.settings, setting.field)) for setting in declared]),
        text_column("Note", [setting.note for setting in declared]),
    )
    return Table(columns.SETTINGS.name, shown)


def _written(setting: str | float) -> str:
    if isinstance(setting, str):
        return setting
    return f"{setting:.15g}" if math.isfinite(setting) else ""
