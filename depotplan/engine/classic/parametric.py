"""The pivots of the self-dual method.

Every slack (an arc's distance from a bound, or its reduced cost) is `base + μ × slope`. The bases and the slopes
are two networks on trees of the same shape, so the engine's own `push` and `exchange` serve for both. μ is an exact
fraction. It falls until a slack reaches zero; a pivot then frees it to fall further.

At one value of μ, primal pivots come before dual ones and ties go to the lowest arc number. That is Bland's rule
for each kind in turn, so the pivots cannot cycle.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from depotplan.engine.basis import NO_ARC
from depotplan.engine.compiler import compiled, inlined
from depotplan.engine.pivot import candidate, count_pivot, exchange, push, ratio_test
from depotplan.engine.problem import Arcs, Int64s
from depotplan.engine.tree import AT_LOWER, BASIC, UNLIMITED, Index, Tree

Slack: TypeAlias = tuple[int, int]
"""A base and a slope. A value of μ is held as a slack that is zero there."""
ENDLESS_MU: Slack = (-1, 0)

PRIMAL, DUAL, OPTIMAL, INFEASIBLE, UNBOUNDED = range(5)


class Layer(NamedTuple):
    """The bases, or the slopes. No node of its tree is folded."""

    arcs: Arcs
    tree: Tree


class Move(NamedTuple):
    """`entering` replaces the arc above `top`, or goes to its other bound if `top` is the root.

    The leaving arc stops with no room to rise if `rose`, else with none to fall.
    """

    kind: int
    mu: Slack
    entering: int
    top: int
    on_rising_side: bool
    rose: bool


@compiled
def move_batch(
    base: Layer, slope: Layer, below: NDArray[np.bool_], mu: Slack, batch: int, counts: Int64s
) -> tuple[Move, int]:
    """Returns the last move, and the arc that left in it. `mu` is that of the move before the batch."""
    while True:
        move = _next_move(base, slope, below)
        if move.kind != PRIMAL and move.kind != DUAL:
            return move, NO_ARC
        leaving = move.entering if move.top == len(below) else base.tree.arc[move.top]
        for layer in (base, slope):
            _make_move(layer, move.entering, move.top, move.on_rising_side, move.rose)
        count_pivot(counts, _sign(move.mu, mu) == 0)
        mu, batch = move.mu, batch - 1
        if batch == 0:
            return move, leaving


@compiled
def join_subtrees(layer: Layer, order: Int64s) -> None:
    """Each arc in turn replaces an artificial one, if it joins two of the root's subtrees."""
    arcs, tree = layer
    for arc in order:
        top = _top_of(tree, arcs.head[arc])
        if top != _top_of(tree, arcs.tail[arc]):
            _make_move(layer, arc, top, np.bool_(True), np.bool_(True))  # type: ignore[arg-type]


@inlined
def _next_move(base: Layer, slope: Layer, below: NDArray[np.bool_]) -> Move:
    """After a dual move, or none for want of an entering arc, `below` marks the subtree under the leaving arc."""
    arc, cost_mu = _blocking_cost(base, slope)
    top, rose, flow_mu = _blocking_flow(base.tree, slope.tree)
    if _sign(flow_mu, cost_mu) < 0:
        _mark_subtree(base.tree, top, below)
        arc = _cheapest_across(base, slope, below, rose, flow_mu)
        return Move(INFEASIBLE if arc == NO_ARC else DUAL, flow_mu, arc, top, not rose, rose)
    if arc == NO_ARC:
        return Move(OPTIMAL, cost_mu, arc, top, False, False)
    top, rose, bounded = _tightest_on_cycle(base, slope, arc, cost_mu)
    return Move(PRIMAL if bounded else UNBOUNDED, cost_mu, arc, top, rose, rose)


@inlined
def _make_move(layer: Layer, arc: int, top: int, on_rising_side: bool, rose: bool) -> None:
    """Pushes round the cycle whatever brings the leaving arc to its bound, which may be less than nothing."""
    arcs, tree = layer
    entering = candidate(arcs, tree, arc)
    forward = entering.state == AT_LOWER
    start, end = _ends(layer, arc)
    apex = ratio_test(tree, start, end, 0)[0]
    if top == len(tree.parent) - 1:
        push(tree, start, end, apex, entering.room)
        tree.state[arc] = -entering.state
        return
    room = tree.rise[top] if rose else tree.fall[top]
    amount = room if on_rising_side == rose else -room
    push(tree, start, end, apex, amount)
    flow = amount if forward else entering.room - amount
    exchange(tree, entering, flow, np.uint32(top), on_rising_side == forward, apex, rose)  # type: ignore[arg-type]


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
def _ends(layer: Layer, arc: int) -> tuple[Index, Index]:
    """In the direction in which the arc's flow can change."""
    tail, head = np.uint32(layer.arcs.tail[arc]), np.uint32(layer.arcs.head[arc])
    return (tail, head) if layer.tree.state[arc] == AT_LOWER else (head, tail)  # type: ignore[return-value]


@inlined
def _cost_slack(layer: Layer, arc: int) -> int:
    arcs, tree = layer
    at = np.uint64(arc)
    tail, head = np.uint64(arcs.tail[at]), np.uint64(arcs.head[at])
    return tree.state[at] * (arcs.cost[at] + tree.potential[tail] - tree.potential[head])


@inlined
def _flow_slack(base: Tree, slope: Tree, node: Index, rising: bool) -> Slack:
    return (base.rise[node], slope.rise[node]) if rising else (base.fall[node], slope.fall[node])


@inlined
def _blocking_cost(base: Layer, slope: Layer) -> tuple[int, Slack]:
    """The arc whose reduced cost is the first to reach zero as μ falls, and where it does."""
    blocking, mu = NO_ARC, (0, 1)
    for arc in range(len(base.arcs.tail)):
        at_zero = _cost_slack(base, arc)
        if at_zero < 0:
            slack = at_zero, _cost_slack(slope, arc)
            if _sign(slack, mu) < 0:
                blocking, mu = arc, slack
    return blocking, mu


@inlined
def _blocking_flow(base: Tree, slope: Tree) -> tuple[int, bool, Slack]:
    """The node under the tree arc that is first to reach a bound, whether it can then rise no more, and where."""
    blocking, rose, mu = 0, False, (0, 1)
    for node in range(len(base.parent) - 1):
        if min(base.rise[node], base.fall[node]) < 0:
            rising = base.rise[node] < 0
            slack = _flow_slack(base, slope, node, rising)
            sign = _sign(slack, mu)
            if sign < 0 or (sign == 0 and base.arc[node] < base.arc[blocking]):
                blocking, rose, mu = node, rising, slack
    return blocking, rose, mu


@inlined
def _tightest_on_cycle(base: Layer, slope: Layer, entering: int, mu: Slack) -> tuple[int, bool, bool]:
    """The primal ratio test at μ: the node under the leaving arc, its side, and whether anything blocks at all."""
    tree = base.tree
    start, end = _ends(base, entering)
    least = min(base.arcs.room[entering], UNLIMITED), slope.arcs.room[entering]
    top, rose, leaving = len(tree.parent) - 1, False, entering
    while start != end:
        rising = tree.size[start] >= tree.size[end]
        node = end if rising else start
        slack = _flow_slack(tree, slope.tree, node, rising)
        if slack[0] <= UNLIMITED // 2:
            sign = -1 if least[0] == UNLIMITED else _compare(slack, least, mu)
            if sign < 0 or (sign == 0 and tree.arc[node] < leaving):
                least, top, rose, leaving = slack, node, rising, tree.arc[node]
        start, end = (start, tree.parent[end]) if rising else (tree.parent[start], end)
    return top, rose, least[0] != UNLIMITED


@inlined
def _mark_subtree(tree: Tree, top: int, below: NDArray[np.bool_]) -> None:
    for node in range(len(below)):
        below[node] = False
    for _ in range(tree.size[top]):
        below[top], top = True, tree.after[top]


@inlined
def _cheapest_across(base: Layer, slope: Layer, below: NDArray[np.bool_], outwards: bool, mu: Slack) -> int:
    """The dual ratio test: of the arcs that can relieve the leaving one, the cheapest just under μ."""
    entering, least = NO_ARC, (0, 0)
    for arc in range(len(base.arcs.tail)):
        tail_below, head_below = below[np.uint64(base.arcs.tail[arc])], below[np.uint64(base.arcs.head[arc])]
        state = base.tree.state[arc]
        if tail_below != head_below and state != BASIC and (tail_below == (state == AT_LOWER)) == outwards:
            slack = _cost_slack(base, arc), _cost_slack(slope, arc)
            sign = _compare(slack, least, mu)
            if entering == NO_ARC or sign < 0 or (sign == 0 and slack[1] > least[1]):
                entering, least = arc, slack
    return entering
