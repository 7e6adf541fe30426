"""Reads a company's lists, has the rest of the workbook read by its layout, and joins the two."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from depotplan.files.reading.choices import ADD_UP, IGNORE, Option
from depotplan.files.reading.company.headings import LIST_ROLES, PLACES, Holds, period_of_limit
from depotplan.files.reading.company.joining import Joiner, simplified
from depotplan.files.reading.company.kinds import CompanyLists, company_lists, is_standard
from depotplan.files.reading.company.lists import HeadedList, lists_on
from depotplan.files.reading.company.own_costs import option_of_each_product, with_own_costs
from depotplan.files.reading.company.records import RecordReader, Records
from depotplan.files.reading.company.reducing import Reduction
from depotplan.files.reading.company.renaming import stock_heading
from depotplan.files.reading.company.scope import Scope, names_in, period_scope, product_scope
from depotplan.files.reading.company.truck_size import with_costs_per_unit
from depotplan.files.reading.formats.cells import Area, CellSheet, Workbook
from depotplan.files.reading.report import Report
from depotplan.files.reading.tables.page import cells_in
from depotplan.files.reading.tables.vocabulary import Role, term_of
from depotplan.model import columns
from depotplan.model.columns import Sheet
from depotplan.model.messages import Level
from depotplan.model.names import Names, name_key
from depotplan.model.network import Network
from depotplan.model.progress import Progress

_MOST_TEXTS = 2000

ReadLayout = Callable[[Workbook, Report, Progress], Network | None]


@dataclass(frozen=True)
class _Read:
    """At most one of each of the lists of demand and supply."""

    demand: list[Records]
    supply: list[Records]
    unit_costs: list[Records]
    lanes: list[Records]
    products: list[Records]
    stock: list[Records]
    rates: list[Records]


def read_with_company_lists(
    book: Workbook, report: Report, progress: Progress, read_layout: ReadLayout
) -> Network | None:
    """A workbook that has no such lists goes to `read_layout` as it is."""
    lists = _lists_in(book, report)
    found = company_lists(lists, tells_of_demand=_tells_of_demand(book.sheets))
    read_layout = partial(_read_sharing_out_trucks, read_layout)
    wanted_sheet = name_key(report.choices.sheet)
    if not found.taken or (wanted_sheet and all(name_key(each.sheet.name) != wanted_sheet for each in found.taken)):
        _refuse_idle_marks(report)
        return None if report.failed else read_layout(book, report, progress)

    # An order book may lie beside a model that has nothing to do with it.
    is_unrelated = found.demand and not any(_shares_a_name(each, book) for each in found.demand)
    alone = Report(report.choices)
    if is_unrelated and (network := read_layout(book, alone, progress)):
        report.take_over(alone)
        for area in (each.whole_area for each in found.taken):
            report.warn(f"{area} was not used, as its places are not those of the other tables.", area.first)
        return network

    progress.report("Reading products and periods")
    read = _read_lists(found, RecordReader(book, report, progress), report)
    others = found.others
    products = product_scope(_product_names(read), report)
    periods = Scope.apart([])
    if read.demand:
        periods = period_scope(read.demand[0], names_in(read.supply, "period"), _limits_are_for(read, lists), report)
    if report.failed:
        return None

    if len(periods.names) > 1 and not read.stock:
        _warn_of_unread_stock(book, report)

    reduction = Reduction(book, found.taken, others)
    for records in read.demand:
        _warn_of_other_demand(others, report)
        reduction.add_towns(records)
    for records in read.supply:
        reduction.add_depots(records)
    reduction.give_depots_a_supply()
    for records in read.lanes:
        reduction.add_lanes(records)
    network = _read_the_rest(reduction.workbook(), found, products.names, report, progress, read_layout)
    return network and _joined(network, read, Joiner(products, periods, report))


def _lists_in(book: Workbook, report: Report) -> list[HeadedList]:
    """None in a Solver model, whose formulas say more, or where the planner has marked plain amounts."""
    choices = report.choices
    marks = tuple(
        (Holds(role), area)
        for role, cells in choices.ranges.items()
        if role in tuple(Holds)
        for text in cells
        if (area := Area.parse(text, choices.sheet or book.sheets[0].name))
    )
    has_list_marks = any(holds in LIST_ROLES for holds, _ in marks)
    if not has_list_marks and (book.adjustable or marks):
        return []
    ignored = [area for text in choices.ranges.get(IGNORE, ()) if (area := Area.parse(text, choices.sheet))]
    lists = []
    for sheet in (sheet for sheet in book.sheets if sheet.contents.size and not sheet.hidden):
        is_ignored = cells_in(sheet, ignored)
        for each in lists_on(sheet, marks):
            if is_ignored.any():
                columns_kept = each.columns[~is_ignored[each.rows][:, each.columns].all(axis=0)]
                each = replace(
                    each, rows=each.rows[~is_ignored[each.rows][:, columns_kept].any(axis=1)], columns=columns_kept
                )
            lists += [each] if len(each.rows) and len(each.columns) else []
    return lists


def _shares_a_name(demand: HeadedList, book: Workbook) -> bool:
    """Whether another sheet names one of its places. With no other sheet that has demand, it need not."""
    others = [sheet for sheet in book.sheets if sheet.name != demand.sheet.name]
    if not _tells_of_demand(others):
        return True
    elsewhere = {name_key(text) for sheet in others for text in sheet.texts}
    places = demand.holding(*PLACES)
    return any(name_key(name) in elsewhere or name.isdecimal() for at in places for name in demand.texts(at).in_use)


def _tells_of_demand(sheets: list[CellSheet]) -> bool:
    return any(
        term_of(text).role is Role.DEMAND for sheet in sheets for text in (sheet.name, *sheet.texts[:_MOST_TEXTS])
    )


def _read_sharing_out_trucks(
    read_layout: ReadLayout, book: Workbook, report: Report, progress: Progress
) -> Network | None:
    """Reads a second time if the first finds costs for whole trucks, and the workbook says what one holds."""
    first = Report(report.choices)
    network = read_layout(book, first, progress)
    if divided := with_costs_per_unit(book, first, report):
        report.shared_out = first.by_the_load
        return read_layout(divided, report, progress)
    report.take_over(first)
    return network


def _warn_of_unread_stock(book: Workbook, report: Report) -> None:
    for sheet in book.sheets:
        for text in filter(stock_heading, sheet.texts[:_MOST_TEXTS]):
            report.warn(
                f'"{text}" on {sheet.name} was not used, and no stock is held. '
                "List the places that hold any on a sheet Stock."
            )


def _refuse_idle_marks(report: Report) -> None:
    for role in (role for role in LIST_ROLES if report.choices.ranges.get(role)):
        report.error(
            f"The cells marked as {role} are not in a list that could be read. It needs a row of headings, a column of "
            'places and one of figures. Mark those too, as "to names" and "demand", or "from names" and "supply".'
        )


def _read_lists(found: CompanyLists, reader: RecordReader, report: Report) -> _Read:
    for recipes in found.recipes:
        area = recipes.whole_area
        report.warn(f"{area} was not used. Bills of materials are not modelled.", area.first)
    for name, lists in (("stock", found.stock), ("rates", found.rates)):
        for further in lists[1:]:
            cell = further.cell(0, int(further.columns[0]))
            report.error(
                f"{cell}: there is a list of {name} on {lists[0].sheet.name} already. Make one list of the two.", cell
            )
    supply = [reader.amounts(each, columns.SUPPLY) for each in _one_of(found.supply, columns.SUPPLY, report)]
    unit_costs = [reader.amounts(each, columns.SUPPLY) for each in _one_of(found.unit_costs, columns.SUPPLY, report)]
    return _Read(
        demand=[reader.amounts(each, columns.DEMAND) for each in _one_of(found.demand, columns.DEMAND, report)],
        supply=supply or unit_costs,
        unit_costs=unit_costs if supply else [],
        lanes=list(map(reader.lanes, found.lanes)),
        products=[reader.standard(each, columns.PRODUCTS) for each in found.products],
        stock=[reader.standard(each, columns.STOCK) for each in found.stock[:1]],
        rates=[reader.standard(each, columns.RATES) for each in found.rates[:1]],
    )


def _one_of(candidates: list[HeadedList], sheet: Sheet, report: Report) -> list[HeadedList]:
    if len(candidates) < 2:
        return candidates
    areas = [each.whole_area for each in candidates]
    names = [area.sheet for area in areas]
    options = [Option(str(area), area.sheet if names.count(area.sheet) == 1 else str(area), area) for area in areas]
    (chosen,) = report.choose(f"Several lists give the {sheet.name.lower()}. Which is to be planned?", options)
    return [candidates[chosen]]


def _product_names(read: _Read) -> list[str]:
    """In the order of the Products sheet, if there is one. Without it, a misspelling in Supply is a product too."""
    if not names_in(read.demand, "product"):
        return []
    names = [*names_in(read.products, "names"), *names_in([*read.demand, *read.supply], "product")]
    repeated = Names(names)
    return [name for position, name in enumerate(repeated) if repeated.find(name) == position]


def _limits_are_for(read: _Read, lists: list[HeadedList]) -> str:
    """A kind of period that a heading names, or "period" where the sheets themselves are by period."""
    for each in lists:
        for column in each.holding(Holds.SUPPLY):
            if period := period_of_limit(each.headings[column]):
                return period
    demand = read.demand[0]
    is_by_period = (
        is_standard(demand.source, columns.DEMAND) and "period" in demand.column and not demand.source.cut_from
    )
    return "period" if is_by_period or read.stock or names_in(read.supply, "period") else ""


def _warn_of_other_demand(others: list[HeadedList], report: Report) -> None:
    for each in others:
        for column in each.holding(Holds.DEMAND) if each.holding(Holds.DESTINATION) else ():
            area = each.area(column)
            report.warn(
                f"{area} was not used, as the demand is given by product, period or order elsewhere.", area.first
            )


def _read_the_rest(
    book: Workbook, found: CompanyLists, products: Names, report: Report, progress: Progress, read_layout: ReadLayout
) -> Network | None:
    taken = [each.whole_area for each in found.taken]
    sheet = report.choices.sheet
    ranges = {
        role: tuple(
            text
            for text in cells
            if not any((Area.parse(text, sheet or area.sheet) or area).overlaps(area) for area in taken)
        )
        for role, cells in report.choices.ranges.items()
    }
    use = [answer for answer in report.choices.use if name_key(answer) not in report.answers_used - {ADD_UP}]
    choices = replace(
        report.choices, sheet="", ranges={role: cells for role, cells in ranges.items() if cells}, use=tuple(use)
    )

    def read(option: Option | None) -> tuple[Network | None, Report]:
        own = Report(replace(choices, use=(*use, option.value) if option else choices.use))
        return read_layout(book, own, progress), own

    def read_for_product(option: Option) -> Network | None:
        network, own = read(option)
        _pass_on(own, report, taken, with_questions=network is None)
        return network

    network, own = read(None)
    if options := option_of_each_product(own, products):
        return with_own_costs(options, read_for_product)
    _pass_on(own, report, taken, with_questions=True)
    return network


def _pass_on(own: Report, report: Report, taken: list[Area], *, with_questions: bool) -> None:
    """All that the layout had to say, except what it says it read from the figures that stood in."""
    reduced = {area.sheet for area in taken}
    report.questions += own.questions if with_questions else []
    report.answers_used |= own.answers_used
    report.found += [
        (role, area) for role, area in own.found if area.sheet not in reduced or role in ("latitude", "longitude")
    ]
    for message in own.messages:
        is_restated = message in own.restated
        if not (is_restated and message.level is Level.NOTE and message.cell and message.cell.sheet in reduced):
            report.say(message.level, message.text, message.cell, *message.fixes)
            report.restated |= {message} if is_restated else set()


def _joined(network: Network, read: _Read, joiner: Joiner) -> Network | None:
    def chosen(records: Records) -> Records:
        return joiner.periods.chosen(joiner.products.chosen(records, "product"), "period")

    network = joiner.with_products(network, read.products)
    steps = (
        (joiner.with_demand, read.demand),
        (joiner.with_supply, read.supply),
        (joiner.with_unit_costs, read.unit_costs),
        (joiner.with_stock, read.stock),
        (joiner.with_rates, read.rates),
        (joiner.with_lanes, read.lanes),
    )
    for join, lists in steps:
        for records in lists:
            network = join(network, chosen(records))
    return None if joiner.report.failed else simplified(network)
