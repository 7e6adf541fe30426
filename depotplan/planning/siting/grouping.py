"""Gathers near points into groups."""

import heapq
from typing import Any

import numpy as np
from numpy.typing import NDArray

from depotplan.model.arrays import Floats, Ints


def grouped(points: Floats, weight: Floats, count: int) -> Ints:
    """For each point its group, of which there are at most `count`. Always halves the group that is most spread out."""
    if count >= len(points):
        return np.arange(len(points))
    group = np.zeros(len(points), np.int64)

    def entry(number: int, members: Ints) -> tuple[float, int, Ints, Floats]:
        weights = weight[members]
        total = weights.sum()
        offset = points[members] - weights @ points[members] / total
        variance = weights @ offset**2 / total
        return -total * float(np.sqrt(variance.sum())), number, members, offset[:, variance.argmax()]

    most_spread_first = [entry(0, np.arange(len(points)))]
    groups = 1
    while most_spread_first and groups < count:
        _, number, members, offset = heapq.heappop(most_spread_first)
        is_beyond = offset > 0
        if is_beyond.all() or not is_beyond.any():
            continue
        group[members[is_beyond]] = groups
        heapq.heappush(most_spread_first, entry(number, members[~is_beyond]))
        heapq.heappush(most_spread_first, entry(groups, members[is_beyond]))
        groups += 1
    return group


def group_means(group: Ints, weight: Floats, values: NDArray[np.floating[Any]]) -> Floats:
    """`values` has a figure, or a row of figures, for each point."""
    if values.ndim > 1:
        return np.column_stack([group_means(group, weight, column) for column in values.T])
    return np.bincount(group, weight * values) / np.bincount(group, weight)
