"""A network's settings, and figures written in its units."""

import math
from dataclasses import dataclass

from depotplan.model.columns import Kind
from depotplan.model.wording import number, percent


@dataclass(frozen=True)
class Settings:
    """A number that the workbook does not give is NaN."""

    cost_per_distance: float = math.nan
    maximum_distance: float = math.inf
    detour_factor: float = math.nan
    co2_per_distance: float = math.nan
    currency: str = ""
    distance_unit: str = ""
    quantity_unit: str = ""
    lane_capacity: float = math.inf
    country: str = ""
    road_map: str = ""
    fewest_depots: float = math.nan
    most_depots: float = math.nan

    @property
    def has_rate(self) -> bool:
        return not math.isnan(self.cost_per_distance)

    @property
    def rate(self) -> float:
        return self.cost_per_distance if self.has_rate else 1.0

    @property
    def one_unit(self) -> str:
        """The quantity unit in the singular, as far as English rules tell it."""
        unit = self.quantity_unit or "unit"
        if unit.endswith(("xes", "ches", "shes", "sses")):
            return unit[:-2]
        return unit[:-1] if len(unit) > 3 and unit.endswith("s") and not unit.endswith(("ss", "ies")) else unit

    def unit(self, kind: Kind) -> str:
        """The unit to show beside a heading, or nothing."""
        per_unit = f"{self.currency}/{self.one_unit}" if self.currency else ""
        units = {
            Kind.QUANTITY: self.quantity_unit,
            Kind.DISTANCE: self.distance_unit,
            Kind.MONEY: self.currency,
            Kind.UNIT_COST: per_unit,
        }
        return units.get(kind, "")

    def money(self, value: float, *, signed: bool = False) -> str:
        digits = number(abs(value), 4 if abs(value) < 100 else 2)
        if len(digits.partition(".")[2]) == 1:
            digits += "0"
        sign = "" if digits == "0" else "−" if value < 0 else "+" if signed else ""
        if self.currency[-1:].isalpha():
            return f"{sign}{digits} {self.currency}"
        return f"{sign}{self.currency}{digits}"

    def quantity(self, value: float) -> str:
        if math.isinf(value):
            return number(value)
        return f"{number(value, 3)} {self.one_unit if value == 1 else self.quantity_unit or 'units'}"

    def distance(self, value: float) -> str:
        return number(value) if math.isinf(value) else f"{number(value, 1)} {self.distance_unit}".rstrip()

    def unit_cost(self, value: float) -> str:
        return f"{self.money(value)} per {self.one_unit}"

    def figure(self, value: float, kind: Kind) -> str:
        """A value of any kind with its unit. NaN is written as nothing."""
        if math.isnan(value):
            return ""
        writers = {
            Kind.QUANTITY: self.quantity,
            Kind.DISTANCE: self.distance,
            Kind.MONEY: self.money,
            Kind.UNIT_COST: self.unit_cost,
        }
        if kind in writers:
            return writers[kind](value)
        return percent(value) if kind is Kind.SHARE else number(value, 4)
