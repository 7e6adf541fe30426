"""Finds the best choice of options, with a proof or a bound."""

import contextlib
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.progress import Cancelled
from depotplan.planning.siting.branch_and_bound.search_tree import Tree
from depotplan.planning.siting.choices.aggregation import aggregated, in_one_layer, one_layer_relaxes
from depotplan.planning.siting.choices.options import Options, PooledOptions
from depotplan.planning.siting.deadline import Deadline
from depotplan.planning.siting.evaluation.flow_subproblem import Unbounded
from depotplan.planning.siting.evaluation.incumbent import Incumbent
from depotplan.planning.siting.lagrangian.decomposition import decompose
from depotplan.planning.siting.lagrangian.relaxation import Relaxation
from depotplan.planning.siting.lagrangian.site_selection import Scope, Selector
from depotplan.planning.siting.local_search.first_improvement import first_choice, improve_by_solving
from depotplan.planning.siting.local_search.interchange import improve
from depotplan.planning.siting.milp.highs_process import HighsProcess
from depotplan.planning.siting.wording import best_so_far

_VISITS_BEFORE_HIGHS = 60
"""Most small searches end within this many nodes, sooner than HiGHS could start."""
_MOST_ARCS_FOR_HIGHS = 250_000
_MOST_ARCS_FOR_HIGHS_ALONE = 1_000_000
_LOOK_EVERY = 50
_FOR_GROUPS = 0.35
_FOR_ONE_LAYER = 0.2
"""The shares of the time that a search may first spend on an aggregated problem."""

Watcher = Callable[[Incumbent], None]


@dataclass(frozen=True, eq=False)
class Found:
    """`choice` is the best with a complete plan. Without one, `nearest` is the choice that came closest.

    `bound` is below every complete plan's total. `is_proven` means that there is no better choice, or none at all.
    """

    choice: Flags | None
    suppliers: Ints | None
    nearest: Flags | None
    total: float
    bound: float
    is_proven: bool


def search(
    options: Options,
    deadline: Deadline,
    watch: Watcher | None = None,
    start: Flags | None = None,
    bound: float = -math.inf,
) -> Found:
    """`watch` is shown the incumbent often. `start` is a good choice and `bound` a true one, if any are known."""
    state = (_LagrangianSearch if isinstance(options, PooledOptions) else _GeneralSearch)(options, deadline, watch)
    state.settled_bound = bound
    incumbent = state.incumbent
    try:
        with contextlib.suppress(Cancelled):
            state.run(options.present if start is None else start)
    except Unbounded:
        return Found(None, None, incumbent.nearest, math.inf, -math.inf, True)
    finally:
        state.stop_highs()
    bound = min(state.bound, incumbent.total)
    return Found(incumbent.choice, incumbent.suppliers, incumbent.nearest, incumbent.total, bound, state.is_proven)


class _Search(ABC):
    """What both kinds of search have: an incumbent, a bound, and HiGHS at work beside them."""

    def __init__(self, options: Options, deadline: Deadline, watch: Watcher | None) -> None:
        self._deadline = deadline
        self._watch = watch
        self._highs: HighsProcess | None = None
        self.settled_bound = -math.inf
        self.incumbent = Incumbent(options, deadline.outer)

    @property
    def bound(self) -> float:
        return max(self.settled_bound, self._highs.bound if self._highs else -math.inf)

    @property
    def is_proven(self) -> bool:
        return self.bound >= self.incumbent.cutoff

    @abstractmethod
    def run(self, start: Flags) -> None: ...

    def stop_highs(self) -> None:
        if self._highs:
            self.settled_bound = self.bound
            self._highs.close()
            self._highs = None

    def _start_highs(self, scope: Scope) -> None:
        # Where no process can be started, the search still finds a plan.
        with contextlib.suppress(OSError):
            self._highs = HighsProcess(self.incumbent, scope)

    def _search_smaller(self, smaller: PooledOptions, share: float) -> "_LagrangianSearch":
        """Searches an aggregated problem for a share of the time, and evaluates its best choices in full."""
        deadline = self._deadline
        next_turn = 0.0

        def try_in_full(found: Incumbent) -> None:
            nonlocal next_turn
            self._report()
            if found.choice is not None and deadline.elapsed > next_turn:
                began = deadline.elapsed
                self.incumbent.score(found.choice)
                next_turn = deadline.elapsed + 10 * (deadline.elapsed - began)

        small = _LagrangianSearch(smaller, Deadline(share * deadline.left, deadline, quiet=True), try_in_full)
        try:
            with contextlib.suppress(Cancelled, Unbounded):
                small.run(smaller.present)
        finally:
            small.stop_highs()
        if small.incumbent.nearest is not None:
            self.incumbent.score(small.incumbent.nearest)
        return small

    def _keep_to_deadline(self) -> None:
        self.incumbent.progress = self._deadline
        self.incumbent.after_evaluating = self._report

    def _report(self) -> None:
        self._deadline.check()
        incumbent = self.incumbent
        if self._deadline.report_is_due:
            self._deadline.report(best_so_far(incumbent.total, self.bound, incumbent.options.network.settings))
        if self._watch:
            self._watch(incumbent)


class _GeneralSearch(_Search):
    """For any products and periods: local search by solving, while HiGHS works on the whole."""

    def run(self, start: Flags) -> None:
        incumbent = self.incumbent
        options = incumbent.options
        incumbent.score(first_choice(options, start))
        self._keep_to_deadline()
        self._report()
        small = self._search_smaller(in_one_layer(options), _FOR_ONE_LAYER)
        if one_layer_relaxes(options.network):
            for_one_period = min(small.bound, small.incumbent.total)
            self.settled_bound = max(self.settled_bound, options.network.period_count * for_one_period)
        if self.is_proven:
            return
        everything = np.ones(len(options), bool)
        if len(options.problem_of(everything).tail) < _MOST_ARCS_FOR_HIGHS_ALONE:
            self._start_highs(Scope(everything, options.required))
        assert incumbent.nearest is not None
        for _ in improve_by_solving(incumbent, incumbent.nearest):
            self._report()
            if self._highs and self._highs.is_running:
                self._highs.collect()
            if self.is_proven:
                return
        while self._highs and self._highs.is_running and not self.is_proven:
            self._report()
            self._highs.collect(0.05)


class _LagrangianSearch(_Search):
    """Branch and bound, which HiGHS joins if the proof is slow."""

    def __init__(self, options: Options, deadline: Deadline, watch: Watcher | None) -> None:
        super().__init__(options, deadline, watch)
        assert isinstance(options, PooledOptions)
        self._options = options
        self._decomposition = decompose(options)
        self.incumbent.ceiling = self._decomposition.ceiling
        self.incumbent.totals_are_whole = self._decomposition.totals_are_whole
        self.tree: Tree | None = None
        self._arcs_with_highs = 2 * _MOST_ARCS_FOR_HIGHS

    @property
    def bound(self) -> float:
        return max(super().bound, self.tree.bound if self.tree else -math.inf)

    def run(self, start: Flags) -> None:
        incumbent = self.incumbent
        root, price = self._try_first_choices(start)
        self._keep_to_deadline()
        if self._options.moves_depots:
            # With every town as a site the first bound is slow to come, and a good plan should not wait for it.
            self._report()
            improve(incumbent, self._decomposition, start, root)
        aggregation = aggregated(self._options, self._deadline)
        if aggregation:
            of_groups = self._search_smaller(aggregation.options, _FOR_GROUPS).tree
            price = of_groups.root_price[aggregation.node] if of_groups else price
        has_good_plan = aggregation is not None and incumbent.choice is not None
        self.tree = Tree(incumbent, self._decomposition, root, price, has_good_plan=has_good_plan)
        self._branch(self.tree)
        if incumbent.choice is None and incumbent.nearest is not None:
            # The planner is shown the closest choice, and the proof may have come before a good one was tried.
            improve(incumbent, self._decomposition, incumbent.nearest, root)

    def _try_first_choices(self, start: Flags) -> tuple[Scope, Floats]:
        """Whatever the time, so that even a short limit gives a plan. Returns the root's scope and prices."""
        options = self._options
        if options.allows(start):
            self.incumbent.score(start)
        relaxation = Relaxation(self._decomposition, self.incumbent.progress)
        price = relaxation.first_prices()
        values, _ = self._decomposition.values(np.ones(len(options), bool), price)
        root = Scope(np.isfinite(values), options.required)
        selector = Selector(options, root)
        if selector.is_possible:
            relaxed = relaxation.solve(root, selector, price)
            self.incumbent.score(relaxed.choice)
            self.settled_bound = max(self.settled_bound, relaxed.value)
        return root, price

    def _branch(self, tree: Tree) -> None:
        next_look = _VISITS_BEFORE_HIGHS
        while not self.is_proven:
            self._report()
            if tree.has_work:
                tree.visit()
            if not self.is_proven and (tree.visits >= next_look or not tree.has_work):
                next_look = tree.visits + _LOOK_EVERY
                self._consult_highs(tree.remaining())
            if self._highs and self._highs.is_running:
                self._highs.collect(0 if tree.has_work else 0.05)
            elif not tree.has_work:
                return

    def _consult_highs(self, scope: Scope) -> None:
        """Starts HiGHS, or starts it afresh once the bounds have ruled out half of what it was given."""
        arcs = self._decomposition.arc_count(scope.allowed)
        if 2 * arcs < self._arcs_with_highs and self._deadline.left > 0.2:
            self.stop_highs()
            self._arcs_with_highs = arcs
            self._start_highs(scope)
