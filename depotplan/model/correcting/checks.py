"""Checks the values of a correction, and puts them in the form in which a table stores them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from depotplan.model import columns
from depotplan.model.columns import EACH, NO_LANE_COST, Column, Kind, Sheet, Status
from depotplan.model.correcting.tables import NOT_FOUND, no_such, positions_of, rows_of, with_rows
from depotplan.model.corrections import Value
from depotplan.model.messages import InputError
from depotplan.model.names import Names, name_key
from depotplan.model.network import Network, Roads
from depotplan.model.wording import listed, number

_ABOVE_ZERO = ("size", "load_size", "detour_factor")
_NEVER_NEGATIVE = ("cost_per_distance", "co2_per_distance", "capacity_use", *_ABOVE_ZERO)
_PRICES = (columns.LANES.column("cost"), columns.LANES.column("distance"))


def is_price(column: Column) -> bool:
    """Whether infinity stands in it for "no lane"."""
    return column in _PRICES


def choices_for(column: Column) -> tuple[str, ...]:
    """The only words that it takes, if there are such."""
    if column.kind is Kind.STATUS:
        return tuple(status.value for status in Status)
    return (columns.DELIVERY, columns.TRUNK) if column.field == "leg" else ()


def stored_values(network: Network, sheet: Sheet, values: Mapping[str, Sequence[Value]]) -> dict[str, Any]:
    """Raises InputError for a value that the column cannot hold."""
    return {field: _stored(network, sheet.column(field), each) for field, each in values.items()}


def _stored(network: Network, column: Column, values: Sequence[Value]) -> Any:
    if not column.kind.is_text:
        for value in set(values):
            _check_figure(column, float(value))
        return np.array(values, np.float64)
    if column.required and not all(values):
        raise InputError(f"{column.heading} cannot be blank. Type a name.")
    if not column.refers:
        return tuple(_word(network, column, str(value)) for value in values)
    positions = positions_of(network, column, values)
    for unknown in np.flatnonzero(positions == NOT_FOUND)[:1]:
        raise no_such(network, column, str(values[unknown]))
    return positions


def _word(network: Network, column: Column, text: str) -> str:
    choices = choices_for(column)
    if not text:
        return str(column.blank) if column.kind is not Kind.STATUS else Status.OPEN
    if choices and name_key(text) not in choices:
        raise InputError(f'{column.heading} cannot be "{text}". Type {listed(choices, joiner="or")}.')
    if column.field == "current_depot" and network.facilities.names.find(text) is None:
        raise no_such(network, replace(column, refers="facility"), text)
    if column.kind is Kind.STATUS:
        return Status(name_key(text))
    return name_key(text) if choices else text


def _check_figure(column: Column, value: float) -> None:
    blank = float(column.blank)
    if math.isnan(value) and math.isnan(blank) and not column.required:
        return
    if value == math.inf and (blank == math.inf or is_price(column)):
        return
    low, high = column.kind.limits
    if column.field in _NEVER_NEGATIVE:
        low = 0
    if not abs(value) < NO_LANE_COST:
        raise InputError(f"{column.heading} needs a number, and one below 1e15.")
    if value <= 0 and column.field in _ABOVE_ZERO:
        raise InputError(f"{column.heading} cannot be {number(value)}. Type a figure above 0.")
    if not low <= value <= high:
        span = f"from {low:g} to {high:g}" if math.isfinite(high) else f"of {low:g} or more"
        raise InputError(f"{column.heading} cannot be {number(value)}. Type a figure {span}.")


def with_new_names(network: Network, sheet: Sheet, values: Mapping[str, Sequence[Value]]) -> Network:
    """Periods and junctions have no table of their own, so to type one is to add it."""
    for field, names in values.items():
        refers = sheet.column(field).refers
        if refers not in ("period", "junction"):
            continue
        known = network.names_of(refers)
        new = {name_key(name): name for name in map(str, names) if name and known.find(name) is None}
        grown = Names((*known, *new.values()))
        if refers == "period":
            network = replace(network, periods=grown)
        else:
            roads = network.roads or Roads(grown, np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0))
            network = replace(network, roads=replace(roads, junctions=grown))
    return network


def without_emptied_periods(network: Network, before: Network) -> Network:
    """A period whose last row has gone would still be charged its fixed costs."""
    emptied = np.setdiff1d(_periods_named(before), _periods_named(network))
    if not len(emptied):
        return network
    kept = np.setdiff1d(np.arange(len(network.periods)), emptied)
    for sheet in (columns.SUPPLY, columns.DEMAND):
        rows: Any = rows_of(network, sheet)
        period = np.where(rows.period == EACH, EACH, np.searchsorted(kept, rows.period))
        network = with_rows(network, sheet, replace(rows, period=period.astype(np.int32)))
    return replace(network, periods=Names(network.periods[at] for at in kept))


def _periods_named(network: Network) -> Any:
    return np.setdiff1d(np.concatenate([network.demand.period, network.supply.period]), [EACH])


def check_demand_rows(network: Network) -> None:
    """Demand that named no product or period beside some that did would be planned as the first."""
    for field, names in (("product", network.products.names), ("period", network.periods)):
        if len(names) and (getattr(network.demand, field) == EACH).any():
            raise InputError(f"Once there is a {field}, every row of Demand must name one. Fill in all of its rows.")
