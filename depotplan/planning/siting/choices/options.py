"""What a search chooses among. An option is one depot or hub at one site; a choice is a flag for each option."""

import math
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from depotplan.geography.lanes import Lanes, lanes_of, priced
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.columns import Status
from depotplan.model.network import LaneRows, Network
from depotplan.planning.problem import Problem, state_problem
from depotplan.results.costing import PaidOn, rates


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
    """`network` gives the places and their figures, but not the lanes.

    Option k's lanes are those of `pool` from `begin[k]` up to `end[k]`, whatever origin they have there, so that
    depots can share the lanes of a site. `onward` are the lanes that leave towns.
    """

    network: Network
    place: Ints
    pool: LaneRows
    begin: Ints
    end: Ints
    onward: LaneRows
    groups: tuple[Group, ...]
    required: Flags
    present: Flags
    """The choice that changes nothing."""
    town: Ints
    """The place of the town that each option moves to, or -1."""
    single_source: bool = False

    def __len__(self) -> int:
        return len(self.place)

    @cached_property
    def fixed_cost(self) -> Floats:
        return self.rates(PaidOn.OPEN)[self.place]

    def rates(self, paid_on: PaidOn) -> Floats:
        """For each facility, or each town."""
        return rates(paid_on, self.network, lanes_of(self.network))

    @cached_property
    def supply(self) -> Floats:
        return np.where(self.place < len(self.network.depots), self.network.facilities.capacity[self.place], 0.0)

    @cached_property
    def need(self) -> float:
        return firm_demand(self.network)

    @cached_property
    def moves_depots(self) -> bool:
        return bool((self.town >= 0).any())

    def allows(self, choice: Flags) -> bool:
        counts_fit = all(group.fewest <= choice[group.members].sum() <= group.most for group in self.groups)
        return counts_fit and bool(choice[self.required].all())

    def problem_of(self, choice: Flags) -> Problem:
        return problem_with(*self.layout_of(choice))

    def layout_of(self, choice: Flags) -> tuple[Network, LaneRows]:
        """A network with the same optimum as the choice's scenario, and only the lanes of what is chosen."""
        chosen, network = np.flatnonzero(choice), self.network
        lanes = self.pool.taken(spans(self.begin[chosen], self.end[chosen]))
        lanes = replace(lanes, origin=np.repeat(self.place[chosen], self.end[chosen] - self.begin[chosen]))
        status = [Status.CLOSED] * network.first_town
        for place in self.place[chosen].tolist():
            status[place] = Status.OPEN
        depots = replace(network.depots, status=tuple(status[: len(network.depots)]))
        hubs = replace(network.hubs, status=tuple(status[len(network.depots) :]))
        lanes = lanes.joined(self.onward) if len(self.onward) else lanes
        return replace(network, depots=depots, hubs=hubs, rules=()), lanes

    def costs_from(self, option: int) -> Floats:
        """The unit cost from one option's site to every option's town: a measure of how far apart they are."""
        lanes, cost = slice(self.begin[option], self.end[option]), np.full(self.network.place_count + 1, np.inf)
        cost[self.pool.destination[lanes]] = self.pool.cost[lanes]
        return cost[self.town]


def facility_options(network: Network, depots: int | None = None, *, single_source: bool = False) -> Options:
    """Every depot and hub that is not closed, where it stands. `depots` is how many depots to use."""
    status = np.array(network.facilities.status, str)
    place = np.flatnonzero(status != Status.CLOSED)
    lanes = priced_lanes(network, lanes_of(network))
    lanes = lanes.taken(np.argsort(lanes.origin, kind="stable"))
    first = np.searchsorted(lanes.origin, np.arange(network.first_town + 1))
    depot_options, hub_options = (np.flatnonzero((place < len(network.depots)) == kind) for kind in (True, False))
    fewest, most = (0, len(depot_options)) if depots is None else (depots, depots)
    return Options(
        network=network,
        place=place,
        pool=lanes,
        begin=first[place],
        end=first[place + 1],
        onward=lanes.taken(np.arange(first[-1], len(lanes))),
        groups=(Group(depot_options, fewest, most, firm_demand(network)), Group(hub_options, 0, len(hub_options))),
        required=status[place] == Status.REQUIRED,
        present=network.facilities.in_use[place],
        town=np.full(len(place), -1),
        single_source=single_source,
    )


def depot_limits(network: Network) -> tuple[int, int]:
    """How many depots are required, and how many are not closed."""
    status = network.depots.status
    return status.count(Status.REQUIRED), len(status) - status.count(Status.CLOSED)


def priced_lanes(network: Network, lanes: Lanes) -> LaneRows:
    """Those that are open and short enough. Each has all that a unit pays on it as its cost."""
    stated = {each.name: getattr(lanes, each.name) for each in fields(LaneRows)}
    rows = replace(LaneRows(**stated), cost=rates(PaidOn.CARRIED, network, lanes))
    if lanes.excluded.any():
        rows = replace(rows, capacity=np.where(lanes.excluded, 0, lanes.capacity))
    barred = lanes.too_far | lanes.closed
    return rows.taken(~barred) if barred.any() else rows


def problem_with(network: Network, lanes: LaneRows) -> Problem:
    """For lanes from `priced_lanes`."""
    return state_problem(network, priced(lanes, network), lane_cost=lanes.cost)


def firm_demand(network: Network) -> float:
    """What must be delivered, less a trace so that supplies which match it on paper are enough."""
    towns = network.towns
    return math.fsum(towns.demand[np.isnan(towns.shortage_cost)]) * (1 - 1e-12)


def spans(begin: Ints, end: Ints) -> Ints:
    """The numbers from each `begin` up to its `end`, one run after another."""
    lengths = end - begin
    return np.arange(lengths.sum()) + np.repeat(begin - np.cumsum(lengths) + lengths, lengths)
