"""Shares a commodity's flow out among its products again, working back from the towns."""

from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from depotplan.model.arrays import Floats, Ints
from depotplan.model.needs import first_rows, group_numbers

_SLIVER = 4
"""In whole steps. A smaller piece is the trace of rounding."""


class Pieces(NamedTuple):
    """An amount of a product, on an arc or wanted at a node."""

    where: Ints
    product: Ints
    amount: Floats


def shared_out(tail: Ints, head: Ints, flow: Floats, wanted: Pieces, any_product: Ints) -> Pieces:
    """Each node's products come from its arcs in, in the order given, as in the north-west corner rule.

    What only goes round a loop, as a minimum can force it to, is put down to each arc's `any_product`.
    """
    # Whole numbers add up exactly, so a product that one arc can bring is not split by rounding.
    scale = 10.0 ** np.floor(np.log10(min(2**61 / (flow.sum() or 1), 1e14 / (flow.max(initial=0) or 1))))
    left = np.rint(flow * scale).astype(np.int64)
    node = wanted.where
    product = wanted.product
    amount = np.rint(wanted.amount * scale).astype(np.int64)
    nodes = max(tail.max(initial=0), head.max(initial=0), node.max(initial=0)) + 1
    found: list[tuple[Ints, Ints, Ints]] = [(tail[:0], tail[:0], left[:0])]
    while len(waiting := np.flatnonzero(left)):
        still_sends = np.bincount(tail[waiting], minlength=nodes) > 0
        ready = waiting[~still_sends[head[waiting]]]
        if not len(ready):
            loop = _a_loop(tail, head, waiting)
            found.append((loop, any_product[loop], np.full(len(loop), left[loop].min())))
            left[loop] -= left[loop].min()
            continue
        is_served = np.isin(node, head[ready])
        ready = ready[np.argsort(head[ready], kind="stable")]
        arc, its_product, its_amount = _north_west(
            head[ready], left[ready], node[is_served], product[is_served], amount[is_served]
        )
        found.append((ready[arc], its_product, its_amount))
        left[ready] = 0
        node = np.concatenate([node[~is_served], tail[ready[arc]]])
        product = np.concatenate([product[~is_served], its_product])
        amount = np.concatenate([amount[~is_served], its_amount])
    arcs, products, amounts = _added_up(*map(np.concatenate, zip(*found, strict=True)))
    return Pieces(arcs, products, amounts / scale)


def _north_west(head: Ints, brought: Ints, node: Ints, product: Ints, amount: Ints) -> tuple[Ints, Ints, Ints]:
    """Lays what the arcs bring and what is wanted along one line, node by node, and cuts wherever either ends."""
    node, product, amount = _added_up(node, product, amount)
    arcs = np.flatnonzero(np.isin(head, node))
    if not len(arcs):
        return arcs, arcs, arcs
    wanted_ends = np.cumsum(amount)
    node_start = (wanted_ends - amount)[np.searchsorted(node, head[arcs])]
    node_end = wanted_ends[np.searchsorted(node, head[arcs], "right") - 1]
    running = np.cumsum(brought[arcs])
    within_node = running - (running - brought[arcs])[np.searchsorted(head[arcs], head[arcs])]
    # Each node's last arc takes up the rounding.
    is_last = np.diff(head[arcs], append=-1) != 0
    arc_ends = np.where(is_last, node_end, np.minimum(node_start + within_node, node_end))
    cuts = np.union1d(arc_ends, wanted_ends)
    lengths = np.diff(cuts, prepend=0)
    cuts = cuts[lengths > _SLIVER]
    return (
        arcs[np.searchsorted(arc_ends, cuts)],
        product[np.searchsorted(wanted_ends, cuts)],
        lengths[lengths > _SLIVER],
    )


def _added_up(where: Ints, product: Ints, amount: Ints) -> tuple[Ints, Ints, Ints]:
    group = group_numbers(where, product)
    first = first_rows(group)
    sums = np.zeros(len(first), np.int64)
    np.add.at(sums, group, amount)
    return where[first], product[first], sums


def _a_loop(tail: Ints, head: Ints, arcs: Ints) -> Ints:
    arc_between = {(tail.item(arc), head.item(arc)): arc for arc in arcs.tolist()}
    order = TopologicalSorter[int]()
    for start, end in arc_between:
        order.add(end, start)
    try:
        order.prepare()
    except CycleError as cycle:
        stops = cycle.args[1]
        return np.array([arc_between[pair] for pair in pairwise(stops)])
    raise AssertionError("arcs that all lead to further arcs must hold a loop")
