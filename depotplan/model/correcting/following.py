"""Carries a renamed or deleted place or product through the scenarios, and through later corrections."""

from dataclasses import replace
from typing import Any

from depotplan.model import columns
from depotplan.model.actions import ACTIONS, Role, describe
from depotplan.model.columns import Column
from depotplan.model.correcting.tables import PLACE_KINDS, SHEETS, has_names, key_columns
from depotplan.model.corrections import Correction, RowName
from depotplan.model.names import Names, name_key
from depotplan.model.network import AS_DESTINATION, AS_ORIGIN, Network, PlaceKind
from depotplan.model.scenario import Edit, Scenario

_KINDS: dict[Role | None, tuple[PlaceKind, ...]] = {
    "facility": ("depot", "hub"),
    "town": ("town",),
    "town or all": ("town",),
    "origin": AS_ORIGIN,
    "destination": AS_DESTINATION,
    "site": AS_DESTINATION,
}


def followed(scenarios: tuple[Scenario, ...], before: Network, correction: Correction) -> tuple[Scenario, ...]:
    """`before` is the network to which the correction was made."""
    if correction.action not in ("rename", "delete") or not has_names(SHEETS[correction.sheet]):
        return scenarios
    names = Names(row.names[0] for row in correction.rows)
    changed = []
    for scenario in scenarios:
        name = scenario.name
        edits = []
        for edit in scenario.edits:
            fields = _fields_naming(edit, before, correction, names)
            if correction.action == "rename":
                edits.append(_renamed(edit, fields, before, correction))
            elif not _is_moot(edit, fields):
                edits.append(edit)
        if correction.action == "rename" and edits and name == describe(scenario.edits[0], before.settings):
            name = describe(edits[0], before.settings)
        changed.append(Scenario(name, edits))
    return tuple(changed)


def reversed_renaming(renaming: Correction) -> Correction:
    new = RowName((str(renaming.values["names"][0]),))
    return Correction("rename", renaming.sheet, (new,), {"names": renaming.rows[0].names})


def under_old_name(correction: Correction, renaming: Correction, network: Network) -> Correction:
    """A later correction as it must read once a renaming has been taken back. `network` has the new name."""
    sheet = SHEETS[correction.sheet]
    renamed_sheet = SHEETS[renaming.sheet]
    new = str(renaming.values["names"][0])
    kind = PLACE_KINDS.get(renamed_sheet, "product")

    def old_name(column: Column, value: Any) -> Any:
        if column.field == "names":
            is_meant = sheet is renamed_sheet
        elif column.refers in ("place", "facility") or column.field == "current_depot":
            place = network.find_place(value, AS_DESTINATION if column.field == "destination" else AS_ORIGIN)
            is_meant = place is not None and network.kind_of(place) == kind
        else:
            is_meant = column.refers == kind or (kind == "town" and column.field in ("site", "start", "end"))
        is_meant = is_meant and name_key(value) in (name_key(new), name_key(f"{new} ({kind})"))
        return renaming.rows[0].names[0] if is_meant else value

    keys = key_columns(sheet)
    rows = tuple(RowName(tuple(map(old_name, keys, row.names)), row.number) for row in correction.rows)
    values = {name: tuple(old_name(sheet.column(name), v) for v in each) for name, each in correction.values.items()}
    return replace(correction, rows=rows, values=values)


def _fields_naming(edit: Edit, network: Network, correction: Correction, names: Names) -> dict[str, Role | None]:
    """The fields of the edit that name one of the corrected rows, each with its role."""
    sheet = SHEETS[correction.sheet]
    action = ACTIONS.get(name_key(edit.action))
    if sheet is columns.PRODUCTS or action is None:
        return {"product": None} if action and names.find(edit.product) is not None else {}
    fields = {}
    for field, role in (("place", action.place), ("to", action.to)):
        place = network.find_place(getattr(edit, field), _KINDS.get(role, ()))
        is_of_sheet = place is not None and network.kind_of(place) == PLACE_KINDS[sheet]
        if is_of_sheet and names.find(network.place_names[place or 0]) is not None:
            fields[field] = role
    return fields


def _renamed(edit: Edit, fields: dict[str, Role | None], network: Network, correction: Correction) -> Edit:
    name = str(correction.values["names"][0])
    changes: dict[str, Any] = {}
    for field, role in fields.items():
        kinds = _KINDS.get(role, ())
        kind = PLACE_KINDS.get(SHEETS[correction.sheet])
        is_shadowed = kind is not None and network.find_place(name, kinds[: kinds.index(kind)]) is not None
        changes[field] = f"{name} ({kind})" if is_shadowed else name
    return replace(edit, **changes)


def _is_moot(edit: Edit, fields: dict[str, Role | None]) -> bool:
    """An edit that only leads to what has gone, as a move may, is left to be flagged: it still means something."""
    action = ACTIONS.get(name_key(edit.action))
    if action and action.place == "new name":
        return False
    return bool(fields.keys() - {"to"}) or fields.get("to") == "destination"
