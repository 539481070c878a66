"""Remember a function's results within a budget of bytes."""

from collections.abc import Callable
from typing import TypeVar

_Value = TypeVar("_Value")


class BoundedCache(dict[str, _Value]):
    """Computes a missing value. When half the budget is spent, it forgets all that the last half did not use.

    Unlike `functools.lru_cache` it weighs its entries, since a cohort may have one reading or a hundred.

    Args:
        compute: Gives the value for a key.
        size_of: Estimates the bytes that a key and its value take.
        budget: The most bytes to keep.
    """

    def __init__(
        self, compute: Callable[[str], _Value], size_of: Callable[[str, _Value], int], budget: int
    ) -> None:
        self._compute, self._size_of, self._budget = compute, size_of, budget
        self._older: dict[str, _Value] = {}
        self._size = 0

    def __missing__(self, key: str) -> _Value:
        value = self._older.pop(key, None) or self._compute(key)
        if self._size > self._budget // 2:
            self._older, self._size = dict(self), 0
            self.clear()
        self._size += self._size_of(key, value)
        self[key] = value
        return value
