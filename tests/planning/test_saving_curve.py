"""Curves are checked against SciPy's linprog, at each point and between them."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import linprog

from depotplan.model.progress import Cancelled, Progress
from depotplan.planning import saving_curve
from depotplan.planning.explain import Explainer
from depotplan.planning.solve import solve
from tests.planning.reference import grid_network, random_network


def transport(seed, towns=14):
    """The first depot is cheap and small. Returns the curve of its supply, and the true saving for any amount."""
    rng = np.random.default_rng(seed)
    demand = rng.integers(5, 60, towns) / 10
    supply = np.array([3.5, 40, 60])
    costs = rng.integers(1, 90, (3, towns)) / 4
    costs[0] /= 4
    network = grid_network(dict(zip("ABC", supply, strict=True)), {f"T{at}": d for at, d in enumerate(demand)}, costs)

    def total(amount):
        sends, gets = np.kron(np.eye(3), np.ones(towns)), np.tile(np.eye(towns), 3)
        return linprog(costs.ravel(), sends, supply + np.array([amount, 0, 0]), gets, demand).fun

    explainer = Explainer(solve(network))
    return explainer, explainer.place(0).limit, lambda amount: total(0) - total(amount)


def assert_points_are_true_and_end_at_the_plateau(curve, true_saving):
    assert [point.saving for point in curve.points] == pytest.approx([true_saving(p.amount) for p in curve.points])
    end = curve.points[-1]
    assert true_saving(1000) == pytest.approx(end.saving)
    assert true_saving(end.amount - 0.01) < end.saving - 1e-6


@pytest.mark.parametrize("seed", range(5))
def test_the_curve_is_exact_out_to_where_more_is_worth_nothing(seed):
    explainer, limit, true_saving = transport(seed)
    curve = explainer.curve(limit)
    assert curve.every_bend and len(curve.points) > 2
    assert_points_are_true_and_end_at_the_plateau(curve, true_saving)
    for left, right in pairwise(curve.points):
        assert true_saving((left.amount + right.amount) / 2) == pytest.approx((left.saving + right.saving) / 2)


def test_a_long_curve_is_crossed_in_strides_and_says_so(monkeypatch):
    monkeypatch.setattr(saving_curve, "_MOST_BENDS", 1)
    monkeypatch.setattr(saving_curve, "_STRIDES", 2)
    explainer, limit, true_saving = transport(1)
    curve = explainer.curve(limit)
    assert_points_are_true_and_end_at_the_plateau(curve, true_saving)
    assert "at least what the line shows" in explainer.curve_text(limit, curve)


def test_every_kind_of_limit_has_a_curve_that_begins_as_its_sentence_says():
    kinds = set()
    for seed in range(60):
        plan = solve(random_network(seed))
        explainer = Explainer(plan) if plan.complete else None
        for limit in (each.limit for each in explainer.limits() if each.limit) if explainer else ():
            points = explainer.curve(limit).points
            assert (points[1].amount, points[1].saving) == pytest.approx(
                (limit.holds_for, limit.holds_for * limit.value)
            )
            assert all(left.saving < right.saving for left, right in pairwise(points))
            kinds.add(points[-1].scenario.edits[-1].action)
    assert kinds == {"set supply", "set minimum", "set lane capacity", "set lane minimum"}


def test_it_can_be_cancelled():
    explainer, limit, _ = transport(0)
    progress = Progress(lambda _, fraction: progress.cancel() if fraction else None)
    with pytest.raises(Cancelled):
        explainer.curve(limit, progress)
