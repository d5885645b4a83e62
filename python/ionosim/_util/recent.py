"""A cache that can be pickled with its owner, and that threads may share."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

_Value = TypeVar("_Value")


class Recent(Generic[_Value]):
    """Holds the last `size` values that were asked for, and at most twice as many."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._new: dict[Hashable, _Value] = {}
        self._old: dict[Hashable, _Value] = {}

    def get(self, key: Hashable, make: Callable[[], _Value]) -> _Value:
        new, old = self._new, self._old
        if key in new:
            return new[key]
        value = old[key] if key in old else make()
        if len(self._new) >= self._size:
            self._old, self._new = self._new, {}
        self._new[key] = value
        return value

    def __deepcopy__(self, memo: object) -> "Recent[_Value]":
        """What it holds never changes."""
        return self

    def __reduce__(self) -> tuple[type, tuple[int]]:
        """A pickle starts empty."""
        return Recent, (self._size,)
