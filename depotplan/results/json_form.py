"""A plan as plain data: what `--json` prints and `depotplan.as_dict` returns. Its keys are a promise."""

import math
from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from depotplan.geography.looking_up import place_texts
from depotplan.model.arrays import Floats, Ints
from depotplan.model.messages import Message
from depotplan.model.network import Network
from depotplan.results.comparison import Comparison
from depotplan.results.measures import measures
from depotplan.results.plan import Plan
from depotplan.results.rounding import tidy_all
from depotplan.results.sums import Sums
from depotplan.results.today import against_today


def messages_json(messages: Iterable[Message]) -> list[dict[str, str]]:
    return [{"level": str(message.level), "text": message.text} for message in messages]


def plan_json(plan: Plan) -> dict[str, Any]:
    network = plan.network
    used = plan.shipments
    today = against_today(plan)
    names = network.place_names
    depots = len(network.depots)
    facilities = _records(
        name=network.facilities.names,
        shipped=_numbers(plan.shipped),
        unused=_numbers(plan.unused),
        marginal_value=_numbers(plan.marginal_value),
    )
    shipments = {
        "from": [names[place] for place in used.origin.tolist()],
        "to": [names[place] for place in used.destination.tolist()],
        **_scope(network, used.product, used.period),
        "quantity": _numbers(used.quantity),
        "loads": _numbers(used.loads),
        "unit_cost": _numbers(tidy_all(used.unit_cost)),
        "cost": _numbers(tidy_all(used.volume * used.freight)),
        "distance": _numbers(used.distance),
        "estimated": used.estimated.tolist(),
    }
    return {
        "status": str(plan.status),
        "messages": messages_json((*plan.messages, *(today.messages if today else ()))),
        "total_cost": plan.total_cost,
        "costs": plan.costs.of_every_part() if plan.costs else None,
        "shipments": _records(**shipments),
        "depots": facilities[:depots],
        "hubs": facilities[depots:],
        "towns": _records(
            name=network.towns.names,
            delivered=_numbers(plan.delivered),
            short=_numbers(plan.short),
            marginal_cost=_numbers(plan.marginal_cost),
        ),
        "stock": _records(
            place=[names[place] for place in plan.stock.place.tolist()],
            **_scope(network, plan.stock.product, plan.stock.period),
            quantity=_numbers(plan.stock.quantity),
        ),
        "diagnosis": {**asdict(plan.diagnosis), "towns": list(plan.diagnosis.towns)} if plan.diagnosis else None,
        "service": _service(plan),
        "today": {"total_cost": today.total_cost, "saving": today.saving} if today else None,
        "pivots": plan.pivots,
        "unique": plan.unique,
        "places": _places(network.baseline),
        "reading": _reading(network.baseline),
    }


def comparison_json(comparison: Comparison) -> dict[str, Any]:
    """The baseline's plan, with a line for it and for each scenario. Only a complete plan has a total there."""
    scenarios = [
        {
            "name": plan.scenario.name,
            "status": str(plan.status),
            "total_cost": plan.total_cost if plan.complete else None,
            "change": comparison.change(plan),
            "costs": plan.costs.of_every_part() if plan.costs and plan.complete else None,
            "short": plan.diagnosis.short if plan.diagnosis else float(plan.short.sum()),
            "diagnosis": plan.diagnosis.text if plan.diagnosis else None,
            "service": _service(plan),
            "unique": plan.unique,
        }
        for plan in comparison.plans
    ]
    return {**plan_json(comparison.plans[0]), "messages": messages_json(comparison.messages), "scenarios": scenarios}


def _scope(network: Network, product: Ints, period: Ints) -> dict[str, list[str | None]]:
    """Null where the network has no products, or no periods."""
    named = (("product", network.products.names, product), ("period", network.periods, period))
    return {key: [names[at] if names else None for at in positions.tolist()] for key, names, positions in named}


def _places(baseline: Network) -> list[dict[str, Any]]:
    """Those that were looked up."""
    found_as = place_texts(baseline, "found_as")
    doubts = place_texts(baseline, "doubt")
    latitude, longitude = baseline.coordinates
    return [
        {
            "name": name,
            "latitude": _number(float(latitude[place])),
            "longitude": _number(float(longitude[place])),
            "found_as": found_as[place] or None,
            "doubt": doubts[place] or None,
        }
        for place, name in enumerate(baseline.place_names)
        if found_as[place] or doubts[place]
    ]


def _reading(baseline: Network) -> dict[str, Any]:
    sums = Sums.of(baseline)
    stored = baseline.stored_total
    return {
        "demand": sums.demand,
        "supply": _number(sums.supply),
        "stored_total": stored and {"cell": str(stored.cell), "value": stored.value, "recomputed": stored.recomputed},
    }


def _service(plan: Plan) -> dict[str, float | None]:
    measured = measures(plan)
    keys = ("share_delivered", "average_haul", "longest_haul", "quantity_distance", "co2")
    return {key: _number(getattr(measured, key)) for key in keys}


def _number(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _numbers(values: Floats) -> list[float | None]:
    return [_number(value) for value in values.tolist()]


def _records(**columns: Iterable[Any]) -> list[dict[str, Any]]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
