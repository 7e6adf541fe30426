"""The pivot loop of the classic rules. One loop serves them all, so that the pivot is compiled only once."""

from typing import NamedTuple

from depotplan.engine.basis import NO_ARC
from depotplan.engine.classic.candidate_rules import Candidates, bbg_queue, mulvey_list
from depotplan.engine.classic.scanning_rules import arc_block, arc_sample, first_negative, first_of, two_phase, worst_of
from depotplan.engine.compiler import compiled, inlined
from depotplan.engine.pivot import nonbasic_arc, pivot_and_count
from depotplan.engine.problem import Arcs, Int64s
from depotplan.engine.tree import Tree

MOST_NEGATIVE, FIRST_NEGATIVE, ARC_BLOCK, ARC_SAMPLE, TWO_PHASE, MULVEY_LIST, BBG_QUEUE, BLAND = range(8)


class Pricer(NamedTuple):
    """A rule at work on one network. `parameters` are the last arguments of the rule's function."""

    rule: int
    parameters: tuple[int, int, int]
    memory: Int64s
    candidates: Candidates


@compiled
def pivot_batch(arcs: Arcs, tree: Tree, pricer: Pricer, chosen: int, batch: int, counts: Int64s) -> tuple[int, int]:
    """Returns the last arcs to enter and leave, or NO_ARC twice when there is no more to do.

    A `chosen` arc enters first, in place of the rule's.
    """
    entering = leaving = NO_ARC
    for done in range(batch):
        entering = chosen if done == 0 and chosen != NO_ARC else _price(arcs, tree, pricer)
        if entering == NO_ARC:
            return NO_ARC, NO_ARC
        bounded, left = pivot_and_count(tree, nonbasic_arc(arcs, tree, entering), counts)
        if not bounded:
            return NO_ARC, NO_ARC
        leaving = left.arc
    return entering, leaving


@inlined
def _price(arcs: Arcs, tree: Tree, pricer: Pricer) -> int:
    rule, (first, second, third), memory, candidates = pricer
    if rule == MOST_NEGATIVE:
        return worst_of(arcs, tree, 0, len(arcs.tail), 1)
    if rule == FIRST_NEGATIVE:
        return first_negative(arcs, tree, memory)
    if rule == ARC_BLOCK:
        return arc_block(arcs, tree, memory, first)
    if rule == ARC_SAMPLE:
        return arc_sample(arcs, tree, memory, first)
    if rule == TWO_PHASE:
        return two_phase(arcs, tree, memory, first, second, third)
    if rule == MULVEY_LIST:
        return mulvey_list(arcs, tree, memory, candidates, first, second)
    if rule == BBG_QUEUE:
        return bbg_queue(arcs, tree, memory, candidates, first, second, third)
    return first_of(arcs, tree, 0, len(arcs.tail))
