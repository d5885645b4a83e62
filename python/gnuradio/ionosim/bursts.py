"""Gaps in a stream, as its time tags tell them."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import Any

import pmt

TIME_KEYS = ("rx_time", "tx_time")


def seconds_of(time: Any) -> Fraction | None:
    """A radio's time, as whole seconds and a fraction or as one number; otherwise None."""
    try:
        value = pmt.to_python(time)
        parts = value if isinstance(value, tuple | list) else [value]
        return sum(map(Fraction, map(_number, parts)), Fraction()) if len(parts) in (1, 2) else None
    except (TypeError, ValueError, OverflowError, RuntimeError):
        return None


def _number(value: Any) -> int | float:
    if not isinstance(value, int | float):
        raise TypeError
    return value


class Gaps:
    def __init__(self, sample_rate: float, warn: Callable[[str], object]) -> None:
        self._sample_rate, self._warn, self._has_warned = sample_rate, warn, False
        self._keys: tuple[str, ...] = TIME_KEYS
        self._latest: tuple[int, Fraction] | None = None

    def among(self, tags: Iterable[Any], shift: int = 0) -> Iterator[tuple[int, int]]:
        """The offset of each tag at which time jumps ahead, and by how many samples.

        An offset plus `shift` counts all samples so far, though the flowgraph was started anew.
        """
        for tag in sorted(tags, key=lambda tag: tag.offset):
            if str(tag.key) not in self._keys or (time := seconds_of(tag.value)) is None:
                continue
            index, then = self._latest or (tag.offset + shift, time)
            gap = round((time - then) * Fraction(self._sample_rate)) - (tag.offset + shift - index)
            # A stream that has both kinds of tag would count each gap twice.
            self._keys, self._latest = (str(tag.key),), (tag.offset + shift, time)
            if 0 < gap < 2**50:
                yield tag.offset, gap
            elif gap < -1 and not self._has_warned:  # one sample may be the radio's rounding
                self._has_warned = True
                self._warn(
                    f"{tag.key} goes back by {-gap / self._sample_rate:g} s, and the fading goes "
                    "on without a gap: if no clock was set, check the sample rate"
                )
