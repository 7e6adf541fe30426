"""Reads the settings and the scenarios."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from depotplan.files.reading.building.place_figures import check_names
from depotplan.files.reading.choices import Option
from depotplan.files.reading.finding.settings import is_flat_fee, is_lane_limit
from depotplan.files.reading.formats.cells import Content
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.ledger import Reason
from depotplan.files.reading.tables.parts import Block, Listing, Setting
from depotplan.files.reading.tables.vocabulary import Role, column_for
from depotplan.model.actions import checked_edit
from depotplan.model.columns import DEPOTS, SCENARIOS, SETTINGS, Column, Kind
from depotplan.model.messages import InputError
from depotplan.model.names import Names, name_key
from depotplan.model.network import Network
from depotplan.model.scenario import BASELINE, Edit, Scenario
from depotplan.model.settings import Settings
from depotplan.model.wording import counted, listed

_HEADINGS = Names(column.heading for column in SETTINGS.columns)
_LANE_CAPACITY = SETTINGS.column("lane_capacity")
_TEXTS_OF_AN_EDIT = ("place", "to", "product", "period")
_LANE = Column("Lane", "lane", Kind.QUANTITY, "Which of several lanes between the same places, counted from 1.")


def read_settings(found: Sequence[Setting], context: Context, *, has_distances: bool) -> Settings:
    given: dict[str, Any] = {}
    by_column: dict[Column, list[Setting]] = {}
    for setting in found:
        if is_flat_fee(setting.label) and not setting.declared:
            continue
        column = _column_of(setting, context)
        if column and (setting.declared or has_distances or column is _LANE_CAPACITY):
            by_column.setdefault(column, []).append(setting)
    for column, rivals in by_column.items():
        setting = _choose([each for each in rivals if each.declared] or rivals, column, context)
        block = setting.value
        if column.kind.is_text:
            given[column.field] = block.text(0) if block.contents[0, 0] < Content.ERROR else ""
            continue
        context.report.read(column.heading.lower().replace("co2", "CO2"), block.area, block.text(0))
        value = float(context.values.read(block, replace(column, kind=Kind.QUANTITY))[0, 0])
        if column.field == "detour_factor" and value == 0:
            context.report.error(
                f"{block.cell(0)}: the detour factor cannot be 0. Type one such as 1.3.", block.cell(0)
            )
        given[column.field] = column.blank if math.isnan(value) else value
    return Settings(**given)


def check_lane_limit(network: Network, found: Sequence[Setting], context: Context) -> None:
    lanes = network.lane_rows
    limit = next(
        (each.value for each in found if is_lane_limit(each.label) and each.value in context.ledger.used), None
    )
    if limit and (lanes.minimum[np.isinf(lanes.capacity)] > network.settings.lane_capacity).any():
        context.report.error(f"{limit.cell(0)}: this capacity is below some lane's minimum. Raise it.", limit.cell(0))


def with_flat_fee(network: Network, found: Sequence[Setting], context: Context) -> Network:
    """A fee on each unit on every lane is the same as a handling cost at every place that sends."""
    fees = [each for each in found if is_flat_fee(each.label) and not each.declared]
    towns_send = (network.lane_rows.origin >= network.first_town).any()
    if not network.settings.has_rate or towns_send:
        return network
    for fee in fees:
        cell = fee.value.cell(0)
        context.report.read("fee on each unit", fee.value.area, fee.value.text(0))
        context.report.warn(
            f'{cell} ("{fee.label.text}") was charged on each unit sent, on top of the cost by distance, and is shown '
            "as handling. If it is paid only once for a lane, mark it as ignored.",
            cell,
        )
        amount = np.nan_to_num(context.values.read(fee.value, DEPOTS.column("handling_cost"))[0, 0])
        network = replace(
            network,
            depots=replace(network.depots, handling_cost=network.depots.handling_cost + amount),
            hubs=replace(network.hubs, handling_cost=network.hubs.handling_cost + amount),
        )
    return network


def _column_of(setting: Setting, context: Context) -> Column | None:
    label = setting.label
    if column := column_for(SETTINGS, label, Role.NONE):
        return column
    if is_lane_limit(label):
        return _LANE_CAPACITY
    if "co" in label.words or "emission" in label.text.lower():
        return SETTINGS.column("co2_per_distance")
    if label.role is Role.RATE:
        return SETTINGS.column("cost_per_distance")
    if label.role is Role.DISTANCE and label.has({"max", "maximum"}):
        return SETTINGS.column("maximum_distance")
    cell = setting.value.cell(0)
    unknown = f'"{label.text}" is not a setting'
    if suggestion := _HEADINGS.suggestion(label.text):
        context.report.error(f"{cell}: {unknown}.{suggestion}", cell)
    else:
        context.report.warn(f"{cell}: {unknown}, and was not used. The settings are {listed(_HEADINGS, 12)}.", cell)
    return None


def _choose(rivals: list[Setting], column: Column, context: Context) -> Setting:
    distinct = list({each.value.text(0): each for each in rivals}.values())
    context.ledger.leave_out(Reason.NOT_CHOSEN, (each.value for each in rivals))
    if len(distinct) == 1:
        return distinct[0]
    options = [
        Option(f"{each.label.text}: {each.value.text(0)}", str(each.value.area), each.value.area) for each in distinct
    ]
    return distinct[context.report.choose(f'"{column.heading}" is given more than once.', options)[0]]


def read_scenarios(listing: Listing, context: Context) -> tuple[Scenario, ...]:
    report = context.report
    (names, actions) = listing.axes
    blocks = {" ".join(each.heading.words): each.block for each in reversed(listing.series)}
    values = _figures(blocks.get("value"), replace(SCENARIOS.column("value"), blank=math.inf), len(names), context)
    lanes = _figures(blocks.get("lane"), _LANE, len(names), context)
    check_names(actions.only(actions.block.contents[:, 0] != Content.BLANK), report, may_repeat=True)
    edits: dict[str, tuple[str, list[Edit]]] = {}
    name = ""
    for row in range(len(names)):
        # A scenario's name may be written once, over its rows.
        name = names.names[row] or name
        cell = actions.block.cell(row)
        if not name or name_key(name) == name_key(BASELINE):
            cell = names.block.cell(row)
            report.error(f'{cell}: a scenario needs a name, and one other than "{BASELINE}".', cell)
            continue
        texts = {heading: blocks[heading].text(row) for heading in _TEXTS_OF_AN_EDIT if heading in blocks}
        value = None if math.isnan(values[row]) else values[row]
        edit = Edit(actions.names[row], value=value, lane=int(lanes[row]) if lanes[row] >= 1 else None, **texts)
        if not edit.action and (any(texts.values()) or value is not None):
            report.error(f"{cell}: this row has no action. Type one, such as close or move.", cell)
        try:
            edits.setdefault(name_key(name), (name, []))[1].extend([checked_edit(edit)] if edit.action else [])
        except InputError as error:
            report.error(f"{cell}: {error}", cell)
    report.read("scenarios", actions.block.area, counted(len(edits), "scenario"))
    return tuple(Scenario(name, tuple(rows)) for name, rows in edits.values())


def _figures(block: Block | None, column: Column, count: int, context: Context) -> list[float]:
    return (context.values.read(block, column)[:, 0] if block else np.full(count, np.nan)).tolist()
