"""A planner's network as plain arrays of whole numbers: to export, to time the rules on, and to step through."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from depotplan.engine.problem import MOST_PATH_COST, NO_LIMIT, Int64s
from depotplan.model.arrays import Floats
from depotplan.model.columns import NO_LANE_COST
from depotplan.model.messages import InputError
from depotplan.model.network import Network
from depotplan.model.wording import number
from depotplan.planning.diagnosis import explain_crossed_limits
from depotplan.planning.problem import Problem, state_problem
from depotplan.planning.scaling import Quantities, ScaledCosts, scale_costs, scale_quantities
from depotplan.results.rounding import tidy

_DIGITS = 9
"""What a typical figure keeps where it has no short decimal form. More would overflow other programs' totals."""
_LARGEST_IDLE_LIMIT = 1e10


@dataclass(frozen=True, eq=False)
class WholeNetwork:
    """Costs are the planner's × `cost_scale`, and quantities × `quantity_scale`, both rounded unless `exact`.

    Nodes are numbered as in the flow problem. Its source is left out if every depot must send all that it has.
    """

    network: Network
    node_names: tuple[str, ...]
    tail: Int64s
    head: Int64s
    cost: Int64s
    supply: Int64s
    lower: Int64s
    upper: Int64s
    cost_scale: float
    quantity_scale: float
    exact: bool

    @property
    def arrays(self) -> tuple[Int64s, Int64s, Int64s, Int64s, Int64s, Int64s]:
        """In the order that `min_cost_flow` takes them."""
        return self.tail, self.head, self.cost, self.supply, self.lower, self.upper

    @property
    def scale(self) -> float:
        return self.cost_scale * self.quantity_scale

    @property
    def fixed_cost(self) -> float:
        return tidy(state_problem(self.network).fixed_cost)

    @property
    def rounding(self) -> str:
        """A sentence for whoever is shown a total that comes of rounded figures. Empty if they are exact."""
        steps = f"costs to steps of {number(1 / self.cost_scale)} and quantities to {number(1 / self.quantity_scale)}"
        return "" if self.exact else f"Figures had to be rounded, {steps}, so the total is not exact."

    def total_cost(self, whole_cost: int) -> float:
        return tidy(whole_cost / self.scale + self.fixed_cost)


def whole_network(network: Network) -> WholeNetwork:
    """Raises InputError where a minimum is above its own capacity, which no flow problem can state."""
    if not network.is_simple:
        raise InputError(
            "The methods are shown on one product in one period, with no Demand, Supply or Stock rows. Open a simpler "
            "workbook, such as the Six towns sample, or pick one product and period with --use."
        )
    problem = state_problem(network)
    if len(problem.crossed_limits):
        raise InputError(explain_crossed_limits(problem).text)
    kept = (problem.upper != 0) | (problem.lower != 0)
    (quantities, exact_quantities) = _quantities(problem)
    costs = _costs(problem, problem.cost * kept)
    supply = quantities.supply.copy()
    upper = _with_idle_limits(problem, quantities)
    lower = np.zeros(len(upper), np.int64) if quantities.lower is None else quantities.lower
    from_source = np.flatnonzero(kept & (problem.tail == problem.source))
    is_free = not costs.cost[from_source].any() and (problem.head[from_source] < len(network.depots)).all()
    if is_free and NO_LIMIT not in upper[from_source] and upper[from_source].sum() == supply[-1]:
        supply[problem.head[from_source]] = upper[from_source]
        kept[from_source] = False
        supply = supply[:-1]
    tail, head, cost, lower, upper = (
        column[kept].astype(np.int64) for column in (problem.tail, problem.head, costs.cost, lower, upper)
    )
    names = _node_names(problem)[: len(supply)]
    exact = exact_quantities and costs.exact
    return WholeNetwork(network, names, tail, head, cost, supply, lower, upper, costs.scale, quantities.scale, exact)


def _with_idle_limits(problem: Problem, quantities: Quantities) -> Int64s:
    """A solve drops the limits that no flow could reach, but someone who reads the figures expects to see them."""
    upper = quantities.upper.copy()
    scaled = problem.upper * quantities.scale
    idle = np.flatnonzero((upper == NO_LIMIT) & (scaled < _LARGEST_IDLE_LIMIT))
    upper[idle] = _rounded(scaled[idle], 0, np.ceil)
    return upper


def _costs(problem: Problem, cost: Floats) -> ScaledCosts:
    costs = scale_costs(cost, problem.longest_path)
    if costs.exact:
        return costs
    # A cost that the DIMACS reader would take for no lane must not arise.
    largest = min(NO_LANE_COST - 1, MOST_PATH_COST / 2 / (problem.longest_path + 1))
    decimals = min(_wanted_decimals(cost), math.floor(math.log10(largest / np.abs(cost).max())))
    # Up, so that rounding never makes a loop that earns money.
    rounded = _rounded(cost, decimals, np.ceil)
    scale = 10.0**decimals
    exact = np.allclose(rounded, cost, rtol=1e-14, atol=0)
    return ScaledCosts(np.rint(rounded * scale).astype(np.int64), scale, exact)


def _quantities(problem: Problem) -> tuple[Quantities, bool]:
    quantities = scale_quantities(problem)
    if not quantities.tolerance:
        return quantities, True
    for decimals in range(_wanted_decimals(np.append(problem.demand, problem.lower)), -1, -1):
        # Each limit gives a little, so that what could be done before still can.
        demand = _rounded(problem.demand, decimals, np.floor)
        lower = _rounded(problem.lower, decimals, np.floor)
        upper = _rounded(problem.upper, decimals, np.ceil)
        if not (quantities := scale_quantities(replace(problem, demand=demand, lower=lower, upper=upper))).tolerance:
            break
    return quantities, False


def _wanted_decimals(figures: Floats) -> int:
    """Judged by the lower quartile, as many figures may be huge stand-ins."""
    typical = np.quantile(np.abs(figures[figures != 0]), 0.25, method="lower") if figures.any() else 1
    return int(np.clip(_DIGITS - 1 - np.floor(np.log10(typical)), 0, 12))


def _rounded(figures: Floats, decimals: int, towards: Callable[[Floats], Floats]) -> Floats:
    """A figure that has so few decimals already, but for binary noise, stays as it is."""
    scaled = figures * 10.0**decimals
    nearest = np.rint(scaled)
    return np.where(np.isclose(scaled, nearest, rtol=1e-14, atol=0), nearest, towards(scaled)) / 10.0**decimals


def _node_names(problem: Problem) -> tuple[str, ...]:
    network = problem.network
    places = [network.exact_name(place, ("town", "depot", "hub")) for place in range(network.place_count)]
    hubs_with_exits = len(network.depots) + np.flatnonzero(problem.facility_arc[len(network.depots) :] >= 0)
    return (*places, *(f"{network.place_names[hub]} (exit)" for hub in hubs_with_exits), "Supply")
