"""Costs that are as good as random, so that one flow is cheaper than all others, but the same for the same data.

Each is drawn from what its arc stands for, never from a position, which shuffling the rows would change.
"""

import zlib
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.problem import MOST_PATH_COST
from depotplan.model.arrays import Floats, Ints
from depotplan.model.names import name_key
from depotplan.planning.problem import ArcKind, Problem

Codes: TypeAlias = NDArray[np.uint64]
HIGHEST_COST = 2**31


def costs_from_names(problem: Problem, arcs: Ints) -> Floats:
    """Whole numbers from 1 up."""
    ends_of_kinds = [labels.arcs.stop for labels in problem.labels.values()]
    traits = (
        _of_nodes(problem, problem.tail[arcs]),
        _of_nodes(problem, problem.head[arcs]),
        _of_goods(problem, arcs),
        problem.nodes.period_of(problem.layer[arcs]),
        np.searchsorted(ends_of_kinds, arcs, "right"),
        # Two lanes between the same places are told apart by their limits.
        problem.lower[arcs].astype(np.float32).view(np.uint32),
        problem.upper[arcs].astype(np.float32).view(np.uint32),
    )
    mixed = np.zeros(len(arcs), np.uint64)
    for trait in traits:
        mixed = _scrambled(mixed + trait.astype(np.uint64))
    most = min(HIGHEST_COST, MOST_PATH_COST // (2 * problem.source + 4))
    return (1 + (mixed >> np.uint64(33)).astype(np.int64) % most).astype(float)


def _of_nodes(problem: Problem, nodes: Ints) -> Codes:
    network = problem.network
    is_place = nodes != problem.source
    places, position = np.unique(problem.node_place[nodes[is_place]], return_inverse=True)
    labels = (f"{network.place_names[place]} {network.kind_of(place)}" for place in places.tolist())
    codes = np.zeros(len(nodes), np.uint64)
    codes[is_place] = _checksums(labels)[position]
    return codes


def _of_goods(problem: Problem, arcs: Ints) -> Codes:
    """An arc carries a commodity, except that a shortage is of one product, and a gate is for all."""
    nodes = problem.nodes
    of_product = _checksums(problem.network.products.names or [""])
    of_commodity = np.zeros(len(nodes.first_product), np.uint64)
    np.add.at(of_commodity, nodes.commodity, of_product)
    codes = of_commodity[problem.layer[arcs] // nodes.periods]
    for kind in (ArcKind.SHORTAGE, ArcKind.PENALTY):
        is_of_kind = problem.is_of_kind(arcs, kind)
        need = problem.labels[kind].subject[arcs[is_of_kind] - problem.labels[kind].first]
        codes[is_of_kind] = of_product[problem.network.needs.product[need]]
    codes[problem.is_of_kind(arcs, ArcKind.GATE)] = 0
    return codes


def _checksums(names: Iterable[str]) -> Codes:
    return np.array([zlib.crc32(name_key(name).encode()) for name in names], np.uint64)


def _scrambled(values: Codes) -> Codes:
    """Multiplying by a large odd number stirs the high bits, and shifting brings those down again."""
    for _ in range(2):
        values = (values ^ (values >> np.uint64(31))) * np.uint64(0x9E3779B97F4A7C15)
    return values
