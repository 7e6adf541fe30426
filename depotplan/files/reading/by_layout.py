"""Reads a network from where its figures stand and what their headings say, with no help from formulas.

A tidy standard workbook goes straight through `standard`. Any other takes these steps, each a package:

1. `labelling` settles which cells are names, headings, figures and totals.
2. `finding` finds every table that might matter.
3. `choosing` picks those that make up the network, on the sheet that `model_sheet` settles, and asks where two
   readings remain.
4. `building` reads their values, checks them, and makes the network.
5. `accounting` sees that every other figure has a reason to be left out, or a warning.

The standard workbook shares the last two. `tables` holds the types and the words that all the steps use.
Lists by product, period or order are first taken out by `company`, and joined to the network afterwards.
"""

from depotplan.files.reading.company.reading import read_with_company_lists
from depotplan.files.reading.finding.every_table import find_tables
from depotplan.files.reading.finding.marked_ranges import find_marked
from depotplan.files.reading.formats.cells import Workbook
from depotplan.files.reading.labelling.totals import label_totals
from depotplan.files.reading.model_sheet import build_model
from depotplan.files.reading.report import Report
from depotplan.files.reading.standard.reading import as_standard, read_standard
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.page import Lexicon, Page
from depotplan.model.network import Network
from depotplan.model.progress import Progress


def read_by_layout(book: Workbook, report: Report, progress: Progress) -> Network | None:
    return read_with_company_lists(book, report, progress, _read_one_product)


def _read_one_product(book: Workbook, report: Report, progress: Progress) -> Network | None:
    lexicon = Lexicon(book.sheets, progress)
    decimal = report.choices.decimal or lexicon.decimal_mark(book)
    pages = [Page.of(sheet, book, lexicon, decimal, progress) for sheet in book.sheets]
    context = Context(book, pages, report, decimal, progress)
    marked = find_marked(context)
    if report.failed:
        return None
    label_totals(context)
    is_guided = report.choices.sheet or report.choices.ranges
    if not is_guided and (standard := as_standard(pages)):
        return read_standard(standard, context)
    return build_model(find_tables(context), marked, context)
