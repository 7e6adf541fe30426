import numpy as np
import pytest

from depotplan.engine.arc_runs import MIXED, SAME_HEAD, SAME_TAIL, ArcRun, find_runs
from tests.engine.reference import ORDERS, in_order, planners_network


def runs_of(tail, head, nodes):
    rows, is_tail = find_runs(tail, head, nodes)
    return [ArcRun(*row) for row in rows.tolist()], is_tail


@pytest.mark.parametrize("order", ORDERS)
def test_runs_describe_every_arc_once_and_stay_within_the_arrays(order):
    for seed in range(40):
        network = in_order(planners_network(seed, depots=1 + 2 * seed, towns=150), order)
        tail = network["tail"]
        head = network["head"]
        nodes = len(network["supply"])
        runs, is_tail = runs_of(tail, head, nodes)
        assert [arc for run in runs for arc in range(run.first, run.first + run.length)] == list(range(len(tail)))
        assert np.flatnonzero(is_tail).tolist() == sorted(set(tail))
        for run in runs:
            assert run.length <= run.padded_length <= min(64, len(tail) - run.first)
            if run.kind != MIXED:
                tails = run.tail + np.arange(run.padded_length) * (run.kind == SAME_HEAD)
                heads = run.head + np.arange(run.padded_length) * (run.kind == SAME_TAIL)
                assert max(tails[-1], heads[-1]) < nodes
                arcs = slice(run.first, run.first + run.length)
                assert np.array_equal([tails[: run.length], heads[: run.length]], [tail[arcs], head[arcs]])


def test_a_full_grid_has_a_run_for_each_town():
    town, depot = np.divmod(np.arange(20 * 100), 20)
    runs, _ = runs_of(depot.copy(), 20 + town, 120)
    assert [(run.kind, run.length, run.head) for run in runs] == [(SAME_HEAD, 20, 20 + each) for each in range(100)]


@pytest.mark.parametrize("first", [-1, 11, 2**32, 2**63 - 5])
@pytest.mark.parametrize("counting", ["tail", "head"])
def test_a_run_that_passes_beyond_the_nodes_is_refused(first, counting):
    ends = {"tail": np.zeros(10, np.int64), "head": np.zeros(10, np.int64), counting: first + np.arange(10)}
    with pytest.raises(ValueError, match="nodes from 0 to 19"):
        find_runs(**ends, nodes=20)
