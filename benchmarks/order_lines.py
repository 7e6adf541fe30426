"""Times reading and solving an export of order lines.

python benchmarks/order_lines.py [--lines N] [--products N] [--keep FILE.xlsx]
"""

import argparse
import tempfile
import time
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import openpyxl
from measuring import peak_megabytes

import depotplan
from depotplan.planning.solve import warm_up

DEPOTS = 12
TOWNS = 1500


def write_export(path: Path, lines: int, products: int) -> None:
    rng = np.random.default_rng(1)
    book = openpyxl.Workbook(write_only=True)
    orders = book.create_sheet("Orders")
    orders.append(["Order no", "Date", "Customer", "Town", "Product", "Quantity", "Shipped from"])
    drawn = rng.integers(0, [365, 4 * TOWNS, products, 20], (lines, 4)).tolist()
    for row, (day, customer, product, quantity) in enumerate(drawn):
        town = customer % TOWNS
        names = [f"Customer {customer}", f"Town {town}", f"SKU {product}"]
        orders.append([f"SO{row}", date(2026, 1, 1) + timedelta(day), *names, quantity + 1, f"Depot {town % DEPOTS}"])
    depot_names = [f"Depot {depot}" for depot in range(DEPOTS)]
    depots = book.create_sheet("Depots")
    depots.append(["Depot", "Supply"])
    for name in depot_names:
        depots.append([name, 12 * lines / DEPOTS])
    distances = book.create_sheet("Distances")
    distances.append([None, *depot_names])
    for town in range(TOWNS):
        distances.append([f"Town {town}", *rng.integers(5, 300, DEPOTS).tolist()])
    book.save(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", type=int, default=500_000)
    parser.add_argument("--products", type=int, default=2000)
    parser.add_argument("--keep", type=Path, help="write the export here once, and use it again")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        path = arguments.keep or Path(folder) / "orders.xlsx"
        if not path.exists():
            write_export(path, arguments.lines, arguments.products)
        warm_up()
        start = time.perf_counter()
        network = depotplan.load(path)
        read = time.perf_counter()
        plan = depotplan.solve(network)
        solved = time.perf_counter()
    print(f"Read in {read - start:.1f} s, {plan.status} in {solved - read:.1f} s, {peak_megabytes():,.0f} MB at most.")


if __name__ == "__main__":
    main()
