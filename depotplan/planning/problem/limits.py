"""Limits that several arcs share, such as a hub's capacity for all products together."""

from dataclasses import dataclass, replace
from functools import cache
from typing import Self

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.rows import Rows
from depotplan.planning.problem.arcs import ArcKind, Arcs

_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Limits(Rows):
    """`kind` is the value of the arcs' kind. `subject` is a lane for lanes, and otherwise a depot or hub."""

    kind: Ints
    subject: Ints
    period: Ints
    lower: Floats
    upper: Floats
    gate: Ints
    """The arc whose bounds already hold the limit, or -1."""

    @classmethod
    def for_each_period(cls, kind: ArcKind, subjects: Ints, lower: Floats, upper: Floats) -> Self:
        """The bounds have a row for each period. Limit number `period × len(subjects) + k` is about subject k."""
        period, position = np.divmod(np.arange(lower.size), len(subjects) or 1)
        kinds = np.full(lower.size, kind.value)
        return cls(kinds, subjects[position], period, lower.ravel(), upper.ravel(), np.full(lower.size, -1))


@dataclass(frozen=True, eq=False)
class SharedLimits:
    """Limit k holds Σ weight × flow, over the entries whose `limit` is k, between its bounds. No arc is in two."""

    rows: Limits
    arc: Ints
    limit: Ints
    weight: Floats

    @classmethod
    @cache
    def none(cls) -> Self:
        nothing = np.zeros(0, np.int64)
        return cls(
            Limits.for_each_period(ArcKind.LANE, nothing, np.zeros(0), np.zeros(0)), nothing, nothing, np.zeros(0)
        )

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def are_side_constraints(self) -> bool:
        """Whether any of them is more than a gate can hold, so that the problem is no plain network."""
        return bool((self.rows.gate < 0).any())

    def joined(self, more: "SharedLimits", first_arc: int = 0) -> "SharedLimits":
        """`more` numbers its arcs from `first_arc`."""
        if not len(more):
            return self
        return SharedLimits(
            self.rows.joined(more.rows),
            np.concatenate([self.arc, first_arc + more.arc]),
            np.concatenate([self.limit, len(self) + more.limit]),
            np.concatenate([self.weight, more.weight]),
        )

    def taken(self, is_kept: Flags) -> "SharedLimits":
        entries = is_kept[self.limit]
        number = np.cumsum(is_kept) - 1
        return SharedLimits(
            self.rows.taken(is_kept), self.arc[entries], number[self.limit[entries]], self.weight[entries]
        )

    def use(self, flow: Floats) -> Floats:
        return np.bincount(self.limit, self.weight * flow[self.arc], len(self)).astype(float)

    def possible(self, price: Floats) -> Floats:
        """Only a capacity can have a positive price, and only a minimum a negative one. Anything else is rounding."""
        least = np.where(self.rows.lower > 0, -np.inf, 0)
        return np.clip(price, least, np.where(np.isfinite(self.rows.upper), np.inf, 0))

    def worth(self, price: Floats) -> float:
        """What a flow that just reached each limit would pay at these prices."""
        priced = np.flatnonzero(price)
        return float(price[priced] @ np.where(price > 0, self.rows.upper, self.rows.lower)[priced])

    def broken(self, flow: Floats) -> Flags:
        use = self.use(flow)
        return (use * (1 - _ROUNDING) > self.rows.upper) | (use * (1 + _ROUNDING) < self.rows.lower)

    def reached(self, flow: Floats) -> Flags:
        """The side constraints that are broken, or have no room to spare."""
        use = self.use(flow)
        at_most = use * (1 + _ROUNDING) >= self.rows.upper
        at_least = (use * (1 - _ROUNDING) <= self.rows.lower) & (self.rows.lower > 0)
        return (at_most | at_least) & (self.rows.gate < 0)


def with_limits(arcs: Arcs, limit: Ints, weight: Floats, limits: Limits) -> tuple[Arcs, SharedLimits]:
    """Puts each arc under its limit, or under none for -1. Gives the arcs with tighter bounds, and what is shared."""
    members = np.flatnonzero((limit >= 0) & (weight > 0))
    limit = limit[members]
    weight = weight[members]
    count = np.bincount(limit, minlength=len(limits))
    # No arc can take more than the whole of its limit, and one that is alone must also meet the minimum.
    upper = np.minimum(arcs.upper[members], limits.upper[limit] / weight)
    lower = np.maximum(arcs.lower[members], np.where(count[limit] == 1, limits.lower[limit] / weight, 0))
    has_ceiling = np.isfinite(limits.upper) & (limits.upper > 0) & (count > 1)
    is_shared = has_ceiling | ((limits.lower > 0) & (count != 1))
    shared = SharedLimits(limits, members, limit, weight).taken(is_shared) if is_shared.any() else SharedLimits.none()
    return arcs.with_values(members, lower=lower, upper=upper), shared


def with_gates(shared: SharedLimits, gated: Ints, first_gate_arc: int) -> SharedLimits:
    if not len(gated):
        return shared
    return replace(shared, rows=shared.rows.with_values(gated, gate=first_gate_arc + np.arange(len(gated))))
