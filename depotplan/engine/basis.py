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
    Nodes,
    Tree,
    empty_tree,
    hang,
    join,
    potential_of,
    raise_penalty,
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
    tree = bare_tree(problem, basis.full_arcs)
    grow(problem, tree, basis, artificial_cost)
    raise_penalty(tree, 2 * artificial_cost, artificial_cost)
    return tree


def bare_tree(problem: Problem, full_arcs: Int64s) -> Tree:
    """It has no shape yet, but each arc is at a bound."""
    tree = empty_tree(problem.has_arcs_out, len(problem.upper))
    tree.state[: len(problem.has_room)] = problem.has_room.view(np.int8)  # AT_LOWER is 1 and BASIC is 0.
    _mark_full(problem.arcs.room, full_arcs, tree.state)
    return tree


def grow(problem: Problem, tree: Tree, basis: Basis, ceiling: int) -> None:
    """Gives a bare tree its shape. An artificial arc costs what the basis's potentials imply, within ±ceiling."""
    excess, order = problem.excess.copy(), np.empty(len(problem.excess), np.uint32)
    _grow(problem.arcs, tree, basis.parent_arc, basis.full_arcs, basis.potential, excess, order, ceiling)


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
def _mark_full(room: Int64s, full_arcs: Int64s, state: NDArray[np.int8]) -> None:
    for arc in full_arcs:
        if arc < len(room) and 0 < room[arc] < NO_LIMIT:
            state[arc] = AT_UPPER


@compiled
def _grow(
    arcs: Arcs, tree: Tree, parent_arc: Int64s, full_arcs: Int64s, potential: Int64s, excess: Int64s, order: Nodes,
    ceiling: int,
) -> None:  # fmt: skip
    for arc in full_arcs:
        if arc < len(arcs.tail) and tree.state[arc] == AT_UPPER:
            _fill(arcs, tree, arc, excess)
    _copy_suggestions(arcs, tree, parent_arc)
    _order_children_first(tree, order)
    for node in order:
        _carry_excess(arcs, tree, node, excess)
    _thread(tree, order, potential, ceiling)


@inlined
def _fill(arcs: Arcs, tree: Tree, arc: Index, excess: Int64s) -> None:
    tree.state[arc] = AT_UPPER
    excess[arcs.tail[arc]] -= arcs.room[arc]
    excess[arcs.head[arc]] += arcs.room[arc]


@inlined
def _copy_suggestions(arcs: Arcs, tree: Tree, parent_arc: Int64s) -> None:
    """Hangs each node from its suggested arc, if that fits, for now with its room in `rise` and cost in `offset`.

    These reads are scattered over the caller's arrays, so they are made once, in a loop that can look ahead.
    """
    root = len(parent_arc)
    for node in range(root):
        for column in arcs:
            prefetch(column, parent_arc[min(node + 16, root - 1)])
        arc, tree.parent[node] = parent_arc[node], root
        if 0 <= arc < len(arcs.tail):
            tail, head, tree.offset[node] = arcs.tail[arc], arcs.head[arc], arcs.cost[arc]
            usable = (tree.state[arc] == AT_LOWER) & ((tail == node) != (head == node))
            parent, room = tail + head - node if usable else root, min(arcs.room[arc], UNLIMITED)
            hang(tree, node, parent, arc, tail == node, room, 0)


@inlined
def _order_children_first(tree: Tree, order: Nodes) -> None:
    """Nodes whose suggested arcs form a cycle go under the root."""
    root, waiting = len(order), tree.size
    for node in range(root):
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
def _carry_excess(arcs: Arcs, tree: Tree, node: Index, excess: Int64s) -> None:
    """Sends a node's excess over its arc. If that breaks a bound or blocks the way up, an artificial arc steps in."""
    root, parent = len(tree.parent) - 1, tree.parent[node]
    if parent != root:
        arc, points_up, room = tree.arc[node], tree.points_up[node], tree.rise[node]
        flow = excess[node] if points_up else -excess[node]
        rise = room - flow if points_up else flow
        if 0 < rise <= room:
            tree.state[arc] = BASIC
            excess[parent] += excess[node]
            tree.rise[node], tree.fall[node] = rise, room - rise
            return
        if flow >= room:
            _fill(arcs, tree, arc, excess)
    points_up = excess[node] >= 0
    rise = UNLIMITED - excess[node] if points_up else -excess[node]
    hang(tree, node, root, len(arcs.tail) + node, points_up, rise, UNLIMITED - rise)


@inlined
def _thread(tree: Tree, order: Nodes, potential: Int64s, ceiling: int) -> None:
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
        step = -tree.offset[node] if tree.points_up[node] else tree.offset[node]
        if parent == root:
            step = max(-ceiling, min(potential[node], ceiling))
        tree.potential[node] = tree.potential[parent] + step
        if tree.size[node]:
            join(tree, node, tree.after[parent])
            join(tree, parent, node)
            tree.anchor[node], tree.offset[node], tree.last[node] = node, 0, node
        else:
            tree.anchor[node], tree.offset[node] = parent, step
    # Going backwards round the ring meets each node's last child before its others.
    node = tree.before[root]
    while node != root:
        if tree.last[tree.parent[node]] == tree.parent[node]:
            tree.last[tree.parent[node]] = tree.last[node]
        node = tree.before[node]
