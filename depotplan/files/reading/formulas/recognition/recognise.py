"""Takes a program through the steps of recognition."""

import math
from dataclasses import dataclass, replace

import numpy as np

from depotplan.files.reading.formulas.labels import Labels
from depotplan.files.reading.formulas.program import IncompleteError, Program, UnobeyedError
from depotplan.files.reading.formulas.recognition.checks import check_left_over, check_narrowing
from depotplan.files.reading.formulas.recognition.direction import both_ways
from depotplan.files.reading.formulas.recognition.graph import Graph, graph_of
from depotplan.files.reading.formulas.recognition.places import (
    Place,
    absorb_slack,
    apply_throughput,
    assign_sites,
    with_no_destination,
    with_origins,
)
from depotplan.files.reading.formulas.recognition.sites import Sites, take_out_sites
from depotplan.files.reading.formulas.recognition.units import in_quantities, with_whole_limits
from depotplan.files.reading.report import Report
from depotplan.model.network import Network
from depotplan.model.progress import Progress
from depotplan.model.wording import number


@dataclass(frozen=True)
class Recognised:
    """`program` is in quantities of goods, and has every site open."""

    program: Program
    graph: Graph
    places: list[Place]
    sites: Sites


def recognise(
    program: Program,
    labels: Labels,
    layout: Network | None,
    report: Report,
    progress: Progress,
    *,
    types_are_known: bool,
) -> Recognised:
    """Raises ModelError. The reading by layout, if there is one, only helps to tell depots from towns."""
    program, sites = take_out_sites(program, types_are_known=types_are_known)
    program = with_whole_limits(in_quantities(program), report)
    progress.check()
    graph = graph_of(program)
    _check_something_is_wanted(program)
    _name_nodes(graph, labels)
    places = []
    for part in graph.parts:
        progress.check()
        likelier, other = both_ways(part, program.objective.costs, labels, layout)
        likelier = _with_surplus_kept(likelier, report)
        try:
            places += _checked(likelier, program, graph, labels)
        except UnobeyedError as error:
            try:
                places += _checked(other, program, graph, labels)
            except (IncompleteError, UnobeyedError):
                raise error from None
            report.warn(
                f"{error.text} To allow for that, the places that receive are shown as depots and those that send as "
                "towns. Read each lane backwards; the total is the same.",
                error.cell,
            )
    check_left_over(places, graph, labels, progress)
    _check_unused(places, program, graph, sites)
    places = with_origins(places, program, graph, sites.each, labels)
    apply_throughput(places)
    assign_sites(places, sites.each, graph)
    if not {"depot", "town"} <= {place.kind for place in places}:
        raise IncompleteError("Solver's constraints do not state both supplies and demands.", program.objective.cell)
    return Recognised(program, graph, places, sites)


def _check_something_is_wanted(program: Program) -> None:
    """Shipping nothing may be allowed only where the total then charges for the demand that is not met."""
    objective = program.objective
    charges_shortage = objective.constant > 0 and objective.costs.min() < 0
    if all(row.low <= 0 <= row.high for row in program.rows) and not charges_shortage:
        text = f"The Solver model of {objective.cell} states no demand that must be met: it may ship nothing."
        raise IncompleteError(text, objective.cell)


def _name_nodes(graph: Graph, labels: Labels) -> None:
    cells = {node.balance.cell for node in graph.nodes}
    for node in graph.nodes:
        node.name = (
            labels.looked_up_by(node.balance)
            or labels.shared_by(node.balance.terms)
            or labels.beside(node.balance, cells)
        )


def _with_surplus_kept(places: list[Place], report: Report) -> list[Place]:
    """Authors write = or >= for a supply that is only a limit. Where that leaves no plan at all, it is read as one."""
    depots = [place for place in places if place.kind == "depot"]
    if not depots or any(place.least < place.most < math.inf for place in depots) or with_no_destination(places):
        return places
    supply = math.fsum(place.least for place in depots)
    room = math.fsum(place.row.high for place in places if place.kind != "depot" and place.row)
    if supply <= room * (1 + 1e-9):
        return places
    cell = depots[0].balance.cell
    text = (
        f"Solver's constraint on {cell} wants all {number(supply)} units of supply sent, but the towns take "
        f"{number(room)}, so its model has no solution."
    )
    if any(place.is_optional for place in places):
        raise IncompleteError(text, cell)
    report.warn(f"{text} The supplies were read as limits.", cell)

    def limited(depot: Place) -> Place:
        most = depot.least or depot.most
        return replace(depot, least=0.0, most=most, row=replace(depot.balance, low=-most, high=0.0))

    return [limited(place) if place.kind == "depot" else place for place in places]


def _checked(places: list[Place], program: Program, graph: Graph, labels: Labels) -> list[Place]:
    places = absorb_slack(places, program, graph, labels)
    check_narrowing(places, program, graph)
    return places


def _check_unused(places: list[Place], program: Program, graph: Graph, sites: Sites) -> None:
    """A changing cell that belongs to no place has to be best left at 0."""
    used = {site.variable for site in sites.each}.union(*(place.inflow | place.outflow for place in places))
    priced = set(np.flatnonzero((program.objective.costs != 0) & (graph.upper > 0)).tolist())
    if len(priced - used) > len(priced & used):
        cell = program.cells[min(priced - used)]
        raise IncompleteError(f"Solver's constraints say nothing of most of the shipments, such as {cell}.", cell)
    for variable, cell in enumerate(program.cells):
        cost = program.objective.costs[variable]
        is_wanted = (cost < 0 and graph.upper[variable] > 0) or (cost > 0 and graph.lower[variable] > 0)
        if variable not in used and is_wanted:
            raise UnobeyedError(f"The changing cell {cell} counts in the total, but is no shipment.", cell)
