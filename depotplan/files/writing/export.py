"""Exports plans, comparisons and other tables, as a workbook or as CSV according to the file's name."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from depotplan.files.writing.atomic import cannot_write, inputs_of
from depotplan.files.writing.comparison_sheets import write_comparison
from depotplan.files.writing.delimited import COMMAS, CsvStyle, write_csv
from depotplan.files.writing.illustrations import DrawMap
from depotplan.files.writing.origin_sheet import footer_for, write_origin
from depotplan.files.writing.plan_sheets import write_plan
from depotplan.files.writing.summary_sheet import incomplete_text
from depotplan.files.writing.table_sheet import write_table
from depotplan.files.writing.xlsx.book import Workbook, new_workbook
from depotplan.model.network import Network
from depotplan.model.progress import Progress
from depotplan.results.comparison import Comparison
from depotplan.results.plan import Plan
from depotplan.results.plan_tables import shipments_table
from depotplan.results.table import Table, text_column


def export_plan(
    plan: Plan,
    path: Path,
    progress: Progress | None = None,
    extra_tables: Sequence[Table] = (),
    *,
    csv_style: CsvStyle = COMMAS,
    draw_map: DrawMap | None = None,
    recommendation: Sequence[str] = (),
) -> None:
    """A CSV file holds the shipments. In a workbook, `extra_tables` come before the dispatch sheets.

    The paragraphs of a `recommendation` open the workbook, with the map under them.
    """

    def write(book: Workbook) -> None:
        write_plan(book, plan, extra_tables, draw_map, recommendation)

    _export(path, plan.network, progress, write, lambda: [_shipments(plan)], csv_style)


def export_comparison(
    comparison: Comparison,
    path: Path,
    progress: Progress | None = None,
    *,
    csv_style: CsvStyle = COMMAS,
    draw_map: DrawMap | None = None,
) -> None:
    """A CSV file holds a row for each scenario."""

    def write(book: Workbook) -> None:
        write_comparison(book, comparison, draw_map)

    _export(path, comparison.plans[0].network, progress, write, lambda: [comparison.table()], csv_style)


def export_tables(
    tables: Sequence[Table],
    path: Path,
    network: Network,
    progress: Progress | None = None,
    *,
    csv_style: CsvStyle = COMMAS,
) -> None:
    """The workbook also says what the tables were made from, with the network's messages."""

    def write(book: Workbook) -> None:
        footer = footer_for(network)
        for table in tables:
            write_table(book, table, footer)
        write_origin(book, network, (), network.messages, footer)

    _export(path, network, progress, write, lambda: tables, csv_style)


def _export(
    path: Path,
    network: Network,
    progress: Progress | None,
    as_workbook: Callable[[Workbook], None],
    as_csv: Callable[[], Sequence[Table]],
    csv_style: CsvStyle,
) -> None:
    progress = progress or Progress()
    if path.suffix.lower() == ".csv":
        write_csv(path, as_csv(), inputs_of(network), progress, csv_style)
    elif path.suffix.lower() == ".xlsx":
        try:
            with new_workbook(path, inputs_of(network), progress) as book:
                as_workbook(book)
        except OverflowError as error:
            raise cannot_write(path, f"{error} Export it as CSV instead.") from None
    else:
        raise cannot_write(path, "that kind of file cannot be written. End the name in .xlsx or .csv.")


def _shipments(plan: Plan) -> Table:
    """CSV has no room above its headings, so an incomplete plan says so on every row."""
    table = shipments_table(plan)
    if plan.complete:
        return table
    columns = table.columns
    if not len(table):
        columns = tuple(
            text_column(each.title, [""]) if each.kind.is_text else replace(each, values=np.array([np.nan]))
            for each in columns
        )
    warning = text_column("Warning", [incomplete_text(plan)], np.zeros(len(columns[0].values), int))
    return Table(table.name, (*columns, warning))
