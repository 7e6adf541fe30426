"""A network's distances as a grid, for the planner's own use."""

import numpy as np

from depotplan.geography.distances import are_by_road
from depotplan.geography.lanes import lanes_of
from depotplan.geography.measuring import distances_of
from depotplan.geography.placing_messages import placing_messages
from depotplan.model.columns import Kind
from depotplan.model.messages import InputError, Level, Message
from depotplan.model.network import Network
from depotplan.results.table import Table, TableColumn, text_column

_MOST_CELLS = 20_000_000


def distance_table(network: Network) -> Table:
    """A row for each place that lanes lead to, and a column for each that they leave. Of two lanes, the shorter."""
    lanes = lanes_of(network)
    rows = np.flatnonzero(~np.isnan(lanes.distance))
    if not len(rows):
        raise InputError("No lane has a distance. Give distances, coordinates, or a country to look the towns up in.")
    rows = rows[np.argsort(-lanes.distance[rows], kind="stable")]
    origins, across = np.unique(lanes.origin[rows], return_inverse=True)
    destinations, down = np.unique(lanes.destination[rows], return_inverse=True)
    if len(origins) * len(destinations) > _MOST_CELLS:
        raise InputError(f"The distance table would have over {_MOST_CELLS:,} cells. Export one region at a time.")
    distance = np.full((len(origins), len(destinations)), np.nan)
    distance[across, down] = lanes.distance[rows]
    estimated = np.zeros(distance.shape, bool)
    estimated[across, down] = lanes.estimated[rows]
    names = network.place_names
    unit = network.settings.distance_unit
    columns = [
        TableColumn(names[origin], Kind.DISTANCE, distance[at], unit=unit, estimated=estimated[at])
        for at, origin in enumerate(origins.tolist())
    ]
    about = "From each place along the top to each place down the side."
    if are_by_road(network, lanes).any():
        from depotplan.geography.road_map import CREDIT

        about += f" Distances by road: {CREDIT}."
    return Table("Distances", (text_column("To", names, destinations), *columns), about=about)


def distance_messages(network: Network) -> tuple[Message, ...]:
    """The network's own, and how its distances were come by."""
    messages = [*network.messages, *placing_messages(network)]
    if lanes_of(network).estimated.any():
        text = f"Some distances are estimated from coordinates, as {distances_of(network).detour}."
        messages.append(Message(Level.WARNING, text))
    return tuple(messages)
