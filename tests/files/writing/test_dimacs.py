import numpy as np
import pytest

from depotplan.engine import min_cost_flow
from depotplan.files.writing.dimacs import write_dimacs

NO_LIMIT = np.iinfo(np.int64).max


def test_the_text_of_a_small_file(tmp_path):
    arrays = map(np.array, ([0, 1], [1, 2], [3, 4], [5, 0, -5], [0, 1], [9, NO_LIMIT]))
    write_dimacs(tmp_path / "a.min", *arrays, comments=["Node 1: Dún\np max 9 9"])
    assert (tmp_path / "a.min").read_text("utf-8").splitlines() == [
        "c Node 1: Dún",
        "c p max 9 9",
        "c A capacity of 6 stands for no limit.",
        "p min 3 2",
        "n 1 5",
        "n 3 -5",
        "a 1 2 0 9 3",
        "a 2 3 1 6 4",
    ]


@pytest.mark.parametrize("seed", range(20))
def test_the_stand_in_for_no_limit_keeps_the_optimum(tmp_path, seed):
    rng, ring = np.random.default_rng(seed), np.arange(6)
    tail, head = np.r_[ring, rng.integers(6, size=6)], np.r_[np.roll(ring, 1), rng.integers(6, size=6)]
    cost, lower = np.r_[rng.integers(3, size=6), rng.integers(-20 * (seed % 2), 9, 6)], rng.integers(4, size=12)
    upper, supply = np.r_[[NO_LIMIT] * 6, rng.integers(4, 90, 6)], np.array([2, 0, 0, -2, 0, 0])
    write_dimacs(tmp_path / "a.min", tail, head, cost, supply, lower, upper)
    arcs = [line.split() for line in (tmp_path / "a.min").read_text().splitlines() if line.startswith("a")]
    written = min_cost_flow(tail, head, cost, supply, lower, np.array([int(arc[4]) for arc in arcs]))
    assert (written.status, written.cost) == ("optimal", min_cost_flow(tail, head, cost, supply, lower, upper).cost)
