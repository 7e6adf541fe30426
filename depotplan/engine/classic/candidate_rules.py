"""The pricing rules that keep candidates between pivots. Each returns the entering arc, or NO_ARC if none violates."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.basis import NO_ARC
from depotplan.engine.classic.scanning_rules import slack
from depotplan.engine.compiler import inlined
from depotplan.engine.problem import Arcs, Int64s
from depotplan.engine.tree import Tree

# What a rule keeps in `memory` from one pivot to the next.
MEMORY_SIZE = 5
_POSITION, LENGTH, _PIVOTS, _FRONT, _LEFT_IN_LAP = range(MEMORY_SIZE)


class Candidates(NamedTuple):
    """Node v's arcs are `grouped[first[v] : first[v + 1]]`. In a queue, node v is the entry m + v, after the m arcs."""

    grouped: Int64s
    first: Int64s
    entries: Int64s
    is_queued: NDArray[np.bool_]


@inlined
def mulvey_list(arcs: Arcs, tree: Tree, memory: Int64s, listed: Candidates, length: int, pivots: int) -> int:
    arc = _worst_listed(arcs, tree, memory, listed) if memory[_PIVOTS] < pivots else NO_ARC
    if arc == NO_ARC:
        _refill(arcs, tree, memory, listed, length)
        arc = _worst_listed(arcs, tree, memory, listed)
    memory[_PIVOTS] += 1
    return arc


@inlined
def _worst_listed(arcs: Arcs, tree: Tree, memory: Int64s, listed: Candidates) -> int:
    """Drops the arcs that no longer violate as it goes."""
    least_slack = 0
    worst_arc = NO_ARC
    kept = 0
    for slot in range(memory[LENGTH]):
        arc = listed.entries[slot]
        arc_slack = slack(arcs, tree, arc)
        if arc_slack < 0:
            listed.entries[kept] = arc
            kept += 1
        if arc_slack < least_slack:
            least_slack = arc_slack
            worst_arc = arc
    memory[LENGTH] = kept
    return worst_arc


@inlined
def _refill(arcs: Arcs, tree: Tree, memory: Int64s, listed: Candidates, length: int) -> None:
    count = len(arcs.tail)
    position = memory[_POSITION]
    found = 0
    for _ in range(count):
        arc = listed.grouped[position]
        position = position + 1 if position + 1 < count else 0
        if slack(arcs, tree, arc) < 0:
            listed.entries[found] = arc
            found += 1
            if found == length:
                break
    memory[_POSITION] = position
    memory[LENGTH] = found
    memory[_PIVOTS] = 0


@inlined
def bbg_queue(arcs: Arcs, tree: Tree, memory: Int64s, queue: Candidates, examined: int, opening: int, page: int) -> int:
    count = len(arcs.tail)
    nodes = len(queue.first) - 1
    least_slack = 0
    worst_arc = NO_ARC
    seen = 0
    paged = 0
    if memory[_PIVOTS] == 0:
        memory[_LEFT_IN_LAP] = memory[LENGTH]
    while seen < examined:
        if memory[_LEFT_IN_LAP] == 0:
            # Either a whole lap has gone by and found something, or every node has been tried in vain.
            if (paged and seen) or paged >= nodes:
                break
            _queue_page(memory, queue, count, page)
            paged += page
            continue
        entry = _take_front(memory, queue)
        if entry >= count:
            _expand(arcs, tree, memory, queue, entry - count)
            continue
        arc_slack = slack(arcs, tree, entry)
        if arc_slack < 0:
            _add_at_back(memory, queue, entry)
            seen += 1
        if arc_slack < least_slack:
            least_slack = arc_slack
            worst_arc = entry
    if worst_arc != NO_ARC and memory[_PIVOTS] < opening:
        _add_at_back(memory, queue, count + arcs.tail[worst_arc])
        _add_at_back(memory, queue, count + arcs.head[worst_arc])
    memory[_PIVOTS] += 1
    return worst_arc


@inlined
def _queue_page(memory: Int64s, queue: Candidates, arc_count: int, page: int) -> None:
    """Queues the next page of nodes, and starts a new lap."""
    for _ in range(page):
        _add_at_back(memory, queue, arc_count + memory[_POSITION])
        memory[_POSITION] = (memory[_POSITION] + 1) % (len(queue.first) - 1)
    memory[_LEFT_IN_LAP] = memory[LENGTH]


@inlined
def _expand(arcs: Arcs, tree: Tree, memory: Int64s, queue: Candidates, node: int) -> None:
    """Puts the node's violating arcs where the node stood, at the front."""
    for position in range(queue.first[node], queue.first[node + 1]):
        arc = queue.grouped[position]
        if slack(arcs, tree, arc) < 0 and not queue.is_queued[arc]:
            memory[_FRONT] = (memory[_FRONT] or len(queue.entries)) - 1
            queue.entries[memory[_FRONT]] = arc
            queue.is_queued[arc] = True
            memory[LENGTH] += 1
            memory[_LEFT_IN_LAP] += 1


@inlined
def _take_front(memory: Int64s, queue: Candidates) -> int:
    entry = queue.entries[memory[_FRONT]]
    queue.is_queued[entry] = False
    memory[_FRONT] = _wrapped(queue, memory[_FRONT] + 1)
    memory[LENGTH] -= 1
    memory[_LEFT_IN_LAP] -= 1
    return entry


@inlined
def _add_at_back(memory: Int64s, queue: Candidates, entry: int) -> None:
    """Nothing is queued twice, so the ring cannot overflow."""
    if not queue.is_queued[entry]:
        queue.entries[_wrapped(queue, memory[_FRONT] + memory[LENGTH])] = entry
        queue.is_queued[entry] = True
        memory[LENGTH] += 1


@inlined
def _wrapped(queue: Candidates, slot: int) -> int:
    return slot - len(queue.entries) if slot >= len(queue.entries) else slot
