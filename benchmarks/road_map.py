"""Prepares a generated extract of a country's size, and measures a new point to 2,000 towns on it.

The targets, at 300 MB: prepared in under 3 minutes and 2 GB, and a new point measured in under a second.
The extract is left in the temporary folder for the next run.
"""

import argparse
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import TypeVar

import country_extract as country
import numpy as np
from measuring import peak_megabytes, print_row

from depotplan.geography.road_map import Box, RoadMap, open_road_map
from depotplan.model.progress import Progress

TOWNS = 2000
NEW_POINTS = 5

Result = TypeVar("Result")


class TimedProgress(Progress):
    """Notes the longest stretch of CPU time in which Cancel would have gone unnoticed."""

    def __init__(self) -> None:
        super().__init__()
        self.longest_wait = 0.0
        self._last_check = time.process_time()

    def check(self) -> None:
        now = time.process_time()
        self.longest_wait = max(self.longest_wait, now - self._last_check)
        self._last_check = now


def timed(name: str, work: Callable[..., Result], *arguments: object) -> Result:
    wall = time.perf_counter()
    cpu = time.process_time()
    result = work(*arguments)
    print_row(name, f"{time.perf_counter() - wall:.2f}", f"{time.process_time() - cpu:.2f}", f"{peak_megabytes():.0f}")
    return result


def generated_extract(megabytes: int) -> Path:
    path = Path(tempfile.gettempdir()) / f"depotplan-country-{megabytes}.osm.pbf"
    if not path.exists():
        unfinished = path.with_suffix(".part")
        # In another process, so that its memory is not counted.
        with ProcessPoolExecutor(1) as pool:
            pool.submit(country.write_country, unfinished, megabytes).result()
        unfinished.replace(path)
    return path


def use(road_map: RoadMap, box: Box) -> None:
    random = np.random.default_rng(2)
    points = random.uniform([box.south, box.west], [box.north, box.east], (TOWNS + NEW_POINTS, 2))
    towns = timed(f"Snap {TOWNS:,} towns", road_map.snap, *points[:TOWNS].T)
    for point in points[TOWNS:]:
        km = timed("A new point to the towns", lambda at: road_map.km_from(road_map.snap(*at), towns), point)
    depot = road_map.snap(*points[-1])
    timed("The towns to a point", road_map.km_to, depot, towns)
    timed("The line of one route", road_map.route, depot, towns[int(np.nanargmax(km))])
    drawn = timed("The main roads of the whole country", road_map.main_roads, box)
    print(f"\n{np.isfinite(km).sum():,} towns were reached, at {np.nanmean(km):.0f} km on average.")
    print(f"The main roads came to {len(drawn.rank):,} lines with {len(drawn.latitude):,} points.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=int, default=300)
    megabytes = parser.parse_args().megabytes
    extract = generated_extract(megabytes)
    print(f"{extract}: {extract.stat().st_size / 1e6:.0f} MB\n")

    print_row("Step", "Wall s", "CPU s", "Peak MB so far")
    print_row("---", "---:", "---:", "---:")
    with tempfile.TemporaryDirectory() as folder:
        progress = TimedProgress()
        timed("Prepare", open_road_map, extract, Path(folder), progress)
        road_map = timed("Open from the cache", open_road_map, extract, Path(folder))
        cache_bytes = sum(path.stat().st_size for path in Path(folder).iterdir())
    side = country.lattice_side(megabytes)
    north = country.SOUTH + side * country.NORTH_STEP
    east = country.WEST + side * country.EAST_STEP
    use(road_map, Box(country.SOUTH, country.WEST, north, east))
    print(
        f"The cache takes {cache_bytes / 1e6:.0f} MB. Cancel would have waited {progress.longest_wait:.1f} s at most."
    )


if __name__ == "__main__":
    main()
