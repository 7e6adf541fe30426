"""What a search recommends: what to open, close or move, what that saves, and how sure it is."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from depotplan.geography.distances import great_circle, km_in
from depotplan.geography.sites import point_named
from depotplan.model.location import Location
from depotplan.model.network import Network
from depotplan.model.wording import counted, listed, percent
from depotplan.planning.siting.wording import total_sentence
from depotplan.results.plan import Plan
from depotplan.results.rounding import difference
from depotplan.results.today import against_today

Action = Literal["keep", "move", "open", "add", "close"]
"""A depot of the workbook is opened, and one that it does not have is added."""

_MOST_NAMED = 8


@dataclass(frozen=True)
class Site:
    """`name` is a site's own, or for a point between towns "near" and its nearest town."""

    name: str
    location: Location
    nearest_town: str = ""
    distance: float = 0.0
    """From a point to its nearest town, in a straight line and in the network's unit."""

    @classmethod
    def of(cls, network: Network, facility: int) -> "Site":
        location = network.location_of(facility)
        towns = network.towns
        if not location.has_coordinates or np.isnan(towns.latitude).all() or not point_named(location.site):
            return cls(location.site, location)
        km = great_circle(np.array(location.latitude), np.array(location.longitude), towns.latitude, towns.longitude)
        row = int(np.nanargmin(km))
        distance = float(km[row]) / km_in(network.settings.distance_unit)
        return cls(f"near {towns.names[row]}", location, towns.names[row], distance)

    @property
    def phrase(self) -> str:
        """To follow "to" or "at"."""
        return f"a point {self.name} ({self.location.site})" if self.nearest_town else self.name


@dataclass(frozen=True)
class Decision:
    """What becomes of one depot or hub. `place` is its number in the new plan's network."""

    action: Action
    name: str
    place: int
    site: Site
    old_site: Site | None
    """None for a depot that is added."""

    @property
    def label(self) -> str:
        if self.action == "add":
            return f"Open at {self.site.phrase}"
        if self.action == "open" and self.site != self.old_site:
            return f"Open at {self.site.phrase}"
        return f"Move to {self.site.phrase}" if self.action == "move" else self.action.capitalize()


@dataclass(frozen=True)
class Recommendation:
    """Each saving is None where there is no complete plan to compare with, and negative where the new one is dearer."""

    changes: tuple[Decision, ...]
    total_cost: float
    saving: float | None
    """Against the cheapest plan from the sites that the search started with."""
    todays_cost: float | None
    """Of today's allocation, where the towns have a Current depot."""
    saving_against_today: float | None
    what: str
    """What to open, close or move."""
    worth: str
    """The total and the savings."""
    certainty: str

    @property
    def text(self) -> str:
        return f"{self.what} {self.worth} {self.certainty}"


def decisions(plan: Plan, before: Plan) -> list[Decision]:
    """For each depot and hub that is in use before or after. Those that close come last."""
    network = plan.network
    old_places = before.network.facilities.names.find_all(network.facilities.names)
    # A hub may bear the name of a depot.
    old_places[len(network.depots) :] = len(before.network.depots) + np.arange(len(network.hubs))
    decided = []
    for place, old_place in enumerate(old_places.tolist()):
        is_used = bool(network.facilities.in_use[place])
        was_used = old_place >= 0 and bool(before.network.facilities.in_use[old_place])
        if is_used or was_used:
            site = Site.of(network, place)
            old_site = Site.of(before.network, old_place) if old_place >= 0 else None
            action = _action(site, old_site, is_used=is_used, was_used=was_used)
            decided.append(Decision(action, network.facilities.names[place], place, site, old_site))
    return sorted(decided, key=lambda each: each.action == "close")


def recommend(plan: Plan, before: Plan, certainty: str) -> Recommendation | None:
    """None without a complete plan."""
    total = plan.total_cost
    if not plan.complete or total is None:
        return None
    changes = tuple(each for each in decisions(plan, before) if each.action != "keep")
    saving = difference(before.total_cost, total) if before.complete and before.total_cost is not None else None
    today = against_today(plan)
    todays_cost = today.total_cost if today else None
    saving_against_today = today.saving if today else None

    worth = total_sentence(plan, before)
    if todays_cost and saving_against_today is not None and saving_against_today != saving:
        money = plan.network.settings.money
        if saving is not None:
            worth = worth.replace("than now", "than the cheapest plan from the present sites")
            worth = worth.replace("as now", "as the cheapest plan from the present sites")
        share = percent(abs(saving_against_today / todays_cost))
        direction = "less" if saving_against_today >= 0 else "more"
        amount = money(abs(saving_against_today))
        worth += f" That is {amount} ({share}) {direction} than today's allocation, which costs {money(todays_cost)}"
        worth += " and breaks a limit." if today and today.messages else "."
    if plan.shipments.estimated.any():
        certainty += " The total rests on distances that are estimated from coordinates."
    return Recommendation(changes, total, saving, todays_cost, saving_against_today, _what(changes), worth, certainty)


def _action(site: Site, old_site: Site | None, *, is_used: bool, was_used: bool) -> Action:
    if old_site is None:
        return "add"
    if is_used != was_used:
        return "open" if is_used else "close"
    return "keep" if site.location == old_site.location else "move"


def _what(changes: tuple[Decision, ...]) -> str:
    def those(action: Action) -> list[Decision]:
        return [each for each in changes if each.action == action]

    sentences = []
    if added := those("add"):
        depots = "a new depot" if len(added) == 1 else counted(len(added), "new depot")
        sentences.append(f"Open {depots} at {listed([each.site.phrase for each in added], _MOST_NAMED)}.")
    if opened := those("open"):
        names = [each.name + each.label.removeprefix("Open") for each in opened]
        sentences.append(f"Open {listed(names, _MOST_NAMED)}.")
    if moved := those("move"):
        sentences.append(f"Move {listed([f'{each.name} to {each.site.phrase}' for each in moved], _MOST_NAMED)}.")
    if closed := those("close"):
        sentences.append(f"Close {listed([each.name for each in closed], _MOST_NAMED)}.")
    return " ".join(sentences) or "Keep the sites as they are."
