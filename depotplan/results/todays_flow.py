"""Today's allocation, from the Current depot column, put on the baseline's lanes."""

from dataclasses import dataclass

import numpy as np

from depotplan.geography.lanes import Lanes
from depotplan.geography.pairs import match_keys, pair_keys
from depotplan.geography.product_lanes import own_lanes
from depotplan.model.arrays import Flags, Floats, Ints, spans
from depotplan.model.company import DemandRows
from depotplan.model.names import Names
from depotplan.model.needs import first_rows, group_numbers, sum_by
from depotplan.model.network import Network
from depotplan.model.product_edits import supply_rows_for
from depotplan.results.costing import PaidOn, rates_at_places
from depotplan.results.deliveries import Allocation
from depotplan.results.flow import Amounts, Flow, Shipments


@dataclass(frozen=True, eq=False)
class TodaysRows:
    """A row for each town, product, period and name of a depot. `origin` is -1 where the name is no facility's."""

    allocation: Allocation
    name: Ints
    names: Names


def has_today(baseline: Network) -> bool:
    return any(baseline.towns.current_depot) or any(baseline.demand.current_depot)


def todays_rows(baseline: Network) -> TodaysRows:
    """A return counts against the depot that took it, unless nothing is left of what the town needs."""
    towns = baseline.towns
    rows = baseline.demand if len(baseline.demand) else DemandRows.of(town=np.arange(len(towns)), demand=towns.demand)
    numbers = {"": 0}
    of_town = np.array([numbers.setdefault(name, len(numbers)) for name in towns.current_depot], np.int64)
    of_row = np.array([numbers.setdefault(name, len(numbers)) for name in rows.current_depot], np.int64)
    name = np.where(of_row > 0, of_row, of_town[rows.town])
    product = np.maximum(rows.product, 0)
    period = np.maximum(rows.period, 0)
    need = group_numbers(rows.town, product, period)
    group = group_numbers(need, name)
    first = first_rows(group)
    quantity = sum_by(group, rows.demand)
    counts = (quantity != 0) & (sum_by(need, rows.demand)[need[first]] > 0)
    first = first[counts]
    origin = baseline.facilities.names.find_all(numbers)[name[first]]
    allocation = Allocation(
        origin, baseline.town_places(rows.town[first]), product[first], period[first], quantity[counts]
    )
    return TodaysRows(allocation, name[first], Names(numbers))


def todays_flow(baseline: Network, lanes: Lanes, today: Allocation) -> tuple[Flow, Flags]:
    """Also says which rows are on a lane. What a hub delivers is not, as it has no known way into the hub."""
    count = baseline.place_count
    products = len(baseline.sizes)
    from_depot = (today.origin >= 0) & baseline.is_depot(today.origin)
    pairs = np.where(from_depot, today.origin.astype(np.int64) * count + today.destination, -1)
    own = own_lanes(baseline, lanes)
    own_row = match_keys(pair_keys(own.terms, count) * products + own.product, pairs * products + today.product)

    on_own = np.flatnonzero(own_row >= 0)
    on_own = on_own[~own.terms.closed[own_row[on_own]]]
    on_common, lane, share = _on_common_lanes(baseline, lanes, today, np.where(own_row < 0, pairs, -1))
    rows = np.concatenate([on_own, on_common])
    quantity = today.quantity[rows] * np.concatenate([np.ones(len(on_own)), share])
    amounts = Amounts(rows, today.origin[rows], today.product[rows], today.period[rows], quantity)
    terms = own.terms.taken(own_row[on_own]).joined(lanes.taken(lane))
    shipments = Shipments.of_products(terms, np.concatenate([own.lane[own_row[on_own]], lane]), amounts, baseline.sizes)
    shipments = shipments.taken(np.argsort(shipments.lane, kind="stable"))
    nothing = Flow.nothing(baseline)
    flow = Flow(baseline, shipments, np.zeros(len(nothing.unmet)), _supplies(baseline, shipments), nothing.stock)
    return flow, np.isin(np.arange(len(pairs)), rows)


def _on_common_lanes(network: Network, lanes: Lanes, today: Allocation, pairs: Ints) -> tuple[Ints, Ints, Floats]:
    """For each row of the allocation that has lanes, and each lane that it uses: the row, the lane and its share.

    Where a pair has several lanes the cheapest fills first in each period, and the dearest takes the rest.
    """
    keys = pair_keys(lanes, network.place_count)
    candidates = np.flatnonzero(np.isin(keys, pairs) & ~lanes.products_only)
    candidates = candidates[np.lexsort((lanes.freight[candidates], keys[candidates]))]
    begin = np.searchsorted(keys[candidates], pairs)
    end = np.searchsorted(keys[candidates], pairs, "right")
    load = group_numbers(pairs + 1, today.period)
    volume = np.bincount(load, today.quantity * network.sizes[today.product])[load]

    row = np.repeat(np.arange(len(pairs)), end - begin)
    position = spans(begin, end)
    lane = candidates[position]
    # With no limit above the whole volume, the capacities of the cheaper lanes can be added up.
    room = np.minimum(lanes.capacity[lane], np.abs(volume[row]))
    running = np.cumsum(room) - room
    filled_before = running - running[np.searchsorted(row, row)]
    left = np.clip(np.abs(volume[row]) - filled_before, 0, None)
    carried = np.where(position == end[row] - 1, left, np.minimum(left, room))
    share = np.where(
        end[row] - begin[row] == 1, 1.0, np.round(carried / np.where(volume[row], np.abs(volume[row]), 1), 14)
    )
    return row[share > 0], lane[share > 0], share[share > 0]


def _supplies(network: Network, shipments: Shipments) -> Amounts:
    """Each depot takes in what it sends, from its cheapest Supply rows first. A `row` of -1 is beyond them all."""
    group = group_numbers(shipments.origin, shipments.product, shipments.period)
    first = first_rows(group)
    depot = shipments.origin[first]
    totals = Amounts(depot, depot, shipments.product[first], shipments.period[first], sum_by(group, shipments.quantity))
    rows = network.supply
    if not len(rows):
        return totals
    unit_cost = rates_at_places(PaidOn.SUPPLIED, network)
    pieces = []
    for at, left in enumerate(totals.quantity.tolist()):
        applying = supply_rows_for(rows, totals.place[at], totals.product[at], totals.period[at])
        applying = applying[np.argsort(unit_cost[applying], kind="stable")].tolist()
        for row in applying[:-1]:
            pieces.append((at, row, min(left, rows.supply[row])))
            left -= pieces[-1][2]
        pieces.append((at, applying[-1] if applying else -1, left))
    at, row, quantity = np.array(pieces).reshape(-1, 3).T
    return totals.taken(at.astype(int)).with_values(np.arange(len(at)), row=row, quantity=quantity)
