"""The site searches beside plain HiGHS, on generated networks, with the same time limit for both.

Plain HiGHS gets the whole of the mixed-integer model that the search itself uses for its proof, with no starting plan
and nothing ruled out. It is ended at the time limit, and the engine works out the best flows for its sites.
"""

import argparse
import math
import time

import numpy as np
import siting_networks as networks
from measuring import best_time, print_row

from depotplan import load
from depotplan.files.samples import SAMPLES
from depotplan.model.network import Network
from depotplan.model.progress import Progress
from depotplan.planning.siting.choices.options import Options, facility_options, with_depot_count
from depotplan.planning.siting.choices.relocation_options import relocation_options
from depotplan.planning.siting.evaluation.incumbent import Incumbent
from depotplan.planning.siting.lagrangian.site_selection import Scope
from depotplan.planning.siting.locate import locate
from depotplan.planning.siting.milp.highs_process import HighsProcess
from depotplan.planning.siting.rank_sites import rank_sites
from depotplan.planning.siting.relocate import relocate_all

MOVE_ALL = None
CASES = {
    "50 unequal sites × 50 towns": (lambda: networks.unequal_depots(50, 50, 3), {}),
    "100 unequal sites × 500 towns": (lambda: networks.unequal_depots(100, 500, 3), {}),
    "100 equal sites × 1,000 towns": (lambda: networks.equal_depots(100, 1000, 5000, 6e5), {}),
    "10 medians among 300 towns": (lambda: networks.medians(300), {"depots": 10}),
    "10 depots, 30 hubs, 300 towns": (lambda: networks.two_tiers(10, 30, 300), {}),
    "30 sites × 150 towns, one depot each": (lambda: networks.unequal_depots(30, 150, 3), {"single_source": True}),
    "Moving 6 depots among 300 towns": (lambda: networks.scattered_towns(6, 300), MOVE_ALL),
}


def plain_highs(options: Options, seconds: float) -> tuple[float, float]:
    """Its best total and its bound."""
    incumbent = Incumbent(options, Progress())
    end = time.monotonic() + seconds
    highs = HighsProcess(incumbent, Scope(np.ones(len(options), bool), options.required))
    try:
        while highs.is_running and time.monotonic() < end:
            highs.collect(0.02)
    finally:
        highs.close()
    return incumbent.total, min(highs.bound, incumbent.total)


def options_for(network: Network, rules: dict | None) -> Options:
    if rules is MOVE_ALL:
        return relocation_options(network, np.arange(len(network.depots)), Progress())[0]
    return with_depot_count(facility_options(network, single_source="single_source" in rules), rules.get("depots"))


def cells(total: float, bound: float, seconds: float) -> tuple[str, str, str]:
    if math.isinf(total):
        return "no plan", "", f"{seconds:.1f}"
    gap = f"{1 - bound / total:.2%}" if bound > 0 else "no bound"
    return f"{total:,.0f}", "optimal" if bound >= total else gap, f"{seconds:.1f}"


def compare(seconds: float, only: str) -> None:
    print_row("Network", "Total", "Proven gap", "Seconds", "HiGHS: total", "Proven gap", "Seconds")
    print_row("---", *["---:"] * 6)
    for name, (make, rules) in CASES.items():
        if only not in name:
            continue
        network = make()
        began = time.monotonic()
        search = relocate_all if rules is MOVE_ALL else locate
        choice = search(network, time_limit=seconds, **rules or {})
        ours = (choice.plan.total_cost or math.inf, choice.lower_bound or -math.inf, time.monotonic() - began)
        options = options_for(network, rules)
        began = time.monotonic()
        theirs = (*plain_highs(options, seconds), time.monotonic() - began)
        if max(ours[1], theirs[1]) > min(ours[0], theirs[0]) * (1 + 1e-7):
            raise SystemExit(f"{name}: one side's bound is above the other's total: {ours} and {theirs}")
        print_row(name, *cells(*ours), *cells(*theirs))


def time_moves(seconds: float) -> None:
    ireland = load(SAMPLES["ireland"].path)
    large = networks.scattered_towns(20, 2000)
    print_row("Search", "Seconds", "Result")
    print_row("---", "---:", "---")
    for name, search in (
        ("Ireland: every town for Cork", lambda: rank_sites(ireland, "Cork")),
        ("Ireland: all four depots", lambda: relocate_all(ireland)),
        ("20 depots × 2,000 towns: every town for one", lambda: rank_sites(large, "D1", time_limit=seconds)),
    ):
        taken, result = best_time(search, runs=3)
        print_row(name, f"{taken:.2f}", result.summary)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=30, metavar="SECONDS")
    parser.add_argument("--only", default="", metavar="TEXT", help="compare on the networks with this in their name")
    arguments = parser.parse_args()
    # Compiles the loops, or loads them, before anything is timed.
    locate(networks.unequal_depots(20, 300, 3))
    compare(arguments.time_limit, arguments.only)
    if not arguments.only:
        print()
        time_moves(arguments.time_limit)
