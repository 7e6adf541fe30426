"""Finds the best choice of options, with a proof or a bound."""

import contextlib
import math
from dataclasses import dataclass

import numpy as np

from depotplan.model.arrays import Flags, Ints
from depotplan.model.progress import Cancelled
from depotplan.planning.siting.branch_and_bound.search_tree import Tree
from depotplan.planning.siting.choices.options import Options
from depotplan.planning.siting.deadline import Deadline
from depotplan.planning.siting.evaluation.flow_subproblem import EndlessEarnings
from depotplan.planning.siting.evaluation.incumbent import Record
from depotplan.planning.siting.lagrangian.decomposition import senders_of
from depotplan.planning.siting.lagrangian.relaxation import Relaxation
from depotplan.planning.siting.lagrangian.site_selection import Scope, Selector
from depotplan.planning.siting.local_search.interchange import improve
from depotplan.planning.siting.milp.highs_process import Prover
from depotplan.planning.siting.results import share_above

_VISITS_BEFORE_HIGHS = 60
"""Most small searches end within this many parts, sooner than HiGHS could start."""
_MOST_ARCS_FOR_HIGHS = 250_000
_LOOK_EVERY = 50


@dataclass(frozen=True, eq=False)
class Found:
    """`choice` is the best with a complete plan. Without one, `nearest` is the choice that came closest.

    `bound` is below every complete plan's total. `is_proven` means that there is no better choice, or none at all.
    """

    choice: Flags | None
    suppliers: Ints | None
    nearest: Flags | None
    bound: float
    is_proven: bool


def search(options: Options, deadline: Deadline) -> Found:
    state = _Search(options, deadline)
    try:
        with contextlib.suppress(Cancelled):
            state.run()
    except EndlessEarnings:
        return Found(None, None, state.record.nearest, -math.inf, True)
    finally:
        state.close()
    record = state.record
    return Found(record.choice, record.suppliers, record.nearest, min(state.bound, record.total), state.is_proven)


class _Search:
    def __init__(self, options: Options, deadline: Deadline) -> None:
        self._options, self._deadline = options, deadline
        self.record = Record(senders_of(options), deadline.outer)
        self._tree: Tree | None = None
        self._prover: Prover | None = None
        self._bound, self._arcs_with_highs = -math.inf, 2 * _MOST_ARCS_FOR_HIGHS

    @property
    def bound(self) -> float:
        bounds = [each.bound for each in (self._tree, self._prover) if each]
        return max([self._bound, *bounds])

    @property
    def is_proven(self) -> bool:
        return self.bound >= self.record.cutoff

    def run(self) -> None:
        tree = self._tree = self._plant()
        next_look = _VISITS_BEFORE_HIGHS
        while not self.is_proven:
            self._report()
            if tree.has_work:
                tree.visit()
            if not self.is_proven and (tree.visits >= next_look or not tree.has_work):
                next_look = tree.visits + _LOOK_EVERY
                self._consult_highs(tree.remaining())
            if self._prover and self._prover.is_running:
                self._prover.collect(0 if tree.has_work else 0.05)
            elif not tree.has_work:
                return
        if self.record.choice is None and self.record.nearest is not None:
            # The planner is shown the closest choice, and the proof may have come before a good one was tried.
            improve(self.record, self.record.nearest, tree.whole)

    def close(self) -> None:
        if self._prover:
            self._bound = self.bound
            self._prover.close()
            self._prover = None

    def _plant(self) -> Tree:
        """Tries the first choices whatever the time, so that even a short limit gives a plan."""
        options, record, senders = self._options, self.record, self.record.senders
        everything = np.ones(len(options), bool)
        if options.allows(options.present):
            record.score(options.present)
        price = Relaxation(senders, record.progress).first_prices()
        values, constant = senders.values(senders.switched_on(everything), price)
        scope = Scope(np.isfinite(values), options.required)
        if (selector := Selector(options, scope)).is_possible:
            record.score(first := selector.choose(values))
            self._bound = (lowest := constant + float(values[first].sum())) - 1e-12 * abs(lowest)
        record.progress = self._deadline
        if options.moves_depots:
            # With every town as a site the first bound is slow to come, and a good plan should not wait for it.
            self._report()
            improve(record, options.present, scope)
        return Tree(record, Relaxation(senders, self._deadline), scope, price)

    def _consult_highs(self, scope: Scope) -> None:
        """Starts HiGHS, or starts it afresh once the bounds have ruled out half of what it was given."""
        arcs = self.record.senders.arc_count(scope.allowed)
        if 2 * arcs < self._arcs_with_highs and self._deadline.left > 0.2:
            self.close()
            self._arcs_with_highs = arcs
            # Where no process can be started, the tree still finds the plan and a bound.
            with contextlib.suppress(OSError):
                self._prover = Prover(self.record, scope)

    def _report(self) -> None:
        self._deadline.check()
        if self._deadline.report_is_due:
            total, text = self.record.total, "Looking for a complete plan"
            if math.isfinite(total):
                text = f"Best so far {self._options.network.settings.money(total)}"
                if 0 < self.bound < total:
                    text += f", at most {share_above(total, self.bound)} above the best possible"
            self._deadline.report(text)
