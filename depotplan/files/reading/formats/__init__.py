"""Turns a file of any format into cells. The format is told by the file's first bytes, not by its name."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from zipfile import ZipFile

from depotplan.files.reading.formats.archive import Archive
from depotplan.files.reading.formats.cells import Workbook, too_large
from depotplan.files.reading.formats.delimited import read_tables
from depotplan.files.reading.formats.ods import read_ods
from depotplan.files.reading.formats.xlsx import read_xlsx
from depotplan.model.messages import DepotplanError, InputError
from depotplan.model.progress import Cancelled, Progress

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
MOST_BYTES = 2 << 30
_ZIP, _COMPOUND = b"PK", b"\xd0\xcf\x11\xe0"


def open_workbook(path: Path, encoding: str, progress: Progress) -> Workbook:
    with plain_failures(path.name):
        if path.is_dir():
            return read_tables([(file.stem, whole_file(file)) for file in _tables_in(path)], encoding, progress)
        with path.open("rb") as file:
            head = file.read(512)
        if head.startswith((_ZIP + b"\3\4", _ZIP + b"\5\6")):
            with ZipFile(path) as packed:
                return _read_archive(path, Archive(packed, progress))
        if head.startswith(_COMPOUND):
            from depotplan.files.reading.formats.xls import read_xls

            return read_xls(whole_file(path), progress)
        is_markup = (
            head.lstrip(b"\xef\xbb\xbf \r\n").lower().startswith((b"<?xml", b"<html", b"<!doc", b"<table", b"%pdf"))
        )
        if is_markup or (head and path.suffix.lower() in (".xlsx", ".xlsm", ".ods")):
            raise InputError(f"{path.name} is not a workbook, or is damaged. Open it in Excel and save it as .xlsx.")
        return read_tables([(path.stem, whole_file(path))], encoding, progress)


def open_text(text: str, progress: Progress) -> Workbook:
    """A table from the clipboard."""
    with plain_failures("The pasted table"):
        return read_tables([("Pasted", text)], "", progress)


def whole_file(path: Path) -> bytes:
    if path.stat().st_size > MOST_BYTES:
        raise too_large(path.name)
    data = path.read_bytes()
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
    if "xl/workbook.bin" in archive or "_rels/.rels" not in archive:
        raise InputError(f"{path.name} is in a format that cannot be read. Save it from Excel as .xlsx.")
    return read_xlsx(archive)
