"""Solves again with one depot at each town, the most promising first."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from depotplan.geography.lanes import lanes_of, lay_lanes
from depotplan.geography.measuring import distances_of
from depotplan.geography.site_lanes import SiteLanes
from depotplan.model.arrays import Ints
from depotplan.model.messages import InputError
from depotplan.model.network import Network
from depotplan.planning.problem import state_problem
from depotplan.planning.siting.choices.options import usable_lanes
from depotplan.planning.siting.deadline import Deadline
from depotplan.planning.siting.enumeration.lower_bounds import LowerBounds
from depotplan.planning.siting.evaluation.flow_subproblem import TOLERANCE, Evaluation, Score, Unbounded, evaluate
from depotplan.planning.siting.lagrangian.savings import Savings
from depotplan.planning.siting.straight_lines import StraightLines
from depotplan.results.rounding import tidy_all

_THREADS_FROM_LANES = 20_000
"""Below this a solve is mostly Python, which two threads only slow down."""
_MOST_THREADS = 4
_LEADERS = 20
_SAMPLE_EVERY = 25
_BATCH = 400
_FIRST_BATCHES = (25, 75, 175)


class Enumeration:
    """Bounds every town, then solves them in order of promise. The arrays follow the towns, NaN until solved."""

    def __init__(self, network: Network, place: int, deadline: Deadline) -> None:
        self._network = network
        self._sites = distances_of(network).sites
        self._deadline = deadline
        self._site_lanes = SiteLanes(network, place)
        self._present = evaluate(state_problem(network), deadline.outer)
        self._by_nearness: Ints = np.zeros(0, np.int64)
        self.place = place
        self.towns = network.towns.names
        self.cost = np.full(len(self.towns), np.nan)
        self.short = np.full(len(self.towns), np.nan)
        self.bound = np.full(len(self.towns), -np.inf)
        self.estimated = np.zeros(len(self.towns), bool)
        self.unmeasured: dict[int, InputError] = {}
        self.after_reporting: Callable[[], None] | None = None
        home = self._sites.town_at(network.location_of(place))
        self.home = -1 if home is None else home
        if home is not None:
            self._enter(home, self._present.score)
            self.estimated[home] = self._site_lanes.present.estimated.any()

    @property
    def best_row(self) -> int | None:
        """The town that does best, or None if none beats the present site."""
        solved = np.flatnonzero(~np.isnan(self.short))
        if not len(solved):
            return None
        fullest = solved[self.short[solved] == self.short[solved].min()]
        row = int(fullest[self.cost[fullest].argmin()])
        return row if self._score(row).beats(self._present.score) else None

    @property
    def best_score(self) -> Score:
        row = self.best_row
        return self._present.score if row is None else self._score(row)

    @property
    def best_is_proven(self) -> bool:
        return not self.has_unsolved_below(self._cutoff)

    def has_unsolved_below(self, total: float) -> bool:
        return bool((self.bound[self._waiting()] < total).any())

    def find_best(self, near: int | None = None) -> None:
        """Leaves unsolved the towns that their bounds rule out. Begins around the town `near`, or the present site."""
        self._bound_all(near, lambda: self._cutoff)
        waiting = self._bounded_first()
        self._for_each(waiting[self.bound[waiting] < self._cutoff], self._solve_if_promising)

    def rank_all(self) -> None:
        """Where the time would not reach a tenth of the towns, it ends once the best and a few more are ranked."""
        self._bound_all(None, lambda: self._cutoff)
        began = self._deadline.elapsed
        self._for_each(self._bounded_first()[:_LEADERS], self._solve)
        waiting = self._bounded_first()
        seconds_for_all = (self._deadline.elapsed - began) / _LEADERS * len(waiting)
        if seconds_for_all > 10 * self._deadline.left:
            waiting = waiting[self.bound[waiting] < self._cutoff]
        self._for_each(waiting, self._solve)

    def find_below(self, total: float) -> None:
        """Solves the towns that may cost less than this."""
        self._bound_all(None, lambda: total)
        waiting = self._bounded_first()
        self._for_each(waiting[self.bound[waiting] < total], self._solve)

    def order(self) -> Ints:
        """Complete plans by total, the present site first among equals; then the unsolved; then the rest."""
        rows = np.setdiff1d(np.arange(len(self.towns)), list(self.unmeasured))
        short = self.short[rows]
        standing = np.select([short == 0, np.isnan(short)], [0, 1], default=2)
        figure = np.choose(standing, [self.cost[rows], self.bound[rows], short])
        return rows[np.lexsort((rows != self.home, figure, figure == -np.inf, standing))]

    @property
    def _cutoff(self) -> float:
        best = self.best_score.total
        return best if np.isinf(best) else best - TOLERANCE * abs(best)

    def _score(self, row: int) -> Score:
        return Score(float(self.short[row]), float(self.cost[row]))

    def _bound_all(self, near: int | None, cutoff: Callable[[], float]) -> None:
        """As far as half of the time allows. Bounds above the `cutoff` need be no sharper."""
        self._by_nearness = self._nearest_first(near)
        bounds = LowerBounds.of(self._network, self.place, self._present.solution, self._deadline)
        if bounds is None:
            return
        lines = StraightLines(self._network)
        if len(self.towns) > _BATCH and lines.is_exact:
            return self._bound_by_straight_lines(lines, bounds, cutoff)
        half_time = self._deadline.left / 2
        rows = self._by_nearness
        for batch in np.split(rows, [*_FIRST_BATCHES, *range(_BATCH, len(rows), _BATCH)]):
            self._for_each(batch, lambda row: self._bound(row, bounds))
            if len(rows) > _BATCH:
                # Bounding them all takes a while, so there is a good site to show meanwhile.
                self._for_each(self._waiting(batch)[:2], self._solve_if_promising)
            if self._deadline.left < half_time:
                break

    def _bound_by_straight_lines(self, lines: StraightLines, bounds: LowerBounds, cutoff: Callable[[], float]) -> None:
        """Each town that is solved gives prices that sharpen the bounds around it, as a Benders cut would."""
        towns = self._network.town_places()
        demand = self._network.towns.demand
        savings = Savings(lines.points[towns], demand, lines.cost_per_radian, lines.widest_angle, self._deadline)
        self.estimated[:] = True
        known_prices = list(bounds.prices)
        # A sample comes first, since a good total in hand rules out most towns at their first bound.
        for rows in (self._waiting()[::_SAMPLE_EVERY], self._waiting()):
            unused = list(known_prices)
            rows = self._waiting(rows)
            while len(rows):
                if unused:
                    found = bounds.by_straight_lines(lines, savings, unused.pop(), rows)
                    self.bound[rows] = np.maximum(self.bound[rows], found)
                elif solution := self._solve(int(rows[0])).solution:
                    known_prices.append(bounds.prices_in(solution))
                    unused.append(known_prices[-1])
                rows = self._waiting(rows[self.bound[rows] < cutoff()])
                self._report()

    def _nearest_first(self, near: int | None) -> Ints:
        network = self._network
        laid = self._site_lanes.present if near is None else self._site_lanes.lanes_at(self._sites.of_town(near))
        lanes = usable_lanes(network, laid)
        cost = np.full(network.place_count, np.inf)
        cost[lanes.destination] = lanes.cost
        rows = np.argsort(cost[network.town_places()], kind="stable")
        return rows[rows != self.home]

    def _waiting(self, among: Ints | None = None) -> Ints:
        """The towns that are still to be solved, lowest bound first."""
        rows = np.arange(len(self.towns)) if among is None else among
        rows = rows[np.isnan(self.short[rows]) & ~np.isin(rows, list(self.unmeasured))]
        return rows[np.argsort(self.bound[rows], kind="stable")]

    def _bounded_first(self) -> Ints:
        """The towns that have no bound follow, the nearest first."""
        waiting = self._waiting(self._by_nearness)
        return waiting[np.argsort(np.isinf(self.bound[waiting]), kind="stable")]

    def _bound(self, row: int, bounds: LowerBounds) -> None:
        lanes = self._site_lanes.lanes_at(self._sites.of_town(row))
        self.bound[row] = bounds.with_lanes(lanes)
        self.estimated[row] = lanes.estimated.any()

    def _solve_if_promising(self, row: int) -> None:
        if self.bound[row] < self._cutoff:
            self._solve(row)

    def _solve(self, row: int) -> Evaluation:
        moved = self._network.with_facility_at(self.place, self._sites.of_town(row))
        laying = lay_lanes(moved)
        if laying.faulty_moves:
            raise InputError(next(iter(laying.faulty_moves.values())))
        lanes = laying.lanes
        present = self._present.solution
        problem = state_problem(moved, lanes, like=present.problem if present else None)
        try:
            evaluation = evaluate(problem, self._deadline, present)
        except Unbounded:
            raise InputError(f"With a depot at {self.towns[row]}, a loop of lanes earns money without end.") from None
        if lanes.estimated.any():
            self.estimated[row] = lanes.estimated[lanes.origin == self.place].any()
        self._enter(row, evaluation.score)
        return evaluation

    def _enter(self, row: int, score: Score) -> None:
        # The cost goes in first, as other threads take a town with a shortfall figure to be solved.
        self.cost[row] = tidy_all(np.array(score.cost))
        self.short[row] = score.short

    def _for_each(self, rows: Ints, step: Callable[[int], object]) -> None:
        queue = iter(rows.tolist())

        def work(*, reports: bool) -> None:
            for row in queue:
                self._deadline.check()
                if reports:
                    self._report()
                try:
                    step(row)
                except InputError as error:
                    self.unmeasured[row] = error

        if len(lanes_of(self._network)) < _THREADS_FROM_LANES or len(rows) < 2:
            return work(reports=True)
        threads = min(os.cpu_count() or 1, _MOST_THREADS)
        with ThreadPoolExecutor(threads) as pool:
            try:
                workers = [pool.submit(work, reports=False) for _ in range(threads - 1)]
                work(reports=True)
                for worker in workers:
                    worker.result()
            finally:
                # After Ctrl-C, the threads must find nothing more to do.
                for _ in queue:
                    pass

    def _report(self) -> None:
        if not self._deadline.report_is_due:
            return
        done = int((~np.isnan(self.short)).sum())
        text = f"Ranked {done:,} of {len(self.towns):,} towns"
        row = self.best_row
        if row is not None and not self.short[row]:
            text += f". Best so far: {self.towns[row]}, {self._network.settings.money(self.cost[row])}"
        self._deadline.report(text, max(done / len(self.towns), self._deadline.share_gone))
        if self.after_reporting:
            self.after_reporting()
