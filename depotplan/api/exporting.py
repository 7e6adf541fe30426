"""Writes a result in the format that the file's name asks for.

The writers are imported when called: Qt and the compiler take longer to load than a small job takes.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from depotplan.files.writing.delimited import COMMAS, CsvStyle
from depotplan.model.messages import OutputError
from depotplan.model.progress import Progress
from depotplan.results.comparison import Comparison
from depotplan.results.plan import Plan
from depotplan.results.table import Table

if TYPE_CHECKING:
    from depotplan.drawing.theme import DepotColours


def check_export_name(path: Path) -> None:
    if path.suffix.lower() not in (".xlsx", ".csv", ".pdf"):
        raise OutputError(f"Cannot write {path.name or path}: end the name with .xlsx, .csv or .pdf.")


def write_plan(
    plan: Plan,
    path: Path,
    progress: Progress | None = None,
    *,
    tables: Sequence[Table] = (),
    comparison: Comparison | None = None,
    colours: "DepotColours | None" = None,
    csv_style: CsvStyle = COMMAS,
) -> None:
    """A CSV file holds only the shipments. A workbook or a report also has `tables`, and then the explanations.

    `comparison` and `colours` are for a report.
    """
    from depotplan.files.writing.export import export_plan
    from depotplan.planning.explain import explanation_tables

    suffix = path.suffix.lower()
    if suffix != ".csv":
        tables = [*tables, *explanation_tables(plan, progress)]
    if suffix == ".pdf":
        _write_report(plan, path, comparison, tables, progress, colours)
    else:
        export_plan(plan, path, progress, tables, csv_style=csv_style)


def write_comparison(
    comparison: Comparison, path: Path, progress: Progress | None = None, *, csv_style: CsvStyle = COMMAS
) -> None:
    """A report opens with the baseline's plan."""
    from depotplan.files.writing.export import export_comparison

    if path.suffix.lower() == ".pdf":
        _write_report(comparison.plans[0], path, comparison, (), progress, None)
    else:
        export_comparison(comparison, path, progress, csv_style=csv_style)


def _write_report(
    plan: Plan,
    path: Path,
    comparison: Comparison | None,
    tables: Sequence[Table],
    progress: Progress | None,
    colours: "DepotColours | None",
) -> None:
    try:
        from depotplan.drawing.report.pdf import write_report
    except ImportError as error:
        raise OutputError(
            f"Cannot write {path.name}: {error}. The README lists the libraries that Qt needs."
        ) from error
    write_report(plan, path, comparison, tables, progress, colours)
