"""Corrects lanes by way of Lanes rows, which overrule what grids, roads and coordinates give."""

from dataclasses import replace
from typing import Any

import numpy as np

from depotplan.model import columns
from depotplan.model.arrays import Flags, Ints
from depotplan.model.correcting.checks import stored_values
from depotplan.model.correcting.tables import find_rows, key_columns, positions_of
from depotplan.model.correcting.wording import row_label
from depotplan.model.corrections import Correction
from depotplan.model.messages import InputError
from depotplan.model.network import LaneRows, Network, cost_else_distance
from depotplan.model.wording import listed


def with_lanes_changed(network: Network, correction: Correction) -> tuple[Network, str]:
    """To add a lane is to give it a price, and to delete one is to say that there is none."""
    origin, destination = (
        positions_of(network, column, [row.names[end] for row in correction.rows])
        for end, column in enumerate(key_columns(columns.LANES))
    )
    applies = (origin >= 0) & (destination >= 0)
    if (origin == destination)[applies].any():
        raise InputError("A lane must lead from one place to another.")
    rows = network.lane_rows
    found = _stated_rows(network, correction)
    # Only a correction that adds it may make a second lane for a pair.
    applies &= (found >= 0) | np.array([not row.number or correction.action == "add" for row in correction.rows])
    unstated = np.flatnonzero(applies & (found < 0))
    found[unstated] = len(rows) + np.arange(len(unstated))
    rows = rows.joined(LaneRows.of(origin[unstated], destination[unstated]))
    if correction.action == "delete":
        rows = rows.with_values(found[applies], cost=np.inf)
    else:
        values = stored_values(network, columns.LANES, correction.values)
        rows = _with_figures(rows, found[applies], {field: each[applies] for field, each in values.items()})
    return replace(network, lane_rows=rows), _fault(correction, applies)


def _stated_rows(network: Network, correction: Correction) -> Ints:
    """Lanes are counted as the planner sees them, so the rows that say "no lane" come after the others."""
    rows = network.lane_rows
    order = np.argsort(np.isinf(cost_else_distance(rows.cost, rows.distance)), kind="stable")
    found = find_rows(network, columns.LANES, rows.taken(order), correction.rows)
    return np.append(order, -1)[found]


def _with_figures(rows: LaneRows, positions: Ints, values: dict[str, Any]) -> LaneRows:
    blank = np.full(len(positions), np.nan)
    cost = values.get("cost", blank)
    distance = values.get("distance", blank)
    # A price brings back a lane that was marked as not there, and either mark takes it away.
    is_priced = np.isfinite(cost) | np.isfinite(distance)
    rows = rows.with_values(positions[is_priced & np.isinf(rows.cost[positions])], cost=np.nan)
    rows = rows.with_values(positions, **values)
    rows = rows.with_values(positions[np.isinf(distance) & ~np.isfinite(cost)], cost=np.inf)
    return rows.with_values(positions, estimated=False) if "distance" in values else rows


def _fault(correction: Correction, applies: Flags) -> str:
    missing = [row_label(columns.LANES, correction.rows[at]) for at in np.flatnonzero(~applies)]
    return f"There is no lane {listed(missing, joiner='or')}." if missing else ""
