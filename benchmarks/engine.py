"""The engine beside LEMON, OR-Tools, POT, HiGHS and NetworkX, on the same arrays, with the costs checked equal.

Peers that are not installed are left out. LEMON needs g++ and its headers (Debian: liblemon-dev).
"""

import argparse
import importlib.util
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from measuring import print_row
from networks import country
from peers import NOT_APPLICABLE, SOLVERS

from depotplan.planning.method.generating import generate, recipe_for
from depotplan.planning.method.whole_network import whole_network
from depotplan.planning.problem import state_problem
from depotplan.planning.scaling import scale_costs, scale_quantities

HERE = Path(__file__).resolve().parent
SHAPES = [
    (4, 200, 0),
    (20, 2_000, 0),
    (50, 20_000, 0),
    (100, 100_000, 0),
    (200, 5_000, 0),
    (1_000, 1_000, 0),
    (10, 20_000, 40),
]


def networks(seed: int) -> Iterator[tuple[str, list[np.ndarray]]]:
    for depots, towns, hubs in SHAPES:
        model = state_problem(country(depots, towns, hubs, seed))
        quantities = scale_quantities(model)
        cost = scale_costs(model.cost, model.longest_path).cost
        name = f"{depots:,} × {towns:,}" + (f", {hubs} hubs, capacities" if hubs else "")
        yield name, [model.tail, model.head, cost, quantities.upper, quantities.supply]
    recipe = recipe_for("capacitated", nodes=8_192, arcs=65_536, top_cost=10_000, seed=seed)
    tail, head, cost, supply, _, upper = whole_network(generate(recipe)).arrays
    yield "Sparse, 8,192 nodes", [tail, head, cost, upper, supply]
    row, column = np.divmod(np.arange(1_000_000), 1_000)
    yield "Assignment, cost i × j", [row, 1_000 + column, row * column, np.ones_like(row), np.repeat([1, -1], 1_000)]


def commands(folder: Path) -> dict[str, list[str]]:
    found = {
        name: [sys.executable, str(HERE / "peers.py"), name]
        for name, solver in SOLVERS.items()
        if importlib.util.find_spec(solver.__name__)
    }
    build = ["g++", "-O3", "-march=native", "-w", str(HERE / "lemon_peer.cpp"), "-o", str(folder / "lemon"), "-llemon"]
    if shutil.which("g++") and subprocess.run(build, capture_output=True).returncode == 0:
        return {"depotplan": found.pop("depotplan"), "LEMON": [str(folder / "lemon")], **found}
    return found


def measure(command: list[str], limit: float) -> tuple[int, float, float] | str:
    try:
        run = subprocess.run(command, capture_output=True, text=True, timeout=limit)
    except subprocess.TimeoutExpired:
        return f"over {limit:g} s"
    if run.returncode:
        return "n/a" if run.returncode == NOT_APPLICABLE else "failed"
    cost, seconds, megabytes = run.stdout.split()[-3:]
    return int(cost), float(seconds), float(megabytes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--limit", type=float, default=15, help="seconds after which a peer other than LEMON is stopped"
    )
    parser.add_argument("--peers", nargs="*", help="run only these")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "network")
        solvers = commands(Path(folder))
        ours = solvers.pop("depotplan")
        peers = {name: command for name, command in solvers.items() if name in (options.peers or solvers)}
        print_row("Network", "depotplan", *peers)
        print_row(*["---"] * (len(peers) + 2))
        for name, arrays in networks(options.seed):
            np.concatenate([[len(arrays[-1]), len(arrays[0])], *arrays]).tofile(file)
            if isinstance(own := measure([*ours, str(file)], 600), str):
                sys.exit(f"depotplan on {name}: {own}")
            cells = [f"{1000 * own[1]:,.1f} ms, {own[2]:,.0f} MB"]
            for peer, command in peers.items():
                theirs = measure([*command, str(file)], 600 if peer == "LEMON" else options.limit)
                if not isinstance(theirs, str) and theirs[0] != own[0]:
                    sys.exit(f"{peer} and depotplan disagree on {name}: {theirs[0]} and {own[0]}")
                cells.append(theirs if isinstance(theirs, str) else f"{theirs[1] / own[1]:,.1f}×, {theirs[2]:,.0f} MB")
            print_row(name, *cells)


if __name__ == "__main__":
    main()
