"""Makes one correction: sets figures, or adds, renames or deletes rows."""

from dataclasses import replace
from typing import Any

import numpy as np

from depotplan.model import columns
from depotplan.model.arrays import Ints
from depotplan.model.columns import Sheet
from depotplan.model.correcting.checks import check_demand_rows, stored_values, with_new_names, without_emptied_periods
from depotplan.model.correcting.following import followed
from depotplan.model.correcting.lane_changes import with_lanes_changed
from depotplan.model.correcting.removing import renumbered, without_named_rows
from depotplan.model.correcting.renaming import check_name_is_free, renamed
from depotplan.model.correcting.tables import SHEETS, find_rows, has_names, rows_of, with_rows
from depotplan.model.correcting.wording import row_label
from depotplan.model.corrections import Correction
from depotplan.model.messages import InputError
from depotplan.model.names import Names
from depotplan.model.network import Network
from depotplan.model.rows import Rows
from depotplan.model.wording import listed


def with_correction(network: Network, correction: Correction) -> tuple[Network, str]:
    """Makes as much of it as still applies, and says why the rest does not."""
    try:
        changed, fault = _changed(network, SHEETS[correction.sheet], correction)
        changed = without_emptied_periods(changed, network) if len(network.periods) else changed
        check_demand_rows(changed)
    except InputError as error:
        return network, str(error)
    return replace(changed, scenarios=followed(network.scenarios, network, correction)), fault


def _changed(network: Network, sheet: Sheet, correction: Correction) -> tuple[Network, str]:
    if sheet is columns.SETTINGS:
        return _with_settings(network, correction), ""
    if sheet is columns.LANES:
        return with_lanes_changed(network, correction)
    if sheet is columns.TOWNS and len(network.demand) and "demand" in correction.values:
        raise InputError("A town's demand is the sum of its rows in the table Demand. Change it there.")
    network = with_new_names(network, sheet, correction.values)
    if correction.action == "add":
        return _added(network, sheet, correction)
    found = find_rows(network, sheet, rows_of(network, sheet), correction.rows)
    missing = [row_label(sheet, correction.rows[at]) for at in np.flatnonzero(found < 0)]
    fault = f"{sheet.name} has no row for {listed(missing, joiner='or')}." if missing else ""
    if (found < 0).all():
        raise InputError(fault)
    if correction.action == "rename":
        return renamed(network, sheet, int(found[0]), str(correction.values["names"][0])), fault
    if correction.action == "delete":
        return _deleted(network, sheet, found[found >= 0]), fault
    values = _values_of_rows(network, sheet, correction, np.flatnonzero(found >= 0))
    if "found_as" not in values and not values.keys().isdisjoint({"latitude", "longitude"}):
        # Coordinates that are typed in were not looked up.
        blanks = ("",) * int((found >= 0).sum())
        values |= {"found_as": blanks, "doubt": blanks}
    return with_rows(network, sheet, _set(rows_of(network, sheet), found[found >= 0], values)), fault


def _values_of_rows(network: Network, sheet: Sheet, correction: Correction, rows: Ints) -> dict[str, Any]:
    values = {field: [each[at] for at in rows] for field, each in correction.values.items()}
    return stored_values(network, sheet, values)


def _with_settings(network: Network, correction: Correction) -> Network:
    stored = stored_values(network, columns.SETTINGS, correction.values)
    changed: dict[str, Any] = {field: np.asarray(each)[0].item() for field, each in stored.items()}
    return replace(network, settings=replace(network.settings, **changed))


def _set(rows: Rows, positions: Ints, values: dict[str, Any]) -> Rows:
    for field, new in values.items():
        if not isinstance(new, tuple):
            rows = rows.with_values(positions, **{field: new})
            continue
        texts = list(getattr(rows, field))
        for position, text in zip(positions.tolist(), new, strict=True):
            texts[position] = text
        rows = replace(rows, **{field: tuple(texts)})
    return rows


def _added(network: Network, sheet: Sheet, correction: Correction) -> tuple[Network, str]:
    rows: Any = rows_of(network, sheet)
    if sheet is columns.DEMAND and not len(rows) and network.towns.demand.any():
        raise InputError("The towns have a demand of their own, which these rows would replace. Clear that first.")
    is_new = np.ones(len(correction.rows), bool)
    fault = ""
    if has_names(sheet):
        names = Names(each.names[0] for each in correction.rows)
        is_new = names.find_all(names) == np.arange(len(names))
        for at, name in enumerate(names):
            try:
                check_name_is_free(network, sheet, name)
            except InputError as error:
                is_new[at] = False
                fault = fault or str(error)
    more = type(rows).of(**_values_of_rows(network, sheet, correction, np.flatnonzero(is_new)))
    grown = with_rows(network, sheet, rows.joined(more))
    return renumbered(network, grown, sheet, np.arange(len(rows))) if has_names(sheet) else grown, fault


def _deleted(network: Network, sheet: Sheet, positions: Ints) -> Network:
    if has_names(sheet):
        return without_named_rows(network, sheet, positions)
    rows = rows_of(network, sheet)
    return with_rows(network, sheet, rows.taken(np.setdiff1d(np.arange(len(rows)), positions)))
