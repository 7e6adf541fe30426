"""Numbers the nodes that stand for places: each depot and hub in each layer, and then the towns."""

import numpy as np

from depotplan.geography.lanes import Lanes
from depotplan.geography.product_lanes import OwnLanes
from depotplan.model.arrays import Floats, Ints
from depotplan.model.needs import first_rows
from depotplan.model.network import Network
from depotplan.planning.problem.commodities import commodity_of_product


class Nodes:
    """A town has a node only in the layers where it needs something, unless it passes goods on."""

    def __init__(self, network: Network, lanes: Lanes, own: OwnLanes) -> None:
        self._network = network
        self.commodity = commodity_of_product(network, own.product)
        """For each product."""
        self.first_product = first_rows(self.commodity)
        """For each commodity, the product whose figures stand for all of its."""
        self.periods = network.period_count
        self.layers = len(self.first_product) * self.periods
        self._first_town_node = self.layers * len(network.facilities)
        self._town_keys = self._towns_in_layers(lanes, own)

        facilities = np.arange(len(network.facilities))
        town_layer, town = np.divmod(self._town_keys, len(network.towns) or 1)
        self.place = np.concatenate([np.tile(facilities, self.layers), network.town_places(town)])
        self.layer = np.concatenate([np.repeat(np.arange(self.layers), len(facilities)), town_layer])
        needs = network.needs
        self.of_need = self.of(network.town_places(needs.town), self.layer_of(needs.product, needs.period))

    def __len__(self) -> int:
        return len(self.place)

    def layer_of(self, product: Ints, period: Ints) -> Ints:
        return self.commodity[product] * self.periods + period

    def period_of(self, layer: Ints) -> Ints:
        return layer % self.periods

    def product_of(self, layer: Ints) -> Ints:
        return self.first_product[layer // self.periods]

    def size_of(self, layer: Ints) -> Floats:
        return self._network.sizes[self.product_of(layer)]

    def of(self, place: Ints, layer: Ints) -> Ints:
        """-1 for a town that has no node in the layer."""
        network = self._network
        if self.layers == 1:
            return place
        node = layer.astype(np.int64) * len(network.facilities) + place
        towns = np.flatnonzero(network.is_town(place))
        keys = layer[towns].astype(np.int64) * len(network.towns) + network.town_rows(place[towns])
        position = np.searchsorted(self._town_keys, keys)
        exists = np.append(self._town_keys, -1)[position] == keys
        node[towns] = np.where(exists, self._first_town_node + position, -1)
        return node

    def _towns_in_layers(self, lanes: Lanes, own: OwnLanes) -> Ints:
        network = self._network
        count = len(network.towns)
        if self.layers == 1:
            return np.arange(count)
        needs = network.needs
        senders = network.town_rows(np.unique(lanes.origin[network.is_town(lanes.origin)]))
        # A minimum into a town that needs nothing cannot be met, and must be seen not to be.
        promised = np.flatnonzero((own.terms.least > 0) & network.is_town(own.terms.destination))
        promised_layers = self.layer_of(own.product[promised, None], np.arange(self.periods))
        keys = (
            self.layer_of(needs.product, needs.period) * count + needs.town,
            np.arange(self.layers)[:, None] * count + senders,
            promised_layers * count + network.town_rows(own.terms.destination[promised, None]),
        )
        return np.unique(np.concatenate([each.ravel() for each in keys]))
