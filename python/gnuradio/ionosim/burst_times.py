"""When each burst is sent, and what it meets of the one before."""

import math
from fractions import Fraction
from time import monotonic

import numpy as np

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
    label="Tail for the echoes",
    default=0.0,
)
MAX_BURST = 2**24
_LEAST_MEASURED = 64
"""A shorter first burst is shown to the meter repeatedly, so that it has its noise too."""


class BurstTimes:
    """Passes whole bursts through a chain, each at its own time."""

    def __init__(self, chain: Chain, gap: float | str, tail: float | str) -> None:
        self._chain = chain
        by_name = isinstance(gap, str) and gap.strip().lower() in (BY_TAGS, BY_CLOCK)
        self.gap = str(gap).strip().lower() if by_name else GAP.read(gap)
        self._tail = math.ceil(TAIL.read(tail) * chain.sample_rate - 1e-6)
        self.check_length(self._tail)
        self._end: int | None = None
        self._origin: tuple[Fraction, int] | None = None
        """A time in s, and its sample index."""
        self._sent: Array = np.empty(0, chain.sample_type)
        """The latest input, as far back as it can still echo."""

    @staticmethod
    def check_length(samples: int) -> None:
        if not 0 <= samples <= MAX_BURST:
            raise IonosimError(f"a burst has up to {MAX_BURST} samples, not {samples}")

    def send(self, burst: Array, stated_time: Fraction | None) -> Array:
        """The burst and its tail, as a row for each branch."""
        return self._send_at(self._start(stated_time), burst, self._tail)

    def send_on(self, samples: Array) -> Array:
        """Samples that follow the last ones at once, and have no tail."""
        return self._send_at(self._chain.position if self._end is None else self._end, samples, 0)

    def _send_at(self, start: int, burst: Array, tail: int) -> Array:
        chain = self._chain
        gap = start - (self._end or start)
        earlier = self._sent[:0]
        if gap < chain.memory:
            earlier = np.concatenate([self._sent, np.zeros(gap, chain.sample_type)])
        chain.seek(start - len(earlier))
        is_first = chain.measured_power is None
        chain.measure(np.resize(burst, max(len(burst), _LEAST_MEASURED)) if is_first else burst)
        signal = np.concatenate([earlier, burst])
        with chain.unmeasured():
            padded = np.concatenate([signal, np.zeros(tail, burst.dtype)])
            output = np.atleast_2d(chain.apply(padded))
        self._end, self._sent = (
            start + len(burst),
            signal[max(len(signal) - chain.memory, 0) :].copy(),
        )
        return output[:, round(len(earlier) * chain.ratio) :]

    def _start(self, stated_time: Fraction | None) -> int:
        """The sample index of the next burst, which is never before the end of the last."""
        rate = self._chain.sample_rate
        earliest = self._chain.position if self._end is None else self._end
        if isinstance(self.gap, float):
            return earliest if self._end is None else earliest + round(self.gap * rate)
        now = Fraction(monotonic()) if self.gap == BY_CLOCK else stated_time
        if now is None:
            return earliest
        if self._origin is None or now < self._origin[0]:  # as when a radio's clock is set back
            self._origin = now, earliest
        return max(self._origin[1] + round((now - self._origin[0]) * Fraction(rate)), earliest)
