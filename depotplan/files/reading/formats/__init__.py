"""Turns a file of any format into cells. The format is told by the file's first bytes, not by its name.

| Format | Read by |
| .xlsx, .xlsm | `xlsx`, and each sheet by `xlsx_sheet`: with `xlsx_scan`, or where that cannot, `xlsx_openpyxl` |
| .xlsb, .ods | `xlsb`, `ods`. These and .xlsx are zip files, which `archive` opens. |
| .xls | `xls`, with xlrd and `xls_records` |
| HTML, MHTML, Excel 2003 XML | `markup`, with `html_tables` and `html_cells`, or with `xml_2003` |
| CSV, pasted tables | `delimited` |

Each gives its cells to a `cells.SheetBuilder`. What they have in common is in `charsets` (encodings), `xml_text`,
`dates` and `uncomputed` (whether the stored results of formulas can be trusted).
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZipFile

from depotplan.files.reading.formats.archive import Archive
from depotplan.files.reading.formats.cells import Workbook, too_large
from depotplan.files.reading.formats.delimited import read_tables
from depotplan.files.reading.formats.markup import is_markup, read_markup
from depotplan.files.reading.formats.ods import read_ods
from depotplan.files.reading.formats.xlsb import read_xlsb
from depotplan.files.reading.formats.xlsx import read_xlsx
from depotplan.files.shared_access import open_shared
from depotplan.model.messages import DepotplanError, InputError
from depotplan.model.progress import Cancelled, Progress

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".xml", ".htm", ".html", ".mht", ".mhtml")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
MOST_BYTES = 2 << 30
_ZIP = (b"PK\3\4", b"PK\5\6")
# A compound file, or the bare records of Excel 2, 3, 4 and later.
_XLS = (b"\xd0\xcf\x11\xe0", b"\t\0\4\0", b"\t\2\6\0", b"\t\4\6\0", b"\t\x08\x08\0", b"\t\x08\x10\0")
_USUAL_MAIN_PARTS = ("xl/workbook.xml", "xl/workbook.bin")


def open_workbook(path: Path, encoding: str, progress: Progress) -> Workbook:
    with plain_failures(path.name):
        if path.is_dir():
            return read_tables([(file.stem, whole_file(file)) for file in _tables_in(path)], encoding, progress)
        with open_shared(path) as file:
            head = file.read(4096)
        if head.startswith(_ZIP):
            with open_shared(path) as file, ZipFile(file) as packed:
                return _read_archive(path, Archive(packed, progress))
        if head.startswith(_XLS):
            from depotplan.files.reading.formats.xls import read_xls

            return read_xls(whole_file(path), progress)
        if is_markup(head):
            return read_markup(path, whole_file(path), encoding, progress)
        if head.startswith(b"%PDF") or (head and path.suffix.lower() in (".xlsx", ".xlsm", ".xlsb", ".ods")):
            raise InputError(f"{path.name} is not a workbook, or is damaged. Open it in Excel and save it as .xlsx.")
        return read_tables([(path.stem, whole_file(path))], encoding, progress)


def open_text(text: str, progress: Progress) -> Workbook:
    """A table from the clipboard."""
    with plain_failures("The pasted table"):
        return read_tables([("Pasted", text)], "", progress)


def whole_file(path: Path) -> bytes:
    if path.stat().st_size > MOST_BYTES:
        raise too_large(path.name)
    with open_shared(path) as file:
        data = file.read()
    if not data and path.suffix.lower() not in TABLE_SUFFIXES:
        raise InputError(f"{path.name} is empty. If it is still being saved or copied, try again in a moment.")
    return data


@contextmanager
def plain_failures(name: str) -> Iterator[None]:
    """Turns whatever a missing, locked or damaged file causes into a message."""
    try:
        yield
    except (DepotplanError, Cancelled):
        raise
    except FileNotFoundError as error:
        raise InputError(f"{name} was not found. Check its name and folder.") from error
    except PermissionError as error:
        raise InputError(f"{name} cannot be opened. Close it in other programs, or check its permissions.") from error
    except MemoryError as error:
        raise InputError(f"There is not enough memory to read {name}. Close other programs and try again.") from error
    except Exception as error:
        # Damage shows as almost any exception, in zipfile, zlib, the XML parser or xlrd.
        raise InputError(
            f"{name} is damaged or was not saved completely, and cannot be read. "
            "Open it in Excel and save it again, or use an earlier copy."
        ) from error


def _tables_in(folder: Path) -> list[Path]:
    files = sorted(file for file in folder.iterdir() if file.is_file() and not file.name.startswith((".", "~$")))
    tables = [file for file in files if file.suffix.lower() in (".csv", ".tsv")]
    tables = tables or [file for file in files if file.suffix.lower() == ".txt"]
    if not tables:
        raise InputError(f"The folder {folder.name} holds no CSV files. Open a workbook, or a folder of CSV files.")
    return tables


def _read_archive(path: Path, archive: Archive) -> Workbook:
    if "content.xml" in archive or "encrypted-package" in archive:
        return read_ods(archive)
    named = [part for kind, part in archive.relations().values() if kind == "officeDocument"]
    main = next((part for part in (*named, *_USUAL_MAIN_PARTS) if part in archive), None)
    if main is None:
        raise InputError(f"{path.name} is in a format that cannot be read. Save it from Excel as .xlsx.")
    return read_xlsb(archive, main) if main.lower().endswith(".bin") else read_xlsx(archive, main)
