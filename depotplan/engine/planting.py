"""Builds the first tree from a suggested basis, and reads the basis off a tree."""

from dataclasses import dataclass

import numpy as np

from depotplan.engine.compiler import compiled, inlined
from depotplan.engine.problem import NO_LIMIT, Arcs, Int64s, Problem
from depotplan.engine.tree import (
    AT_LOWER,
    AT_UPPER,
    BASIC,
    UNLIMITED,
    Index,
    Nodes,
    Tree,
    empty_tree,
    hang,
    potential_of,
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


def plant(problem: Problem, basis: Basis, artificial_cost: int) -> Tree:
    """A strongly feasible tree that keeps as much of `basis` as the supplies and bounds allow."""
    arcs, nodes = problem.arcs, len(problem.excess)
    tree = empty_tree(~problem.has_arcs_out, len(arcs.tail))
    excess, order = problem.excess.copy(), np.zeros(nodes, np.uint32)
    _plant(arcs, tree, basis.parent_arc, basis.full_arcs, excess, order, artificial_cost)
    return tree


def basis_of(tree: Tree) -> Basis:
    """Its potentials are against the root's."""
    parent_arc, potential = np.empty(len(tree.parent) - 1, np.int64), np.empty(len(tree.parent) - 1, np.int64)
    _read_basis(tree, parent_arc, potential)
    return Basis(parent_arc, (tree.state == AT_UPPER).nonzero()[0], potential)


@compiled
def _read_basis(tree: Tree, parent_arc: Int64s, potential: Int64s) -> None:
    root = len(parent_arc)
    for node in range(root):
        parent_arc[node] = NO_ARC if tree.parent[node] == root else tree.arc[node]
        potential[node] = potential_of(tree, node) - tree.potential[root]


@compiled
def _plant(
    arcs: Arcs, tree: Tree, parent_arc: Int64s, full_arcs: Int64s, excess: Int64s, order: Nodes, artificial_cost: int
) -> None:
    for arc in range(len(arcs.tail)):
        tree.state[arc] = AT_LOWER if arcs.room[arc] else BASIC
    for arc in full_arcs:
        if 0 <= arc < len(arcs.tail) and tree.state[arc] == AT_LOWER and arcs.room[arc] != NO_LIMIT:
            _fill(arcs, tree, arc, excess)
    _order_children_first(arcs, tree, parent_arc, order)
    for node in order:
        _carry_excess(arcs, tree, node, parent_arc[node], excess)
    _thread(arcs, tree, order, artificial_cost)


@inlined
def _fill(arcs: Arcs, tree: Tree, arc: Index, excess: Int64s) -> None:
    tree.state[arc] = AT_UPPER
    excess[arcs.tail[arc]] -= arcs.room[arc]
    excess[arcs.head[arc]] += arcs.room[arc]


@inlined
def _order_children_first(arcs: Arcs, tree: Tree, parent_arc: Int64s, order: Nodes) -> None:
    """Sets each node's parent, dropping suggested arcs that do not touch their node or that form a cycle."""
    root, waiting = len(order), tree.size
    for node in range(root):
        arc, tree.parent[node] = parent_arc[node], root
        usable = 0 <= arc < len(arcs.tail) and tree.state[arc] == AT_LOWER
        if usable and (arcs.tail[arc] == node) != (arcs.head[arc] == node):
            tree.parent[node] = arcs.tail[arc] + arcs.head[arc] - node
        waiting[tree.parent[node]] += 1
    done = 0
    for first in range(root):
        node = first
        while node != root and waiting[node] == 0:
            order[done], waiting[node], done = node, -1, done + 1
            node = tree.parent[node]
            waiting[node] -= 1
    for node in range(root):
        if waiting[node] > 0:
            order[done], tree.parent[node], done = node, root, done + 1
    waiting[:] = 0


@inlined
def _carry_excess(arcs: Arcs, tree: Tree, node: Index, arc: Index, excess: Int64s) -> None:
    """Sends a node's excess over its arc. If that breaks a bound or blocks the way up, an artificial arc steps in."""
    root, parent = len(tree.parent) - 1, tree.parent[node]
    if parent != root:
        points_up, room = arcs.tail[arc] == node, min(arcs.room[arc], UNLIMITED)
        flow = excess[node] if points_up else -excess[node]
        rise = room - flow if points_up else flow
        if 0 < rise <= room:
            tree.state[arc] = BASIC
            excess[parent] += excess[node]
            hang(tree, node, parent, arc, points_up, rise, room - rise)
            return
        if flow >= room:
            _fill(arcs, tree, arc, excess)
    points_up = excess[node] >= 0
    rise = UNLIMITED - excess[node] if points_up else -excess[node]
    hang(tree, node, root, len(arcs.tail) + node, points_up, rise, UNLIMITED - rise)


@inlined
def _thread(arcs: Arcs, tree: Tree, order: Nodes, artificial_cost: int) -> None:
    """Fills in the sizes, the ring and the potentials."""
    root = len(order)
    for node in order:
        if tree.size[node] or not tree.foldable[node] or tree.parent[node] == root:
            tree.size[node] += 1
            tree.size[tree.parent[node]] += tree.size[node]
    tree.size[root] += 1
    tree.parent[root] = tree.anchor[root] = tree.after[root] = tree.before[root] = tree.last[root] = root
    for node in order[::-1]:
        parent = tree.parent[node]
        cost = artificial_cost if parent == root else arcs.cost[tree.arc[node]]
        step = -cost if tree.points_up[node] else cost
        tree.potential[node] = tree.potential[parent] + step
        if tree.size[node]:
            following = tree.after[parent]
            tree.after[parent], tree.before[node], tree.after[node], tree.before[following] = (
                node,
                parent,
                following,
                node,
            )
            tree.anchor[node] = tree.last[node] = node
        else:
            tree.anchor[node], tree.offset[node] = parent, step
    # Going backwards round the ring meets each node's last child before its others.
    node = tree.before[root]
    while node != root:
        if tree.last[tree.parent[node]] == tree.parent[node]:
            tree.last[tree.parent[node]] = tree.last[node]
        node = tree.before[node]
