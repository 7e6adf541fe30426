"""The pricing rules that search the arcs where they lie. Each returns the entering arc, or NO_ARC if none violates."""

import numpy as np

from depotplan.engine.basis import NO_ARC
from depotplan.engine.compiler import inlined
from depotplan.engine.pivot import reduced_cost
from depotplan.engine.problem import Arcs, Int64s
from depotplan.engine.tree import Tree

# What a search keeps in `memory` from one pivot to the next.
_POSITION, _IN_SECOND_PHASE = range(2)


@inlined
def slack(arcs: Arcs, tree: Tree, arc: int) -> int:
    """Negative for an arc that violates."""
    at = np.uint64(arc)
    tail = np.uint32(arcs.tail[at])
    head = np.uint32(arcs.head[at])
    return tree.state[at] * reduced_cost(tree, tail, head, arcs.cost[at])  # type: ignore[arg-type]


@inlined
def worst_of(arcs: Arcs, tree: Tree, first: int, stop: int, stride: int) -> int:
    least_slack = 0
    worst_arc = NO_ARC
    for arc in range(first, stop, stride):
        arc_slack = slack(arcs, tree, arc)
        if arc_slack < least_slack:
            least_slack = arc_slack
            worst_arc = arc
    return worst_arc


@inlined
def first_of(arcs: Arcs, tree: Tree, first: int, stop: int) -> int:
    for arc in range(first, stop):
        if slack(arcs, tree, arc) < 0:
            return arc
    return NO_ARC


@inlined
def first_negative(arcs: Arcs, tree: Tree, memory: Int64s) -> int:
    arc = first_of(arcs, tree, memory[_POSITION], len(arcs.tail))
    if arc == NO_ARC:
        arc = first_of(arcs, tree, 0, memory[_POSITION])
    memory[_POSITION] = arc + 1
    return arc


@inlined
def arc_block(arcs: Arcs, tree: Tree, memory: Int64s, block: int) -> int:
    count = len(arcs.tail)
    arc = NO_ARC
    seen = 0
    while seen < count and arc == NO_ARC:
        first = memory[_POSITION]
        stop = min(first + block, count)
        arc = worst_of(arcs, tree, first, stop, 1)
        seen += stop - first
        memory[_POSITION] = stop % count
    return arc


@inlined
def arc_sample(arcs: Arcs, tree: Tree, memory: Int64s, stride: int) -> int:
    for _ in range(stride):
        offset = memory[_POSITION] % stride
        memory[_POSITION] = offset + 1
        arc = worst_of(arcs, tree, offset, len(arcs.tail), stride)
        if arc != NO_ARC:
            return arc
    return NO_ARC


@inlined
def two_phase(arcs: Arcs, tree: Tree, memory: Int64s, stride: int, later_stride: int, artificial_cost: int) -> int:
    """A cycle through two artificial arcs saves more than `artificial_cost`, and no other cycle does."""
    arc = arc_sample(arcs, tree, memory, later_stride if memory[_IN_SECOND_PHASE] else stride)
    if arc != NO_ARC and not 0 < artificial_cost < -slack(arcs, tree, arc):
        memory[_IN_SECOND_PHASE] = True
    return arc
