"""The tables that only some workbooks have: products, demand and supply by product and period, stock, and rates.

Places, products and periods are given by position, and `EACH` stands for a blank. Quantities are in the product's own
units. `columns.py` says what each column means.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from depotplan.model import columns
from depotplan.model.arrays import Floats, Ints
from depotplan.model.names import Names
from depotplan.model.rows import Rows, SheetRows, filled


@dataclass(frozen=True, eq=False)
class Products(Rows):
    names: Names
    size: Floats

    @classmethod
    def of(cls, names: Sequence[str] = (), **given: Any) -> Self:
        return cls(names=Names(names), **filled(columns.PRODUCTS, len(names), given))


@dataclass(frozen=True, eq=False)
class DemandRows(SheetRows):
    """Every row names its product if the network has products, and its period likewise."""

    sheet = columns.DEMAND
    town: Ints
    product: Ints
    period: Ints
    demand: Floats
    shortage_cost: Floats
    current_depot: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class SupplyRows(SheetRows):
    """Rows that name more overrule those that name less. Rows that name the same are further sources."""

    sheet = columns.SUPPLY
    depot: Ints
    product: Ints
    period: Ints
    supply: Floats
    unit_cost: Floats
    capacity_use: Floats


@dataclass(frozen=True, eq=False)
class StockRows(SheetRows):
    """A row for a product overrules the same place's row for each product."""

    sheet = columns.STOCK
    place: Ints
    product: Ints
    opening: Floats
    closing: Floats
    holding_cost: Floats


@dataclass(frozen=True, eq=False)
class ProductLanes(SheetRows):
    """The Lanes rows that name a product."""

    sheet = columns.PRODUCT_LANES
    origin: Ints
    destination: Ints
    product: Ints
    distance: Floats
    cost: Floats
    minimum: Floats
    capacity: Floats
    load_size: Floats


@dataclass(frozen=True, eq=False)
class Rates(SheetRows):
    sheet = columns.RATES
    leg: tuple[str, ...]
    up_to: Floats
    cost: Floats
    cost_per_distance: Floats
    load_size: Floats


@dataclass(frozen=True)
class PeriodLimit:
    """A scenario's `capacity` or `minimum` for a depot or hub in one period."""

    facility: str
    period: int
    field: str
    value: float
