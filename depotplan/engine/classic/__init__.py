"""The classic pricing rules, methods and special cases. The default solve never imports this package.

    min_cost_flow(tail, head, cost, supply, pricing=ArcBlock(share=0.1), method="phase-one")

Where things are
    rules (parameters) → scanning_rules, candidate_rules (compiled pricing) → primal; self_dual → parametric (its
    compiled pivots). Both are a `run`, which `methods` starts and `stepping` takes a pivot at a time.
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
