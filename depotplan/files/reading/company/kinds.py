"""Decides which lists tell of products, periods, orders, stock or rates. All others are left to the layout."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from depotplan.files.reading.company.calendar import is_period
from depotplan.files.reading.company.headings import Holds, not_modelled
from depotplan.files.reading.company.lists import HeadedList
from depotplan.files.reading.tables import words
from depotplan.files.reading.tables.vocabulary import Role, Term, Tier, column_headed, term_of
from depotplan.model import columns
from depotplan.model.columns import Sheet
from depotplan.model.names import name_key

_PLACES = (Holds.DESTINATION, Holds.PLACE, Holds.ORIGIN)
_PRICES = (Role.COST, Role.DISTANCE, Role.RATE)
_OF_DEMAND = {"sales", "sale", "orders", "customers"}


@dataclass(frozen=True)
class Amounts:
    """A list of demand or supply. `across` names the product or period of each column, where there is one for each."""

    rows: HeadedList
    across: dict[int, str] = field(default_factory=dict)
    across_holds: Holds = Holds.OTHER

    def has(self, holds: Holds) -> bool:
        return self.across_holds is holds or bool(self.rows.holding(holds))


@dataclass
class CompanyLists:
    demand: list[Amounts] = field(default_factory=list)
    supply: list[Amounts] = field(default_factory=list)
    lanes: list[HeadedList] = field(default_factory=list)
    products: list[HeadedList] = field(default_factory=list)
    stock: list[HeadedList] = field(default_factory=list)
    rates: list[HeadedList] = field(default_factory=list)
    recipes: list[HeadedList] = field(default_factory=list)

    @property
    def taken(self) -> list[HeadedList]:
        amounts = [each.rows for each in (*self.demand, *self.supply)]
        return [*amounts, *self.lanes, *self.products, *self.stock, *self.rates, *self.recipes]


def company_lists(lists: list[HeadedList]) -> CompanyLists:
    found = CompanyLists()
    for each in lists:
        _sort(each, found)
    if not found.demand:
        _find_a_column_for_each_product([each for each in lists if each not in found.taken], lists, found)

    has_products = any(each.has(Holds.PRODUCT) for each in found.demand)
    has_periods = any(each.has(Holds.PERIOD) for each in found.demand)
    # What is split by a product or period that the demand knows nothing of is the layout's to ask about.
    found.supply = [
        each
        for each in found.supply
        if (has_products or not each.has(Holds.PRODUCT) or is_standard(each.rows, columns.SUPPLY))
        and (has_periods or not each.has(Holds.PERIOD) or is_standard(each.rows, columns.SUPPLY))
    ]
    if not has_products:
        found.lanes = [each for each in found.lanes if not each.holding(Holds.PRODUCT) or not _is_split(each)]
        found.products = []
        found.recipes = []
    return found


def is_standard(rows: HeadedList, sheet: Sheet) -> bool:
    """Whether it stands on the sheet of that name, and has that sheet's required headings."""
    if name_key(rows.sheet.name).removesuffix("s") != name_key(sheet.name).removesuffix("s"):
        return False
    return {column for column in sheet.columns if column.required} <= standard_columns(rows, sheet).keys()


def standard_columns(rows: HeadedList, sheet: Sheet) -> dict[columns.Column, int]:
    pairs = ((column_headed(sheet, heading), at) for at, heading in reversed(rows.headings.items()))
    return {column: at for column, at in pairs if column}


def _sort(rows: HeadedList, found: CompanyLists) -> None:
    has_origin = bool(rows.holding(Holds.ORIGIN))
    has_destination = bool(rows.holding(Holds.DESTINATION))
    has_place = bool(rows.holding(*_PLACES))
    has_price = any(heading.role in _PRICES for heading in rows.headings.values())
    of_rates = standard_columns(rows, columns.RATES)
    months = {
        at: heading.text for at, heading in rows.headings.items() if is_period(heading.text) and rows.has_figures(at)
    }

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
        found.demand.append(Amounts(rows))
    elif has_origin and has_destination:
        is_telling = rows.holding(Holds.PRODUCT, Holds.LOAD_SIZE) and not rows.holding(Holds.PERIOD, Holds.DEMAND)
        found.lanes += [rows] if is_telling and (has_price or is_standard(rows, columns.LANES)) else []
    elif len(months) > 1:
        _add_amounts(Amounts(rows, months, Holds.PERIOD), _side(rows), found)
    elif is_standard(rows, columns.SUPPLY) and len(standard_columns(rows, columns.SUPPLY)) > 2:
        found.supply.append(Amounts(rows))
    elif _is_split(rows) or (is_standard(rows, columns.DEMAND) and _is_standard_demand(rows)):
        _add_amounts(Amounts(rows), _side(rows), found)


def _add_amounts(amounts: Amounts, side: Holds | None, found: CompanyLists) -> None:
    if amounts.across or amounts.rows.holding(Holds.DEMAND, Holds.SUPPLY, Holds.QUANTITY):
        if side is Holds.DEMAND:
            found.demand.append(amounts)
        elif side is Holds.SUPPLY:
            found.supply.append(amounts)


def _is_standard_demand(rows: HeadedList) -> bool:
    """A plain list of towns on a sheet called Demand is any other layout, unless its rows have to be added up."""
    towns = rows.texts(standard_columns(rows, columns.DEMAND)[columns.DEMAND.column("town")])
    return bool(rows.holding(Holds.PRODUCT, Holds.PERIOD)) or len(towns.names) < len(rows.rows)


def _is_stock(rows: HeadedList) -> bool:
    figures = [column for column in standard_columns(rows, columns.STOCK) if not column.kind.is_text]
    is_called_stock = name_key(rows.sheet.name) in ("stock", "stocks")
    return is_called_stock and (
        bool(figures) or (is_standard(rows, columns.STOCK) and not rows.holding(Holds.SUPPLY, Holds.QUANTITY))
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


def _side(rows: HeadedList) -> Holds | None:
    """Whether it gives demand or supply: by its figures' headings, else its sheet's name, else its places' heading."""
    if len(given := {rows.holds[column] for column in rows.holding(Holds.DEMAND, Holds.SUPPLY)}) == 1:
        return given.pop()
    title = term_of(rows.sheet.name)
    if given or title.role in (*_PRICES, Role.FLOW, Role.PROFIT, Role.FIXED, Role.HANDLING, Role.RESULT):
        return None
    if title.role is Role.DEMAND or title.has(_OF_DEMAND):
        return Holds.DEMAND
    if title.role in (Role.SUPPLY, Role.CAPACITY):
        return Holds.SUPPLY
    tiers = [rows.headings[column].tier for column in rows.holding(*_PLACES)]
    tier = next((each for each in (title.tier, *tiers) if each is not None), None)
    return None if tier is None else Holds.DEMAND if tier is Tier.SINK else Holds.SUPPLY


def _find_a_column_for_each_product(others: list[HeadedList], lists: list[HeadedList], found: CompanyLists) -> None:
    """The same products head columns in a list of depots and in a list of towns."""
    candidates = [(each, _tags(each)) for each in others if len(each.holding(*_PLACES)) == 1]
    for towns, wanted in candidates:
        for depots, supplied in candidates:
            shared = set(map(name_key, wanted.values())) & set(map(name_key, supplied.values()))
            if len(shared) < 2 or (_side(towns), _side(depots)) != (Holds.DEMAND, Holds.SUPPLY):
                continue
            # In a grid the headings are places too.
            if not shared & set(_listed_names(lists)):
                found.demand.append(Amounts(towns, wanted, Holds.PRODUCT))
                found.supply.append(Amounts(depots, supplied, Holds.PRODUCT))
                return


def _tags(rows: HeadedList) -> dict[int, str]:
    """For each column of figures, the product that its heading may name: "Feed", "Feed (t)" or "Feed demand"."""
    tags = {column: _tag(heading) for column, heading in rows.headings.items() if rows.has_figures(column)}
    return {column: tag for column, tag in tags.items() if tag and rows.holds[column] not in (*_PLACES, Holds.CODE)}


def _tag(heading: Term) -> str:
    if heading.role not in (Role.NONE, Role.SPLIT, Role.DEMAND, Role.SUPPLY, Role.CAPACITY) or name_key(
        heading.text
    ) in ("x", "y"):
        return ""
    amounts = words.DEMAND | words.SUPPLY | words.CAPACITY | {"of", "for"}
    parts = heading.text.partition("(")[0].replace("_", " ").split()
    return " ".join(part for part in parts if not term_of(part).has(amounts)).strip(" -:")


def _listed_names(lists: list[HeadedList]) -> Iterable[str]:
    for each in lists:
        if not each.holding(Holds.PRODUCT):
            yield from map(name_key, each.texts(int(each.columns[0])).names)
