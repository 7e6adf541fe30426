"""Reads a standard workbook."""

from dataclasses import dataclass
from itertools import combinations

from depotplan.files.reading.building.network import completed_network
from depotplan.files.reading.building.place_columns import read_places
from depotplan.files.reading.building.place_figures import check_names
from depotplan.files.reading.building.place_kinds import listed_places
from depotplan.files.reading.choosing.grids import GridUse
from depotplan.files.reading.choosing.lane_tables import LaneTable, directed, with_listed_spelling
from depotplan.files.reading.choosing.namesakes import with_namesakes_apart
from depotplan.files.reading.choosing.old_shipments import aligned
from depotplan.files.reading.choosing.selection import Selection
from depotplan.files.reading.finding.settings import listed_settings
from depotplan.files.reading.standard.sheets import LISTS, StandardList, standard_grid, standard_list
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.page import Page, are_values, is_chart_sheet, is_named
from depotplan.files.reading.tables.parts import Findings, Grid, Listing, Setting
from depotplan.files.reading.tables.vocabulary import SUPPLIES, Role, column_headed
from depotplan.model.columns import DEPOTS, HUBS, LANES, ROADS, SCENARIOS, SETTINGS, TOWNS, Sheet
from depotplan.model.names import name_key
from depotplan.model.network import Network


@dataclass(frozen=True)
class StandardWorkbook:
    """`lists` has only those with rows."""

    lists: dict[Sheet, StandardList]
    grids: list[Grid]
    settings: list[Setting]

    def pairs(self, sheet: Sheet) -> list[Listing]:
        return [self.lists[sheet].pairs] if sheet in self.lists else []


def as_standard(pages: list[Page]) -> StandardWorkbook | None:
    """None unless every sheet that has a figure is a standard one, just as it is declared."""
    lists: dict[Sheet, StandardList] = {}
    charts: list[Page] = []
    settings: list[Setting] = []
    for page in (page for page in pages if page.kinds.any()):
        has_figures = are_values(page.kinds).any()
        if page.results.any() or (page.sheet.hidden and has_figures):
            return None
        if sheet := next((sheet for sheet in LISTS if is_named(page, sheet)), None):
            found = standard_list(page, sheet)
            if found is None or sheet in lists:
                return None
            if len(found.names[0]):
                lists[sheet] = found
        elif is_named(page, SETTINGS) and (rows := listed_settings(page)):
            settings += rows
        elif has_figures and is_chart_sheet(page):
            charts.append(page)
        elif has_figures:
            return None
    if DEPOTS not in lists or TOWNS not in lists:
        return None
    grids = _grids(charts, _places_and_sites(lists))
    return None if grids is None else StandardWorkbook(lists, grids, settings)


def _places_and_sites(lists: dict[Sheet, StandardList]) -> set[str]:
    keys: set[str] = set()
    for found in (lists[sheet] for sheet in (DEPOTS, HUBS, TOWNS) if sheet in lists):
        keys.update(found.names[0].name_keys)
        for sites in (each for each in found.series if each.heading.words == ("site",)):
            keys.update(name_key(sites.block.text(row)) for row in range(len(sites.axis)))
    return keys - {""}


def _grids(pages: list[Page], listed: set[str]) -> list[Grid] | None:
    grids = [grid for page in pages if (grid := standard_grid(page, listed))]
    # Two grids of costs for the very same places are rivals, which takes a question.
    has_rivals = any(a.title.role is b.title.role and aligned(a, b) is not None for a, b in combinations(grids, 2))
    return None if has_rivals or len(grids) < len(pages) else grids


def read_standard(book: StandardWorkbook, context: Context) -> Network | None:
    """None where the report has errors."""
    place_lists = [book.lists[sheet] for sheet in (DEPOTS, HUBS, TOWNS) if sheet in book.lists]
    names = [each.names[0] for each in place_lists]
    series = [column for each in place_lists for column in each.series]
    findings = Findings(
        lists=names,
        series=series,
        lanes=book.pairs(LANES),
        roads=book.pairs(ROADS),
        scenarios=book.pairs(SCENARIOS),
        settings=book.settings,
    )
    findings = with_namesakes_apart(findings, book.grids)
    names = findings.lists
    series = findings.series
    context.report.standard_lists.update(findings.standard_sheets)
    for axis in names:
        check_names(axis, context.report)
    network = read_places(listed_places(names), names, series, {}, [], context)
    selection = Selection(names, series, _lane_tables(book, findings, context), [])
    return completed_network(network, findings, selection, context)


def _lane_tables(book: StandardWorkbook, findings: Findings, context: Context) -> list[LaneTable]:
    tables = [LaneTable.of(grid.side, grid.top, GridUse(grid.title.role, (grid,))) for grid in book.grids]
    for lanes in findings.lanes:
        given = [each for each in lanes.series if column_headed(LANES, each.heading) and each.block.kinds.any()]
        tables.append(LaneTable.of(*lanes.axes, series=given))
    tables = with_listed_spelling(tables, findings.lists, context)
    supplies = [each for each in findings.series if each.role in SUPPLIES]
    demands = [each for each in findings.series if each.role is Role.DEMAND]
    return directed(tables, supplies, demands)
