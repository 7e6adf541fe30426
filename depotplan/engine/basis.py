"""Builds the first tree from a suggested basis, and reads the basis off a tree."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.compiler import compiled, inlined
from depotplan.engine.intrinsics import prefetch
from depotplan.engine.problem import NO_LIMIT, Arcs, Int64s, Problem
from depotplan.engine.tree import (
    AT_LOWER,
    AT_UPPER,
    BASIC,
    UNLIMITED,
    Index,
    Indices,
    Tree,
    empty_tree,
    potential_of,
    raise_artificial_costs,
    set_parent,
    set_thread,
)

NO_ARC = -1


@dataclass(frozen=True, eq=False)
class Basis:
    """For each node the arc to its parent, or NO_ARC; the arcs at their upper bound; and the potentials.

    As a start it is only a suggestion: whatever does not fit the problem is replaced by artificial arcs.
    """

    parent_arc: Int64s
    full_arcs: Int64s
    potential: Int64s

    @classmethod
    def artificial(cls, nodes: int) -> "Basis":
        return cls(np.full(nodes, NO_ARC), np.zeros(0, np.int64), np.zeros(nodes, np.int64))


def tree_of(problem: Problem, basis: Basis, artificial_cost: int) -> Tree:
    """A strongly feasible tree that keeps as much of `basis` as the supplies and bounds allow."""
    tree = tree_at_bounds(problem, basis.full_arcs)
    build_tree(problem, tree, basis, artificial_cost)
    raise_artificial_costs(tree, 2 * artificial_cost, artificial_cost)
    return tree


def tree_at_bounds(problem: Problem, full_arcs: Int64s) -> Tree:
    """It has no shape yet, but each arc is at a bound."""
    tree = empty_tree(problem.has_arcs_out, len(problem.upper))
    tree.state[: len(problem.has_capacity)] = problem.has_capacity.view(np.int8)  # AT_LOWER is 1 and BASIC is 0.
    _mark_full(problem.arcs.capacity, full_arcs, tree.state)
    return tree


def build_tree(problem: Problem, tree: Tree, basis: Basis, big_m: int) -> None:
    """Gives a `tree_at_bounds` its shape. An artificial arc costs what the basis's potentials imply, within ±M."""
    excess = problem.excess.copy()
    order = np.empty(len(excess), np.uint32)
    _build_tree(problem.arcs, tree, basis.parent_arc, basis.full_arcs, basis.potential, excess, order, big_m)


def basis_of(tree: Tree) -> Basis:
    """Its potentials are against the root's."""
    nodes = len(tree.parent) - 1
    parent_arc = np.empty(nodes, np.int64)
    potential = np.empty(nodes, np.int64)
    _read_basis(tree, parent_arc, potential)
    full_arcs = (tree.state == AT_UPPER).nonzero()[0]
    return Basis(parent_arc, full_arcs, potential)


@compiled
def _read_basis(tree: Tree, parent_arc: Int64s, potential: Int64s) -> None:
    root = len(parent_arc)
    for node in range(root):
        parent_arc[node] = NO_ARC if tree.parent[node] == root else tree.parent_arc[node]
        potential[node] = potential_of(tree, node) - tree.potential[root]


@compiled
def _mark_full(capacity: Int64s, full_arcs: Int64s, state: NDArray[np.int8]) -> None:
    for arc in full_arcs:
        if arc < len(capacity) and 0 < capacity[arc] < NO_LIMIT:
            state[arc] = AT_UPPER


@compiled
def _build_tree(
    arcs: Arcs,
    tree: Tree,
    parent_arc: Int64s,
    full_arcs: Int64s,
    potential: Int64s,
    excess: Int64s,
    order: Indices,
    big_m: int,
) -> None:
    for arc in full_arcs:
        if arc < len(arcs.tail) and tree.state[arc] == AT_UPPER:
            _saturate(arcs, tree, arc, excess)
    _copy_parent_arcs(arcs, tree, parent_arc)
    _order_children_first(tree, order)
    for node in order:
        _send_excess(arcs, tree, node, excess)
    _compute_sizes(tree, order)
    _compute_thread_and_potentials(tree, order, potential, big_m)
    _compute_last_successors(tree)


@inlined
def _saturate(arcs: Arcs, tree: Tree, arc: Index, excess: Int64s) -> None:
    tree.state[arc] = AT_UPPER
    excess[arcs.tail[arc]] -= arcs.capacity[arc]
    excess[arcs.head[arc]] += arcs.capacity[arc]


@inlined
def _copy_parent_arcs(arcs: Arcs, tree: Tree, parent_arc: Int64s) -> None:
    """Hangs each node from its suggested arc, if that fits.

    For now the arc's capacity is kept in `residual_up`, and its cost in `offset`. These reads are scattered over the
    caller's arrays, so they are made once, in a loop that can look ahead.
    """
    root = len(parent_arc)
    for node in range(root):
        for column in arcs:
            prefetch(column, parent_arc[min(node + 16, root - 1)])
        arc = parent_arc[node]
        tree.parent[node] = root
        if 0 <= arc < len(arcs.tail):
            tail = arcs.tail[arc]
            head = arcs.head[arc]
            tree.offset[node] = arcs.cost[arc]
            usable = (tree.state[arc] == AT_LOWER) & ((tail == node) != (head == node))
            other_end = tail + head - node
            parent = other_end if usable else root
            capacity = min(arcs.capacity[arc], UNLIMITED)
            set_parent(tree, node, parent, arc, tail == node, capacity, 0)


@inlined
def _order_children_first(tree: Tree, order: Indices) -> None:
    """Nodes whose suggested arcs form a cycle go under the root."""
    root = len(order)
    # The sizes are not yet in use. Here they count the children that are still to be listed, or are -1 once a node is.
    children_left = tree.subtree_size
    for node in range(root):
        children_left[tree.parent[node]] += 1
    listed = 0
    for first in range(root):
        node = first
        while node != root and children_left[node] == 0:
            order[listed] = node
            listed += 1
            children_left[node] = -1
            node = tree.parent[node]
            children_left[node] -= 1
    for node in range(root):
        if children_left[node] > 0:
            order[listed] = node
            listed += 1
            tree.parent[node] = root
    children_left[:] = 0


@inlined
def _send_excess(arcs: Arcs, tree: Tree, node: Index, excess: Int64s) -> None:
    """Sends a node's excess over its arc. If that breaks a bound or blocks the way up, an artificial arc steps in."""
    root = len(tree.parent) - 1
    parent = tree.parent[node]
    if parent != root:
        arc = tree.parent_arc[node]
        points_up = tree.points_up[node]
        capacity = tree.residual_up[node]
        flow = excess[node] if points_up else -excess[node]
        residual_up = capacity - flow if points_up else flow
        if 0 < residual_up <= capacity:
            tree.state[arc] = BASIC
            excess[parent] += excess[node]
            tree.residual_up[node] = residual_up
            tree.residual_down[node] = capacity - residual_up
            return
        if flow >= capacity:
            _saturate(arcs, tree, arc, excess)
    points_up = excess[node] >= 0
    residual_up = UNLIMITED - excess[node] if points_up else -excess[node]
    set_parent(tree, node, root, len(arcs.tail) + node, points_up, residual_up, UNLIMITED - residual_up)


@inlined
def _compute_sizes(tree: Tree, order: Indices) -> None:
    """A node that is left with a size of 0 is folded."""
    root = len(order)
    for node in order:
        if tree.subtree_size[node] or not tree.foldable[node] or tree.parent[node] == root:
            tree.subtree_size[node] += 1
            tree.subtree_size[tree.parent[node]] += tree.subtree_size[node]
    tree.subtree_size[root] += 1


@inlined
def _compute_thread_and_potentials(tree: Tree, order: Indices, potential: Int64s, big_m: int) -> None:
    root = len(order)
    tree.parent[root] = root
    tree.anchor[root] = root
    tree.last_successor[root] = root
    set_thread(tree, root, root)
    for node in order[::-1]:
        parent = tree.parent[node]
        cost = tree.offset[node]
        above_parent = -cost if tree.points_up[node] else cost
        if parent == root:
            above_parent = max(-big_m, min(potential[node], big_m))
        tree.potential[node] = tree.potential[parent] + above_parent
        if tree.subtree_size[node]:
            set_thread(tree, node, tree.thread[parent])
            set_thread(tree, parent, node)
            tree.anchor[node] = node
            tree.offset[node] = 0
            tree.last_successor[node] = node
        else:
            tree.anchor[node] = parent
            tree.offset[node] = above_parent


@inlined
def _compute_last_successors(tree: Tree) -> None:
    """Going backwards along the thread meets each node's last child before its others."""
    root = len(tree.parent) - 1
    node = tree.reverse_thread[root]
    while node != root:
        parent = tree.parent[node]
        if tree.last_successor[parent] == parent:
            tree.last_successor[parent] = tree.last_successor[node]
        node = tree.reverse_thread[node]
