"""Asks where to write a file, and writes it in the background."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QFileDialog, QWidget

from depotplan.files.samples import SAMPLES
from depotplan.gui.jobs import Jobs
from depotplan.gui.plain import ask, show_error
from depotplan.model.messages import Level, Message
from depotplan.model.network import Network
from depotplan.model.progress import Progress
from depotplan.results.plan import Plan

Write = Callable[[Path, Progress], object]
Guard = Callable[[QWidget, Callable[[str], object]], object]
"""Lets an export go on unless its figures are out of date, and gives it the warning to carry, if there is one."""
_Warned = TypeVar("_Warned", Plan, Network)

_KINDS = {
    ".xlsx": "Excel workbook",
    ".csv": "CSV file",
    ".pdf": "PDF report",
    ".png": "PNG picture",
    ".svg": "SVG drawing",
    ".min": "DIMACS file",
    ".depotplan": "depotplan project",
}
_LONGEST_NAME = 100
_SHORTEST_NAME = 20
_LONGEST_FOR_EXCEL = 218 - len("/.xlsx")


def unguarded(_: QWidget, then: Callable[[str], object]) -> None:
    then("")


def warned(subject: _Warned, caveat: str) -> _Warned:
    return replace(subject, messages=(Message(Level.WARNING, caveat), *subject.messages)) if caveat else subject


def documents_folder() -> Path:
    folder = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
    return folder if folder.is_dir() else Path.home()


def is_sample(path: Path) -> bool:
    return any(path == sample.path for sample in SAMPLES.values())


def suggested_path(network: Network, ending: str = "", folder: Path | None = None) -> Path:
    """A name without a suffix, such as "ireland plan", by default beside the workbook unless that is a sample."""
    source = network.source.path
    folder = folder or (
        source.parent if source and source.parent.is_dir() and not is_sample(source) else documents_folder()
    )
    # Excel cannot open a path that is too long, and takes square brackets for a part of a formula.
    name = " ".join(
        re.sub(r'[\\/:*?"<>|\[\]\x00-\x1f]', " ", f"{source.stem if source else 'Pasted table'} {ending}").split()
    )
    room = max(_SHORTEST_NAME, min(_LONGEST_NAME, _LONGEST_FOR_EXCEL - len(str(folder))))
    # The end says which scenario and which kind of file it is.
    return folder / (name if len(name) <= room else f"{name[: room // 2 - 1]}…{name[-(room // 2) :]}")


def ask_path(
    parent: QWidget, title: str, suggestion: Path, suffixes: Sequence[str], then: Callable[[Path], object]
) -> None:
    """Calls `then` with a path that ends in one of the suffixes, unless the user cancels."""
    filters = {f"{_KINDS.get(suffix, suffix)} (*{suffix})": suffix for suffix in suffixes}
    first = suggestion if suggestion.suffix.lower() in suffixes else Path(f"{suggestion}{suffixes[0]}")
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(first), ";;".join(filters))
    if not name:
        return
    if Path(name).suffix.lower() in suffixes:
        then(Path(name))
        return
    # The file dialog asked about replacing the name as typed, not this one.
    path = Path(name + filters.get(chosen, suffixes[0]))
    if path.exists():
        ask(parent, f"{path.name} already exists.", "Do you want to replace it?", {"Replace": lambda: then(path)})
    else:
        then(path)


def write_file(
    parent: QWidget, jobs: Jobs, path: Path, write: Write, on_written: Callable[[Path], object] | None = None
) -> None:
    """Runs `write` off the GUI thread, and shows its error."""

    def done(_: object) -> None:
        if on_written:
            on_written(path)
        jobs.wrote.emit(path)

    jobs.start(
        path,
        lambda progress: write(path, progress),
        done,
        title=f"Writing {path.name}",
        on_error=lambda error: show_error(parent, f"{path.name} was not written.", error),
        owner=parent,
    )


def save_as(parent: QWidget, jobs: Jobs, title: str, suggestion: Path, suffixes: Sequence[str], write: Write) -> None:
    ask_path(parent, title, suggestion, suffixes, lambda path: write_file(parent, jobs, path, write))
