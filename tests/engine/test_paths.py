import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import dijkstra

from depotplan.engine.paths import PathFinder


def test_agrees_with_scipy():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        tail, head = np.divmod(rng.choice(900, rng.integers(1, 200), replace=False), 30)
        length = rng.uniform(0.1, 9, len(tail))
        expected = dijkstra(coo_matrix((length, (tail, head)), (30, 30)), indices=0)
        finder = PathFinder(30, tail, head, length)
        np.testing.assert_allclose(finder.search(0).length, expected)
        np.testing.assert_allclose([finder.search(0, target).length[target] for target in range(30)], expected)


def test_a_search_keeps_within_its_limit_and_off_excluded_arcs():
    finder = PathFinder(3, np.array([0, 0, 1]), np.array([1, 1, 2]), np.array([1.0, 2.0, 5.0]))
    assert finder.search(0, within=4, without=[0]).length.tolist() == [0, 2, np.inf]
