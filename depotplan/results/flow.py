"""What goes where. A flow holds only the lanes in use, so it is small however many lanes its network has.

A *quantity* is in its product's own units, and a *volume* is counted in Size. With no products they are the same.
Where a network has no products or no periods, that column is 0.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from depotplan.geography.lanes import Lanes, priced
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.needs import sum_by
from depotplan.model.network import LaneRows, Network
from depotplan.model.rows import Rows
from depotplan.results.rounding import tidy_all


@dataclass(frozen=True, eq=False)
class Amounts(Rows):
    """Quantities at places. `row` is the Supply or Stock row behind each, where the network has such rows."""

    row: Ints
    place: Ints
    product: Ints
    period: Ints
    quantity: Floats

    @classmethod
    def at(cls, places: Ints, quantity: Floats) -> Self:
        """For one product and one period."""
        first = np.broadcast_to(np.int32(0), len(places))
        return cls(places, places, first, first, quantity)


@dataclass(frozen=True, eq=False)
class Shipments(Lanes):
    """A row for each lane, product and period in use, in the order of the network's lanes.

    The lane's own figures, such as `freight`, are counted in Size.
    """

    lane: Ints
    """Each one's position among the network's lanes."""
    product: Ints
    period: Ints
    quantity: Floats
    size: Floats

    @classmethod
    def on(cls, lanes: Lanes, rows: Ints, quantity: Floats) -> Self:
        """For one product and one period."""
        return cls.of_products(lanes.taken(rows), rows, Amounts.at(rows, quantity), np.ones(1))

    @classmethod
    def of_products(cls, terms: Lanes, lane: Ints, amounts: Amounts, sizes: Floats) -> Self:
        size = np.broadcast_to(1.0, len(lane)) if (sizes == 1).all() else sizes[amounts.product]
        labels: dict[str, Any] = {"lane": lane, "product": amounts.product, "period": amounts.period}
        return cls(**terms.columns(), **labels, quantity=amounts.quantity, size=size)

    @property
    def volume(self) -> Floats:
        return self.quantity * self.size

    @property
    def unit_cost(self) -> Floats:
        """The freight on one unit of the product."""
        return self.freight * self.size

    @property
    def loads(self) -> Floats:
        """Rounded up. NaN where freight is not paid by the load."""
        return whole_loads(self.volume / self.truck_size)

    def quantity_on(self, lanes: Ints) -> Floats:
        """What each of these lanes of the network carries in all, be it nothing."""
        used, position = np.unique(self.lane, return_inverse=True)
        totals = np.append(sum_by(position, self.quantity), 0.0)
        row = np.searchsorted(used, lanes)
        return np.where(np.append(used, -1)[row] == lanes, totals[row], 0.0)


@dataclass(frozen=True, eq=False)
class Flow:
    network: Network
    shipments: Shipments
    unmet: Floats
    """For each of the network's needs."""
    supplies: Amounts
    """What depots newly take in."""
    stock: Amounts
    """What is left at the end of each period."""

    @staticmethod
    def on(network: Network, lanes: Lanes, quantity: Floats) -> "Flow":
        """From what each lane of a simple network carries, which need not keep to the limits."""
        used = np.flatnonzero(quantity)
        shipments = Shipments.on(lanes, used, quantity[used])
        sent = np.bincount(shipments.origin, shipments.quantity, network.place_count)
        gained = np.bincount(shipments.destination, shipments.quantity, network.place_count) - sent
        depots = np.arange(len(network.depots))
        # What a depot is sent by others is no part of its own supply.
        supplies = Amounts.at(depots, tidy_all(-gained[depots].astype(float)))
        demand = network.towns.demand
        unmet = np.maximum(tidy_all(demand - gained[network.town_places()], demand), 0)
        return Flow(network, shipments, unmet, supplies, supplies.taken(depots[:0]))

    @staticmethod
    def nothing(network: Network) -> "Flow":
        none = Amounts.at(np.zeros(0, np.int64), np.zeros(0))
        shipments = Shipments.on(priced(LaneRows.of(), network), none.row, none.quantity)
        return Flow(network, shipments, network.needs.quantity, none, none)

    @cached_property
    def short(self) -> Floats:
        """For each town, in units of all products and periods."""
        if not len(self.network.demand):
            return self.unmet
        return sum_by(self.network.needs.town, self.unmet, len(self.network.towns))

    @cached_property
    def demand(self) -> Floats:
        """For each town, what this flow is meant to bring it."""
        return self.network.towns.demand

    @cached_property
    def delivered(self) -> Floats:
        return tidy_all(self.demand - self.short, self.demand)

    @cached_property
    def shipped(self) -> Floats:
        """For each facility, as a volume: what a hub passes on, or what a depot sends of its own."""
        network = self.network
        supplied = self.supplies.quantity * network.sizes[self.supplies.product]
        sent = network.sum_by_facility(self.shipments.origin, self.shipments.volume)
        return tidy_all(
            np.where(counts_what_it_sends(network), sent, network.sum_by_facility(self.supplies.place, supplied))
        )

    @property
    def hauls(self) -> Shipments:
        """The shipments into towns."""
        return self.shipments.taken(self.network.is_town(self.shipments.destination))


def counts_what_it_sends(network: Network) -> Flags:
    """For each facility, whether it handles all that it sends. A depot with no stock handles only its own supply."""
    facilities = np.arange(len(network.facilities))
    return network.is_hub(facilities) | np.isin(facilities, network.stock.place)


def whole_loads(loads: Floats) -> Floats:
    return np.ceil(tidy_all(loads, 1000 * loads))
