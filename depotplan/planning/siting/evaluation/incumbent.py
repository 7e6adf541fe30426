"""Tries choices, and keeps the best."""

import math

import numpy as np

from depotplan.model.arrays import Flags, Ints
from depotplan.model.progress import Progress
from depotplan.planning.siting.choices.options import problem_with
from depotplan.planning.siting.evaluation.flow_subproblem import (
    NO_PLAN,
    TOLERANCE,
    EndlessEarnings,
    Score,
    Trial,
    try_layout,
)
from depotplan.planning.siting.evaluation.single_sourcing import restricted, single_suppliers
from depotplan.planning.siting.lagrangian.decomposition import Senders


class Record:
    """`choice` and `total` are those of the best complete plan. `nearest` is the best when towns may go short or split.

    With one supplier for each town, `suppliers` holds the best plan's, and a choice's score is only a bound on it.
    """

    def __init__(self, senders: Senders, progress: Progress) -> None:
        self.senders, self.options, self.progress = senders, senders.options, progress
        self.choice: Flags | None = None
        self.suppliers: Ints | None = None
        self.total = math.inf
        self.nearest: Flags | None = None
        self.nearest_score = NO_PLAN
        self._scores: dict[bytes, Score] = {}

    @property
    def cutoff(self) -> float:
        """A part of the search whose bound reaches this holds nothing better."""
        if math.isinf(self.total):
            return self.senders.ceiling
        slack = TOLERANCE * abs(self.total)
        return self.total - (max(slack, 1 - 1e-6 - slack) if self.senders.totals_are_whole else slack)

    def known(self, choice: Flags) -> Score | None:
        return self._scores.get(np.packbits(choice).tobytes())

    def score(self, choice: Flags) -> Score:
        return self.known(choice) or self.trial(choice).score

    def trial(self, choice: Flags) -> Trial:
        try:
            trial = try_layout(self.options.problem_of(choice), self.progress)
        except EndlessEarnings:
            self.choice, self.nearest = None, choice
            raise
        if self.nearest is None or trial.score.beats(self.nearest_score):
            self.nearest, self.nearest_score = choice, trial.score
        if not self.options.single_source:
            self._keep(choice, None, trial.score)
        elif trial.solution and trial.score.total < self.cutoff and not self.known(choice):
            self.offer_suppliers(choice, single_suppliers(trial.solution, self.progress))
        self._scores[np.packbits(choice).tobytes()] = trial.score
        return trial

    def offer_suppliers(self, choice: Flags, suppliers: Ints) -> None:
        network, lanes = self.options.layout_of(choice)
        problem = problem_with(network, restricted(network, lanes, suppliers))
        self._keep(choice, suppliers, try_layout(problem, self.progress).score)

    def _keep(self, choice: Flags, suppliers: Ints | None, score: Score) -> None:
        if not score.short and score.beats(Score(0, self.total)):
            self.choice, self.suppliers, self.total = choice, suppliers, score.cost
