"""Cuts the caller's arcs into runs, so that a pass over them all can use the processor's vector instructions.

A grid of lanes, listed by town or by depot, falls into runs in which one end stays and the other counts up. The
potentials of such a run lie side by side, like its costs, and it is priced several times faster than arcs in no order.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.compiler import compiled, inlined, spliced
from depotplan.engine.intrinsics import read_ahead

Runs: TypeAlias = NDArray[np.uint32]
"""A row for each `Run`, in the arcs' order."""

SAME_HEAD, SAME_TAIL, MIXED = range(3)
_LONGEST = 64
"""So that one integer has a bit for each arc of a run."""
_VECTOR = 8
"""A shorter run than this is not worth having."""


class Run(NamedTuple):
    """`tail` and `head` are the first arc's.

    `span` is the length rounded up to whole vectors, where the arrays go on that far. To work out a few figures too
    many and drop them is twice as quick as to finish a short run one arc at a time.
    """

    first: int
    length: int
    span: int
    kind: int
    tail: int
    head: int


def find_runs(tail: NDArray[np.int64], head: NDArray[np.int64], nodes: int) -> tuple[Runs, NDArray[np.bool_]]:
    """The runs, and for each node whether it is a tail. Raises ValueError if an arc ends at no node."""
    runs, is_tail = np.empty((len(tail) // _VECTOR + 1, len(Run._fields)), np.uint32), np.zeros(nodes, bool)
    count = _cut(tail, head, runs, is_tail)
    if count < 0:
        raise ValueError(f"tail and head must be nodes from 0 to {nodes - 1}")
    return runs[:count], is_tail


@inlined
def run_at(runs: Runs, row: int) -> Run:
    return Run(runs[row, 0], runs[row, 1], runs[row, 2], runs[row, 3], runs[row, 4], runs[row, 5])


@inlined
def ends(run: Run, place: int, tail: NDArray[np.int64], head: NDArray[np.int64]) -> tuple[int, int]:
    """Of the arc at this place in the run. Counting spares two reads from memory."""
    if run.kind == MIXED:
        start, end = tail[run.first + place], head[run.first + place]
    else:
        start, end = run.tail + place * (run.kind == SAME_HEAD), run.head + place * (run.kind == SAME_TAIL)
    return np.uint32(start), np.uint32(end)  # type: ignore[return-value]


@compiled
def _cut(tail: NDArray[np.int64], head: NDArray[np.int64], runs: Runs, is_tail: NDArray[np.bool_]) -> int:
    first, count, window, nodes = 0, 0, _LONGEST, len(is_tail)
    while first < len(tail):
        kind = SAME_HEAD if first + 1 < len(head) and head[first + 1] == head[first] else SAME_TAIL
        staying, counting = (head, tail) if kind == SAME_HEAD else (tail, head)
        length = _counted(staying, counting, first, min(window, len(tail) - first))
        if length < _VECTOR:
            kind, length = MIXED, min(_LONGEST, len(tail) - first)
        if not _mark_tails(tail, head, kind, first, length, is_tail):
            return -1
        span = (length + _VECTOR - 1) // _VECTOR * _VECTOR
        if kind == MIXED or first + span > len(tail) or counting[first] + span > nodes:
            span = length
        runs[count, 0], runs[count, 1], runs[count, 2] = first, length, span
        runs[count, 3], runs[count, 4], runs[count, 5] = kind, tail[first], head[first]
        read_ahead(tail, first, length)
        read_ahead(head, first, length)
        # The next run is likely to be as long as this one, so look no further than would tell.
        window = min((length // _VECTOR + 1) * _VECTOR, _LONGEST) if length < window else _LONGEST
        first, count = first + length, count + 1
    return count


@spliced
def _mark_tails(
    tail: NDArray[np.int64], head: NDArray[np.int64], kind: int, first: int, length: int, is_tail: NDArray[np.bool_]
) -> bool:
    """Returns False if an arc ends at no node."""
    if kind == MIXED:
        for arc in range(first, first + length):
            if min(tail[arc], head[arc]) < 0 or max(tail[arc], head[arc]) >= len(is_tail):
                return False
            is_tail[tail[arc]] = True
        return True
    start, end, last = tail[first], head[first], first + length - 1
    if min(start, end, tail[last], head[last]) < 0 or max(tail[last], head[last]) >= len(is_tail):
        return False
    for node in range(start, tail[last] + 1):
        is_tail[np.uint64(node)] = True
    return True


@spliced
def _counted(staying: NDArray[np.int64], counting: NDArray[np.int64], first: int, most: int) -> int:
    """For how many arcs one end stays while the other counts up."""
    length = most
    for place in range(most):
        arc = np.uint64(first + place)
        fits = (staying[arc] == staying[first]) & (counting[arc] == counting[first] + place)
        length = min(length, most if fits else place)
    return length
