"""Evaluates choices, and keeps the best."""

import math
from collections.abc import Callable

import numpy as np

from depotplan.model.arrays import Flags, Ints
from depotplan.model.progress import Progress
from depotplan.planning.siting.choices.options import Options
from depotplan.planning.siting.evaluation.flow_subproblem import (
    NO_PLAN,
    TOLERANCE,
    Evaluation,
    Score,
    Unbounded,
    evaluate,
)
from depotplan.planning.siting.evaluation.single_sourcing import restricted, single_suppliers


class Incumbent:
    """`choice` and `total` are those of the best complete plan. `nearest` is the best when towns may go short or split.

    With one supplier for each town, `suppliers` holds the best plan's, and a choice's score is only a bound on it.
    """

    def __init__(self, options: Options, progress: Progress) -> None:
        self.options = options
        self.progress = progress
        self.choice: Flags | None = None
        self.suppliers: Ints | None = None
        self.total = math.inf
        self.nearest: Flags | None = None
        self.nearest_score = NO_PLAN
        self.ceiling = math.inf
        """Above the total of any complete plan."""
        self.totals_are_whole = False
        self.after_evaluating: Callable[[], None] | None = None
        self._nearest_evaluation: Evaluation | None = None
        self._scores: dict[bytes, Score] = {}

    @property
    def cutoff(self) -> float:
        """A part of the search whose bound reaches this holds nothing better."""
        if math.isinf(self.total):
            return self.ceiling
        slack = TOLERANCE * abs(self.total)
        if self.totals_are_whole:
            slack = max(slack, 1 - 1e-6 - slack)
        return self.total - slack

    def known(self, choice: Flags) -> Score | None:
        return self._scores.get(np.packbits(choice).tobytes())

    def score(self, choice: Flags) -> Score:
        return self.known(choice) or self.evaluate(choice).score

    def evaluate(self, choice: Flags) -> Evaluation:
        if self._nearest_evaluation and self.nearest is not None and np.array_equal(choice, self.nearest):
            return self._nearest_evaluation
        try:
            evaluation = evaluate(self.options.problem_of(choice), self.progress)
        except Unbounded:
            self.choice = None
            self.nearest = choice
            raise
        score = evaluation.score
        if self.nearest is None or score.beats(self.nearest_score):
            self.nearest = choice
            self.nearest_score = score
            self._nearest_evaluation = evaluation
        if not self.options.single_source:
            self._keep(choice, None, score)
        elif evaluation.solution and score.total < self.cutoff and not self.known(choice):
            self.offer_suppliers(choice, single_suppliers(evaluation.solution, self.progress))
        self._scores[np.packbits(choice).tobytes()] = score
        if self.after_evaluating:
            self.after_evaluating()
        return evaluation

    def offer_suppliers(self, choice: Flags, suppliers: Ints) -> None:
        problem = restricted(self.options.problem_of(choice), suppliers)
        self._keep(choice, suppliers, evaluate(problem, self.progress).score)

    def _keep(self, choice: Flags, suppliers: Ints | None, score: Score) -> None:
        if not score.short and score.beats(Score(0, self.total)):
            self.choice = choice
            self.suppliers = suppliers
            self.total = score.cost
