"""What a column of a company's list holds, by its heading."""

import re
from enum import StrEnum

from depotplan.files.reading.tables import words
from depotplan.files.reading.tables.vocabulary import Role, Term, address_field


class Holds(StrEnum):
    """Those that the planner can mark have the name of their role as their value."""

    OTHER = ""
    PRODUCT = "product"
    PERIOD = "period"
    CURRENT_DEPOT = "current depot"
    LOAD_SIZE = "load size"
    DEMAND = "demand"
    SUPPLY = "supply"
    QUANTITY = "quantity"
    ORIGIN = "from names"
    DESTINATION = "to names"
    PLACE = "place"
    CODE = "code"


LIST_ROLES = (Holds.PRODUCT, Holds.PERIOD, Holds.CURRENT_DEPOT, Holds.LOAD_SIZE)
PLACES = (Holds.DESTINATION, Holds.PLACE, Holds.ORIGIN)

_PRODUCT = {"product", "sku", "item", "commodity", "material", "article", "producto", "produit", "produto", "artikel"}
_PERIOD = {"period", "month", "week", "quarter", "year", "date", "season", "fecha", "datum", "mes", "monat", "mois"}
_OF_A_NAME = {"id", "code", "no", "nr", "number", "num", "name", "ref", "key", "description", "line"}
_OF_A_PERIOD = _OF_A_NAME | {"order", "ship", "shipping", "shipped", "delivery", "invoice", "sales", "fiscal", "of"}
_DOCUMENTS = {"order", "invoice", "row", "shipment", "delivery", "document", "transaction", "sales", "po", "so"}
_TRUCKS = {"truck", "vehicle", "lorry", "trailer", "load", "truckload", "container"}
_MONEY = {"amount", "value", "sales", "revenue", "turnover"}
_PER_PERIOD = re.compile(r"(?:per|/|\ba|each) ?(week|month|quarter|year|period)|\b(week|month|quarter)ly\b")

_NOT_MODELLED = (
    (r"lead ?time|transit|tpt|\bdays?\b", "Lead times"),
    (r"min\w*\.? ?(charge|cost|fee)", "Minimum charges"),
    (r"(min|max)\w* ?(weight|wgh|kg)|weight ?(break|band|from|to)|break", "Weight breaks"),
    (
        r"revenue|sales|profit|margin|price|discount|turnover|(net|order|line|invoice) (value|amount)",
        "Revenue and prices",
    ),
    (r"component|ingredient|bill of|\bbom\b", "Bills of materials"),
)


def holds_of(heading: Term, *, has_figures: bool) -> Holds:
    found = set(heading.words)
    if found & _PRODUCT and found <= _PRODUCT | _OF_A_NAME:
        return Holds.PRODUCT
    if found & _PERIOD and found <= _PERIOD | _OF_A_PERIOD:
        return Holds.PERIOD
    if found & _OF_A_NAME and found <= _OF_A_NAME | _DOCUMENTS:
        return Holds.CODE
    if (found & _TRUCKS and found & {"size", "capacity"}) or found == {"payload"}:
        return Holds.LOAD_SIZE
    if place := _kind_of_place(heading, has_figures=has_figures):
        return place
    if not has_figures or not_modelled(heading) == "Lead times":
        return Holds.OTHER
    if heading.role in (Role.SUPPLY, Role.CAPACITY) or {"on", "hand"} <= found:
        return Holds.OTHER if "use" in found else Holds.SUPPLY
    if heading.role is Role.DEMAND and not found & _MONEY:
        return Holds.DEMAND
    is_count = heading.role in (Role.QUANTITY, Role.FLOW) and found & words.QUANTITY - _MONEY
    return (
        Holds.QUANTITY
        if is_count or (found & {"weight", "kg", "tonnage"} and not not_modelled(heading))
        else Holds.OTHER
    )


def _kind_of_place(heading: Term, *, has_figures: bool) -> Holds | None:
    found = set(heading.words)
    if address_field(heading) or (has_figures and heading.role and not heading.names_places):
        return None
    sources = words.SOURCES | words.MIDDLES | words.HUBS
    if found & {"current", "today", "shipped", "served", "dispatched", "despatched"} and found & (sources | words.FROM):
        return Holds.CURRENT_DEPOT
    if not heading.names_places:
        return None
    if found & words.FROM:
        return Holds.ORIGIN
    if found & (words.TO | words.SINKS) or "city" in found:
        return Holds.DESTINATION
    return Holds.ORIGIN if found & sources else Holds.PLACE


def not_modelled(heading: Term) -> str:
    """What figures with this heading are, if they are of a kind that no plan takes into account."""
    text = heading.text.lower().replace("_", " ")
    return next((what for pattern, what in _NOT_MODELLED if re.search(pattern, text)), "")


def period_of_limit(heading: Term) -> str:
    """Such as "month" for "Capacity per month". Empty if the heading does not say."""
    match = _PER_PERIOD.search(heading.text.lower().replace("_", " "))
    return (match[1] or match[2]) if match else ""


def is_by_the_load(heading: Term) -> bool:
    return heading.has(_TRUCKS | {"trip", "ftl"})
