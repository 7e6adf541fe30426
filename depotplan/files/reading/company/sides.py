"""Whether a list of places tells of demand, of supply, or of what it costs to make things."""

from depotplan.files.reading.company.headings import PLACES, Holds
from depotplan.files.reading.company.lists import HeadedList
from depotplan.files.reading.tables.vocabulary import Role, Tier

PRICES = (Role.COST, Role.DISTANCE, Role.RATE)
_NO_AMOUNTS = (*PRICES, Role.FLOW, Role.PROFIT, Role.FIXED, Role.HANDLING, Role.RESULT)
_OF_DEMAND = {"sales", "sale", "orders", "customers"}
_OF_PRODUCTION = {"production", "manufacturing", "making", "purchase", "purchasing", "procurement", "sourcing"}


def side_of(rows: HeadedList) -> Holds | None:
    """Demand or supply: by its figures' headings, else by its title, else by its places' heading."""
    if len(given := {rows.holds[column] for column in rows.holding(Holds.DEMAND, Holds.SUPPLY)}) == 1:
        return given.pop()
    title = rows.title
    if given or title.role in _NO_AMOUNTS:
        return None
    if title.role is Role.DEMAND or title.has(_OF_DEMAND):
        return Holds.DEMAND
    if title.role in (Role.SUPPLY, Role.CAPACITY):
        return Holds.SUPPLY
    tiers = [rows.headings[column].tier for column in rows.holding(*PLACES)]
    tier = next((each for each in (title.tier, *tiers) if each is not None), None)
    if tier is None:
        return None
    return Holds.DEMAND if tier is Tier.SINK else Holds.SUPPLY


def is_of_production(rows: HeadedList) -> bool:
    """A cost for each product at a warehouse would be one of handling, which is another thing."""
    return any(term.has(_OF_PRODUCTION) for term in (rows.title, *rows.headings.values()))
