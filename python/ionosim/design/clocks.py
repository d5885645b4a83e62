"""The rates of fading and the frequencies of a segment, integrated over time."""

import math
from collections.abc import Callable
from typing import NamedTuple

from ionosim.design.pulses import LATTICE_RATE
from ionosim.design.segments import Segment
from ionosim.design.specs import ClockSpec, fixed_point
from ionosim.model.profile import Path
from ionosim.physics.doppler import SPREAD_TIMES_TAU0


class PathClocks(NamedTuple):
    lattice: ClockSpec
    level_lattice: ClockSpec
    phase: ClockSpec


class Clocks(NamedTuple):
    paths: tuple[PathClocks, ...]
    tones: tuple[ClockSpec, ...]

    @classmethod
    def of(cls, segment: Segment, sample_rate: float) -> "Clocks":
        """As if the rates at its start had held since sample 0."""
        first = segment.first
        return cls(
            tuple(_of_path(segment, number, sample_rate) for number in range(len(first.profile))),
            tuple(ClockSpec(rate=offset / sample_rate) for offset, _ in first.disturbance.tones),
        )

    def meeting(self, other: "Clocks", sample: int) -> "Clocks":
        """With its own rates, but reading at this sample what the other's read."""

        def met(own: tuple[ClockSpec, ...], known: tuple[ClockSpec, ...]) -> list[ClockSpec]:
            return [
                mine if mine == theirs else mine.through(sample, theirs.at(sample))
                for mine, theirs in zip(own, known, strict=False)
            ]

        paths = [PathClocks(*met(*pair)) for pair in zip(self.paths, other.paths, strict=False)]
        tones = met(self.tones, other.tones)
        return Clocks((*paths, *self.paths[len(paths) :]), (*tones, *self.tones[len(tones) :]))


def with_carrier(clock: ClockSpec, segment: Segment, number: int, cycles: float) -> ClockSpec:
    """A path's phase, with its carrier's and so many more cycles, which are never carried over."""
    first, slope, bend = _parabola(segment, number, lambda path: path.carrier_phase / math.tau)
    return clock._replace(
        origin=(clock.origin + fixed_point((first % 1 + cycles) % 1)) % 2**128,
        rate=clock.rate + slope,
        square=clock.square + bend,
    )


def _of_path(segment: Segment, number: int, sample_rate: float) -> PathClocks:
    path = segment.first.profile[number]

    def integral(per_second: Callable[[Path], float]) -> ClockSpec:
        first, slope, bend = _parabola(segment, number, lambda path: per_second(path) / sample_rate)
        # A carrier phase that moves is added to this clock, from the segment's start.
        since = segment.span.begin if segment.middle or slope else 0
        return ClockSpec(fixed_point(first) * since % 2**128, since, first, 0, slope / 2, bend / 3)

    phase = integral(lambda path: path.frequency)
    if segment.first is segment.last and path.doppler_rate:
        since = round(path.doppler_time * sample_rate)
        phase = ClockSpec(0, since, phase.rate, path.doppler_rate / sample_rate**2).through(0, 0)
    return PathClocks(integral(_lattice_rate), integral(_level_rate), phase)


def _lattice_rate(path: Path) -> float:
    return LATTICE_RATE * path.doppler_spread / SPREAD_TIMES_TAU0


def _level_rate(path: Path) -> float:
    return LATTICE_RATE / path.slow_level.correlation_time if path.slow_level else 0.0


def _parabola(
    segment: Segment, number: int, quantity: Callable[[Path], float]
) -> tuple[float, float, float]:
    """The factors of 1, n and n² in a quantity of one path, n samples into the segment."""
    first, last = (quantity(state.profile[number]) for state in (segment.first, segment.last))
    length = segment.span.length
    slope = (last - first) / length
    if segment.middle is None:
        return first, slope, 0.0
    sample, middle = segment.middle
    into = sample - segment.span.begin
    bend = (slope - (quantity(middle.profile[number]) - first) / into) / (length - into)
    return first, slope - bend * length, bend
