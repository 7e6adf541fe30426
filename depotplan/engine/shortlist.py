"""The default pricing: pivot on a short list of promising arcs, and sweep all the arcs only to refill it.

A sweep adds each node's worst violator in and its worst violator out. A handful solve a planner's network,
and they read the caller's arrays as they lie, so the arcs are never sorted or copied.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.compiler import compiled, inlined
from depotplan.engine.pivot import Candidate, Tally, candidate, pivot_and_count, reduced_cost
from depotplan.engine.problem import NO_LIMIT, Arcs, Int64s
from depotplan.engine.tree import BASIC, Index, Nodes, Tree, potential_of, unfold_potentials

NEAR_ARCS_PER_NODE = 2
"""From a good guide, so many nearly always include all that the optimum needs."""
FEW_ARCS = 12_000
SPARSE_ARCS_PER_NODE = 10
"""With no more arcs than either of these, listing them all beats sweeping."""
MOST_SWEEPS = 24
"""Where every node wants the same few arcs, sweeps gain little, and after this many all the arcs are listed."""
_STRETCH = 32
_SAMPLE = 500
_SCRAMBLE = 0x61C88647


class Shortlist(NamedTuple):
    """Arcs outside the tree, as columns of `Candidate`. The arc that leaves takes the slot of the one that enters."""

    arc: Nodes
    tail: Nodes
    head: Nodes
    cost: Int64s
    room: Int64s
    state: NDArray[np.int8]


def optimise(arcs: Arcs, tree: Tree, guide: Int64s | None, tally: Tally, poll: Callable[[], None]) -> None:
    """Pivots until no arc violates, or one closes a cycle with no limit.

    `guide` holds potentials that are likely to be near the optimal ones.
    """
    nodes, count = len(tree.parent), len(arcs.tail)
    if count > max(FEW_ARCS, SPARSE_ARCS_PER_NODE * nodes if guide is None else 0):
        shortlist, listed = _empty_shortlist(4 * nodes), 0
        if guide is not None:
            near, margin = _near_arcs(arcs, tree, guide)
            listed = _list(arcs, tree, shortlist, near)
            _exhaust(tree, shortlist, listed, tally, poll)
            # Every other arc had more slack than the margin, and cannot have lost more than the drift.
            if tally.is_unbounded or _drift(tree, guide) <= margin:
                return
        if _finish_by_sweeps(arcs, tree, shortlist, listed, tally, poll):
            return
    shortlist = _empty_shortlist(count)
    _exhaust(tree, shortlist, _list(arcs, tree, shortlist, np.arange(count)), tally, poll)


def _finish_by_sweeps(
    arcs: Arcs, tree: Tree, shortlist: Shortlist, listed: int, tally: Tally, poll: Callable[[], None]
) -> bool:
    worst = np.empty((4, len(tree.parent)), np.int64)
    for _ in range(MOST_SWEEPS):
        if (listed := _refill(arcs, tree, shortlist, listed, worst)) < 0:
            return True
        _exhaust(tree, shortlist, listed, tally, poll)
        if tally.is_unbounded:
            return True
    return False


def _empty_shortlist(length: int) -> Shortlist:
    ends, figures = np.empty((3, length), np.uint32), np.empty((2, length), np.int64)
    return Shortlist(ends[0], ends[1], ends[2], figures[0], figures[1], np.empty(length, np.int8))


def _near_arcs(arcs: Arcs, tree: Tree, guide: Int64s) -> tuple[Int64s, int]:
    """The arcs with the least slack under the guide, and a slack that all others exceed, or -1 if none is known."""
    nodes, slacks = len(tree.parent), np.empty(_SAMPLE, np.int64)
    _sample_slacks(arcs, tree.state, guide, slacks)
    slacks.sort()
    limit = slacks[min(int(_SAMPLE * NEAR_ARCS_PER_NODE * nodes) // len(arcs.tail), _SAMPLE - 1)]
    near, margin = np.empty(4 * nodes, np.int64), min(int(limit), NO_LIMIT - 1)
    count = _arcs_within(arcs, tree.state, guide, margin, near)
    return near[:count], margin if count < len(near) else -1


def _exhaust(tree: Tree, shortlist: Shortlist, listed: int, tally: Tally, poll: Callable[[], None]) -> None:
    # Compiled code ignores Ctrl-C and Cancel. At worst a pivot visits every node and every listed arc.
    batch, position = 16 + 2**27 // (len(tree.parent) + listed), 0
    leaders = np.zeros(max(1, round(math.sqrt(listed) / _STRETCH)), np.int64)
    while listed and position >= 0:
        position = _pivot_batch(tree, shortlist, listed, leaders, position, batch, tally.counts)
        poll()


@compiled
def _pivot_batch(
    tree: Tree, shortlist: Shortlist, listed: int, leaders: Int64s, position: int, batch: int, counts: Int64s
) -> int:
    """Returns where to carry on, or -1 when there is no more to do."""
    for _ in range(batch):
        slot, position = _worst_in_next_block(tree, shortlist, listed, leaders, position)
        if slot < 0:
            return -1
        bounded, leaving = pivot_and_count(tree, _entry(shortlist, slot), counts)
        if not bounded:
            return -1
        _store(shortlist, slot, leaving)
    return position


@inlined
def _worst_in_next_block(
    tree: Tree, shortlist: Shortlist, listed: int, leaders: Int64s, position: int
) -> tuple[int, int]:
    """A block is about √listed slots, in stretches. Each challenges the leader that earlier blocks left it."""
    worst, worst_slot, seen = 0, -1, 0
    while seen < listed and worst_slot < 0:
        for each in range(len(leaders)):
            leader, stop = leaders[each], min(position + _STRETCH, listed)
            lead = _slack(tree, shortlist, np.uint64(leader))  # type: ignore[arg-type]
            for slot in range(position, stop):
                violation = _slack(tree, shortlist, np.uint64(slot))  # type: ignore[arg-type]
                if violation < lead:
                    lead, leader = violation, slot
            leaders[each], seen, position = leader, seen + stop - position, 0 if stop == listed else stop
            if lead < worst:
                worst, worst_slot = lead, leader
    return worst_slot, position


@inlined
def _slack(tree: Tree, shortlist: Shortlist, slot: Index) -> int:
    """Negative for an arc that violates."""
    return shortlist.state[slot] * reduced_cost(tree, shortlist.tail[slot], shortlist.head[slot], shortlist.cost[slot])


@inlined
def _entry(shortlist: Shortlist, slot: Index) -> Candidate:
    arc, tail, head, cost, room, state = shortlist
    return Candidate(arc[slot], tail[slot], head[slot], cost[slot], room[slot], np.int64(state[slot]))  # type: ignore[arg-type]


@inlined
def _store(shortlist: Shortlist, slot: Index, entry: Candidate) -> None:
    arc, tail, head, cost, room, state = shortlist
    arc[slot], tail[slot], head[slot], cost[slot], room[slot], state[slot] = entry


@compiled
def _list(arcs: Arcs, tree: Tree, shortlist: Shortlist, chosen: Int64s) -> int:
    """Scatters the arcs over the slots, so that each block is a fair sample however the caller sorted them."""
    listed, slot = len(chosen), 0
    stride = int(0.618 * listed) + 1
    while math.gcd(stride, listed) > 1:
        stride += 1
    for arc in chosen:
        _store(shortlist, np.uint64(slot), candidate(arcs, tree, np.uint64(arc)))  # type: ignore[arg-type]
        slot += stride - (listed if slot + stride >= listed else 0)
    return listed


@inlined
def _guided_slack(arcs: Arcs, state: NDArray[np.int8], guide: Int64s, arc: Index) -> int:
    reduced = arcs.cost[arc] + guide[np.uint64(arcs.tail[arc])] - guide[np.uint64(arcs.head[arc])]
    return NO_LIMIT if state[arc] == BASIC else state[arc] * reduced


@compiled
def _sample_slacks(arcs: Arcs, state: NDArray[np.int8], guide: Int64s, slacks: Int64s) -> None:
    for each in range(len(slacks)):
        slacks[each] = _guided_slack(arcs, state, guide, (each * _SCRAMBLE) % 2**32 * len(arcs.tail) >> 32)


@compiled
def _arcs_within(arcs: Arcs, state: NDArray[np.int8], guide: Int64s, limit: int, near: Int64s) -> int:
    count = 0
    for arc in range(len(arcs.tail)):
        near[np.uint64(count)] = arc
        count += _guided_slack(arcs, state, guide, arc) <= limit
        if count == len(near):
            break
    return count


@compiled
def _drift(tree: Tree, guide: Int64s) -> int:
    """The most by which the difference between any two potentials has moved from the guide's."""
    least, most = NO_LIMIT, -NO_LIMIT
    for node in range(len(guide)):
        moved = potential_of(tree, node) - tree.potential[len(guide)] - guide[node]
        least, most = min(least, moved), max(most, moved)
    return most - least


@compiled
def _refill(arcs: Arcs, tree: Tree, shortlist: Shortlist, listed: int, worst: Int64s) -> int:
    """Returns how many arcs are now listed, or -1 if no arc violates."""
    unfold_potentials(tree)
    _sweep(arcs, tree, worst[0], worst[1], worst[2], worst[3])
    kept = _prune(tree, shortlist, listed, len(tree.parent))
    listed = _add_worst(arcs, tree, shortlist, kept, worst[1], worst[3])
    return listed if listed > kept else -1


@inlined
def _sweep(arcs: Arcs, tree: Tree, worst_in: Int64s, arc_in: Int64s, worst_out: Int64s, arc_out: Int64s) -> None:
    for node in range(len(worst_in)):
        worst_in[node] = worst_out[node] = -1
        arc_in[node] = arc_out[node] = -1
    for arc in range(len(arcs.tail)):
        tail, head = np.uint64(arcs.tail[arc]), np.uint64(arcs.head[arc])
        violation = tree.state[arc] * (arcs.cost[arc] + tree.potential[tail] - tree.potential[head])
        if violation < 0 and violation <= max(worst_in[head], worst_out[tail]):
            if _beats(violation, arc, worst_in[head], arc_in[head]):
                worst_in[head], arc_in[head] = violation, arc
            if _beats(violation, arc, worst_out[tail], arc_out[tail]):
                worst_out[tail], arc_out[tail] = violation, arc


@inlined
def _prune(tree: Tree, shortlist: Shortlist, listed: int, most: int) -> int:
    """Makes room by dropping the arcs that are further than average from violating."""
    while listed > most:
        total = 0.0
        for slot in range(listed):
            total += _slack(tree, shortlist, slot)
        kept, average = 0, total / listed
        for slot in range(listed):
            keep = (shortlist.state[slot] != BASIC) & (_slack(tree, shortlist, slot) <= average)
            _store(shortlist, kept, _entry(shortlist, slot))
            kept += keep
        listed = kept if kept < listed else most
    return listed


@inlined
def _add_worst(arcs: Arcs, tree: Tree, shortlist: Shortlist, listed: int, arc_in: Int64s, arc_out: Int64s) -> int:
    """No listed arc violates, so none of these is listed already."""
    for node in range(len(arc_in)):
        if arc_in[node] >= 0:
            _store(shortlist, listed, candidate(arcs, tree, arc_in[node]))
            listed += 1
        if arc_out[node] >= 0 and arc_in[arcs.head[arc_out[node]]] != arc_out[node]:
            _store(shortlist, listed, candidate(arcs, tree, arc_out[node]))
            listed += 1
    return listed


@inlined
def _beats(violation: int, arc: Index, worst: int, worst_arc: Index) -> bool:
    """Ties go by a fixed scramble of the arcs' numbers. Else, under a flat rate, all towns would pick one depot."""
    wins_tie = (worst_arc < 0) | ((arc * _SCRAMBLE) % 2**32 < (worst_arc * _SCRAMBLE) % 2**32)
    return (violation < worst) | ((violation == worst) & wins_tie)
