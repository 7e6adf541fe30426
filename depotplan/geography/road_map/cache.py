"""Keeps prepared maps on disk. The cache only ever saves time: whatever goes wrong here, the map is prepared afresh."""

import hashlib
import os
import secrets
import time
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np

from depotplan.geography.road_map import blocks
from depotplan.geography.road_map.lines import Lines
from depotplan.geography.road_map.roads import Roads
from depotplan.model.progress import Progress

# Raise this with any change to what is prepared from an extract, such as a speed in driving.py.
_VERSION = 1
_MAPS_KEPT = 4
_ABANDONED_AFTER_SECONDS = 24 * 3600
_READ_BYTES = 4_000_000


def file_for(extract: Path, folder: Path, progress: Progress) -> Path:
    """Named after the extract's contents, so that a renamed extract is known and a newer one is not mistaken for it."""
    digest = hashlib.sha256()
    with blocks.opened(extract) as file:
        while data := file.read(_READ_BYTES):
            progress.check()
            digest.update(data)
    return folder / f"roads-{_VERSION}-{digest.hexdigest()[:32]}.npz"


def load(path: Path, progress: Progress) -> Roads | None:
    """None if the file is missing or damaged, which the archive's checksums reveal."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
            values: dict[str, Any] = {}
            for field in fields(Roads):
                if progress.cancelled:
                    break
                if field.type is Lines:
                    values[field.name] = Lines(*(archive[f"{field.name}.{part.name}"] for part in fields(Lines)))
                else:
                    values[field.name] = archive[field.name]
    except Exception:  # zipfile and numpy raise a dozen kinds on damaged files.
        return None
    progress.check()
    with suppress(OSError):
        # The maps that were used last are the ones kept.
        os.utime(path)
    return Roads(**values)


def save(path: Path, roads: Roads) -> None:
    arrays: dict[str, Any] = {}
    for field in fields(Roads):
        value = getattr(roads, field.name)
        if field.type is Lines:
            arrays.update({f"{field.name}.{part.name}": getattr(value, part.name) for part in fields(Lines)})
        else:
            arrays[field.name] = value
    temporary = path.with_suffix(f".{secrets.token_hex(6)}.part")
    try:
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            with temporary.open("xb") as file:
                np.savez(file, **arrays)
            temporary.replace(path)
            _remove_old(path.parent)
    finally:
        with suppress(OSError):
            temporary.unlink()


def _remove_old(folder: Path) -> None:
    newest_first = sorted(folder.glob("roads-*.npz"), key=lambda path: path.stat().st_mtime, reverse=True)
    for path in newest_first[_MAPS_KEPT:]:
        path.unlink()
    # A process that was killed while writing leaves its temporary file behind.
    for path in folder.glob("roads-*.part"):
        if time.time() - path.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
            path.unlink()
