"""Reads a model in which several products share depots, hubs or lanes.

The changing cells are parted by product, and each product's own constraints are recognised as one network. Every
constraint that spans products must then be a limit on what one place sends, or on one lane.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from depotplan.files.reading.formulas.labels import Labels
from depotplan.files.reading.formulas.network import Assembled
from depotplan.files.reading.formulas.program import ModelError, Program, Row
from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.company import DemandRows, ProductLanes, Products, SupplyRows
from depotplan.model.network import Facilities, LaneRows, Network, Towns

_MOST_PRODUCTS = 30

Place = tuple[str, str]
"""Its kind and its name."""


@dataclass(frozen=True)
class SeveralProducts:
    """`variables` are the changing cells of the network's lanes by product."""

    network: Network
    variables: Ints


def several_products(
    program: Program, labels: Labels, read: Callable[[Program, Labels], Assembled]
) -> SeveralProducts | None:
    """None unless the network says just what the model does."""
    for names, product_of in _partings(program, labels):
        shared = [row for row in program.rows if len({product_of[variable] for variable in row.terms}) > 1]
        sizes = _sizes(shared, product_of, len(names))
        if sizes is None or program.objective.constant:
            continue
        try:
            parts = [
                read(_own(program, product_of == product), labels.apart_from(names)) for product in range(len(names))
            ]
        except ModelError:
            continue
        if all(map(_is_plain, parts)) and (
            joined := _joined(parts, Products.of(names, size=sizes), shared, product_of)
        ):
            return joined
    return None


def _partings(program: Program, labels: Labels) -> Iterator[tuple[list[str], Ints]]:
    """Each way in which the labels may tell products apart: grids with the same names, or a column of a list."""
    seen: Counter[tuple[str, ...]] = Counter()
    turn = []
    for own in labels.of:
        turn.append(seen[own])
        seen[own] += 1
    if 1 < max(seen.values()) <= _MOST_PRODUCTS:
        titles = [labels.title_over(program.cells[turn.index(each)]) for each in range(max(seen.values()))]
        are_names = all(titles) and len(set(titles)) == len(titles)
        yield titles if are_names else [f"Product {each + 1}" for each in range(len(titles))], np.array(turn)
    for position in range(min(map(len, labels.of))):
        column = [own[position] for own in labels.of]
        names = list(dict.fromkeys(column))
        if 1 < len(names) <= _MOST_PRODUCTS and all(names):
            yield names, np.array([names.index(name) for name in column])


def _sizes(shared: list[Row], product_of: Ints, count: int) -> Floats | None:
    """What one unit of each product counts for, if the shared rows are all upper limits and agree on it."""
    sizes = np.full(count, np.nan)
    for row in shared:
        products = product_of[list(row.terms)]
        coefficients = np.array(list(row.terms.values()))
        sizes[products] = np.where(np.isnan(sizes[products]), coefficients, sizes[products])
        if row.low > 0 or row.high < 0 or (coefficients <= 0).any() or (sizes[products] != coefficients).any():
            return None
    return np.nan_to_num(sizes, nan=1.0) if shared else None


def _own(program: Program, is_own: Flags) -> Program:
    """One product's part. A shared limit on a place holds for it alone too, and shows where its lanes start."""
    rows = []
    for row in program.rows:
        terms = {variable: value for variable, value in row.terms.items() if is_own[variable]}
        if len(terms) == len(row.terms):
            rows.append(row)
        elif len(terms) > 1:
            rows.append(replace(row, terms=terms).times(1 / max(terms.values())))
    objective = replace(program.objective, costs=program.objective.costs * is_own)
    return replace(program, objective=objective, rows=rows, whole=frozenset())


def _is_plain(part: Assembled) -> bool:
    """Whether a product's network has only what the tables by product can hold."""
    network = part.network
    has_extras = (
        network.facilities.minimum.any() or network.facilities.fixed_cost.any() or network.hubs.handling_cost.any()
    )
    return (
        not has_extras
        and not part.repeats_names
        and not any(place.site or place.made is not None for place in part.places)
    )


def _joined(parts: list[Assembled], products: Products, shared: list[Row], product_of: Ints) -> SeveralProducts | None:
    found = dict.fromkeys((place.kind, place.name) for part in parts for place in part.places)
    places: list[Place] = sorted(found, key=lambda place: ("depot", "hub", "town").index(place[0]))
    number = {place: at for at, place in enumerate(places)}
    first_town = sum(kind != "town" for kind, _ in places)
    supply = SupplyRows.of()
    demand = DemandRows.of()
    lanes = ProductLanes.of()
    hub_limits: list[tuple[int, float]] = []
    for product, part in enumerate(parts):
        own = part.network
        at = np.array([number[place.kind, place.name] for place in part.places])
        rows = own.lane_rows
        supply = supply.joined(SupplyRows.of(depot=at[: len(own.depots)], product=product, supply=own.depots.capacity))
        needs = {"demand": own.towns.demand, "shortage_cost": own.towns.shortage_cost}
        demand = demand.joined(DemandRows.of(town=at[own.first_town :] - first_town, product=product, **needs))
        ends = {"origin": at[rows.origin], "destination": at[rows.destination]}
        figures = {"cost": rows.cost, "minimum": rows.minimum, "capacity": rows.capacity}
        lanes = lanes.joined(ProductLanes.of(product=product, **ends, **figures))
        hub_limits += zip(at[len(own.depots) : own.first_town], own.hubs.capacity * products.size[product], strict=True)

    variables = np.concatenate([part.variables for part in parts])
    limits = _shared_limits(shared, lanes, variables, places)
    has_own_cells = all((product_of[part.variables] == product).all() for product, part in enumerate(parts))
    is_each_lane_once = len(set(zip(lanes.origin, lanes.destination, lanes.product, strict=True))) == len(lanes)
    if limits is None or not has_own_cells or not is_each_lane_once:
        return None
    capacity, limited_lanes = limits
    if any(limit < capacity[hub] * (1 - 1e-12) for hub, limit in hub_limits):
        return None  # A hub cannot have a limit for one product alone.

    def facilities(kind: str) -> Facilities:
        own = [at for at, place in enumerate(places) if place[0] == kind]
        return Facilities.of([places[at][1] for at in own], capacity=capacity[own])

    network = Network(
        depots=facilities("depot"),
        hubs=facilities("hub"),
        towns=Towns.of([name for _, name in places[first_town:]]),
        lane_rows=limited_lanes,
        products=products,
        supply=supply,
        product_lanes=lanes,
    )
    return SeveralProducts(network.with_demand(demand), variables)


def _shared_limits(
    shared: list[Row], lanes: ProductLanes, variables: Ints, places: list[Place]
) -> tuple[Floats, LaneRows] | None:
    """The capacity of each place, and the lanes that have one. None if some row is neither."""
    senders = {}
    for at, (kind, _) in enumerate(places):
        receives = lanes.destination == at
        if kind == "hub" or (kind == "depot" and not receives.any()):
            senders[frozenset(variables[lanes.origin == at].tolist())] = at
        if kind == "hub":
            senders[frozenset(variables[receives].tolist())] = at
    on_pair: dict[tuple[int, int], set[int]] = {}
    for origin, destination, variable in zip(
        lanes.origin.tolist(), lanes.destination.tolist(), variables.tolist(), strict=True
    ):
        on_pair.setdefault((origin, destination), set()).add(variable)
    pairs = {frozenset(cells): pair for pair, cells in on_pair.items()}

    capacity = np.full(len(places), math.inf)
    of_pair: dict[tuple[int, int], float] = {}
    for row in shared:
        cells = frozenset(row.terms)
        if cells in senders:
            capacity[senders[cells]] = min(capacity[senders[cells]], row.high)
        elif cells in pairs:
            of_pair[pairs[cells]] = min(of_pair.get(pairs[cells], math.inf), row.high)
        else:
            return None
    origins = [origin for origin, _ in of_pair]
    destinations = [destination for _, destination in of_pair]
    return capacity, LaneRows.of(origins, destinations, capacity=list(of_pair.values()))
