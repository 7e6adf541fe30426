"""Solves again with one depot at each town, the most promising first."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from depotplan.geography.lanes import lanes_of, lay_lanes
from depotplan.geography.measuring import distances_of
from depotplan.geography.trial_sites import TrialSites
from depotplan.model.arrays import Ints
from depotplan.model.messages import InputError
from depotplan.model.network import Network
from depotplan.planning.problem import state_problem
from depotplan.planning.siting.choices.options import priced_lanes
from depotplan.planning.siting.deadline import Deadline
from depotplan.planning.siting.enumeration.lower_bounds import Screen
from depotplan.planning.siting.evaluation.flow_subproblem import TOLERANCE, EndlessEarnings, Score, try_layout
from depotplan.results.rounding import tidy_all

_THREADS_FROM_LANES = 20_000
"""Below this a solve is mostly Python, which two threads only slow down."""
_MOST_THREADS = 4
_BATCH = 400
_FIRST_BATCHES = (25, 75, 175)


class Ranker:
    """Bounds every town, then solves them in order of promise. The arrays follow the towns, NaN until solved."""

    def __init__(self, network: Network, place: int, deadline: Deadline) -> None:
        self._network = network
        self._sites = distances_of(network).sites
        self._deadline = deadline
        self.place, self.towns, self._mover = place, network.towns.names, TrialSites(network, place)
        self.cost, self.short = np.full(len(self.towns), np.nan), np.full(len(self.towns), np.nan)
        self.bound, self.estimated = np.full(len(self.towns), -np.inf), np.zeros(len(self.towns), bool)
        self.unmeasured: dict[int, InputError] = {}
        self._present = try_layout(state_problem(network), deadline.outer)
        home = self._sites.town_at(network.location_of(place))
        self.home = -1 if home is None else home
        if home is not None:
            self._enter(home, self._present.score)
            self.estimated[home] = self._mover.present.estimated.any()

    @property
    def best_row(self) -> int | None:
        """The town that does best, or None if none beats the present site."""
        solved = np.flatnonzero(~np.isnan(self.short))
        solved = solved[self.short[solved] == self.short[solved].min(initial=np.inf)]
        row = int(solved[self.cost[solved].argmin()]) if len(solved) else None
        return row if row is not None and self._score(row).beats(self._present.score) else None

    @property
    def best_score(self) -> Score:
        row = self.best_row
        return self._present.score if row is None else self._score(row)

    @property
    def best_is_proven(self) -> bool:
        return not any(map(self._is_promising, self._waiting()[:1].tolist()))

    def run(self, *, best_only: bool = False, near: int | None = None) -> None:
        """With `best_only`, leaves unsolved the towns that their bounds rule out.

        Begins around the town `near`, or else around the present site.
        """
        screen = Screen(self._network, self.place, self._present.solution, self._deadline)
        nearest_first, half_time = self._nearest_first(near), self._deadline.left / 2
        for batch in np.split(nearest_first, [*_FIRST_BATCHES, *range(_BATCH, len(nearest_first), _BATCH)]):
            self._for_each(batch, lambda row: self._screen(row, screen))
            if len(nearest_first) > _BATCH:
                # Screening them all takes a while, so there is a good site to show meanwhile.
                self._for_each(self._waiting(batch)[:2], self._solve_if_promising)
            if self._deadline.left < half_time:
                break
        waiting = self._waiting()
        screened_first = waiting[np.argsort(np.isinf(self.bound[waiting]), kind="stable")]
        self._for_each(screened_first, self._solve_if_promising if best_only else self._solve)

    def order(self) -> Ints:
        """Complete plans by total, the present site first among equals; then the unsolved; then the rest."""
        rows = np.setdiff1d(np.arange(len(self.towns)), list(self.unmeasured))
        short = self.short[rows]
        standing = np.where(short == 0, 0, np.where(np.isnan(short), 1, 2))
        figure = np.choose(standing, [self.cost[rows], self.bound[rows], short])
        return rows[np.lexsort((rows != self.home, figure, figure == -np.inf, standing))]

    def _score(self, row: int) -> Score:
        return Score(float(self.short[row]), float(self.cost[row]))

    def _nearest_first(self, near: int | None) -> Ints:
        laid = self._mover.present if near is None else self._mover.lanes_at(self._sites.of_town(near))
        lanes, cost = priced_lanes(self._network, laid), np.full(self._network.place_count, np.inf)
        cost[lanes.destination] = lanes.cost
        rows = np.argsort(cost[self._network.first_town :], kind="stable")
        return rows[rows != self.home]

    def _waiting(self, among: Ints | None = None) -> Ints:
        """The towns that are still to be solved, lowest bound first."""
        rows = np.arange(len(self.towns)) if among is None else among
        rows = rows[np.isnan(self.short[rows]) & ~np.isin(rows, list(self.unmeasured))]
        return rows[np.argsort(self.bound[rows], kind="stable")]

    def _is_promising(self, row: int) -> bool:
        best = self.best_score.total
        return bool(np.isinf(best) or self.bound[row] < best - TOLERANCE * abs(best))

    def _screen(self, row: int, screen: Screen) -> None:
        lanes = self._mover.lanes_at(self._sites.of_town(row))
        self.bound[row], self.estimated[row] = screen.bound(lanes), lanes.estimated.any()

    def _solve_if_promising(self, row: int) -> None:
        if self._is_promising(row):
            self._solve(row)

    def _solve(self, row: int) -> None:
        moved = self._network.with_facility_at(self.place, self._sites.of_town(row))
        laying = lay_lanes(moved)
        if laying.faulty_moves:
            raise InputError(next(iter(laying.faulty_moves.values())))
        present = self._present.solution
        problem = state_problem(moved, laying.lanes, like=present.problem if present else None)
        try:
            score = try_layout(problem, self._deadline, present).score
        except EndlessEarnings:
            raise InputError(f"With a depot at {self.towns[row]}, a loop of lanes earns money without end.") from None
        if laying.lanes.estimated.any():
            self.estimated[row] = laying.lanes.estimated[laying.lanes.origin == self.place].any()
        self._enter(row, score)

    def _enter(self, row: int, score: Score) -> None:
        # The cost goes in first, as other threads take a town with a shortfall figure to be solved.
        self.cost[row] = tidy_all(np.array(score.cost))
        self.short[row] = score.short

    def _for_each(self, rows: Ints, step: Callable[[int], None]) -> None:
        queue = iter(rows.tolist())

        def work() -> None:
            for row in queue:
                self._report()
                try:
                    step(row)
                except InputError as error:
                    self.unmeasured[row] = error

        if len(lanes_of(self._network)) < _THREADS_FROM_LANES:
            return work()
        threads = min(os.cpu_count() or 1, _MOST_THREADS)
        with ThreadPoolExecutor(threads) as pool:
            try:
                for worker in [pool.submit(work) for _ in range(threads)]:
                    worker.result()
            finally:
                # After Ctrl-C, the threads must find nothing more to do.
                for _ in queue:
                    pass

    def _report(self) -> None:
        self._deadline.check()
        if self._deadline.report_is_due:
            done, row, text = int((~np.isnan(self.short)).sum()), self.best_row, ""
            if row is not None and not self.short[row]:
                text = f". Best so far: {self.towns[row]}, {self._network.settings.money(self.cost[row])}"
            share = max(done / len(self.towns), self._deadline.share_gone)
            self._deadline.report(f"Ranked {done:,} of {len(self.towns):,} towns{text}", share)
