"""Things about a plan that the planner should know before trusting its total. Each check yields its findings."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from depotplan.geography.lanes import Lanes, lay_lanes, without_lanes_out
from depotplan.geography.measuring import distances_of
from depotplan.geography.pairs import lanes_between
from depotplan.geography.placing_messages import placing_messages
from depotplan.model.actions import action_named, facility_named
from depotplan.model.arrays import Flags, Floats
from depotplan.model.columns import DELIVERY, EACH, TRUNK
from depotplan.model.messages import Level, Message
from depotplan.model.needs import first_rows, group_numbers
from depotplan.model.network import cost_else_distance
from depotplan.model.rules import PRICES, LaneRule
from depotplan.model.wording import counted, listed, number
from depotplan.results.flow import whole_loads
from depotplan.results.plan import Plan

_SAMPLED_LANES = 10_007


def cautions(plan: Plan, *, is_priced: bool = False) -> tuple[Message, ...]:
    """`is_priced` says that shared limits had to be priced."""
    laying = lay_lanes(plan.network)
    warnings = [text for check in _WARNINGS for text in check(plan, laying.lanes)]
    notes = [*_priced_shortage(plan), *_full_loads(plan), *_missing_marginals(plan, is_priced=is_priced)]
    return (
        *(Message(Level.WARNING, text) for text in (*laying.warnings, *warnings)),
        *placing_messages(plan.network),
        *(Message(Level.NOTE, text) for text in notes),
    )


def _estimates(plan: Plan, lanes: Lanes) -> Iterator[str]:
    estimated = np.flatnonzero(lanes.estimated & lanes.usable) if lanes.estimated.any() else ()
    if len(estimated):
        origins = plan.network.listed_places(np.flatnonzero(np.bincount(lanes.origin[estimated])))
        yield (
            f"Distances from {origins} are estimated from coordinates, as {distances_of(plan.network).detour}. "
            "For a firm total, add the real ones in a Distances or Roads sheet, or use a road map."
        )


def _distances_as_money(plan: Plan, lanes: Lanes) -> Iterator[str]:
    shipments = plan.shipments
    by_distance = np.flatnonzero(np.isnan(shipments.cost) & (shipments.distance > 0))
    has_other_costs = plan.costs is not None and plan.costs.total != plan.costs.transport
    if len(by_distance) and not plan.network.has_rate and (has_other_costs or not np.isnan(shipments.cost).all()):
        yield (
            f"The total adds costs to bare distances: no cost is given for "
            f'{plan.network.listed_lanes(shipments, by_distance)}, and no rate. Give a "Cost per unit distance" '
            "in Settings, even if it is 1."
        )
    elif len(by_distance) and not plan.network.has_rate and plan.network.settings.currency:
        yield (
            f"There is no freight rate, so the total is quantity × distance, and not {plan.network.settings.currency}. "
            'Give a "Cost per unit distance" in Settings, even if it is 1.'
        )


def _free_supply(plan: Plan, lanes: Lanes) -> Iterator[str]:
    """An edit can give a depot a product that it has no row for, and so no unit cost."""
    network = plan.network
    given = network.baseline.supply
    if network is network.baseline or not given.unit_cost.any():
        return
    free = plan.supplies.taken((network.supply.unit_cost[plan.supplies.row] == 0) & (plan.supplies.quantity > 0))
    free = free.taken(first_rows(group_numbers(free.place, free.product)))
    for depot, product in zip(free.place.tolist(), free.product.tolist(), strict=True):
        rows = given.taken(np.isin(given.product, (product, EACH)))
        if rows.unit_cost.any() and depot not in rows.depot:
            goods = network.goods_name(product, None) or "its goods"
            yield (
                f"{network.place_names[depot]} supplies {goods} at no unit cost, which other depots pay, so any saving "
                "looks larger than it is. Give it a Supply row with a Unit cost, even if its Supply is 0."
            )


def _stand_ins(plan: Plan, lanes: Lanes) -> Iterator[str]:
    """A figure such as 999 that towers over the others was probably meant as "no lane"."""
    figures = cost_else_distance(plan.shipments.cost, plan.shipments.distance)
    suspects = _is_round(figures) | (figures >= 1e6)
    if not suspects.any():
        return
    step = 1 + len(lanes) // _SAMPLED_LANES
    sample = cost_else_distance(lanes.cost[::step], lanes.distance[::step])
    ordinary = sample[~_is_round(sample) & (sample > 0)]
    if not len(ordinary):
        return
    least_towering = np.where(_is_round(figures), 5 * np.quantile(ordinary, 0.9), 1000 * np.median(ordinary))
    if len(found := np.flatnonzero(suspects & (figures >= least_towering))):
        yield (
            f"The plan ships on {plan.network.listed_lanes(plan.shipments, found)} at {number(figures[found].max())}, "
            'which looks like a stand-in for "no lane". It is counted in the total. If there is no such lane, '
            "leave its cell blank."
        )


def _unchecked_lengths(plan: Plan, lanes: Lanes) -> Iterator[str]:
    if np.isinf(plan.network.settings.maximum_distance):
        return
    hauls = plan.hauls
    if len(unknown := np.flatnonzero(np.isnan(hauls.distance))):
        yield (
            f"The plan ships on {plan.network.listed_lanes(hauls, unknown)}, where there is a cost but no distance, "
            "so the maximum distance could not be applied. Add the missing distances."
        )


def _unreachable_minimums(plan: Plan, lanes: Lanes) -> Iterator[str]:
    if not lanes.usable.all() and len(rows := np.flatnonzero((lanes.minimum > 0) & ~lanes.usable)):
        yield (
            f"The minimum on {plan.network.listed_lanes(lanes, rows)} is set aside: the lane is closed or too long, "
            "or one end is not open."
        )


def _idle_facilities(plan: Plan, lanes: Lanes) -> Iterator[str]:
    """Those that had no lanes out to begin with were reported when the file was read."""
    network = plan.network
    idle = network.facilities.in_use & (plan.shipped == 0) & (network.facilities.capacity > 0)
    if not idle.any():
        return
    no_way_out = idle & without_lanes_out(network)
    if no_way_out.any():
        reported = compress(network.baseline.facilities.names, without_lanes_out(network.baseline))
        no_way_out[network.facilities.names.find_all(reported)] = False
    if no_way_out.any():
        names = network.listed_places(np.flatnonzero(no_way_out))
        yield f"No lane leaves {names}, so nothing can be sent from there. Add its costs or distances."
    hubs = np.flatnonzero(idle & network.is_hub(np.arange(len(idle))))
    if len(no_way_in := hubs[~np.isin(hubs, lanes.destination)] if len(hubs) else hubs):
        names = network.listed_places(no_way_in)
        yield f"No lane leads to {names}, so nothing can pass through. Add its costs or distances from the depots."


def _idle_edits(plan: Plan, lanes: Lanes) -> Iterator[str]:
    """An unchanged total would otherwise pass for the answer to the scenario's question."""
    network = plan.network
    edits = [(action_named(edit.action), edit.place) for edit in plan.scenario.edits]
    named = [(action.name, facility_named(network, name)) for action, name in edits if action.place == "facility"]
    closed = {place for action, place in named if action == "close"}
    if unused := sorted({place for _, place in named if not network.facilities.in_use[place]} - closed):
        yield (
            f"The edits to {network.listed_places(np.array(unused))} change nothing, as only open depots and hubs "
            'are used. Add the edit "open".'
        )
    if network.settings.rate != network.baseline.settings.rate and not np.isnan(lanes.cost).any():
        yield "The new cost per unit distance changes nothing, as every lane has a cost of its own."
    elif network.settings.rate != network.baseline.settings.rate and len(network.rates):
        yield "The new cost per unit distance changes nothing on the lanes that the Rates sheet prices."


def _idle_prices(plan: Plan, lanes: Lanes) -> Iterator[str]:
    network = plan.network
    priced = [rule for rule in network.rules if isinstance(rule, LaneRule) and rule.figure in PRICES]
    if not priced or not lanes.excluded.any():
        return
    pairs = dict.fromkeys((rule.origin, rule.destination) for rule in priced)
    idle = [network.pair_name(*pair) for pair in pairs if lanes.excluded[lanes_between(lanes, *pair)].any()]
    if idle:
        yield (
            f"The edits to {listed(idle)} change nothing, as the town is served only from elsewhere. "
            'Remove its "serve from" to use that lane.'
        )


def _idle_stock(plan: Plan, lanes: Lanes) -> Iterator[str]:
    network = plan.network
    stock = network.stock
    is_set_aside = ~network.facilities.in_use[stock.place] & ((stock.opening > 0) | (stock.closing > 0))
    if is_set_aside.any():
        names = network.listed_places(np.unique(stock.place[is_set_aside]))
        yield f"The opening and closing stock at {names} is left out, as only open depots and hubs are used."


def _excess_returns(plan: Plan, lanes: Lanes) -> Iterator[str]:
    network = plan.network
    needs = network.needs
    if len(network.demand) and needs.returned.any():
        towns = network.listed_places(network.town_places(np.unique(needs.town[needs.returned > 0])))
        amount = network.settings.quantity(needs.returned.sum())
        yield f"For {towns}, returns of some product exceed its demand, by {amount} in all. That demand counts as 0."


def _unpriced_legs(plan: Plan, lanes: Lanes) -> Iterator[str]:
    network = plan.network
    legs = network.rates.leg
    if not legs or "" in legs or network.settings.has_rate:
        return
    is_delivery = network.is_town(lanes.destination)
    for leg, is_on_leg in ((DELIVERY, is_delivery), (TRUNK, ~is_delivery)):
        rows = np.flatnonzero(is_on_leg & np.isnan(lanes.cost) & ~lanes.products_only)
        if leg not in legs and len(rows):
            yield f"Rates has no row for the leg {leg}, so {network.listed_lanes(lanes, rows)} cannot be used. Add one."


def _new_depots_supplies(plan: Plan, lanes: Lanes) -> Iterator[str]:
    network = plan.network
    added = np.arange(len(network.baseline.depots), len(network.depots))
    if len(added) and len(network.baseline.supply):
        cost = ", at the other depots' average unit cost" if network.supply.unit_cost.any() else ""
        yield (
            f"{network.listed_places(added)} can take in any product up to its own supply{cost}, and holds no stock. "
            'Use "set supply" with a Product to limit that.'
        )


_WARNINGS = (
    _estimates,
    _distances_as_money,
    _free_supply,
    _stand_ins,
    _unchecked_lengths,
    _unreachable_minimums,
    _idle_facilities,
    _idle_edits,
    _idle_prices,
    _idle_stock,
    _excess_returns,
    _unpriced_legs,
    _new_depots_supplies,
)


def _priced_shortage(plan: Plan) -> Iterator[str]:
    network = plan.network
    needs = network.needs
    if len(short := np.flatnonzero((plan.unmet > 0) & ~np.isnan(needs.shortage_cost))):
        yield (
            f"The plan leaves {network.listed_places(network.town_places(np.unique(needs.town[short])))} "
            f"{network.settings.quantity(plan.unmet[short].sum())} short, and pays the shortage cost instead."
        )


def _full_loads(plan: Plan) -> Iterator[str]:
    """Products that go the same way in the same period share a truck, unless they are charged differently."""
    if plan.costs is None or np.isnan(plan.shipments.truck_size).all():
        return
    rows = plan.shipments.taken(~np.isnan(plan.shipments.truck_size))
    terms = (np.unique(column, return_inverse=True)[1] for column in (rows.truck_size, rows.freight))
    truck = group_numbers(rows.lane, rows.period, *terms)
    first = first_rows(truck)
    loads = np.bincount(truck, rows.volume / rows.truck_size).astype(float)
    extra = float((whole_loads(loads) - loads) @ (rows.freight * rows.truck_size)[first])
    money = plan.network.settings.money
    yield (
        f"Part loads are charged in proportion. If each of the {counted(int(whole_loads(loads).sum()), 'load')} were "
        f"paid in full, this plan would cost {money(plan.costs.total + extra)}, which is {money(extra)} more."
    )


def _missing_marginals(plan: Plan, *, is_priced: bool) -> Iterator[str]:
    if is_priced:
        yield (
            "Marginal values are left out. The products compete for shared limits, and then only a scenario gives "
            "the exact worth of one more unit."
        )
    elif plan.costs and not plan.network.is_simple:
        yield "A place has a marginal value or cost only where one figure holds for all its products and periods."


def _is_round(figures: Floats) -> Flags:
    """99, 999 and so on, or 1,000 and higher powers of ten."""
    return np.isin(figures, [10.0**power - 1 for power in range(2, 16)] + [10.0**power for power in range(3, 16)])
