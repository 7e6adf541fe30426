"""The place or lane that the map, the tables and the explanation all point at."""

from dataclasses import dataclass

import numpy as np

from depotplan.geography.lanes import lanes_of
from depotplan.geography.pairs import lanes_between
from depotplan.model.network import Network
from depotplan.results.table import Table


@dataclass(frozen=True)
class Selection:
    place: int | None = None
    lane: int | None = None

    @classmethod
    def of_row(cls, table: Table, row: int) -> "Selection":
        if table.places is not None:
            return cls(place=int(table.places[row]))
        return cls() if table.lanes is None else cls(lane=int(table.lanes[row]))

    def row_in(self, table: Table) -> int | None:
        for wanted, about in ((self.place, table.places), (self.lane, table.lanes)):
            if wanted is not None and about is not None and len(rows := np.flatnonzero(about == wanted)):
                return int(rows[0])
        return None

    def carried(self, old: Network, new: Network) -> "Selection":
        """The same thing in another network. An edit or a reload may renumber places and lanes."""

        def find(place: int) -> int | None:
            return new.find_place(old.place_names[place], (old.kind_of(place),))

        if self.lane is None:
            return Selection(None if self.place is None else find(self.place))
        origin = int(lanes_of(old).origin[self.lane])
        destination = int(lanes_of(old).destination[self.lane])
        twin = _lanes_between(old, origin, destination).index(self.lane)
        return Selection(lane=next(iter(_lanes_between(new, find(origin), find(destination))[twin:]), None))


def _lanes_between(network: Network, origin: int | None, destination: int | None) -> list[int]:
    if origin is None or destination is None:
        return []
    return lanes_between(lanes_of(network), origin, destination).tolist()
