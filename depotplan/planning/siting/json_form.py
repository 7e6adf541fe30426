"""A search's result as plain data: the plan's keys, and the search's beside them."""

import math
from dataclasses import asdict
from typing import Any

from depotplan.planning.siting.results import Ranking, SiteChoice
from depotplan.results.json_form import plan_json


def siting_json(result: Ranking | SiteChoice) -> dict[str, Any]:
    edits = [
        {key: value for key, value in asdict(edit).items() if value not in ("", None)}
        for edit in result.plan.scenario.edits
    ]
    for edit in edits:
        if "value" in edit and not math.isfinite(edit["value"]):
            edit["value"] = "unlimited" if edit["value"] > 0 else None
    common = {**plan_json(result.plan), "status": str(result.status), "edits": edits}
    if isinstance(result, SiteChoice):
        return {**common, "open": list(result.open), "lower_bound": result.lower_bound, "gap": result.gap}
    columns = (result.total_cost, result.change, result.short, result.estimated)
    sites = [
        {
            "name": name,
            "status": "stopped" if math.isnan(short) else "infeasible" if short else "optimal",
            "total_cost": None if math.isnan(total) else total,
            "change": None if math.isnan(change) else change,
            "estimated": estimated,
        }
        for name, total, change, short, estimated in zip(
            result.sites, *(each.tolist() for each in columns), strict=True
        )
    ]
    return {**common, "sites": sites}
