"""The best towns for all depots at once. Each keeps its supply and costs, and a required one stays where it is."""

import contextlib
import itertools
import math

import numpy as np

from depotplan.geography.editing import apply_edits, apply_scenario
from depotplan.model.arrays import Flags, Ints
from depotplan.model.columns import Status
from depotplan.model.messages import InputError
from depotplan.model.network import Network
from depotplan.model.progress import Cancelled, Progress
from depotplan.model.scenario import Edit, Scenario
from depotplan.planning.problem import state_problem
from depotplan.planning.siting.choices.options import Options, firm_demand
from depotplan.planning.siting.choices.relocation_options import can_place_together, placement_options
from depotplan.planning.siting.deadline import DEFAULT_TIME_LIMIT, Deadline
from depotplan.planning.siting.enumeration.best_first import Ranker
from depotplan.planning.siting.evaluation.flow_subproblem import try_layout
from depotplan.planning.siting.results import SiteChoice, extended
from depotplan.planning.siting.search import search
from depotplan.planning.siting.starting_plan import Start
from depotplan.results.plan import Plan, PlanStatus

_NAME = "Best towns for all depots"
_MOST_LAYOUTS_LISTED = 20_000
_QUICK_ROUNDS = 6

Moves = dict[int, int]
"""For each depot that moves, the row of its new town."""


def relocate_all(
    baseline: Network,
    scenario: Scenario | None = None,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    progress: Progress | None = None,
) -> SiteChoice:
    """Two depots may share a town. Hubs stay. Cancelling returns the best towns so far."""
    deadline = Deadline(time_limit, progress)
    start = Start(baseline, scenario, deadline)
    network = start.network
    movable = np.flatnonzero([status is Status.OPEN for status in map(Status, network.depots.status)])
    if not len(movable):
        raise InputError('No depot can move. Only a depot with the Status "open" is moved: a required one stays.')
    supply = network.depots.capacity[network.depots.in_use].sum()
    if start.before.status is PlanStatus.UNBOUNDED or supply < firm_demand(network):
        return start.no_choice(start.before, "No choice of towns works, as moving a depot does not add to its supply.")
    deadline.keep_back(start.closing_time * (1 + len(movable) / 10))
    together = can_place_together(network, movable, deadline.left)
    moves, bound, is_proven = (_place_together if together else _place_in_turn)(start, movable, deadline)
    plan = start.plan(_scenario(start, moves))
    if plan.complete:
        return start.choice(plan, _sites(plan), bound, is_proven=is_proven)
    if is_proven:
        return start.no_choice(plan, "No choice of towns works. The closest choice found falls short:")
    return start.none_in_time()


def _sites(plan: Plan) -> tuple[str, ...]:
    depots = plan.network.depots
    return tuple(depots.stands_at[depot] for depot in np.flatnonzero(depots.in_use).tolist())


def _scenario(start: Start, moves: Moves) -> Scenario:
    depots, towns = start.network.depots.names, start.network.towns.names
    return extended(start.scenario, _NAME, *(Edit("move", depots[depot], towns[row]) for depot, row in moves.items()))


def _place_together(start: Start, movable: Ints, deadline: Deadline) -> tuple[Moves, float, bool]:
    try:
        options, unmeasured = placement_options(start.network, movable, deadline)
        start.note_unmeasured(unmeasured, int((~options.present).sum()))
        if options.pool.estimated.any():
            start.note_estimates()
        found = search(options, deadline)
    except Cancelled:
        return {}, -math.inf, False
    choice = next(each for each in (found.choice, found.nearest, options.present) if each is not None)
    moved = np.flatnonzero(_with_short_moves(options, choice) & ~options.present)
    rows = options.town[moved] - start.network.first_town
    return dict(zip(options.place[moved].tolist(), rows.tolist(), strict=True)), found.bound, found.is_proven


def _with_short_moves(options: Options, choice: Flags) -> Flags:
    """Depots that differ only in name could take one another's towns. Each is given the nearer."""
    groups = options.groups
    site = [int(choice[group.members].argmax()) for group in groups]
    away = [options.costs_from(int(each.members[options.present[each.members]][0]))[each.members] for each in groups]
    twins = [(a, b) for a, b in itertools.combinations(range(len(groups)), 2) if groups[a].kind == groups[b].kind]
    for a, b in twins * len(groups):
        if away[a][site[b]] + away[b][site[a]] < away[a][site[a]] + away[b][site[b]]:
            site[a], site[b] = site[b], site[a]
    return np.isin(np.arange(len(options)), [group.members[at] for group, at in zip(groups, site, strict=True)])


def _place_in_turn(start: Start, movable: Ints, deadline: Deadline) -> tuple[Moves, float, bool]:
    """Moves one depot at a time to its best town. Only a network small enough to try every layout gets a proof."""
    turns, is_proven = _Turns(start, deadline), False
    with contextlib.suppress(Cancelled):
        # Several quick rounds gain more than one thorough one, so turns lengthen only when a round gains nothing.
        seconds = deadline.left / len(movable) / _QUICK_ROUNDS
        while not turns.settled.issuperset(movable.tolist()):
            before = turns.score
            for depot in movable.tolist():
                turns.move_one(depot, seconds)
            seconds *= 1 if turns.score.beats(before) else 2
        if (len(start.network.towns) + 1) ** len(movable) <= _MOST_LAYOUTS_LISTED:
            turns.try_all(movable)
            is_proven = True
    start.note_unmeasured(turns.unmeasured, turns.alternatives)
    if turns.estimated:
        start.note_estimates()
    return turns.moves, turns.score.total if is_proven else -math.inf, is_proven


class _Turns:
    def __init__(self, start: Start, deadline: Deadline) -> None:
        self._start, self._deadline = start, deadline
        self.moves: Moves = {}
        self.score = try_layout(state_problem(start.network), Progress()).score
        self.unmeasured: dict[int, InputError] = {}
        self.alternatives, self.estimated = 0, False
        self.settled: set[int] = set()
        """The depots that no town suits better while the others stay."""

    def move_one(self, depot: int, seconds: float) -> None:
        if depot in self.settled:
            return
        money, is_complete = self._start.network.settings.money, not self.score.short
        self._deadline.report(f"Best so far {money(self.score.cost)}" if is_complete else "Looking for a complete plan")
        start, others = self._start, {other: row for other, row in self.moves.items() if other != depot}
        network = apply_scenario(start.baseline, _scenario(start, others))
        ranker = Ranker(network, depot, Deadline(seconds, self._deadline, quiet=True))
        with contextlib.suppress(Cancelled):
            ranker.run(best_only=True, near=self.moves.get(depot))
        self.unmeasured |= ranker.unmeasured
        self.alternatives += int((ranker.order() != ranker.home).sum())
        self.estimated |= bool(ranker.estimated.any())
        if ranker.best_score.beats(self.score):
            row = ranker.best_row
            self.moves, self.score = others if row is None else {**others, depot: row}, ranker.best_score
            self.settled.clear()
        if ranker.best_is_proven:
            self.settled.add(depot)

    def try_all(self, movable: Ints) -> None:
        start, stays = self._start, -1
        for rows in itertools.product(range(stays, len(start.network.towns)), repeat=len(movable)):
            self._deadline.report("Trying every layout")
            moves = {depot: row for depot, row in zip(movable.tolist(), rows, strict=True) if row != stays}
            edited = apply_edits(start.baseline, _scenario(start, moves).edits)
            if not edited.faults and (score := try_layout(state_problem(edited.network), self._deadline).score).beats(
                self.score
            ):
                self.moves, self.score = moves, score
