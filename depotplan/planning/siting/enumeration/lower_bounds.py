"""Lower bounds on the total with one depot at another site, far quicker than solving for it."""

import math

import numpy as np

from depotplan.geography.lanes import Lanes, lanes_of
from depotplan.model.arrays import Floats
from depotplan.model.network import Network
from depotplan.model.progress import Progress
from depotplan.planning.siting.choices.options import facility_options, priced_lanes
from depotplan.planning.siting.evaluation.flow_subproblem import try_layout
from depotplan.planning.siting.lagrangian.decomposition import senders_of
from depotplan.planning.siting.local_search.interchange import Offers
from depotplan.planning.solution import Solution
from depotplan.results.costing import PaidOn


class Screen:
    """Prices each town at what the other depots would charge it. The bound is what they then cost in all, less the
    most that the depot could save by undercutting them from the new site.
    """

    def __init__(self, network: Network, place: int, present: Solution | None, progress: Progress) -> None:
        self._network, self._place = network, place
        self._markets: list[tuple[Floats, float]] = []
        # Lanes into the depot would move with it, and those belong to the others' costs.
        if present is None or (lanes_of(network).destination == place).any():
            return
        options = facility_options(network)
        senders, others = senders_of(options), options.present & (options.place != place)
        self._handling_cost = options.rates(PaidOn.SHIPPED)[place]
        self._intake = senders.intake
        progress.check()
        prices = [Offers(present).prices(place)]
        if (absent := try_layout(options.problem_of(others), progress)).solution and not absent.score.short:
            prices.append(Offers(absent.solution).prices(None))
        for price in prices:
            progress.check()
            values, constant = senders.values(senders.switched_on(others), price)
            rest = constant + values[others].sum() + options.rates(PaidOn.OPEN)[place]
            self._markets.append((price, rest - 1e-12 * float(np.abs(price) @ senders.demand)))

    def bound(self, laid: Lanes) -> float:
        """`laid` are the lanes that the depot would have."""
        facilities, lanes, best = self._network.facilities, priced_lanes(self._network, laid), -math.inf
        for price, rest in self._markets:
            saving = price[lanes.destination] - lanes.cost - self._handling_cost
            worthwhile = np.flatnonzero(saving > 0)
            worthwhile = worthwhile[np.argsort(-saving[worthwhile])]
            room = np.minimum(lanes.capacity[worthwhile], self._intake[lanes.destination[worthwhile]])
            sent = np.diff(np.minimum(np.cumsum(room), facilities.capacity[self._place]), prepend=0)
            best = max(best, rest - float(sent @ saving[worthwhile]))
        return best
