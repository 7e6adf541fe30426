"""A column's values as they are shown, in the window and in the report."""

import math

import numpy as np

from depotplan.model.columns import Kind
from depotplan.model.wording import number, percent
from depotplan.results.table import TableColumn

_MOST_DECIMALS = {Kind.MONEY: 2, Kind.UNIT_COST: 4, Kind.DISTANCE: 1, Kind.LATITUDE: 4, Kind.LONGITUDE: 4}
_SAMPLE = 2000


def decimals_of(column: TableColumn) -> int:
    """One number of decimals for the whole column, so that its digits line up."""
    if column.kind.is_text:
        return 0
    values = column.values[:: max(1, len(column.values) // _SAMPLE)]
    values = values[np.isfinite(values)]
    most = _MOST_DECIMALS.get(column.kind, 3)
    exact = (places for places in range(most + 1) if np.allclose(values, values.round(places), 0, 1e-9))
    is_average = column.kind is Kind.UNIT_COST and len(values) and np.abs(values).max() >= 10
    needed = next(exact, 2 if is_average else most)
    return 2 if needed == 1 and column.kind in (Kind.MONEY, Kind.UNIT_COST) else needed


def figure_text(value: float, kind: Kind, decimals: int) -> str:
    if math.isnan(value):
        return ""
    if math.isinf(value):
        return number(value)
    if kind is Kind.SHARE:
        return percent(value)
    # The column's decimals come from a sample, and must not make another value look whole, or like nothing.
    if (value and abs(value) < 10.0**-decimals) or (not decimals and value != round(value)):
        return number(value, _MOST_DECIMALS.get(kind, 3))
    return f"{value + 0.0:,.{decimals}f}".replace("-", "−")
