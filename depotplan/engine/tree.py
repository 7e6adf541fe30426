"""The spanning tree, and the changes to its shape.

The tree is held in the usual indices. The *thread* visits the nodes in preorder and returns to the root, so a node's
subtree is the stretch of the thread from itself to its last successor.

A sink that is a leaf, as nearly every town is, is *folded*: it is off the thread and has a subtree size of 0, and its
potential is its parent's plus an `offset`. Shifting a depot's potential thus shifts all its towns for nothing.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.compiler import compiled, inlined
from depotplan.engine.problem import MOST_PATH_COST, Int64s

# Unsigned, which spares each look-up numba's test for a negative index.
Indices: TypeAlias = NDArray[np.uint32]
Index: TypeAlias = int

# An arc's state is the direction in which its flow could change. An arc with no capacity counts as basic.
AT_LOWER = 1
BASIC = 0
AT_UPPER = -1

UNLIMITED = 2**62
"""The capacity of an arc with no limit. Flows are far smaller, so its residual is always more than half of this."""


class Tree(NamedTuple):
    """Over n nodes and the root, n. The artificial arc of node v is numbered m + v, after the m real arcs."""

    parent: Indices
    parent_arc: Indices
    points_up: NDArray[np.bool_]
    """Whether the parent arc runs from the node to its parent."""
    residual_up: Int64s
    """How much more can flow from the node to its parent."""
    residual_down: Int64s
    thread: Indices
    reverse_thread: Indices
    last_successor: Indices
    subtree_size: NDArray[np.int32]
    """Counts only the nodes on the thread."""
    potential: Int64s
    """Out of date for a folded node: see `potential_of`."""
    anchor: Indices
    """A folded node's parent. Any other node is its own anchor, with an offset of 0."""
    offset: Int64s
    foldable: NDArray[np.bool_]
    state: NDArray[np.int8]
    """For each arc, real or artificial. All the other arrays are by node."""


def empty_tree(has_arcs_out: NDArray[np.bool_], arc_count: int) -> Tree:
    count = len(has_arcs_out) + 1
    indices = np.zeros((6, count), np.uint32)
    figures = np.zeros((4, count), np.int64)
    flags = np.zeros((2, count), bool)
    np.logical_not(has_arcs_out, out=flags[1, :-1])
    return Tree(
        parent=indices[0],
        parent_arc=indices[1],
        points_up=flags[0],
        residual_up=figures[0],
        residual_down=figures[1],
        thread=indices[2],
        reverse_thread=indices[3],
        last_successor=indices[4],
        subtree_size=np.zeros(count, np.int32),
        potential=figures[2],
        anchor=indices[5],
        offset=figures[3],
        foldable=flags[1],
        state=np.zeros(arc_count + count, np.int8),
    )


@inlined
def potential_of(tree: Tree, node: Index) -> int:
    return tree.potential[tree.anchor[node]] + tree.offset[node]


@inlined
def unfold_potentials(tree: Tree) -> None:
    """Writes the folded nodes' potentials into `potential`, where they hold until the next pivot."""
    for node in range(len(tree.parent)):
        tree.potential[node] = potential_of(tree, node)


@compiled
def raise_artificial_costs(tree: Tree, step: int, big_m: int) -> bool:
    """Adds `step` to the cost of each artificial arc, up to M. Returns whether any was below that."""
    root = len(tree.parent) - 1
    raised = False
    node = tree.thread[root]
    while node != root:
        next_child = tree.thread[tree.last_successor[node]]
        increase = min(step, big_m - artificial_cost_of(tree, node))
        raised = raised or increase > 0
        change = -increase if tree.points_up[node] else increase
        while change and node != next_child:
            tree.potential[node] += change
            node = tree.thread[node]
        node = next_child
    return raised


@inlined
def artificial_cost_of(tree: Tree, child: Index) -> int:
    """The cost of the artificial arc of a child of the root. It is held only in the potentials."""
    root = len(tree.parent) - 1
    above_root = tree.potential[child] - tree.potential[root]
    return -above_root if tree.points_up[child] else above_root


@inlined
def set_parent(
    tree: Tree, node: Index, parent: Index, arc: Index, points_up: bool, residual_up: int, residual_down: int
) -> None:
    tree.parent[node] = parent
    tree.parent_arc[node] = arc
    tree.points_up[node] = points_up
    tree.residual_up[node] = residual_up
    tree.residual_down[node] = residual_down


@inlined
def unfold(tree: Tree, leaf: Index) -> None:
    """Puts a folded leaf on the thread, so that it can have children."""
    root = len(tree.parent) - 1
    tree.potential[leaf] = potential_of(tree, leaf)
    tree.anchor[leaf] = leaf
    tree.offset[leaf] = 0
    tree.subtree_size[leaf] = 1
    tree.last_successor[leaf] = leaf
    _insert_in_thread(tree, leaf, tree.parent[leaf])
    _add_to_sizes(tree, tree.parent[leaf], root, 1)
    tree.subtree_size[root] += 1


@inlined
def fold_if_leaf(tree: Tree, node: Index) -> None:
    """The root's children stay on the thread, where `raise_artificial_costs` looks for them."""
    root = len(tree.parent) - 1
    if tree.subtree_size[node] == 1 and tree.foldable[node] and tree.parent[node] != root:
        parent = tree.parent[node]
        _remove_from_thread(tree, node)
        _add_to_sizes(tree, parent, root, -1)
        tree.subtree_size[root] -= 1
        tree.offset[node] = tree.potential[node] - tree.potential[parent]
        tree.anchor[node] = parent
        tree.subtree_size[node] = 0


@inlined
def move_subtree(
    tree: Tree,
    top: Index,
    new_top: Index,
    parent: Index,
    apex: Index,
    arc: Index,
    points_up: bool,
    residual_up: int,
    residual_down: int,
) -> None:
    """Cuts off the subtree at `top`, turns it so that `new_top` is its top, and hangs it from `parent` by `arc`."""
    size = tree.subtree_size[top]
    _remove_from_thread(tree, top)
    _add_to_sizes(tree, tree.parent[top], apex, -size)
    _add_to_sizes(tree, parent, apex, size)
    last = _rethread(tree, top, new_top)

    # Reverse the stem, the path from `new_top` up to `top`: each node on it becomes its old parent's parent.
    node = new_top
    new_parent = parent
    size_above = np.int32(0)
    while True:
        old_parent = tree.parent[node]
        old_arc = tree.parent_arc[node]
        old_points_up = tree.points_up[node]
        old_size = tree.subtree_size[node]
        old_residual_up = tree.residual_up[node]
        old_residual_down = tree.residual_down[node]
        set_parent(tree, node, new_parent, arc, points_up, residual_up, residual_down)
        tree.subtree_size[node] = size - size_above
        tree.last_successor[node] = last
        if node == top:
            break
        new_parent = node
        node = old_parent
        size_above = old_size
        arc = old_arc
        points_up = not old_points_up
        residual_up = old_residual_down
        residual_down = old_residual_up
    _insert_in_thread(tree, new_top, parent)


@inlined
def shift_potentials(tree: Tree, top: Index, change: int) -> None:
    """Raises a subtree against the rest. Only differences count, so where the rest is smaller it is lowered."""
    root = len(tree.parent) - 1
    first = top
    last = tree.last_successor[top]
    count = tree.subtree_size[top]
    # The root's potential drifts each time that the rest is lowered, and must stay far from overflow.
    if 2 * count > tree.subtree_size[root] and abs(tree.potential[root] - change) <= 4 * MOST_PATH_COST:
        first = tree.thread[last]
        last = tree.reverse_thread[top]
        count = tree.subtree_size[root] - count
        change = -change
    # Walking in from both ends halves the wait for each next node.
    for _ in range(count >> 1):
        tree.potential[first] += change
        tree.potential[last] += change
        first = tree.thread[first]
        last = tree.reverse_thread[last]
    if count & 1:
        tree.potential[first] += change


@inlined
def _rethread(tree: Tree, top: Index, new_top: Index) -> Index:
    """Puts a cut-off subtree in preorder from `new_top`, and returns its new last node.

    Each node of the stem follows with what is left under it: the nodes before and after the gap that its child left.
    """
    node = new_top
    last = tree.last_successor[new_top]
    before_gap = tree.reverse_thread[node]
    after_gap = tree.thread[last]
    while node != top:
        parent = tree.parent[node]
        before_parent = tree.reverse_thread[parent]
        has_later_children = tree.last_successor[parent] != tree.last_successor[node]
        set_thread(tree, last, parent)
        last = before_gap
        if has_later_children:
            set_thread(tree, last, after_gap)
            last = tree.last_successor[parent]
            after_gap = tree.thread[last]
        node = parent
        before_gap = before_parent
    return last


@inlined
def set_thread(tree: Tree, first: Index, second: Index) -> None:
    tree.thread[first] = second
    tree.reverse_thread[second] = first


@inlined
def _remove_from_thread(tree: Tree, top: Index) -> None:
    last = tree.last_successor[top]
    previous = tree.reverse_thread[top]
    set_thread(tree, previous, tree.thread[last])
    _replace_last_successor(tree, tree.parent[top], last, previous)


@inlined
def _insert_in_thread(tree: Tree, top: Index, parent: Index) -> None:
    last = tree.last_successor[top]
    set_thread(tree, last, tree.thread[parent])
    set_thread(tree, parent, top)
    _replace_last_successor(tree, parent, parent, last)


@inlined
def _replace_last_successor(tree: Tree, node: Index, old: Index, new: Index) -> None:
    """The root is its own parent, so this stops there at the latest."""
    while tree.last_successor[node] == old:
        tree.last_successor[node] = new
        node = tree.parent[node]


@inlined
def _add_to_sizes(tree: Tree, node: Index, stop: Index, change: int) -> None:
    """For the node and its ancestors below `stop`."""
    while node != stop:
        tree.subtree_size[node] += change
        node = tree.parent[node]
