"""One pivot: push flow round the entering arc's cycle, and swap it for the arc that blocks."""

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
    hang,
    link,
    potential_of,
    rehang,
    shift_potentials,
)


class Candidate(NamedTuple):
    """An arc outside the tree, with all that pricing and pivoting need to know of it."""

    arc: Index
    tail: Index
    head: Index
    cost: int
    room: int
    state: int


_PIVOTS, _DEGENERATE, _UNBOUNDED_ARC = range(3)


class Tally:
    """What the pivots have come to so far. Compiled code writes to `counts`."""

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
def pivot_and_count(tree: Tree, entering: Candidate, counts: Int64s) -> tuple[bool, Candidate]:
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
def candidate(arcs: Arcs, tree: Tree, arc: Index) -> Candidate:
    tail, head, room = np.uint32(arcs.tail[arc]), np.uint32(arcs.head[arc]), min(arcs.room[arc], UNLIMITED)
    return Candidate(np.uint32(arc), tail, head, arcs.cost[arc], room, np.int64(tree.state[arc]))  # type: ignore[arg-type]


@inlined
def reduced_cost(tree: Tree, tail: Index, head: Index, cost: int) -> int:
    """A tail is never folded."""
    return cost + tree.potential[tail] - potential_of(tree, head)


@spliced
def pivot(tree: Tree, entering: Candidate) -> tuple[int, Candidate]:
    """Returns the flow moved and the arc that left. Where nothing blocks, it returns UNLIMITED and changes nothing."""
    forward = entering.state == AT_LOWER
    start, end = (entering.tail, entering.head) if forward else (entering.head, entering.tail)
    apex, amount, blocked, beyond_end = ratio_test(tree, start, end, entering.room)
    if amount > UNLIMITED // 2:
        return UNLIMITED, entering
    if amount:
        push(tree, start, end, apex, amount)
    if blocked == apex:
        tree.state[entering.arc] = -entering.state
        return amount, Candidate(
            entering.arc, entering.tail, entering.head, entering.cost, entering.room, -entering.state
        )
    flow = amount if forward else entering.room - amount
    return amount, exchange(tree, entering, flow, blocked, beyond_end == forward, apex, beyond_end)


@inlined
def ratio_test(tree: Tree, start: Index, end: Index, room: int) -> tuple[Index, int, Index, bool]:
    """Flow falls from the apex to `start`, crosses to `end` and rises again.

    Returns the apex, how much can go round, the node whose arc blocks (the apex if the entering arc does), and
    whether that node is on the rising side. Of tied arcs the last one met from the apex blocks, which keeps the
    tree strongly feasible.
    """
    least_fall = least_rise = UNLIMITED + 1
    fall_blocker, rise_blocker = start, end
    while start != end:
        if tree.size[start] < tree.size[end]:
            if tree.fall[start] < least_fall:
                least_fall, fall_blocker = tree.fall[start], start
            start = tree.parent[start]
        else:
            if tree.rise[end] <= least_rise:
                least_rise, rise_blocker = tree.rise[end], end
            end = tree.parent[end]
    if least_rise <= min(room, least_fall):
        return start, least_rise, rise_blocker, True
    if room <= least_fall:
        return start, room, start, False
    return start, least_fall, fall_blocker, False


@inlined
def push(tree: Tree, start: Index, end: Index, apex: Index, amount: int) -> None:
    while start != apex:
        tree.fall[start] -= amount
        tree.rise[start] += amount
        start = tree.parent[start]
    while end != apex:
        tree.rise[end] -= amount
        tree.fall[end] += amount
        end = tree.parent[end]


@inlined
def exchange(
    tree: Tree, entering: Candidate, flow: int, top: Index, head_is_cut_off: bool, apex: Index, rose: bool
) -> Candidate:
    """The arc above `top` leaves, at the bound that flow reached as it `rose` or fell; `entering` takes `flow`."""
    arc, tail, head, cost, room, _ = entering
    leaving = _leaving(tree, top, rose)
    tree.state[arc], tree.state[leaving.arc] = BASIC, leaving.state
    if tree.size[top] == 0:
        # The commonest pivot of all: a town changes depot, and no potential but its own is touched.
        hang(tree, head, tail, arc, False, flow, room - flow)
        tree.anchor[head], tree.offset[head] = tail, cost
        return leaving
    if tree.size[head] == 0:
        link(tree, head)
    change = reduced_cost(tree, tail, head, cost)
    new_top, parent = (head, tail) if head_is_cut_off else (tail, head)
    rise, fall = (flow, room - flow) if head_is_cut_off else (room - flow, flow)
    rehang(tree, top, new_top, parent, apex, arc, not head_is_cut_off, rise, fall)
    shift_potentials(tree, new_top, change if head_is_cut_off else -change)
    fold_if_leaf(tree, leaving.head)
    return leaving


@inlined
def _leaving(tree: Tree, node: Index, rose: bool) -> Candidate:
    """Read off the tree, which is in the processor's cache where the arc arrays are not."""
    arc, points_up = tree.arc[node], tree.points_up[node]
    tail, head = (node, tree.parent[node]) if points_up else (tree.parent[node], node)
    is_artificial = arc >= len(tree.state) - len(tree.parent)
    state = BASIC if is_artificial else AT_UPPER if points_up == rose else AT_LOWER
    cost = potential_of(tree, head) - potential_of(tree, tail)
    return Candidate(arc, tail, head, cost, tree.rise[node] + tree.fall[node], state)
