"""Lists the arcs that violate or nearly do, and pivots on them.

An arc's *slack* is its reduced cost, signed so that a violator's is negative.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.arc_runs import SAME_HEAD, SAME_TAIL, Run, Runs, ends, run_at
from depotplan.engine.compiler import compiled, inlined, spliced
from depotplan.engine.intrinsics import lowest_bit, read_ahead
from depotplan.engine.pivot import Candidate, pivot_and_count, reduced_cost
from depotplan.engine.problem import NO_LIMIT, Arcs, Int64s
from depotplan.engine.tree import AT_LOWER, BASIC, UNLIMITED, Index, Nodes, Tree

TOO_MANY = -1
_STRETCH = 16
_RANK = 8
_SCRAMBLE = 0x61C88647


class Shortlist(NamedTuple):
    """Arcs outside the tree. The arc that leaves takes the slot of the one that enters.

    `scratch` is working space, which compiled code cannot allocate.
    """

    arc: Nodes
    tail: Nodes
    head: Nodes
    cost: Int64s
    state: NDArray[np.int8]
    scratch: Int64s


def empty_shortlist(length: int) -> Shortlist:
    arc, tail, head = np.empty(length, np.uint32), np.empty(length, np.uint32), np.empty(length, np.uint32)
    scratch = np.empty(_RANK + math.isqrt(length), np.int64)
    return Shortlist(arc, tail, head, np.empty(length, np.int64), np.empty(length, np.int8), scratch)


@inlined
def margin_for(arcs: Arcs, tree: Tree, shortlist: Shortlist, wanted: int) -> int:
    """A slack that about `wanted` arcs are within, besides the violators. The potentials must be unfolded.

    It is the _RANK-th least slack in a sample.
    """
    least = shortlist.scratch[:_RANK]
    least[:] = UNLIMITED
    for each in range(_RANK * len(arcs.tail) // wanted if wanted < len(arcs.tail) else 0):
        arc = (each * _SCRAMBLE) % 2**32 * len(arcs.tail) >> 32
        reduced = arcs.cost[arc] + tree.potential[arcs.tail[arc]] - tree.potential[arcs.head[arc]]
        slack = _slack(tree.state[arc], reduced)
        if 0 <= slack < least[-1]:
            for rank in range(_RANK):
                least[rank], slack = min(least[rank], slack), max(least[rank], slack)
    return least[-1]


@compiled
def fill(arcs: Arcs, runs: Runs, tree: Tree, shortlist: Shortlist, margin: int) -> int:
    """Lists the arcs with no more slack than the margin. Returns how many, or TOO_MANY for the list.

    The potentials must be unfolded.
    """
    listed = 0
    for row in range(len(runs)):
        run = run_at(runs, row)
        read_ahead(arcs.cost, run.first, run.length)
        within = _within(arcs, tree, run, margin)
        if within and listed + run.length > len(shortlist.arc):
            return TOO_MANY
        while within:
            place, within = lowest_bit(within), within & (within - 1)
            arc, (tail, head) = run.first + place, ends(run, place, arcs.tail, arcs.head)
            _store(shortlist, listed, arc, tail, head, arcs.cost[arc], tree.state[arc])
            listed += 1
    return listed


@inlined
def shuffle(shortlist: Shortlist, listed: int) -> None:
    """Makes each block a fair sample, however the caller sorted the arcs. The order is the same on every run."""
    arc, tail, head, cost, state, _ = shortlist
    for at in range(listed):
        slot, other = np.uint64(at), np.uint64((at * at * _SCRAMBLE) % 2**32 * at >> 32)
        arc[slot], arc[other] = arc[other], arc[slot]
        tail[slot], tail[other] = tail[other], tail[slot]
        head[slot], head[other] = head[other], head[slot]
        cost[slot], cost[other] = cost[other], cost[slot]
        state[slot], state[other] = state[other], state[slot]


@spliced
def _within(arcs: Arcs, tree: Tree, run: Run, margin: int) -> int:
    """A bit for each arc of the run with no more slack than the margin."""
    first, length, span, kind, tail, head = run
    state, cost, potential, bits = tree.state, arcs.cost, tree.potential, 0
    if kind == SAME_HEAD:
        for place in range(span):
            reduced = cost[first + place] + potential[tail + place] - potential[head]
            bits |= (_slack(state[first + place], reduced) <= margin) << place
    elif kind == SAME_TAIL:
        for place in range(span):
            reduced = cost[first + place] + potential[tail] - potential[head + place]
            bits |= (_slack(state[first + place], reduced) <= margin) << place
    else:
        for place in range(span):
            start, end = ends(run, place, arcs.tail, arcs.head)
            reduced = cost[first + place] + potential[start] - potential[end]
            bits |= (_slack(state[first + place], reduced) <= margin) << place
    return bits if span == length else bits & ((1 << length) - 1)


@inlined
def _slack(state: int, reduced: int) -> int:
    return NO_LIMIT if state == BASIC else reduced if state == AT_LOWER else -reduced


@spliced
def exhaust(arcs: Arcs, tree: Tree, shortlist: Shortlist, listed: int, most: int, counts: Int64s) -> tuple[int, bool]:
    """Pivots until no listed arc violates, or `most` are made. Returns how many, and False if a cycle has no limit."""
    leaders, position = shortlist.scratch[: max(1, int(math.sqrt(listed) / _STRETCH + 0.5))], 0
    leaders[:] = 0
    for made in range(most):
        slot, position = _worst_in_next_block(tree, shortlist, listed, leaders, position)
        if slot < 0:
            return made, True
        arc, tail, head, cost, state, _ = shortlist
        room = min(arcs.room[arc[slot]], UNLIMITED)
        entering = Candidate(arc[slot], tail[slot], head[slot], cost[slot], room, np.int64(state[slot]))  # type: ignore[arg-type]
        bounded, leaving = pivot_and_count(tree, entering, counts)
        if not bounded:
            return made, False
        _store(shortlist, slot, leaving.arc, leaving.tail, leaving.head, leaving.cost, leaving.state)
    return most, True


@inlined
def _worst_in_next_block(
    tree: Tree, shortlist: Shortlist, listed: int, leaders: Int64s, position: int
) -> tuple[int, int]:
    """A block is about √listed slots, in stretches. Each challenges the leader that earlier blocks left it."""
    worst, worst_slot, seen = 0, -1, 0
    while seen < listed and worst_slot < 0:
        for each in range(len(leaders)):
            leader, stop = leaders[each], min(position + _STRETCH, listed)
            lead = _listed_slack(tree, shortlist, np.uint64(leader))  # type: ignore[arg-type]
            for slot in range(position, stop):
                slack = _listed_slack(tree, shortlist, np.uint64(slot))  # type: ignore[arg-type]
                if slack < lead:
                    lead, leader = slack, slot
            leaders[each], seen, position = leader, seen + stop - position, 0 if stop == listed else stop
            if lead < worst:
                worst, worst_slot = lead, leader
    return worst_slot, position


@inlined
def _listed_slack(tree: Tree, shortlist: Shortlist, slot: Index) -> int:
    return shortlist.state[slot] * reduced_cost(tree, shortlist.tail[slot], shortlist.head[slot], shortlist.cost[slot])


@inlined
def _store(shortlist: Shortlist, slot: Index, arc: Index, tail: Index, head: Index, cost: int, state: int) -> None:
    at = np.uint64(slot)
    shortlist.arc[at], shortlist.tail[at], shortlist.head[at] = arc, tail, head
    shortlist.cost[at], shortlist.state[at] = cost, state
