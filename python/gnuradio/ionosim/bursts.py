"""Gaps in a stream, as its time tags tell them."""

from collections.abc import Iterable, Iterator
from typing import Any

import pmt


class Gaps:
    def __init__(self, sample_rate: float) -> None:
        self._sample_rate = sample_rate
        self._keys = ["rx_time", "tx_time"]
        self._latest: tuple[int, int, float] | None = None

    def among(self, tags: Iterable[Any]) -> Iterator[tuple[int, int]]:
        """The offset of each tag at which time jumps ahead, and by how many samples."""
        for tag in sorted(tags, key=lambda tag: tag.offset):
            if str(tag.key) not in self._keys:
                continue
            try:
                seconds, fraction = pmt.to_python(tag.value)
                now = (tag.offset, int(seconds), float(fraction))
                samples, whole, part = (
                    a - b for a, b in zip(now, self._latest or now, strict=True)
                )
                gap = round((whole + part) * self._sample_rate - samples)
            except (TypeError, ValueError, OverflowError):
                continue
            # A stream that has both kinds of tag would count each gap twice.
            self._keys, self._latest = [str(tag.key)], now
            if 0 < gap < 2**50:
                yield tag.offset, gap
