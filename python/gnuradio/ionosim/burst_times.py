"""When each burst is sent."""

import math
from fractions import Fraction
from time import monotonic

from ionosim import Chain, IonosimError, Real
from ionosim._util.arrays import Array

BY_TAGS, BY_CLOCK = "tags", "clock"
GAP = Real(
    "gap", f"the silence between two bursts; or {BY_TAGS}, or {BY_CLOCK}", "s", 0, 1e6, label="Gap"
)
TAIL = Real(
    "tail",
    "the time added to each burst, for its echoes",
    "s",
    0,
    1e3,
    label="Echo tail",
    default=0.0,
)
MAX_BURST = 2**24


class BurstTimes:
    """Passes whole bursts through a chain, each at its own time."""

    def __init__(self, chain: Chain, gap: float | str, tail: float | str) -> None:
        self._chain = chain
        by_name = isinstance(gap, str) and gap.strip().lower() in (BY_TAGS, BY_CLOCK)
        self.gap = str(gap).strip().lower() if by_name else GAP.read(gap)
        self._tail = math.ceil(TAIL.read(tail) * chain.sample_rate - 1e-6)
        self.check_length(self._tail)
        self._has_sent = False
        self._origin: tuple[Fraction, int] | None = None
        """A time in s, and its sample index."""

    @staticmethod
    def check_length(samples: int) -> None:
        if not 0 <= samples <= MAX_BURST:
            raise IonosimError(f"a burst has up to {MAX_BURST} samples, not {samples}")

    def send(self, burst: Array, stated_time: Fraction | None) -> Array:
        """The burst and its tail, as a row for each branch."""
        gap, self._has_sent = self._gap_before(stated_time), True
        return self._chain.send_burst(burst, gap, self._tail)

    def send_on(self, samples: Array) -> Array:
        """Samples that follow the last ones at once, and have no tail."""
        self._has_sent = True
        return self._chain.send_burst(samples)

    def _gap_before(self, stated_time: Fraction | None) -> int:
        """In samples. A burst never starts before the end of the last."""
        rate, position = self._chain.sample_rate, self._chain.position
        if isinstance(self.gap, float):
            return round(self.gap * rate) if self._has_sent else 0
        now = Fraction(monotonic()) if self.gap == BY_CLOCK else stated_time
        if now is None:
            return 0
        if self._origin is None or now < self._origin[0]:  # as when a radio's clock is set back
            self._origin = now, position
        return max(self._origin[1] + round((now - self._origin[0]) * Fraction(rate)) - position, 0)
