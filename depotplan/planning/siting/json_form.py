"""A search's result as plain data: the plan's keys, and the search's beside them."""

import math
from dataclasses import asdict
from typing import Any

from depotplan.model.network import Network
from depotplan.model.scenario import Edit
from depotplan.planning.siting.recommendation import Decision, Recommendation
from depotplan.planning.siting.results import CountCurve, NearMisses, Ranking, SiteChoice
from depotplan.results.json_form import plan_json


def siting_json(result: Ranking | SiteChoice | CountCurve) -> dict[str, Any]:
    if isinstance(result, CountCurve):
        return {**siting_json(result.overall), "counts": _counts(result)}
    common = {
        **plan_json(result.plan),
        "status": str(result.status),
        "edits": [_edit(edit) for edit in result.plan.scenario.edits],
        "recommendation": _recommendation(result.recommendation) if result.recommendation else None,
        "near_misses": [_near_misses(each, result.plan.network) for each in result.near_misses],
    }
    if isinstance(result, SiteChoice):
        return {**common, "open": list(result.open), "lower_bound": result.lower_bound, "gap": result.gap}
    return {**common, "sites": [_ranked_town(result, rank) for rank in range(len(result.sites))]}


def _edit(edit: Edit) -> dict[str, Any]:
    given = {key: value for key, value in asdict(edit).items() if value not in ("", None)}
    if edit.value is not None and not math.isfinite(edit.value):
        given["value"] = "unlimited" if edit.value > 0 else None
    return given


def _recommendation(recommendation: Recommendation) -> dict[str, Any]:
    return {
        "text": recommendation.text,
        "changes": [_change(each) for each in recommendation.changes],
        "saving": recommendation.saving,
    }


def _change(decision: Decision) -> dict[str, Any]:
    return {
        "action": decision.action,
        "name": decision.name,
        "site": decision.site.name,
        "latitude": _number(decision.site.location.latitude),
        "longitude": _number(decision.site.location.longitude),
    }


def _near_misses(near_misses: NearMisses, network: Network) -> dict[str, Any]:
    columns = near_misses.towns.tolist(), near_misses.total_cost.tolist(), near_misses.solved.tolist()
    towns = [
        {"name": network.towns.names[row], "total_cost": total, "solved": solved}
        for row, total, solved in zip(*columns, strict=True)
    ]
    return {"name": near_misses.depot, "towns": towns, "complete": near_misses.complete}


def _ranked_town(ranking: Ranking, rank: int) -> dict[str, Any]:
    status = "infeasible" if ranking.short[rank] else "optimal"
    return {
        "name": ranking.sites[rank],
        "status": "stopped" if math.isnan(ranking.short[rank]) else status,
        "total_cost": _number(ranking.total_cost[rank]),
        "change": _number(ranking.change[rank]),
        "estimated": bool(ranking.estimated[rank]),
    }


def _counts(curve: CountCurve) -> list[dict[str, Any]]:
    """Has an entry for every number that was asked for."""
    shares = curve.share_within(curve.service_distance)
    counts = [
        {
            "depots": count,
            "status": str(choice.status),
            "total_cost": choice.plan.total_cost if choice.plan.complete else None,
            "open": list(choice.open),
            "gap": choice.gap,
            "average_haul": _number(curve.average_haul[at]),
            "within": _number(curve.service_distance),
            "share_within": _number(shares[at]),
        }
        for at, (count, choice) in enumerate(zip(curve.counts, curve.choices, strict=True))
    ]
    blank: dict[str, Any] = {**dict.fromkeys(counts[0]), "status": "stopped", "open": []}
    return counts + [{**blank, "depots": count} for count in curve.unreached]


def _number(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
