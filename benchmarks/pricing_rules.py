"""The pricing rules on the six classic classes of network, as a Markdown table. Times are processor time."""

import argparse

import numpy as np

from depotplan.engine.classic import BbgQueue
from depotplan.planning.method.generating import generate, recipe_for
from depotplan.planning.method.race import ENTRANTS, Entrant, race
from depotplan.planning.method.whole_network import whole_network

CLASSES = {
    "T200": [("transportation", {"nodes": 200, "arcs": arcs}) for arcs in (1400, 1700, 2000, 2400, 2900)],
    "T300": [("transportation", {"nodes": 300, "arcs": arcs}) for arcs in (3200, 4000, 4800, 5600, 6400)],
    "A400": [("assignment", {"nodes": 400, "arcs": arcs}) for arcs in (1500, 2250, 3000, 3750, 4500)],
    **{
        f"C{percent}": [
            ("capacitated", {"nodes": 400, "arcs": arcs, "capacitated_share": percent / 100})
            for arcs in (1400, 1900, 2400, 2900)
        ]
        for percent in (20, 40, 80)
    },
}
FIELD = (*ENTRANTS, Entrant("bbg-queue, swapped", BbgQueue(opening=0.1, page=0.75)))


def measure(problems: list[tuple[str, dict[str, float]]], seeds: int) -> np.ndarray:
    """For each entrant: milliseconds, pivots and degenerate pivots, summed over the problems, for an average seed."""
    totals = np.zeros((len(FIELD), 3))
    for kind, options in problems:
        for seed in range(1, seeds + 1):
            outcome = race(whole_network(generate(recipe_for(kind, seed=seed, **options))), FIELD)
            totals += [(1000 * each.seconds, each.pivots, each.degenerate_pivots) for each in outcome.timings]
    return totals / seeds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=3, help="how many networks of each type")
    seeds = parser.parse_args().seeds
    by_class = np.array([measure(problems, seeds) for problems in CLASSES.values()])
    totals = by_class.sum(axis=0)
    print(f"| Rule or method | {' | '.join(CLASSES)} | All (ms) | Pivots | Degenerate |")
    print("| --- |" + " ---: |" * (len(CLASSES) + 3))
    for row in np.argsort(totals[:, 0]):
        milliseconds, pivots, degenerate = totals[row]
        times = " | ".join(f"{each:,.1f}" for each in (*by_class[:, row, 0], milliseconds))
        print(f"| `{FIELD[row].name}` | {times} | {pivots:,.0f} | {degenerate / pivots:.0%} |")


if __name__ == "__main__":
    main()
