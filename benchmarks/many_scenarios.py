"""Times `depotplan.compare` on many moves in a network of a million lanes, and gives its peak memory.

python benchmarks/many_scenarios.py [MOVES]
"""

import sys
import time

import numpy as np
from measuring import peak_megabytes, print_row

import depotplan
from depotplan import Edit, Network, Scenario
from depotplan.model.network import Facilities, Towns
from depotplan.planning.solve import warm_up

DEPOTS = 50
TOWNS = 20_000


def on_the_map() -> Network:
    rng = np.random.default_rng(1)
    names = [f"Town {number}" for number in range(TOWNS)]
    demand = np.ceil(rng.lognormal(3, 1, TOWNS))
    towns = Towns.of(names, demand=demand, latitude=rng.uniform(47, 53, TOWNS), longitude=rng.uniform(6, 14, TOWNS))
    supply = np.ceil(1.1 * demand.sum() / DEPOTS)
    return Network(
        Facilities.of([f"Depot {number}" for number in range(DEPOTS)], capacity=supply, site=names[:DEPOTS]), towns
    )


def main(moves: int) -> None:
    warm_up()
    scenarios = [
        Scenario(f"Move {each}", Edit("move", f"Depot {each % DEPOTS}", f"Town {DEPOTS + each}"))
        for each in range(moves)
    ]
    start = time.perf_counter()
    answer = depotplan.as_dict(depotplan.compare(on_the_map(), scenarios))
    seconds = time.perf_counter() - start
    print_row("Moves compared", "Time", "Peak memory")
    print_row(len(answer["scenarios"]) - 1, f"{seconds:.0f} s", f"{peak_megabytes():.0f} MB")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
