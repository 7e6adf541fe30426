"""Collection problems, in which all that the senders have must leave, and the receivers only have limits.

A town gets exactly its demand and a depot sends at most its supply. So with every lane reversed, the senders are
towns and the receivers depots, and the plan and its cost are the same.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from depotplan.files.reading.choosing.lane_tables import LaneTable
from depotplan.files.reading.choosing.old_shipments import aligned, figures_along
from depotplan.files.reading.choosing.roles import ONLY_A_CAPACITY
from depotplan.files.reading.tables.context import Context
from depotplan.files.reading.tables.parts import Grid, Series
from depotplan.files.reading.tables.vocabulary import SUPPLIES, Role


def with_collection_reversed(
    series: list[Series], tables: list[LaneTable], plans: Sequence[Grid], context: Context
) -> tuple[list[Series], list[LaneTable]]:
    supplies = [each for each in series if each.role in SUPPLIES and each.count]
    demands = [each for each in series if each.role is Role.DEMAND and each.count]
    if not supplies or not demands or any(each.axis.declared or each.axis.repeats for each in supplies + demands):
        return series, tables
    if len(demands) == 1 and any(_old_plan_leaves(demands[0], table, plans) for table in tables):
        _warn(demands[0], supplies[0], context)
        return series, [table if table.use and table.is_transposed else table.reversed for table in tables]
    if len({each.axis.keys for each in supplies}) > 1 or len({each.axis.keys for each in demands}) > 1:
        return series, tables

    supply = next((each for each in supplies if each.sign), supplies[0])
    demand = next((each for each in demands if each.sign), demands[0])
    excess = np.nansum(supply.numbers) - np.nansum(demand.numbers)
    is_limit = demand.sign == "<=" or demand.doubt == ONLY_A_CAPACITY
    if excess < -1e-9 and is_limit and supply.sign != "<=" and not np.isnan(supply.numbers).any():
        _warn(supply, demand, context)
        reversed_tables = [table.reversed for table in tables]
        roles = dict.fromkeys(supplies, Role.DEMAND) | dict.fromkeys(demands, Role.SUPPLY)
        return [
            replace(each, role=roles[each], doubt="") if each in roles else each for each in series
        ], reversed_tables
    if excess > 1e-9 and supply.sign in ("=", ">=") and demand.sign == ">=":
        context.report.warn(
            f"The sign before {supply.block.area} says that all of it must be sent, but it was read as the most that "
            "may be. Only the demand is shipped.",
            supply.block.cell(0),
        )
    return series, tables


def _old_plan_leaves(amounts: Series, table: LaneTable, plans: Sequence[Grid]) -> bool:
    """Whether a place-to-place plan sends just these amounts out of their places. Its rows are "from"."""
    if table.use is None or table.origin_names != table.destination_names:
        return False
    wanted = figures_along(table.grid.side, amounts)
    given = wanted > 0
    for plan in plans:
        if (shipped := aligned(plan, table.grid)) is not None:
            shipped = np.nan_to_num(shipped)
            if given.any() and np.allclose((shipped.sum(axis=1) - shipped.sum(axis=0))[given], wanted[given]):
                return True
    return False


def _warn(sent: Series, limits: Series, context: Context) -> None:
    context.report.warn(
        f"This was read as a collection: all of {sent.block.area} must leave, and {limits.block.area} are the most "
        "that may arrive. The senders are shown as towns and the receivers as depots, so goods move against the lanes.",
        sent.block.cell(0),
    )
