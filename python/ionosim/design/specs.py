"""What the engine is handed, in samples and cycles per sample.

include/ionosim/spec.hpp explains the fields, under the same names.
"""

import math
from typing import NamedTuple

from ionosim import _engine
from ionosim._util.arrays import Array
from ionosim.design.cluster import Cluster

FOREVER = 2**61
"""A sample index that no stream reaches."""


class Span(NamedTuple):
    begin: int
    end: int
    eased: bool = False

    @property
    def length(self) -> int:
        return self.end - self.begin

    def progress(self, samples: Array) -> Array:
        return (samples - self.begin + self.eased) / self.length

    def share(self, samples: Array) -> Array:
        x = self.progress(samples).clip(0, 1)
        return x * x * (3 - 2 * x) if self.eased else x


class Ramp(NamedTuple):
    first: float
    last: float


class ClockSpec(NamedTuple):
    origin: int = 0
    """In units of 2⁻⁶⁴."""
    since: int = 0
    rate: float = 0.0
    drift: float = 0.0
    square: float = 0.0
    cube: float = 0.0

    def at(self, sample: int) -> int:
        """In units of 2⁻⁶⁴."""
        whole, fraction = _engine.read_clock(self, sample)
        return whole << 64 | fraction

    def rate_at(self, sample: int) -> float:
        n = sample - self.since
        return self.rate + n * (self.drift + 2 * self.square + 3 * self.cube * n)

    def through(self, sample: int, reading: int) -> "ClockSpec":
        """With the origin that gives this reading at this sample."""
        return self._replace(origin=(self.origin + reading - self.at(sample)) % 2**128)


class Slide(NamedTuple):
    delay: Ramp
    lowest: float
    highest: float
    lead: float
    interpolator: _engine.Spectrum


class FilterSpec(NamedTuple):
    delay: int
    taps: Array
    fft_hop: int
    slide: Slide | None = None


class FeedSpec(NamedTuple):
    span: Span
    filters: tuple[FilterSpec, ...]


class Replay(NamedTuple):
    loop: _engine.GainLoop
    interpolator: _engine.Spectrum
    clock: ClockSpec


class FadingSpec(NamedTuple):
    cluster: Cluster
    steady: float
    phase: float
    diffuse: float
    spectrum: _engine.Spectrum
    mixing: Array
    stream: int
    phase_deviation: float
    screen_kernel: Array
    screen_step: float
    screen_offsets: tuple[float, ...]
    level_deviation: float
    outputs: tuple[complex, ...]
    replay: Replay | None = None


class FaderSpec(NamedTuple):
    span: Span
    ends: tuple[FadingSpec, ...]
    knot_interval: int
    hold: int
    pinned: bool
    lattice: ClockSpec
    level_lattice: ClockSpec
    level_spectrum: _engine.Spectrum | None

    @property
    def centre(self) -> int:
        return max(end.cluster.centre for end in self.ends)

    @property
    def taps(self) -> int:
        return self.centre + max(end.cluster.taps - end.cluster.centre for end in self.ends)


class Envelope(NamedTuple):
    span: Span
    gain: Ramp
    turns: tuple[Ramp, ...]


class PathSpec(NamedTuple):
    number: int
    """Of the profile's path that it makes, alone or with others."""
    feed: FeedSpec
    fader: FaderSpec
    phase: ClockSpec
    envelope: Envelope | None = None


class Noise(NamedTuple):
    amplitude: float = 0.0
    impulses: tuple[int, float, float, float] = (0, 0.0, 1.0, 0.0)
    follows_power: bool = False


class Tone(NamedTuple):
    phase: ClockSpec
    amplitude: Ramp


class DisturbanceSpec(NamedTuple):
    span: Span
    first: Noise
    last: Noise
    tones: tuple[Tone, ...]


class ChannelSpec(NamedTuple):
    paths: tuple[PathSpec, ...]
    added: DisturbanceSpec
    usable_latency: int


def fixed_point(value: float) -> int:
    return int(math.ldexp(value, 64))
