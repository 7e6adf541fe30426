"""Everything that a scenario can do. To add an action, write its function here and list it in `ACTIONS`.

The reader, the window's edit form, the template's notes and saved projects all follow that list.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from depotplan.model import product_edits
from depotplan.model.columns import EACH, NO_LANE_COST, Kind, Status
from depotplan.model.location import Location
from depotplan.model.messages import InputError
from depotplan.model.names import Names, name_key
from depotplan.model.network import AS_DESTINATION, AS_ORIGIN, Network, PlaceKind
from depotplan.model.rules import LaneFigure, LaneRule, ServeFrom
from depotplan.model.scenario import BASELINE, Edit, Scenario
from depotplan.model.settings import Settings
from depotplan.model.wording import listed

Role = Literal["facility", "town", "town or all", "new name", "site", "origin", "destination"]
_FACILITY: tuple[PlaceKind, ...] = ("depot", "hub")
_NO_NAME = ("", "-", "–", "—", "n/a", "all")
_KINDS: dict[Role | None, tuple[PlaceKind, ...]] = {
    "facility": _FACILITY,
    "town": ("town",),
    "town or all": ("town",),
    "origin": AS_ORIGIN,
    "destination": AS_DESTINATION,
}


@dataclass(frozen=True)
class Request:
    """An edit whose names have been looked up. `place` and `to` are places, and `site` is where To leads.

    A place, product or period that is not named is `EACH`.
    """

    edit: Edit
    value: float
    place: int
    to: int
    site: Location
    product: int
    period: int


Change = Callable[[Network, Request], Network]


@dataclass(frozen=True)
class Action:
    """`place`, `to` and `value` say what the edit's fields hold, or are None for a field that is not used.

    `blank` is what a missing value means; where it is None the value is required. `sentence` describes the edit.
    """

    name: str
    sentence: str
    change: Change
    place: Role | None = None
    to: Role | None = None
    value: Kind | None = None
    blank: float | None = None
    may_be_unlimited: bool = False
    by_product: bool = False
    by_period: bool = False


def _place(network: Network, name: str, kinds: tuple[PlaceKind, ...]) -> int:
    place = network.find_place(name, kinds)
    if place is None:
        names = {("town",): network.towns.names, _FACILITY: network.facilities.names}.get(kinds, network.place_names)
        raise InputError(f'There is no {listed(kinds, joiner="or")} named "{name}".{names.suggestion(name)}')
    return place


def facility_named(network: Network, name: str) -> int:
    """Raises with a suggestion if there is no such depot or hub."""
    return _place(network, name, _FACILITY)


def _set_status(status: Status) -> Change:
    def change(network: Network, request: Request) -> Network:
        if status is Status.OPEN and network.facilities.in_use[request.place]:
            return network
        return network.with_facility(request.place, status=status)

    return change


def _set_facility(field: str) -> Change:
    return lambda network, request: network.with_facility(request.place, **{field: request.value})


def _set_minimum(network: Network, request: Request) -> Network:
    return product_edits.with_facility_limit(network, request.place, request.period, "minimum", request.value)


def _set_supply(network: Network, request: Request) -> Network:
    """Sets the facility's own limit, unless the edit names a product or the Supply rows are its only limits."""
    place = request.place
    is_depot = network.kind_of(place) == "depot"
    if request.product != EACH and not is_depot:
        raise InputError("A hub's capacity is shared by all products. Leave Product blank.")
    has_rows_only = place in network.supply.depot and math.isinf(network.facilities.capacity[place])
    if request.product != EACH or (has_rows_only and len(network.products) <= 1):
        return product_edits.with_supply_set(network, place, request.product, request.period, request.value)
    return product_edits.with_facility_limit(network, place, request.period, "capacity", request.value)


def _town_row(network: Network, request: Request) -> int:
    return EACH if request.place == EACH else request.place - network.first_town


def _set_demand(network: Network, request: Request) -> Network:
    town = _town_row(network, request)
    if len(network.demand):
        return product_edits.with_demand_set(network, town, request.product, request.period, request.value)
    return replace(network, towns=network.towns.with_values(town, demand=request.value))


def _set_shortage_cost(network: Network, request: Request) -> Network:
    town = _town_row(network, request)
    if request.product == request.period == EACH:
        network = replace(network, towns=network.towns.with_values(town, shortage_cost=request.value))
    elif math.isnan(request.value) and not math.isnan(network.towns.shortage_cost[town]):
        raise InputError(f"{request.edit.place} has a shortage cost for all that it needs. Take that away first.")
    rows = product_edits.demand_rows_of(network, town, request.product, request.period)
    return replace(network, demand=network.demand.with_values(rows, shortage_cost=request.value))


def _set_setting(field: str) -> Change:
    def change(network: Network, request: Request) -> Network:
        changed: dict[str, Any] = {field: request.value}
        return replace(network, settings=replace(network.settings, **changed))

    return change


def _move(network: Network, request: Request) -> Network:
    return network.with_facility_at(request.place, request.site)


def _add_depot(network: Network, request: Request) -> Network:
    name = request.edit.place.strip()
    if network.facilities.names.find(name) is not None:
        raise InputError(f'There is already a depot or hub named "{name}". Give the new one another name.')
    grown = network.with_depot(name, request.site, capacity=request.value)
    return product_edits.with_supply_for_new_depot(grown, request.product)


def _scale_demand(network: Network, request: Request) -> Network:
    if len(network.demand):
        meant = product_edits.demand_rows_of(network, _town_row(network, request), request.product, request.period)
        return product_edits.with_demand_scaled(network, meant, request.value)
    places = network.town_places() if request.place == EACH else np.array([request.place])
    rows = network.town_rows(places)
    return replace(network, towns=network.towns.with_values(rows, demand=network.towns.demand[rows] * request.value))


def _set_lane(figure: LaneFigure) -> Change:
    def change(network: Network, request: Request) -> Network:
        ends = network.moved_ends(request.place, request.to)
        rule = LaneRule(request.place, request.to, figure, request.value, ends, request.edit.lane, request.product)
        return network.with_rule(rule)

    return change


def _close_lane(network: Network, request: Request) -> Network:
    return _set_lane("closed")(network, replace(request, value=True))


def _set_lane_cost(network: Network, request: Request) -> Network:
    change = _close_lane if request.value >= NO_LANE_COST else _set_lane("cost")
    return change(network, request)


def _serve_from(network: Network, request: Request) -> Network:
    return network.with_rule(ServeFrom(request.to, request.place, network.moved_ends(request.to, request.place)))


def _lane_action(name: str, sentence: str, change: Change, value: Kind | None, *, unlimited: bool = False) -> Action:
    sentence = "{place} → {to}: " + sentence
    return Action(name, sentence, change, "origin", "destination", value, may_be_unlimited=unlimited, by_product=True)


def _facility_action(name: str, change: Change, value: Kind, **more: Any) -> Action:
    sentence = "{place}: " + name.removeprefix("set ") + " {value}"
    return Action(name, sentence, change, "facility", value=value, **more)


def _town_action(name: str, sentence: str, change: Change, place: Role, value: Kind, **more: Any) -> Action:
    return Action(name, "{place}: " + sentence, change, place, value=value, by_product=True, by_period=True, **more)


ACTIONS = {
    action.name: action
    for action in (
        Action("close", "Close {place}", _set_status(Status.CLOSED), "facility"),
        Action("open", "Open {place}", _set_status(Status.OPEN), "facility"),
        Action("move", "Move {place} to {to}", _move, "facility", "site"),
        Action(
            "add depot",
            "Add {place} at {to} (supply: {value})",
            _add_depot,
            "new name",
            "site",
            Kind.QUANTITY,
            blank=math.inf,
            may_be_unlimited=True,
            by_product=True,
        ),
        _facility_action(
            "set supply", _set_supply, Kind.QUANTITY, may_be_unlimited=True, by_product=True, by_period=True
        ),
        _facility_action("set minimum", _set_minimum, Kind.QUANTITY, by_period=True),
        _facility_action("set handling cost", _set_facility("handling_cost"), Kind.UNIT_COST),
        _facility_action("set fixed cost", _set_facility("fixed_cost"), Kind.MONEY),
        _town_action("set demand", "demand {value}", _set_demand, "town", Kind.QUANTITY),
        _town_action("scale demand", "demand × {value}", _scale_demand, "town or all", Kind.SHARE),
        _town_action(
            "set shortage cost", "shortage cost {value}", _set_shortage_cost, "town", Kind.UNIT_COST, blank=math.nan
        ),
        Action("serve from", "Serve {place} only from {to}", _serve_from, "town", "origin"),
        _lane_action("close lane", "closed", _close_lane, None),
        _lane_action("set lane cost", "cost {value}", _set_lane_cost, Kind.UNIT_COST, unlimited=True),
        _lane_action("set lane distance", "distance {value}", _set_lane("distance"), Kind.DISTANCE),
        _lane_action("set lane minimum", "minimum {value}", _set_lane("minimum"), Kind.QUANTITY),
        _lane_action("set lane capacity", "capacity {value}", _set_lane("capacity"), Kind.QUANTITY, unlimited=True),
        Action("set rate", "Cost per unit distance {value}", _set_setting("cost_per_distance"), value=Kind.NUMBER),
        Action(
            "set maximum distance",
            "Maximum distance {value}",
            _set_setting("maximum_distance"),
            value=Kind.DISTANCE,
            may_be_unlimited=True,
        ),
    )
}


def action_named(name: str) -> Action:
    action = ACTIONS.get(name_key(name))
    if action is None:
        remedy = Names(ACTIONS).suggestion(name) or f" Use one of: {', '.join(ACTIONS)}."
        raise InputError(f'"{name}" is not an action.{remedy}')
    return action


def checked_edit(edit: Edit) -> Edit:
    """The edit with its action's own spelling and its blank filled in. Raises if it could work on no network."""
    action = action_named(edit.action)
    for role, given, heading in ((action.place, edit.place, "Place"), (action.to, edit.to, "To")):
        if role not in (None, "town or all") and not given.strip():
            raise InputError(f'"{action.name}" needs a name under {heading}.')
        # Passing over the name would close a whole depot, or set every lane's rate, where less was meant.
        if role is None and name_key(given) not in _NO_NAME:
            raise InputError(f'"{action.name}" takes nothing under {heading}. Remove "{given}", or use another action.')
    for allowed, given, heading in (
        (action.by_product, edit.product, "Product"),
        (action.by_period, edit.period, "Period"),
    ):
        if not allowed and name_key(given) not in _NO_NAME:
            raise InputError(f'"{action.name}" holds for every {heading.lower()}. Remove "{given}" under {heading}.')
    if action.value is None:
        return replace(edit, action=action.name, value=None)
    value = action.blank if edit.value is None or math.isnan(edit.value) else edit.value
    if value is None or (math.isinf(value) and (value < 0 or not action.may_be_unlimited)):
        raise InputError(f'"{action.name}" needs a number under Value.')
    if value < 0 and action.value in (Kind.QUANTITY, Kind.DISTANCE, Kind.SHARE, Kind.NUMBER):
        raise InputError(f'"{action.name}" cannot take {value:g}. Give a Value of 0 or more.')
    return replace(edit, action=action.name, value=value)


def with_edit(network: Network, edit: Edit, find_site: Callable[[str], Location]) -> Network:
    """Raises InputError for a name or a figure that cannot be used. Only laying the lanes shows the other faults."""
    edit = checked_edit(edit)
    action = ACTIONS[edit.action]
    request = Request(
        edit,
        value=math.nan if edit.value is None else float(edit.value),
        place=_place_in_role(network, edit.place, action.place),
        to=_place_in_role(network, edit.to, action.to),
        site=find_site(edit.to) if action.to == "site" else Location(""),
        product=_position(network.products.names, edit.product, "product"),
        period=_position(network.periods, edit.period, "period"),
    )
    edited = action.change(network, request)
    return edited if edited.edited_from else replace(edited, edited_from=network)


def _position(names: Names, name: str, noun: str) -> int:
    position = names.find(name)
    if position is not None:
        return position
    if name_key(name) in _NO_NAME:
        return EACH
    remedy = names.suggestion(name) or (f" Use {listed(names, 12, 'or')}." if names else " Leave it blank.")
    raise InputError(f'There is no {noun} named "{name}".{remedy}')


def _place_in_role(network: Network, name: str, role: Role | None) -> int:
    names_one_place = role in _KINDS and name.strip()
    return _place(network, name, _KINDS[role]) if names_one_place else EACH


def describe(edit: Edit, settings: Settings) -> str:
    """The edit in a few words, such as "Move Cork to Mallow"."""
    action = ACTIONS.get(name_key(edit.action))
    if action is None:
        return f"{edit.action} {edit.place} {edit.to}".strip()
    value = action.blank if edit.value is None else edit.value
    figure = settings.figure(value, action.value) if action.value and value is not None else ""
    to = edit.to if edit.lane is None else f"{edit.to} (lane {edit.lane})"
    place = edit.place or ("All towns" if action.place == "town or all" else "?")
    sentence = action.sentence.format(place=place, to=to or "?", value=figure or "none")
    scope = ", ".join(filter(None, (edit.product.strip(), edit.period.strip())))
    return f"{sentence} ({scope})" if scope else sentence


def scenario_named(network: Network, name: str) -> Scenario:
    names = Names(scenario.name for scenario in network.scenarios)
    if (position := names.find(name)) is not None:
        return network.scenarios[position]
    if name_key(name) == name_key(BASELINE):
        return Scenario(BASELINE)
    remedy = names.suggestion(name) or (f" It has {listed(names, 12)}." if names else " Add a Scenarios sheet.")
    raise InputError(f'{network.source.name} has no scenario named "{name}".{remedy}')
