"""What each town needs of each product in each period, once repeated rows and returns have been added up."""

from dataclasses import dataclass

import numpy as np

from depotplan.model.arrays import Floats, Ints
from depotplan.model.company import DemandRows
from depotplan.model.rows import Rows


@dataclass(frozen=True, eq=False)
class Needs(Rows):
    """In order of town. Where a network has no products or no periods, that column is 0."""

    town: Ints
    product: Ints
    period: Ints
    quantity: Floats
    shortage_cost: Floats
    returned: Floats
    """By how much returns exceed demand. That is left out, as a town supplies nothing."""


def needs_of_towns(demand: Floats, shortage_cost: Floats) -> Needs:
    """For a network with no Demand rows."""
    first = np.broadcast_to(np.int32(0), len(demand))
    return Needs(np.arange(len(demand)), first, first, demand, shortage_cost, np.broadcast_to(0.0, len(demand)))


def needs_of_rows(rows: DemandRows, shortage_cost_of_town: Floats) -> Needs:
    """Rows with different shortage costs stay apart. A return is set against the largest of them."""
    product = np.maximum(rows.product, 0)
    period = np.maximum(rows.period, 0)
    shortage_cost = np.where(np.isnan(rows.shortage_cost), shortage_cost_of_town[rows.town], rows.shortage_cost)
    cell = group_numbers(rows.town, product, period)
    if (rows.demand < 0).any():
        largest_last = np.argsort(rows.demand, kind="stable")
        of_largest = np.empty(cell.max() + 1)
        of_largest[cell[largest_last]] = shortage_cost[largest_last]
        shortage_cost = np.where(rows.demand < 0, of_largest[cell], shortage_cost)
    need = group_numbers(cell, np.unique(shortage_cost, return_inverse=True)[1])
    first = first_rows(need)
    net = sum_by(need, rows.demand)
    return Needs(
        rows.town[first], product[first], period[first], np.maximum(net, 0), shortage_cost[first], np.maximum(-net, 0)
    )


def group_numbers(*keys: Ints) -> Ints:
    """Numbers the distinct rows of some columns of positions, in their sorted order."""
    combined = np.zeros(len(keys[0]), np.int64)
    for key in keys:
        span = int(key.max(initial=0)) + 2
        if int(combined.max(initial=0)) * span > 2**62:
            combined = np.unique(combined, return_inverse=True)[1]
        combined = combined * span + key + 1
    return np.unique(combined, return_inverse=True)[1]


def first_rows(group: Ints) -> Ints:
    """For groups numbered from 0, the first row of each."""
    first = np.zeros(group.max(initial=-1) + 1, np.int64)
    first[group[::-1]] = np.arange(len(group))[::-1]
    return first


def sum_by(group: Ints, values: Floats, count: int = 0) -> Floats:
    """Without the binary noise that a long sum of decimals gathers, which would make a figure inexact."""
    sums = np.bincount(group, values, count).astype(float)
    is_repeated = np.bincount(group, minlength=count) > 1
    if not is_repeated.any():
        return sums
    largest = np.bincount(group, np.abs(values), count)
    with np.errstate(divide="ignore"):
        scale = 10.0 ** np.clip(12 - np.floor(np.log10(largest)), 0, 22)
    return np.where(is_repeated, np.rint(sums * scale) / scale, sums) + 0.0
