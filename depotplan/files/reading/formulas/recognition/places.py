"""Makes a depot, a hub or a town of each node, and gives every lane both of its ends."""

import math
from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from depotplan.files.reading.formulas.labels import Labels
from depotplan.files.reading.formulas.program import IncompleteError, Program, Row, UnobeyedError
from depotplan.files.reading.formulas.recognition.graph import Graph, Node
from depotplan.files.reading.formulas.recognition.sites import Site
from depotplan.model.arrays import Flags
from depotplan.model.messages import Cell
from depotplan.model.network import PlaceKind


@dataclass(eq=False)
class Place:
    """`least` and `most` limit what a depot or hub sends. A town's demand is `most`, and `least` is 0 if it may go
    short for nothing. `row` is the constraint that it was read from, if any.
    """

    kind: PlaceKind
    name: str
    least: float
    most: float
    inflow: set[int]
    outflow: set[int]
    row: Row | None = None
    throughput: list[Row] = field(default_factory=list)
    handling_cost: float = 0.0
    shortage_cost: float = math.nan
    site: Site | None = None
    made: int | None = None
    """The variable that holds what a depot makes, where the model has one."""

    @property
    def is_optional(self) -> bool:
        return self.kind == "town" and self.least < self.most

    @property
    def balance(self) -> Row:
        """Its row as the network will obey it, which may be narrower than the author's."""
        assert self.row
        if self.kind == "hub":
            return replace(self.row, low=0, high=0)
        if self.kind == "town":
            return replace(self.row, low=self.least, high=self.most)
        return replace(self.row, low=-self.most, high=-self.least)


def place_of(node: Node) -> Place:
    """A town gets no more than its demand, and no place keeps goods or makes them without a stated limit."""
    inflow = node.inflow
    outflow = node.outflow
    low = node.balance.low if outflow else max(node.balance.low, 0)
    high = node.balance.high if inflow else min(node.balance.high, 0)

    def place(kind: PlaceKind, least: float, most: float) -> Place:
        return Place(kind, node.name, least + 0.0, most + 0.0, inflow, outflow, node.balance, node.throughput)

    if low > 0:
        return place("town", low, low)
    if high < 0 or not inflow or -math.inf < low < 0:
        return place("depot", max(-high, 0), -low)
    if 0 < high < math.inf:
        return place("town", 0, high)
    return place("hub", 0, math.inf) if outflow else place("town", 0, 0)


def with_no_destination(places: list[Place]) -> set[int]:
    """Such as a cell for unused supply, or the lanes to a town whose demand is not stated."""
    return set().union(*(place.outflow for place in places)).difference(*(place.inflow for place in places))


def _among_lanes(places: list[Place], labels: Labels) -> Flags:
    """The changing cells that stand in a grid, or in a list with cells that have both ends."""
    lanes = set().union(*(place.outflow for place in places)) - with_no_destination(places)
    return labels.in_grid | np.isin(labels.block, labels.block[list(lanes)])


def absorb_slack(places: list[Place], program: Program, graph: Graph, labels: Labels) -> list[Place]:
    """A free cell that takes up what a depot does not send leaves the depot with no minimum."""
    costs = program.objective.costs
    loose = with_no_destination(places)
    is_shipment = _among_lanes(places, labels)
    for variable in sorted(loose):
        if costs[variable] > 0 and is_shipment[variable]:
            cell = program.cells[variable]
            for town in places:
                if town.kind == "town" and town.name and town.name in labels.of[variable]:
                    raise _left_out(cell, town)
            raise IncompleteError(f"The Solver model states no demand for the shipments in {cell}.", cell)
    free = {each for each in loose if costs[each] == 0 and graph.lower[each] == 0 and graph.upper[each] == math.inf}
    return [replace(place, least=0) if place.kind == "depot" and place.outflow & free else place for place in places]


def with_origins(places: list[Place], program: Program, graph: Graph, sites: list[Site], labels: Labels) -> list[Place]:
    """A variable that comes from no node is what a plant makes, demand that goes unmet, or a lane from a depot
    without a limit.
    """
    sent = set().union(*(place.outflow for place in places))
    site_of = {lane: site for site in sites for lane in site.lanes}
    origins: dict[Site | str, list[int]] = defaultdict(list)
    is_shipment = _among_lanes(places, labels)
    limited = {place.name: place for place in places if place.kind != "town" and place.name}
    optional = {place.name for place in places if place.is_optional and place.name}
    for place in places:
        has_lanes = not sent.isdisjoint(place.inflow)
        for variable in sorted(place.inflow - sent):
            cost = program.objective.costs[variable]
            is_free = graph.lower[variable] == 0 and graph.upper[variable] >= place.most and variable not in site_of
            may_go_short = place.kind == "town" and not place.is_optional and math.isnan(place.shortage_cost)
            if place.kind == "hub" and place.inflow == {variable}:
                place.kind = "depot"
                place.made = variable
                place.least = graph.lower[variable]
                place.most = graph.upper[variable]
                place.handling_cost = cost
            elif may_go_short and is_free and has_lanes and not is_shipment[variable] and cost >= 0:
                place.shortage_cost = cost
            else:
                label = next((label for label in labels.of[variable] if label != place.name), "")
                if label in limited and is_shipment[variable]:
                    raise _left_out(program.cells[variable], limited[label])
                if label in optional and is_shipment[variable]:
                    cell = program.cells[variable]
                    text = f"No constraint ties what {label} sends, from {cell} on, to what it receives."
                    raise IncompleteError(text, cell)
                origins[site_of.get(variable, label)].append(variable)
    depots = [
        Place("depot", key if isinstance(key, str) else labels.shared_by(lanes), 0, math.inf, set(), set(lanes))
        for key, lanes in origins.items()
    ]
    return [*places, *depots]


def _left_out(cell: Cell, place: Place) -> IncompleteError:
    assert place.row
    verb = "receives" if place.kind == "town" else "sends"
    return IncompleteError(f"The sum in {place.row.cell} leaves out {cell}, which {place.name} {verb}.", place.row.cell)


def apply_throughput(places: list[Place]) -> None:
    for place in places:
        for row in place.throughput:
            if place.kind != "hub" and place.made is None:
                text = (
                    f"The constraint on {row.cell} limits what passes through a place with goods or needs of its own."
                )
                raise UnobeyedError(text, row.cell)
            place.least = max(place.least, row.low)
            place.most = min(place.most, row.high)


def assign_sites(places: list[Place], sites: list[Site], graph: Graph) -> None:
    by_lanes = {frozenset(place.outflow): place for place in places if place.kind == "depot" and not place.inflow}
    for place in places:
        if place.kind == "hub" or place.made is not None:
            by_lanes[frozenset(place.inflow)] = by_lanes[frozenset(place.outflow)] = place
    for site in sites:
        lanes = frozenset(lane for lane in site.lanes if graph.upper[lane] > 0)
        ruled = [place for each, place in by_lanes.items() if each and each <= lanes]
        if len(set(ruled)) != 1 or ruled[0].site or not lanes <= ruled[0].inflow | ruled[0].outflow:
            cell = site.link.cell
            raise UnobeyedError(f"The constraint on {cell} opens or closes lanes, not one whole depot or hub.", cell)
        ruled[0].site = site
