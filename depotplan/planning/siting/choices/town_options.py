"""The options when any town may get a new depot."""

from dataclasses import dataclass, replace

import numpy as np

from depotplan.geography.lanes import lanes_of, lay_lanes
from depotplan.geography.measuring import distances_of
from depotplan.geography.site_lanes import SiteLanes
from depotplan.model.arrays import Ints
from depotplan.model.columns import EACH, Status
from depotplan.model.messages import InputError
from depotplan.model.names import Names
from depotplan.model.network import Facilities, Network
from depotplan.model.product_edits import with_supply_for_new_depot
from depotplan.model.progress import Progress
from depotplan.planning.siting.choices.options import (
    Options,
    facility_options,
    has_one_layer,
    lanes_with_depots_added,
    usable_lanes,
    with_all_open,
)
from depotplan.planning.siting.choices.relocation_options import LanePool
from depotplan.planning.siting.new_depots import NewDepot, new_name


@dataclass(frozen=True, eq=False)
class TownOptions:
    """The network of `options` has a candidate after its last depot for each of `towns`, which are rows."""

    options: Options
    towns: Ints
    unmeasured: dict[int, InputError]
    estimated: bool


def town_options(
    network: Network, new_depot: NewDepot, rows: Ints, progress: Progress, *, single_source: bool = False
) -> TownOptions:
    """The network's depots and hubs, and a new depot in each of these towns that can be measured."""
    if has_one_layer(network):
        return _pooled(network, new_depot, rows, progress, single_source)
    unmeasured: dict[int, InputError] = {}
    while True:
        larger = network
        for row in rows.tolist():
            progress.check()
            larger = with_new_depot(larger, new_depot, row)
        laying = lay_lanes(larger, progress)
        faults = {place - len(network.depots): fault for place, fault in laying.faulty_moves.items()}
        faults = {at: fault for at, fault in faults.items() if 0 <= at < len(rows)}
        if not faults:
            options = facility_options(larger, single_source=single_source)
            return TownOptions(options, rows, unmeasured, bool(laying.lanes.estimated.any()))
        unmeasured |= {int(rows[at]): InputError(fault) for at, fault in faults.items()}
        rows = np.delete(rows, list(faults))


def _pooled(network: Network, new_depot: NewDepot, rows: Ints, progress: Progress, single_source: bool) -> TownOptions:
    """Measures each of these towns once, rather than laying the lanes of a network with a depot in each."""
    with_one = with_all_open(with_new_depot(network, new_depot, int(rows[0])))
    pool = LanePool(with_one, progress)
    sets = pool.at_towns(SiteLanes(with_one, len(network.depots)), rows, is_new=True)
    towns = with_one.town_rows(np.array(list(sets), np.int64))
    new_lanes = pool.stacked()

    candidates = Facilities.of(
        Names(new_name(network, network.towns.names[row]) for row in towns.tolist()),
        site=[network.towns.names[row] for row in towns.tolist()],
        status=[Status.CANDIDATE] * len(towns),
        capacity=new_depot.supply,
        fixed_cost=new_depot.fixed_cost,
        handling_cost=new_depot.handling_cost,
    )
    # The rules have had their effect on the lanes, and would now name the wrong places.
    larger = replace(network, depots=network.depots.joined(candidates), rules=())
    new_lanes = replace(
        lanes_with_depots_added(new_lanes, with_one, len(towns) - 1),
        origin=len(network.depots) + np.repeat(np.arange(len(towns)), [len(each) for each in pool.sets]),
    )
    old_lanes = lanes_with_depots_added(usable_lanes(with_all_open(network), lanes_of(network)), network, len(towns))
    lanes = old_lanes.joined(new_lanes)
    options = facility_options(larger, lanes, single_source=single_source)
    return TownOptions(options, towns, pool.unmeasured, bool(new_lanes.estimated.any()))


def with_new_depot(network: Network, new_depot: NewDepot, row: int) -> Network:
    """As the new depot's edits would leave it, but a candidate."""
    larger = network.with_depot(
        new_name(network, network.towns.names[row]),
        distances_of(network).sites.of_town(row),
        status=[Status.CANDIDATE],
        capacity=new_depot.supply,
        fixed_cost=new_depot.fixed_cost,
        handling_cost=new_depot.handling_cost,
    )
    return with_supply_for_new_depot(larger, EACH)
