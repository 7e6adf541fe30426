"""Shortest paths over arcs of non-negative length, by Dijkstra's method."""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from depotplan.engine.compiler import compiled, inlined
from depotplan.engine.problem import Int64s

Floats: TypeAlias = NDArray[np.float64]


class Paths(NamedTuple):
    """For each node: the length of its shortest path or infinity, and that path's last arc or -1."""

    length: Floats
    last_arc: Int64s


class PathFinder:
    """Groups the arcs by tail once, for any number of searches."""

    def __init__(self, nodes: int, tail: NDArray[Any], head: NDArray[Any], length: Floats) -> None:
        self._first = np.zeros(nodes + 2, np.int64)
        self._arcs = np.empty(len(tail), np.int64)
        _group_by_tail(np.array(tail, np.int64), self._first, self._arcs)
        self._head = head[self._arcs].astype(np.int64)
        self._length = length[self._arcs].astype(np.float64)

    def search(self, source: int, target: int = -1, within: float = math.inf, without: ArrayLike = ()) -> Paths:
        """Follows no path longer than `within`, and no arc in `without`. With a `target`, only its entry is final."""
        length = np.where(np.isin(self._arcs, without), np.inf, self._length) if np.size(without) else self._length
        nodes = len(self._first) - 2
        paths = Paths(np.full(nodes, np.inf), np.full(nodes, -1))
        heap = np.empty(nodes, np.int64)
        slot = np.full(nodes, -1)
        _search(self._first, self._arcs, self._head, length, int(source), int(target), float(within), paths, heap, slot)
        return paths


@compiled
def _group_by_tail(tail: Int64s, first: Int64s, arcs: Int64s) -> None:
    """A counting sort, after which node v's arcs are arcs[first[v] : first[v + 1]]."""
    for node in tail:
        first[node + 2] += 1
    for node in range(2, len(first)):
        first[node] += first[node - 1]
    for arc in range(len(tail)):
        arcs[first[tail[arc] + 1]] = arc
        first[tail[arc] + 1] += 1


@compiled
def _search(
    first: Int64s,
    arcs: Int64s,
    head: Int64s,
    length: Floats,
    source: int,
    target: int,
    within: float,
    paths: Paths,
    heap: Int64s,
    slot: Int64s,
) -> None:
    """`heap` is a binary heap of nodes by their length so far, and `slot` has each node's place in it, or -1."""
    best = paths.length
    best[source] = 0.0
    heap[0] = source
    slot[source] = 0
    size = 1
    while size and heap[0] != target:
        node = heap[0]
        size -= 1
        _sift_down(heap, slot, best, heap[size], size)
        slot[node] = -1
        for position in range(first[node], first[node + 1]):
            end = head[position]
            through = best[node] + length[position]
            if through < best[end] and through <= within:
                best[end] = through
                paths.last_arc[end] = arcs[position]
                if first[end] == first[end + 1]:
                    continue  # A sink leads nowhere, so it need not wait in the heap.
                if slot[end] < 0:
                    slot[end] = size
                    size += 1
                _sift_up(heap, slot, best, end)


@inlined
def _sift_up(heap: Int64s, slot: Int64s, key: Floats, node: int) -> None:
    at = slot[node]
    while at and key[heap[(at - 1) // 2]] > key[node]:
        heap[at] = heap[(at - 1) // 2]
        slot[heap[at]] = at
        at = (at - 1) // 2
    heap[at] = node
    slot[node] = at


@inlined
def _sift_down(heap: Int64s, slot: Int64s, key: Floats, node: int, size: int) -> None:
    """Puts a node at the top of the heap and lets it sink to its place."""
    at = 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and key[heap[child + 1]] < key[heap[child]]:
            child += 1
        if key[heap[child]] >= key[node]:
            break
        heap[at] = heap[child]
        slot[heap[at]] = at
        at = child
    heap[at] = node
    slot[node] = at
