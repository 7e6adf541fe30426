"""Which places serve each town, and with how much. A town may be split among several."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from depotplan.geography.pairs import match_keys
from depotplan.model.arrays import Floats, Ints
from depotplan.model.network import Network
from depotplan.model.wording import percent
from depotplan.results.flow import Flow
from depotplan.results.table import TableColumn, text_column

_NO_SHARE = 1e-9


@dataclass(frozen=True, eq=False)
class Deliveries:
    """A row for each town and supplier, by town and then with the largest first. `town` is a row of the towns."""

    network: Network
    town: Ints
    supplier: Ints
    quantity: Floats

    @classmethod
    def added_up(cls, network: Network, town: Ints, supplier: Ints, quantity: Floats) -> Self:
        pairs, pair = np.unique(town.astype(np.int64) * network.place_count + supplier, return_inverse=True)
        town, supplier = np.divmod(pairs, network.place_count)
        quantity = np.bincount(pair, quantity).astype(float)
        order = np.lexsort((-quantity, town))
        order = order[quantity[order] > 0]
        return cls(network, town[order], supplier[order], quantity[order])

    @classmethod
    def of(cls, flow: Flow) -> Self:
        hauls = flow.hauls
        return cls.added_up(flow.network, flow.network.town_rows(hauls.destination), hauls.origin, hauls.quantity)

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
        labels += map(", ".join, parts.values())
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
