"""Tags that travel with their samples through a block that delays or resamples them."""

from collections import deque
from collections.abc import Iterable
from typing import Any

import pmt

_LENGTH_KEYS = ("_len", "length")


class TagCarrier:
    """Input sample n comes out at (n + `delay`)·`ratio`, and its tags on every output.

    A tag waits here until its sample goes out. GNU Radio's own delay would lose it, or stop
    moving it, when the flowgraph is locked or started again, and so would its counters.
    """

    def __init__(self, ratio: float = 1, delay: int = 0) -> None:
        self._ratio, self._delay = ratio, delay
        self._waiting: deque[tuple[int, Any, Any, Any]] = deque()
        self._taken = self._given = 0

    def take(self, block: Any, tags: Iterable[Any], count: int) -> None:
        """`tags` are those of the block's next `count` input samples."""
        for tag in tags:
            index = self._taken + tag.offset - block.nitems_read(0)
            place = round((index + self._delay) * self._ratio)
            self._waiting.append((place, tag.key, tag.value, tag.srcid))
        self._taken += count

    def put(self, ahead: int, key: Any, value: Any, source: Any) -> None:
        """A tag for the output sample that is this far ahead of the next."""
        self._waiting.append((self._given + ahead, key, value, source))

    def give(self, block: Any, ports: int, count: int) -> None:
        """Tags the block's next `count` output samples."""
        while self._waiting and self._waiting[0][0] < self._given + count:
            place, *content = self._waiting.popleft()
            for port in range(ports):
                block.add_item_tag(
                    port, block.nitems_written(port) + max(place - self._given, 0), *content
                )
        self._given += count


def length_key(tags: Iterable[Any]) -> str | None:
    """The key of the first of these that looks like the length tag of a tagged stream."""
    for tag in tags:
        if str(tag.key).endswith(_LENGTH_KEYS) and pmt.is_integer(tag.value):
            return str(tag.key)
    return None
