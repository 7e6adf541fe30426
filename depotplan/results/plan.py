"""The answer: what goes where, what it costs, and why it falls short if it does."""

from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property

import numpy as np

from depotplan.model.arrays import Floats
from depotplan.model.messages import Message
from depotplan.model.scenario import BASELINE, Scenario
from depotplan.results.costing import Costs
from depotplan.results.flow import Flow
from depotplan.results.rounding import tidy_all


class PlanStatus(StrEnum):
    OPTIMAL = "optimal"
    STOPPED = "stopped"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"


@dataclass(frozen=True)
class Diagnosis:
    """Why there is no complete plan. `towns` is the smallest group that accounts for all that is `short`."""

    text: str
    short: float = 0.0
    towns: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False, repr=False)
class Plan(Flow):
    """The cheapest flow. Its `network` is the data after the scenario's edits.

    An infeasible plan is the cheapest of those that deliver the most. Where not even that exists (minimums that
    cannot be met, or a loop that earns money), `costs` is None and nothing is shipped.
    """

    status: PlanStatus
    costs: Costs | None
    marginal_value: Floats
    """For each facility: the saving from one more unit of capacity. NaN where there is no such figure."""
    marginal_cost: Floats
    """For each town: the cost of one more unit. NaN where it cannot be had."""
    unique: bool | None = None
    """False if other shipments from the same sites cost the same. None where there is no plan."""
    diagnosis: Diagnosis | None = None
    messages: tuple[Message, ...] = ()
    """Everything to tell the planner, beginning with the network's own messages."""
    scenario: Scenario = field(default_factory=lambda: Scenario(BASELINE))
    pivots: int = 0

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
    def unused(self) -> Floats:
        """For each facility, the capacity that is left. One that is not in use has none."""
        facilities = self.network.facilities
        return np.where(facilities.in_use, tidy_all(facilities.capacity - self.shipped, self.shipped), 0.0)
