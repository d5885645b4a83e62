"""The engine's spec for one segment."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ionosim.automation.clocks import Clocks, PathClocks, with_carrier
from ionosim.automation.schedule import Schedule, require_latency
from ionosim.automation.segments import Segment
from ionosim.design.feed import Route, moving_feed
from ionosim.design.plan import LARGEST_TURN, PathPlan, level_spectrum, route_of
from ionosim.design.specs import (
    ChannelSpec,
    DisturbanceSpec,
    FaderSpec,
    FadingSpec,
    FeedSpec,
    PathSpec,
    Ramp,
    Span,
    Tone,
)
from ionosim.model.profile import Path, Profile

_LONGEST_KNOT_INTERVAL = 2**14
_KNOTS_PER_GLIDE = 32
_HOLD_PER_KNOT = 1 / 512
_SHORTEST_HOLD, _LONGEST_HOLD = 64, 1024
_PEAK_TO_RMS = 3


@dataclass(frozen=True, eq=False)
class Glide:
    """What the engine runs over a span. It can go on for a while beyond that, in a crossfade."""

    span: Span
    spec: ChannelSpec
    segment: Segment
    clocks: Clocks

    @property
    def has_steady_frequencies(self) -> bool:
        phases = (path.phase for path in self.spec.paths)
        return not any(phase.drift or phase.square or phase.cube for phase in phases)

    def frequencies(self, time: int) -> list[float]:
        """Of each path's carrier, in cycles per sample."""
        return [path.phase.rate_at(time) for path in self.spec.paths]

    def route(self, number: int, sample: int, sample_rate: float) -> Route:
        segment = self.segment
        first, last = (
            route_of(s.profile[number], sample_rate) for s in (segment.first, segment.last)
        )
        return first.toward(last, float(segment.span.share(np.array(sample))))


def glide_over(
    schedule: Schedule, segment: Segment, clocks: Clocks, seed: int, latency: int
) -> Glide:
    span, first, last = segment.span, segment.first, segment.last
    plans = schedule.plan(first), schedule.plan(last)
    require_latency(latency, max(plan.look_ahead for plan in plans))
    paths: list[PathSpec] = []
    for number, cycles in enumerate(own_phases(first.profile, seed)):
        if not first.profile[number].gain:
            continue
        own = clocks.paths[number]
        own = own._replace(phase=with_carrier(own.phase, segment, number, cycles))
        ends = plans[0].paths[number], plans[1].paths[number]
        alike = ends[0] is ends[1] or _fade_alike(first.profile[number], last.profile[number])
        paths += _path(number, ends, alike, span, own, schedule.fading_glides, latency)
    amplitudes = zip(first.disturbance.tones, last.disturbance.tones, clocks.tones, strict=True)
    tones = tuple(Tone(clock, Ramp(then, now)) for (_, then), (_, now), clock in amplitudes)
    added = DisturbanceSpec(span, plans[0].noise, plans[1].noise, tones)
    # More latency than the default must not change the rounding.
    usable = min(latency, schedule.usual_latency)
    return Glide(span, ChannelSpec(tuple(paths), added, usable), segment, clocks)


def own_phases(profile: Profile, seed: int) -> list[float]:
    """The cycles that the seed draws, for the paths that ask for them."""
    wanted = [path.has_own_phase for path in profile]
    if not any(wanted):
        return [0.0] * len(profile)
    return (np.random.default_rng(seed).random(len(profile)) * wanted).tolist()


def _fade_alike(one: Path, other: Path) -> bool:
    """Whether they differ only in their routes and their clocks."""
    rest = ("delay", "dispersion", "doppler_spread", "carrier_phase", "carrier_phase_rate")
    names = (*rest, "doppler_shift", "doppler_rate", "doppler_time")
    return one == replace(other, **{name: getattr(one, name) for name in names})


def _path(
    number: int,
    ends: tuple[PathPlan, PathPlan],
    fade_alike: bool,
    span: Span,
    clocks: PathClocks,
    pinned: bool,
    latency: int,
) -> Iterator[PathSpec]:
    first, last = ends
    knot_rate = max(first.knot_rate, last.knot_rate)
    fader = _fader(
        (first.fading,) if fade_alike else (first.fading, last.fading),
        knot_rate,
        span,
        clocks,
        pinned,
    )
    feed: FeedSpec | None = FeedSpec(span, (first.filter,))
    if first.route != last.route:
        feed = moving_feed(first.route, last.route, span, fader.taps, latency - fader.centre)
    if feed:
        yield PathSpec(number, feed, fader, clocks.phase)
        return
    # The latency has room for each end, but not for the taps of one behind the other's filter.
    for end, order in ((first, 1), (last, -1)):
        fadings = (end.fading, end.fading._replace(steady=0, diffuse=0))[::order]
        fader = _fader(fadings, knot_rate, span, clocks, pinned)
        yield PathSpec(number, FeedSpec(span, (end.filter,)), fader, clocks.phase)


def _fader(
    ends: tuple[FadingSpec, ...], knot_rate: float, span: Span, clocks: PathClocks, pinned: bool
) -> FaderSpec:
    first, last = ends[0], ends[-1]
    if len(ends) > 1:
        deepening = abs(last.phase_deviation - first.phase_deviation)
        turn = abs(last.phase - first.phase) + _PEAK_TO_RMS * deepening
        knot_rate = max(knot_rate, max(_KNOTS_PER_GLIDE, turn / LARGEST_TURN) / span.length)
    interval = _power_of_two_within(
        min(1 / knot_rate, _LONGEST_KNOT_INTERVAL, span.length / 2 if pinned else math.inf)
    )
    # Taps that barely move may stand still for a while: the steps are then under −90 dB.
    still = min(_HOLD_PER_KNOT / knot_rate, _LONGEST_HOLD, interval)
    holds = still >= _SHORTEST_HOLD and any(end.cluster.taps > 1 for end in ends)
    return FaderSpec(
        span,
        ends,
        interval,
        _power_of_two_within(still) if holds else 0,
        pinned,
        clocks.lattice,
        clocks.level_lattice,
        level_spectrum() if first.level_deviation or last.level_deviation else None,
    )


def _power_of_two_within(samples: float) -> int:
    return 2 ** max(0, math.floor(math.log2(samples)))
