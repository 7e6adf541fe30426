"""The sums of what was read, for the planner to check against the workbook before trusting any total."""

import math
from dataclasses import dataclass
from typing import Self

from depotplan.model.network import Network
from depotplan.model.wording import counted
from depotplan.results.rounding import tidy


@dataclass(frozen=True)
class Sums:
    """`supply` is that of every depot, open or not, and infinite if any has no limit."""

    network: Network
    demand: float
    supply: float

    @classmethod
    def of(cls, network: Network) -> Self:
        return cls(network, tidy(math.fsum(network.towns.demand)), tidy(math.fsum(network.depots.capacity)))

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
        return f"Read: {'; '.join(parts)}."
