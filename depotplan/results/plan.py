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
    marginal_cost_of_need: Floats
    """The same for each of the network's needs. A town has a figure of its own only if all its needs have that one."""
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
        """For each facility, the capacity that is left in all periods. One that is not in use has none."""
        network = self.network
        used = capacity_used(self).sum(axis=0)
        left = tidy_all(network.limit_by_period("capacity").sum(axis=0) - used, used)
        return np.where(network.facilities.in_use, left, 0.0)


def share_of_capacity(flow: Flow, periods: slice = slice(None)) -> Floats:
    """For each facility. NaN where there is no capacity to use, or no limit."""
    network = flow.network
    capacity = network.limit_by_period("capacity")[periods].sum(axis=0)
    has_limit = network.facilities.in_use & np.isfinite(capacity) & (capacity > 0)
    used = capacity_used(flow)[periods].sum(axis=0)
    return np.divide(used, capacity, out=np.full(len(capacity), np.nan), where=has_limit)


def capacity_used(flow: Flow) -> Floats:
    """What counts against each facility's own limits, with a row for each period."""
    network = flow.network
    supplies = flow.supplies
    use = network.sizes[supplies.product]
    if len(network.supply):
        given = network.supply.capacity_use[supplies.row]
        use = np.where(np.isnan(given), use, given)
    passed_on = flow.shipments.taken(network.is_hub(flow.shipments.origin))
    used = np.zeros((network.period_count, len(network.facilities)))
    np.add.at(used, (supplies.period, supplies.place), supplies.quantity * use)
    np.add.at(used, (passed_on.period, passed_on.origin), passed_on.volume)
    return tidy_all(used)
