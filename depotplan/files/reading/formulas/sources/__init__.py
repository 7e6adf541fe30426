"""Fetches the text of a workbook's formulas, names and tables, which `formats` passes over for speed."""

from pathlib import Path
from zipfile import ZipFile

from depotplan.files.reading.formats import plain_failures, whole_file
from depotplan.files.reading.formats.archive import Archive
from depotplan.files.reading.formats.cells import Workbook
from depotplan.files.reading.formulas.sources.ods import written_in_ods
from depotplan.files.reading.formulas.sources.written import MOST_FORMULAS, Written
from depotplan.files.shared_access import open_shared
from depotplan.model.messages import InputError
from depotplan.model.progress import Progress

_MOST_ODS_CELLS = 200_000
_XLS_STARTS = (b"\xd0\xcf", b"\x09\x08")


def written_in(path: Path | None, book: Workbook, progress: Progress) -> Written:
    """Empty for a workbook without formulas, which is not opened again, and for one whose formulas are damaged."""
    sheets = {sheet.name for sheet in book.sheets if 0 < sheet.formulas.sum() <= MOST_FORMULAS}
    if path is None or not sheets:
        return Written()
    try:
        with plain_failures(path.name):
            return _read(path, book, sheets, progress)
    except InputError:
        return Written()


def _read(path: Path, book: Workbook, sheets: set[str], progress: Progress) -> Written:
    if not path.is_file():
        return Written()
    with open_shared(path) as start:
        head = start.read(2)
    if head in _XLS_STARTS:
        from depotplan.files.reading.formulas.sources.xls import written_in_xls

        return written_in_xls(whole_file(path), sheets, progress)
    with open_shared(path) as packed, ZipFile(packed) as file:
        archive = Archive(file, progress)
        if "content.xml" in archive:
            # There is no quick way to the formulas of an .ods file, so a large one has to have a Solver model.
            is_small = sum(sheet.contents.size for sheet in book.sheets) <= _MOST_ODS_CELLS
            return written_in_ods(archive, sheets) if is_small or book.adjustable else Written()
        if "xl/workbook.bin" in archive:
            return Written()
        from depotplan.files.reading.formulas.sources.xlsx import written_in_xlsx

        return written_in_xlsx(file, archive, sheets)
