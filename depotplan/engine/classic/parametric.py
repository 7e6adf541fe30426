"""The pivots of the self-dual method.

Every slack (an arc's distance from a bound, or its reduced cost) is `base + μ × slope`. The bases and the slopes
are two networks on trees of the same shape, so the engine's own `augment` and `exchange` serve for both. μ is an
exact fraction. It falls until a slack reaches zero; a pivot then frees it to fall further.

At one value of μ, primal pivots come before dual ones and ties go to the lowest arc number. That is Bland's rule
for each kind in turn, so the pivots cannot cycle.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.basis import NO_ARC
from depotplan.engine.compiler import compiled, inlined
from depotplan.engine.pivot import augment, count_pivot, exchange, nonbasic_arc, ratio_test
from depotplan.engine.problem import Arcs, Int64s
from depotplan.engine.tree import AT_LOWER, BASIC, UNLIMITED, Index, Tree

Slack: TypeAlias = tuple[int, int]
"""A base and a slope. A value of μ is held as a slack that is zero there."""
INFINITE_MU: Slack = (-1, 0)

PRIMAL, DUAL, OPTIMAL, INFEASIBLE, UNBOUNDED = range(5)


class Coefficients(NamedTuple):
    """The bases, or the slopes. No node of its tree is folded."""

    arcs: Arcs
    tree: Tree


class Move(NamedTuple):
    """`entering` replaces the arc above `top`, or goes to its other bound if `top` is the root.

    The leaving arc stops with no residual upwards if `blocks_up`, and otherwise with none downwards.
    """

    kind: int
    mu: Slack
    entering: int
    top: int
    on_rising_side: bool
    blocks_up: bool


@compiled
def move_batch(
    base: Coefficients, slope: Coefficients, below: NDArray[np.bool_], mu: Slack, batch: int, counts: Int64s
) -> tuple[Move, int]:
    """Returns the last move, and the arc that left in it. `mu` is that of the move before the batch."""
    while True:
        move = _next_move(base, slope, below)
        if move.kind != PRIMAL and move.kind != DUAL:
            return move, NO_ARC
        leaving = move.entering if move.top == len(below) else base.tree.parent_arc[move.top]
        for network in (base, slope):
            _make_move(network, move.entering, move.top, move.on_rising_side, move.blocks_up)
        count_pivot(counts, _sign(move.mu, mu) == 0)
        mu = move.mu
        batch -= 1
        if batch == 0:
            return move, leaving


@compiled
def join_subtrees(network: Coefficients, order: Int64s) -> None:
    """Each arc in turn replaces an artificial one, if it joins two of the root's subtrees."""
    arcs, tree = network
    for arc in order:
        top = _top_of(tree, arcs.head[arc])
        if top != _top_of(tree, arcs.tail[arc]):
            _make_move(network, arc, top, np.bool_(True), np.bool_(True))  # type: ignore[arg-type]


@inlined
def _next_move(base: Coefficients, slope: Coefficients, below: NDArray[np.bool_]) -> Move:
    """After a dual move, or none for want of an entering arc, `below` marks the subtree under the leaving arc."""
    arc, cost_mu = _blocking_cost(base, slope)
    top, blocks_up, flow_mu = _blocking_flow(base.tree, slope.tree)
    if _sign(flow_mu, cost_mu) < 0:
        _mark_subtree(base.tree, top, below)
        arc = _dual_ratio_test(base, slope, below, blocks_up, flow_mu)
        return Move(INFEASIBLE if arc == NO_ARC else DUAL, flow_mu, arc, top, not blocks_up, blocks_up)
    if arc == NO_ARC:
        return Move(OPTIMAL, cost_mu, arc, top, False, False)
    top, blocks_up, bounded = _primal_ratio_test(base, slope, arc, cost_mu)
    return Move(PRIMAL if bounded else UNBOUNDED, cost_mu, arc, top, blocks_up, blocks_up)


@inlined
def _make_move(network: Coefficients, arc: int, top: int, on_rising_side: bool, blocks_up: bool) -> None:
    """Sends round the cycle whatever brings the leaving arc to its bound, which may be less than nothing."""
    arcs, tree = network
    entering = nonbasic_arc(arcs, tree, arc)
    forward = entering.state == AT_LOWER
    start, end = _ends(network, arc)
    apex = ratio_test(tree, start, end, 0)[0]
    if top == len(tree.parent) - 1:
        augment(tree, start, end, apex, entering.capacity)
        tree.state[arc] = -entering.state
        return
    residual = tree.residual_up[top] if blocks_up else tree.residual_down[top]
    amount = residual if on_rising_side == blocks_up else -residual
    augment(tree, start, end, apex, amount)
    flow = amount if forward else entering.capacity - amount
    exchange(tree, entering, flow, np.uint32(top), on_rising_side == forward, apex, blocks_up)  # type: ignore[arg-type]


@inlined
def _top_of(tree: Tree, node: int) -> int:
    while tree.parent[node] != len(tree.parent) - 1:
        node = tree.parent[node]
    return node


@inlined
def _sign(slack: Slack, mu: Slack) -> int:
    """Has the sign of the slack at μ. Where floating point is in doubt, the true figure fits 64 bits and is used."""
    estimate = float(slack[0]) * float(mu[1]) - float(slack[1]) * float(mu[0])
    if abs(estimate) > 2.0**62:
        return 1 if estimate > 0 else -1
    return np.int64(np.uint64(slack[0]) * np.uint64(mu[1]) - np.uint64(slack[1]) * np.uint64(mu[0]))  # type: ignore[return-value]


@inlined
def _compare(first: Slack, second: Slack, mu: Slack) -> int:
    return _sign((first[0] - second[0], first[1] - second[1]), mu)


@inlined
def _ends(network: Coefficients, arc: int) -> tuple[Index, Index]:
    """In the direction in which the arc's flow can change."""
    tail = np.uint32(network.arcs.tail[arc])
    head = np.uint32(network.arcs.head[arc])
    return (tail, head) if network.tree.state[arc] == AT_LOWER else (head, tail)  # type: ignore[return-value]


@inlined
def _cost_slack(network: Coefficients, arc: int) -> int:
    arcs, tree = network
    at = np.uint64(arc)
    tail = np.uint64(arcs.tail[at])
    head = np.uint64(arcs.head[at])
    return tree.state[at] * (arcs.cost[at] + tree.potential[tail] - tree.potential[head])


@inlined
def _flow_slack(base: Tree, slope: Tree, node: Index, rising: bool) -> Slack:
    if rising:
        return base.residual_up[node], slope.residual_up[node]
    return base.residual_down[node], slope.residual_down[node]


@inlined
def _blocking_cost(base: Coefficients, slope: Coefficients) -> tuple[int, Slack]:
    """The arc whose reduced cost is the first to reach zero as μ falls, and where it does."""
    blocking = NO_ARC
    mu = (0, 1)
    for arc in range(len(base.arcs.tail)):
        at_zero = _cost_slack(base, arc)
        if at_zero < 0:
            slack = at_zero, _cost_slack(slope, arc)
            if _sign(slack, mu) < 0:
                blocking = arc
                mu = slack
    return blocking, mu


@inlined
def _blocking_flow(base: Tree, slope: Tree) -> tuple[int, bool, Slack]:
    """The node under the tree arc that is first to reach a bound, whether it blocks upwards, and where."""
    blocking = 0
    blocks_up = False
    mu = (0, 1)
    for node in range(len(base.parent) - 1):
        if min(base.residual_up[node], base.residual_down[node]) < 0:
            rising = base.residual_up[node] < 0
            slack = _flow_slack(base, slope, node, rising)
            sign = _sign(slack, mu)
            if sign < 0 or (sign == 0 and base.parent_arc[node] < base.parent_arc[blocking]):
                blocking = node
                blocks_up = rising
                mu = slack
    return blocking, blocks_up, mu


@inlined
def _primal_ratio_test(base: Coefficients, slope: Coefficients, entering: int, mu: Slack) -> tuple[int, bool, bool]:
    """At μ: the node under the leaving arc, its side, and whether anything blocks at all."""
    tree = base.tree
    start, end = _ends(base, entering)
    least = min(base.arcs.capacity[entering], UNLIMITED), slope.arcs.capacity[entering]
    top = len(tree.parent) - 1
    blocks_up = False
    leaving = entering
    while start != end:
        rising = tree.subtree_size[start] >= tree.subtree_size[end]
        node = end if rising else start
        slack = _flow_slack(tree, slope.tree, node, rising)
        if slack[0] <= UNLIMITED // 2:
            sign = -1 if least[0] == UNLIMITED else _compare(slack, least, mu)
            if sign < 0 or (sign == 0 and tree.parent_arc[node] < leaving):
                least = slack
                top = node
                blocks_up = rising
                leaving = tree.parent_arc[node]
        if rising:
            end = tree.parent[end]
        else:
            start = tree.parent[start]
    return top, blocks_up, least[0] != UNLIMITED


@inlined
def _mark_subtree(tree: Tree, top: int, below: NDArray[np.bool_]) -> None:
    for node in range(len(below)):
        below[node] = False
    for _ in range(tree.subtree_size[top]):
        below[top] = True
        top = tree.thread[top]


@inlined
def _dual_ratio_test(
    base: Coefficients, slope: Coefficients, below: NDArray[np.bool_], outwards: bool, mu: Slack
) -> int:
    """Of the arcs that can relieve the leaving one, the cheapest just under μ."""
    entering = NO_ARC
    least = (0, 0)
    for arc in range(len(base.arcs.tail)):
        tail_below = below[np.uint64(base.arcs.tail[arc])]
        head_below = below[np.uint64(base.arcs.head[arc])]
        state = base.tree.state[arc]
        if tail_below == head_below or state == BASIC:
            continue
        sends_outwards = tail_below == (state == AT_LOWER)
        if sends_outwards == outwards:
            slack = _cost_slack(base, arc), _cost_slack(slope, arc)
            sign = _compare(slack, least, mu)
            if entering == NO_ARC or sign < 0 or (sign == 0 and slack[1] > least[1]):
                entering = arc
                least = slack
    return entering
