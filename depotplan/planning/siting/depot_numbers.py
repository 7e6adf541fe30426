"""The numbers of depots that can be asked for, and those that are worth trying."""

import math
from dataclasses import dataclass

import numpy as np

from depotplan.model.columns import Status
from depotplan.model.network import Network
from depotplan.planning.siting.choices.options import depot_limits, firm_demand, with_statuses
from depotplan.planning.siting.new_depots import Existing, NewDepot, statuses_under

_MANY_TOWNS = 2500
_BARS = 12
_BARS_FOR_MANY_TOWNS = 5
"""The numbers share the time limit, and on a large network each needs several seconds."""
_FEWEST_BARS = 7


@dataclass(frozen=True)
class DepotNumbers:
    fewest: int
    most: int
    enough: int
    """The fewest whose supplies add up to the demand."""
    worth_trying: range


def depot_numbers(network: Network, existing: Existing, new_depot: NewDepot | None) -> DepotNumbers:
    today = int(network.depots.in_use.sum())
    network = with_statuses(network, statuses_under(network, existing))
    required, available = depot_limits(network)
    fewest = max(1, required)
    most = max(fewest, available + (len(network.towns) if new_depot else 0))
    enough = min(max(fewest, _enough(network, new_depot)), most)
    if new_depot is None:
        first = fewest if most <= _BARS else enough
        return DepotNumbers(fewest, most, enough, range(first, min(first + _BARS - 1, most) + 1))
    bars = _BARS if len(network.towns) <= _MANY_TOWNS else _BARS_FOR_MANY_TOWNS
    first = max(enough, today // 2)
    last = max(first + min(bars, _FEWEST_BARS) - 1, math.ceil(1.5 * today))
    step = math.ceil((last - first) / (bars - 1))
    # Today's number is the one that the others will be compared with.
    if step / 2 <= today - first < step:
        step = today - first
    if today > first:
        first += (today - first) % step
    return DepotNumbers(fewest, most, enough, range(first, min(last + step // 2, most) + 1, step))


def _enough(network: Network, new_depot: NewDepot | None) -> int:
    depots = network.depots
    status = np.array(depots.status, str)
    required = status == Status.REQUIRED
    optional = depots.capacity[~required & (status != Status.CLOSED)]
    if new_depot:
        optional = np.append(optional, np.full(len(network.towns), new_depot.supply))
    supplies = np.append(depots.capacity[required], np.sort(optional)[::-1])
    return int(np.searchsorted(np.cumsum(supplies), firm_demand(network))) + 1
