"""Improves a choice by adding, dropping and swapping options.

The towns' prices in the present plan give a lower bound for every such move, so the engine tries only the few that
promise most.
"""

from collections.abc import Iterator

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.planning.siting.choices.options import Group
from depotplan.planning.siting.evaluation.incumbent import Record
from depotplan.planning.siting.lagrangian.site_selection import Scope
from depotplan.planning.solution import Solution

_ADD = -1
_TRIES = 3
"""How many replacements for an option the engine tries."""


def improve(record: Record, choice: Flags, scope: Scope) -> None:
    """Makes moves within the scope until none helps."""
    trial = record.trial(choice)
    improved = True
    while improved and trial.solution:
        improved, offers = False, Offers(trial.solution)
        for group in record.options.groups:
            for leaving in (_ADD, *group.members[(choice & ~scope.forced)[group.members]].tolist()):
                for moved in _moves(record, choice, scope, group, leaving, offers, trial.score.total):
                    known = record.known(moved)
                    if known and not known.beats(trial.score):
                        continue
                    tried = record.trial(moved)
                    if tried.solution and tried.score.beats(trial.score):
                        choice, trial, offers, improved = moved, tried, Offers(tried.solution), True
                        break


class Offers:
    """What a unit would cost at each place, by each way in that has room."""

    def __init__(self, solution: Solution) -> None:
        problem, network = solution.problem, solution.problem.network
        full = np.zeros(len(problem.tail), bool)
        used = solution.used_arcs[solution.used_arcs < len(problem.lanes)]
        full[used] = solution.flow[used] >= problem.upper[used]
        full[: len(problem.lanes)] |= problem.lanes.capacity == 0
        arcs = np.flatnonzero(~full & (problem.head < network.place_count))
        self._head, self._offer = problem.head[arcs], solution.potential[problem.tail[arcs]] + problem.cost[arcs]
        self._origin = np.append(problem.lanes.origin, np.full(len(full) - len(problem.lanes), problem.source))[arcs]
        # Where nothing else leads to a place, a price above all others makes reaching it come first.
        self._best = np.full(network.place_count + 1, 10 * np.abs(self._offer).max(initial=0) + 1)
        self._best[-1] = 0
        self._second = self._best.copy()
        np.minimum.at(self._best, self._head, self._offer)
        self._supplier = np.full(len(self._best), -1)
        cheapest = self._offer == self._best[self._head]
        self._supplier[self._head[cheapest]] = self._origin[cheapest]
        others = self._origin != self._supplier[self._head]
        np.minimum.at(self._second, self._head[others], self._offer[others])

    def prices(self, without: int | None) -> Floats:
        return self._best if without is None else np.where(self._supplier == without, self._second, self._best)


def _moves(
    record: Record, choice: Flags, scope: Scope, group: Group, leaving: int, offers: Offers, total: float
) -> Iterator[Flags]:
    """The choices without `leaving`, and with one other of its group or none, that might cost less than `total`."""
    record.progress.check()
    options, rest = record.options, choice.copy()
    if leaving != _ADD:
        rest[leaving] = False
    count = rest[group.members].sum()
    entering: Ints = (
        group.members[(scope.allowed & ~choice)[group.members]] if count < group.most else group.members[:0]
    )
    may_drop = leaving != _ADD and count >= group.fewest
    if not (len(entering) or may_drop):
        return
    counted = rest.copy()
    counted[entering] = True
    price = offers.prices(None if leaving == _ADD else int(options.place[leaving]))
    values, constant = record.senders.values(record.senders.switched_on(counted), price)
    bound = constant + values[rest].sum()
    lacking = options.need - options.supply[rest].sum() if np.isfinite(total) else -np.inf
    if may_drop and bound < total and lacking <= 0:
        yield rest
    entering = entering[(bound + values[entering] < total - 1e-9 * abs(bound)) & (options.supply[entering] >= lacking)]
    for option in entering[np.argsort(values[entering], kind="stable")[:_TRIES]]:
        moved = rest.copy()
        moved[option] = True
        yield moved
