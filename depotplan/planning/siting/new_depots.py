"""A depot that the workbook does not have, and what becomes of those that it has."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from depotplan.model.columns import Status
from depotplan.model.messages import InputError
from depotplan.model.network import Network
from depotplan.model.scenario import Edit


class Existing(StrEnum):
    """What a search may do with the depots that are open. One that is `required` always stays."""

    MAY_CLOSE = "may close"
    KEEP = "keep"
    CLOSE = "close"


@dataclass(frozen=True)
class NewDepot:
    """The figures of a new depot, in whichever town it stands."""

    fixed_cost: float
    supply: float = math.inf
    handling_cost: float = 0.0

    def __post_init__(self) -> None:
        for name, cost in (("fixed cost", self.fixed_cost), ("handling cost", self.handling_cost)):
            if not 0 <= cost < math.inf:
                raise InputError(f"A new depot's {name} cannot be {cost:g}. Give a number of 0 or more.")
        if not self.supply > 0:
            raise InputError(f"A new depot's supply cannot be {self.supply:g}. Give a number above 0.")

    def edits(self, name: str, site: str) -> list[Edit]:
        edits = [Edit("add depot", name, site, self.supply)]
        if self.fixed_cost:
            edits.append(Edit("set fixed cost", name, value=self.fixed_cost))
        if self.handling_cost:
            edits.append(Edit("set handling cost", name, value=self.handling_cost))
        return edits


def like_existing(network: Network) -> NewDepot:
    """Proposes the middle figures of the depots in use, or of all depots if none is."""
    depots = network.depots
    if not len(depots):
        return NewDepot(0.0)
    counted = depots.in_use if depots.in_use.any() else np.ones(len(depots), bool)
    supplies = depots.capacity[counted & (depots.capacity > 0)]
    return NewDepot(
        fixed_cost=max(0.0, float(np.median(depots.fixed_cost[counted]))),
        supply=float(np.median(supplies)) if len(supplies) else math.inf,
        handling_cost=max(0.0, float(np.median(depots.handling_cost[counted]))),
    )


def new_name(network: Network, town: str) -> str:
    """For a new depot in a town. It is the name of no other place."""
    name = f"{town} (new)"
    number = 1
    while network.place_names.find(name) is not None:
        number += 1
        name = f"{town} (new {number})"
    return name


def statuses_under(network: Network, existing: Existing) -> list[Status]:
    """For each depot and hub, the status by which a search treats it. Hubs are kept, but never set aside."""
    of_depots = {Existing.KEEP: Status.REQUIRED, Existing.CLOSE: Status.CLOSED}.get(existing, Status.OPEN)
    of_hubs = Status.REQUIRED if existing is Existing.KEEP else Status.OPEN
    depots = [of_depots if status == Status.OPEN else status for status in network.depots.status]
    hubs = [of_hubs if status == Status.OPEN else status for status in network.hubs.status]
    return depots + hubs
