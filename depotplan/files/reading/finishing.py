"""The last step of reading a workbook."""

from dataclasses import replace

from depotplan.geography.lanes import lanes_of
from depotplan.model.network import Network


def finished(network: Network) -> Network:
    return replace(network, lanes=lanes_of(network))
