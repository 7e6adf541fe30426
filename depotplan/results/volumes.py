"""Labels for figures that are counted in Size, which must not be taken for the products' own units."""

import math

from depotplan.model.network import Network
from depotplan.model.wording import number

IN_SIZE = "in Size"


def has_sizes(network: Network) -> bool:
    """Whether a volume differs from a quantity."""
    return bool((network.sizes != 1).any())


def volume_unit(network: Network) -> str:
    return IN_SIZE if has_sizes(network) else network.settings.quantity_unit


def volume_text(network: Network, volume: float) -> str:
    if has_sizes(network) and math.isfinite(volume):
        return f"{number(volume, 3)} {IN_SIZE}"
    return network.settings.quantity(volume)


def own_units_note(network: Network) -> str:
    """For a quantity that may add up several products."""
    return "Each product is counted in its own units, not in Size." if has_sizes(network) else ""
