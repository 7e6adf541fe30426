"""Connected components, in numpy: loading SciPy for them would take longer than a small plan does."""

import numpy as np

from depotplan.model.arrays import Ints


def component_labels(nodes: int, tail: Ints, head: Ints) -> Ints:
    """Labels each node with the lowest node that the arcs connect it to, whichever way they run."""
    label = np.arange(nodes)
    while len(apart := np.flatnonzero(label[tail] != label[head])):
        tail = tail[apart]
        head = head[apart]
        np.minimum.at(label, np.maximum(label[tail], label[head]), np.minimum(label[tail], label[head]))
        while (label != label[label]).any():
            label = label[label]
    return label
