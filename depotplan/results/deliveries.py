"""Which places serve each town, and with how much. A town may be split among several."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from depotplan.geography.pairs import match_keys
from depotplan.model.arrays import Floats, Ints
from depotplan.model.network import Network
from depotplan.model.rows import Rows
from depotplan.model.wording import listed, percent
from depotplan.results.flow import Flow, Shipments
from depotplan.results.table import TableColumn, text_column

_NO_SHARE = 1e-9
_MOST_NAMED = 4


@dataclass(frozen=True, eq=False)
class Allocation(Rows):
    """Who sends what to whom, whatever the lanes. An `origin` of -1 is not known."""

    origin: Ints
    destination: Ints
    product: Ints
    period: Ints
    quantity: Floats

    @classmethod
    def of(cls, shipments: Shipments) -> Self:
        return cls(shipments.origin, shipments.destination, shipments.product, shipments.period, shipments.quantity)

    def renumbered(self, place: Ints) -> Self:
        """With only the rows whose origin is known. `place` gives each place's new number."""
        known = self.taken(self.origin >= 0)
        return replace(known, origin=place[known.origin], destination=place[known.destination])


@dataclass(frozen=True, eq=False)
class Deliveries:
    """A row for each town and supplier, by town and then with the largest first. `town` is a row of the towns."""

    network: Network
    town: Ints
    supplier: Ints
    quantity: Floats

    @classmethod
    def of(cls, flow: Flow) -> Self:
        return cls.of_allocation(flow.network, Allocation.of(flow.shipments))

    @classmethod
    def of_allocation(cls, network: Network, allocation: Allocation) -> Self:
        rows = allocation.taken(network.is_town(allocation.destination) & (allocation.origin >= 0))
        keys = network.town_rows(rows.destination).astype(np.int64) * network.place_count + rows.origin
        pairs, pair = np.unique(keys, return_inverse=True)
        town, supplier = np.divmod(pairs, network.place_count)
        quantity = np.bincount(pair, rows.quantity).astype(float)
        order = np.lexsort((-quantity, town))
        order = order[quantity[order] > 0]
        return cls(network, town[order], supplier[order], quantity[order])

    @property
    def share(self) -> Floats:
        """Each row's part of all that its town receives."""
        return self.quantity / np.bincount(self.town, self.quantity)[self.town]

    def main_supplier(self) -> Ints:
        """For each town, the place that sends it the most, or -1."""
        supplier = np.full(len(self.network.towns), -1)
        is_largest = np.diff(self.town, prepend=-1) != 0
        supplier[self.town[is_largest]] = self.supplier[is_largest]
        return supplier

    def column(self, title: str, towns: Ints | None = None) -> TableColumn:
        """For each town a name, or "Sligo 60%, Galway 40%". It is blank for a town that gets nothing."""
        names = self.network.place_names
        labels = ["", *names]
        label = self.main_supplier() + 1
        share = self.share
        parts: dict[int, list[str]] = {}
        for row in np.flatnonzero(np.bincount(self.town)[self.town] > 1).tolist():
            parts.setdefault(int(self.town[row]), []).append(f"{names[self.supplier[row]]} {percent(share[row])}")
        label[list(parts)] = len(labels) + np.arange(len(parts))
        labels += (listed(each, _MOST_NAMED) if len(each) > _MOST_NAMED else ", ".join(each) for each in parts.values())
        note = "Where a town is split, each supplier's share of what it gets."
        return text_column(title, labels, label if towns is None else label[towns], note)

    def moved_since(self, before: "Deliveries") -> Floats:
        """For each town, how much of what it gets comes from other suppliers than its shares before would have it."""
        count = self.network.place_count
        supplier_before = self.network.places_of(before.network)[before.supplier]
        keys_before = np.where(supplier_before < 0, -1, before.town * count + supplier_before)
        twin = match_keys(keys_before, self.town * count + self.supplier)
        share_before = np.append(before.share, 0.0)[twin]
        gained = self.share - share_before
        moved = np.where(gained > _NO_SHARE, gained / self.share * self.quantity, 0)
        return np.bincount(self.town, moved, len(self.network.towns)).astype(float)
