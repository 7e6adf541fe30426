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
        _group(np.array(tail, np.int64), self._first, self._arcs)
        self._head, self._length = head[self._arcs].astype(np.int64), length[self._arcs].astype(np.float64)

    def search(self, source: int, target: int = -1, within: float = math.inf, without: ArrayLike = ()) -> Paths:
        """Follows no path longer than `within`, and no arc in `without`. With a `target`, only its entry is final."""
        length = np.where(np.isin(self._arcs, without), np.inf, self._length) if np.size(without) else self._length
        nodes = len(self._first) - 2
        paths = Paths(np.full(nodes, np.inf), np.full(nodes, -1))
        heap, slot = np.empty(nodes, np.int64), np.full(nodes, -1)
        _search(self._first, self._arcs, self._head, length, int(source), int(target), float(within), paths, heap, slot)
        return paths


@compiled
def _group(tail: Int64s, first: Int64s, arcs: Int64s) -> None:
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
    first: Int64s, arcs: Int64s, head: Int64s, length: Floats, source: int, target: int, within: float,
    paths: Paths, heap: Int64s, slot: Int64s,
) -> None:  # fmt: skip
    best, size = paths.length, 1
    best[source], heap[0], slot[source] = 0.0, source, 0
    while size and heap[0] != target:
        node, size = heap[0], size - 1
        _sink(heap, slot, best, heap[size], size)
        slot[node] = -1
        for position in range(first[node], first[node + 1]):
            end, through = head[position], best[node] + length[position]
            if through < best[end] and through <= within:
                best[end], paths.last_arc[end] = through, arcs[position]
                if first[end] == first[end + 1]:
                    continue
                if slot[end] < 0:
                    slot[end], size = size, size + 1
                _lift(heap, slot, best, end)


@inlined
def _lift(heap: Int64s, slot: Int64s, key: Floats, node: int) -> None:
    at = slot[node]
    while at and key[heap[(at - 1) // 2]] > key[node]:
        heap[at] = heap[(at - 1) // 2]
        slot[heap[at]], at = at, (at - 1) // 2
    heap[at], slot[node] = node, at


@inlined
def _sink(heap: Int64s, slot: Int64s, key: Floats, node: int, size: int) -> None:
    """Puts a node at the top of the heap and lets it sink to its place."""
    at = 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and key[heap[child + 1]] < key[heap[child]]:
            child += 1
        if key[heap[child]] >= key[node]:
            break
        heap[at] = heap[child]
        slot[heap[at]], at = at, child
    heap[at], slot[node] = node, at
