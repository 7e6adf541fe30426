"""Names of places, which match whatever their letter case, spacing or Unicode form."""

import difflib
import unicodedata
from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from depotplan.model.arrays import Ints

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))
_MOST_COMPARED = 200


def name_key(name: str) -> str:
    """Equal for two spellings of one name. Accents and punctuation still tell names apart."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name).translate(_INVISIBLE)
    return " ".join(name.casefold().split())


def _count_letters(key: str) -> NDArray[np.int16]:
    """As one column. Letters 64 apart in Unicode are counted together, which is near enough."""
    return np.bincount([ord(letter) % 64 for letter in key], minlength=64).astype(np.int16)[:, None]


class Names(tuple[str, ...]):
    """Names as the planner wrote them, with look-up by `name_key`."""

    @cached_property
    def _positions(self) -> dict[str, int]:
        positions: dict[str, int] = {}
        for position, name in enumerate(self):
            positions.setdefault(name_key(name), position)
        return positions

    @cached_property
    def _letter_counts(self) -> NDArray[np.int16]:
        return np.hstack([_count_letters(key) for key in self._positions])

    def find(self, name: str) -> int | None:
        return self._positions.get(name_key(name))

    def find_all(self, names: Iterable[str]) -> Ints:
        """The position of each name, or -1."""
        positions = self._positions
        return np.array([positions.get(name_key(name), -1) for name in names], np.int64)

    def closest(self, name: str) -> str | None:
        """The name that a misspelling most likely stands for."""
        key = name_key(name)
        keys = list(self._positions)
        if len(keys) > _MOST_COMPARED:
            # Comparing spellings is slow, so only the names with the most letters in common are tried.
            unshared = np.abs(self._letter_counts - _count_letters(key)).sum(axis=0)
            keys = [keys[at] for at in np.argpartition(unshared, _MOST_COMPARED)[:_MOST_COMPARED]]
        matches = difflib.get_close_matches(key, keys, n=1, cutoff=0.7)
        return self[self._positions[matches[0]]] if matches else None

    def suggestion(self, name: str) -> str:
        """A sentence to add to an error about an unknown name, or nothing."""
        closest = self.closest(name)
        return f' Did you mean "{closest}"?' if closest else ""
