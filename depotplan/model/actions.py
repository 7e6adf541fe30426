"""Everything that a scenario can do. To add an action, write its function here and list it in `ACTIONS`.

The reader, the window's edit form, the template's notes and saved projects all follow that list.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from depotplan.model.arrays import Ints
from depotplan.model.columns import NO_LANE_COST, Kind, Status
from depotplan.model.messages import InputError
from depotplan.model.moves import add_depot, move_facility
from depotplan.model.names import Names, name_key
from depotplan.model.network import AS_DESTINATION, AS_ORIGIN, Lanes, Network, PlaceKind
from depotplan.model.scenario import Edit
from depotplan.model.settings import Settings
from depotplan.model.survey import Survey
from depotplan.model.wording import listed

Role = Literal["facility", "town", "town or all", "new name", "site", "origin", "destination"]
Change = Callable[[Network, Edit, Survey], Network]
_FACILITY: tuple[PlaceKind, ...] = ("depot", "hub")
_NO_NAME = ("", "-", "–", "—", "n/a", "all")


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


def _place(network: Network, name: str, kinds: tuple[PlaceKind, ...]) -> int:
    place = network.find_place(name, kinds)
    if place is None:
        names = {("town",): network.towns.names, _FACILITY: network.facilities.names}.get(kinds, network.place_names)
        raise InputError(f'There is no {listed(kinds, joiner="or")} named "{name}".{names.suggestion(name)}')
    return place


def facility_named(network: Network, name: str) -> int:
    """Raises with a suggestion if there is no such depot or hub."""
    return _place(network, name, _FACILITY)


def _town(network: Network, name: str) -> int:
    return _place(network, name, ("town",)) - network.first_town


def _set_status(status: Status) -> Change:
    def change(network: Network, edit: Edit, _: Survey) -> Network:
        place = _place(network, edit.place, _FACILITY)
        if status is Status.OPEN and network.facilities.in_use[place]:
            return network
        return network.with_facility(place, status=status)

    return change


def _set_facility(field: str) -> Change:
    return lambda network, edit, _: network.with_facility(_place(network, edit.place, _FACILITY), **{field: edit.value})


def _set_town(field: str) -> Change:
    return lambda network, edit, _: replace(
        network, towns=network.towns.with_values(_town(network, edit.place), **{field: edit.value})
    )


def _set_setting(field: str) -> Change:
    return lambda network, edit, _: replace(network, settings=replace(network.settings, **{field: edit.value}))  # type: ignore[arg-type]


def _move(network: Network, edit: Edit, survey: Survey) -> Network:
    return move_facility(network, _place(network, edit.place, _FACILITY), edit.to, survey)


def _add_depot(network: Network, edit: Edit, survey: Survey) -> Network:
    if network.facilities.names.find(edit.place) is not None:
        raise InputError(f'There is already a depot or hub named "{edit.place}". Give the new one another name.')
    return add_depot(network, edit.place.strip(), edit.to, math.inf if edit.value is None else edit.value, survey)


def _scale_demand(network: Network, edit: Edit, _: Survey) -> Network:
    towns = network.towns
    rows = np.array([_town(network, edit.place)]) if edit.place.strip() else np.arange(len(towns))
    return replace(network, towns=towns.with_values(rows, demand=towns.demand[rows] * (edit.value or 0)))


def _lane_rows(network: Network, edit: Edit) -> tuple[int, int, Ints]:
    origin, destination = _place(network, edit.place, AS_ORIGIN), _place(network, edit.to, AS_DESTINATION)
    rows = np.flatnonzero((network.lanes.origin == origin) & (network.lanes.destination == destination))
    return origin, destination, rows if edit.lane is None else rows[edit.lane - 1 : edit.lane]


def _change_lanes(network: Network, edit: Edit, **values: float | None) -> Network:
    origin, destination, rows = _lane_rows(network, edit)
    if len(rows):
        return replace(network, lanes=network.lanes.with_values(rows, **values))
    if (
        edit.lane is None
        and edit.value is not None
        and math.isfinite(edit.value)
        and values.keys() & {"cost", "distance"}
    ):
        return replace(network, lanes=network.lanes.joined(Lanes.of([origin], [destination], **values)))  # type: ignore[arg-type]
    remedy = "Lanes are one-way." if edit.action == "close lane" else '"set lane cost" makes one.'
    raise InputError(f"There is no such lane from {edit.place} to {edit.to}. {remedy}")


def _close_lane(network: Network, edit: Edit, _: Survey) -> Network:
    return _change_lanes(network, edit, minimum=0, capacity=0)


def _set_lane(field: str) -> Change:
    return lambda network, edit, _: _change_lanes(network, edit, **{field: edit.value})


def _set_lane_cost(network: Network, edit: Edit, survey: Survey) -> Network:
    if edit.value is not None and edit.value >= NO_LANE_COST:
        return _close_lane(network, edit, survey)
    return _change_lanes(network, edit, cost=edit.value)


def _set_lane_distance(network: Network, edit: Edit, _: Survey) -> Network:
    return _change_lanes(network, edit, distance=edit.value, estimated=False)


def _serve_from(network: Network, edit: Edit, _: Survey) -> Network:
    """Leaves no room on the town's other lanes. Their minimums stay, so that a broken one is reported."""
    town, supplier = _place(network, edit.place, ("town",)), _place(network, edit.to, AS_ORIGIN)
    rows = np.flatnonzero(network.lanes.destination == town)
    others = rows[network.lanes.origin[rows] != supplier]
    if len(others) == len(rows):
        raise InputError(f'There is no lane from {edit.to} to {edit.place}. "set lane cost" makes one.')
    return replace(network, lanes=network.lanes.with_values(others, capacity=0))


def _lane_action(name: str, sentence: str, change: Change, value: Kind | None, *, unlimited: bool = False) -> Action:
    return Action(name, "{place} → {to}: " + sentence, change, "origin", "destination", value, None, unlimited)


def _facility_action(name: str, field: str, value: Kind, *, unlimited: bool = False) -> Action:
    sentence = "{place}: " + name.removeprefix("set ") + " {value}"
    return Action(name, sentence, _set_facility(field), "facility", None, value, None, unlimited)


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
        ),
        _facility_action("set supply", "capacity", Kind.QUANTITY, unlimited=True),
        _facility_action("set minimum", "minimum", Kind.QUANTITY),
        _facility_action("set handling cost", "handling_cost", Kind.UNIT_COST),
        _facility_action("set fixed cost", "fixed_cost", Kind.MONEY),
        Action("set demand", "{place}: demand {value}", _set_town("demand"), "town", value=Kind.QUANTITY),
        Action("scale demand", "{place}: demand × {value}", _scale_demand, "town or all", value=Kind.SHARE),
        Action(
            "set shortage cost",
            "{place}: shortage cost {value}",
            _set_town("shortage_cost"),
            "town",
            None,
            Kind.UNIT_COST,
            math.nan,
        ),
        Action("serve from", "Serve {place} only from {to}", _serve_from, "town", "origin"),
        _lane_action("close lane", "closed", _close_lane, None),
        _lane_action("set lane cost", "cost {value}", _set_lane_cost, Kind.UNIT_COST, unlimited=True),
        _lane_action("set lane distance", "distance {value}", _set_lane_distance, Kind.DISTANCE),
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
    if action.value is None:
        return replace(edit, action=action.name, value=None)
    value = action.blank if edit.value is None or math.isnan(edit.value) else edit.value
    if value is None or (math.isinf(value) and (value < 0 or not action.may_be_unlimited)):
        raise InputError(f'"{action.name}" needs a number under Value.')
    if value < 0 and action.value in (Kind.QUANTITY, Kind.DISTANCE, Kind.SHARE, Kind.NUMBER):
        raise InputError(f'"{action.name}" cannot take {value:g}. Give a Value of 0 or more.')
    return replace(edit, action=action.name, value=value)


def describe(edit: Edit, settings: Settings) -> str:
    """The edit in a few words, such as "Move Cork to Mallow"."""
    action = ACTIONS.get(name_key(edit.action))
    if action is None:
        return f"{edit.action} {edit.place} {edit.to}".strip()
    value = action.blank if edit.value is None else edit.value
    figure = settings.figure(value, action.value) if action.value and value is not None else ""
    to = edit.to if edit.lane is None else f"{edit.to} (lane {edit.lane})"
    place = edit.place or ("All towns" if action.place == "town or all" else "?")
    return action.sentence.format(place=place, to=to or "?", value=figure or "none")
