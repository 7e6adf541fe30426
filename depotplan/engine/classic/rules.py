"""The classic pricing rules and their parameters. A rule chooses the arc that enters the tree."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, fields
from numbers import Integral, Real
from typing import ClassVar

import numpy as np

from depotplan.engine.classic import pricing
from depotplan.engine.classic.candidate_rules import LENGTH, MEMORY_SIZE, Candidates
from depotplan.engine.classic.pricing import Pricer
from depotplan.engine.problem import Int64s, Problem


@dataclass(frozen=True, kw_only=True)
class Rule(ABC):
    name: ClassVar[str]

    def __post_init__(self) -> None:
        for each in fields(self):
            value = getattr(self, each.name)
            if each.type is int and not (isinstance(value, Integral) and 1 <= int(value) < 2**63):
                raise ValueError(f"{each.name} must be a whole number from 1 up, not {value!r}")
            if not (isinstance(value, Real) and 0 < float(value) < math.inf):
                raise ValueError(f"{each.name} must be a number above 0, not {value!r}")

    @abstractmethod
    def pricer(self, problem: Problem, artificial_cost: int) -> Pricer:
        """The rule, ready to work on this problem. Not public."""


@dataclass(frozen=True, kw_only=True)
class MostNegative(Rule):
    """The worst violator of all the arcs."""

    name = "most-negative"

    def pricer(self, problem: Problem, artificial_cost: int) -> Pricer:
        return _pricer(pricing.MOST_NEGATIVE)


@dataclass(frozen=True, kw_only=True)
class FirstNegative(Rule):
    """The next violator after the one that entered last."""

    name = "first-negative"

    def pricer(self, problem: Problem, artificial_cost: int) -> Pricer:
        return _pricer(pricing.FIRST_NEGATIVE)


@dataclass(frozen=True, kw_only=True)
class ArcBlock(Rule):
    """The worst violator in the next block that has one. A block is `share` of the arcs."""

    name = "arc-block"
    share: float = 0.045

    def pricer(self, problem: Problem, artificial_cost: int) -> Pricer:
        return _pricer(pricing.ARC_BLOCK, math.ceil(min(self.share, 1) * len(problem.upper)))


@dataclass(frozen=True, kw_only=True)
class ArcSample(Rule):
    """The worst violator among arcs `stride` apart, starting one arc further on each time."""

    name = "arc-sample"
    stride: int = 20

    def pricer(self, problem: Problem, artificial_cost: int) -> Pricer:
        return _pricer(pricing.ARC_SAMPLE, _stride(self.stride, problem))


@dataclass(frozen=True, kw_only=True)
class TwoPhase(Rule):
    """As ArcSample, with a sample `growth` times the size once an arc enters without the artificial cost."""

    name = "two-phase"
    stride: int = 20
    growth: float = 1.5

    def pricer(self, problem: Problem, artificial_cost: int) -> Pricer:
        stride = _stride(self.stride, problem)
        later_stride = _stride(self.stride / self.growth, problem)
        return _pricer(pricing.TWO_PHASE, stride, later_stride, artificial_cost)


@dataclass(frozen=True, kw_only=True)
class MulveyList(Rule):
    """The worst of a list of `length` violators, gathered tail by tail and renewed after `pivots` pivots."""

    name = "mulvey-list"
    length: int = 40
    pivots: int = 20

    def pricer(self, problem: Problem, artificial_cost: int) -> Pricer:
        candidates = _candidates(problem.arcs.tail, len(problem.excess))
        return _pricer(pricing.MULVEY_LIST, self.length, self.pivots)._replace(candidates=candidates)


@dataclass(frozen=True, kw_only=True)
class BbgQueue(Rule):
    """Bradley, Brown and Graves: the worst of the next `examined` violators in a circular queue of nodes and arcs.

    `opening` is the number of pivots that queue the ends of their entering arc, and `page` the number of nodes
    that are queued after each lap. Both are given as shares of the number of nodes.
    """

    name = "bbg-queue"
    examined: int = 32
    opening: float = 0.75
    page: float = 0.1

    def pricer(self, problem: Problem, artificial_cost: int) -> Pricer:
        nodes = len(problem.excess)
        demand_nodes = len(problem.upper) + np.flatnonzero(problem.excess < 0)
        opening = int(min(self.opening * nodes, 2**62))
        page = int(min(self.page, 1) * nodes) + 1
        queue = _candidates(problem.arcs.head, nodes)
        pricer = _pricer(pricing.BBG_QUEUE, self.examined, opening, page)._replace(candidates=queue)
        queue.entries[: len(demand_nodes)] = demand_nodes
        queue.is_queued[demand_nodes] = True
        pricer.memory[LENGTH] = len(demand_nodes)
        return pricer


@dataclass(frozen=True, kw_only=True)
class Bland(Rule):
    """The violator with the lowest number."""

    name = "bland"

    def pricer(self, problem: Problem, artificial_cost: int) -> Pricer:
        return _pricer(pricing.BLAND)


RULES: dict[str, Rule] = {
    rule.name: rule
    for rule in (
        MostNegative(),
        FirstNegative(),
        ArcBlock(),
        ArcSample(),
        TwoPhase(),
        MulveyList(),
        BbgQueue(),
        Bland(),
    )
}


def _pricer(rule: int, first: int = 0, second: int = 0, third: int = 0) -> Pricer:
    nothing = np.zeros(0, np.int64)
    no_candidates = Candidates(nothing, nothing, nothing, np.zeros(0, bool))
    return Pricer(rule, (int(first), int(second), int(third)), np.zeros(MEMORY_SIZE, np.int64), no_candidates)


def _stride(wanted: float, problem: Problem) -> int:
    return max(1, round(min(wanted, len(problem.upper))))


def _candidates(node_of_arc: Int64s, nodes: int) -> Candidates:
    first = np.append(0, np.cumsum(np.bincount(node_of_arc, minlength=nodes)))
    grouped = np.argsort(node_of_arc, kind="stable")
    most_entries = len(node_of_arc) + nodes
    return Candidates(grouped, first, np.zeros(most_entries, np.int64), np.zeros(most_entries, bool))
