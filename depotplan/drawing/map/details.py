"""The few lines that the map shows about the place or lane under the pointer."""

import math

import numpy as np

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
    lanes = plan.used_lanes[network.lanes.destination[plan.used_lanes] == place]
    for lane in lanes[np.argsort(-plan.flow[lanes], kind="stable")][:_MOST_SENDERS]:
        sender, haul = network.place_names[network.lanes.origin[lane]], _distance(network, lane)
        lines.append(f"From {sender}: {settings.quantity(plan.flow[lane])}{f', {haul}' if haul else ''}")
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
    lines = [network.lane_name(lane)]
    if plan:
        lines.append(f"Carries {settings.quantity(plan.flow[lane])}" if plan.flow[lane] else "Not used")
    return [*lines, *filter(None, [_distance(network, lane)]), settings.unit_cost(network.unit_cost[lane])]


def _distance(network: Network, lane: int) -> str:
    if math.isnan(distance := network.lanes.distance[lane]):
        return ""
    noun = "" if network.settings.distance_unit else "distance "
    return noun + network.settings.distance(distance) + (" (estimated)" if network.lanes.estimated[lane] else "")
