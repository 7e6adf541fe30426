"""A search may be stopped at any point, and what it then claims must still be true."""

import math
import subprocess
import threading
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from depotplan.model.progress import Cancelled, Progress
from depotplan.model.settings import Settings
from depotplan.planning.siting import deadline, loading, search
from depotplan.planning.siting.locate import cost_by_count, locate
from depotplan.planning.siting.milp import highs_process
from depotplan.planning.siting.rank_sites import rank_sites
from depotplan.planning.siting.relocate import relocate_all
from depotplan.planning.solve import solve
from depotplan.results.plan import PlanStatus
from tests.planning.siting import brute_force as brute
from tests.planning.typed_afresh import as_network, random_workbook


class CancelledAfter(Progress):
    """Counts the times that it is asked, so that where a search stops does not depend on the clock."""

    def __init__(self, looks):
        super().__init__()
        self.looks = looks

    @property
    def cancelled(self):
        self.looks -= 1
        return self.looks < 0


def stopped_everywhere(run):
    """The results of cancelling ever later, until the search ends by itself."""
    looks = 1
    while True:
        try:
            yield run(progress := CancelledAfter(looks))
        except Cancelled:
            assert looks < 100
        if progress.looks >= 0:
            return
        looks = looks * 3 // 2 + 1


def assert_claims_are_true(network, choices, best):
    for choice in choices:
        assert choice.lower_bound is None or choice.lower_bound <= best * (1 + 1e-9)
        if choice.plan.complete:
            assert solve(network, choice.plan.scenario).total_cost == choice.plan.total_cost
        else:
            assert choice.plan.total_cost is None
            assert "Give it more time" in choice.summary
        if choice.status is PlanStatus.OPTIMAL:
            assert choice.plan.total_cost == pytest.approx(best, rel=1e-9)
        else:
            assert choice.status is PlanStatus.STOPPED
            assert "Optimal" not in choice.summary
    assert any("above the best possible" in choice.summary for choice in choices)
    assert choices[-1].status is PlanStatus.OPTIMAL


@pytest.mark.parametrize("seed", [1, 2])
def test_locate(seed):
    network = brute.candidate_network(seed, sites=6)
    choices = list(stopped_everywhere(lambda progress: locate(network, progress=progress)))
    assert_claims_are_true(network, choices, min(brute.best_totals(network).values()))


@pytest.mark.parametrize("seed", [3, 4])
def test_relocate_all(seed):
    book = random_workbook(seed, depots=2, towns=7)
    book.maximum_distance = math.inf
    book.facilities["Depot 0"]["capacity"] += 20
    network = as_network(book)
    choices = list(stopped_everywhere(lambda progress: relocate_all(network, progress=progress)))
    assert_claims_are_true(network, choices, brute.best_placement_total(book))


def test_ranking():
    network = brute.road_network(3, depots=3, towns=20)
    *partial, whole = stopped_everywhere(lambda progress: rank_sites(network, "Depot 0", progress=progress))
    totals = dict(zip(whole.sites, whole.total_cost, strict=True))
    for ranking in partial:
        true = np.array([totals[site] for site in ranking.sites])
        solved = ~np.isnan(ranking.total_cost)
        assert (ranking.total_cost[solved] == true[solved]).all()
        assert not (ranking.at_least > true).any()
        assert solved.all() or "went unranked" in ranking.summary
        assert ranking.status is PlanStatus.STOPPED or ranking.plan.total_cost == whole.plan.total_cost
    assert any(ranking.status is PlanStatus.STOPPED for ranking in partial)


def test_cost_by_count_keeps_the_numbers_that_are_done():
    network = brute.candidate_network(2)
    curves = list(stopped_everywhere(lambda progress: cost_by_count(network, counts=range(3, 7), progress=progress)))
    assert all((*curve.counts, *curve.unreached) == (3, 4, 5, 6) for curve in curves)
    assert any("ended before it reached" in curve.summary for curve in curves)


def test_no_time_at_all_still_gives_a_plan_and_a_bound():
    network = replace(brute.candidate_network(3), settings=Settings())
    choice = locate(network, time_limit=1e-9)
    assert choice.status is PlanStatus.STOPPED
    assert 0 < choice.lower_bound < choice.plan.total_cost
    assert choice.gap == pytest.approx(1 - choice.lower_bound / choice.plan.total_cost)


def test_progress_is_reported():
    reports = []
    locate(brute.candidate_network(3), progress=Progress(lambda text, share: reports.append((text, share))))
    assert any(text.startswith(("Best so far", "Looking for")) and 0 <= share <= 1 for text, share in reports)


def test_cancel_ends_highs(monkeypatch):
    progress, started, popen = Progress(), [], subprocess.Popen

    def start_and_cancel(*arguments, **options):
        started.append(popen(*arguments, **options))
        progress.cancel()
        return started[-1]

    monkeypatch.setattr(highs_process.subprocess, "Popen", start_and_cancel)
    monkeypatch.setattr(search, "_VISITS_BEFORE_HIGHS", 1)
    threads = threading.active_count()
    assert locate(brute.candidate_network(1, 20, 40), progress=progress).status is PlanStatus.STOPPED
    assert started[0].returncode is not None
    assert threading.active_count() == threads


def test_the_search_does_without_highs_if_that_cannot_start(monkeypatch, tmp_path):
    network = brute.candidate_network(1, sites=6)
    monkeypatch.setattr(highs_process.sys, "executable", str(tmp_path / "missing"))
    monkeypatch.setattr(search, "_VISITS_BEFORE_HIGHS", 1)
    choice = locate(network)
    assert choice.status is PlanStatus.OPTIMAL
    assert choice.plan.total_cost == pytest.approx(min(brute.best_totals(network).values()))


def test_the_search_gets_a_turn_even_if_compiling_outlasts_the_limit(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(deadline, "time", SimpleNamespace(monotonic=lambda: now[0]))
    monkeypatch.setattr(loading, "_load_solver", lambda: now.insert(0, 100.0))
    assert locate(brute.candidate_network(3), time_limit=5).status is PlanStatus.OPTIMAL
