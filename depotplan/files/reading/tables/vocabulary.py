"""What a heading means."""

import re
import unicodedata
from enum import IntEnum, StrEnum
from functools import lru_cache
from typing import NamedTuple

from depotplan.files.reading.tables import words as w
from depotplan.model.columns import Column, Sheet


class Role(StrEnum):
    """What the figures under a heading are."""

    NONE = ""
    SUPPLY = "supply"
    CAPACITY = "capacity"
    DEMAND = "demand"
    BALANCE = "supply and demand"
    COST = "cost"
    DISTANCE = "distance"
    RATE = "cost per unit distance"
    TIME = "time"
    FIXED = "fixed cost"
    HANDLING = "handling cost"
    SHORTAGE = "shortage cost"
    MINIMUM = "minimum"
    LATITUDE = "latitude"
    LONGITUDE = "longitude"
    STATUS = "status"
    PROFIT = "profit"
    FLOW = "shipments"
    TOTAL = "total"
    RESULT = "result"
    QUANTITY = "quantity"
    SPLIT = "product or period"
    ASIDE = "aside"


SUPPLIES = (Role.SUPPLY, Role.CAPACITY)
AMOUNTS = (*SUPPLIES, Role.DEMAND)


class Tier(IntEnum):
    """How far down a supply chain a kind of place usually stands."""

    SOURCE = 0
    MIDDLE = 1
    SINK = 2


class Term(NamedTuple):
    """`words` leaves out what stands in brackets. `pure` says that all of them are heading words."""

    text: str = ""
    words: tuple[str, ...] = ()
    role: Role = Role.NONE
    pure: bool = False
    names_places: bool = False
    end: str = ""
    tier: Tier | None = None

    def has(self, group: frozenset[str] | set[str]) -> bool:
        return not group.isdisjoint(self.words)

    @property
    def stem(self) -> tuple[str, ...]:
        """What "Demand 1" and "Demand 2" share. Empty where the text does not end in such a tag."""
        tagged = len(self.words) > 1 and re.fullmatch(r"\d{1,3}|[a-z]|[ivx]+", self.words[-1])
        return self.words[:-1] if tagged else ()

    @property
    def noun(self) -> str:
        """The kind of place that it names."""
        return next((word for word in self.words if word in w.SOURCES | w.MIDDLES | w.HUBS | w.SINKS), "")

    @property
    def is_period(self) -> bool:
        first = self.words[0] if self.words else ""
        dated = first in w.PERIODS or first in w.SPLIT or re.fullmatch(r"20[0-4]\d", first)
        return bool(dated) and all(len(word) == 1 or word.isdigit() for word in self.words[1:])


_WORD = re.compile(r"[^\W\d_]+|\d+")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
_BRACKETS = re.compile(r"\([^)]*\)|\[[^\]]*\]")
_PER_DISTANCE = re.compile(r"(per|/) ?(\w+[ ./-]+(per )?){0,2}(mile|mi|km|kilomet|distance)", re.I)
_MONEY_PER = re.compile(r"([$€£]|eur|usd|gbp) ?(/|per)", re.I)
_PLACE_WORDS = w.FROM | w.TO | w.SOURCES | w.MIDDLES | w.HUBS | w.SINKS | w.PLACES
_NOUNS = _PLACE_WORDS - w.FROM - w.TO
_PLACE_HEADING = _PLACE_WORDS | w.FILLER | {"number", "ship"}
_MISTYPED = {word[0]: sorted(each for each in w.OFTEN_MISTYPED if each[0] == word[0]) for word in w.OFTEN_MISTYPED}
_FIELDS = {
    Role.SUPPLY: "capacity",
    Role.CAPACITY: "capacity",
    Role.DEMAND: "demand",
    Role.COST: "cost",
    Role.DISTANCE: "distance",
    Role.FIXED: "fixed_cost",
    Role.HANDLING: "handling_cost",
    Role.SHORTAGE: "shortage_cost",
    Role.MINIMUM: "minimum",
    Role.LATITUDE: "latitude",
    Role.LONGITUDE: "longitude",
    Role.STATUS: "status",
}


def term_of(text: str) -> Term:
    plain = text[:200]
    if not plain.isascii():
        plain = "".join(char for char in unicodedata.normalize("NFKD", plain) if not unicodedata.combining(char))
    every = _split(plain)
    # "AI 2" and "DJ Stores" are names, although ai and dj alone are textbooks' symbols.
    if w.KNOWN.isdisjoint(every) or (
        len(every) > 1 and not w.SYMBOLS.isdisjoint(every) and len(w.KNOWN & set(every)) < 2
    ):
        return Term(text, every)
    if w.KNOWN.intersection(every) <= _NOUNS and every[-1].isdigit():
        return Term(text, every)  # "Store 117": a short cut, as there may be very many
    words = _split(_BRACKETS.sub(" ", plain)) or every
    found = set(every)
    # "Supply city" and "Demand points" head names, not figures.
    heads_places = len(words) == 2 and words[0] in ("supply", "demand", "production") and words[1] in _PLACE_WORDS
    heads_places = heads_places or (found <= _PLACE_HEADING and not found.isdisjoint(_PLACE_WORDS))
    role = Role.NONE if heads_places else _role(set(words), plain) or _role(found, plain)
    ends = ["from" if word in w.FROM else "to" for word in every if word in w.FROM | w.TO]
    if heads_places and not ends:
        ends = {"supply": ["from"], "demand": ["to"]}.get(words[0], [])
    groups = (w.SOURCES, w.MIDDLES | w.HUBS, w.SINKS)
    tiers = [tier for tier, group in zip(Tier, groups, strict=True) if found & group]
    pure = w.KNOWN.issuperset(words)
    return Term(text, words, role, pure, heads_places, " ".join(dict.fromkeys(ends)), tiers[0] if tiers else None)


def column_for(sheet: Sheet, term: Term, role: Role | None = None) -> Column | None:
    """The standard column that a heading stands for: by its very words, else by its role."""
    field = address_field(term) or _FIELDS.get(term.role if role is None else role)
    return column_headed(sheet, term) or next((column for column in sheet.columns if column.field == field), None)


def address_field(term: Term) -> str:
    """The part of an address that a heading such as "Ship-to state" or "ZIP code" stands for, or nothing."""
    words = set(term.words) - w.OF_ADDRESS - w.SINKS - w.MIDDLES - w.SOURCES
    parts = {"postcode": w.POSTCODE, "country": w.COUNTRY, "region": w.REGION}
    return next((field for field, group in parts.items() if words and words <= group), "")


def column_headed(sheet: Sheet, term: Term) -> Column | None:
    """The standard column with this very heading, whatever its letter case or the unit in brackets after it."""
    return next((column for column in sheet.columns if _split(column.heading) == term.words), None)


def _split(text: str) -> tuple[str, ...]:
    return tuple(map(_known_form, _WORD.findall(_CAMEL.sub(" ", text).lower())))


@lru_cache(maxsize=4096)
def _known_form(word: str) -> str:
    if word in w.KNOWN or len(word) < 3:
        return word
    if word.endswith("s") and word[:-1] in w.KNOWN:
        return word[:-1]
    if len(word) < 5 or word.isdigit():
        return word
    return next((known for known in _MISTYPED.get(word[0], ()) if _one_slip(word, known)), word)


def _one_slip(typed: str, meant: str) -> bool:
    """Whether one letter added, dropped, changed or swapped with the next turns one into the other."""
    if abs(len(typed) - len(meant)) > 1:
        return False
    same = next(
        (at for at, (a, b) in enumerate(zip(typed, meant, strict=False)) if a != b), min(len(typed), len(meant))
    )
    a = typed[same:]
    b = meant[same:]
    return a[1:] in (b, b[1:]) or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])


def _role(words: set[str], text: str) -> Role:
    if "method" in words or {"cost", "solution"} <= words:  # "Least cost method" heads a plan
        return Role.FLOW
    if words & w.PROFIT:
        return Role.PROFIT
    priced = words & w.COST and not (words & w.COST == {"rate"} and words & (w.SUPPLY | w.DEMAND | w.FLOW - {"ship"}))
    if priced or _MONEY_PER.search(text) or (words & w.SHORTAGE and ("per" in words or len(words & w.SHORTAGE) > 1)):
        return _cost_role(words, text)
    supply = words & w.SUPPLY
    demand = words & w.DEMAND
    net = "net" in words and (supply or demand)
    rules = (
        (words & w.RESULT or words == {"open"}, Role.RESULT),
        (words & w.FIXED and not (supply or demand or words & w.CAPACITY), Role.FIXED),
        (words & w.DISTANCE, Role.DISTANCE),
        (net or (supply and "demand" in demand) or words == {"balance"}, Role.BALANCE),
        (words & w.MOVED and not words & (w.CAPACITY | w.MINIMUM) and not {"to", "be"} <= words, Role.FLOW),
        (demand, Role.DEMAND),
        (words & w.MINIMUM, Role.MINIMUM),
        (supply - {"production", "output", "available"} and "capacity" not in words, Role.SUPPLY),
        (words & w.CAPACITY, Role.CAPACITY),
        (supply and not words & w.FLOW - {"ship"}, Role.SUPPLY),
        ("handling" in words, Role.HANDLING),
        (words & w.LATITUDE, Role.LATITUDE),
        (words & w.LONGITUDE, Role.LONGITUDE),
        ("status" in words, Role.STATUS),
        (words & w.FLOW or words <= {"in", "out"}, Role.FLOW),
        (words & w.TOTAL, Role.TOTAL),
        (words & w.TIME, Role.TIME),
        (words & w.QUANTITY, Role.QUANTITY),
        (words & w.SPLIT, Role.SPLIT),
        (words & w.ASIDE, Role.ASIDE),
    )
    return next((role for applies, role in rules if applies), Role.NONE)


def _cost_role(words: set[str], text: str) -> Role:
    for_a_unit = bool(words & {"per", "unit"}) or "/" in text
    rules = (
        (words & {"reduced", "shadow", "opportunity"}, Role.RESULT),
        (words & w.SHORTAGE, Role.SHORTAGE),
        (words & (w.TOTAL | {"objective", "optimal", "minimize", "minimise"}) and not for_a_unit, Role.TOTAL),
        (words & w.FIXED or "open" in words, Role.FIXED),
        (_PER_DISTANCE.search(text), Role.RATE),
        (words & w.HANDLING and not words & {"shipping", "transport", "transportation", "freight"}, Role.HANDLING),
    )
    return next((role for applies, role in rules if applies), Role.COST)
