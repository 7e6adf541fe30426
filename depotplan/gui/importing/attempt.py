"""One attempt at reading a file for the Import view, made off the GUI thread."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from depotplan.files.reading import DIMACS_SUFFIXES, read_network
from depotplan.files.reading.choices import Choices
from depotplan.files.reading.corrections import CellCorrections, read_corrected
from depotplan.files.reading.formats import open_text, open_workbook
from depotplan.files.reading.formats.cells import Workbook
from depotplan.files.reading.mending import correction_for
from depotplan.files.reading.workbook import Reading
from depotplan.model.messages import Fix, InputError
from depotplan.model.progress import Progress


@dataclass(frozen=True)
class Instructions:
    """All that the planner has said about how to read the file."""

    choices: Choices
    corrections: CellCorrections = ()


@dataclass(frozen=True)
class Attempt:
    """`book` has the cells as they are in the file, and `corrected` as they were read."""

    instructions: Instructions
    reading: Reading
    book: Workbook | None = None
    corrected: Workbook | None = None


def attempt(
    path: Path | None, text: str | None, book: Workbook | None, instructions: Instructions, progress: Progress
) -> Attempt:
    """Of a file, or else of a pasted text. `book` is its cells, if they have been loaded already."""
    choices = instructions.choices
    if path and path.suffix.lower() in DIMACS_SUFFIXES:
        network = read_network(path, None, progress)
        return Attempt(instructions, Reading(network, network.messages))
    if book is None and path:
        book = open_workbook(path, choices.encoding, progress)
    elif book is None:
        if text is None:
            raise InputError("A pasted table is not kept. Copy it again, and paste it.")
        book = open_text(text, progress)
    corrected, reading = read_corrected(book, path and path.absolute(), choices, instructions.corrections, progress)
    return Attempt(instructions, reading, book, corrected)


def attempt_with_fixes(path: Path | None, last: Attempt, fixes: Sequence[Fix], progress: Progress) -> Attempt:
    """Raises InputError if they cannot be made."""
    assert last.corrected
    correction = correction_for(fixes, last.corrected, last.reading.found, progress)
    if not (correction.changes or correction.spellings):
        return last
    instructions = replace(last.instructions, corrections=(*last.instructions.corrections, correction))
    return attempt(path, None, last.book, instructions, progress)
