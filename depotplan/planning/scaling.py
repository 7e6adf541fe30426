"""Turns decimal figures into the engine's integers.

Figures with a few decimals are multiplied by a power of ten and stay exact, so 0.1 + 0.2 balances 0.3. Others, such
as thirds, are multiplied by the largest power of two that fits.
"""

import math
from dataclasses import dataclass

import numpy as np

from depotplan.engine.problem import MOST_FLOW, MOST_PATH_COST, NO_LIMIT, Int64s
from depotplan.model.arrays import Floats, pieces
from depotplan.planning.problem import Problem

_MOST_DECIMALS = 12
_NOISE = 1e-15
"""How far a few floating-point operations can take a figure from the decimal that it stands for."""
_SPREADSHEET_ERROR = 2e-14
"""A spreadsheet keeps 15 digits, so three thirds of 100 can miss 100 by this share."""


@dataclass(frozen=True, eq=False)
class Quantities:
    """Supplies and bounds × `scale`. An amount up to `tolerance` is the trace of rounding, and counts as none."""

    supply: Int64s
    lower: Int64s | None
    upper: Int64s
    scale: float
    tolerance: int


@dataclass(frozen=True, eq=False)
class ScaledCosts:
    """Costs × `scale`, rounded up unless `exact`, so that rounding never makes a loop that earns money."""

    cost: Int64s
    scale: float
    exact: bool


def scale_quantities(problem: Problem) -> Quantities:
    bound = np.flatnonzero(problem.lower != 0)
    need = float(problem.demand.sum() + np.abs(problem.lower[bound]).sum())
    # Unless some loop earns money, nothing carries more than is needed, and a larger limit would only cost digits.
    limited = np.flatnonzero(problem.upper < 1e15 if problem.may_earn else problem.upper <= 2 * need)
    demand = problem.demand
    lower = problem.lower[bound]
    upper = problem.upper[limited]
    most_scale = MOST_FLOW / 8 / (need + np.abs(upper).sum() or 1)
    scale = _decimal_scale(np.concatenate([demand, lower, upper]), most_scale)
    tolerance = 0
    if scale is None:
        scale = _binary_scale(most_scale)
        # Each limit gives a little, so that figures which balance on paper balance here too.
        lower = np.floor(lower * scale - np.abs(lower) * scale * _SPREADSHEET_ERROR) / scale
        upper = np.ceil(upper * scale + np.abs(upper) * scale * _SPREADSHEET_ERROR) / scale
        demand = np.floor(demand * scale) / scale
        tolerance = int(4 * _SPREADSHEET_ERROR * need * scale) + len(demand) + len(upper)
    needs = np.rint(demand * scale).astype(np.int64)
    uppers = np.full(len(problem.upper), NO_LIMIT)
    lowers = None
    uppers[limited] = np.rint(upper * scale)
    if len(bound):
        lowers = np.zeros(len(problem.lower), np.int64)
        lowers[bound] = np.rint(lower * scale)
    return Quantities(np.append(-needs, needs.sum()), lowers, uppers, scale, tolerance)


def scale_costs(cost: Floats, longest_path: int) -> ScaledCosts:
    largest = max(cost.max(initial=0), -cost.min(initial=0))
    most_scale = MOST_PATH_COST / 2 / (longest_path + 1) / (largest or 1)
    decimal = _decimal_scale(cost, most_scale)
    whole = np.empty(len(cost), np.int64)
    scale, rounded = (_binary_scale(most_scale), np.ceil) if decimal is None else (decimal, np.rint)
    for piece in pieces(len(cost)):
        whole[piece] = rounded(cost[piece] * scale)
    return ScaledCosts(whole, scale, decimal is not None)


def without_earning_noise(cost: Floats) -> Floats:
    """Shrinks negative costs by their last digit, so that a loop of 1/3 + 1/3 − 2/3 does not seem to earn money."""
    if cost.min(initial=0) >= 0 or _decimal_scale(cost, math.inf) is not None:
        return cost
    return np.where(cost < 0, cost * (1 - _SPREADSHEET_ERROR), cost)


def _decimal_scale(values: Floats, most_scale: float) -> float | None:
    """The least power of ten that makes every value whole, if there is one that fits."""
    decimals = 0
    for piece in pieces(len(values)):
        while not _is_whole(values[piece], decimals):
            decimals += 1
            if decimals > _MOST_DECIMALS:
                return None
    # Past 13 digits any figure would pass for whole.
    too_long = decimals and max(values.max(), -values.min()) * 10.0**decimals > 1e13
    return None if too_long or 10.0**decimals > most_scale else 10.0**decimals


def _is_whole(values: Floats, decimals: int) -> bool:
    scaled = np.abs(values * 10.0**decimals)
    return bool((np.abs(scaled - np.rint(scaled)) <= (_NOISE * scaled if decimals else 0)).all())


def _binary_scale(most_scale: float) -> float:
    return 2.0 ** math.floor(math.log2(min(most_scale, 1e300)))
