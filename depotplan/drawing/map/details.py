"""The few lines that the map shows about the place or lane under the pointer."""

import math

import numpy as np

from depotplan.geography.distances import are_by_road
from depotplan.geography.lanes import Lanes, lanes_of
from depotplan.model.names import name_key
from depotplan.model.needs import sum_by
from depotplan.model.network import Network
from depotplan.results.flow import Flow
from depotplan.results.scope import WHOLE, Scope
from depotplan.results.volumes import has_sizes, volume_text

_MOST_SENDERS = 4


def about_place(network: Network, plan: Flow | None, place: int, scope: Scope = WHOLE) -> list[str]:
    """`plan` is the part of the plan that is in `scope`."""
    if place < network.first_town:
        return _about_facility(network, plan, place)
    town = place - network.first_town
    settings = network.settings
    lines = [network.place_names[place], f"Demand: {settings.quantity(scope.demand(network)[town])}"]
    if not plan:
        return lines
    lanes = plan.shipments.taken(plan.shipments.destination == place)
    _, first_row, lane = np.unique(lanes.lane, return_index=True, return_inverse=True)
    carried = sum_by(lane, lanes.quantity)
    lanes = lanes.taken(first_row)
    for row in np.argsort(-carried, kind="stable")[:_MOST_SENDERS]:
        figures = filter(None, [settings.quantity(carried[row]), _distance(network, lanes, row)])
        lines.append(f"From {network.place_names[lanes.origin[row]]}: {', '.join(figures)}")
    if len(lanes) > _MOST_SENDERS:
        lines.append(f"and {len(lanes) - _MOST_SENDERS:,} more")
    if plan.short[town]:
        lines.append(f"Short: {settings.quantity(plan.short[town])}")
    return lines


def _about_facility(network: Network, plan: Flow | None, place: int) -> list[str]:
    facilities = network.facilities
    kind = network.kind_of(place)
    name = facilities.names[place]
    site = facilities.stands_at[place]
    capacity = facilities.capacity[place]
    lines = [f"{name} ({kind})"]
    if name_key(site) != name_key(name):
        lines.append(f"At {site}")
    if not facilities.in_use[place]:
        lines.append(f"Not in use ({facilities.status[place]})")
    elif plan:
        lines.append(f"Ships {volume_text(network, plan.shipped[place])}")
    limit = "Supply" if kind == "depot" else "Capacity"
    if len(network.supply) and kind == "depot":
        limit = "Limit on all supply"
    if network.period_count > 1:
        limit += " in a period"
    by_period = network.limit_by_period("capacity")[:, place]
    return [*lines, f"{limit}: {volume_text(network, capacity) if (by_period == capacity).all() else 'it varies'}"]


def about_lane(network: Network, plan: Flow | None, lane: int) -> list[str]:
    settings = network.settings
    lanes = lanes_of(network)
    lines = [network.lane_name(lanes, lane)]
    if plan:
        (quantity,) = plan.shipments.quantity_on(np.array([lane]))
        lines.append(f"Carries {settings.quantity(quantity)}" if quantity else "Not used")
    return [*lines, *filter(None, [_distance(network, lanes, lane)]), _freight(network, lanes, lane)]


def _freight(network: Network, lanes: Lanes, lane: int) -> str:
    if len(network.product_lanes) or (len(network.products) and network.rules):
        return "See Shipments for each product's cost"
    if has_sizes(network):
        return f"{network.settings.money(lanes.freight[lane])} per unit of Size"
    return network.settings.unit_cost(lanes.freight[lane])


def _distance(network: Network, lanes: Lanes, row: int) -> str:
    if math.isnan(distance := lanes.distance[row]):
        return ""
    noun = "" if network.settings.distance_unit else "distance "
    text = noun + network.settings.distance(distance)
    if lanes.estimated[row]:
        return f"{text} (estimated)"
    return f"{text} by road" if are_by_road(network, lanes.taken(np.array([row])))[0] else text
