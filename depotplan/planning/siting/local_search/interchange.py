"""Improves a choice by adding, dropping and swapping options.

The towns' prices in the present plan give a lower bound for every such move, so the engine tries only the few that
promise most.
"""

from collections.abc import Iterator

import numpy as np

from depotplan.model.arrays import Flags, Floats
from depotplan.planning.siting.choices.options import Group
from depotplan.planning.siting.evaluation.incumbent import Incumbent
from depotplan.planning.siting.lagrangian.decomposition import Decomposition
from depotplan.planning.siting.lagrangian.site_selection import Scope
from depotplan.planning.solution import Solution

_TRIES = 3
"""How many replacements for an option the engine tries."""


def improve(incumbent: Incumbent, decomposition: Decomposition, choice: Flags, scope: Scope) -> None:
    """Makes moves within the scope until none helps."""
    present = incumbent.evaluate(choice)
    if not present.solution:
        return
    prices = DeliveredPrices(present.solution)
    improved = True
    while improved:
        improved = False
        for group in incumbent.options.groups:
            may_leave = group.members[(choice & ~scope.forced)[group.members]]
            for leaving in (None, *may_leave.tolist()):
                incumbent.progress.check()
                for moved in _moves(decomposition, choice, scope, group, leaving, prices, present.score.total):
                    known = incumbent.known(moved)
                    if known and not known.beats(present.score):
                        continue
                    tried = incumbent.evaluate(moved)
                    if tried.solution and tried.score.beats(present.score):
                        choice = moved
                        present = tried
                        prices = DeliveredPrices(tried.solution)
                        improved = True
                        break


class DeliveredPrices:
    """What one more unit would cost at each place, from its cheapest supplier and from its second."""

    def __init__(self, solution: Solution) -> None:
        problem = solution.problem
        places = problem.network.place_count
        lanes = len(problem.lanes)
        is_full = np.zeros(len(problem.tail), bool)
        used = solution.used_arcs[solution.used_arcs < lanes]
        is_full[used] = solution.flow[used] >= problem.upper[used]
        # The lanes into a closed hub still tell what goods would cost there.
        into_town = problem.network.is_town(problem.lanes.destination)
        is_full[:lanes] |= np.where(into_town, problem.upper[:lanes], problem.lanes.capacity) == 0
        arcs = np.flatnonzero(~is_full & (problem.head < places))
        head = problem.head[arcs]
        price = solution.potential[problem.tail[arcs]] + problem.cost[arcs]
        origin = np.append(problem.lanes.origin, np.full(len(is_full) - lanes, problem.source))[arcs]

        # Where nothing else leads to a place, a price above all others makes reaching it come first.
        self._cheapest = np.full(places + 1, 10 * np.abs(price).max(initial=0) + 1)
        self._cheapest[-1] = 0
        self._second = self._cheapest.copy()
        np.minimum.at(self._cheapest, head, price)
        is_cheapest = price == self._cheapest[head]
        self._supplier = np.full(places + 1, -1)
        self._supplier[head[is_cheapest]] = origin[is_cheapest]
        from_others = origin != self._supplier[head]
        np.minimum.at(self._second, head[from_others], price[from_others])

    def without(self, facility: int | None) -> Floats:
        """For each place and, last, the source."""
        if facility is None:
            return self._cheapest
        return np.where(self._supplier == facility, self._second, self._cheapest)


def _moves(
    decomposition: Decomposition,
    choice: Flags,
    scope: Scope,
    group: Group,
    leaving: int | None,
    prices: DeliveredPrices,
    total: float,
) -> Iterator[Flags]:
    """The choices without `leaving`, and with one other of its group or none, that might cost less than `total`."""
    options = decomposition.options
    rest = choice.copy()
    if leaving is not None:
        rest[leaving] = False
    count = rest[group.members].sum()
    may_enter = scope.allowed & ~choice & (count < group.most)
    entering = group.members[may_enter[group.members]]
    may_drop = leaving is not None and count >= group.fewest
    if not (len(entering) or may_drop):
        return
    counted = rest.copy()
    counted[entering] = True
    price = prices.without(None if leaving is None else int(options.place[leaving]))
    values, constant = decomposition.values(counted, price)
    bound = constant + values[rest].sum()
    lacking = options.need - options.supply[rest].sum() if np.isfinite(total) else -np.inf
    if may_drop and bound < total and lacking <= 0:
        yield rest
    may_save = bound + values[entering] < total - 1e-9 * abs(bound)
    entering = entering[may_save & (options.supply[entering] >= lacking)]
    for option in entering[np.argsort(values[entering], kind="stable")[:_TRIES]]:
        moved = rest.copy()
        moved[option] = True
        yield moved
