"""The sums of what was read, for the planner to check against the workbook before trusting any total."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from depotplan.model.arrays import Floats
from depotplan.model.columns import EACH
from depotplan.model.network import Network
from depotplan.model.product_edits import supply_precedence
from depotplan.model.wording import counted
from depotplan.results.rounding import tidy


@dataclass(frozen=True)
class Sums:
    """`supply` is that of every depot, open or not, over all periods, and infinite if any has no limit."""

    network: Network
    demand: float
    supply: float

    @classmethod
    def of(cls, network: Network) -> Self:
        return cls(network, tidy(math.fsum(network.towns.demand)), tidy(math.fsum(_supply_by_depot(network))))

    def __str__(self) -> str:
        network = self.network
        quantity = network.settings.quantity
        supply = "unlimited supply" if math.isinf(self.supply) else f"supply of {quantity(self.supply)}"
        parts = [
            f"demand of {quantity(self.demand)} in {counted(len(network.towns), 'town')}",
            f"{supply} at {counted(len(network.depots), 'depot')}",
        ]
        not_open = ~network.depots.in_use
        if not_open.any():
            parts[-1] += f" ({not_open.sum()} not open)"
        if len(network.hubs):
            parts.append(counted(len(network.hubs), "hub"))
        counts = {"product": len(network.products), "period": len(network.periods)}
        parts += [counted(count, noun) for noun, count in counts.items() if count]
        return f"Read: {'; '.join(parts)}."


def _supply_by_depot(network: Network) -> Floats:
    """In each period, the sum of its Supply rows if they all have limits, or else its own Supply."""
    depots = len(network.depots)
    own = network.limit_by_period("capacity")[:, :depots]
    rows = network.supply
    if not len(rows):
        return own.sum(axis=0)
    supply = np.zeros((network.period_count, depots, len(network.sizes)))
    precedence = supply_precedence(rows)
    for rank in np.unique(precedence):
        ranked = rows.taken(precedence == rank)
        # A blank adds to the one entry along its axis, which then stands for them all.
        periods = 1 if ranked.period[0] == EACH else network.period_count
        products = 1 if ranked.product[0] == EACH else len(network.sizes)
        given = np.zeros((periods, depots, products))
        is_given = np.zeros(given.shape, bool)
        np.add.at(given, (ranked.period, ranked.depot, ranked.product), ranked.supply)
        is_given[ranked.period, ranked.depot, ranked.product] = True
        supply = np.where(is_given, given, supply)
    of_rows = supply.sum(axis=2)
    return np.where(np.isinf(of_rows), own, of_rows).sum(axis=0)
