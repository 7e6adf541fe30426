"""Makes outlines.npz beside this file. From the project's folder:

    npm pack world-atlas@2.0.2
    python resources/make_outlines.py world-atlas-2.0.2.tgz

For each level of detail the file holds `steps` (two rows: the change in longitude and in latitude from one point to
the next), `lengths` (the points in each ring) and `grid` (the degrees in one step, then the origin).
"""

import json
import sys
import tarfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

LEVELS = ("110m", "50m", "10m")


def rings_of(topology: dict[str, Any]) -> Iterator[np.ndarray]:
    """The outer ring of every piece of every country. A hole is another country, which has a ring of its own."""
    arcs = [np.cumsum(arc, axis=0) for arc in topology["arcs"]]
    round_the_world = round(360 / topology["transform"]["scale"][0])
    for country in topology["objects"]["countries"]["geometries"]:
        for polygon in country["arcs"] if country["type"] == "MultiPolygon" else [country["arcs"]]:
            ring = np.concatenate([arcs[arc][1:] if arc >= 0 else arcs[~arc][::-1][1:] for arc in polygon[0]])
            # Rings that cross the date line carry on past it, so that they stay in one piece.
            ring[:, 0] = np.unwrap(ring[:, 0], period=round_the_world)
            # Antarctica circles the pole, and has no closed outline on a flat map.
            if len(ring) > 2 and np.ptp(ring[:, 0]) < 0.95 * round_the_world:
                yield ring


def main(archive: str) -> None:
    arrays = {}
    with tarfile.open(archive) as package:
        for level in LEVELS:
            topology = json.load(package.extractfile(f"package/countries-{level}.json"))
            rings = list(rings_of(topology))
            arrays[f"{level} steps"] = np.diff(np.concatenate(rings), axis=0, prepend=0).T.astype(np.int32, order="C")
            arrays[f"{level} lengths"] = np.array([len(ring) for ring in rings], np.int32)
            arrays[f"{level} grid"] = np.array([topology["transform"][key] for key in ("scale", "translate")])
    np.savez_compressed(Path(__file__).with_name("outlines.npz"), **arrays)


if __name__ == "__main__":
    main(sys.argv[1])
