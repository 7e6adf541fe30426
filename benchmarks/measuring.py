"""Timing and memory, the same way in every benchmark."""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

Result = TypeVar("Result")


def best_time(work: Callable[[], Result], runs: int = 7, budget: float = 5.0) -> tuple[float, Result]:
    """The shortest of several runs in seconds, and the result. It stops early once `budget` seconds are spent."""
    times: list[float] = []
    while not times or (len(times) < runs and sum(times) < budget):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def peak_megabytes() -> float:
    """The most memory that this process has held. NaN except on Linux."""
    if sys.platform != "linux":
        return float("nan")
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return int(status["VmHWM"].split()[0]) / 1024


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)
