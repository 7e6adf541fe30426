"""Splits the flow problem into one continuous knapsack for each option.

The nodes are the places and, last, the source of all supply. An option's knapsack holds the lanes that leave it. A
depot's draws on the source, and a hub's on the hub's own node. The lanes out of each town, and the arcs that let
towns go short, are knapsacks that belong to no option.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.planning.siting.choices.arcs import on_facility_arcs
from depotplan.planning.siting.choices.options import PooledOptions
from depotplan.planning.siting.lagrangian.knapsacks import Knapsacks, solve_knapsacks

NO_OPTION = -1


@dataclass(frozen=True, eq=False)
class Decomposition:
    options: PooledOptions
    knapsacks: Knapsacks
    option: Ints
    """For each knapsack its option, or NO_OPTION."""
    demand: Floats
    """For each node."""
    most_inflow: Floats
    """For each node, the most that one arc need ever bring it."""

    @property
    def source(self) -> int:
        return len(self.demand) - 1

    def knapsacks_of(self, choice: Flags) -> Ints:
        """Those of the chosen options, and those that belong to none."""
        is_counted = np.ones(len(choice) + 1, bool)
        is_counted[:NO_OPTION] = choice
        return is_counted[self.option].nonzero()[0]

    def values(self, counted: Flags, price: Floats) -> tuple[Floats, float]:
        """What each counted option adds to the total at these prices, and the part that no option changes.

        The sum for a choice is a lower bound on its total, whatever the prices.
        """
        which = self.knapsacks_of(counted)
        sums = np.bincount(self.option[which] + 1, solve_knapsacks(self.knapsacks, which, price), len(self.options) + 1)
        return sums[1:] + self.options.fixed_cost, float(sums[0] + self.demand @ price)

    def arc_count(self, choice: Flags) -> int:
        return int((self.knapsacks.end - self.knapsacks.begin)[self.knapsacks_of(choice)].sum())

    @cached_property
    def ceiling(self) -> float:
        """Above the total of any complete plan, so a bound that reaches it proves that there is none."""
        knapsacks = self.knapsacks
        longest_path = 2 + len(np.unique(knapsacks.tail))
        dearest_arc = knapsacks.cost.max(initial=0) + knapsacks.handling_cost.max(initial=0)
        variable_cost = self.most_inflow.max() * longest_path * dearest_arc
        return float(1 + 2 * (np.abs(self.options.fixed_cost).sum() + variable_cost))

    @cached_property
    def totals_are_whole(self) -> bool:
        """Whether every choice's total is a whole number, so that a bound may be rounded up."""
        options = self.options
        knapsacks = self.knapsacks
        of_places = self.demand, options.fixed_cost, knapsacks.handling_cost, knapsacks.least, knapsacks.most
        of_arcs = knapsacks.cost, knapsacks.capacity, options.pool.minimum, options.onward.minimum
        return all((each == np.rint(each)).all() for each in (*of_places, *of_arcs))


def decompose(options: PooledOptions) -> Decomposition:
    network = options.network
    pool = options.pool
    onward = options.onward
    place = options.place
    stated = options.without_lanes
    source = network.place_count
    demand = np.append(stated.demand[:source], 0.0)
    shortage_arcs = stated.shortage_arc[stated.shortage_arc >= 0]
    forwarding_towns, first_onward = np.unique(onward.origin, return_index=True)

    # What reaches a depot by lane may be sent on without counting against its supply, which so needs its own arc.
    has_lanes_in = np.zeros(source, bool)
    has_lanes_in[pool.destination] = True
    has_lanes_in[onward.destination] = True
    is_supplied_by_lane = network.is_depot(place) & has_lanes_in[place]
    with_supply_arc = np.flatnonzero(is_supplied_by_lane)
    supply_arcs = len(with_supply_arc)

    most_inflow = np.full(source + 1, _most_flow(options))
    sinks = np.setdiff1d(network.town_places(), forwarding_towns)
    most_inflow[sinks] = demand[sinks]
    hubs = place[network.is_hub(place)]
    most_inflow[hubs] = np.minimum(most_inflow[hubs], on_facility_arcs(stated, stated.upper, np.inf)[hubs])

    # After the options' own knapsacks come those of forwarding towns, of the supply arcs, and of shortage.
    head = np.concatenate([pool.destination, onward.destination, place[with_supply_arc], stated.head[shortage_arcs]])
    cost = np.concatenate([pool.cost, onward.cost, np.zeros(supply_arcs), stated.cost[shortage_arcs]])
    upper = np.concatenate([pool.capacity, onward.capacity, np.full(supply_arcs, np.inf), stated.upper[shortage_arcs]])
    starts = len(pool) + np.concatenate([first_onward, len(onward) + np.arange(supply_arcs + 1)])
    own_tail = np.where(network.is_depot(place) & ~is_supplied_by_lane, source, place)

    def for_each_knapsack(of_arcs: Floats, blank: float) -> Floats:
        of_options = on_facility_arcs(stated, of_arcs, blank)[place]
        own = np.where(is_supplied_by_lane, blank, of_options)
        return np.concatenate([own, np.full(len(forwarding_towns), blank), of_options[with_supply_arc], [blank]])

    begin = np.concatenate([options.begin, starts]).astype(np.int64)
    end = np.concatenate([options.end, starts[1:], [len(head)]]).astype(np.int64)
    knapsacks = Knapsacks(
        begin=begin,
        end=end,
        tail=np.concatenate([own_tail, forwarding_towns, np.full(supply_arcs + 1, source)]),
        handling_cost=for_each_knapsack(stated.cost, 0.0),
        least=for_each_knapsack(stated.lower, 0.0),
        most=for_each_knapsack(stated.upper, np.inf),
        head=head.astype(np.uint32),
        cost=cost,
        capacity=np.minimum(upper, most_inflow[head], out=upper),
        most_items=int((end - begin).max()),
    )
    option = [np.arange(len(place)), np.full(len(forwarding_towns), NO_OPTION), with_supply_arc, np.full(1, NO_OPTION)]
    return Decomposition(options, knapsacks, np.concatenate(option), demand, most_inflow)


def _most_flow(options: PooledOptions) -> float:
    """No lane of some cheapest plan carries more: the demand, and what minimums or earnings send round in loops."""
    stated = options.without_lanes
    of_hubs = stated.tail != stated.source
    most = stated.demand.sum() + stated.lower[of_hubs].sum() + options.pool.minimum.sum() + options.onward.minimum.sum()
    if may_earn(options):
        for capacity in (stated.upper[of_hubs], options.pool.capacity, options.onward.capacity):
            most += capacity[np.isfinite(capacity)].sum()
    return float(most)


def may_earn(options: PooledOptions) -> bool:
    """Whether some loop could have a negative cost."""
    stated = options.without_lanes
    costs = options.pool.cost, options.onward.cost, stated.cost[stated.tail != stated.source]
    return any(each.min(initial=0) < 0 for each in costs)
