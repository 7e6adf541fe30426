"""Makes sure that the places say all that the program does. Only a doubtful model costs a call to SciPy's solver."""

import math
from collections import Counter

import numpy as np

from depotplan.files.reading.formulas.labels import Labels
from depotplan.files.reading.formulas.program import Program, Row, UnobeyedError
from depotplan.files.reading.formulas.recognition.graph import Graph
from depotplan.files.reading.formulas.recognition.places import Place, with_no_destination
from depotplan.model.arrays import Floats
from depotplan.model.progress import Progress

_MOST_SECONDS = 10
_INFEASIBLE = 2
_UNBOUNDED = 3


def check_narrowing(places: list[Place], program: Program, graph: Graph) -> None:
    """A town gets just its demand, where the author may allow more. That must not change the lowest cost."""
    costs = program.objective.costs
    narrowed = [place for place in places if _is_narrowed(place)]
    loose = with_no_destination(places)
    narrowed += [place for place in places if place.outflow & loose]
    if not narrowed:
        return
    is_pushed = (
        costs.min() < 0
        or graph.lower.any()
        or any(place.kind == "depot" and place.least > 0 for place in places)
        or any(row.low > 0 for place in places for row in place.throughput)
        or any(place.outflow and place.row and place.row.low < place.balance.low for place in narrowed)
    )
    if not is_pushed:
        return
    throughput = [row for place in places for row in place.throughput]
    stated = _lowest(costs, [place.row for place in places if place.row] + throughput, graph)
    if not math.isclose(stated, _lowest(costs, _obeyed(places), graph), rel_tol=1e-7, abs_tol=1e-7):
        cell = narrowed[0].balance.cell
        raise UnobeyedError(
            f"The constraint on {cell}, or one like it, lets a place take more than it needs or send more than it has, "
            "and Solver's best plan does so.",
            cell,
        )


def check_left_over(places: list[Place], graph: Graph, labels: Labels, progress: Progress) -> None:
    """A row that the network implies, such as a grand total, does no harm."""
    obeyed = _obeyed(places) if graph.left_over else []
    for row in graph.left_over:
        progress.check()
        terms = np.zeros(len(graph.lower))
        terms[list(row.terms)] = list(row.terms.values())
        limits = [(terms, row.low), (-terms, -row.high)]
        if all(
            limit == -math.inf or _lowest(sum_, obeyed, graph) >= limit - 1e-7 * max(1, abs(limit))
            for sum_, limit in limits
        ):
            continue
        shared = [each for each in [*graph.left_over, *obeyed] if _has_a_lane_twice(each, labels)]
        if shared:
            cell = min(shared, key=lambda each: len(each.terms)).cell
            raise UnobeyedError(f"The constraint on {cell} is shared by several products or periods.", cell)
        text = f"The constraint on {row.cell} is no supply, demand or capacity of one place or lane."
        raise UnobeyedError(text, row.cell)


def _has_a_lane_twice(row: Row, labels: Labels) -> bool:
    pairs = Counter(labels.of[variable] for variable in row.terms if labels.in_grid[variable])
    return any(all(pair) and count > 1 for pair, count in pairs.items())


def _is_narrowed(place: Place) -> bool:
    assert place.row
    takes_less = bool(place.inflow) and place.balance.high < place.row.high
    sends_less = bool(place.outflow) and place.balance.low > place.row.low
    return takes_less or sends_less


def _obeyed(places: list[Place]) -> list[Row]:
    """The rows as the network has them. It has no lanes to nowhere."""
    rows = [row for place in places for row in (place.balance, *place.throughput)]
    return rows + [Row({variable: 1.0}, 0, 0, rows[0].cell) for variable in with_no_destination(places)]


def _lowest(costs: Floats, rows: list[Row], graph: Graph) -> float:
    """Infinity where there is no plan, and NaN where the solver gives up."""
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    starts = np.cumsum([0, *(len(row.terms) for row in rows)])
    variables = [variable for row in rows for variable in row.terms]
    coefficients = [coefficient for row in rows for coefficient in row.terms.values()]
    matrix = csr_array((coefficients, variables, starts), shape=(len(rows), len(costs)))
    used = np.isin(np.arange(len(costs)), variables)
    result = milp(
        costs * used,
        constraints=LinearConstraint(matrix, [row.low for row in rows], [row.high for row in rows]),
        bounds=Bounds(graph.lower, graph.upper),
        options={"time_limit": _MOST_SECONDS},
    )
    if result.success:
        return float(result.fun)
    return {_INFEASIBLE: math.inf, _UNBOUNDED: -math.inf}.get(result.status, math.nan)
