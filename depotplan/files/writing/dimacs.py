"""Writes a minimum-cost flow problem in the DIMACS format."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from depotplan.files.writing.atomic import replacing
from depotplan.model.arrays import Ints
from depotplan.model.progress import Progress

_NO_LIMIT = np.iinfo(np.int64).max
_BATCH = 50_000


def write_dimacs(
    path: Path,
    tail: Ints,
    head: Ints,
    cost: Ints,
    supply: Ints,
    lower: Ints,
    upper: Ints,
    comments: Iterable[str] = (),
    *,
    protect: Iterable[Path | None] = (),
    progress: Progress | None = None,
) -> None:
    """Nodes count from 0 here and from 1 in the file. An `upper` of the largest int64 is no limit.

    The format cannot say "no limit", so such an arc gets a capacity that some cheapest flow stays within.
    """
    progress = progress or Progress()
    unlimited = upper == _NO_LIMIT
    lines = [line for comment in comments for line in comment.splitlines() or [""]]
    if unlimited.any():
        ample = _ample_capacity(cost, supply, lower, upper[~unlimited])
        upper = np.where(unlimited, ample, upper)
        lines.append(f"A capacity of {ample} stands for no limit.")
    with replacing(path, protect) as temporary, temporary.open("w", encoding="utf-8", errors="replace") as file:
        file.writelines(f"c {line}".rstrip() + "\n" for line in lines)
        file.write(f"p min {len(supply)} {len(tail)}\n")
        file.writelines(f"n {node + 1} {supply[node]}\n" for node in np.flatnonzero(supply))
        for first in range(0, len(tail), _BATCH):
            progress.report("Writing the lanes", first / len(tail))
            rows = slice(first, first + _BATCH)
            arcs = (tail[rows] + 1, head[rows] + 1, lower[rows], upper[rows], cost[rows])
            file.writelines(map("a {} {} {} {} {}\n".format, *(column.tolist() for column in arcs)))


def _ample_capacity(cost: Ints, supply: Ints, lower: Ints, limits: Ints) -> int:
    """A flow is paths from the supplies, plus cycles that a lower bound forces or that pay until an arc is full."""
    parts = [supply[supply > 0], np.abs(lower)]
    if (cost < 0).any():
        parts.append(np.abs(limits))
    return min(sum(int(part.sum(dtype=object)) for part in parts), _NO_LIMIT)
