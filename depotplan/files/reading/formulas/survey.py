"""What a workbook's formulas say of its cells, before any network is read from them."""

from dataclasses import dataclass, replace
from pathlib import Path

from depotplan.files.reading.formats.cells import Workbook
from depotplan.files.reading.formulas.algebra.dependence import Precedents
from depotplan.files.reading.formulas.algebra.evaluation import Evaluator
from depotplan.files.reading.formulas.algebra.spreadsheet import Spreadsheet
from depotplan.files.reading.formulas.models import Model, models_in
from depotplan.files.reading.formulas.sources import written_in
from depotplan.files.reading.formulas.totals import rectangles, totals_in
from depotplan.model.progress import Progress


@dataclass(frozen=True)
class Survey:
    """`book` has its changing cells, the formulas that depend on them, and its totals marked.

    Where there are formulas no sheet is marked as `maximised`. A model's aim is asked about when the model is read,
    and without changing cells the aim is only what Solver's dialog leaves behind when it is opened.
    """

    book: Workbook
    models: dict[Model, Evaluator]
    unread: frozenset[str]
    """The sheets whose formulas are known only by their results."""


def survey(book: Workbook, path: Path | None, progress: Progress) -> Survey:
    written = written_in(path, book, progress)
    with_formulas = frozenset(sheet.name for sheet in book.sheets if path and sheet.formulas.any())
    unread = with_formulas - {cell.sheet for cell in written.formulas}
    if not written.formulas:
        return Survey(book, {}, unread)
    spreadsheet = Spreadsheet(book, written)
    found = models_in(spreadsheet, progress)
    models = {}
    if found:
        precedents = Precedents(spreadsheet, progress)
        for model in found:
            models[model] = Evaluator(spreadsheet, precedents, [] if model.is_too_large else model.cells, progress)
    book = replace(
        book,
        adjustable=list(dict.fromkeys([*book.adjustable, *(area for model in found for area in model.changing)])),
        maximised=set(),
        totals=[*book.totals, *totals_in(spreadsheet, progress)],
        dependent=rectangles([cell for evaluator in models.values() for cell in evaluator.dependent]),
    )
    return Survey(book, models, unread)
