"""The pricing rules and methods by name. Unlike the engine, this loads at once, so help and menus may use it."""

from functools import partial
from typing import TYPE_CHECKING

from depotplan.geography.lanes import lanes_of
from depotplan.model.messages import InputError
from depotplan.model.network import Network
from depotplan.model.wording import listed

if TYPE_CHECKING:
    from depotplan.engine.classic.rules import Rule
    from depotplan.planning.solution import Engine

AUTO = "auto"
SELF_DUAL = "self-dual"
TIME_LIMIT = 10.0
"""The seconds that each rule gets when they are compared."""
MOST_PLACES_STEPPED = 40
MOST_LANES_STEPPED = 2_000

RULE_NOTES = {
    "most-negative": "The worst violator of all the arcs enters.",
    "first-negative": "The next violator after the last one enters.",
    "arc-block": "The worst violator in the next block of arcs enters.",
    "arc-sample": "The worst violator among every 20th arc enters.",
    "two-phase": "As arc-sample, with a larger sample once the artificial cost is gone.",
    "mulvey-list": "The worst of a list of 40 violators enters. The list is renewed every 20 pivots.",
    "bbg-queue": "The worst of the next 32 violators in a circular queue enters.",
    "bland": "The violator with the lowest number enters.",
}
METHOD_NOTES = {
    AUTO: "One pass, in which artificial arcs carry a large cost M.",
    "phase-one": "First drive out the artificial flow, then use the real costs.",
    SELF_DUAL: "Start from a tree that is optimal for a large μ, and lower μ to zero.",
}


def can_be_stepped(network: Network) -> bool:
    return network.place_count <= MOST_PLACES_STEPPED and len(lanes_of(network)) <= MOST_LANES_STEPPED


def chosen_engine(pricing: "str | Rule" = AUTO, method: str = AUTO) -> "Engine":
    """Raises InputError for a name that is not known."""
    from depotplan.engine import min_cost_flow

    for what, name, names in (("pricing rule", pricing, [AUTO, *RULE_NOTES]), ("method", method, [*METHOD_NOTES])):
        if isinstance(name, str) and name not in names:
            raise InputError(f'There is no {what} "{name}". Use {listed(names, len(names), "or")}.')
    return partial(min_cost_flow, pricing=pricing, method=method)
