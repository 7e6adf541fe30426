"""Turns what the planner types into a figure, or into an edit."""

import math

from PySide6.QtCore import QLocale

from depotplan.geography.lanes import lanes_of
from depotplan.geography.pairs import lanes_between
from depotplan.model import columns
from depotplan.model.actions import ACTIONS, checked_edit
from depotplan.model.columns import Column, Kind, Sheet, Status
from depotplan.model.messages import InputError
from depotplan.model.names import name_key
from depotplan.model.network import AS_DESTINATION, AS_ORIGIN, Network
from depotplan.model.scenario import Edit

STATUS_ACTIONS = {Status.OPEN.value: "open", Status.CLOSED.value: "close"}


def typed_figure(text: str) -> float | None:
    """None for a blank."""
    from depotplan.files.reading.numbers import UNLIMITED_MARKS, parse_figure

    if not text.strip():
        return None
    if name_key(text) in UNLIMITED_MARKS:
        return math.inf
    figure = parse_figure(text)
    if figure is None:
        raise InputError(f'"{text}" is not a number. Type one such as 1250 or 0.75.')
    if figure.is_ambiguous and "," in text and QLocale.system().decimalPoint() == ",":
        raise InputError(f'"{text}" can be read in two ways. Type {figure.with_point:g} or {figure.with_comma:g}.')
    return figure.value(".")


def is_editable(column: Column) -> bool:
    return bool(column.action) or column.kind is Kind.STATUS


def edit_for_cell(network: Network, sheet: Sheet, row: int, column: Column, text: str) -> Edit:
    """The edit that puts `text` in a cell of the data. A blank means what it means in the workbook."""
    if not is_editable(column):
        raise InputError(f"A scenario cannot change {column.heading}. Change it in the workbook, and reload.")
    place, to, lane = _subject(network, sheet, row)
    if column.kind is Kind.STATUS:
        if name_key(text) not in STATUS_ACTIONS:
            raise InputError(f'A scenario can make a status "open" or "closed", not "{text}".')
        return Edit(STATUS_ACTIONS[name_key(text)], place)
    if ACTIONS[column.action].to == "site":
        return checked_edit(Edit(column.action, place, text or place))
    value = typed_figure(text)
    if value is None and not math.isnan(float(column.blank)):
        value = float(column.blank)
    edit = Edit(column.action, place, to, value, lane)
    checked_edit(edit)
    return edit


def _subject(network: Network, sheet: Sheet, row: int) -> tuple[str, str, int | None]:
    """An edit's place, its other end, and which of that pair's lanes it means if there are several."""
    if sheet is columns.LANES:
        lanes = lanes_of(network)
        origin, destination = int(lanes.origin[row]), int(lanes.destination[row])
        twins = lanes_between(lanes, origin, destination).tolist()
        ends = network.exact_name(origin, AS_ORIGIN), network.exact_name(destination, AS_DESTINATION)
        return *ends, twins.index(row) + 1 if len(twins) > 1 else None
    if sheet is columns.SETTINGS:
        return "", "", None
    if sheet is columns.TOWNS:
        return network.towns.names[row], "", None
    return network.exact_name(row + (len(network.depots) if sheet is columns.HUBS else 0), AS_ORIGIN), "", None
