"""The site searches at size, each beside plain alternation and plain HiGHS, and each in a process of its own.

Plain alternation solves, moves each depot to the site that serves its own customers most cheaply, and repeats. Plain
HiGHS is left out where its model would have more than two million arcs. The run takes about four minutes.
"""

import argparse
import math
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from measuring import peak_megabytes, print_row
from siting import plain_highs

from depotplan import Edit, Network, Scenario, load, propose_new_depot, solve
from depotplan.files.samples import SAMPLES
from depotplan.model.progress import Progress
from depotplan.planning.method.generating import generate, recipe_for
from depotplan.planning.siting.choices.options import with_depot_count
from depotplan.planning.siting.choices.town_options import town_options
from depotplan.planning.siting.locate import cost_by_count, locate
from depotplan.planning.siting.new_depots import NewDepot
from depotplan.planning.siting.rank_sites import rank_sites
from depotplan.planning.siting.relocate import relocate_all
from depotplan.planning.siting.straight_lines import StraightLines, angle_between

_TOWNS_TRIED = 400
"""By plain alternation for each depot: those of its own customers that are nearest to their centre."""


class Clock:
    """Notes when each better plan was shown."""

    def __init__(self) -> None:
        self._began = time.monotonic()
        self._cpu = time.process_time()
        self.plans: list[tuple[float, float]] = []

    def note(self, plan) -> None:
        self.plans.append((time.monotonic() - self._began, plan.total_cost))

    def first_below(self, total: float) -> str:
        return next((f"{seconds:.1f} s" for seconds, each in self.plans if each <= total), "the end")

    def __str__(self) -> str:
        return f"{time.monotonic() - self._began:.1f} s ({time.process_time() - self._cpu:.1f} s of CPU)"


def plain_alternation(network: Network, edits_after: Callable) -> tuple[float, str]:
    """`edits_after` takes a plan, and gives the edits of the next."""
    clock = Clock()
    plan = solve(network)
    while True:
        following = solve(network, Scenario("Next", edits_after(plan)), previous=plan)
        if following.total_cost >= plan.total_cost:
            return plan.total_cost, f"{plan.total_cost:,.0f} in {clock}"
        plan = following


def haul_costs(plan, lines: StraightLines, depot: int, sites: np.ndarray) -> np.ndarray:
    """Of the depot's shipments, from each of these places."""
    sent = plan.shipments.taken(plan.shipments.origin == depot)
    angles = angle_between(lines.points[sites, None], lines.points[sent.destination])
    return lines.cost_per_radian * angles @ sent.quantity


def to_best_towns(network: Network, depots: range) -> Callable:
    lines = StraightLines(network)

    def edits_after(plan) -> list[Edit]:
        edits = []
        for depot in depots:
            own = plan.shipments.destination[plan.shipments.origin == depot]
            site = plan.network.depots.stands_at[depot]
            if len(own):
                own = own[np.argsort(angle_between(lines.points[own], lines.points[own].mean(axis=0)))[:_TOWNS_TRIED]]
                site = network.place_names[own[haul_costs(plan, lines, depot, own).argmin()]]
            edits.append(Edit("move", network.depots.names[depot], site))
        return edits

    return edits_after


def to_best_candidates(network: Network) -> Callable:
    lines = StraightLines(network)
    sites = np.arange(len(network.depots))

    def edits_after(plan) -> list[Edit]:
        chosen = np.zeros(len(sites), bool)
        for depot in np.flatnonzero(plan.network.depots.in_use):
            cost = haul_costs(plan, lines, depot, sites) + network.depots.fixed_cost
            chosen[np.where(chosen, np.inf, cost).argmin()] = True
        return [
            Edit("open" if is_on else "close", name) for name, is_on in zip(network.depots.names, chosen, strict=True)
        ]

    return edits_after


def too_large(arcs: int) -> str:
    return f"not run: {arcs:,} arcs"


def curve(_: Network) -> None:
    network = load(SAMPLES["ireland"].path)
    for supply, title in ((propose_new_depot(network)["new_supply"], "like today's"), (math.inf, "of any size")):
        new_depot = NewDepot(0, supply)
        clock = Clock()
        found = cost_by_count(network, counts=range(1, 11), new_depot=new_depot)
        ours = f"{sum(each.status != 'stopped' for each in found.choices)} of 10 proven in {clock}"
        options = town_options(network, new_depot, np.arange(len(network.towns)), Progress()).options
        began = time.monotonic()
        results = [plain_highs(with_depot_count(options, count), 3) for count in found.counts]
        theirs = f"{sum(bound >= total for total, bound in results)} of 10 in {time.monotonic() - began:.0f} s"
        print_row(f"Ireland: 1 to 10 depots, new ones {title}", ours, "", theirs)


def move_all(network: Network) -> None:
    clock = Clock()
    choice = relocate_all(network, on_plan=clock.note)
    taken = f"{clock}, {peak_megabytes():,.0f} MB"
    total, alternation = plain_alternation(network, to_best_towns(network, range(len(network.depots))))
    ours = (
        f"{choice.plan.total_cost:,.0f} in {taken}: {1 - choice.plan.total_cost / total:.2%} below alternation, "
        f"which it passed at {clock.first_below(total)}. {choice.proof}"
    )
    print_row(f"Move {len(network.depots)} depots", ours, alternation, too_large(len(network.towns) ** 2))


def move_one(network: Network) -> None:
    clock = Clock()
    ranking = rank_sites(network, network.depots.names[0], time_limit=30, on_plan=clock.note)
    total = ranking.plan.total_cost
    ours = f"{total:,.0f}, shown at {clock.first_below(total)}; {ranking.status} in {clock}"
    _, alternation = plain_alternation(network, to_best_towns(network, range(1)))
    print_row("Best town for one depot", ours, alternation, too_large(len(network.towns) ** 2))


def candidates(_: Network) -> None:
    network = generate(recipe_for("map", sources=30, candidates=170, sinks=50_000))
    clock = Clock()
    choice = locate(network)
    ours = f"{choice.plan.total_cost:,.0f} in {clock}, {peak_megabytes():,.0f} MB. {choice.proof}"
    _, alternation = plain_alternation(network, to_best_candidates(network))
    print_row("200 candidates for 50,000 towns", ours, alternation, too_large(200 * 50_000))


TARGETS = {each.__name__: each for each in (curve, move_all, move_one, candidates)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=TARGETS)
    parser.add_argument(
        "--file", type=Path, help="move the depots of this workbook, not 50 among 20,000 generated towns"
    )
    arguments = parser.parse_args()
    if arguments.only:
        # Compiles the loops, or loads them, before anything is timed.
        relocate_all(generate(recipe_for("map", sources=2, sinks=3000)), time_limit=2)
        fifty = recipe_for("map", sources=50, sinks=20_000)
        TARGETS[arguments.only](load(arguments.file) if arguments.file else generate(fifty))
    else:
        print_row("Search", "depotplan", "Plain alternation", "Plain HiGHS")
        print_row(*["---"] * 4)
        for name in TARGETS:
            subprocess.run([sys.executable, __file__, *sys.argv[1:], "--only", name], check=True)
