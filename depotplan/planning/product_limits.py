"""The limits that hold back a plan with several products or periods, dearest first.

A depot's supply gets an exact worth where the problem is a network. Any other limit is only named, because its price
need not be what easing it alone would save.
"""

import math

import numpy as np

from depotplan.model.network import AS_ORIGIN
from depotplan.model.product_edits import supply_rows_for
from depotplan.model.progress import Progress
from depotplan.model.scenario import Edit, Scenario
from depotplan.planning.explain import Explanation
from depotplan.planning.problem import ArcKind, Problem
from depotplan.planning.product_diagnosis import limit_name, shared_limit_names
from depotplan.planning.sensitivity import Limit, Sensitivity
from depotplan.results.plan import Plan
from depotplan.results.rounding import tidy

_MOST_SEARCHES = 60
_NO_EXACT_FIGURE = "It is reached. Its worth depends on other limits, so change it in a scenario to see what it saves."
_LIKEWISE = "It is reached too."


def costly_limits(plan: Plan, most: int = 10, progress: Progress | None = None) -> list[Explanation]:
    sensitivity = Sensitivity(plan)
    solution = sensitivity.solution
    problem = solution.problem
    found: dict[str, Explanation] = {}
    if solution.pricing:
        price = solution.pricing.price
        is_planners = problem.shared.rows.kind != ArcKind.PENALTY.value
        priced = np.flatnonzero((np.abs(price) > solution.cost_tolerance) & is_planners)
        for limit in priced[np.argsort(-np.abs(price[priced]), kind="stable")][:most].tolist():
            (name,) = shared_limit_names(problem, np.array([limit]), "capacity" if price[limit] > 0 else "minimum")
            found[name] = Explanation(_sentence(name), _NO_EXACT_FIGURE)

    reduced = solution.reduced_cost[: problem.labels[ArcKind.OPENING].first]
    full = np.flatnonzero((reduced < -solution.cost_tolerance) & (problem.upper[: len(reduced)] > 0))
    for arc in full[np.argsort(reduced[full], kind="stable")][:_MOST_SEARCHES].tolist():
        (progress or Progress()).check()
        name = limit_name(problem, arc, "capacity")
        if len(found) >= most or name in found:
            continue
        if solution.pricing or not _is_one_supply(problem, arc):
            found[name] = Explanation(_sentence(name), _NO_EXACT_FIGURE)
        elif easing := sensitivity.limit(arc):
            found[name] = _about_supply(plan, problem, name, easing)
    # The reason is given once, for the first limit that has no figure.
    without_figure = [name for name, each in found.items() if each.text == _NO_EXACT_FIGURE]
    found |= {name: Explanation(_sentence(name), _LIKEWISE) for name in without_figure[1:]}
    return list(found.values())


def _is_one_supply(problem: Problem, arc: int) -> bool:
    """Whether the arc's bound is a single figure of the workbook, which "set supply" can change."""
    network = problem.network
    kind = problem.kind_of(arc)
    if kind is not ArcKind.SUPPLY:
        return kind is ArcKind.GATE and (len(network.products) > 1 or not len(network.supply))
    if not len(network.supply):
        return len(problem.nodes.first_product) == 1
    depot, product, period = _supply_of(problem, arc)
    rows = supply_rows_for(network.supply, depot, product, period)
    has_room_to_spare = problem.upper[arc] < network.limit_by_period("capacity")[period, depot]
    return len(rows) == 1 and bool(has_room_to_spare and np.isnan(network.supply.capacity_use[rows[0]]))


def _supply_of(problem: Problem, arc: int) -> tuple[int, int, int]:
    """The depot, product and period."""
    layer = problem.layer[arc]
    return (
        problem.place_of(problem.head[arc]),
        int(problem.nodes.product_of(layer)),
        int(problem.nodes.period_of(layer)),
    )


def _about_supply(plan: Plan, problem: Problem, name: str, limit: Limit) -> Explanation:
    network = plan.network
    settings = network.settings
    depot, product, period = _supply_of(problem, limit.arc)
    is_of_a_product = problem.kind_of(limit.arc) is ArcKind.SUPPLY and len(network.supply) > 0
    # The problem counts in Size, but a Supply row is in its product's own units.
    size = network.sizes[product] if is_of_a_product else 1.0
    if math.isinf(limit.value):
        return Explanation(_sentence(name), "More would let more be delivered.")
    if math.isinf(limit.holds_for):
        return Explanation(_sentence(name), f"More would save {settings.unit_cost(limit.value * size)}, without end.")
    text = (
        f"More would save {settings.unit_cost(limit.value * size)} on the first "
        f"{settings.quantity(limit.holds_for / size)} ({settings.money(limit.value * limit.holds_for)}). "
        "Going further may save more, at a lower rate."
    )
    edit = Edit(
        "set supply",
        network.exact_name(depot, AS_ORIGIN),
        value=tidy(limit.eased / size),
        product=network.goods_name(product, None) if is_of_a_product else "",
        period=network.periods[period] if network.periods else "",
    )
    trial = Scenario(f"More for {name}", (*plan.scenario.edits, edit))
    return Explanation(_sentence(name), text, trial)


def _sentence(name: str) -> str:
    return name[0].upper() + name[1:]
