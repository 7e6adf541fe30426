"""Where a depot or hub stands, which is apart from what it is called."""

import math
from dataclasses import dataclass

from depotplan.model.names import name_key


@dataclass(frozen=True, eq=False)
class Location:
    """`site` is the name by which grids and roads know it. The coordinates are NaN where there are none.

    Two locations with one name differ if their coordinates do: a depot called Cork may stand far from that town.
    """

    site: str
    latitude: float = math.nan
    longitude: float = math.nan

    @property
    def has_coordinates(self) -> bool:
        return not math.isnan(self.latitude + self.longitude)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Location) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def _identity(self) -> tuple[str, tuple[float, float] | None]:
        return name_key(self.site), (self.latitude, self.longitude) if self.has_coordinates else None
