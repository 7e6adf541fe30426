"""The spanning tree, and the changes to its shape.

Each node records the arc to its parent, and how much more flow can `rise` to the parent or `fall` from it. Linked
nodes form a ring in preorder (`after`, `before`), in which a node's subtree runs from itself to its `last`.

A leaf with no arcs out of it, which is nearly every town, is *folded*: it is in no ring and has size 0, and its
potential is its parent's plus an `offset`. Shifting a depot's potential thus shifts all its towns for nothing.
Every node's potential is `potential[anchor] + offset`; a linked node is its own anchor.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.compiler import compiled, inlined
from depotplan.engine.problem import MOST_PATH_COST, Int64s

# Unsigned, which spares each look-up numba's test for a negative index.
Nodes: TypeAlias = NDArray[np.uint32]
Index: TypeAlias = int

AT_LOWER, BASIC, AT_UPPER = 1, 0, -1
"""An arc's state is the direction in which its flow could change. An arc with no room at all counts as basic."""

UNLIMITED = 2**62
"""The room on an arc with no limit. Flows are far smaller, so what is left of it is always more than half."""


class Tree(NamedTuple):
    """Over n nodes and the root, n. The artificial arc of node v is numbered m + v, after the m real arcs."""

    parent: Nodes
    arc: Nodes
    points_up: NDArray[np.bool_]
    rise: Int64s
    fall: Int64s
    after: Nodes
    before: Nodes
    last: Nodes
    size: NDArray[np.int32]
    potential: Int64s
    anchor: Nodes
    offset: Int64s
    foldable: NDArray[np.bool_]
    state: NDArray[np.int8]


def empty_tree(has_arcs_out: NDArray[np.bool_], arc_count: int) -> Tree:
    count = len(has_arcs_out) + 1
    links, figures, flags = np.zeros((6, count), np.uint32), np.zeros((4, count), np.int64), np.zeros((2, count), bool)
    np.logical_not(has_arcs_out, out=flags[1, :-1])
    return Tree(
        parent=links[0], arc=links[1], after=links[2], before=links[3], last=links[4], anchor=links[5],
        rise=figures[0], fall=figures[1], potential=figures[2], offset=figures[3], points_up=flags[0],
        foldable=flags[1], size=np.zeros(count, np.int32), state=np.zeros(arc_count + count, np.int8),
    )  # fmt: skip


@inlined
def potential_of(tree: Tree, node: Index) -> int:
    return tree.potential[tree.anchor[node]] + tree.offset[node]


@inlined
def unfold_potentials(tree: Tree) -> None:
    """Writes the folded nodes' potentials into `potential`, where they hold until the next pivot."""
    for node in range(len(tree.parent)):
        tree.potential[node] = potential_of(tree, node)


@compiled
def raise_penalty(tree: Tree, step: int, ceiling: int) -> bool:
    """Adds `step` to the cost of each artificial arc, up to the ceiling. Returns whether any was below that."""
    root = len(tree.parent) - 1
    node, raised = tree.after[root], False
    while node != root:
        change, following = min(step, ceiling - penalty(tree, node)), tree.after[tree.last[node]]
        raised, change = raised or change > 0, -change if tree.points_up[node] else change
        while change and node != following:
            tree.potential[node] += change
            node = tree.after[node]
        node = following
    return raised


@inlined
def penalty(tree: Tree, child: Index) -> int:
    """The cost of the artificial arc of a child of the root."""
    above_root = tree.potential[child] - tree.potential[len(tree.parent) - 1]
    return -above_root if tree.points_up[child] else above_root


@inlined
def hang(tree: Tree, node: Index, parent: Index, arc: Index, points_up: bool, rise: int, fall: int) -> None:
    tree.parent[node], tree.arc[node], tree.points_up[node] = parent, arc, points_up
    tree.rise[node], tree.fall[node] = rise, fall


@inlined
def link(tree: Tree, leaf: Index) -> None:
    """Brings a folded leaf into the ring, so that it can have children."""
    tree.potential[leaf] = potential_of(tree, leaf)
    tree.anchor[leaf], tree.offset[leaf], tree.size[leaf], tree.last[leaf] = leaf, 0, 1, leaf
    _splice_in(tree, leaf, tree.parent[leaf])
    _grow(tree, tree.parent[leaf], len(tree.parent) - 1, 1)
    tree.size[len(tree.parent) - 1] += 1


@inlined
def fold_if_leaf(tree: Tree, node: Index) -> None:
    """The root's children stay in the ring, where `raise_penalty` looks for them."""
    if tree.size[node] == 1 and tree.foldable[node] and tree.parent[node] != len(tree.parent) - 1:
        parent = tree.parent[node]
        _splice_out(tree, node)
        _grow(tree, parent, len(tree.parent) - 1, -1)
        tree.size[len(tree.parent) - 1] -= 1
        tree.anchor[node], tree.offset[node] = parent, tree.potential[node] - tree.potential[parent]
        tree.size[node] = 0


@inlined
def rehang(
    tree: Tree,
    top: Index,
    new_top: Index,
    parent: Index,
    apex: Index,
    arc: Index,
    points_up: bool,
    rise: int,
    fall: int,
) -> None:
    """Cuts off the subtree at `top`, turns it so that `new_top` is its top, and hangs it from `parent` by `arc`."""
    size = tree.size[top]
    _splice_out(tree, top)
    _grow(tree, tree.parent[top], apex, -size)
    _grow(tree, parent, apex, size)
    end = _reorder(tree, top, new_top)
    node, above, size_above = new_top, parent, np.int32(0)
    while True:
        old_parent, old_arc, old_up, old_size = tree.parent[node], tree.arc[node], tree.points_up[node], tree.size[node]
        old_rise, old_fall = tree.rise[node], tree.fall[node]
        hang(tree, node, above, arc, points_up, rise, fall)
        tree.size[node], tree.last[node] = size - size_above, end
        if node == top:
            break
        node, above, size_above = old_parent, node, old_size
        arc, points_up, rise, fall = old_arc, not old_up, old_fall, old_rise
    _splice_in(tree, new_top, parent)


@inlined
def shift_potentials(tree: Tree, top: Index, change: int) -> None:
    """Raises a subtree against the rest. Only differences count, so where the rest is smaller it is lowered."""
    root = len(tree.parent) - 1
    first, end, count = top, tree.last[top], tree.size[top]
    if 2 * count > tree.size[root] and abs(tree.potential[root] - change) <= 4 * MOST_PATH_COST:
        first, end, count, change = tree.after[end], tree.before[top], tree.size[root] - count, -change
    # Walking in from both ends halves the wait for each next node.
    for _ in range(count >> 1):
        tree.potential[first] += change
        tree.potential[end] += change
        first, end = tree.after[first], tree.before[end]
    if count & 1:
        tree.potential[first] += change


@inlined
def _reorder(tree: Tree, top: Index, new_top: Index) -> Index:
    """Puts a cut-off subtree in preorder from `new_top`: each node up to `top` follows with what is left under it."""
    node, end = new_top, tree.last[new_top]
    gap_start, gap_end = tree.before[node], tree.after[end]
    while node != top:
        parent = tree.parent[node]
        next_gap_start = tree.before[parent]
        has_later_children = tree.last[parent] != tree.last[node]
        join(tree, end, parent)
        end = gap_start
        if has_later_children:
            join(tree, end, gap_end)
            end = tree.last[parent]
            gap_end = tree.after[end]
        node, gap_start = parent, next_gap_start
    return end


@inlined
def join(tree: Tree, first: Index, second: Index) -> None:
    tree.after[first], tree.before[second] = second, first


@inlined
def _splice_out(tree: Tree, top: Index) -> None:
    end, previous = tree.last[top], tree.before[top]
    join(tree, previous, tree.after[end])
    _replace_last(tree, tree.parent[top], end, previous)


@inlined
def _splice_in(tree: Tree, top: Index, parent: Index) -> None:
    end = tree.last[top]
    join(tree, end, tree.after[parent])
    join(tree, parent, top)
    _replace_last(tree, parent, parent, end)


@inlined
def _replace_last(tree: Tree, node: Index, old: Index, new: Index) -> None:
    """The root is its own parent, so this stops there at the latest."""
    while tree.last[node] == old:
        tree.last[node] = new
        node = tree.parent[node]


@inlined
def _grow(tree: Tree, node: Index, stop: Index, change: int) -> None:
    while node != stop:
        tree.size[node] += change
        node = tree.parent[node]
