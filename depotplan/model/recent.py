"""A cache for large results that are derived from frozen inputs, and so can always be made again."""

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import Generic, TypeVar

Value = TypeVar("Value")

_FEWEST_KEPT = 2
"""A baseline and one scenario, however large."""
_MOST_KEPT = 16


class Recent(Generic[Value]):
    """Keeps the values that were last used, while their sizes add up to no more than `most_size`."""

    def __init__(self, size: Callable[[Value], int], most_size: int) -> None:
        self._size = size
        self._most_size = most_size
        self._values: OrderedDict[Hashable, Value] = OrderedDict()
        self._lock = Lock()

    def get(self, key: Hashable) -> Value | None:
        with self._lock:
            if key in self._values:
                self._values.move_to_end(key)
            return self._values.get(key)

    def keep(self, key: Hashable, value: Value) -> Value:
        with self._lock:
            self._values[key] = value
            while len(self._values) > _FEWEST_KEPT and self._is_overfull():
                self._values.popitem(last=False)
        return value

    def get_or_make(self, key: Hashable, make: Callable[[], Value]) -> Value:
        kept = self.get(key)
        return self.keep(key, make()) if kept is None else kept

    def _is_overfull(self) -> bool:
        return len(self._values) > _MOST_KEPT or sum(map(self._size, self._values.values())) > self._most_size
