"""Branch and bound: splits the choices into parts, and drops each whose bound shows it to hold nothing better."""

import heapq
import math
from dataclasses import dataclass, field

import numpy as np

from depotplan.model.arrays import Floats
from depotplan.planning.siting.choices.options import Group
from depotplan.planning.siting.evaluation.incumbent import Record
from depotplan.planning.siting.lagrangian.relaxation import Bound, Relaxation
from depotplan.planning.siting.lagrangian.site_selection import Scope, Selector
from depotplan.planning.siting.local_search.interchange import improve

_FIRST_STEPS = (30, 100, 200, 300)
"""The whole problem is bounded several times before it is split, since each better plan sharpens the steps."""
_STEPS = 40
_IMPROVE_EVERY = 100


@dataclass(frozen=True, order=True)
class _Part:
    bound: float
    scope: Scope = field(compare=False)
    price: Floats = field(compare=False)


class Tree:
    """Always works on the part with the lowest bound, which is therefore a bound on the whole."""

    def __init__(self, record: Record, relaxation: Relaxation, scope: Scope, price: Floats) -> None:
        self._record, self._relaxation, self._options = record, relaxation, record.options
        self.whole, self._parts = scope, [_Part(-math.inf, scope, price)]
        self._unsettled: list[_Part] = []
        """Single choices that would beat the record if towns could be split."""
        self.visits = 0

    @property
    def has_work(self) -> bool:
        return bool(self._parts) and self._parts[0].bound < self._record.cutoff

    @property
    def is_split(self) -> bool:
        return self.visits >= len(_FIRST_STEPS)

    @property
    def bound(self) -> float:
        """On every choice that beats the record. Infinity if there is none."""
        lowest = min((part.bound for part in (*self._parts[:1], *self._unsettled[:1])), default=math.inf)
        return lowest if lowest < self._record.cutoff else math.inf

    def remaining(self) -> Scope:
        """The smallest scope that holds every choice which may still beat the record."""
        scopes = [part.scope for part in (*self._parts, *self._unsettled) if part.bound < self._record.cutoff]
        return Scope(np.any([each.allowed for each in scopes], 0), np.all([each.forced for each in scopes], 0))

    def visit(self) -> None:
        # The part stays listed until its work is done, so that the bound is true if the time runs out meanwhile.
        smaller = self._examine(self._parts[0])
        heapq.heappop(self._parts)
        for part in smaller:
            heapq.heappush(self._parts, part)
        self.visits += 1

    def _examine(self, part: _Part) -> list[_Part]:
        record, scope = self._record, part.scope
        selector = Selector(self._options, scope)
        if not selector.is_possible:
            return []
        if not scope.free.any():
            if (total := record.score(scope.forced).total) < record.cutoff:
                heapq.heappush(self._unsettled, _Part(total, scope, part.price))
            return []
        steps = _STEPS if self.is_split else _FIRST_STEPS[self.visits]
        bound = self._relaxation.ascend(scope, selector, part.price, record.cutoff, steps)
        if bound.value >= record.cutoff:
            return []
        if not self.is_split:
            self._parts[0] = _Part(max(part.bound, bound.value), scope, bound.price)
        self._seek_plans(selector, bound)
        value, otherwise = max(part.bound, bound.value), bound.value + selector.regrets(bound.values)
        settled = scope.free & (otherwise >= record.cutoff)
        scope = scope.without(settled & ~bound.choice).forcing(settled & bound.choice)
        scopes = self._halves(scope, bound.share) if self.is_split and scope.free.any() else [scope]

        def bound_of(half: Scope) -> float:
            reversed_options = np.where(bound.choice, ~half.allowed, half.forced)
            return float(otherwise[reversed_options].max(initial=value))

        return [_Part(bound_of(half), half, bound.price) for half in scopes]

    def _seek_plans(self, selector: Selector, bound: Bound) -> None:
        record, before = self._record, self._record.nearest_score
        likely = selector.choose(0.5 - bound.share)
        thorough = not self.is_split or self.visits % _IMPROVE_EVERY == 0
        best = min((likely, bound.choice) if thorough else (likely,), key=record.score)
        if thorough or record.nearest_score.beats(before):
            improve(record, best, self.whole)

    def _halves(self, scope: Scope, share: Floats) -> list[Scope]:
        if self._options.moves_depots:
            return self._regions(scope, share)
        most_in_doubt = np.where(scope.free, share * (1 - share), -1).argmax(0, keepdims=True)
        return [scope.forcing(most_in_doubt), scope.without(most_in_doubt)]

    def _regions(self, scope: Scope, share: Floats) -> list[Scope]:
        """Takes the depot whose site is most in doubt, and divides its towns between its two likeliest regions.

        Ruling out one town would gain nothing, as the next town would stand in for it.
        """
        options = self._options
        undecided = [group for group in options.groups if scope.free[group.members].any()]
        spreads = [self._spread(group, scope, share) for group in undecided]
        group, (_, first, second) = max(zip(undecided, spreads, strict=True), key=lambda pair: pair[1][0])
        near = options.costs_from(first) < options.costs_from(second)
        near[second], near[first] = False, True
        near = near[group.members]
        # If this depot is not in the first region, then neither is a twin: they could trade places.
        twins = [
            each.members[near]
            for each in options.groups
            if each.kind == group.kind and np.array_equal(scope.allowed[each.members], scope.allowed[group.members])
        ]
        return [scope.without(group.members[~near]), scope.without(np.concatenate(twins))]

    def _spread(self, group: Group, scope: Scope, share: Floats) -> tuple[float, int, int]:
        """How widely a depot's likely sites lie, its likeliest site, and the one that weighs most against that."""
        members = group.members[scope.free[group.members]]
        first = int(members[share[members].argmax()])
        apart = self._options.costs_from(first)[members]
        apart = np.abs(np.where(np.isfinite(apart), apart, 2 * apart[np.isfinite(apart)].max(initial=1)))
        pull = np.where(members == first, -1, (share[members] + 1e-6) * (apart + 1e-9))
        size = min(float(self._options.supply[first]), float(self._record.senders.demand.sum()))
        return (float(pull.sum()) + 1) * size, first, int(members[pull.argmax()])
