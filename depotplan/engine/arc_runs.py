"""Cuts the caller's arcs into runs, so that a pass over them all can use the processor's vector instructions.

A grid of lanes, listed by town or by depot, falls into runs in which one end stays and the other counts up. The
potentials of such a run lie side by side, like its costs, and it is priced several times faster than arcs in no order.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.compiler import compiled, inlined, spliced
from depotplan.engine.intrinsics import read_ahead

ArcRuns: TypeAlias = NDArray[np.uint32]
"""A row for each `ArcRun`, in the arcs' order."""

SAME_HEAD, SAME_TAIL, MIXED = range(3)
_LONGEST = 64
"""So that one integer has a bit for each arc of a run."""
_VECTOR = 8
"""A shorter run than this is not worth having."""


class ArcRun(NamedTuple):
    """`tail` and `head` are the first arc's.

    `padded_length` is rounded up to whole vectors, where the arrays go on that far. To work out a few figures too
    many and drop them is twice as quick as to finish a short run one arc at a time.
    """

    first: int
    length: int
    padded_length: int
    kind: int
    tail: int
    head: int


def find_runs(tail: NDArray[np.int64], head: NDArray[np.int64], nodes: int) -> tuple[ArcRuns, NDArray[np.bool_]]:
    """The runs, and for each node whether it is a tail. Raises ValueError if an arc ends at no node."""
    most_runs = len(tail) // _VECTOR + 1
    runs = np.empty((most_runs, len(ArcRun._fields)), np.uint32)
    has_arcs_out = np.zeros(nodes, bool)
    count = _split_into_runs(tail, head, runs, has_arcs_out)
    if count < 0:
        raise ValueError(f"tail and head must be nodes from 0 to {nodes - 1}")
    return runs[:count], has_arcs_out


@inlined
def run_at(runs: ArcRuns, row: int) -> ArcRun:
    return ArcRun(runs[row, 0], runs[row, 1], runs[row, 2], runs[row, 3], runs[row, 4], runs[row, 5])


@inlined
def ends(run: ArcRun, place: int, tail: NDArray[np.int64], head: NDArray[np.int64]) -> tuple[int, int]:
    """Of the arc at this place in the run. Counting spares two reads from memory."""
    if run.kind == MIXED:
        start = tail[run.first + place]
        end = head[run.first + place]
    else:
        start = run.tail + place * (run.kind == SAME_HEAD)
        end = run.head + place * (run.kind == SAME_TAIL)
    return np.uint32(start), np.uint32(end)  # type: ignore[return-value]


@compiled
def _split_into_runs(
    tail: NDArray[np.int64], head: NDArray[np.int64], runs: ArcRuns, has_arcs_out: NDArray[np.bool_]
) -> int:
    """Fills in `runs` and `has_arcs_out`. Returns the number of runs, or -1 if an arc ends at no node."""
    nodes = len(has_arcs_out)
    first = 0
    count = 0
    window = _LONGEST
    while first < len(tail):
        kind = SAME_HEAD if first + 1 < len(head) and head[first + 1] == head[first] else SAME_TAIL
        fixed_end, rising_end = (head, tail) if kind == SAME_HEAD else (tail, head)
        length = _run_length(fixed_end, rising_end, first, min(window, len(tail) - first))
        if length < _VECTOR:
            kind = MIXED
            length = min(_LONGEST, len(tail) - first)
        if not _mark_tails(tail, head, kind, first, length, has_arcs_out):
            return -1
        padded_length = (length + _VECTOR - 1) // _VECTOR * _VECTOR
        if kind == MIXED or first + padded_length > len(tail) or rising_end[first] + padded_length > nodes:
            padded_length = length
        runs[count, 0] = first
        runs[count, 1] = length
        runs[count, 2] = padded_length
        runs[count, 3] = kind
        runs[count, 4] = tail[first]
        runs[count, 5] = head[first]
        read_ahead(tail, first, length)
        read_ahead(head, first, length)
        # The next run is likely to be as long as this one, so look no further than would tell.
        window = min((length // _VECTOR + 1) * _VECTOR, _LONGEST) if length < window else _LONGEST
        first += length
        count += 1
    return count


@spliced
def _mark_tails(
    tail: NDArray[np.int64],
    head: NDArray[np.int64],
    kind: int,
    first: int,
    length: int,
    has_arcs_out: NDArray[np.bool_],
) -> bool:
    """Returns False if an arc ends at no node."""
    if kind == MIXED:
        for arc in range(first, first + length):
            if min(tail[arc], head[arc]) < 0 or max(tail[arc], head[arc]) >= len(has_arcs_out):
                return False
            has_arcs_out[tail[arc]] = True
        return True
    last = first + length - 1
    if min(tail[first], head[first], tail[last], head[last]) < 0 or max(tail[last], head[last]) >= len(has_arcs_out):
        return False
    for node in range(tail[first], tail[last] + 1):
        has_arcs_out[np.uint64(node)] = True
    return True


@spliced
def _run_length(fixed_end: NDArray[np.int64], rising_end: NDArray[np.int64], first: int, most: int) -> int:
    """For how many arcs one end stays while the other counts up."""
    length = most
    for place in range(most):
        arc = np.uint64(first + place)
        fits = (fixed_end[arc] == fixed_end[first]) & (rising_end[arc] == rising_end[first] + place)
        length = min(length, most if fits else place)
    return length
