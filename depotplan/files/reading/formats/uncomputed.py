"""Decides whether the results stored with a workbook's formulas were ever computed.

A program that writes formulas without computing them stores no result, which is plain to see, or else a 0 or an empty
text, which looks like a true one. Those are judged by what is known of the writer and by the other formulas' results.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from enum import Enum, auto

from depotplan.files.reading.formats.cells import SheetBuilder, Workbook
from depotplan.files.reading.formats.solver import solver_settings
from depotplan.model.progress import Progress


class Writer(Enum):
    """What a file shows of the program that wrote it."""

    COMPUTES = auto()
    """A spreadsheet program."""
    UNKNOWN = auto()
    MAY_NOT_COMPUTE = auto()
    """A library that computes only when told to, or any writer that asks Excel to compute on opening."""
    STORES_ZEROS = auto()
    """A library that stores 0 wherever the script gives it no result."""


def workbook_of(
    builders: Sequence[SheetBuilder], names: Iterable[tuple[str, str, str]], writer: Writer, progress: Progress
) -> Workbook:
    """Finishes the sheets. `names` are the defined names, as (sheet, name, formula)."""
    has_results = any(builder.has_results() for builder in builders)
    computed_nothing = writer is Writer.MAY_NOT_COMPUTE and not has_results
    for builder in builders:
        if computed_nothing or writer is Writer.STORES_ZEROS:
            builder.discard_zero_results()
        if computed_nothing:
            builder.discard_empty_results()
    book = Workbook([builder.finish(progress) for builder in builders], *solver_settings(names))
    # A script may have added formulas of its own to a workbook whose other formulas Excel had computed.
    in_doubt = writer is Writer.MAY_NOT_COMPUTE or (writer is Writer.UNKNOWN and not has_results)
    return replace(book, zeros_in_doubt=in_doubt)
