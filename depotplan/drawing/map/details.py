"""The few lines that the map shows about the place or lane under the pointer."""

import math

import numpy as np

from depotplan.geography.distances import are_by_road
from depotplan.geography.lanes import Lanes, lanes_of
from depotplan.model.names import name_key
from depotplan.model.network import Network
from depotplan.results.plan import Plan

_MOST_SENDERS = 4


def about_place(network: Network, plan: Plan | None, place: int) -> list[str]:
    if place < network.first_town:
        return _about_facility(network, plan, place)
    town, settings = place - network.first_town, network.settings
    lines = [network.place_names[place], f"Demand: {settings.quantity(network.towns.demand[town])}"]
    if not plan:
        return lines
    lanes = plan.shipments.taken(plan.shipments.destination == place)
    for row in np.argsort(-lanes.quantity, kind="stable")[:_MOST_SENDERS]:
        figures = filter(None, [settings.quantity(lanes.quantity[row]), _distance(network, lanes, row)])
        lines.append(f"From {network.place_names[lanes.origin[row]]}: {', '.join(figures)}")
    if len(lanes) > _MOST_SENDERS:
        lines.append(f"and {len(lanes) - _MOST_SENDERS:,} more")
    if plan.short[town]:
        lines.append(f"Short: {settings.quantity(plan.short[town])}")
    return lines


def _about_facility(network: Network, plan: Plan | None, place: int) -> list[str]:
    facilities, quantity, kind = network.facilities, network.settings.quantity, network.kind_of(place)
    name, site, capacity = facilities.names[place], facilities.stands_at[place], facilities.capacity[place]
    lines = [f"{name} ({kind})"]
    if name_key(site) != name_key(name):
        lines.append(f"At {site}")
    if not facilities.in_use[place]:
        lines.append(f"Not in use ({facilities.status[place]})")
    elif plan:
        lines.append(f"Ships {quantity(plan.shipped[place])}")
    return [*lines, f"{'Supply' if kind == 'depot' else 'Capacity'}: {quantity(capacity)}"]


def about_lane(network: Network, plan: Plan | None, lane: int) -> list[str]:
    settings = network.settings
    lanes = lanes_of(network)
    lines = [network.lane_name(lanes, lane)]
    if plan:
        (quantity,) = plan.shipments.quantity_on(np.array([lane]))
        lines.append(f"Carries {settings.quantity(quantity)}" if quantity else "Not used")
    return [*lines, *filter(None, [_distance(network, lanes, lane)]), settings.unit_cost(lanes.freight[lane])]


def _distance(network: Network, lanes: Lanes, row: int) -> str:
    if math.isnan(distance := lanes.distance[row]):
        return ""
    noun = "" if network.settings.distance_unit else "distance "
    text = noun + network.settings.distance(distance)
    if lanes.estimated[row]:
        return f"{text} (estimated)"
    return f"{text} by road" if are_by_road(network, lanes.taken(np.array([row])))[0] else text
