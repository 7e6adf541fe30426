"""Takes the units from headings such as "Road miles" and "Demand (pallets)", where no setting gives them."""

import re
from collections.abc import Iterable
from dataclasses import replace

from depotplan.files.reading.choosing.selection import Selection
from depotplan.files.reading.tables.vocabulary import SUPPLIES, Role
from depotplan.model.settings import Settings

_DISTANCES = {"miles": r"\b(miles?|mi|mileages?)\b", "km": r"\b(kms?|kilomet(re|er)s?)\b"}
# Only a bare unit in brackets: "(1000 cases)" and "(tons/day)" say more than a unit can.
_QUANTITIES = {
    unit: rf"[(\[](in )?{unit}?[)\]]"
    for unit in ("pallets", "tons", "tonnes", "cases", "truckloads", "containers", "barrels", "bushels", "litres")
} | {"t": r"[(\[]t[)\]]", "kg": r"[(\[]kg[)\]]"}


def with_units(settings: Settings, selection: Selection) -> Settings:
    grids = [table.grid for table in selection.tables if table.use and table.use.role is Role.DISTANCE]
    distances = [grid.title.text or grid.block.page.sheet.name for grid in grids]
    distances += [
        each.heading.text for table in selection.tables for each in table.series if each.role is Role.DISTANCE
    ]
    amounts = [each.heading.text for each in selection.series if each.role in (*SUPPLIES, Role.DEMAND)]
    return replace(
        settings,
        distance_unit=settings.distance_unit or _only_unit(distances, _DISTANCES),
        quantity_unit=settings.quantity_unit or _only_unit(amounts, _QUANTITIES),
    )


def _only_unit(headings: Iterable[str], units: dict[str, str]) -> str:
    text = "\n".join(headings).replace("_", " ").lower()
    named = [unit for unit, pattern in units.items() if re.search(pattern, text)]
    return named[0] if len(named) == 1 else ""
