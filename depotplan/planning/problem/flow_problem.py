"""A stated problem: its arcs as the engine takes them, and what each stands for."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from depotplan.engine.problem import longest_path
from depotplan.geography.lanes import Lanes
from depotplan.geography.product_lanes import OwnLanes
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.network import Network
from depotplan.planning.problem.arcs import ArcKind, Arcs
from depotplan.planning.problem.limits import SharedLimits
from depotplan.planning.problem.nodes import Nodes
from depotplan.results.costing import PaidOn, rates

ARC_COLUMNS = ("tail", "head", "cost", "lower", "upper")


class Labels(NamedTuple):
    """For the arcs of one kind, which are numbered on from `first`."""

    first: int
    subject: Ints
    layer: Ints

    @property
    def arcs(self) -> slice:
        return slice(self.first, self.first + len(self.subject))


@dataclass(frozen=True, eq=False)
class Problem:
    network: Network
    lanes: Lanes
    own_lanes: OwnLanes
    nodes: Nodes
    tail: Ints
    head: Ints
    cost: Floats
    lower: Floats
    upper: Floats
    labels: Mapping[ArcKind, Labels]
    shared: SharedLimits
    demand: Floats
    """For each node but the source, which comes last and supplies their sum."""
    node_place: Ints
    """For each node but the source, the place that it belongs to."""

    @property
    def source(self) -> int:
        return len(self.demand)

    @property
    def real_arcs(self) -> int:
        """How many arcs come before the penalty arcs."""
        return self.labels[ArcKind.PENALTY].first

    @property
    def penalty_arcs(self) -> int:
        return len(self.tail) - self.real_arcs

    @cached_property
    def longest_path(self) -> int:
        has_arcs_out = np.zeros(self.source + 1, bool)
        has_arcs_out[self.tail] = True
        return longest_path(has_arcs_out)

    @cached_property
    def may_earn(self) -> bool:
        return bool(self.cost.min(initial=0) < 0)

    @property
    def fixed_cost(self) -> float:
        """What is paid whatever the flow."""
        return float(rates(PaidOn.OPEN, self.network, self.lanes)[self.network.facilities.in_use].sum())

    @cached_property
    def crossed_limits(self) -> Ints:
        """The arcs whose minimum is above their capacity, by more than rounding."""
        crossed = np.flatnonzero(self.lower > self.upper)
        return crossed[~np.isclose(self.lower[crossed], self.upper[crossed], rtol=1e-15, atol=0)]

    @cached_property
    def facility_arc(self) -> Ints:
        """For each facility, the one arc that holds its capacity and minimum, or -1 if it has none or several."""
        network = self.network
        arcs = np.full(len(network.facilities), -1)
        is_one_layer = self.nodes.layers == 1
        holders = {ArcKind.SUPPLY: is_one_layer and not len(network.supply), ArcKind.GATE: network.period_count == 1}
        for kind in [kind for kind, holds in holders.items() if holds]:
            arcs[self.labels[kind].subject] = self.arcs_of(kind)
        if is_one_layer:
            subject = self.labels[ArcKind.THROUGHPUT].subject
            arcs[subject[network.is_hub(subject)]] = self.arcs_of(ArcKind.THROUGHPUT)[network.is_hub(subject)]
        return arcs

    @cached_property
    def shortage_arc(self) -> Ints:
        """For each need, the arc that carries what it goes without, or -1."""
        arcs = np.full(len(self.network.needs), -1)
        for kind in (ArcKind.SHORTAGE, ArcKind.PENALTY):
            arcs[self.labels[kind].subject] = self.arcs_of(kind)
        return arcs

    @cached_property
    def layer(self) -> Ints:
        """For each arc. A gate has that of the first commodity in its period."""
        return np.concatenate([labels.layer for labels in self.labels.values()])

    def arcs_of(self, kind: ArcKind) -> Ints:
        labels = self.labels[kind]
        return labels.first + np.arange(len(labels.subject))

    def is_of_kind(self, arcs: Ints, kind: ArcKind) -> Flags:
        span = self.labels[kind].arcs
        return (arcs >= span.start) & (arcs < span.stop)

    def kind_of(self, arc: int) -> ArcKind:
        return next(kind for kind, labels in self.labels.items() if arc < labels.arcs.stop)

    def lane_of(self, arcs: Ints) -> Ints:
        """For each of these arcs, its lane among the network's, or -1."""
        lane = np.full(len(arcs), -1)
        for kind in (ArcKind.LANE, ArcKind.OWN_LANE):
            labels = self.labels[kind]
            of_kind = self.is_of_kind(arcs, kind)
            subject = labels.subject[arcs[of_kind] - labels.first]
            lane[of_kind] = subject if kind is ArcKind.LANE else self.own_lanes.lane[subject]
        return lane

    def place_of(self, node: int) -> int:
        return int(self.node_place[node])

    def arc_name(self, arc: int) -> str:
        """A lane, or the place whose limits the arc carries."""
        (lane,) = self.lane_of(np.array([arc]))
        if lane >= 0:
            return self.network.lane_name(self.lanes, lane)
        node = self.tail[arc] if self.head[arc] == self.source else self.head[arc]
        return self.network.place_names[self.place_of(node)]

    @property
    def units_short(self) -> Floats:
        """For each penalty arc, how many units of its product one of flow is."""
        network = self.network
        return 1 / network.sizes[network.needs.product[self.labels[ArcKind.PENALTY].subject]]

    def allowing_shortfall(self) -> "Problem":
        """A problem whose optimum delivers the most units that can be delivered, and does so at the least cost."""
        network = self.network
        needs = np.flatnonzero(self.shortage_arc < 0)
        units = 1 / network.sizes[network.needs.product[needs]]
        # The least that going short of one product in place of another can gain must outweigh any path's cost.
        least_gain = np.diff(np.unique(np.append(units, 0))).min(initial=np.inf)
        penalty = 2 * (self.longest_path + 2) * (np.abs(self.cost).max(initial=0) or 1)
        more = shortage_arcs(network, self.nodes, needs, self.source, penalty * (units / least_gain))
        columns: dict[str, Any] = {name: np.append(getattr(self, name), getattr(more, name)) for name in ARC_COLUMNS}
        labels = {**self.labels, ArcKind.PENALTY: Labels(len(self.tail), more.subject, more.layer)}
        return replace(self, **columns, labels=labels)


def shortage_arcs(network: Network, nodes: Nodes, needs: Ints, source: int, cost: Floats) -> Arcs:
    head = nodes.of_need[needs]
    volume = network.needs.quantity[needs] * network.sizes[network.needs.product[needs]]
    return Arcs.of(needs, nodes.layer[head], source, head, cost, upper=volume)
