"""Times the pricing rules and methods on one network."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from depotplan.engine import FlowResult, Status, min_cost_flow
from depotplan.engine.certificate import CertificateError
from depotplan.engine.classic.rules import Rule
from depotplan.model.columns import Kind
from depotplan.model.progress import Progress
from depotplan.model.wording import counted, number
from depotplan.planning.method.choices import AUTO, METHOD_NOTES, RULE_NOTES, TIME_LIMIT
from depotplan.planning.method.whole_network import WholeNetwork
from depotplan.planning.solve import solve, warm_up
from depotplan.results.table import Table, TableColumn, text_column

_LEAST_SECONDS = 0.1
"""A quick solve is repeated for this long. The processor clock of Windows ticks only 64 times a second."""


@dataclass(frozen=True)
class Entrant:
    name: str
    pricing: str | Rule = AUTO
    method: str = AUTO


ENTRANTS = (
    Entrant(AUTO),
    *(Entrant(name, pricing=name) for name in RULE_NOTES),
    *(Entrant(name, method=name) for name in METHOD_NOTES if name != AUTO),
)


@dataclass(frozen=True)
class Timing:
    """The processor time of one whole solve. The figures are NaN for an entrant that ran out of time."""

    name: str
    seconds: float = math.nan
    pivots: float = math.nan
    degenerate_pivots: float = math.nan

    @property
    def finished(self) -> bool:
        return not math.isnan(self.seconds)


@dataclass(frozen=True, eq=False)
class Race:
    """All who finished agree on the `status` and the cost. `total_cost` is the network's own, free of rounding."""

    whole: WholeNetwork
    status: Status
    total_cost: float | None
    timings: tuple[Timing, ...]
    time_limit: float

    @property
    def summary(self) -> str:
        size = f"{counted(len(self.whole.supply), 'node')} and {counted(len(self.whole.tail), 'arc')}"
        if self.total_cost is None:
            answer = f"that the network is {self.status}"
        else:
            answer = f"the same total cost, {self.whole.network.settings.money(self.total_cost)}"
        if late := sum(not each.finished for each in self.timings):
            return f"{size}. {late} stopped at the limit of {number(self.time_limit)} s. The rest found {answer}."
        return f"{size}. All found {answer}."

    def table(self) -> Table:
        seconds, pivots, degenerate = np.array([(t.seconds, t.pivots, t.degenerate_pivots) for t in self.timings]).T
        note = "Pivots that moved no flow. In the self-dual method, those that did not lower μ."
        columns = (
            text_column(
                "Rule or method", [each.name + ("" if each.finished else " (stopped)") for each in self.timings]
            ),
            TableColumn("Time", Kind.NUMBER, np.round(1000 * seconds, 2), unit="ms", note="Processor time."),
            TableColumn("Pivots", Kind.NUMBER, pivots),
            TableColumn("Degenerate pivots", Kind.NUMBER, degenerate, note=note),
            TableColumn("Share degenerate", Kind.SHARE, degenerate / np.maximum(pivots, 1)),
        )
        return Table("Pricing rules", columns)


class _OutOfTime(Exception):
    pass


def race(
    whole: WholeNetwork,
    entrants: Sequence[Entrant] = ENTRANTS,
    time_limit: float = TIME_LIMIT,
    progress: Progress | None = None,
) -> Race:
    """`time_limit` is in seconds of processor time, for each entrant."""
    progress = progress or Progress()
    progress.report("Compiling the rules")
    warm_up()
    for entrant in entrants:
        progress.check()
        min_cost_flow([0], [1], [1], [1, -1], pricing=entrant.pricing, method=entrant.method)
    expected = min_cost_flow(*whole.arrays, poll=progress.check)
    timings = []
    for done, entrant in enumerate(entrants):
        progress.report(f"Timing {entrant.name}", done / len(entrants))
        try:
            result, seconds = _timed(whole, entrant, time_limit, progress.check)
        except _OutOfTime:
            timings.append(Timing(entrant.name))
            continue
        if (result.status, result.cost) != (expected.status, expected.cost):
            raise CertificateError(f"{entrant.name} disagrees with the default solve")
        timings.append(Timing(entrant.name, seconds, result.pivots, result.degenerate_pivots))
    total = None if expected.cost is None else whole.total_cost(expected.cost)
    if total is not None and not whole.exact:
        plan = solve(whole.network, progress=progress)
        total = plan.total_cost if plan.complete else None
    return Race(whole, expected.status, total, tuple(timings), time_limit)


def _timed(whole: WholeNetwork, entrant: Entrant, limit: float, check: Callable[[], None]) -> tuple[FlowResult, float]:
    def poll() -> None:
        check()
        if solves == 0 and time.thread_time() - start > limit:
            raise _OutOfTime

    start = time.thread_time()
    solves = 0
    while True:
        result = min_cost_flow(*whole.arrays, poll=poll, pricing=entrant.pricing, method=entrant.method)
        solves += 1
        spent = time.thread_time() - start
        if spent >= _LEAST_SECONDS:
            return result, spent / solves
