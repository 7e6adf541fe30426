"""Sums along the paths of a forest, without a step of Python for each vertex."""

import numpy as np

from depotplan.model.arrays import Floats, Ints


def sum_to_root(parent: Ints, weight: Floats) -> tuple[Ints, Floats]:
    """Each vertex's root, and the sum of the weights on the way there, by pointer jumping.

    A root is its own parent and has weight 0. A vertex on a cycle gets some vertex of that cycle for its root.
    """
    ancestor = parent
    total = weight
    for _ in range(len(parent).bit_length()):
        further = ancestor[ancestor]
        if np.array_equal(further, ancestor):
            break
        total = total + total[ancestor]
        ancestor = further
    return ancestor, total
