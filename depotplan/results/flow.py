"""What goes where. A flow holds only the lanes in use, so it is small however many lanes its network has."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from depotplan.geography.lanes import Lanes, priced
from depotplan.model.arrays import Floats, Ints
from depotplan.model.network import LaneRows, Network
from depotplan.results.rounding import tidy_all


@dataclass(frozen=True, eq=False)
class Shipments(Lanes):
    """Lanes that are in use, in the order of the network's lanes."""

    lane: Ints
    """Each one's position among the network's lanes."""
    quantity: Floats

    @classmethod
    def on(cls, lanes: Lanes, rows: Ints, quantity: Floats) -> Self:
        return cls(**lanes.taken(rows).columns(), lane=rows, quantity=quantity)

    def quantity_on(self, lanes: Ints) -> Floats:
        """What each of these lanes of the network carries, be it nothing."""
        if not len(self):
            return np.zeros(len(lanes))
        row = np.minimum(np.searchsorted(self.lane, lanes), len(self) - 1)
        return np.where(self.lane[row] == lanes, self.quantity[row], 0.0)


@dataclass(frozen=True, eq=False)
class Flow:
    network: Network
    shipments: Shipments
    shipped: Floats
    """For each facility: a depot's supply that is used, or what passes through a hub."""
    short: Floats
    """For each town."""

    @classmethod
    def on(cls, network: Network, lanes: Lanes, quantity: Floats) -> Self:
        """From what each lane carries, which need not keep to the limits."""
        used = np.flatnonzero(quantity)
        shipments = Shipments.on(lanes, used, quantity[used])
        sent = np.bincount(shipments.origin, shipments.quantity, network.place_count)
        received = np.bincount(shipments.destination, shipments.quantity, network.place_count)
        places = np.arange(network.place_count)
        # What a depot is sent by others is no part of its own supply.
        shipped = np.where(network.is_depot(places), sent - received, sent)[~network.is_town(places)]
        kept = (received - sent)[network.is_town(places)]
        short = np.maximum(tidy_all(network.towns.demand - kept, network.towns.demand), 0)
        return cls(network, shipments, tidy_all(shipped.astype(float)), short)

    @classmethod
    def nothing(cls, network: Network) -> Self:
        return cls.on(network, priced(LaneRows.of(), network), np.zeros(0))

    @cached_property
    def delivered(self) -> Floats:
        return tidy_all(self.network.towns.demand - self.short, self.network.towns.demand)

    @property
    def hauls(self) -> Shipments:
        """The shipments into towns."""
        return self.shipments.taken(self.network.is_town(self.shipments.destination))
