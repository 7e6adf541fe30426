"""Names of places, which match whatever their letter case, spacing or Unicode form."""

import difflib
import unicodedata
from collections.abc import Iterable
from functools import cached_property

import numpy as np

from depotplan.model.arrays import Ints

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))


def name_key(name: str) -> str:
    """Equal for two spellings of one name. Accents and punctuation still tell names apart."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name).translate(_INVISIBLE)
    return " ".join(name.casefold().split())


class Names(tuple[str, ...]):
    """Names as the planner wrote them, with look-up by `name_key`."""

    @cached_property
    def _positions(self) -> dict[str, int]:
        positions: dict[str, int] = {}
        for position, name in enumerate(self):
            positions.setdefault(name_key(name), position)
        return positions

    def find(self, name: str) -> int | None:
        return self._positions.get(name_key(name))

    def find_all(self, names: Iterable[str]) -> Ints:
        """The position of each name, or -1."""
        positions = self._positions
        return np.array([positions.get(name_key(name), -1) for name in names], np.int64)

    def closest(self, name: str) -> str | None:
        """The name that a misspelling most likely stands for."""
        matches = difflib.get_close_matches(name_key(name), self._positions, n=1, cutoff=0.7)
        return self[self._positions[matches[0]]] if matches else None

    def suggestion(self, name: str) -> str:
        """A sentence to add to an error about an unknown name, or nothing."""
        closest = self.closest(name)
        return f' Did you mean "{closest}"?' if closest else ""
