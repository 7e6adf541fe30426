"""One pivot: send flow round the entering arc's cycle, and swap it for the arc that blocks."""

from typing import NamedTuple

import numpy as np

from depotplan.engine.compiler import inlined, spliced
from depotplan.engine.problem import Arcs, Int64s
from depotplan.engine.tree import (
    AT_LOWER,
    AT_UPPER,
    BASIC,
    UNLIMITED,
    Index,
    Tree,
    fold_if_leaf,
    move_subtree,
    potential_of,
    set_parent,
    shift_potentials,
    unfold,
)


class NonbasicArc(NamedTuple):
    """An arc outside the tree, with all that pricing and pivoting need to know of it."""

    arc: Index
    tail: Index
    head: Index
    cost: int
    capacity: int
    state: int


_PIVOTS, _DEGENERATE, _UNBOUNDED_ARC = range(3)


class PivotCounter:
    """The pivots so far, and any arc whose cycle had no limit. Compiled code writes to `counts`."""

    def __init__(self) -> None:
        self.counts = np.array([0, 0, -1], np.int64)

    @property
    def pivots(self) -> int:
        return int(self.counts[_PIVOTS])

    @property
    def degenerate(self) -> int:
        return int(self.counts[_DEGENERATE])

    @property
    def unbounded_arc(self) -> int:
        return int(self.counts[_UNBOUNDED_ARC])

    @property
    def is_unbounded(self) -> bool:
        return self.unbounded_arc >= 0

    def note_unbounded_arc(self, arc: int) -> None:
        self.counts[_UNBOUNDED_ARC] = arc

    def forget_unbounded_arc(self) -> None:
        self.counts[_UNBOUNDED_ARC] = -1


@spliced
def pivot_and_count(tree: Tree, entering: NonbasicArc, counts: Int64s) -> tuple[bool, NonbasicArc]:
    """Returns whether anything blocked the cycle, and the arc that left."""
    amount, leaving = pivot(tree, entering)
    if amount == UNLIMITED:
        counts[_UNBOUNDED_ARC] = entering.arc
        return False, leaving
    count_pivot(counts, amount == 0)
    return True, leaving


@inlined
def count_pivot(counts: Int64s, degenerate: bool) -> None:
    counts[_PIVOTS] += 1
    counts[_DEGENERATE] += degenerate


@inlined
def nonbasic_arc(arcs: Arcs, tree: Tree, arc: Index) -> NonbasicArc:
    tail = np.uint32(arcs.tail[arc])
    head = np.uint32(arcs.head[arc])
    capacity = min(arcs.capacity[arc], UNLIMITED)
    return NonbasicArc(np.uint32(arc), tail, head, arcs.cost[arc], capacity, np.int64(tree.state[arc]))  # type: ignore[arg-type]


@inlined
def reduced_cost(tree: Tree, tail: Index, head: Index, cost: int) -> int:
    """A tail is never folded."""
    return cost + tree.potential[tail] - potential_of(tree, head)


@spliced
def pivot(tree: Tree, entering: NonbasicArc) -> tuple[int, NonbasicArc]:
    """Returns the flow moved and the arc that left. Where nothing blocks, it returns UNLIMITED and changes nothing."""
    forward = entering.state == AT_LOWER
    start, end = (entering.tail, entering.head) if forward else (entering.head, entering.tail)
    apex, amount, blocking, on_rising_side = ratio_test(tree, start, end, entering.capacity)
    if amount > UNLIMITED // 2:
        return UNLIMITED, entering
    if amount:
        augment(tree, start, end, apex, amount)
    if blocking == apex:
        # The entering arc goes to its other bound, and the tree stays as it is.
        tree.state[entering.arc] = -entering.state
        return amount, NonbasicArc(
            entering.arc, entering.tail, entering.head, entering.cost, entering.capacity, -entering.state
        )
    flow = amount if forward else entering.capacity - amount
    head_is_cut_off = on_rising_side == forward
    return amount, exchange(tree, entering, flow, blocking, head_is_cut_off, apex, on_rising_side)


@inlined
def ratio_test(tree: Tree, start: Index, end: Index, capacity: int) -> tuple[Index, int, Index, bool]:
    """Flow falls from the apex to `start`, crosses to `end` and rises again.

    Returns the apex, how much can go round, the node whose arc blocks (the apex if the entering arc does), and
    whether that node is on the rising side. Of tied arcs the last one met from the apex blocks, which keeps the
    tree strongly feasible.
    """
    least_down = least_up = UNLIMITED + 1
    blocking_down = start
    blocking_up = end
    while start != end:
        # An ancestor has the larger subtree, so this never steps past the apex.
        if tree.subtree_size[start] < tree.subtree_size[end]:
            if tree.residual_down[start] < least_down:
                least_down = tree.residual_down[start]
                blocking_down = start
            start = tree.parent[start]
        else:
            if tree.residual_up[end] <= least_up:
                least_up = tree.residual_up[end]
                blocking_up = end
            end = tree.parent[end]
    apex = start
    if least_up <= min(capacity, least_down):
        return apex, least_up, blocking_up, True
    if capacity <= least_down:
        return apex, capacity, apex, False
    return apex, least_down, blocking_down, False


@inlined
def augment(tree: Tree, start: Index, end: Index, apex: Index, amount: int) -> None:
    while start != apex:
        tree.residual_down[start] -= amount
        tree.residual_up[start] += amount
        start = tree.parent[start]
    while end != apex:
        tree.residual_up[end] -= amount
        tree.residual_down[end] += amount
        end = tree.parent[end]


@inlined
def exchange(
    tree: Tree, entering: NonbasicArc, flow: int, top: Index, head_is_cut_off: bool, apex: Index, blocks_up: bool
) -> NonbasicArc:
    """`entering` joins the tree with `flow`, and the arc above `top` leaves it and is returned.

    The leaving arc has no residual upwards if `blocks_up`, and otherwise none downwards.
    """
    arc, tail, head, cost, capacity, _ = entering
    leaving = _leaving_arc(tree, top, blocks_up)
    tree.state[arc] = BASIC
    tree.state[leaving.arc] = leaving.state
    if tree.subtree_size[top] == 0:
        # The commonest pivot of all: a town changes depot, and no potential but its own is touched.
        set_parent(tree, head, tail, arc, False, flow, capacity - flow)
        tree.anchor[head] = tail
        tree.offset[head] = cost
        return leaving
    if tree.subtree_size[head] == 0:
        unfold(tree, head)
    reduced = reduced_cost(tree, tail, head, cost)
    new_top, parent = (head, tail) if head_is_cut_off else (tail, head)
    residual_up = flow if head_is_cut_off else capacity - flow
    move_subtree(tree, top, new_top, parent, apex, arc, not head_is_cut_off, residual_up, capacity - residual_up)
    shift_potentials(tree, new_top, reduced if head_is_cut_off else -reduced)
    fold_if_leaf(tree, leaving.head)
    return leaving


@inlined
def _leaving_arc(tree: Tree, node: Index, blocks_up: bool) -> NonbasicArc:
    """Read off the tree, which is in the processor's cache where the arc arrays are not."""
    arc = tree.parent_arc[node]
    points_up = tree.points_up[node]
    tail, head = (node, tree.parent[node]) if points_up else (tree.parent[node], node)
    real_arcs = len(tree.state) - len(tree.parent)
    if arc >= real_arcs:
        state = BASIC  # So that an artificial arc never enters again.
    elif points_up == blocks_up:
        state = AT_UPPER
    else:
        state = AT_LOWER
    cost = potential_of(tree, head) - potential_of(tree, tail)
    capacity = tree.residual_up[node] + tree.residual_down[node]
    return NonbasicArc(arc, tail, head, cost, capacity, state)
