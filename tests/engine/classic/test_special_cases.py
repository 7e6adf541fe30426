import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment
from scipy.sparse import csgraph, csr_array

from depotplan.engine import NO_LIMIT
from depotplan.engine.classic import assignment, maximum_flow, shortest_paths


def random_graph(seed, nodes=9):
    rng = np.random.default_rng(seed)
    weights = rng.integers(1, 20, (nodes, nodes)) * (rng.random((nodes, nodes)) < 0.25) * (1 - np.eye(nodes, dtype=int))
    return weights, *np.nonzero(weights)


@pytest.mark.parametrize("shape", [(1, 1), (6, 6), (4, 9), (0, 3)])
def test_assignment_agrees_with_scipy(shape):
    for seed in range(20):
        costs = np.random.default_rng(seed).integers(-5, 10, shape)
        cost, column = assignment(costs)
        assert cost == costs[linear_sum_assignment(costs)].sum() == costs[np.arange(shape[0]), column].sum()
        assert len(set(column)) == shape[0]


def test_shortest_paths_agree_with_scipy_on_negative_lengths_and_unreachable_nodes():
    for seed in range(40):
        weights, tail, head = random_graph(seed)
        # Shifting by potentials makes some lengths negative, and no cycle's.
        shift = np.arange(9) * 7
        length = weights[tail, head] + shift[tail] - shift[head]
        expected = csgraph.dijkstra(weights, indices=2) + shift[2] - shift
        distance, last_arc = shortest_paths(9, tail, head, length, source=2)
        assert np.where(distance == NO_LIMIT, np.inf, distance).tolist() == expected.tolist()
        ends = np.flatnonzero(last_arc >= 0)
        assert set(ends) == set(np.flatnonzero(np.isfinite(expected))) - {2}
        assert (distance[tail[last_arc[ends]]] + length[last_arc[ends]] == distance[ends]).all()


def test_a_negative_cycle_matters_only_if_it_can_be_reached():
    arcs = [0, 2, 3, 2], [1, 3, 2, 0], [5, -2, 1, 1]
    assert shortest_paths(4, *arcs, source=0).distance.tolist() == [0, 5, NO_LIMIT, NO_LIMIT]
    with pytest.raises(ValueError, match="negative length"):
        shortest_paths(4, *arcs, source=2)


def test_maximum_flow_agrees_with_scipy_and_fills_its_cut():
    for seed in range(40):
        weights, tail, head = random_graph(seed)
        value, flow, cut = maximum_flow(9, tail, head, weights[tail, head], source=0, sink=8)
        assert value == csgraph.maximum_flow(csr_array(weights.astype(np.int32)), 0, 8).flow_value
        assert value == flow[cut].sum() == weights[tail, head][cut].sum()


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: assignment([[1], [2]]), "as many columns"),
        (lambda: assignment([[1.5]]), "integers"),
        (lambda: shortest_paths(2, [0], [1], [1], source=-1), "no node -1"),
        (lambda: maximum_flow(2, [0], [1], [NO_LIMIT], 0, 1), "no maximum"),
    ],
)
def test_what_makes_no_sense_is_refused(call, words):
    with pytest.raises(ValueError, match=words):
        call()
