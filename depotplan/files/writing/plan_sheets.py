"""The sheets of a plan workbook that hold tables."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from depotplan.files.writing import look
from depotplan.files.writing.illustrations import DrawMap
from depotplan.files.writing.origin_sheet import footer_for, write_origin
from depotplan.files.writing.summary_sheet import Contents, incomplete_text, write_summary
from depotplan.files.writing.table_sheet import Line, WrittenTable, write_table
from depotplan.files.writing.xlsx.book import Workbook
from depotplan.files.writing.xlsx.sheet import MOST_COLUMNS
from depotplan.model.wording import listed
from depotplan.results import plan_tables
from depotplan.results.company_tables import company_table, names_of_tables
from depotplan.results.plan import Plan, capacity_used
from depotplan.results.scope import WHOLE
from depotplan.results.table import Table
from depotplan.results.today import against_today
from depotplan.results.volumes import volume_text, volume_unit

MOST_DISPATCH_SHEETS = 1000
_FOR_LOOKUP = ("Flow grid", "Marginal values", "Lane prices", "Sites")
"""Long tables that repeat others, or of which only the top matters on paper."""


def write_plan(
    book: Workbook,
    plan: Plan,
    extra_tables: Sequence[Table],
    draw_map: DrawMap | None,
    recommendation: Sequence[str] = (),
) -> None:
    sheets = _PlanSheets(book, plan)
    today = against_today(plan)
    if plan.costs:
        sheets.add_plan(today.table if today else None)
    for table in extra_tables:
        sheets.add(table, table.about)
    if plan.costs:
        sheets.add_dispatch_sheets()
    name = write_origin(book, plan.network, [plan.scenario], plan.messages, sheets.footer)
    sheets.contents.append((name, name, "The file, scenario, settings and warnings behind these figures."))
    write_summary(book, plan, today, sheets.written, sheets.contents, draw_map, sheets.footer, recommendation)


class _PlanSheets:
    def __init__(self, book: Workbook, plan: Plan) -> None:
        self._book = book
        self._plan = plan
        self._shipments = plan_tables.shipments_table(plan)
        self._capacity = plan.network.limit_by_period("capacity").sum(axis=0)
        self._used = capacity_used(plan).sum(axis=0)
        self.footer = footer_for(plan.network, plan.scenario.name)
        self.written: dict[str, WrittenTable] = {}
        self.contents: Contents = []
        # Any sheet may be printed or sent by itself, so each one carries the warning.
        self._alert: list[Line] = [] if plan.complete else [(f"{incomplete_text(plan)} See Summary.", look.ALERT)]

    def add(self, table: Table, about: str, if_empty: str = "None.") -> WrittenTable:
        written = write_table(
            self._book, table, self.footer, self._alert, if_empty, for_lookup=table.name in _FOR_LOOKUP
        )
        if len(written.parts) > 1:
            about += f" Too long for one sheet: it takes {listed([name for name, _, _ in written.parts])}."
        self.contents.append((written.sheet, written.sheet, about.strip()))
        return written

    def add_plan(self, today: Table | None) -> None:
        plan = self._plan
        for make, about, if_empty in (
            (lambda _: self._shipments, "What goes on each lane, and what it costs.", "Nothing is shipped."),
            (plan_tables.facilities_table, "What each depot sends, and the capacity it has left.", "None."),
            (plan_tables.towns_table, "Who serves each town, and its cost to serve.", "None."),
            (plan_tables.shortfalls_table, "Demand that is not delivered.", "None: every town gets all that it needs."),
        ):
            self._book.progress.check()
            table = make(plan)
            self.written[table.name] = self.add(table, about, if_empty)
        for name in names_of_tables(plan.network):
            table = company_table(name, plan, WHOLE)
            self.add(table, table.about)
        if today is not None:
            self.add(today, "The towns that change from their current depot.", "No town changes depot.")
        self._add_flow_grid()
        self._add_marginal_values()

    def _add_marginal_values(self) -> None:
        plan = self._plan
        is_blank = np.isnan(plan.marginal_value).all() and np.isnan(plan.marginal_cost_of_need).all()
        if is_blank and not plan.network.is_simple:
            self.contents.append(("Marginal values", "", f"Left out: {plan_tables.NOT_EXACT}"))
        else:
            self.add(plan_tables.marginal_table(plan), "What one more unit of capacity or of demand is worth.")

    def _add_flow_grid(self) -> None:
        grid = plan_tables.flow_grid_table(self._plan)
        if grid is None or len(grid.columns) > MOST_COLUMNS:
            self.contents.append(("Flow grid", "", "Left out: it would be too large. Shipments has every flow."))
            return
        unit = volume_unit(self._plan.network)
        about = f"The shipments{f' ({unit})' if unit else ''} as a grid, with the senders along the top."
        self.add(grid, about if self._plan.network.is_simple else f"{about} All products and periods are added up.")

    def add_dispatch_sheets(self) -> None:
        network = self._plan.network
        shipments = self._shipments
        places = np.flatnonzero(network.facilities.in_use)
        if len(places) > MOST_DISPATCH_SHEETS:
            text = f"Left out: there would be more than {MOST_DISPATCH_SHEETS:,}. Filter Shipments by From instead."
            self.contents.append(("Dispatch sheets", "", text))
            return
        # The shipments are in order of their senders.
        bounds = np.searchsorted(shipments.column("From").values, np.arange(network.first_town + 1))
        for place in places.tolist():
            name = network.place_names[place]
            site = network.facilities.stands_at[place]
            table = replace(shipments, name=f"Dispatch {name}", columns=shipments.columns[1:])
            title = f"Dispatch from {name}" + (f", at {site}" if site not in name else "")
            above = [(title, look.TITLE), (self._workload(place), look.QUIET), *self._alert]
            rows = slice(bounds[place], bounds[place + 1])
            written = write_table(self._book, table.taken(rows), self.footer, above, "Nothing to send.")
            self.contents.append((written.sheet, written.sheet, f"What {name} sends."))

    def _workload(self, place: int) -> str:
        plan = self._plan
        network = self._plan.network
        quantity = partial(volume_text, network)
        capacity = self._capacity[place]
        text = f"Scenario: {plan.scenario.name}."
        if np.isfinite(capacity):
            text += f" Uses {quantity(self._used[place])} of a capacity of {quantity(capacity)}"
            text += f" over {network.period_count} periods." if network.period_count > 1 else "."
        arriving = plan.shipments.taken(plan.shipments.destination == place)
        if len(arriving):
            senders, sender = np.unique(arriving.origin, return_inverse=True)
            loads = zip(senders, np.bincount(sender, arriving.volume), strict=True)
            text += f" Receives {listed([f'{quantity(load)} from {network.place_names[at]}' for at, load in loads])}."
        return text
