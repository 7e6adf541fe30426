"""Names for the array types that the model uses, and a way to go through long ones."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.signedinteger[Any]]
Flags: TypeAlias = NDArray[np.bool_]

SHORT_COLUMN = 1000
"""Below this many rows, saving memory costs more time than it is worth."""
_PIECE = 16_384


def pieces(length: int) -> Iterator[slice]:
    """Arithmetic on a piece at a time stays in the processor's cache, and asks the system for no fresh memory."""
    return (slice(start, start + _PIECE) for start in range(0, length, _PIECE))


def spans(begin: Ints, end: Ints) -> Ints:
    """The numbers from each `begin` up to its `end`, one run after another."""
    lengths = end - begin
    return np.arange(lengths.sum()) + np.repeat(begin - np.cumsum(lengths) + lengths, lengths)


def as_column(values: ArrayLike, count: int) -> NDArray[Any]:
    """A single value stands for every row, and in a long column takes no memory."""
    column = np.asarray(values)
    if column.shape == (count,):
        return column
    return np.full(count, column) if count < SHORT_COLUMN else np.broadcast_to(column, count)
