import numpy as np
import pytest

from depotplan.engine import NO_LIMIT, min_cost_flow
from depotplan.engine.classic.run import Stage
from depotplan.engine.classic.stepping import Event, Stepper
from depotplan.engine.problem import checked_problem
from depotplan.engine.tree import BASIC
from tests.engine.reference import random_network


def steps(network, method, pricing="bbg-queue"):
    stepper = Stepper(checked_problem(**network), pricing, method)
    seen = [stepper.step]
    while not stepper.at_end:
        stepper.forward()
        seen.append(stepper.step)
    return seen


@pytest.mark.parametrize("method", ["auto", "phase-one", "self-dual"])
def test_the_steps_are_the_engines_own_pivots(method):
    for seed in range(60):
        network = random_network(seed)
        *moves, end = steps(network, method)
        whole = min_cost_flow(**network, pricing="bbg-queue", method=method)
        assert (end.result.status, end.result.flow.tolist()) == (whole.status, whole.flow.tolist())
        if whole.cost is not None:
            assert sum(move.event is not Event.NEXT_PHASE for move in moves) == whole.pivots
            assert end.before.flow.base[: len(whole.flow)].tolist() == whole.flow.tolist()


def test_a_primal_pivot_changes_just_the_flows_on_its_cycle():
    for seed in range(40):
        for step in steps(random_network(seed), "auto")[:-1]:
            change = step.after.flow.base - step.before.flow.base
            expected = np.zeros_like(change)
            expected[list(step.cycle)] = np.array(step.directions) * abs(change[step.entering])
            assert change.tolist() == expected.tolist()
            assert step.leaving in step.cycle
            assert step.after.state[step.leaving] != BASIC


def test_phase_two_keeps_the_tree_and_never_uses_an_artificial_arc():
    changes = 0
    for seed in range(40):
        for step in steps(random_network(seed), "phase-one"):
            if step.event is Event.NEXT_PHASE:
                assert step.after.parent_arc.tolist() == step.before.parent_arc.tolist()
                changes += 1
            assert step.after.stage is Stage.PHASE_ONE or not step.after.artificial_flow
    assert changes > 20


@pytest.mark.parametrize("degenerate", [False, True])
def test_self_dual_stays_optimal_while_mu_only_falls(degenerate):
    events = set()
    for seed in range(60):
        network = random_network(seed, degenerate=degenerate)
        seen = steps(network, "self-dual")
        count = len(network["tail"])
        assert [step.mu for step in seen] == sorted((step.mu for step in seen), reverse=True)
        for step in seen:
            now = step.after
            top = step.mu.numerator
            bottom = step.mu.denominator
            flow, reduced = (
                (each.base * bottom + each.multiple * top)[:count] for each in (now.flow, now.reduced_cost)
            )
            limited = now.upper.base != NO_LIMIT
            movable = network["upper"] > network["lower"]
            assert (flow >= network["lower"] * bottom).all()
            assert (flow[limited] <= now.upper.base[limited] * bottom + now.upper.multiple[limited] * top).all()
            assert (now.state[:count] * reduced >= 0)[movable].all()
            events.add(step.event)
    assert events == {Event.PRIMAL_PIVOT, Event.DUAL_PIVOT, Event.END}


def test_any_picks_lead_to_the_same_answer():
    for seed in range(40):
        network = random_network(seed)
        rng = np.random.default_rng(seed)
        stepper = Stepper(checked_problem(**network), "mulvey-list", "auto")
        while not stepper.at_end:
            stepper.pick(arc := rng.choice(np.flatnonzero(stepper.step.before.violates)))
            assert stepper.step.entering == arc
            stepper.forward()
        expected = min_cost_flow(**network)
        assert (stepper.step.result.status, stepper.step.result.cost) == (expected.status, expected.cost)


def test_going_back_restores_the_rules_memory_and_a_useless_arc_cannot_be_picked():
    network = {"tail": [0, 0, 0, 1], "head": [1, 1, 1, 0], "cost": [3, 2, 1, 1], "supply": [1, -1]}
    stepper = Stepper(checked_problem(**network), "first-negative", "auto")
    entered = []
    with pytest.raises(ValueError, match="cannot enter"):
        stepper.pick(3)
    for move in (stepper.forward, stepper.forward, stepper.back, stepper.back, stepper.back, stepper.forward):
        move()
        entered.append(stepper.step.entering)
    assert entered == [1, 2, 1, 0, 0, 1]
