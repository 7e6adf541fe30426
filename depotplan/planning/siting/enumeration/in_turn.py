"""Moves one depot at a time to its best town. It suits any network, but only a very small one gets a proof."""

import contextlib
import itertools

from depotplan.geography.editing import apply_scenario
from depotplan.model.arrays import Ints
from depotplan.model.messages import InputError
from depotplan.model.progress import Cancelled
from depotplan.planning.siting.deadline import Deadline
from depotplan.planning.siting.enumeration.best_first import Enumeration
from depotplan.planning.siting.evaluation.best_sites import BestSites

_MOST_LAYOUTS_LISTED = 20_000
_QUICK_ROUNDS = 6


def move_in_turn(best: BestSites, movable: Ints, deadline: Deadline) -> bool:
    """Says whether the best sites are then proven."""
    turns = _Turns(best, deadline)
    depots = movable.tolist()
    is_proven = False
    with contextlib.suppress(Cancelled):
        # Several quick rounds gain more than one thorough one, so turns lengthen only when a round gains nothing.
        seconds = deadline.left / len(depots) / _QUICK_ROUNDS
        while not turns.settled.issuperset(depots):
            before = best.score
            for depot in depots:
                turns.move_one(depot, seconds)
            if not best.score.beats(before):
                seconds *= 2
        if len(depots) == 1:
            is_proven = True
        elif (len(best.start.network.towns) + 1) ** len(depots) <= _MOST_LAYOUTS_LISTED:
            turns.try_all(depots)
            is_proven = True
    best.start.note_unmeasured(turns.unmeasured, turns.alternatives)
    return is_proven


class _Turns:
    def __init__(self, best: BestSites, deadline: Deadline) -> None:
        self._best = best
        self._deadline = deadline
        self._towns = best.start.network.towns.names
        self.unmeasured: dict[int, InputError] = {}
        self.alternatives = 0
        self.settled: set[int] = set()
        """The depots that no town suits better while the others stay."""

    def move_one(self, depot: int, seconds: float) -> None:
        if depot in self.settled:
            return
        best = self._best
        best.report(self._deadline)
        others = {other: site for other, site in best.sites.items() if other != depot}
        network = apply_scenario(best.start.baseline, best.scenario(others))
        enumeration = Enumeration(network, depot, Deadline(seconds, self._deadline, quiet=True))
        with contextlib.suppress(Cancelled):
            enumeration.find_best(near=self._towns.find(best.sites.get(depot, "")))
        self.unmeasured |= enumeration.unmeasured
        self.alternatives += int((enumeration.order() != enumeration.home).sum())
        if enumeration.estimated.any():
            best.start.note_estimates()
        if enumeration.best_score.beats(best.score):
            row = enumeration.best_row
            best.offer({**others, depot: "" if row is None else self._towns[row]}, self._deadline.outer)
            self.settled.clear()
        if enumeration.best_is_proven:
            self.settled.add(depot)

    def try_all(self, depots: list[int]) -> None:
        for sites in itertools.product(["", *self._towns], repeat=len(depots)):
            self._best.report(self._deadline)
            self._best.offer(dict(zip(depots, sites, strict=True)), self._deadline)
