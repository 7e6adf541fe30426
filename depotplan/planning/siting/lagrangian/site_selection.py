"""The cheapest choice when each option has a value of its own, as it has once goods are priced."""

from dataclasses import dataclass

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.planning.siting.choices.options import Group, Options
from depotplan.planning.siting.lagrangian.knapsacks import cheapest_cover

_STEPS = 1000
"""Supplies are rounded up to this many steps of the need. That lets in a few more choices, so bounds stay true."""


@dataclass(frozen=True, eq=False)
class Scope:
    """A part of the search: the choices that have every `forced` option and none that is not `allowed`."""

    allowed: Flags
    forced: Flags

    @property
    def free(self) -> Flags:
        return self.allowed & ~self.forced

    def without(self, options: Ints | Flags) -> "Scope":
        allowed = self.allowed.copy()
        allowed[options] = False
        return Scope(allowed, self.forced)

    def forcing(self, options: Ints | Flags) -> "Scope":
        forced = self.forced.copy()
        forced[options] = True
        return Scope(self.allowed, forced)


@dataclass(frozen=True, eq=False)
class _ByCount:
    free: Ints
    fewest: int
    most: int

    def choose(self, values: Floats) -> Ints:
        if self.fewest == self.most == 1:
            return values.argmin(0, keepdims=True)
        worthwhile = np.count_nonzero(values < 0)
        return values.argsort(kind="stable")[: min(max(worthwhile, self.fewest), self.most)]

    def regrets(self, values: Floats) -> Floats:
        taken = np.zeros(len(values), bool)
        taken[self.choose(values)] = True
        count = taken.sum()
        make_room = min(0 if count < self.most else np.inf, -values[taken].max(initial=-np.inf))
        fill_gap = min(0 if count > self.fewest else np.inf, values[~taken].min(initial=np.inf))
        return np.where(taken, fill_gap - values, values + make_room)


@dataclass(frozen=True, eq=False)
class _BySupply:
    free: Ints
    size: Ints

    def choose(self, values: Floats) -> Flags:
        return cheapest_cover(values, self.size, _STEPS)[0]

    def regrets(self, values: Floats) -> Floats:
        taken, before = cheapest_cover(values, self.size, _STEPS)
        # Row k of `before` is for the options ahead of k, and row k of `after` for those behind it.
        _, backwards = cheapest_cover(values[::-1].copy(), self.size[::-1].copy(), _STEPS)
        after = backwards[-2::-1]
        size_if_reversed = np.where(taken, 0, self.size)
        left = np.maximum(0, _STEPS - np.arange(_STEPS + 1) - size_if_reversed[:, None])
        others = (before[:-1] + np.take_along_axis(after, left, axis=1)).min(axis=1)
        return others + np.where(taken, 0, values) - before[-1, -1]


class Selector:
    """Chooses within one scope. Check `is_possible` first."""

    def __init__(self, options: Options, scope: Scope) -> None:
        self._forced = scope.forced
        rules = [_rule(options, group, scope) for group in options.groups]
        self.is_possible = None not in rules and not (scope.forced & ~scope.allowed).any()
        self._rules = [rule for rule in rules if rule and len(rule.free)]

    def choose(self, values: Floats) -> Flags:
        choice = self._forced.copy()
        for rule in self._rules:
            choice[rule.free[rule.choose(values[rule.free])]] = True
        return choice

    def regrets(self, values: Floats) -> Floats:
        """For each free option, how much dearer the cheapest choice is that decides it the other way."""
        regret = np.zeros(len(values))
        for rule in self._rules:
            regret[rule.free] = rule.regrets(values[rule.free])
        return regret


def _rule(options: Options, group: Group, scope: Scope) -> _ByCount | _BySupply | None:
    forced = group.members[scope.forced[group.members]]
    free = group.members[scope.free[group.members]]
    fewest = max(0, group.fewest - len(forced))
    most = min(len(free), group.most - len(forced))
    need = group.need - options.supply[forced].sum()
    if need > 0:
        supply = np.minimum(options.supply[free], need)
        largest_first = np.sort(supply)[::-1]
        fewest = max(fewest, int(np.searchsorted(np.cumsum(largest_first), need)) + 1)
        if fewest <= most and group.fewest < group.most and supply.min() < supply.max():
            return _BySupply(free, np.ceil(supply / need * _STEPS).astype(np.int64))
    return _ByCount(free, fewest, most) if fewest <= most else None
