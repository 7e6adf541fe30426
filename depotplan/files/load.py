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

        network = open_project(path, progress)
        return _placed(network, choices, progress or Progress()) if choices else network
    from depotplan.files.reading import read_network

    return read_network(path, choices, progress)


def _placed(project: Network, choices: Mapping[str, Any], progress: Progress) -> Network:
    """Of the choices, only the country and the road map apply to a project, which has no cells to read."""
    from depotplan.files.reading.choices import Choices
    from depotplan.files.reading.placing import with_places, with_road_map

    settled = Choices.of(choices)
    if settled.country or settled.road_map:
        project = with_places(project, settled, progress)
    return with_road_map(project, None, progress) if settled.road_map else project
