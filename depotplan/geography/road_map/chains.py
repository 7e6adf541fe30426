"""Finds the stretches of road that merely continue one another, so that each chain can become one road.

Stretch `s` is passed forward as *pass* `2s` and backward as pass `2s + 1`. So `p ^ 1` is the reverse of pass `p`.
"""

from dataclasses import dataclass

import numpy as np

from depotplan.geography.road_map.trees import sum_to_root
from depotplan.model.arrays import Ints


@dataclass(frozen=True)
class Chains:
    """Chain `c` is made of `passes[first[c]:first[c + 1]]`, in order. Every stretch is passed once."""

    first: Ints
    passes: Ints

    @property
    def first_pass(self) -> Ints:
        return self.passes[self.first[:-1]]

    @property
    def last_pass(self) -> Ints:
        return self.passes[self.first[1:] - 1]


def by_pass(forward: np.ndarray, backward: np.ndarray) -> np.ndarray:
    """One value for each pass, from the two values of each stretch."""
    return np.column_stack([forward, backward]).ravel()


def find_chains(tail: Ints, properties: list[np.ndarray]) -> Chains:
    """Joins two stretches wherever no third meets them and they agree in all `properties`.

    `tail` is the junction at which each pass begins, and each of the properties has a value for each pass.
    """
    passes = np.arange(len(tail), dtype=np.int32)
    previous = _previous_pass(tail, properties)
    leader, position = sum_to_root(previous, (previous != passes).astype(float))
    # A ring has no first stretch. Rings that nothing else meets are rare, and are left unmerged.
    on_ring = previous[leader] != leader
    leader = np.where(on_ring, passes, leader)
    # Each chain has been found from both of its ends.
    kept = np.flatnonzero(leader < leader[passes ^ 1])
    kept = kept[np.lexsort((position[kept], leader[kept]))]
    first = np.flatnonzero(leader[kept] == kept)
    return Chains(np.append(first, len(kept)), kept)


def _previous_pass(tail: Ints, properties: list[np.ndarray]) -> Ints:
    """The pass that each pass continues, or itself."""
    leaving = np.flatnonzero(np.bincount(tail)[tail] == 2)
    leaving = leaving[np.argsort(tail[leaving])]
    one = leaving[0::2]
    other = leaving[1::2]
    agree = np.ones(len(one), dtype=bool)
    for values in properties:
        agree &= (values[one ^ 1] == values[other]) & (values[other ^ 1] == values[one])
    previous = np.arange(len(tail), dtype=np.int32)
    previous[other[agree]] = one[agree] ^ 1
    previous[one[agree]] = other[agree] ^ 1
    return previous
