"""Restates the options as bundles of arcs, the form that both the bound and HiGHS work from.

The nodes are the places and, last, the source of all supply. A bundle is a set of lanes with one origin, and is
switched on and off by its option. A depot's bundle draws on the source and a hub's on the hub's own node. Lanes out
of towns, and the arcs that let towns go short, are bundles that are always on.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.planning.siting.choices.options import Options
from depotplan.planning.siting.lagrangian.knapsacks import Bundles, fill_bundles
from depotplan.results.costing import PaidOn

ALWAYS = -1


@dataclass(frozen=True, eq=False)
class Senders:
    options: Options
    bundles: Bundles
    owner: Ints
    """For each bundle its option, or ALWAYS."""
    origin: Ints
    """For each bundle the place that its lanes leave, or -1 if its arcs are not lanes."""
    minimum: Floats
    """For each arc. It holds only while both ends are in use."""
    demand: Floats
    """For each node."""
    intake: Floats
    """For each node, the most that one arc need ever bring it."""

    @property
    def source(self) -> int:
        return len(self.demand) - 1

    def switched_on(self, choice: Flags) -> Ints:
        return np.flatnonzero(np.append(choice, True)[self.owner])

    def values(self, bundles: Ints, price: Floats) -> tuple[Floats, float]:
        """What each option adds to the total when goods are traded at these prices, and the part that none changes.

        The sum for a choice is a lower bound on its total, whatever the prices. Only the listed bundles are counted.
        """
        gains = np.bincount(self.owner[bundles] + 1, fill_bundles(self.bundles, bundles, price), len(self.options) + 1)
        return gains[1:] + self.options.fixed_cost, float(gains[0] + self.demand @ price)

    def arc_count(self, choice: Flags) -> int:
        return int((self.bundles.end - self.bundles.begin)[self.switched_on(choice)].sum())

    @cached_property
    def ceiling(self) -> float:
        """Above the total of any complete plan, so a bound that reaches it proves that there is none."""
        bundles = self.bundles
        stops = 2 + len(np.unique(bundles.tail))
        dearest_step = bundles.cost.max(initial=0) + bundles.toll.max(initial=0)
        return float(1 + 2 * (np.abs(self.options.fixed_cost).sum() + self.intake.max() * stops * dearest_step))

    @cached_property
    def totals_are_whole(self) -> bool:
        """Whether every choice's total is a whole number, so that a bound may be rounded up."""
        bundles = self.bundles
        figures = (self.demand, self.options.fixed_cost, bundles.toll, bundles.least, bundles.most)
        return all((each == np.rint(each)).all() for each in (*figures, bundles.cost, bundles.room, self.minimum))


def senders_of(options: Options) -> Senders:
    network, pool, onward, place = options.network, options.pool, options.onward, options.place
    facilities, towns, source = network.facilities, network.towns, network.place_count
    demand = np.concatenate([np.zeros(network.first_town), towns.demand, [0.0]])
    is_depot, is_fed = place < len(network.depots), np.zeros(source, bool)
    is_fed[pool.destination] = is_fed[onward.destination] = True
    # What reaches a depot by lane may be sent on without counting against its supply, which so needs its own arc.
    fed = np.flatnonzero(is_depot & is_fed[place])
    plain = ~np.isin(np.arange(len(place)), fed)
    priced = np.flatnonzero(~np.isnan(towns.shortage_cost))
    forwarders, first_onward = np.unique(onward.origin, return_index=True)

    most_flow = _most_flow(options)
    intake = np.where(np.arange(source + 1) < network.first_town, most_flow, demand)
    intake[forwarders] = intake[source] = most_flow
    intake[len(network.depots) : network.first_town] = np.minimum(most_flow, network.hubs.capacity)
    head = np.concatenate([pool.destination, onward.destination, place[fed], network.first_town + priced])
    cost = np.concatenate([pool.cost, onward.cost, np.zeros(len(fed)), options.rates(PaidOn.SHORT)[priced]])
    capacity = np.concatenate([pool.capacity, onward.capacity, np.full(len(fed), np.inf), towns.demand[priced]])
    # After the options' own bundles come those of towns that send on, of fed depots' supplies, and of shortage.
    starts = len(pool) + np.concatenate([first_onward, len(onward) + np.arange(len(fed) + 1)])

    def limits(values: Floats, blank: float) -> Floats:
        own = np.where(plain, values[place], blank)
        return np.concatenate([own, np.full(len(forwarders), blank), values[place[fed]], [blank]])

    bundles = Bundles(
        begin=np.concatenate([options.begin, starts]).astype(np.int64),
        end=np.concatenate([options.end, starts[1:], [len(head)]]).astype(np.int64),
        tail=np.concatenate([np.where(is_depot & plain, source, place), forwarders, np.full(len(fed) + 1, source)]),
        toll=limits(options.rates(PaidOn.SHIPPED), 0.0),
        least=limits(facilities.minimum, 0.0),
        most=limits(facilities.capacity, np.inf),
        head=head.astype(np.uint32),
        cost=cost,
        room=np.minimum(capacity, intake[head]),
    )
    return Senders(
        options,
        bundles,
        owner=np.concatenate([np.arange(len(place)), np.full(len(forwarders), ALWAYS), fed, [ALWAYS]]),
        origin=np.concatenate([place, forwarders, np.full(len(fed) + 1, -1)]),
        minimum=np.concatenate([pool.minimum, onward.minimum, np.zeros(len(fed) + len(priced))]),
        demand=demand,
        intake=intake,
    )


def _most_flow(options: Options) -> float:
    """No lane of some cheapest plan carries more: the demand, and what minimums or earnings send round in loops."""
    network, lanes = options.network, (options.pool, options.onward)
    most = network.towns.demand.sum() + network.hubs.minimum.sum() + sum(each.minimum.sum() for each in lanes)
    if may_earn(options):
        capacities = (network.hubs.capacity, *(each.capacity for each in lanes))
        most += sum(each[np.isfinite(each)].sum() for each in capacities)
    return float(most)


def may_earn(options: Options) -> bool:
    """Whether some loop could have a negative cost."""
    costs = (options.pool.cost, options.onward.cost, options.rates(PaidOn.SHIPPED)[len(options.network.depots) :])
    return any(each.min(initial=0) < 0 for each in costs)
