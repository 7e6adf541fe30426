"""The answer: what goes on each lane, what it costs, and why it falls short if it does."""

import math
from dataclasses import astuple, dataclass, field
from enum import StrEnum
from functools import cached_property

import numpy as np

from depotplan.model.arrays import Floats, Ints
from depotplan.model.messages import Message
from depotplan.model.network import Network
from depotplan.model.scenario import BASELINE, Scenario


class PlanStatus(StrEnum):
    OPTIMAL = "optimal"
    STOPPED = "stopped"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"


@dataclass(frozen=True)
class Costs:
    transport: float
    handling: float
    fixed: float
    shortage: float

    @property
    def total(self) -> float:
        return tidy(math.fsum(astuple(self)))


@dataclass(frozen=True)
class Diagnosis:
    """Why there is no complete plan. `towns` is the smallest group that accounts for all that is `short`."""

    text: str
    short: float = 0.0
    towns: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """`network` is the data after the scenario's edits, and the arrays follow its lanes, facilities and towns.

    An infeasible plan is the cheapest of those that deliver the most. Where not even that exists (minimums that
    cannot be met, or a loop that earns money), `costs` is None and nothing is shipped.
    """

    network: Network
    status: PlanStatus
    costs: Costs | None
    flow: Floats
    shipped: Floats
    """For each facility: a depot's supply that is used, or what passes through a hub."""
    marginal_value: Floats
    """For each facility: the saving from one more unit of capacity. NaN where there is no such figure."""
    short: Floats
    marginal_cost: Floats
    """For each town: the cost of one more unit. NaN where it cannot be had."""
    diagnosis: Diagnosis | None = None
    messages: tuple[Message, ...] = ()
    """Everything to tell the planner, beginning with the network's own messages."""
    scenario: Scenario = field(default_factory=lambda: Scenario(BASELINE))
    pivots: int = 0
    working: object = None
    """The solver's own record, for warm starts and explanations."""

    def __repr__(self) -> str:
        return f"<Plan {self.scenario.name!r}: {self.status}, total cost {self.total_cost}>"

    @property
    def total_cost(self) -> float | None:
        return self.costs.total if self.costs else None

    @property
    def complete(self) -> bool:
        """Whether every town that must be served is served. Only complete plans may be ranked by cost."""
        return self.status in (PlanStatus.OPTIMAL, PlanStatus.STOPPED)

    @cached_property
    def used_lanes(self) -> Ints:
        return np.flatnonzero(self.flow != 0)

    @cached_property
    def delivered(self) -> Floats:
        return tidy_all(self.network.towns.demand - self.short, self.network.towns.demand)

    @cached_property
    def unused(self) -> Floats:
        """For each facility, the capacity that is left. One that is not in use has none."""
        facilities = self.network.facilities
        return np.where(facilities.in_use, tidy_all(facilities.capacity - self.shipped, self.shipped), 0.0)


def tidy(value: float) -> float:
    """Drops the last digits of a sum, where binary noise would show 0.3 as 0.30000000000000004."""
    return value if float(value).is_integer() else float(f"{value:.15g}")


def difference(figure: float, less: float) -> float:
    """Without the noise that is left when two large figures cancel."""
    return float(tidy_all(np.array(figure - less), np.array(figure)))


def tidy_all(values: Floats, like: Floats | None = None) -> Floats:
    """As `tidy`, to 14 digits of each value or of the larger figures that it was worked out from."""
    size = np.abs(values) if like is None else np.maximum(np.abs(values), np.abs(like))
    with np.errstate(all="ignore"):
        scale = 10.0 ** np.clip(13 - np.floor(np.log10(size)), 0, 22)
        return np.where(np.isfinite(values) & (size > 1e-9), np.rint(values * scale) / scale, values) + 0.0
