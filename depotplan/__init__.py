"""The cheapest shipment plan for a distribution network.

    network = depotplan.load("network.xlsx")
    plan = depotplan.solve(network)
    depotplan.export(plan, "plan.xlsx")

The public interface is the `__all__` of this package, of `depotplan.engine` and of `depotplan.engine.classic`, with
the attributes that the manual lists. Everything else may change.
"""

from depotplan.api import as_dict, compare, export, load, locate, propose_new_depot, rank_sites, relocate, solve
from depotplan.model.messages import DepotplanError, InputError, Message, OutputError
from depotplan.model.network import Network
from depotplan.model.scenario import Edit, Scenario
from depotplan.planning.siting.results import CountCurve, Ranking, SiteChoice
from depotplan.results.comparison import Comparison
from depotplan.results.plan import Plan
from depotplan.version import __version__

__all__ = [
    "Comparison",
    "CountCurve",
    "DepotplanError",
    "Edit",
    "InputError",
    "Message",
    "Network",
    "OutputError",
    "Plan",
    "Ranking",
    "Scenario",
    "SiteChoice",
    "__version__",
    "as_dict",
    "compare",
    "export",
    "load",
    "locate",
    "propose_new_depot",
    "rank_sites",
    "relocate",
    "solve",
]
