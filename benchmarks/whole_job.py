"""Read, solve and export as one command, beside the time that openpyxl alone takes to read the same workbook."""

import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from measuring import best_time, print_row
from networks import country

from depotplan.files.samples import SAMPLES
from depotplan.files.writing.standard import write_standard_workbook
from depotplan.geography.lanes import lanes_of
from depotplan.model.network import Chart, LaneRows, Network

OURS = "from depotplan.cli import main\nassert main(['solve', sys.argv[1], *sys.argv[2:]]) == 0"
OPENPYXL = """import openpyxl
for sheet in openpyxl.load_workbook(sys.argv[1], read_only=True, data_only=True):
    for row in sheet.iter_rows(values_only=True):
        pass"""


def as_grid(network: Network) -> Network:
    grid = lanes_of(network).distance.reshape(len(network.depots), -1)
    return replace(
        network, lane_rows=LaneRows.of(), charts=(Chart("distance", network.depots.names, network.towns.names, grid),)
    )


def run(script: str, *arguments: object) -> str:
    """A whole process, from Python's start to its end."""
    command = [
        sys.executable,
        "-c",
        f"import sys, measuring\n{script}\nprint(measuring.peak_megabytes())",
        *map(str, arguments),
    ]
    seconds, done = best_time(
        lambda: subprocess.run(command, cwd=Path(__file__).parent, capture_output=True, check=True), 3, 15
    )
    return f"{seconds:.2f} s, {float(done.stdout.split()[-1]):.0f} MB"


def main() -> None:
    print_row("Workbook", "Read, solve and export", "openpyxl, reading only")
    print_row(*["---"] * 3)
    print_row("Six towns, no export", run(OURS, SAMPLES["six-towns"].path), "")
    with tempfile.TemporaryDirectory() as folder:
        workbook = Path(folder, "network.xlsx")
        for towns in (2_000, 20_000):
            for layout, network in (("grid", as_grid(country(50, towns))), ("list of lanes", country(50, towns))):
                write_standard_workbook(network, workbook)
                ours = run(OURS, workbook, "--out", Path(folder, "plan.xlsx"))
                print_row(f"50 × {towns:,}, {layout}", ours, run(OPENPYXL, workbook))


if __name__ == "__main__":
    main()
