"""Exact minimum-cost flow by the network simplex method. The engine knows nothing of depots.

The words are those of Ahuja, Magnanti and Orlin's Network Flows, chapter 11, and of LEMON's NetworkSimplex.

Notation
    There are n nodes and m arcs. Minimise Σ cost·flow, with outflow − inflow = supply at each node and
    lower ≤ flow ≤ upper on each arc. The pivots work with the lower bounds shifted to zero.

    capacity       upper − lower
    excess         A node's supply after that shift
    potential      π, a number for each node
    reduced cost   cost + π(tail) − π(head)
    slack          The reduced cost of an arc at its lower bound, and minus that of an arc at its upper bound
    violator       An arc of negative slack, which is eligible to enter. A feasible flow with none is optimal.
    residual       How much more flow an arc can take in one direction
    apex           The node of a pivot's cycle that is nearest to the root
    sink           A node with no arcs out, as nearly every town is
    M              `big_m`, a cost above that of any path

Invariants
    The basic arcs form a spanning tree under an added root, and have reduced cost zero. Every other arc is at a
    bound. The tree is strongly feasible: every node can send more flow to the root, which rules out cycling.
    Artificial arcs join nodes to the root, and never return once they have left. Their cost rises by stages until
    they carry nothing, or it is M.

Limits
    Arithmetic is in 64-bit integers, and `problem.py` rules out overflow beforehand: supplies and bounds must add up
    to less than 2^59, and so must the costs along any path. The total cost is a Python int of any size.

How the parts fit
    `interface` has `min_cost_flow`, and `simplex` takes a solve through these steps:

    1. Input        `problem` checks the arrays. `arc_runs` groups the arcs for quick passes.
    2. First tree   `start` takes potentials from an earlier result, or from a smaller network made by `sampling`.
                    `crash_basis` chooses arcs to suit them, and `basis` builds the tree.
    3. Pricing      `stages` raises the artificial cost. In each stage `candidate_list` chooses the entering arcs.
    4. Pivots       `pivot` finds the leaving arc and moves the flow. `tree` updates the indices and potentials.
    5. Answer       `result` reads it off the tree, and `certificate` checks it.

    `classic` has the textbook rules and methods, which share the pivot and are loaded only when asked for. `paths` is
    Dijkstra's method. `compiler`, `machine_code` and `intrinsics` are all that touch numba.

Reading the compiled code
    It cannot allocate, so its callers pass in the arrays that it fills. An index is cast to np.uint32 or np.uint64 to
    spare numba's test for a negative one. Where a loop adds up flags, or uses & and |, that is to keep it free of
    branches, so that it can use vector instructions.
"""

from depotplan.engine.interface import min_cost_flow
from depotplan.engine.problem import NO_LIMIT
from depotplan.engine.result import FlowResult, Status

__all__ = ["NO_LIMIT", "FlowResult", "Status", "min_cost_flow"]
