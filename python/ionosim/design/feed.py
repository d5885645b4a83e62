"""A path's delay and dispersion as filters, at rest or on the move."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array
from ionosim.design import interpolator
from ionosim.design.allpass import path_filter
from ionosim.design.specs import FeedSpec, FilterSpec, Ramp, Slide, Span
from ionosim.physics.dispersion import Dispersion

BLENDED_TURN = 0.09
"""Rad between two filters. A blend of them then dips by 0.1 %."""
EDGE = 0.4
"""Cycles per sample, up to which filters are exact."""
_BLENDED_DELAY = BLENDED_TURN / (math.tau * EDGE)
_LONGEST_DIRECT_FILTER = 64
_FEWEST_FILTERS, _MOST_FILTERS, _MOST_TAPS = 5, 65, 2**16
_NO_TAPS = np.empty(0, np.complex64)


@dataclass(frozen=True)
class _Scaled:
    law: Dispersion
    factor: float

    @property
    def widest_band(self) -> float:
        return self.law.widest_band

    def phase(self, offset: Array) -> Array:
        return self.factor * self.law.phase(offset)


class Route(NamedTuple):
    """What a path does to a signal before it fades."""

    delay: float
    """Samples."""
    dispersion: tuple[Dispersion, ...]
    sample_rate: float

    def toward(self, other: "Route", share: float) -> "Route":
        if share in (0, 1):
            return other if share else self
        laws = self.dispersion
        if laws != other.dispersion:
            parts = ((self.dispersion, 1 - share), (other.dispersion, share))
            laws = tuple(_Scaled(law, factor) for own, factor in parts for law in own)
        return Route(self.delay + share * (other.delay - self.delay), laws, self.sample_rate)

    def edge_phases(self) -> Array:
        """Rad of its dispersion at the two edges."""
        edges = np.array([-EDGE, EDGE]) * self.sample_rate
        return sum((law.phase(edges) for law in self.dispersion), np.zeros(2))

    def turn_to(self, other: "Route") -> float:
        """By how many rad the dispersion differs at the edges."""
        if self.dispersion == other.dispersion:
            return 0.0
        return float(np.abs(self.edge_phases() - other.edge_phases()).max())

    def blends_with(self, other: "Route") -> bool:
        is_near = abs(self.delay - other.delay) <= _BLENDED_DELAY
        return is_near and self.turn_to(other) <= BLENDED_TURN

    def filter(self) -> FilterSpec:
        fixed = path_filter(self.delay - round(self.delay), self.dispersion, self.sample_rate)
        length = len(fixed.taps)
        return FilterSpec(
            delay=round(self.delay) + fixed.first,
            taps=fixed.taps if length > 1 else _NO_TAPS,
            fft_hop=1 << (length - 1).bit_length() if length > _LONGEST_DIRECT_FILTER else 0,
        )


def look_ahead(filter_: FilterSpec) -> int:
    """How many samples after its own an output draws on."""
    ahead = max(filter_.fft_hop - 1, 0) - filter_.delay
    if filter_.slide:
        ahead += interpolator.LENGTH // 2 - math.floor(filter_.slide.lowest)
    return ahead


def moving_feed(first: Route, last: Route, span: Span, taps: int, room: int) -> FeedSpec | None:
    """The smoothest one that looks at most `room` samples ahead, for so many fading taps."""
    for filters in _choices(first, last, span, taps):
        if max(map(look_ahead, filters)) <= room:
            is_one = all(_are_alike(filters[0], other) for other in filters[1:])
            return FeedSpec(span, tuple(filters[:1] if is_one else filters))
    return None


def response(feed: FeedSpec, frequencies: Array, samples: Array) -> Array:
    """Shape (samples, frequencies), or one row for all samples, at cycles per sample."""
    span, total = feed.span, np.zeros((1, len(frequencies)), complex)
    places = span.share(samples) * (len(feed.filters) - 1)
    step = np.exp(-2j * np.pi * frequencies)
    for number, filter_ in enumerate(feed.filters):
        weights = (1 - np.abs(places - number)).clip(0)[:, None] if number or places.any() else 1
        if not np.any(weights):
            continue
        own = np.exp(-2j * np.pi * filter_.delay * frequencies)
        if len(filter_.taps):
            own *= np.polyval(filter_.taps[::-1], step)
        if slide := filter_.slide:
            shares = span.share(samples) if span.eased else span.progress(samples)
            delays = slide.delay.first + shares * (slide.delay.last - slide.delay.first)
            own = own * interpolator.delay_response(
                delays.clip(slide.lowest, slide.highest), frequencies
            )
        total = total + weights * own
    return total


def _choices(first: Route, last: Route, span: Span, taps: int) -> Iterator[list[FilterSpec]]:
    ends = [first.filter(), last.filter()]
    longest = max(len(end.taps) for end in ends)
    affordable = min(max(_MOST_TAPS // max(longest, 1), _FEWEST_FILTERS), _MOST_FILTERS)
    distance, turn = abs(last.delay - first.delay), first.turn_to(last)

    def routes(radians: float) -> list[Route]:
        gaps = min(max(math.ceil(radians / BLENDED_TURN), 1), affordable - 1)
        return [first.toward(last, gap / gaps) for gap in range(gaps + 1)]

    # A crossfade that slid further would sweep the signal by most of its own frequency.
    if distance > _BLENDED_DELAY and (not span.eased or distance <= span.length / 2):
        # The taps read around the span too, and must find the delay still moving there.
        beyond = 0 if span.eased else distance * min((taps + longest) / span.length, 1)
        delay = Ramp(first.delay, last.delay)
        # With their fractions, filters join those at rest exactly. Without, they need less room.
        for keeps_fraction, margin in ((True, beyond), (False, beyond), (False, 0)):
            yield [_sliding(route, keeps_fraction, delay, margin, span) for route in routes(turn)]
    if distance <= _MOST_FILTERS:
        between = routes(turn + math.tau * EDGE * distance)[1:-1]
        yield [ends[0], *(route.filter() for route in between), ends[1]]
    if not span.eased:
        yield ends


def _sliding(
    route: Route, keeps_fraction: bool, delay: Ramp, margin: float, span: Span
) -> FilterSpec:
    fraction = route.delay - round(route.delay) if keeps_fraction else 0.0
    rest = Ramp(delay.first - fraction, delay.last - fraction)
    limits = min(rest) - margin, max(rest) + margin
    slide = Slide(rest, *limits, fraction / span.length, interpolator.interpolator())
    return route._replace(delay=fraction).filter()._replace(slide=slide)


def _are_alike(one: FilterSpec, other: FilterSpec) -> bool:
    return one.taps is other.taps and (one.delay, one.slide) == (other.delay, other.slide)
