"""Turns what the planner types or pastes into the baseline into corrections."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

import numpy as np

from depotplan.geography.corrected import shown_rows, shown_values
from depotplan.gui.state.typed_edits import means_no_lane, typed_figure
from depotplan.model import columns
from depotplan.model.arrays import Ints
from depotplan.model.columns import NO_LANE_COST, Column, Sheet
from depotplan.model.correcting.checks import is_price, stored_values
from depotplan.model.correcting.tables import (
    SETTINGS_ROW,
    find_rows,
    has_names,
    key_columns,
    key_text,
    numbered,
    row_names,
    values_at,
)
from depotplan.model.correcting.wording import row_label
from depotplan.model.corrections import Correction, CorrectionAction, RowName, Value
from depotplan.model.messages import InputError
from depotplan.model.network import Network

Typed = Mapping[Column, str]
"""The texts for one row."""
_Values = dict[Column, Value]
_Item = TypeVar("_Item")
_COST = columns.LANES.column("cost")
_DISTANCE = columns.LANES.column("distance")


def typed_value(column: Column, text: str) -> Value:
    """A blank means what it means in the workbook."""
    if column.kind.is_text:
        return " ".join(text.split())
    if is_price(column) and means_no_lane(text):
        return math.inf
    figure = typed_figure(text)
    if figure is None:
        return float(column.blank)
    return math.inf if is_price(column) and figure >= NO_LANE_COST else figure


def settings_corrections(network: Network, typed: Typed) -> list[Correction]:
    """One for each setting, so that each can be taken back."""
    sheet = columns.SETTINGS
    rows = [(SETTINGS_ROW, {column: typed_value(column, text)}) for column, text in typed.items()]
    return _corrections(network, "set", sheet, rows)


def cell_corrections(network: Network, sheet: Sheet, typed: Mapping[int, Typed]) -> list[Correction]:
    """For the cells of rows that are there, by their positions."""
    names = row_names(network, sheet, shown_rows(network, sheet), np.array(list(typed), np.int64))
    keys = key_columns(sheet)
    if has_names(sheet) and any(keys[0] in texts for texts in typed.values()):
        (texts, *others) = typed.values()
        if others or len(texts) > 1:
            raise InputError("Names are changed one at a time. To take rows away, use Delete rows.")
        return [Correction("rename", sheet.name, names, {"names": (typed_value(keys[0], texts[keys[0]]),)})]
    if sheet is columns.LANES and any(column in keys for texts in typed.values() for column in texts):
        raise InputError("A lane keeps its two ends. Add the lane that you want in the last row, and delete this one.")
    return named_corrections(network, sheet, list(zip(names, typed.values(), strict=True)))


def named_corrections(network: Network, sheet: Sheet, typed: Sequence[tuple[RowName, Typed]]) -> list[Correction]:
    rows = [(name, _values(sheet, name, texts)) for name, texts in typed]
    if sheet is columns.LANES:
        _settle_blank_prices(network, rows)
    return _corrections(network, "set", sheet, rows)


def record_corrections(network: Network, sheet: Sheet, records: Sequence[Typed]) -> list[Correction]:
    """For whole rows, with their names. A place, product or lane that is there is updated, and the rest are added."""
    keys = key_columns(sheet)
    names = numbered([tuple(key_text(typed_value(key, each.get(key, ""))) for key in keys) for each in records])
    for name, record in zip(names, records, strict=True):
        if missing := [column.heading for column in keys if column.required and not record.get(column)]:
            raise InputError(f"One of the new rows has no name under {missing[0]}.")
        if name.number and has_names(sheet):
            raise InputError(f'"{name.names[0]}" is there twice. Keep one of them, or give each its own name.')
    is_there = np.zeros(len(records), bool)
    if has_names(sheet) or sheet is columns.LANES:
        is_there = find_rows(network, sheet, shown_rows(network, sheet), names) >= 0
    updated = []
    added = []
    for name, record, exists in zip(names, records, is_there, strict=True):
        figures = {column: text for column, text in record.items() if column not in keys}
        if exists:
            updated.append((name, figures))
        elif sheet is columns.LANES:
            # So that an unknown place is refused with the nearest spelling.
            stored_values(network, sheet, {key.field: [record[key]] for key in keys})
            added.append((name, _values(sheet, name, figures)))
        else:
            added.append((name, _values(sheet, name, record)))
    return [*_corrections(network, "add", sheet, added), *named_corrections(network, sheet, updated)]


def still_needed(network: Network, sheet: Sheet, draft: Typed) -> list[str]:
    """The headings under which a new row needs something before it can be added."""
    needed: list[tuple[Column, ...]]
    if has_names(sheet):
        needed = [(sheet.columns[0],)]
    else:
        is_named = {"product": len(network.products), "period": len(network.periods)} if sheet is columns.DEMAND else {}
        needed = [(column,) for column in sheet.columns if column.required or is_named.get(column.refers)]
    if sheet in (columns.LANES, columns.PRODUCT_LANES, columns.RATES):
        prices = ("distance", "cost", "cost_per_distance")
        needed.append(tuple(column for column in sheet.columns if column.field in prices))
    return [" or ".join(each.heading for each in either) for either in needed if not any(map(draft.get, either))]


def deletion(network: Network, sheet: Sheet, positions: Ints) -> Correction:
    return Correction("delete", sheet.name, row_names(network, sheet, shown_rows(network, sheet), positions))


def pair_names(network: Network, origin: Ints, destination: Ints) -> list[RowName]:
    ends = columns.LANES.columns[:2]
    pairs = network.lane_rows.of(origin, destination)
    names = [map(str, values_at(network, pairs, column, np.arange(len(pairs)))) for column in ends]
    return [RowName(each) for each in zip(*names, strict=True)]


def _values(sheet: Sheet, name: RowName, texts: Typed) -> _Values:
    try:
        return {column: typed_value(column, text) for column, text in texts.items()}
    except InputError as error:
        raise InputError(f"{row_label(sheet, name)}: {error}") from None


def _settle_blank_prices(network: Network, rows: list[tuple[RowName, _Values]]) -> None:
    """To clear a lane's only price takes the lane away, as in a grid. A price that a grid gives cannot be cleared."""
    names = [name for name, _ in rows]
    shown = {column: shown_values(network, columns.LANES, column.field, names) for column in (_COST, _DISTANCE)}
    listed = find_rows(network, columns.LANES, network.lane_rows, names)
    for at, (name, values) in enumerate(rows):
        for column, other in ((_COST, _DISTANCE), (_DISTANCE, _COST)):
            if column not in values or not _is_blank(values[column]):
                continue
            if _is_blank(shown[column][at]):
                del values[column]
            elif _is_blank(values.get(other, shown[other][at])):
                values[column] = math.inf
            elif listed[at] < 0 or math.isnan(getattr(network.lane_rows, column.field)[listed[at]]):
                raise InputError(
                    f"The {column.heading.lower()} of {row_label(columns.LANES, name)} comes from a grid, roads or "
                    "coordinates, and cannot be cleared. Type another, or x for no lane."
                )


def _is_blank(value: Value | None) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def _corrections(
    network: Network, action: CorrectionAction, sheet: Sheet, rows: Sequence[tuple[RowName, _Values]]
) -> list[Correction]:
    """One for each set of columns. Rows that would stay as they are make none."""
    corrections = []
    for changed, group in _grouped(rows, lambda row: tuple(row[1])).items():
        names = tuple(name for name, _ in group)
        values = {column.field: tuple(each[column] for _, each in group) for column in changed}
        was = {field: shown_values(network, sheet, field, names) for field in values} if action == "set" else {}
        if action == "set" and all(list(map(str, values[field])) == list(map(str, was[field])) for field in values):
            continue
        typed_over = {field: (each[0],) for field, each in was.items() if len(each) == 1 and each[0] is not None}
        corrections.append(Correction(action, sheet.name, names, values, typed_over))
    return corrections


def _grouped(
    items: Sequence[_Item], key: Callable[[_Item], tuple[Column, ...]]
) -> dict[tuple[Column, ...], list[_Item]]:
    groups: dict[tuple[Column, ...], list[_Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups
