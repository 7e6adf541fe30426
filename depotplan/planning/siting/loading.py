"""Loads the compiled loops before a search's clock matters."""

from functools import cache

from depotplan.model.network import Network
from depotplan.model.scenario import Scenario
from depotplan.planning.siting.deadline import Deadline
from depotplan.planning.siting.lagrangian import knapsacks
from depotplan.planning.siting.starting_plan import Start
from depotplan.planning.solve import warm_up


def start_search(baseline: Network, scenario: Scenario | None, deadline: Deadline) -> Start:
    deadline.outer.report("Loading the solver")
    _load_solver()
    deadline.after_loading()
    return Start(baseline, scenario, deadline.outer)


@cache
def _load_solver() -> None:
    warm_up()
    knapsacks.warm_up()
