"""The classic pricing rules, methods and special cases. The default solve never imports this package.

    min_cost_flow(tail, head, cost, supply, pricing=ArcBlock(share=0.1), method="phase-one")

How the parts fit
    `methods` starts the `run` that the caller named. A run goes to its end, or a pivot at a time under `stepping`.

    primal         The big-M and two-phase methods. `pricing` is their pivot loop, which calls one of the
                   `scanning_rules` or `candidate_rules`. `rules` has the public class of each.
    self_dual      The parametric self-dual method, whose compiled pivots are in `parametric`.
    special_cases  Assignment, shortest paths and maximum flow.
"""

from depotplan.engine.classic.rules import (
    ArcBlock,
    ArcSample,
    BbgQueue,
    Bland,
    FirstNegative,
    MostNegative,
    MulveyList,
    TwoPhase,
)
from depotplan.engine.classic.special_cases import assignment, maximum_flow, shortest_paths

__all__ = [
    "ArcBlock",
    "ArcSample",
    "BbgQueue",
    "Bland",
    "FirstNegative",
    "MostNegative",
    "MulveyList",
    "TwoPhase",
    "assignment",
    "maximum_flow",
    "shortest_paths",
]
