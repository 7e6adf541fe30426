"""Branch and bound: splits the choices into subproblems, and prunes each whose bound shows it holds nothing better."""

import heapq
import math
from dataclasses import dataclass, field

import numpy as np

from depotplan.model.arrays import Floats
from depotplan.planning.siting.choices.options import Group
from depotplan.planning.siting.evaluation.incumbent import Incumbent
from depotplan.planning.siting.lagrangian.decomposition import Decomposition
from depotplan.planning.siting.lagrangian.relaxation import Relaxation, Relaxed
from depotplan.planning.siting.lagrangian.site_selection import Scope, Selector
from depotplan.planning.siting.local_search.interchange import improve

_ROOT_STEPS = (30, 100, 200, 300)
"""The root is bounded several times before it is split, since each better plan sharpens the steps."""
_STEPS = 40
_IMPROVE_EVERY = 100


@dataclass(frozen=True, order=True)
class _Node:
    bound: float
    scope: Scope = field(compare=False)
    price: Floats = field(compare=False)


class Tree:
    """Always works on the node with the lowest bound, which is therefore a bound on the whole."""

    def __init__(
        self, incumbent: Incumbent, decomposition: Decomposition, root: Scope, price: Floats, *, has_good_plan: bool
    ) -> None:
        """With `has_good_plan`, the bound comes before any long search for a better one."""
        self._has_good_plan = has_good_plan
        self.root_price = price
        self._incumbent = incumbent
        self._decomposition = decomposition
        self._options = decomposition.options
        self._relaxation = Relaxation(decomposition, incumbent.progress)
        self.root = root
        self._nodes = [_Node(-math.inf, root, price)]
        self._unsettled: list[_Node] = []
        """Single choices that would beat the incumbent if towns could be split."""
        self.visits = 0

    @property
    def has_work(self) -> bool:
        return bool(self._nodes) and self._nodes[0].bound < self._incumbent.cutoff

    @property
    def is_at_root(self) -> bool:
        return self.visits < len(_ROOT_STEPS)

    @property
    def bound(self) -> float:
        """On every choice that beats the incumbent. Infinity if there is none."""
        lowest = min((node.bound for node in (*self._nodes[:1], *self._unsettled[:1])), default=math.inf)
        return lowest if lowest < self._incumbent.cutoff else math.inf

    def remaining(self) -> Scope:
        """The smallest scope that holds every choice which may still beat the incumbent."""
        scopes = [node.scope for node in (*self._nodes, *self._unsettled) if node.bound < self._incumbent.cutoff]
        return Scope(np.any([each.allowed for each in scopes], 0), np.all([each.forced for each in scopes], 0))

    def visit(self) -> None:
        # The node stays listed until its work is done, so that the bound is true if the time runs out meanwhile.
        children = self._children(self._nodes[0])
        heapq.heappop(self._nodes)
        for child in children:
            heapq.heappush(self._nodes, child)
        self.visits += 1

    def _children(self, node: _Node) -> list[_Node]:
        incumbent = self._incumbent
        scope = node.scope
        selector = Selector(self._options, scope)
        if not selector.is_possible:
            return []
        if not scope.free.any():
            total = incumbent.score(scope.forced).total
            if total < incumbent.cutoff:
                heapq.heappush(self._unsettled, _Node(total, scope, node.price))
            return []

        steps = _ROOT_STEPS[self.visits] if self.is_at_root else _STEPS
        relaxed, share = self._relaxation.ascend(scope, selector, node.price, incumbent.cutoff, steps)
        bound = max(node.bound, relaxed.value)
        if self.is_at_root:
            self._nodes[0] = _Node(bound, scope, relaxed.price)
            self.root_price = relaxed.price
        if relaxed.value >= incumbent.cutoff:
            return []
        self._seek_plans(selector, relaxed, share)

        # Reduced-cost fixing: an option is settled if deciding it the other way lifts the bound past the cutoff.
        bound_if_reversed = relaxed.value + selector.regrets(relaxed.values)
        settled = scope.free & (bound_if_reversed >= incumbent.cutoff)
        scope = scope.without(settled & ~relaxed.choice).forcing(settled & relaxed.choice)
        scopes = [scope] if self.is_at_root or not scope.free.any() else self._branches(scope, share)

        def bound_of(child: Scope) -> float:
            reversed_options = np.where(relaxed.choice, ~child.allowed, child.forced)
            return float(bound_if_reversed[reversed_options].max(initial=bound))

        return [_Node(bound_of(child), child, relaxed.price) for child in scopes]

    def _seek_plans(self, selector: Selector, relaxed: Relaxed, share: Floats) -> None:
        incumbent = self._incumbent
        before = incumbent.nearest_score
        is_thorough = self.is_at_root or self.visits % _IMPROVE_EVERY == 0
        choices = [selector.choose(0.5 - share)]
        if is_thorough:
            choices.append(relaxed.choice)
        elif relaxed.bound_on(choices[0]) >= incumbent.cutoff:
            return
        best = min(choices, key=incumbent.score)
        if self._has_good_plan and self.is_at_root:
            return
        if is_thorough or incumbent.nearest_score.beats(before):
            improve(incumbent, self._decomposition, best, self.root)

    def _branches(self, scope: Scope, share: Floats) -> list[Scope]:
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
        widest = max(range(len(spreads)), key=lambda at: spreads[at][0])
        group = undecided[widest]
        _, first, second = spreads[widest]
        near_first = options.costs_from(first) < options.costs_from(second)
        near_first[second] = False
        near_first[first] = True
        near_first = near_first[group.members]
        # If this depot is not in the first region, then neither is a twin: they could trade places.
        twins = [
            each.members[near_first]
            for each in options.groups
            if each.kind == group.kind and np.array_equal(scope.allowed[each.members], scope.allowed[group.members])
        ]
        return [scope.without(group.members[~near_first]), scope.without(np.concatenate(twins))]

    def _spread(self, group: Group, scope: Scope, share: Floats) -> tuple[float, int, int]:
        """How widely a depot's likely sites lie, its likeliest site, and the one that weighs most against that."""
        members = group.members[scope.free[group.members]]
        first = int(members[share[members].argmax()])
        apart = self._options.costs_from(first)[members]
        has_lane = np.isfinite(apart)
        apart = np.abs(np.where(has_lane, apart, 2 * apart[has_lane].max(initial=1)))
        weight = np.where(members == first, -1, (share[members] + 1e-6) * (apart + 1e-9))
        size = min(float(self._options.supply[first]), float(self._decomposition.demand.sum()))
        return (float(weight.sum()) + 1) * size, first, int(members[weight.argmax()])
