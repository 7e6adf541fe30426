"""Candidate list pricing: lists the arcs that violate or nearly do, and pivots on them by block search."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.arc_runs import SAME_HEAD, SAME_TAIL, ArcRun, ArcRuns, ends, run_at
from depotplan.engine.compiler import compiled, inlined, spliced
from depotplan.engine.intrinsics import lowest_bit, read_ahead
from depotplan.engine.pivot import NonbasicArc, pivot_and_count, reduced_cost
from depotplan.engine.problem import NO_LIMIT, Arcs, Int64s
from depotplan.engine.tree import AT_LOWER, BASIC, UNLIMITED, Index, Indices, Tree

TOO_MANY = -1
_GROUP = 16
"""A block is searched in groups of this many slots, each of which remembers its best arc."""
_RANK = 8
"""The margin is this far up a sorted sample of slacks."""
_HASH_MULTIPLIER = 0x61C88647
"""Fibonacci hashing, which stands in for random numbers so that every solve takes the same pivots."""


class CandidateList(NamedTuple):
    """Arcs outside the tree. The arc that leaves takes the slot of the one that enters.

    `scratch` is working space, which compiled code cannot allocate.
    """

    arc: Indices
    tail: Indices
    head: Indices
    cost: Int64s
    state: NDArray[np.int8]
    scratch: Int64s


def empty_list(length: int) -> CandidateList:
    return CandidateList(
        arc=np.empty(length, np.uint32),
        tail=np.empty(length, np.uint32),
        head=np.empty(length, np.uint32),
        cost=np.empty(length, np.int64),
        state=np.empty(length, np.int8),
        scratch=np.empty(_RANK + math.isqrt(length), np.int64),
    )


@inlined
def margin_for(arcs: Arcs, tree: Tree, candidates: CandidateList, wanted: int) -> int:
    """A slack that about `wanted` arcs are within, besides the violators. The potentials must be unfolded."""
    count = len(arcs.tail)
    least = candidates.scratch[:_RANK]
    least[:] = UNLIMITED
    sample_size = _RANK * count // wanted if wanted < count else 0
    for each in range(sample_size):
        arc = _hash_below(each, count)
        reduced = arcs.cost[arc] + tree.potential[arcs.tail[arc]] - tree.potential[arcs.head[arc]]
        slack = _slack(tree.state[arc], reduced)
        if 0 <= slack < least[-1]:
            # Insertion into a sorted list: each place keeps the smaller figure and passes on the larger.
            for rank in range(_RANK):
                held = least[rank]
                least[rank] = min(held, slack)
                slack = max(held, slack)
    return least[-1]


@compiled
def fill(arcs: Arcs, runs: ArcRuns, tree: Tree, candidates: CandidateList, margin: int) -> int:
    """Lists the arcs with no more slack than the margin. Returns how many, or TOO_MANY for the list.

    The potentials must be unfolded.
    """
    listed = 0
    for row in range(len(runs)):
        run = run_at(runs, row)
        read_ahead(arcs.cost, run.first, run.length)
        bits = _within_margin(arcs, tree, run, margin)
        if bits and listed + run.length > len(candidates.arc):
            return TOO_MANY
        while bits:
            place = lowest_bit(bits)
            bits &= bits - 1  # Clears that bit.
            arc = run.first + place
            tail, head = ends(run, place, arcs.tail, arcs.head)
            _store(candidates, listed, arc, tail, head, arcs.cost[arc], tree.state[arc])
            listed += 1
    return listed


@inlined
def shuffle(candidates: CandidateList, listed: int) -> None:
    """Makes each block a fair sample, however the caller sorted the arcs."""
    arc, tail, head, cost, state, _ = candidates
    for at in range(listed):
        slot = np.uint64(at)
        other = np.uint64(_hash_below(at * at, at))
        arc[slot], arc[other] = arc[other], arc[slot]
        tail[slot], tail[other] = tail[other], tail[slot]
        head[slot], head[other] = head[other], head[slot]
        cost[slot], cost[other] = cost[other], cost[slot]
        state[slot], state[other] = state[other], state[slot]


@inlined
def _hash_below(key: int, stop: int) -> int:
    fraction = (key * _HASH_MULTIPLIER) % 2**32
    return (fraction * stop) >> 32


@spliced
def _within_margin(arcs: Arcs, tree: Tree, run: ArcRun, margin: int) -> int:
    """A bit for each arc of the run with no more slack than the margin."""
    first, length, padded_length, kind, tail, head = run
    state = tree.state
    cost = arcs.cost
    potential = tree.potential
    bits = 0
    if kind == SAME_HEAD:
        for place in range(padded_length):
            reduced = cost[first + place] + potential[tail + place] - potential[head]
            bits |= (_slack(state[first + place], reduced) <= margin) << place
    elif kind == SAME_TAIL:
        for place in range(padded_length):
            reduced = cost[first + place] + potential[tail] - potential[head + place]
            bits |= (_slack(state[first + place], reduced) <= margin) << place
    else:
        for place in range(padded_length):
            start, end = ends(run, place, arcs.tail, arcs.head)
            reduced = cost[first + place] + potential[start] - potential[end]
            bits |= (_slack(state[first + place], reduced) <= margin) << place
    return bits if padded_length == length else bits & ((1 << length) - 1)


@inlined
def _slack(state: int, reduced: int) -> int:
    """A basic arc gets one that is within no margin."""
    if state == BASIC:
        return NO_LIMIT
    return reduced if state == AT_LOWER else -reduced


@spliced
def pivot_on_list(
    arcs: Arcs, tree: Tree, candidates: CandidateList, listed: int, most_pivots: int, counts: Int64s
) -> tuple[int, bool]:
    """Pivots until no listed arc violates, or `most_pivots`. Returns how many, and False if a cycle has no limit."""
    groups = max(1, int(math.sqrt(listed) / _GROUP + 0.5))
    best_slots = candidates.scratch[:groups]
    best_slots[:] = 0
    position = 0
    for pivots in range(most_pivots):
        slot, position = _block_search(tree, candidates, listed, best_slots, position)
        if slot < 0:
            return pivots, True
        arc, tail, head, cost, state, _ = candidates
        capacity = min(arcs.capacity[arc[slot]], UNLIMITED)
        entering = NonbasicArc(arc[slot], tail[slot], head[slot], cost[slot], capacity, np.int64(state[slot]))  # type: ignore[arg-type]
        bounded, leaving = pivot_and_count(tree, entering, counts)
        if not bounded:
            return pivots, False
        _store(candidates, slot, leaving.arc, leaving.tail, leaving.head, leaving.cost, leaving.state)
    return most_pivots, True


@inlined
def _block_search(
    tree: Tree, candidates: CandidateList, listed: int, best_slots: Int64s, position: int
) -> tuple[int, int]:
    """The slot of least slack in the next block that has a violator, or -1; and where to search next.

    A block is about √listed slots, in groups. Each group also tries the best slot that it had in the block before.
    """
    least_slack = 0
    entering_slot = -1
    seen = 0
    while seen < listed and entering_slot < 0:
        for group in range(len(best_slots)):
            best_slot = best_slots[group]
            stop = min(position + _GROUP, listed)
            best_slack = _listed_slack(tree, candidates, np.uint64(best_slot))  # type: ignore[arg-type]
            for slot in range(position, stop):
                slack = _listed_slack(tree, candidates, np.uint64(slot))  # type: ignore[arg-type]
                if slack < best_slack:
                    best_slack = slack
                    best_slot = slot
            best_slots[group] = best_slot
            seen += stop - position
            position = 0 if stop == listed else stop
            if best_slack < least_slack:
                least_slack = best_slack
                entering_slot = best_slot
    return entering_slot, position


@inlined
def _listed_slack(tree: Tree, candidates: CandidateList, slot: Index) -> int:
    state = candidates.state[slot]
    return state * reduced_cost(tree, candidates.tail[slot], candidates.head[slot], candidates.cost[slot])


@inlined
def _store(candidates: CandidateList, slot: Index, arc: Index, tail: Index, head: Index, cost: int, state: int) -> None:
    at = np.uint64(slot)
    candidates.arc[at] = arc
    candidates.tail[at] = tail
    candidates.head[at] = head
    candidates.cost[at] = cost
    candidates.state[at] = state
