"""The default pricing, which makes the artificial arcs dearer a stage at a time.

At their full cost, every arc from a node with too much to a node with too little would violate, however bad a route
it is, and most pivots would have to be undone. So they start at no more than the first potentials imply. Each stage
lists the arcs whose slack is within some margin, adds that margin to the artificial cost, and pivots on the list. The
flow thus takes the nearly free routes first. Once no artificial arc carries any, their cost no longer matters.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from depotplan.engine.arc_runs import ArcRuns
from depotplan.engine.candidate_list import (
    TOO_MANY,
    CandidateList,
    empty_list,
    fill,
    margin_for,
    pivot_on_list,
    shuffle,
)
from depotplan.engine.compiler import compiled, inlined, spliced
from depotplan.engine.pivot import PivotCounter
from depotplan.engine.problem import Arcs, Int64s
from depotplan.engine.tree import Tree, artificial_cost_of, raise_artificial_costs, unfold_potentials

FEWEST_LISTED = 500
MOST_ARCS_PER_LISTED = 200
"""A shorter list than these allow does not repay the pass that fills it."""
WORK_BETWEEN_POLLS = 2**28
"""In visits to a node or an arc, at worst. Compiled code ignores Ctrl-C and Cancel."""
_BETWEEN_STAGES = 0
_FINISHED = -2


class _StageState(NamedTuple):
    """What the stages keep while they return to Python to poll."""

    wanted: int
    """How many arcs the next list should have, besides the violators."""
    most_wanted: int
    least_step: int
    """The least by which the next stage raises the artificial cost."""
    listed: int
    """The length of a list that may still hold violators, or _BETWEEN_STAGES, TOO_MANY or _FINISHED."""


def optimise(
    arcs: Arcs, runs: ArcRuns, tree: Tree, big_m: int, counter: PivotCounter, poll: Callable[[], None]
) -> None:
    """Pivots until no arc violates, or one closes a cycle with no limit."""
    count = len(arcs.tail)
    wanted = max(len(tree.parent) // 2, FEWEST_LISTED, count // MOST_ARCS_PER_LISTED)
    state = _StageState(wanted, 2 * wanted, 1, _BETWEEN_STAGES)
    candidates = empty_list(min(count, 8 * wanted))
    while state.listed != _FINISHED:
        if state.listed == TOO_MANY:
            candidates = empty_list(min(count, 8 * len(candidates.arc)))
        fields = _run_stages(arcs, runs, tree, candidates, big_m, counter.counts, WORK_BETWEEN_POLLS, *state)
        state = _StageState(*fields)
        poll()
        if counter.is_unbounded:
            # The cycle may pay only because artificial arcs are still cheap.
            if not raise_artificial_costs(tree, 2 * big_m, big_m):
                return
            counter.forget_unbounded_arc()


@compiled
def _run_stages(
    arcs: Arcs,
    runs: ArcRuns,
    tree: Tree,
    candidates: CandidateList,
    big_m: int,
    counts: Int64s,
    work: int,
    wanted: int,
    most_wanted: int,
    least_step: int,
    listed: int,
) -> tuple[int, int, int, int]:
    """Takes the fields of a `_StageState`, and returns them when the work is used up or a cycle has no limit."""
    bounded = True
    while work > 0 and bounded:
        step = 0
        if listed <= 0:
            listed, step = _begin_stage(arcs, runs, tree, candidates, wanted, least_step, big_m)
            if listed < 0:
                break
            # A list that is mostly violators shows that the last one left too much out.
            most_wanted = max(most_wanted, listed // 2)
            wanted = min(max(wanted * 3 // 2, listed // 2), most_wanted)
            work -= 8 * len(tree.state)
        work_per_pivot = len(tree.parent) + listed
        most_pivots = 1 + max(work, 0) // work_per_pivot
        pivots, bounded = pivot_on_list(arcs, tree, candidates, listed, most_pivots, counts)
        work -= pivots * work_per_pivot
        if pivots != most_pivots:
            listed = _BETWEEN_STAGES
        # Steps that grow reach M in few stages, which is how a network proves to be infeasible.
        growth = step // 4 if pivots else 3 * step
        least_step = min(big_m, least_step + growth)
    return wanted, most_wanted, least_step, listed


@spliced
def _begin_stage(
    arcs: Arcs, runs: ArcRuns, tree: Tree, candidates: CandidateList, wanted: int, least_step: int, big_m: int
) -> tuple[int, int]:
    """Returns how many arcs it listed, or TOO_MANY or _FINISHED, and by how much it raised the artificial cost."""
    unfold_potentials(tree)
    must_raise = _must_raise(tree, big_m)
    # A bare -1 would have numba compile `fill` a second time.
    if not must_raise and not fill(arcs, runs, tree, candidates, np.int64(-1)):  # type: ignore[arg-type]
        return _FINISHED, 0
    margin = margin_for(arcs, tree, candidates, wanted)
    listed = fill(arcs, runs, tree, candidates, margin)
    shuffle(candidates, listed)
    if listed == TOO_MANY or not must_raise:
        return listed, 0
    step = max(least_step, min(margin, 2 * big_m))
    raise_artificial_costs(tree, step, big_m)
    return listed, step


@inlined
def _must_raise(tree: Tree, big_m: int) -> bool:
    """Whether artificial arcs carry flow, and are not yet all at their full cost."""
    root = len(tree.parent) - 1
    carries = False
    is_cheap = False
    child = tree.thread[root]
    while child != root:
        # Flow that reaches the root must leave it again, and an arc that points down is never empty.
        carries = carries or not tree.points_up[child]
        is_cheap = is_cheap or artificial_cost_of(tree, child) < big_m
        child = tree.thread[tree.last_successor[child]]
    return carries and is_cheap
