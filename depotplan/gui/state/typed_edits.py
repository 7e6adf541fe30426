"""Turns what the planner types into a figure, or into an edit."""

import math
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QLocale

from depotplan.geography.lanes import lanes_of
from depotplan.geography.pairs import lanes_between
from depotplan.model import columns
from depotplan.model.actions import ACTIONS, checked_edit
from depotplan.model.columns import Column, Kind, Sheet, Status
from depotplan.model.correcting.checks import is_price
from depotplan.model.correcting.tables import count_rows, key_columns, row_names, rows_of
from depotplan.model.correcting.wording import row_label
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


def means_no_lane(text: str) -> bool:
    from depotplan.files.reading.numbers import is_mark

    return is_mark(text)


def is_editable(sheet: Sheet, column: Column) -> bool:
    """In a scenario."""
    return (bool(column.action) or column.kind is Kind.STATUS) and sheet is not columns.ROADS


def edit_for_cell(network: Network, sheet: Sheet, row: int, column: Column, text: str) -> Edit:
    """The edit that puts `text` in a cell of the data. A blank means what it means in the workbook."""
    if not is_editable(sheet, column):
        raise InputError(f"A scenario cannot change {column.heading}. Select Baseline to change it for every scenario.")
    subject = _subject(network, sheet, row)
    if column.kind is Kind.STATUS:
        if name_key(text) not in STATUS_ACTIONS:
            raise InputError(f'A scenario can make a status "open" or "closed", not "{text}".')
        return replace(subject, action=STATUS_ACTIONS[name_key(text)])
    if ACTIONS[column.action].to == "site":
        return checked_edit(Edit(column.action, subject.place, text or subject.place))
    return _with_figure(subject, column, text)


def edit_for_pair(network: Network, origin: int, destination: int, column: Column, text: str) -> Edit:
    """For a cell of a grid of lanes, in which a blank is no lane."""
    return _with_figure(_pair(network, origin, destination), column, text or "x")


def _with_figure(subject: Edit, column: Column, text: str) -> Edit:
    if is_price(column) and means_no_lane(text):
        return replace(subject, action="close lane")
    value = typed_figure(text)
    if value is None and not math.isnan(float(column.blank)):
        value = float(column.blank)
    edit = replace(subject, action=column.action, value=value)
    checked_edit(edit)
    return edit


def _pair(network: Network, origin: int, destination: int) -> Edit:
    return Edit("", network.exact_name(origin, AS_ORIGIN), network.exact_name(destination, AS_DESTINATION))


def _subject(network: Network, sheet: Sheet, row: int) -> Edit:
    """An edit with no action yet, which names what the row is about."""
    if sheet is columns.SETTINGS:
        return Edit("")
    if sheet is columns.LANES:
        lanes = lanes_of(network)
        origin = int(lanes.origin[row])
        destination = int(lanes.destination[row])
        twins = lanes_between(lanes, origin, destination).tolist()
        return replace(_pair(network, origin, destination), lane=twins.index(row) + 1 if len(twins) > 1 else None)
    # The Lanes rows that name a product number the places as the baseline does.
    owner = network.baseline if sheet is columns.PRODUCT_LANES else network
    (name,) = row_names(owner, sheet, rows_of(owner, sheet), np.array([row]))
    if sheet in (columns.DEMAND, columns.SUPPLY) and count_rows(network, sheet, [name])[0] > 1:
        raise InputError(
            f"{sheet.name} has several rows for {row_label(sheet, name._replace(number=0))}, and a scenario sets "
            "them as one. Use Add edit to give their sum, or select Baseline to change this row."
        )
    named = dict(zip((column.field for column in key_columns(sheet)), name.names, strict=True))
    return Edit(
        "",
        name.names[0],
        named.get("destination", ""),
        product=named.get("product", ""),
        period=named.get("period", ""),
    )
