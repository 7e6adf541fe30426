"""What is known of the lanes between one location and many places."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.network import LaneRows, cost_else_distance


@dataclass(frozen=True, eq=False)
class Measurements:
    """An entry for each place, filled in source by source. NaN: not known. Infinity: known to have no lane."""

    distance: Floats
    cost: Floats
    estimated: Flags

    @classmethod
    def blank(cls, places: int) -> Self:
        return cls(np.full(places, np.nan), np.full(places, np.nan), np.zeros(places, bool))

    @property
    def unknown(self) -> Flags:
        return np.isnan(self.distance) & np.isnan(self.cost)

    @property
    def has_lane(self) -> Flags:
        return np.isfinite(cost_else_distance(self.cost, self.distance))

    def copy_from(self, other: "Measurements", theirs: Ints | int, mine: Ints | int) -> None:
        self.distance[mine] = other.distance[theirs]
        self.cost[mine] = other.cost[theirs]
        self.estimated[mine] = other.estimated[theirs]

    def lanes(self, place: int, others: Ints, *, inward: bool = False) -> LaneRows:
        """As lanes from `place` to `others`, or from them to it."""
        here = np.full(len(others), place)
        distance = self.distance[others]
        return LaneRows.of(
            origin=others if inward else here,
            destination=here if inward else others,
            estimated=self.estimated[others],
            distance=np.where(np.isinf(distance), np.nan, distance),
            cost=self.cost[others],
        )
