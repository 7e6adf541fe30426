import numpy as np
import pytest

from depotplan.engine.certificate import CertificateError, check_cut, check_cycle, check_optimal
from depotplan.engine.problem import NO_LIMIT, checked_problem

TWO_WAYS = checked_problem([0, 0, 1], [1, 1, 0], [1, 4, 0], [5, -5], upper=[3, NO_LIMIT, NO_LIMIT])


def test_an_optimum_passes():
    assert check_optimal(TWO_WAYS, np.array([3, 2, 0]), np.array([0, 4])) == 11


@pytest.mark.parametrize(
    ("flow", "potential"),
    [([2, 3, 0], [0, 4]), ([5, 0, 0], [0, 1]), ([3, 1, 0], [0, 4]), ([3, 2, 0], [0, 3]), ([3, 1, -1], [0, 4])],
    ids=["dearer", "over its bound", "unbalanced", "wrong potentials", "negative"],
)
def test_a_wrong_answer_fails(flow, potential):
    with pytest.raises(CertificateError):
        check_optimal(TWO_WAYS, np.array(flow), np.array(potential))


def test_a_false_cut_or_cycle_fails():
    with pytest.raises(CertificateError):
        check_cut(TWO_WAYS, np.array([1]))
    with pytest.raises(CertificateError):
        check_cycle(TWO_WAYS, np.array([1, 2]))
