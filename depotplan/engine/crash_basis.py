"""A crash basis: each sink hangs from the arc that reaches it most cheaply under given potentials.

An arc's *price* is its cost plus its tail's potential.
"""

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.arc_runs import SAME_HEAD, SAME_TAIL, ArcRun, ArcRuns, ends, run_at
from depotplan.engine.basis import NO_ARC, Basis, build_tree, tree_at_bounds
from depotplan.engine.compiler import compiled, inlined, spliced
from depotplan.engine.intrinsics import lowest_bit, read_ahead
from depotplan.engine.problem import NO_LIMIT, Arcs, Int64s, Problem
from depotplan.engine.tree import AT_LOWER, Tree


def crash_tree(problem: Problem, basis: Basis) -> Tree:
    """Keeps those arcs of the basis that fit its potentials, and changes it in place to match the tree."""
    tree = tree_at_bounds(problem, basis.full_arcs)
    best_price, best_arc = cheapest_arcs_in(problem, tree.state, basis.potential)
    _choose_parent_arcs(
        problem.arcs, tree.state, problem.has_arcs_out, basis.parent_arc, basis.potential, best_price, best_arc
    )
    build_tree(problem, tree, basis, problem.big_m)
    return tree


def cheapest_arcs_in(problem: Problem, state: NDArray[np.int8], potential: Int64s) -> tuple[Int64s, Int64s]:
    """For each node, the least price by an arc at its lower bound, and that arc; or else NO_LIMIT and NO_ARC."""
    best_price = np.empty(len(potential), np.int64)
    best_arc = np.empty(len(potential), np.int64)
    _relax_all(problem.arcs, problem.runs, state, potential, best_price, best_arc)
    return best_price, best_arc


@compiled
def _choose_parent_arcs(
    arcs: Arcs,
    state: NDArray[np.int8],
    has_arcs_out: NDArray[np.bool_],
    parent_arc: Int64s,
    potential: Int64s,
    best_price: Int64s,
    best_arc: Int64s,
) -> None:
    """Mends `parent_arc` and the sinks' potentials in place."""
    for node in range(len(potential)):
        if not has_arcs_out[node] and best_arc[node] != NO_ARC:
            potential[node] = best_price[node]
    for node in range(len(potential)):
        arc = parent_arc[node]
        # Most sinks keep their arc, and this spares reading it.
        if arc == best_arc[node] and not has_arcs_out[node]:
            continue
        usable = 0 <= arc < len(arcs.tail) and state[arc] == AT_LOWER
        if not usable or arcs.cost[arc] + potential[arcs.tail[arc]] != potential[arcs.head[arc]]:
            parent_arc[node] = NO_ARC if has_arcs_out[node] else best_arc[node]


@compiled
def _relax_all(
    arcs: Arcs, runs: ArcRuns, state: NDArray[np.int8], potential: Int64s, best_price: Int64s, best_arc: Int64s
) -> None:
    best_price[:] = NO_LIMIT
    best_arc[:] = NO_ARC
    for row in range(len(runs)):
        _relax_run(arcs, run_at(runs, row), state, potential, best_price, best_arc)


@spliced
def _relax_run(
    arcs: Arcs, run: ArcRun, state: NDArray[np.int8], potential: Int64s, best_price: Int64s, best_arc: Int64s
) -> None:
    """Gives each head the arc of the run that reaches it most cheaply, if that beats its best so far."""
    first, length, _, kind, tail, head = run
    read_ahead(arcs.cost, first, length)
    if kind == SAME_HEAD:
        least = NO_LIMIT
        for place in range(length):
            least = min(least, _price(arcs, state, first + place, potential[tail + place]))
        if least < best_price[head]:
            matches = 0
            for place in range(length):
                matches |= (_price(arcs, state, first + place, potential[tail + place]) == least) << place
            best_price[head] = least
            best_arc[head] = first + lowest_bit(matches)
    elif kind == SAME_TAIL:
        at_tail = potential[tail]
        for place in range(length):
            price = _price(arcs, state, first + place, at_tail)
            _keep_if_better(price, first + place, head + place, best_price, best_arc)
    else:
        for place in range(length):
            start, end = ends(run, place, arcs.tail, arcs.head)
            price = _price(arcs, state, first + place, potential[start])
            _keep_if_better(price, first + place, end, best_price, best_arc)


@inlined
def _price(arcs: Arcs, state: NDArray[np.int8], arc: int, at_tail: int) -> int:
    price: int = arcs.cost[arc] + at_tail
    return price if state[arc] == AT_LOWER else NO_LIMIT


@inlined
def _keep_if_better(price: int, arc: int, head: int, best_price: Int64s, best_arc: Int64s) -> None:
    """It writes either way, since a loop with no branch can be vectorised."""
    old_price = best_price[head]
    old_arc = best_arc[head]
    new_arc = arc if price < old_price else old_arc
    best_price[head] = min(price, old_price)
    best_arc[head] = new_arc
