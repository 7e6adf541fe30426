"""The default pricing, which makes the artificial arcs dearer a stage at a time.

At their full cost, every arc from a node with too much to a node with too little would violate, however bad a route
it is, and most pivots would have to be undone. So they start at no more than the first potentials imply. Each stage
lists the arcs whose slack is within some margin, adds that margin to the artificial cost, and pivots on the list. The
flow thus takes the nearly free routes first. Once no artificial arc carries any, their cost no longer matters.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from depotplan.engine.arc_runs import Runs
from depotplan.engine.candidate_list import TOO_MANY, Shortlist, empty_shortlist, exhaust, fill, margin_for, shuffle
from depotplan.engine.compiler import compiled, inlined, spliced
from depotplan.engine.pivot import Tally
from depotplan.engine.problem import Arcs, Int64s
from depotplan.engine.tree import Tree, penalty, raise_penalty, unfold_potentials

FEWEST_LISTED = 500
MOST_ARCS_PER_LISTED = 200
"""A shorter list than these allow does not repay the pass that fills it."""
WORK_BETWEEN_POLLS = 2**28
"""In visits to a node or an arc, at worst. Compiled code ignores Ctrl-C and Cancel."""
_BETWEEN_STAGES, _FINISHED = 0, -2


class _Pace(NamedTuple):
    """`listed` is the length of a list that may still hold violators, or _BETWEEN_STAGES, TOO_MANY or _FINISHED."""

    wanted: int
    most_wanted: int
    least_step: int
    listed: int


def optimise(arcs: Arcs, runs: Runs, tree: Tree, ceiling: int, tally: Tally, poll: Callable[[], None]) -> None:
    """Pivots until no arc violates, or one closes a cycle with no limit. `ceiling` is the full artificial cost."""
    count = len(arcs.tail)
    wanted = max(len(tree.parent) // 2, FEWEST_LISTED, count // MOST_ARCS_PER_LISTED)
    pace, shortlist = _Pace(wanted, 2 * wanted, 1, _BETWEEN_STAGES), empty_shortlist(min(count, 8 * wanted))
    while pace.listed != _FINISHED:
        if pace.listed == TOO_MANY:
            shortlist = empty_shortlist(min(count, 8 * len(shortlist.arc)))
        pace = _Pace(*_run_stages(arcs, runs, tree, shortlist, ceiling, tally.counts, WORK_BETWEEN_POLLS, *pace))
        poll()
        if tally.is_unbounded:
            # The cycle may pay only because artificial arcs are still cheap.
            if not raise_penalty(tree, 2 * ceiling, ceiling):
                return
            tally.forget_unbounded_arc()


@compiled
def _run_stages(
    arcs: Arcs, runs: Runs, tree: Tree, shortlist: Shortlist, ceiling: int, counts: Int64s, work: int,
    wanted: int, most_wanted: int, least_step: int, listed: int,
) -> tuple[int, int, int, int]:  # fmt: skip
    """Takes the fields of a `_Pace`, and returns them when the work is used up or a cycle has no limit."""
    bounded = True
    while work > 0 and bounded:
        step = 0
        if listed <= 0:
            listed, step = _begin_stage(arcs, runs, tree, shortlist, wanted, least_step, ceiling)
            if listed < 0:
                break
            # A list that is mostly violators shows that the last one left too much out.
            most_wanted = max(most_wanted, listed // 2)
            wanted, work = min(max(wanted * 3 // 2, listed // 2), most_wanted), work - 8 * len(tree.state)
        most = 1 + max(work, 0) // (len(tree.parent) + listed)
        made, bounded = exhaust(arcs, tree, shortlist, listed, most, counts)
        work, listed = work - made * (len(tree.parent) + listed), listed if made == most else _BETWEEN_STAGES
        # Steps that grow reach the ceiling in few stages, which is how a network proves to be infeasible.
        least_step = min(ceiling, least_step + (step // 4 if made else 3 * step))
    return wanted, most_wanted, least_step, listed


@spliced
def _begin_stage(
    arcs: Arcs, runs: Runs, tree: Tree, shortlist: Shortlist, wanted: int, least_step: int, ceiling: int
) -> tuple[int, int]:
    """Returns how many arcs it listed, or TOO_MANY or _FINISHED, and by how much it raised the artificial cost."""
    unfold_potentials(tree)
    must_raise = _must_raise(tree, ceiling)
    # A bare -1 would have numba compile `fill` a second time.
    if not must_raise and not fill(arcs, runs, tree, shortlist, np.int64(-1)):  # type: ignore[arg-type]
        return _FINISHED, 0
    margin = margin_for(arcs, tree, shortlist, wanted)
    listed = fill(arcs, runs, tree, shortlist, margin)
    shuffle(shortlist, listed)
    if listed == TOO_MANY or not must_raise:
        return listed, 0
    step = max(least_step, min(margin, 2 * ceiling))
    raise_penalty(tree, step, ceiling)
    return listed, step


@inlined
def _must_raise(tree: Tree, ceiling: int) -> bool:
    """Whether artificial arcs carry flow, and are not yet all at their full cost."""
    root = len(tree.parent) - 1
    child, carries, is_cheap = tree.after[root], False, False
    while child != root:
        # Flow that reaches the root must leave it again, and an arc that points down is never empty.
        carries, is_cheap = carries or not tree.points_up[child], is_cheap or penalty(tree, child) < ceiling
        child = tree.after[tree.last[child]]
    return carries and is_cheap
