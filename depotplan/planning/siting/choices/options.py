"""What a search chooses among. An option is one depot or hub at one site; a choice is a flag for each option."""

import math
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from depotplan.geography.lanes import lanes_of, priced
from depotplan.model.arrays import Flags, Floats, Ints, spans
from depotplan.model.columns import EACH, Status
from depotplan.model.network import LaneRows, Network
from depotplan.model.rules import LaneRule
from depotplan.planning.problem import Problem, state_problem
from depotplan.results.costing import PaidOn, rates, rates_at_places

STAYS = -1
"""In place of a town, for an option that is a depot or hub where it stands."""


@dataclass(frozen=True, eq=False)
class Group:
    """From `fewest` to `most` of these options are chosen, and their supplies must add up to `need`.

    Groups with the same `kind` are depots that differ only in name.
    """

    members: Ints
    fewest: int
    most: int
    need: float = 0.0
    kind: int = -1


@dataclass(frozen=True, eq=False)
class Options:
    """Each is a depot or hub of `network`, which may have any number of products and periods."""

    network: Network
    place: Ints
    groups: tuple[Group, ...]
    required: Flags
    present: Flags
    """The choice that changes nothing."""
    single_source: bool

    def __len__(self) -> int:
        return len(self.place)

    @cached_property
    def fixed_cost(self) -> Floats:
        return rates_at_places(PaidOn.OPEN, self.network)[self.place]

    @cached_property
    def supply(self) -> Floats:
        """The most that each option brings into the network."""
        return np.where(self.network.is_depot(self.place), self.network.facilities.capacity[self.place], 0.0)

    @cached_property
    def need(self) -> float:
        return firm_demand(self.network)

    def allows(self, choice: Flags) -> bool:
        counts_fit = all(group.fewest <= choice[group.members].sum() <= group.most for group in self.groups)
        return counts_fit and bool(choice[self.required].all())

    def problem_of(self, choice: Flags) -> Problem:
        """It has the same optimum as the scenario that makes the choice."""
        network = with_only_open(self.network, self.place[choice])
        lanes = lanes_of(self.network)
        can_send = np.append(network.facilities.in_use, np.ones(len(network.towns), bool))
        return state_problem(network, priced(lanes.taken(can_send[lanes.origin]), network))

    def all_at_once(self, allowed: Flags) -> tuple[Problem, Ints]:
        """The problem with all these options open, and the place that each option has in it."""
        return self.problem_of(allowed), self.place


@dataclass(frozen=True, eq=False)
class PooledOptions(Options):
    """For a network that `has_one_layer`. `network` gives the places and their figures, but not the lanes.

    Option k's lanes are those of `pool` from `begin[k]` up to `end[k]`, whatever origin they have there, so that
    depots can share the lanes of a site. `onward` are the lanes that leave towns. Both come from `usable_lanes`.
    """

    pool: LaneRows
    begin: Ints
    end: Ints
    onward: LaneRows
    town: Ints
    """The place of the town that each option moves to, or STAYS."""

    @cached_property
    def without_lanes(self) -> Problem:
        """States what does not depend on the sites: demand, shortage, and each facility's limits and cost."""
        network = with_only_open(self.network, self.place)
        return state_problem(network, priced(LaneRows.of(), network))

    @cached_property
    def moves_depots(self) -> bool:
        return bool((self.town != STAYS).any())

    def problem_of(self, choice: Flags) -> Problem:
        chosen = np.flatnonzero(choice)
        lanes = self.pool.taken(spans(self.begin[chosen], self.end[chosen]))
        lanes = replace(lanes, origin=np.repeat(self.place[chosen], self.end[chosen] - self.begin[chosen]))
        if len(self.onward):
            lanes = lanes.joined(self.onward)
        # The rules have had their effect on the pool.
        network = replace(with_only_open(self.network, self.place[chosen]), rules=())
        return state_problem(network, priced(lanes, network), lane_cost=lanes.cost)

    def all_at_once(self, allowed: Flags) -> tuple[Problem, Ints]:
        """A depot that has several of these options appears once for each."""
        network = self.network
        chosen = np.flatnonzero(allowed)
        repeats = np.delete(chosen, np.unique(self.place[chosen], return_index=True)[1])
        if not len(repeats):
            return super().all_at_once(allowed)
        larger = replace(network, depots=network.depots.joined(network.depots.taken(self.place[repeats])), rules=())
        place = with_depots_added(self.place, network, len(repeats))
        place[repeats] = len(network.depots) + np.arange(len(repeats))
        pool = lanes_with_depots_added(self.pool, network, len(repeats))
        onward = lanes_with_depots_added(self.onward, network, len(repeats))
        return replace(self, network=larger, place=place, pool=pool, onward=onward).problem_of(allowed), place

    def costs_from(self, option: int) -> Floats:
        """The unit cost from one option's site to every option's town: a measure of how far apart they are."""
        lanes = slice(self.begin[option], self.end[option])
        # The last entry stays infinite, for STAYS.
        cost = np.full(self.network.place_count + 1, np.inf)
        cost[self.pool.destination[lanes]] = self.pool.cost[lanes]
        return cost[self.town]


def has_one_layer(network: Network) -> bool:
    """Whether its problem has one node for each place: one period, and no products that must be told apart."""
    has_tables = len(network.supply) or len(network.stock) or has_product_lanes(network)
    return network.period_count == 1 and not (has_tables or network.period_limits)


def has_product_lanes(network: Network) -> bool:
    has_rules = any(isinstance(rule, LaneRule) and rule.product != EACH for rule in network.rules)
    return has_rules or len(network.product_lanes) > 0


def facility_options(network: Network, lanes: LaneRows | None = None, *, single_source: bool = False) -> Options:
    """Every depot and hub that is not closed, where it stands. `lanes` are the network's `usable_lanes`."""
    status = np.array(network.facilities.status, str)
    place = np.flatnonzero(status != Status.CLOSED)
    depots = np.flatnonzero(network.is_depot(place))
    hubs = np.flatnonzero(network.is_hub(place))
    groups = Group(depots, 0, len(depots), firm_demand(network)), Group(hubs, 0, len(hubs))
    common = network, place, groups, status[place] == Status.REQUIRED, network.facilities.in_use[place], single_source
    if not has_one_layer(network):
        return Options(*common)
    if lanes is None:
        lanes = usable_lanes(with_all_open(network), lanes_of(network))
    if (lanes.origin[1:] < lanes.origin[:-1]).any():
        lanes = lanes.taken(np.argsort(lanes.origin, kind="stable"))
    first = np.searchsorted(lanes.origin, np.arange(len(network.facilities) + 1))
    return PooledOptions(
        *common,
        pool=lanes,
        begin=first[place],
        end=first[place + 1],
        onward=lanes.taken(np.arange(first[-1], len(lanes))),
        town=np.full(len(place), STAYS),
    )


def with_depot_count(options: Options, depots: int | None) -> Options:
    """For `facility_options` of which exactly so many depots are used."""
    if depots is None:
        return options
    of_depots, of_hubs = options.groups
    return replace(options, groups=(replace(of_depots, fewest=depots, most=depots), of_hubs))


def depot_limits(network: Network) -> tuple[int, int]:
    """How many depots are required, and how many are not closed."""
    status = network.depots.status
    return status.count(Status.REQUIRED), len(status) - status.count(Status.CLOSED)


def with_statuses(network: Network, status: list[Status]) -> Network:
    """`status` is for each depot and hub."""
    depots = replace(network.depots, status=tuple(status[: len(network.depots)]))
    hubs = replace(network.hubs, status=tuple(status[len(network.depots) :]))
    return replace(network, depots=depots, hubs=hubs, edited_from=network.baseline)


def with_only_open(network: Network, places: Ints) -> Network:
    status = [Status.CLOSED] * (len(network.depots) + len(network.hubs))
    for place in places.tolist():
        status[place] = Status.OPEN
    return with_statuses(network, status)


def with_all_open(network: Network) -> Network:
    """Except for what is closed."""
    return with_only_open(network, np.flatnonzero(np.array(network.facilities.status, str) != Status.CLOSED))


def usable_lanes(network: Network, laid: LaneRows) -> LaneRows:
    """Those that the network's statuses and rules let goods use, with the cost and the limits of their arcs."""
    lanes = priced(laid, network)
    rows = LaneRows(**{each.name: getattr(lanes, each.name) for each in fields(LaneRows)})
    cost = rates(PaidOn.CARRIED, network, lanes)
    no_loads = np.broadcast_to(np.nan, len(lanes))
    rows = replace(rows, cost=cost, load_size=no_loads, minimum=lanes.least, capacity=lanes.most)
    return rows if lanes.usable.all() else rows.taken(lanes.usable)


def with_depots_added(places: Ints, network: Network, count: int) -> Ints:
    """The numbers that places of the network have once more depots follow its last one."""
    return np.where(network.is_depot(places), places, places + count)


def lanes_with_depots_added(lanes: LaneRows, network: Network, count: int) -> LaneRows:
    origin = with_depots_added(lanes.origin, network, count)
    return replace(lanes, origin=origin, destination=with_depots_added(lanes.destination, network, count))


def firm_demand(network: Network) -> float:
    """What the depots' Supply must add up to, less a trace so that figures which match on paper are enough.

    It is 0 where stock, periods or Supply rows make that more than a sum.
    """
    if not has_one_layer(network):
        return 0.0
    needs = network.needs
    volume = needs.quantity * network.sizes[needs.product]
    return math.fsum(volume[np.isnan(needs.shortage_cost)]) * (1 - 1e-12)


def lacks_supply(network: Network) -> bool:
    """Whether the depots in use cannot meet the demand, wherever they stand."""
    return bool(network.depots.capacity[network.depots.in_use].sum() < firm_demand(network))


def depot_figures(network: Network) -> tuple[Floats, Floats, Floats]:
    """Each depot's supply, cost for each unit and fixed cost, for all the periods together."""
    depots = len(network.depots)
    handling_cost = rates_at_places(PaidOn.SHIPPED, network)[:depots]
    supply = network.limit_by_period("capacity").sum(axis=0)[:depots]
    return supply, handling_cost, rates_at_places(PaidOn.OPEN, network)[:depots]
