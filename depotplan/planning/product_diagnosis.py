"""Says which product runs short in which period, and what holds it back."""

from collections.abc import Iterator

import numpy as np

from depotplan.model.arrays import Flags, Floats, Ints
from depotplan.model.needs import first_rows, group_numbers
from depotplan.model.network import Network
from depotplan.model.wording import counted, listed
from depotplan.planning.problem import ArcKind, Problem
from depotplan.planning.residual import Residual
from depotplan.planning.solution import Solution
from depotplan.results.flow import Flow
from depotplan.results.plan import Diagnosis
from depotplan.results.rounding import tidy

_MOST_SHORTFALLS = 4
_MOST_LIMITS = 6
_HAS_A_PRICE = 1e-7


def explain_shortfall(solution: Solution, flow: Flow) -> Diagnosis:
    problem = solution.problem
    network = problem.network
    unserved = np.where(np.isnan(network.needs.shortage_cost), flow.unmet, 0)
    towns, arcs, limits = _bottleneck(solution, unserved)
    sentences = list(_shortfalls(network, unserved))
    names = _limit_names(problem, arcs, limits)
    if names:
        sentences.append(f"What holds it back: {listed(names, _MOST_LIMITS)}.")
        can_hold_stock = len(network.stock) > 0
        advice = ", or let a depot build up stock beforehand" if network.periods and not can_hold_stock else ""
        sentences.append(f"Raise {'it' if len(names) == 1 else 'one of those'}{advice}.")
    else:
        sentences.append("No open lane brings it from a depot that has it. Add a supply or a lane.")
    town_names = tuple(network.towns.names[town] for town in towns.tolist())
    return Diagnosis(" ".join(sentences), tidy(float(unserved.sum())), town_names)


def explain_conflict(solution: Solution) -> Diagnosis:
    """Where there is no plan even though towns may go short."""
    problem = solution.problem
    if solution.pricing:
        at_odds = problem.shared.broken(solution.pricing.flow) | (np.abs(solution.pricing.price) > _HAS_A_PRICE)
        is_minimum = solution.pricing.price < 0
        names = shared_limit_names(problem, np.flatnonzero(at_odds & is_minimum), "minimum")
        names += shared_limit_names(problem, np.flatnonzero(at_odds & ~is_minimum), "capacity")
    else:
        inside = np.isin(np.arange(problem.source + 1), solution.result.cut)
        forced = np.flatnonzero(inside[problem.tail] & ~inside[problem.head] & (problem.lower > 0))
        entering = ~inside[problem.tail] & inside[problem.head] & (problem.upper > 0)
        limiting = np.flatnonzero(entering[: problem.labels[ArcKind.OPENING].first])
        names = _arc_names(problem, forced, "minimum") + _arc_names(problem, limiting, "capacity")
    return Diagnosis(
        f"There is no plan, not even a partial one, that keeps to {listed(names, _MOST_LIMITS)}. Goods can only go "
        "to a town that needs them or stay in stock, so lower a minimum, or make room for what must be sent or held."
    )


def explain_crossed_limits(problem: Problem) -> Diagnosis:
    minimums = listed(_arc_names(problem, problem.crossed_limits, "minimum"), _MOST_LIMITS)
    return Diagnosis(f"There is not room for {minimums}. Lower that, or raise the limit that it is above.")


def _shortfalls(network: Network, unserved: Floats) -> Iterator[str]:
    needs = network.needs
    short = np.flatnonzero(unserved)
    group = group_numbers(needs.product[short], needs.period[short])
    amounts = np.bincount(group, unserved[short])
    largest = np.sort(np.argsort(-amounts, kind="stable")[:_MOST_SHORTFALLS])
    for each, need in zip(largest.tolist(), short[first_rows(group)[largest]].tolist(), strict=True):
        what = network.products.names[needs.product[need]] if len(network.products) else "Supply"
        towns = network.listed_places(network.town_places(np.unique(needs.town[short[group == each]])), 3)
        amount = network.settings.quantity(tidy(amounts[each]))
        yield f"{what} runs short{network.in_period(needs.period[need])}, by {amount} for {towns}."
    if len(amounts) > len(largest):
        rest = network.settings.quantity(tidy(amounts.sum() - amounts[largest].sum()))
        yield f"Another {rest} is short, in {counted(len(amounts) - len(largest), 'other case')}."


def _bottleneck(solution: Solution, unserved: Floats) -> tuple[Ints, Ints, Ints]:
    """The towns that compete for too little, and the arcs and shared limits that are the cause."""
    problem = solution.problem
    needs = problem.network.needs
    must_be_met = np.isnan(needs.shortage_cost) & (needs.quantity > 0)
    could_be_raised = (problem.upper > 0) & (np.arange(len(problem.tail)) < problem.labels[ArcKind.OPENING].first)
    fullest = solution.pricing.fullest if solution.pricing else None
    if fullest and fullest.pricing:
        # The prices of the search for the most that can be delivered say what one more unit of each limit would do.
        is_starved = fullest.potential[problem.nodes.of_need] > _HAS_A_PRICE
        arcs = np.flatnonzero(could_be_raised & (fullest.reduced_cost < -_HAS_A_PRICE))
        limits = np.flatnonzero(fullest.pricing.price > _HAS_A_PRICE)
    else:
        starved: Flags = np.zeros(problem.source + 1, bool)
        starved[Residual(solution).nodes_that_reach(problem.nodes.of_need[unserved > 0])] = True
        is_starved = starved[problem.nodes.of_need]
        arcs = np.flatnonzero(could_be_raised & starved[problem.head] & ~starved[problem.tail])
        limits = arcs[:0]
    return np.unique(needs.town[must_be_met & (is_starved | (unserved > 0))]), arcs, limits


def _limit_names(problem: Problem, arcs: Ints, limits: Ints) -> list[str]:
    return list(dict.fromkeys(shared_limit_names(problem, limits, "capacity") + _arc_names(problem, arcs, "capacity")))


def _arc_names(problem: Problem, arcs: Ints, bound: str) -> list[str]:
    return list(dict.fromkeys(limit_name(problem, arc, bound) for arc in arcs[:200].tolist()))


def limit_name(problem: Problem, arc: int, bound: str) -> str:
    """Such as "the supply of Lime at Ashby in Apr". `bound` is "minimum" or "capacity"."""
    network = problem.network
    kind = problem.kind_of(arc)
    layer = problem.layer[arc]
    period = int(problem.nodes.period_of(layer))
    product = network.goods_name(int(problem.nodes.product_of(layer)), None)
    of_product = f" of {product}" if product else ""
    where = problem.arc_name(arc)
    if kind is ArcKind.OPENING:
        return f"the opening stock{of_product} at {where}"
    if kind is ArcKind.STOCK and bound == "minimum":
        return f"the closing stock{of_product} at {where}"
    if kind is ArcKind.OWN_LANE:
        return f"the {bound} for {product} on {where}{network.in_period(period)}"
    if kind is ArcKind.SUPPLY and bound == "capacity" and _is_its_rows_limit(problem, arc):
        return f"the supply{of_product} at {where}{network.in_period(period)}"
    return _shared_name(network, kind, where, period, bound)


def _is_its_rows_limit(problem: Problem, arc: int) -> bool:
    rows = problem.network.supply
    labels = problem.labels[ArcKind.SUPPLY]
    position = arc - labels.first
    size = problem.nodes.size_of(labels.layer[position])
    return len(rows) > 0 and bool(rows.supply[labels.subject[position]] * size <= problem.upper[arc])


def shared_limit_names(problem: Problem, limits: Ints, bound: str) -> list[str]:
    network = problem.network
    rows = problem.shared.rows
    names = []
    for limit in limits[:200].tolist():
        kind = ArcKind(rows.kind[limit])
        subject = rows.subject[limit]
        where = network.lane_name(problem.lanes, subject) if kind is ArcKind.LANE else network.place_names[subject]
        names.append(_shared_name(network, kind, where, rows.period[limit], bound))
    return names


def _shared_name(network: Network, kind: ArcKind, where: str, period: int, bound: str) -> str:
    nouns = {ArcKind.SUPPLY: "supply", ArcKind.GATE: "supply", ArcKind.STOCK: "storage"}
    noun = nouns.get(kind, bound) if bound == "capacity" else bound
    return f"the {noun} {'on' if kind is ArcKind.LANE else 'at'} {where}{network.in_period(period)}"
