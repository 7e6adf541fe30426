"""A network's tables as their declarations describe them, with rows found by their names."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from depotplan.model import columns
from depotplan.model.arrays import Floats, Ints
from depotplan.model.columns import EACH, Column, Sheet
from depotplan.model.corrections import RowName, Value
from depotplan.model.messages import InputError
from depotplan.model.names import Names, name_key
from depotplan.model.network import AS_DESTINATION, AS_ORIGIN, Network, PlaceKind, Roads
from depotplan.model.rows import Rows, SheetRows

NOT_FOUND = -2
SHEETS = {sheet.name: sheet for sheet in (*columns.TABLES.values(), columns.ROADS, columns.SETTINGS)}
PLACE_KINDS: dict[Sheet, PlaceKind] = {columns.DEPOTS: "depot", columns.HUBS: "hub", columns.TOWNS: "town"}
SETTINGS_ROW = RowName(())
_FIELDS = {sheet: field for field, sheet in columns.TABLES.items()}


@dataclass(frozen=True, eq=False)
class _RoadRows(SheetRows):
    sheet = columns.ROADS
    start: Ints
    end: Ints
    distance: Floats


def rows_of(network: Network, sheet: Sheet) -> Rows:
    if sheet is not columns.ROADS:
        rows: Rows = getattr(network, _FIELDS[sheet])
        return rows
    roads = network.roads
    return _RoadRows(roads.start, roads.end, roads.distance) if roads else _RoadRows.of()


def with_rows(network: Network, sheet: Sheet, rows: Any) -> Network:
    if sheet is columns.ROADS:
        roads = Roads(network.names_of("junction"), rows.start, rows.end, rows.distance)
        return replace(network, roads=roads if len(rows) else None)
    if sheet is columns.DEMAND and (len(rows) or len(network.demand)):
        return network.with_demand(rows)
    changed: dict[str, Any] = {_FIELDS[sheet]: rows}
    return replace(network, **changed)


def has_names(sheet: Sheet) -> bool:
    """Whether it is a list of places or products, to which other tables refer."""
    return sheet.columns[0].field == "names"


def key_columns(sheet: Sheet) -> tuple[Column, ...]:
    """Those that tell one row from another."""
    if has_names(sheet):
        return sheet.columns[:1]
    if sheet is columns.RATES:
        return sheet.column("leg"), sheet.column("up_to")
    return tuple(column for column in sheet.columns if column.refers)


def values_at(network: Network, rows: object, column: Column, positions: Ints) -> tuple[Value, ...]:
    """With names in place of positions."""
    stored = getattr(rows, column.field)
    if isinstance(stored, tuple):
        return tuple(str(stored[at]) for at in positions.tolist())
    values = stored[positions].tolist()
    if not column.refers:
        return tuple(values)
    listed = network.names_of(column.refers)
    names = {EACH: ""}
    for at in set(values) - {EACH}:
        names[at] = network.exact_name(at, _kinds(column)) if column.refers == "place" else listed[at]
    return tuple(names[at] for at in values)


def positions_of(network: Network, column: Column, names: Sequence[Value]) -> Ints:
    """For a column that refers to something: `EACH` for a blank, and `NOT_FOUND` for an unknown name."""
    listed = network.names_of(column.refers)
    found = {}
    for name in map(str, set(names)):
        at = network.find_place(name, _kinds(column)) if column.refers == "place" else listed.find(name)
        unknown = NOT_FOUND if name else EACH
        found[name] = unknown if at is None else at
    return np.array([found[str(name)] for name in names], np.int32)


def no_such(network: Network, column: Column, name: str) -> InputError:
    nouns = {"place": "depot, hub or town", "facility": "depot or hub"}
    noun = nouns.get(column.refers, column.refers)
    remedy = network.names_of(column.refers).suggestion(name) or " Add it to its own table first."
    return InputError(f'There is no {noun} named "{name}".{remedy}')


def key_text(value: Value) -> str:
    if isinstance(value, str):
        return value
    return f"{value:.15g}" if np.isfinite(value) else ""


def numbered(names: Sequence[tuple[str, ...]]) -> tuple[RowName, ...]:
    """Counts the rows that have the same names."""
    seen = Counter[tuple[str, ...]]()
    row_names = []
    for each in names:
        key = tuple(map(name_key, each))
        row_names.append(RowName(each, seen[key]))
        seen[key] += 1
    return tuple(row_names)


def row_names(network: Network, sheet: Sheet, rows: Rows, positions: Ints) -> tuple[RowName, ...]:
    keys = [values_at(network, rows, column, positions) for column in key_columns(sheet)]
    names = [tuple(map(key_text, each)) for each in zip(*keys, strict=True)]
    if has_names(sheet):
        return tuple(map(RowName, names))
    own, _ = _codes(network, sheet, rows, ())
    order = np.argsort(own, kind="stable")
    rank = np.empty(len(own), np.int64)
    rank[order] = np.arange(len(own))
    numbers = rank[positions] - np.searchsorted(own[order], own[positions])
    return tuple(map(RowName, names, numbers.tolist()))


def find_rows(network: Network, sheet: Sheet, rows: Rows, wanted: Sequence[RowName]) -> Ints:
    """The position of each, or -1."""
    if has_names(sheet):
        names: Names = getattr(rows, sheet.columns[0].field)
        return names.find_all(each.names[0] for each in wanted)
    own, asked = _codes(network, sheet, rows, wanted)
    candidates = np.flatnonzero(np.isin(own, asked))
    candidates = candidates[np.argsort(own[candidates], kind="stable")]
    at = np.searchsorted(own[candidates], asked) + np.array([each.number for each in wanted], np.int64)
    exists = at < np.searchsorted(own[candidates], asked, "right")
    found = np.full(len(wanted), -1)
    found[exists] = candidates[at[exists]]
    return found


def count_rows(network: Network, sheet: Sheet, wanted: Sequence[RowName]) -> Ints:
    """How many rows have each of these names."""
    own, asked = _codes(network, sheet, rows_of(network, sheet), wanted)
    own.sort()
    return np.searchsorted(own, asked, "right") - np.searchsorted(own, asked)


def _codes(network: Network, sheet: Sheet, rows: Rows, wanted: Sequence[RowName]) -> tuple[Ints, Ints]:
    """One number for each row and for each wanted name, equal where the names are."""
    own = np.zeros(len(rows), np.int64)
    asked = np.zeros(len(wanted), np.int64)
    for at, column in enumerate(key_columns(sheet)):
        names = [each.names[at] for each in wanted]
        if column.refers:
            span = len(network.names_of(column.refers)) - NOT_FOUND
            own = own * span + getattr(rows, column.field) - NOT_FOUND
            asked = asked * span + positions_of(network, column, names) - NOT_FOUND
        else:
            texts = Names(map(key_text, values_at(network, rows, column, np.arange(len(rows)))))
            own = own * (len(texts) + 1) + texts.find_all(texts) + 1
            asked = asked * (len(texts) + 1) + texts.find_all(names) + 1
    return own, asked


def _kinds(column: Column) -> tuple[PlaceKind, ...]:
    return AS_DESTINATION if column.field == "destination" else AS_ORIGIN
