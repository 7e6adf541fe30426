"""Writes a result in the format that the file's name asks for.

The writers are imported when called: Qt and the compiler take longer to load than a small job takes.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from depotplan.files.writing.delimited import COMMAS, CsvStyle
from depotplan.model.messages import OutputError
from depotplan.model.network import Network
from depotplan.model.progress import Progress
from depotplan.planning.siting.study import Study
from depotplan.results.comparison import Comparison
from depotplan.results.distance_table import distance_messages, distance_table
from depotplan.results.plan import Plan
from depotplan.results.table import Table

if TYPE_CHECKING:
    from depotplan.drawing.theme import DepotColours
    from depotplan.files.writing.xlsx.drawings import Picture

_QT_REMEDY = "The README lists the libraries that Qt needs."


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

    `comparison` is for a report, and `colours` are for the map.
    """
    from depotplan.files.writing.export import export_plan
    from depotplan.planning.explain import explanation_tables
    from depotplan.planning.lane_prices import lane_prices_table

    suffix = path.suffix.lower()
    if suffix != ".csv":
        tables = [*tables, *explanation_tables(plan, progress)]
    if suffix not in (".csv", ".pdf") and (prices := lane_prices_table(plan, progress or Progress())):
        tables = [*tables, prices]
    if suffix == ".pdf":
        _write_report(plan, path, comparison, tables, progress, colours)
    else:
        export_plan(plan, path, progress, tables, csv_style=csv_style, draw_map=partial(_draw_map, plan, None, colours))


def write_study(
    study: Study, path: Path, progress: Progress | None = None, *, colours: "DepotColours | None" = None
) -> None:
    """A workbook or a report that leads with the recommendation, if the search has one to make."""
    from depotplan.files.writing.export import export_plan
    from depotplan.planning.explain import explanation_tables

    plan = study.plan
    advice = study.recommendation
    suffix = path.suffix.lower()
    if advice is None or suffix == ".csv":
        write_plan(plan, path, progress, tables=study.tables, colours=colours)
    elif suffix == ".pdf":
        _write_report(plan, path, None, explanation_tables(plan, progress), progress, colours, study)
    else:
        paragraphs = [advice.what, advice.worth, f"How sure is this? {advice.certainty}"]
        if study.among_numbers:
            paragraphs.append(study.among_numbers)
        tables = [*study.tables, *explanation_tables(plan, progress)]
        draw_map = partial(_draw_before_and_after, study, colours)
        export_plan(plan, path, progress, tables, draw_map=draw_map, recommendation=paragraphs)


def write_comparison(
    comparison: Comparison, path: Path, progress: Progress | None = None, *, csv_style: CsvStyle = COMMAS
) -> None:
    """A report opens with the baseline's plan. A workbook's map shows what the cheapest scenario changes."""
    from depotplan.files.writing.export import export_comparison

    if path.suffix.lower() == ".pdf":
        _write_report(comparison.plans[0], path, comparison, (), progress, None)
    else:
        baseline = comparison.plans[0]
        shown = comparison.cheapest or baseline
        before = baseline if shown is not baseline and baseline.costs else None
        draw_map = partial(_draw_map, shown, before, None)
        export_comparison(comparison, path, progress, csv_style=csv_style, draw_map=draw_map)


def _draw_map(plan: Plan, before: Plan | None, colours: "DepotColours | None", width: int, height: int) -> "Picture":
    try:
        from depotplan.drawing.report.workbook_map import workbook_map
    except ImportError as error:
        raise OutputError(f"Qt could not be loaded to paint it. {_QT_REMEDY}") from error
    return workbook_map(plan, before, colours, width, height)


def _draw_before_and_after(study: Study, colours: "DepotColours | None", width: int, height: int) -> "Picture":
    try:
        from depotplan.drawing.report.before_and_after import workbook_maps
    except ImportError as error:
        raise OutputError(f"Qt could not be loaded to paint it. {_QT_REMEDY}") from error
    return workbook_maps(study, colours, width, height)


def _write_report(
    plan: Plan,
    path: Path,
    comparison: Comparison | None,
    tables: Sequence[Table],
    progress: Progress | None,
    colours: "DepotColours | None",
    study: Study | None = None,
) -> None:
    try:
        from depotplan.drawing.report.pdf import write_report
    except ImportError as error:
        raise OutputError(f"Cannot write {path.name}: {error}. {_QT_REMEDY}") from error
    write_report(plan, path, comparison, tables, progress, colours, study)


def write_distances(
    network: Network, path: Path, progress: Progress | None = None, *, csv_style: CsvStyle = COMMAS
) -> None:
    from depotplan.files.writing.export import export_tables

    if path.suffix.lower() not in (".xlsx", ".csv"):
        raise OutputError(f"Cannot write {path.name or path}: end the name with .xlsx or .csv.")
    with_messages = replace(network, messages=distance_messages(network))
    export_tables([distance_table(network)], path, with_messages, progress, csv_style=csv_style)
