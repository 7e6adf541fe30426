"""Opens any file that the program reads."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from depotplan.model.network import Network
from depotplan.model.progress import Progress

PROJECT_SUFFIX = ".depotplan"


def load_network(path: Path, choices: Mapping[str, Any] | None = None, progress: Progress | None = None) -> Network:
    """A workbook, CSV file or folder, DIMACS file or saved project. Raises InputError with all that is wrong."""
    if path.suffix.lower() == PROJECT_SUFFIX:
        from depotplan.files.project import open_project

        return open_project(path, progress)
    from depotplan.files.reading import read_network

    return read_network(path, choices, progress)
