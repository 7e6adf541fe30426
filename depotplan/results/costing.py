"""Every cost that a plan pays, and the one function that turns a flow into money.

To add a cost, add a line to `COST_PARTS`. Solving, site search, the explanations, "against today", every table and
the JSON take their costs from there.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import reduce

import numpy as np

from depotplan.geography.lanes import Lanes, priced
from depotplan.model.arrays import Floats
from depotplan.model.messages import InputError
from depotplan.model.network import LaneRows, Network
from depotplan.results.flow import Flow
from depotplan.results.rounding import tidy


class PaidOn(Enum):
    CARRIED = auto()
    """Each unit of Size on a lane. The rate is for each lane."""
    SHIPPED = auto()
    """Each unit of Size that a depot or hub sends. The rate is for each facility."""
    OPEN = auto()
    """Each period in which a depot or hub is in use. The rate is for each facility."""
    SHORT = auto()
    """Each unit that a town goes without. The rate is for each of the network's needs."""
    SUPPLIED = auto()
    """Each unit taken from a Supply row, so nothing without those: see SHIPPED. The rate is for each such row."""
    HELD = auto()
    """Each unit left at the end of a period. The rate is for each Stock row."""


@dataclass(frozen=True)
class CostPart:
    """`name` is its key in the JSON, and its attribute of `Costs`.

    `rate` must decide what a blank means: a distance or a setting that is not given is NaN.
    """

    name: str
    paid_on: PaidOn
    rate: Callable[[Network, Lanes], Floats]

    @property
    def title(self) -> str:
        return self.name.replace("_", " ").capitalize()

    def checked_rate(self, network: Network, lanes: Lanes) -> Floats:
        rate = self.rate(network, lanes)
        # A lane that only some products may take has no freight of its own.
        lacking = np.isnan(rate)
        if lacking.any() and not (self.paid_on is PaidOn.CARRIED and np.isnan(lanes.freight[lacking]).all()):
            raise InputError(f'The cost "{self.title}" needs a figure that is not given, such as a distance.')
        return rate


COST_PARTS = (
    CostPart("transport", PaidOn.CARRIED, lambda network, lanes: lanes.freight),
    CostPart("handling", PaidOn.SHIPPED, lambda network, lanes: network.facilities.handling_cost),
    CostPart("fixed", PaidOn.OPEN, lambda network, lanes: network.facilities.fixed_cost),
    CostPart("shortage", PaidOn.SHORT, lambda network, lanes: np.nan_to_num(network.needs.shortage_cost)),
    CostPart("supply", PaidOn.SUPPLIED, lambda network, lanes: network.supply.unit_cost),
    CostPart("holding", PaidOn.HELD, lambda network, lanes: network.stock.holding_cost),
)


class Costs(Mapping[str, float]):
    """The parts that a network has, by name. Every part is also an attribute, such as `costs.transport`."""

    def __init__(self, parts: Mapping[str, float]) -> None:
        self.__dict__.update(parts)

    @property
    def total(self) -> float:
        return tidy(math.fsum(self.values()))

    def __getitem__(self, name: str) -> float:
        return self.__dict__[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.__dict__)

    def __len__(self) -> int:
        return len(self.__dict__)

    def __hash__(self) -> int:
        return hash(tuple(self.items()))

    def __repr__(self) -> str:
        return f"Costs({', '.join(f'{name}={value}' for name, value in self.items())})"

    def __getattr__(self, name: str) -> float:
        if name not in [part.name for part in COST_PARTS]:
            raise AttributeError(name)
        return 0.0

    def of_every_part(self) -> dict[str, float]:
        return {part.name: getattr(self, part.name) for part in COST_PARTS}


def parts_of(network: Network) -> list[CostPart]:
    """A part that the workbook has no table for takes no room in any view."""
    rows = {PaidOn.SUPPLIED: len(network.supply), PaidOn.HELD: len(network.stock)}
    return [part for part in COST_PARTS if rows.get(part.paid_on, True)]


def parts_of_any(networks: Sequence[Network]) -> list[CostPart]:
    return [part for part in COST_PARTS if any(part in parts_of(network) for network in networks)]


def rates(paid_on: PaidOn, network: Network, lanes: Lanes) -> Floats:
    """All that is paid on one unit, or for being open in all the periods."""
    rate = reduce(np.add, (part.checked_rate(network, lanes) for part in COST_PARTS if part.paid_on is paid_on))
    return rate * network.period_count if paid_on is PaidOn.OPEN else rate


def rates_at_places(paid_on: PaidOn, network: Network) -> Floats:
    """For anything but CARRIED, which alone depends on the lanes."""
    return rates(paid_on, network, priced(LaneRows.of(), network))


def charges(flow: Flow) -> dict[CostPart, Floats]:
    """What each part comes to, for each shipment, facility, need, supply or stock."""
    return {part: _charged(part, flow) for part in parts_of(flow.network)}


def _charged(part: CostPart, flow: Flow) -> Floats:
    network = flow.network
    rate = part.rate(network, flow.shipments)
    match part.paid_on:
        case PaidOn.CARRIED:
            return rate * flow.shipments.volume
        case PaidOn.SHIPPED:
            return rate * flow.shipped
        case PaidOn.OPEN:
            return rate * network.period_count * (network.facilities.in_use | (flow.shipped > 0))
        case PaidOn.SHORT:
            return rate * flow.unmet
        case PaidOn.SUPPLIED:
            return rate[flow.supplies.row] * flow.supplies.quantity if len(rate) else np.zeros(len(flow.supplies))
        case PaidOn.HELD:
            return rate[flow.stock.row] * flow.stock.quantity


def charges_on(paid_on: PaidOn, flow: Flow) -> Floats:
    return reduce(np.add, (_charged(part, flow) for part in COST_PARTS if part.paid_on is paid_on))


def costs_of(flow: Flow) -> Costs:
    return Costs({part.name: tidy(math.fsum(charged.tolist())) for part, charged in charges(flow).items()})


def cost_of_flow(network: Network, lanes: LaneRows, quantity: Floats) -> Costs:
    """What it costs to carry `quantity` on each of `lanes`. The flow need not keep to the limits."""
    return costs_of(Flow.on(network, priced(lanes, network), quantity))
