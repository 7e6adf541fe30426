"""Re-solves after a change to one depot, cold and from the previous tree: in the engine alone, and as a whole plan."""

import argparse
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from measuring import best_time, print_row
from networks import country

from depotplan.engine import FlowResult, min_cost_flow
from depotplan.engine.certificate import check_optimal
from depotplan.engine.problem import checked_problem
from depotplan.model.columns import Status
from depotplan.model.network import Network
from depotplan.planning.problem import state_problem
from depotplan.planning.scaling import scale_costs, scale_quantities
from depotplan.planning.solve import solve
from depotplan.results.plan import Plan


def changes(network: Network, depot: int) -> Iterator[tuple[str, Network]]:
    lanes = network.lane_rows
    supply = network.depots.capacity[depot]
    own = np.flatnonzero(lanes.origin == depot)
    yield "Nothing", network
    yield (
        "Its lanes cost 10% more",
        replace(network, lane_rows=lanes.with_values(own, distance=np.round(lanes.distance[own] * 1.1, 1))),
    )
    elsewhere = np.round(lanes.distance[lanes.origin == (depot + 7) % len(network.depots)] * 1.01, 1)
    yield "It moves beside another depot", replace(network, lane_rows=lanes.with_values(own, distance=elsewhere))
    yield "Its supply rises by 20%", network.with_facility(depot, capacity=round(1.2 * supply))
    yield "Its supply falls by 20%", network.with_facility(depot, capacity=round(0.8 * supply))
    yield "It closes", network.with_facility(depot, status=Status.CLOSED)


def engine_call(network: Network) -> partial[FlowResult]:
    model = state_problem(network)
    quantities = scale_quantities(model)
    cost = scale_costs(model.cost, model.longest_path).cost
    return partial(min_cost_flow, model.tail, model.head, cost, quantities.supply, quantities.lower, quantities.upper)


def whole_plan(network: Network, previous: Plan | None = None) -> Plan:
    """On a copy, since a network remembers some of what is worked out from it."""
    return solve(replace(network), previous=previous)


def checks_alone(call: partial[FlowResult]) -> float:
    """Seconds to check the input and to prove the answer, which no start can spare."""
    result = call()
    return best_time(lambda: check_optimal(checked_problem(*call.args), result.flow, result.potential))[0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1)
    network = country(50, 20_000, seed=parser.parse_args().seed)
    plan = solve(network)
    basis = engine_call(network)().basis
    measured: dict[str, list[list[float]]] = {}
    for depot in range(0, 50, 10):
        for name, changed in changes(network, depot):
            call = engine_call(changed)
            works = call, partial(call, start=basis), partial(whole_plan, changed), partial(whole_plan, changed, plan)
            times, (cold, warm, cold_plan, warm_plan) = zip(*(best_time(work, runs=3) for work in works), strict=True)
            if (cold.cost, cold_plan.total_cost) != (warm.cost, warm_plan.total_cost):
                raise SystemExit(f"warm and cold disagree: {name}, depot {depot}")
            measured.setdefault(name, []).append([*times, cold.pivots, warm.pivots])
    print_row("Change to one depot", "Pivots, cold → warm", "Engine, cold → warm", "Whole plan, cold → warm")
    print_row(*["---"] * 4)
    for name, rows in measured.items():
        *times, cold_pivots, warm_pivots = np.mean(rows, axis=0)
        pairs = [
            f"{1000 * cold:.0f} → {1000 * warm:.0f} ms ({cold / warm:.1f}×)" for cold, warm in (times[:2], times[2:])
        ]
        print_row(name, f"{cold_pivots:,.0f} → {warm_pivots:,.0f}", *pairs)
    print(f"\nChecking the input and proving the answer: {1000 * checks_alone(engine_call(network)):.1f} ms")


if __name__ == "__main__":
    main()
