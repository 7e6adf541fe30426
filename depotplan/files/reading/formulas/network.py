"""Makes the planner's network of the places that were recognised, and reports where each figure was read."""

import math
from dataclasses import dataclass, replace

import numpy as np

from depotplan.files.reading.formulas.program import ENDLESS, TOLERANCE, Program, Row, UnobeyedError
from depotplan.files.reading.formulas.recognition.places import Place
from depotplan.files.reading.formulas.recognition.recognise import Recognised
from depotplan.files.reading.formulas.recognition.sites import Sites
from depotplan.files.reading.formulas.totals import rectangles
from depotplan.files.reading.report import Report
from depotplan.model.arrays import Ints
from depotplan.model.columns import Status
from depotplan.model.messages import Cell
from depotplan.model.names import name_key
from depotplan.model.network import Facilities, LaneRows, Network, Towns
from depotplan.model.wording import counted, listed, number

_KINDS = ("depot", "hub", "town")
_MOST_RANGES_REPORTED = 12


@dataclass(frozen=True)
class Assembled:
    """`places` are in the order of the network's, and `variables` are the changing cells of its Lanes rows."""

    network: Network
    places: list[Place]
    variables: Ints
    repeats_names: bool = False


def assemble(recognised: Recognised, report: Report, *, stored_is_feasible: bool) -> Assembled:
    program = recognised.program
    places = sorted(recognised.places, key=lambda place: _position(place, program))
    _drop_implied_minimums(places)
    if program.objective.constant:
        # A hub with no lanes is always paid for, and is not counted among the depots.
        constant = Place("hub", f"Fixed part of {program.objective.cell.address}", 0, 0, set(), set())
        places.insert(sum(place.kind != "town" for place in places), constant)
    repeats_names = len({(place.kind, place.name) for place in places}) < len(places)
    _make_names_distinct(places, recognised, report)
    towns = [place for place in places if place.kind == "town"]
    lanes, variables = _lanes(places, recognised)
    network = Network(
        depots=_facilities([place for place in places if place.kind == "depot"], recognised, stored_is_feasible),
        hubs=_facilities([place for place in places if place.kind == "hub"], recognised, stored_is_feasible),
        towns=Towns.of(
            [town.name for town in towns],
            demand=[town.most for town in towns],
            shortage_cost=[0.0 if town.is_optional else town.shortage_cost for town in towns],
        ),
        lane_rows=lanes,
    )
    _report_figures(places, recognised, report)
    _report_optional_towns(towns, report)
    _report_unlimited_minimums(places, report)
    _report_sites(places, recognised, report, stored_is_feasible)
    network = _with_count_of_depots(network, places, recognised.sites, report)
    return Assembled(network, places, variables, repeats_names)


def _cell_of(place: Place, program: Program) -> Cell:
    return place.row.cell if place.row else program.cells[min(place.outflow, default=0)]


def _position(place: Place, program: Program) -> tuple[int, str, int, int]:
    """Depots, then hubs, then towns, each in the order of the sheet."""
    cell = _cell_of(place, program)
    return _KINDS.index(place.kind), cell.sheet, cell.row, cell.column


def _drop_implied_minimums(places: list[Place]) -> None:
    """Where supply just equals demand all of it is sent anyway, and a minimum would only hinder scenarios."""
    depots = [place for place in places if place.kind == "depot"]
    towns = [place for place in places if place.kind == "town"]
    if any(not math.isnan(town.shortage_cost) for town in towns):
        return
    must_all_go = all(depot.least == depot.most and not depot.site for depot in depots)
    supply = math.fsum(depot.most for depot in depots)
    if must_all_go and math.isclose(supply, math.fsum(town.most for town in towns), rel_tol=1e-12):
        for town in towns:
            town.least = town.most
    if supply <= math.fsum(town.least for town in towns) * (1 + 1e-12):
        for depot in depots:
            depot.least = 0.0


def _make_names_distinct(places: list[Place], recognised: Recognised, report: Report) -> None:
    taken = set()
    repeated = {}
    for place in places:
        cell = _cell_of(place, recognised.program)
        place.name = place.name or f"{place.kind.capitalize()} in {cell.address}"
        if (place.kind == "town", name_key(place.name)) in taken:
            repeated[place.name] = cell
            place.name = f"{place.name} ({cell.address})"
        while (place.kind == "town", name_key(place.name)) in taken:
            place.name += "′"
        taken.add((place.kind == "town", name_key(place.name)))
    if repeated:
        report.note(
            f"The model has more than one constraint named {listed(list(repeated))}, as for several products or "
            "periods. Each is shown as a place of its own, with its cell after the name.",
            next(iter(repeated.values())),
        )


def _facilities(places: list[Place], recognised: Recognised, stored_is_feasible: bool) -> Facilities:
    program = recognised.program

    def fixed_cost(place: Place) -> float:
        if place.site:
            return program.objective.costs[place.site.variable]
        return 0.0 if place.inflow or place.outflow else program.objective.constant

    def status(place: Place) -> Status:
        if place.site is None:
            return Status.REQUIRED if recognised.sites.each or fixed_cost(place) else Status.OPEN
        if not place.site.may_open:
            return Status.CLOSED
        if not place.site.may_close:
            return Status.REQUIRED
        was_closed = stored_is_feasible and program.stored[place.site.variable] < 0.5
        return Status.CANDIDATE if was_closed else Status.OPEN

    return Facilities.of(
        [place.name for place in places],
        capacity=[place.most for place in places],
        minimum=[place.least for place in places],
        handling_cost=[place.handling_cost for place in places],
        fixed_cost=[fixed_cost(place) for place in places],
        status=[status(place) for place in places],
    )


def _lanes(places: list[Place], recognised: Recognised) -> tuple[LaneRows, Ints]:
    graph = recognised.graph
    origin = np.full(len(graph.lower), -1)
    destination = np.full(len(graph.lower), -1)
    for at, place in enumerate(places):
        origin[list(place.outflow)] = at
        destination[list(place.inflow)] = at
    capacity = graph.upper.copy()
    own_limits = {
        variable for row in graph.lane_limits if not row.is_link and row.high < math.inf for variable in row.terms
    }
    for town in (place for place in places if place.kind == "town" and not place.outflow):
        # "At most the demand, while the depot is open" is how a lane is tied to its depot, and no limit.
        ties = [variable for variable in town.inflow - own_limits if capacity[variable] >= town.most * (1 - 1e-12)]
        capacity[ties] = math.inf
    is_barred = (recognised.program.objective.costs >= ENDLESS) & (graph.lower == 0)
    variables = np.flatnonzero((origin >= 0) & (destination >= 0) & ~is_barred)
    lanes = LaneRows.of(
        origin[variables],
        destination[variables],
        cost=recognised.program.objective.costs[variables],
        minimum=graph.lower[variables],
        capacity=capacity[variables],
    )
    return lanes, variables


def report_cells(role: str, cells: list[Cell], report: Report) -> None:
    areas = rectangles(cells)
    for area in areas[:_MOST_RANGES_REPORTED]:
        report.read(role, area)
    report.found += [(role, area) for area in areas[_MOST_RANGES_REPORTED:]]


def _report_figures(places: list[Place], recognised: Recognised, report: Report) -> None:
    def limits(rows: list[Row]) -> list[Cell]:
        return [cell for row in rows for cell in row.limits]

    for kind, role in (("depot", "supply"), ("town", "demand")):
        report_cells(role, limits([place.row for place in places if place.kind == kind and place.row]), report)
    report_cells("hub capacity", limits([row for place in places for row in place.throughput]), report)
    made = {place.made for place in places}
    report_cells("supply", limits([row for row in recognised.graph.lane_limits if made & row.terms.keys()]), report)
    lane_limits = [row for row in recognised.graph.lane_limits if not made & row.terms.keys()]
    report_cells("lane capacity", limits([row for row in lane_limits if row.high < math.inf]), report)
    report_cells("lane minimum", limits([row for row in lane_limits if row.high == math.inf]), report)
    objective = recognised.program.objective
    if objective.constant:
        report.note(
            f"{number(objective.constant)} of the total in {objective.cell} does not depend on the plan. "
            "It is shown as the fixed cost of a hub with no lanes.",
            objective.cell,
        )


def _report_optional_towns(towns: list[Place], report: Report) -> None:
    if optional := [town for town in towns if town.is_optional]:
        cell = optional[0].balance.cell
        report.warn(
            f"Solver's constraint on {cell} gives the most that {listed([town.name for town in optional])} may "
            "receive, not a demand. What they do not receive is shown as a shortage that costs nothing.",
            cell,
        )


def _report_unlimited_minimums(places: list[Place], report: Report) -> None:
    depots = [place for place in places if place.kind == "depot" and place.least > 0 and place.most == math.inf]
    if depots:
        cell = depots[0].balance.cell
        names = listed([depot.name for depot in depots])
        report.warn(f"Solver's constraint on {cell} gives the least that {names} must send, and no limit.", cell)


def _report_sites(places: list[Place], recognised: Recognised, report: Report, stored_is_feasible: bool) -> None:
    sites = recognised.sites
    if not sites.each:
        return
    cell = recognised.program.cells[sites.each[0].variable]
    used = "the ones that are open in the workbook" if stored_is_feasible else "all of them"
    report.warn(
        f"The model chooses which of {counted(len(sites.each), 'site')} to open, from {cell} on. Solve uses {used}. "
        "To choose the best, use Find sites (depotplan locate).",
        cell,
    )


def _with_count_of_depots(network: Network, places: list[Place], sites: Sites, report: Report) -> Network:
    depots = [place for place in places if place.kind == "depot"]
    choosable = {place.site.variable for place in depots if place.site}
    always_open = len(depots) - len(choosable)
    least = 1
    most = len(depots)
    for row in sites.counts:
        if row.terms.keys() != choosable:
            raise UnobeyedError(f"The constraint on {row.cell} counts hubs, or only some of the depots.", row.cell)
        least = max(least, math.ceil(max(row.low, 0) - TOLERANCE) + always_open)
        most = min(most, math.floor(min(row.high, len(choosable)) + TOLERANCE) + always_open)
        if least > most:
            raise UnobeyedError(f"No number of depots meets the constraint on {row.cell}.", row.cell)
    if least == 1 and most == len(depots):
        return network
    cell = sites.counts[0].cell
    wanted = str(least) if least == most else f"{least} to {most}"
    text = f"The constraint on {cell} wants {wanted} depots open. Find sites keeps to that, unless you give a number."
    in_use = int(network.depots.in_use.sum())
    if least <= in_use <= most:
        report.note(text, cell)
    else:
        report.warn(f"{text} Solve uses {in_use}, so its total may be less than yours can be.", cell)
    return replace(network, settings=replace(network.settings, fewest_depots=least, most_depots=most))
