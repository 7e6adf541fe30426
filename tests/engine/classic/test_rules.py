"""Each rule chooses the arc that its description says."""

import numpy as np
import pytest

from depotplan.engine.classic import ArcBlock, ArcSample, BbgQueue, MulveyList, TwoPhase
from depotplan.engine.classic.stepping import Stepper
from depotplan.engine.problem import checked_problem

NODES = 20
ARCS = 120
RNG = np.random.default_rng(4)
TAIL, HEAD = RNG.integers(0, NODES, (2, ARCS))
SUPPLY = np.repeat([7, 0, -7], [6, 8, 6])
PROBLEM = checked_problem(TAIL, HEAD, RNG.integers(1, 1000, ARCS), SUPPLY, upper=RNG.integers(3, 9, ARCS))


def pivots(rule):
    """For each pivot: how much each arc violates, and the one that entered."""
    stepper = Stepper(PROBLEM, rule, "auto")
    seen = []
    while not stepper.at_end:
        now = stepper.step.before
        reduced = now.reduced_cost.base + now.reduced_cost.multiple * PROBLEM.big_m
        seen.append((np.abs(reduced) * now.violates, stepper.step.entering))
        stepper.forward()
    assert len(seen) > NODES
    return seen


def worst(violation, arcs):
    return max((arc for arc in arcs if violation[arc]), key=violation.__getitem__, default=None)


def test_most_negative():
    assert all(arc == violation.argmax() for violation, arc in pivots("most-negative"))


def test_bland():
    assert all(arc == np.flatnonzero(violation)[0] for violation, arc in pivots("bland"))


def test_first_negative_carries_on_after_the_last():
    last = -1
    for violation, arc in pivots("first-negative"):
        assert arc == next(each for each in np.roll(np.arange(ARCS), -last - 1) if violation[each])
        last = arc


def test_arc_block_moves_on_block_by_block():
    blocks = iter(np.tile(np.arange(ARCS).reshape(8, 15), (999, 1)))
    for violation, arc in pivots(ArcBlock(share=1 / 8)):
        assert arc == worst(violation, next(block for block in blocks if violation[block].any()))


@pytest.mark.parametrize(("rule", "later_stride"), [(ArcSample(stride=12), 12), (TwoPhase(stride=12), 8)])
def test_samples_advance_by_one(rule, later_stride):
    offset = 0
    stride = 12
    for violation, arc in pivots(rule):
        expected = None
        while expected is None:
            expected = worst(violation, range(offset % stride, ARCS, stride))
            offset = offset % stride + 1
        assert arc == expected
        stride = later_stride if violation[arc] < PROBLEM.big_m else stride
    assert stride == later_stride


def test_mulvey_list_is_refilled_tail_by_tail():
    order = np.argsort(TAIL, kind="stable")
    listed = []
    used = 0
    for violation, arc in pivots(MulveyList(length=7, pivots=3)):
        listed = [each for each in listed if violation[each]]
        if used == 3 or not listed:
            found = np.flatnonzero(violation[order])[:7]
            listed = order[found].tolist()
            used = 0
            order = np.roll(order, -found[-1] - 1) if len(found) == 7 else order
        assert arc == worst(violation, listed)
        used += 1


def test_bbg_queue_starts_with_the_arcs_into_the_first_demand_node():
    violation, arc = pivots(BbgQueue(examined=1))[0]
    assert HEAD[arc] == HEAD[violation > 0][SUPPLY[HEAD[violation > 0]] < 0].min()


def test_bbg_queue_that_examines_everything_takes_the_worst():
    assert all(violation[arc] == violation.max() for violation, arc in pivots(BbgQueue(examined=999, page=1)))


@pytest.mark.parametrize("changed", [{"opening": 0.05}, {"page": 0.5}, {"examined": 2}], ids=str)
def test_each_parameter_of_the_queue_counts(changed):
    assert [arc for _, arc in pivots(BbgQueue(**changed))] != [arc for _, arc in pivots(BbgQueue())]


@pytest.mark.parametrize(
    ("rule", "given"),
    [(ArcBlock, {"share": 0}), (ArcBlock, {"share": np.nan}), (ArcSample, {"stride": 2.5}), (BbgQueue, {"page": "1"})],
)
def test_a_senseless_parameter_is_refused(rule, given):
    with pytest.raises(ValueError, match=next(iter(given))):
        rule(**given)
