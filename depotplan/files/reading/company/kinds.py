"""Decides which lists tell of products, periods, orders, stock or rates. All others are left to the layout."""

from dataclasses import dataclass, field

from depotplan.files.reading.company.crosstabs import unfold_crosstabs
from depotplan.files.reading.company.headings import PLACES, Holds, not_modelled
from depotplan.files.reading.company.lists import HeadedList
from depotplan.files.reading.company.renaming import split_off_stock, with_rate_headings
from depotplan.files.reading.company.sides import PRICES, is_of_production, side_of
from depotplan.files.reading.tables.vocabulary import Role, column_headed
from depotplan.model import columns
from depotplan.model.columns import Sheet
from depotplan.model.names import name_key


@dataclass
class CompanyLists:
    """`others` are left to the layout."""

    demand: list[HeadedList] = field(default_factory=list)
    supply: list[HeadedList] = field(default_factory=list)
    unit_costs: list[HeadedList] = field(default_factory=list)
    lanes: list[HeadedList] = field(default_factory=list)
    products: list[HeadedList] = field(default_factory=list)
    stock: list[HeadedList] = field(default_factory=list)
    rates: list[HeadedList] = field(default_factory=list)
    recipes: list[HeadedList] = field(default_factory=list)
    others: list[HeadedList] = field(default_factory=list)

    @property
    def known(self) -> list[HeadedList]:
        amounts = [*self.demand, *self.supply, *self.unit_costs]
        return [*amounts, *self.lanes, *self.products, *self.stock, *self.rates, *self.recipes]

    @property
    def taken(self) -> list[HeadedList]:
        """As they stand in the workbook."""
        return [each.cut_from or each for each in self.known]


def company_lists(lists: list[HeadedList], *, tells_of_demand: bool) -> CompanyLists:
    """Unless some text `tells_of_demand`, what was sent from place to place is taken for the demand."""
    lists = [with_rate_headings(each) for each in unfold_crosstabs(lists)]
    found = CompanyLists()
    for each in lists:
        _sort(each, found)
    if not found.demand and not tells_of_demand:
        found.demand = [each for each in lists if _are_past_deliveries(each)]

    has_products = any(each.holding(Holds.PRODUCT) for each in found.demand)
    has_periods = any(each.holding(Holds.PERIOD) for each in found.demand)
    # What is split by a product or period that the demand knows nothing of is the layout's to ask about.
    found.supply = [
        each
        for each in found.supply
        if (is_standard(each, columns.SUPPLY) and not each.cut_from)
        or ((has_products or not each.holding(Holds.PRODUCT)) and (has_periods or not each.holding(Holds.PERIOD)))
    ]
    if not has_products:
        found.lanes = [each for each in found.lanes if not each.holding(Holds.PRODUCT) or not _is_split(each)]
        found.unit_costs = []
        found.products = []
        found.recipes = []
    for each in (each.cut_from or each for each in lists if each not in found.known):
        stock, rest = split_off_stock(each) if has_periods else (None, each)
        found.stock += [stock] if stock else []
        found.others += [rest] if rest else []
    return found


def is_standard(rows: HeadedList, sheet: Sheet) -> bool:
    """Whether it stands on the sheet of that name, and has that sheet's required headings."""
    if not rows.is_on(sheet):
        return False
    return {column for column in sheet.columns if column.required} <= standard_columns(rows, sheet).keys()


def standard_columns(rows: HeadedList, sheet: Sheet) -> dict[columns.Column, int]:
    pairs = ((column_headed(sheet, heading), at) for at, heading in reversed(rows.headings.items()))
    return {column: at for column, at in pairs if column}


def _sort(rows: HeadedList, found: CompanyLists) -> None:
    has_origin = bool(rows.holding(Holds.ORIGIN))
    has_destination = bool(rows.holding(Holds.DESTINATION))
    has_place = bool(rows.holding(*PLACES))
    has_price = any(heading.role in PRICES for heading in rows.headings.values())
    of_rates = standard_columns(rows, columns.RATES)

    if _is_stock(rows):
        found.stock.append(rows)
    elif not has_place and (
        columns.RATES.column("up_to") in of_rates
        or (is_standard(rows, columns.RATES) and len(of_rates) == len(rows.columns))
    ):
        found.rates.append(rows)
    elif not has_place and any(not_modelled(heading) == "Bills of materials" for heading in rows.headings.values()):
        found.recipes.append(rows)
    elif not has_place:
        found.products += [rows] if rows.holding(Holds.PRODUCT) and not rows.holding(Holds.PERIOD) else []
    elif has_destination and _are_order_lines(rows):
        found.demand.append(rows)
    elif has_origin and has_destination:
        is_telling = rows.holding(Holds.PRODUCT, Holds.LOAD_SIZE) and not rows.holding(Holds.PERIOD, Holds.DEMAND)
        found.lanes += [rows] if is_telling and (has_price or is_standard(rows, columns.LANES)) else []
    elif is_standard(rows, columns.SUPPLY) and len(standard_columns(rows, columns.SUPPLY)) > 2:
        found.supply.append(rows)
    elif rows.cut_from or _is_split(rows) or (is_standard(rows, columns.DEMAND) and _is_standard_demand(rows)):
        _sort_amounts(rows, found)


def _sort_amounts(rows: HeadedList, found: CompanyLists) -> None:
    has_amounts = rows.holding(Holds.DEMAND, Holds.SUPPLY, Holds.QUANTITY)
    has_price = any(heading.role in (Role.COST, Role.HANDLING) for heading in rows.headings.values())
    side = side_of(rows)
    if has_amounts and side is Holds.DEMAND:
        found.demand.append(rows)
    elif has_amounts and side is Holds.SUPPLY:
        found.supply.append(rows)
    elif has_price and is_of_production(rows) and rows.holding(Holds.PRODUCT) and not rows.holding(Holds.DESTINATION):
        found.unit_costs.append(rows)


def _are_past_deliveries(rows: HeadedList) -> bool:
    has_price = any(heading.role in PRICES for heading in rows.headings.values())
    has_all = all(map(rows.holding, (Holds.DESTINATION, Holds.PRODUCT, Holds.QUANTITY)))
    return has_all and not has_price


def _is_standard_demand(rows: HeadedList) -> bool:
    """A plain list of towns on a sheet called Demand is any other layout, unless its rows have to be added up."""
    towns = rows.texts(standard_columns(rows, columns.DEMAND)[columns.DEMAND.column("town")])
    return bool(rows.holding(Holds.PRODUCT, Holds.PERIOD)) or len(towns.names) < len(rows.rows)


def _is_stock(rows: HeadedList) -> bool:
    figures = [column for column in standard_columns(rows, columns.STOCK) if not column.kind.is_text]
    is_called_stock = name_key(rows.sheet.name) in ("stock", "stocks")
    return (
        is_called_stock
        and not rows.cut_from
        and (bool(figures) or (is_standard(rows, columns.STOCK) and not rows.holding(Holds.SUPPLY, Holds.QUANTITY)))
    )


def _is_split(rows: HeadedList) -> bool:
    return any(len(rows.texts(column).in_use) > 1 for column in rows.holding(Holds.PRODUCT, Holds.PERIOD))


def _are_order_lines(rows: HeadedList) -> bool:
    """They have a date or an order's number, or say where each was shipped from and name a town more than once."""
    if not rows.holding(Holds.DEMAND, Holds.QUANTITY) or rows.holding(Holds.SUPPLY):
        return False
    if any(
        rows.headings[column].has({"date", "order", "invoice"}) for column in rows.holding(Holds.PERIOD, Holds.CODE)
    ):
        return True
    towns = rows.texts(rows.holding(Holds.DESTINATION)[0])
    is_towns_sheet = is_standard(rows, columns.TOWNS)
    return bool(rows.holding(Holds.CURRENT_DEPOT)) and len(towns.names) < len(rows.rows) and not is_towns_sheet
