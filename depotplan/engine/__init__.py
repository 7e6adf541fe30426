"""Exact minimum-cost flow by the network simplex method. The engine knows nothing of depots.

Notation
    Minimise Σ cost·flow, with outflow − inflow = supply at each node and lower ≤ flow ≤ upper on each arc. Given
    node potentials π, an arc's reduced cost is cost + π(tail) − π(head). An arc *violates* if that is negative and
    its flow could rise, or positive and its flow could fall. A feasible flow with no violator is optimal.

Invariants
    The basic arcs form a spanning tree under an added root, and have reduced cost zero. Every other arc is at a
    bound. The tree is strongly feasible: every node can send more flow to the root, which rules out cycling.
    Artificial arcs join nodes to the root, and never return once they have left. Their cost rises by stages until
    they carry nothing, or it is above any path's.

Limits
    Arithmetic is in 64-bit integers, and `problem.py` rules out overflow beforehand: supplies and bounds must add up
    to less than 2^59, and so must the costs along any path. The total cost is a Python int of any size.

Where things are
    problem, arc_runs (input) → start, sampling, crash_basis, basis (first tree) → stages, candidate_list (pricing) →
    pivot, tree → result → certificate.
    `classic` has the textbook rules and methods, which share the pivot and are loaded only when asked for.
"""

from depotplan.engine.interface import min_cost_flow
from depotplan.engine.problem import NO_LIMIT
from depotplan.engine.result import FlowResult, Status

__all__ = ["NO_LIMIT", "FlowResult", "Status", "min_cost_flow"]
