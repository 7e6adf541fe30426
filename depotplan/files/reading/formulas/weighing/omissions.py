"""Says where the formulas leave out what the sheet plainly shows, and fills it in from the reading by layout."""

import re
from dataclasses import replace

import numpy as np

from depotplan.files.reading.formulas.network import Assembled
from depotplan.files.reading.formulas.program import SOLVER_PRECISION, Program
from depotplan.files.reading.formulas.reading import ModelReading
from depotplan.files.reading.formulas.totals import rectangles
from depotplan.files.reading.formulas.weighing.matching import same_lanes, same_places, unit_costs
from depotplan.files.reading.report import Report
from depotplan.geography.lanes import lanes_of
from depotplan.model.arrays import Flags, Ints
from depotplan.model.network import Network
from depotplan.model.wording import listed

_FURTHER_FIGURES = re.compile("handling|fixed|shortage|minimum|capacit")


def with_omissions_mended(reading: ModelReading, layout: Network | None) -> Assembled:
    assert reading.assembled and reading.program
    assembled = _with_every_lane_priced(reading.assembled, reading.program, reading, layout)
    if layout:
        assembled = _with_supplies(assembled, reading.program, reading, layout)
        _warn_of_missing_towns(assembled.network, reading, layout)
    return assembled


def warn_of_unused_figures(reading: ModelReading, by_layout: Report) -> None:
    """The layout may show further costs and limits, which no formula of the model leads back to."""
    assert reading.program
    cells = [
        reading.program.objective.cell,
        *(cell for row in reading.program.rows for cell in (row.cell, *row.limits)),
    ]
    used = reading.evaluator.precedents.behind(rectangles(cells))
    for role, area in by_layout.found:
        if _FURTHER_FIGURES.search(role) and area.sheet in reading.sheets and not any(map(area.overlaps, used)):
            text = f"{area} looks like the {role}, but the model does not use it, and nor does the plan."
            reading.report.warn(text, area.first)


def _with_every_lane_priced(
    assembled: Assembled, program: Program, reading: ModelReading, layout: Network | None
) -> Assembled:
    network = assembled.network
    variables = assembled.variables
    rows = network.lane_rows
    objective = program.objective
    omitted = objective.omitted[variables] & (rows.capacity > 0)
    blank = objective.blanked[variables] & (rows.capacity > 0)
    if not (omitted | blank).any():
        return assembled

    def warn(lanes: Flags, text: str) -> None:
        if lanes.any():
            cells = listed(variables[lanes].tolist(), name=lambda variable: program.cells[variable].address)
            reading.report.warn(f"The total in {objective.cell} {text.format(cells)}", objective.cell)

    shown = np.full(len(rows), np.nan)
    if layout:
        theirs = lanes_of(layout)
        shown = np.append(unit_costs(layout, theirs), np.nan)[same_lanes(network, layout, theirs)]
    filled = (omitted | blank) & (np.nan_to_num(shown) != 0)
    warn(filled, "leaves out the cost of {}. The costs that the sheet shows were used. Check the formula.")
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
    return replace(assembled, network=replace(network, lane_rows=rows), variables=variables[~absent])


def _of_dummies(blank: Flags, ends: Ints, other_ends: Ints) -> Flags:
    """The lanes whose place at this end has no lanes but blank ones, and none the other way."""
    return ~np.isin(ends, ends[~blank]) & ~np.isin(ends, other_ends)


def _with_supplies(assembled: Assembled, program: Program, reading: ModelReading, layout: Network) -> Assembled:
    """A supply that the author's own plan goes past was left out on purpose."""
    network = assembled.network
    depots = network.depots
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
    return replace(assembled, network=replace(network, depots=depots))


def _warn_of_missing_towns(network: Network, reading: ModelReading, layout: Network) -> None:
    if (same_places(network, layout) < 0).any():
        return
    missing = np.flatnonzero(same_places(layout, network) < 0)
    if len(missing):
        area = reading.model.changing[0]
        reading.report.warn(
            f"The sheet also shows {layout.listed_places(missing)}, which the model with the changing cells {area} "
            "leaves out. So does the plan. If that is a slip, mend it in Solver.",
            area.first,
        )
