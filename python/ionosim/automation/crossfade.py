"""A jump from one channel to another, spread over a short time.

Two paths that differ in phase or in delay would cancel in a plain crossfade. So both turn and
slide together, from where the former is to where the latter will be.
"""

import cmath
import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ionosim import _engine
from ionosim.automation.glide import Glide
from ionosim.design.feed import moving_feed
from ionosim.design.specs import (
    ClockSpec,
    DisturbanceSpec,
    Envelope,
    Noise,
    PathSpec,
    Ramp,
    Span,
    Tone,
)

_OUT, _IN = Ramp(1, 0), Ramp(0, 1)
_UNNOTICED = 1e-6
"""Cycles."""


class Crossfader:
    def __init__(self, engine: _engine.Engine, sample_rate: float, branches: int, latency: int):
        self._engine, self._sample_rate = engine, sample_rate
        self._branches, self._latency = branches, latency

    def glide(self, former: Glide, latter: Glide, span: Span) -> Glide:
        """Their clocks must agree at the span's begin."""
        span = span._replace(eased=True)
        then, now = (_by_number(glide) for glide in (former, latter))
        paths = [
            path
            for number in sorted(then.keys() | now.keys())
            for path in self._paths(former, latter, then.get(number, []), now.get(number, []), span)
        ]
        added = _added(former.spec.added, latter.spec.added, span)
        return replace(
            latter, span=span, spec=latter.spec._replace(paths=tuple(paths), added=added)
        )

    def _paths(
        self, former: Glide, latter: Glide, then: list[PathSpec], now: list[PathSpec], span: Span
    ) -> Iterator[PathSpec]:
        if then and now and _is_untouched(former, latter, now[0].number):
            yield from now
            return
        carrier, own = 0.0, [0.0] * self._branches
        if then and now:
            carrier = (then[0].phase.at(span.begin) - now[0].phase.at(span.begin)) % 2**64 / 2**64
            # Two carriers that drifted apart would cancel too.
            then = [path._replace(phase=now[0].phase) for path in then]
        if len(then) == len(now) == 1:
            own = self._apart(then[0], now[0], span.begin)
            then, now = self._on_one_route(former, latter, then[0], now[0], span)
        wholes = [_shortest(carrier + apart) for apart in own]
        leaving = tuple(
            Ramp(whole - apart, -apart) for whole, apart in zip(wholes, own, strict=True)
        )
        coming = tuple(Ramp(whole, 0) for whole in wholes)
        yield from (path._replace(envelope=Envelope(span, _OUT, leaving)) for path in then)
        yield from (path._replace(envelope=Envelope(span, _IN, coming)) for path in now)

    def _apart(self, then: PathSpec, now: PathSpec, sample: int) -> list[float]:
        """Cycles by which the former's gain leads, on each branch."""
        if then.fader.taps > 1 or now.fader.taps > 1:
            # No one turn suits every frequency, unless the ray leads at all of them.
            first, last = then.fader.ends[-1], now.fader.ends[0]
            leads = first.steady > first.diffuse and last.steady > last.diffuse
            return [_shortest((first.phase - last.phase) / math.tau * leads)] * self._branches
        times = np.array([sample], np.int64)
        one, other = (
            np.frombuffer(self._engine.taps(path._replace(phase=ClockSpec()), times), np.complex64)
            for path in (then, now)
        )
        products = (one * other.conj())[1::2].tolist()
        return [_shortest(cmath.phase(value) / math.tau) if value else 0.0 for value in products]

    def _on_one_route(
        self, former: Glide, latter: Glide, then: PathSpec, now: PathSpec, span: Span
    ) -> tuple[list[PathSpec], list[PathSpec]]:
        number, rate = now.number, self._sample_rate
        start = former.route(number, span.begin, rate)
        if not start.blends_with(latter.route(number, span.begin, rate)):
            room = self._latency - max(then.fader.centre, now.fader.centre)
            if feed := moving_feed(start, latter.route(number, span.end, rate), span, 0, room):
                then, now = then._replace(feed=feed), now._replace(feed=feed)
        return [then], [now]


def _is_untouched(former: Glide, latter: Glide, number: int) -> bool:
    """Whether the path is the same in both, as under a change of the noise."""
    then, now = (
        (
            glide.segment.span,
            glide.clocks.paths[number],
            glide.segment.first.profile[number],
            glide.segment.last.profile[number],
        )
        for glide in (former, latter)
    )
    return then == now


def _by_number(glide: Glide) -> dict[int, list[PathSpec]]:
    groups = itertools.groupby(glide.spec.paths, lambda path: path.number)
    return {number: list(paths) for number, paths in groups}


def _shortest(cycles: float) -> float:
    turn = math.remainder(cycles, 1)
    return turn if abs(turn) > _UNNOTICED else 0.0


def _added(former: DisturbanceSpec, latter: DisturbanceSpec, span: Span) -> DisturbanceSpec:
    (first, then), (last, now) = _levels(former, span.begin), _levels(latter, span.end)
    clocks = [tone.phase for tone in (*latter.tones, *former.tones[len(latter.tones) :])]
    amplitudes = itertools.starmap(Ramp, itertools.zip_longest(then, now, fillvalue=0.0))
    return DisturbanceSpec(span, first, last, tuple(map(Tone, clocks, amplitudes)))


def _levels(added: DisturbanceSpec, sample: int) -> tuple[Noise, list[float]]:
    """The noise and the tones' amplitudes at one sample."""
    share = float(added.span.share(np.array(sample)))

    def level(first: float, last: float) -> float:
        return first ** (1 - share) * last**share

    nearer = added.first if share < 0.5 else added.last
    noise = nearer._replace(amplitude=level(added.first.amplitude, added.last.amplitude))
    return noise, [level(*tone.amplitude) for tone in added.tones]
