"""Chooses where the pivots start: near an earlier answer, or near the answer to a small copy of the network.

With few depots and many towns, the work lies in finding the depots' potentials, and a sample of the towns finds
them nearly as well as all. Given good potentials, each town hangs from its best arc, and only the arcs that are nearly
as good need pricing. None of this affects the optimum, only how soon it is reached.
"""

from collections.abc import Callable

import numpy as np

from depotplan.engine.basis import Basis
from depotplan.engine.crash_basis import crash_tree
from depotplan.engine.problem import MOST_PATH_COST, Problem
from depotplan.engine.sampling import sample_of
from depotplan.engine.tree import Tree

SAMPLE_EVERY = 8
FEWEST_SINKS = 125
FEWEST_SINKS_PER_TAIL = 2
"""A smaller sample than these allow says too little about the potentials to repay its own solve.

A tail is a node that has arcs out.
"""


def cold_start(problem: Problem, solve: Callable[[Problem], Basis]) -> Tree:
    basis = Basis.artificial(len(problem.excess))
    tails = int(np.count_nonzero(problem.has_arcs_out))
    sinks = int(np.count_nonzero((problem.excess < 0) & ~problem.has_arcs_out))
    if sinks < SAMPLE_EVERY * max(FEWEST_SINKS_PER_TAIL * tails, FEWEST_SINKS):
        return crash_tree(problem, basis)
    sample = sample_of(problem, sinks // SAMPLE_EVERY)
    found = solve(sample.problem)
    basis.parent_arc[sample.nodes] = sample.arcs[found.parent_arc]
    basis.potential[sample.nodes] = found.potential - found.potential[-1]
    full_arcs = sample.arcs[found.full_arcs]
    not_into_sinks = full_arcs[problem.has_arcs_out[problem.arcs.head[full_arcs]]]
    return crash_tree(problem, Basis(basis.parent_arc, not_into_sinks, basis.potential))


def warm_start(problem: Problem, earlier: Basis) -> Tree:
    nodes = len(problem.excess)
    if not len(earlier.parent_arc) == len(earlier.potential) == nodes:
        raise ValueError(f"the start has {len(earlier.parent_arc)} nodes and the network has {nodes}")
    potential = np.clip(earlier.potential - earlier.potential[-1:], -4 * MOST_PATH_COST, 4 * MOST_PATH_COST)
    return crash_tree(problem, Basis(earlier.parent_arc.copy(), earlier.full_arcs, potential))
