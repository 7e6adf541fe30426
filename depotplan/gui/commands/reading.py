"""Reads a file off the GUI thread, and says whether the import view could help where that fails."""

from dataclasses import dataclass, replace
from pathlib import Path

from depotplan.files.load import PROJECT_SUFFIX, load_network
from depotplan.gui.state.watcher import Stamp, stamp_of
from depotplan.model.messages import InputError
from depotplan.model.network import Network, Source
from depotplan.model.progress import Progress


@dataclass(frozen=True)
class Reading:
    """With no `network`, the file has cells to look at but they raise errors or questions."""

    source: Source
    stamp: Stamp
    network: Network | None


def is_project(path: Path) -> bool:
    return path.suffix.lower() == PROJECT_SUFFIX


def has_cells(path: Path) -> bool:
    from depotplan.files.reading.dimacs import DIMACS_SUFFIXES

    return path.suffix.lower() not in (PROJECT_SUFFIX, *DIMACS_SUFFIXES)


def read(source: Source, progress: Progress) -> Reading:
    """Raises InputError for a file that is missing or damaged."""
    from depotplan.files.reading.choices import Choices, UnsettledError
    from depotplan.files.reading.corrections import read_corrected
    from depotplan.files.reading.formats import open_workbook

    path = source.path
    assert path
    try:
        choices = Choices.of(source.choices)
    except InputError:
        source = replace(source, choices={})  # From a damaged settings file.
        choices = Choices()
    stamp = stamp_of(path)
    try:
        # Unlike `load_network`, this takes places that are not on the map yet: the window can put them there.
        if has_cells(path):
            book = open_workbook(path, choices.encoding, progress)
            network = read_corrected(book, path.absolute(), choices, source.corrections, progress)[1].network_or_error()
        else:
            network = load_network(path, source.choices, progress)
    except InputError as error:
        if not has_cells(path):
            raise
        if not (isinstance(error, UnsettledError) or any(message.cell for message in error.messages)):
            open_workbook(path, choices.encoding, progress)
        return Reading(source, stamp, None)
    return Reading(network.source, _stamp_for_project(path, network) if is_project(path) else stamp, network)


def _stamp_for_project(project: Path, network: Network) -> Stamp:
    """Empty, so that it matches nothing, if the workbook has been saved since the project was."""
    workbook = stamp_of(network.source.path) if network.source.path else ()
    saved = max((time for _, time, _ in stamp_of(project)), default=0)
    return workbook if all(time <= saved for _, time, _ in workbook) else ()
