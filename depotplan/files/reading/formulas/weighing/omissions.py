"""Fills in what the formulas leave out and the sheet plainly shows, from the reading by layout."""

from dataclasses import dataclass, replace

import numpy as np

from depotplan.files.reading.formulas.network import Assembled
from depotplan.files.reading.formulas.program import SOLVER_PRECISION, Program
from depotplan.files.reading.formulas.reading import ModelReading
from depotplan.files.reading.formulas.weighing.matching import same_lanes, ways_of_pricing
from depotplan.geography.lanes import lanes_of
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.network import Network
from depotplan.model.wording import listed


@dataclass(frozen=True)
class Mended:
    """`supplies` are those that were applied without a constraint, by the variables that each limits."""

    assembled: Assembled
    has_filled_costs: bool
    supplies: dict[frozenset[int], float]


def with_omissions_mended(reading: ModelReading, layout: Network | None) -> Mended:
    assert reading.assembled and reading.program
    assembled, has_filled_costs = _with_every_lane_priced(reading.assembled, reading.program, reading, layout)
    supplies: dict[frozenset[int], float] = {}
    if layout:
        assembled, supplies = _with_supplies(assembled, reading.program, reading, layout)
    return Mended(assembled, has_filled_costs, supplies)


def _with_every_lane_priced(
    assembled: Assembled, program: Program, reading: ModelReading, layout: Network | None
) -> tuple[Assembled, bool]:
    network = assembled.network
    variables = assembled.variables
    rows = network.lane_rows
    objective = program.objective
    omitted = objective.omitted[variables] & (rows.capacity > 0)
    blank = objective.blanked[variables] & (rows.capacity > 0)
    if not (omitted | blank).any():
        return assembled, False

    def warn(lanes: Flags, text: str) -> None:
        if lanes.any():
            cells = listed(variables[lanes].tolist(), name=lambda variable: program.cells[variable].address)
            reading.report.warn(f"The total in {objective.cell} {text.format(cells)}", objective.cell)

    is_priced = ~(objective.omitted | objective.blanked)[variables]
    shown, agrees = _shown_costs(network, layout, is_priced) if layout else (np.full(len(rows), np.nan), True)
    filled = (omitted | blank) & (np.nan_to_num(shown) != 0)
    doubt = "" if agrees else ", though it prices the other lanes differently"
    warn(filled, f"leaves out the cost of {{}}. The costs that the sheet shows were used{doubt}. Check the formula.")
    warn(omitted & np.isnan(shown), "leaves out {}, so those lanes cost nothing. Check the formula.")
    # A dummy place has no costs at all. Elsewhere a blank or a mark in a grid means that there is no such lane.
    blank &= np.isnan(shown)
    doubtful = blank & ~_of_dummies(blank, rows.origin, rows.destination)
    doubtful &= ~_of_dummies(blank, rows.destination, rows.origin)
    is_used = reading.stored_is_feasible and (program.stored[variables[doubtful]] > SOLVER_PRECISION).any()
    absent = doubtful & reading.labels.in_grid[variables] & (rows.minimum == 0) & (not is_used)
    warn(blank & ~absent, "has no cost for {}, so those lanes cost nothing, as in Solver.")
    warn(absent, "has no cost for {}. They were read as no lane, though Solver would take them as free.")
    rows = replace(rows, cost=np.where(filled, shown, rows.cost)).taken(~absent)
    mended = replace(assembled, network=replace(network, lane_rows=rows), variables=variables[~absent])
    return mended, bool(filled.any())


def _shown_costs(network: Network, layout: Network, is_priced: Flags) -> tuple[Floats, bool]:
    """The sheet's costs as the formula would charge them, and whether they give its prices for the other lanes.

    They must have the same factor, and the handling in the same place, or a mix would count it twice or not at all.
    """
    theirs = lanes_of(layout)
    lanes = same_lanes(network, layout, theirs)
    ways = [np.append(way, np.nan)[lanes] for way in ways_of_pricing(layout, theirs)]
    known = is_priced & (lanes >= 0)
    charged = network.lane_rows.cost[known]
    for way in ways:
        factor = charged.sum() / way[known].sum() if way[known].sum() else 1.0
        if np.allclose(way[known] * factor, charged, rtol=1e-9, atol=0):
            return way * float(f"{factor:.12g}"), True
    return min(ways, key=lambda way: np.abs(way[known] - charged).sum()), False


def _of_dummies(blank: Flags, ends: Ints, other_ends: Ints) -> Flags:
    """The lanes whose place at this end has no lanes but blank ones, and none the other way."""
    return ~np.isin(ends, ends[~blank]) & ~np.isin(ends, other_ends)


def _with_supplies(
    assembled: Assembled, program: Program, reading: ModelReading, layout: Network
) -> tuple[Assembled, dict[frozenset[int], float]]:
    """A supply that the author's own plan goes past was left out on purpose."""
    network = assembled.network
    depots = network.depots
    applied = {}
    for at, place in enumerate(assembled.places[: len(depots)]):
        shown = layout.depots.names.find(place.name)
        if place.row or place.site or shown is None or np.isinf(supply := layout.depots.capacity[shown]):
            continue
        cell = program.cells[min(place.outflow)]
        text = f"Solver has no constraint on what {place.name} sends, from {cell} on, though the sheet shows a supply."
        if reading.stored_is_feasible and program.stored[list(place.outflow)].sum() > supply + SOLVER_PRECISION:
            reading.report.warn(f"{text} The stored plan goes past it, and it was not applied.", cell)
        else:
            reading.report.warn(f"{text} It was applied.", cell)
            depots = depots.with_values(at, capacity=supply)
            applied[frozenset(place.outflow)] = float(supply)
    return replace(assembled, network=replace(network, depots=depots)), applied
