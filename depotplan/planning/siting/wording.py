"""Totals and bounds as the searches put them into words."""

import math

from depotplan.model.settings import Settings
from depotplan.model.wording import counted, number, percent
from depotplan.results.plan import Plan


def share_above(total: float, bound: float) -> str:
    """As a percentage of the bound, rounded up so that "at most" stays true."""
    share = max(100 * (total / bound - 1), 1e-6)
    decimals = max(1, -math.floor(math.log10(share)))
    return f"{number(math.ceil(share * 10**decimals - 1e-9) / 10**decimals, decimals)}%"


def best_so_far(total: float, bound: float, settings: Settings) -> str:
    if math.isinf(total):
        return "Looking for a complete plan"
    text = f"Best so far {settings.money(total)}"
    if 0 < bound < total:
        text += f", at most {share_above(total, bound)} above the best possible"
    return text


def too_little_supply(depots: int, supply: float, need: float, settings: Settings) -> str:
    return (
        f"No choice of {counted(depots, 'depot')} works: the most that they can supply is "
        f"{settings.quantity(supply)}, and the towns must have {settings.quantity(need)}."
    )


def total_sentence(plan: Plan, before: Plan) -> str:
    money = plan.network.settings.money
    total = plan.total_cost or 0
    now = before.total_cost
    if not before.complete or now is None:
        return f"Total cost {money(total)}."
    if math.isclose(total, now, rel_tol=1e-12):
        return f"Total cost {money(total)}, the same as now."
    share = f" ({percent(abs(total / now - 1))})" if now else ""
    direction = "less" if total < now else "more"
    return f"Total cost {money(total)}: {money(abs(total - now))}{share} {direction} than now."
