"""Finds the nodes of a network among a program's rows. Which way the goods flow is left open."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from depotplan.files.reading.formulas.program import TOLERANCE, Program, Row, UnobeyedError
from depotplan.files.reading.formulas.recognition.units import is_even, with_unit_coefficients
from depotplan.model.arrays import Floats


@dataclass(eq=False)
class Node:
    """`balance` is the inflow less the outflow. `throughput` limits the inflow alone, or the outflow alone."""

    balance: Row
    throughput: list[Row] = field(default_factory=list)
    name: str = ""

    @property
    def inflow(self) -> set[int]:
        return {variable for variable, sign in self.balance.terms.items() if sign > 0}

    @property
    def outflow(self) -> set[int]:
        return {variable for variable, sign in self.balance.terms.items() if sign < 0}

    def reversed(self) -> "Node":
        return replace(self, balance=self.balance.times(-1))


@dataclass(frozen=True, eq=False)
class Graph:
    """`parts` are the sets of nodes that lanes join. `lower` and `upper` come from the rows in `lane_limits`."""

    parts: list[list[Node]]
    lower: Floats
    upper: Floats
    lane_limits: list[Row]
    left_over: list[Row]

    @property
    def nodes(self) -> list[Node]:
        return [node for part in self.parts for node in part]


def graph_of(program: Program) -> Graph:
    closed = _closed(program)
    rows = _without(program.rows, closed)
    left_over = [row for row in rows if not is_even(row)]
    rows = _merged([with_unit_coefficients(row) for row in rows if is_even(row)])
    throughput = _throughput(rows, program)
    limiting = {row for each in throughput.values() for row in each}
    changing = set(program.cells)
    builder = _Builder()
    lane_limits = []
    # Rows that were entered many at a time are the surest, and a grand total is the least sure.
    reached = len({variable for row in rows for variable in row.terms})
    for row in sorted(rows, key=lambda row: (len(row.terms) == 1, len(row.terms) == reached, -row.block)):
        if row in limiting:
            continue
        if len(row.terms) > 1:
            if not builder.add(Node(row, throughput.get(row, []))):
                left_over += [row, *throughput.get(row, [])]
            continue
        # A place with one lane has a row of one variable, and shows by the lane's having no other end.
        may_be_place = not row.is_link and (row.cell not in changing or row.low > 0)
        if not (may_be_place and builder.add(Node(row))):
            lane_limits.append(row)
    lower, upper = _bounds(lane_limits, len(program.cells))
    upper[list(closed)] = 0
    return Graph(builder.parts(), lower, upper, lane_limits, left_over)


def _closed(program: Program) -> set[int]:
    """The changing cells that are held at 0 one by one, as authors rule out a lane."""
    changing = set(program.cells)
    singles = [with_unit_coefficients(row) for row in program.rows if len(row.terms) == 1 and row.cell in changing]
    return {variable for row in singles if row.low <= row.high == 0 for variable in row.terms}


def _without(rows: list[Row], closed: set[int]) -> list[Row]:
    kept = []
    for row in rows:
        terms = {variable: value for variable, value in row.terms.items() if variable not in closed}
        if terms:
            kept.append(replace(row, terms=terms))
        elif not row.low <= 0 <= row.high:
            raise UnobeyedError(f"The constraint on {row.cell} cannot be met: its lanes are all held at 0.", row.cell)
    return kept


def _merged(rows: list[Row]) -> list[Row]:
    """Rows on the same sum become one. Rows of one variable may be about different places, and go by their cell."""
    merged: dict[object, Row] = {}
    for row in rows:
        key = frozenset(row.terms.items()), (row.cell, row.is_link) if len(row.terms) == 1 else None
        if first := merged.get(key):
            limits = (*first.limits, *row.limits)
            row = replace(first, low=max(first.low, row.low), high=min(first.high, row.high), limits=limits)
        if row.low > row.high + TOLERANCE:
            raise UnobeyedError(f"The constraints on {row.cell} contradict each other.", row.cell)
        merged[key] = row
    return list(merged.values())


def _throughput(rows: list[Row], program: Program) -> dict[Row, list[Row]]:
    """For each row with an inflow and an outflow, the rows that limit one of the two."""
    sides = {}
    for row in rows:
        if len(set(row.terms.values())) == 2:
            for sign in (1, -1):
                sides[frozenset(variable for variable, value in row.terms.items() if value == sign)] = row
    uses = Counter(variable for row in rows if len(row.terms) > 1 for variable in row.terms)
    found = defaultdict(list)
    for row in rows:
        if len(row.terms) == 1 or len(set(row.terms.values())) == 2:
            continue
        summed = frozenset(row.terms)
        if summed not in sides and row.low <= 0:
            # On the diagonal of a grid a place sends to itself. That cancels in its balance, and never pays.
            summed = frozenset(each for each in summed if uses[each] > 1 or program.objective.costs[each] < 0)
        if summed in sides and len(summed) >= len(row.terms) - 1:
            found[sides[summed]].append(row)
    return found


def _bounds(rows: list[Row], count: int) -> tuple[Floats, Floats]:
    lower = np.zeros(count)
    upper = np.full(count, math.inf)
    for row in rows:
        (variable,) = row.terms
        if -math.inf < row.low < 0 and not row.is_link:
            raise UnobeyedError(f"Solver lets {row.cell} be negative, but a lane carries goods one way.", row.cell)
        lower[variable] = max(lower[variable], row.low)
        upper[variable] = min(upper[variable], row.high)
        if lower[variable] > upper[variable] + TOLERANCE:
            raise UnobeyedError(f"The constraints on {row.cell} contradict each other.", row.cell)
    return lower, upper


class _Builder:
    """Takes nodes one at a time, turning each so that every variable leaves at most one node and enters at most one."""

    def __init__(self) -> None:
        self._ends: dict[int, list[Node]] = defaultdict(list)
        self._part_of: dict[Node, list[Node]] = {}

    def add(self, node: Node) -> bool:
        """False, and nothing changes, if the node does not fit."""
        must_turn: dict[Node, bool] = {}
        for variable, sign in node.balance.terms.items():
            ends = self._ends[variable]
            if len(ends) == 2:
                return False
            for other in ends:
                clashes = other.balance.terms[variable] == sign
                if must_turn.setdefault(self._part_of[other][0], clashes) != clashes:
                    return False
        # The largest part stays as it is, so that no node is turned often.
        firsts = sorted(must_turn, key=lambda first: -len(self._part_of[first]))
        joined = self._part_of[firsts[0]] if firsts else []
        turned = bool(firsts) and must_turn[firsts[0]]
        for first in firsts[1:]:
            for other in self._part_of[first]:
                self._join(other, joined, turn=must_turn[first] != turned)
        self._join(node, joined, turn=turned)
        for variable in node.balance.terms:
            self._ends[variable].append(node)
        return True

    def _join(self, node: Node, part: list[Node], *, turn: bool) -> None:
        if turn:
            node.balance = node.balance.times(-1)
        part.append(node)
        self._part_of[node] = part

    def parts(self) -> list[list[Node]]:
        return [part for node, part in self._part_of.items() if part[0] is node]
