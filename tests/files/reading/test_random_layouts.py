import random

import pytest

from tests.files.reading.random_layouts import random_layout, random_problem
from tests.files.reading.sheets import lanes_of, network_of


@pytest.mark.parametrize("first_seed", range(0, 200, 50))
def test_random_networks_in_random_layouts_read_back(first_seed):
    for seed in range(first_seed, first_seed + 50):
        rng = random.Random(seed)
        problem = random_problem(rng)
        network = network_of(random_layout(rng, problem))
        assert dict(zip(network.depots.names, network.depots.capacity, strict=True)) == problem.supply, seed
        assert dict(zip(network.towns.names, network.towns.demand, strict=True)) == problem.demand, seed
        assert lanes_of(network) == problem.costs, seed
