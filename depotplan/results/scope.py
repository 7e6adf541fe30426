"""The part of a flow that concerns one product, one period, or both."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from depotplan.model.arrays import Flags, Floats
from depotplan.model.columns import EACH
from depotplan.model.needs import Needs, sum_by
from depotplan.model.network import Network
from depotplan.results.flow import Amounts, Flow, Shipments


@dataclass(frozen=True)
class Scope:
    """Positions among a network's products and periods, or `EACH` for all of them."""

    product: int = EACH
    period: int = EACH

    def covers(self, rows: Needs | Amounts | Shipments) -> Flags:
        covered = np.full(len(rows), True)
        if self.product != EACH:
            covered &= rows.product == self.product
        if self.period != EACH:
            covered &= rows.period == self.period
        return covered

    def name(self, network: Network) -> str:
        """Such as "Lime in Apr"."""
        product = "All products" if self.product == EACH else network.products.names[self.product]
        if self.period == EACH:
            return product
        return product + network.in_period(self.period) if len(network.products) else network.periods[self.period]

    def demand(self, network: Network) -> Floats:
        """For each town."""
        if self == WHOLE:
            return network.towns.demand
        needs = network.needs
        return sum_by(needs.town, needs.quantity * self.covers(needs), len(network.towns))

    def part_of(self, flow: Flow) -> Flow:
        if self == WHOLE:
            return flow
        return _Part(
            flow.network,
            flow.shipments.taken(self.covers(flow.shipments)),
            flow.unmet * self.covers(flow.network.needs),
            flow.supplies.taken(self.covers(flow.supplies)),
            flow.stock.taken(self.covers(flow.stock)),
            self,
        )


WHOLE = Scope()


@dataclass(frozen=True, eq=False)
class _Part(Flow):
    scope: Scope

    @cached_property
    def demand(self) -> Floats:
        return self.scope.demand(self.network)
