"""The work of a sweep, in pieces that depend on nothing but their numbers."""

import contextlib
import functools
import math
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ionosim._util.units import pretty
from ionosim.ber.isolation import ModemFailure, isolated
from ionosim.ber.modem import Count, Ends, Modem
from ionosim.ber.timing import Timing
from ionosim.config import keyword_table, noise_keywords
from ionosim.config.replay import record_of
from ionosim.errors import LinkClosed, shown
from ionosim.model.profile import Profile
from ionosim.stages import interference
from ionosim.stages.cautions import REVISION, audio_was_wrong
from ionosim.stages.chain import Chain
from ionosim.stages.signal_path import Start

_BURSTS_THAT_WEIGH_EVENLY = 4


@contextlib.contextmanager
def naming_a_closed_point(swept: Mapping[str, Any]) -> Iterator[None]:
    try:
        yield
    except LinkClosed as error:
        point = ", ".join(f"{name} = {shown(value)}" for name, value in swept.items())
        advice = "with when_closed = mute, the sweep counts such a point"
        raise LinkClosed(f"at {point}: {error}; {advice}" if point else str(error)) from None


def _from_first_arrival(paths: Profile) -> Profile:
    """As a receiver sees them that follows the earliest path, as the range of a pass changes."""
    earliest = min(path.delay for path in paths if path.gain)
    return tuple(replace(path, delay=max(path.delay - earliest, 0)) for path in paths)


def _undelayed(paths: Profile) -> Profile:
    return tuple(replace(path, delay=0, coherence_bw=math.inf, dispersion=()) for path in paths)


@dataclass(frozen=True)
class Job:
    modem: Modem
    keywords: dict[str, Any]
    """Of the channel, without those that are swept."""
    points: list[dict[str, Any]]
    """The swept keywords, among which `ebn0` may be."""
    seed: int
    burst_bits: int
    power_factor: float = 1.0
    """The power that the noise is set against, over the signal's mean power."""
    with_delays: bool = True
    """False keeps each path's very fades, but takes away its delay, Fк and dispersion."""
    _timings: dict[str, Timing] = field(default_factory=dict, compare=False)

    def channel(self, point: int, seed: int, power: float, bit_rate: float, audio: bool) -> Chain:
        values = self.keywords | self.points[point]
        values |= {"seed": seed, "signal_power": power * self.power_factor}
        if "ebn0" in values:
            values["snr"], values["noise_bw"] = values.pop("ebn0"), bit_rate
        if self.modem.knows_timing:
            values.pop("clock_error", None)
        # The sweep has warned once for all realisations.
        channel = Chain(self.modem.sample_rate, audio=audio, on_warning=None, **values)
        follows_range = self.modem.knows_timing and "link" in values
        if follows_range and any(min(p.delay for p in paths) for paths, _ in channel.extremes()):
            return channel.anew(Start(seed), _from_first_arrival)
        return channel

    def typical_channel(self, point: int) -> Chain:
        """A channel like those of the point's realisations, for a signal of power 1."""
        # What a user's modem sends shows only once it runs, and a misfit is refused then.
        audio = interference.is_for_audio(self.keywords | self.points[point])
        bit_rate = self.modem.bit_rate or self.modem.sample_rate
        with naming_a_closed_point(self.points[point]):
            return self.channel(point, 0, 1, bit_rate, audio and not self.modem.knows_timing)

    def timing(self, point: int) -> Timing:
        values = self.points[point]
        key = repr({name: values[name] for name in values if name not in ("ebn0", "snr")})
        if key not in self._timings:
            channel = self.typical_channel(point)
            with naming_a_closed_point(values):
                self._timings[key] = Timing.of(channel)
        return self._timings[key]

    @property
    def revision(self) -> int:
        """That of the core, if its corrections touch these results, and otherwise the first."""
        for point in range(len(self.points)):
            timing, modem = self.timing(point), self.modem
            if timing.duration:
                return REVISION
            if not timing.longest and (modem.padding or self.typical_channel(point).settling):
                return REVISION
            if modem.sends_audio and audio_was_wrong(
                self.typical_channel(point).extremes(), modem.sample_rate
            ):
                return REVISION
        return 1

    def warnings(self) -> Iterator[str]:
        idle, cautions = [], dict[str, None]()
        for channel in map(self.typical_channel, range(len(self.points))):
            idle.append(channel.idle_keywords())
            cautions |= dict.fromkeys(channel.cautions())
        yield from self._idle_keywords(idle)
        yield from cautions
        yield from self._beyond_a_reference_modem()
        timings = [self.timing(point) for point in range(len(self.points))]
        seconds = max(self.modem.burst_time - self.modem.padding, 0)
        seconds = seconds or self.burst_bits / (self.modem.bit_rate or np.inf)
        burst = pretty(seconds, "s", 3)
        if any(not timing.longest for timing in timings):
            yield (
                f"doppler_rate never ends, so each burst meets only its first {burst}; "
                "for more, put doppler_shift on a timeline"
            )
        if any(timing.duration and timing.longest < seconds for timing in timings):
            yield f"a burst of {burst} outlasts the timeline, whose last values hold for the rest"
        elif any(seconds * _BURSTS_THAT_WEIGH_EVENLY > t.longest for t in timings if t.duration):
            yield (
                f"so few bursts of {burst} fit into the timeline that some of its moments may "
                "weigh up to twice as much as others: send shorter bursts"
            )
        if record := record_of(profile := self.typical_channel(0).profile):
            fades = record.length * max(profile, key=lambda path: path.gain).doppler_spread
            yield (
                f"the bursts start anywhere in the {pretty(record.length, 's')} of the replay, "
                f"so the intervals hold for its {fades:.0f} or so fades, and for no others"
            )
        if (share := max(timing.closed_share for timing in timings)) > 1e-3:
            yield (
                f"the link is closed for up to {share:.1%} of the time, which is left out; "
                "when_closed = mute counts it"
            )

    def run(self, point: int, first: int, count: int) -> tuple[list[Count], str | None]:
        """The counts of these realisations, as far as the modem lasted, and why it did not."""
        counts: list[Count] = []
        results = functools.partial(self._counts, point, range(first, first + count))
        try:
            timeout = self.modem.timeout
            counts.extend(isolated(results, timeout) if timeout else results())
        except ModemFailure as failure:
            return counts, str(failure)
        return counts, None

    def _idle_keywords(self, idle: list[dict[str, str]]) -> Iterator[str]:
        """Those that have no effect at any point, as a swept one that gives a flat curve."""
        points = [self.keywords | point for point in self.points]
        if self.modem.knows_timing and any(point.get("clock_error") for point in points):
            yield "clock_error has no effect here: the reference modems are handed the timing"
        fields = keyword_table.fields_with(self.keywords.get("link"))
        for name, warning in dict(ChainMap(*idle)).items():
            if name == "noise_bw" and "ebn0" in points[0]:  # the sweep's own doing
                continue
            default = fields[name].default if name in fields else None
            if all(
                name in found or point.get(name, "") == default
                for found, point in zip(idle, points, strict=True)
            ):
                yield warning

    def _beyond_a_reference_modem(self) -> Iterator[str]:
        if not self.modem.knows_timing:
            return
        points = (self.keywords | point for point in self.points)
        used = {name for point in points for name in noise_keywords.set_against_power(point)}
        modem = self.modem.describe()
        knows_gains = modem.get("csi") == "perfect"
        if names := " and ".join(sorted(used & {"alc_overshoot", "amplifier_backoff"})):
            unknown = (
                ", and csi = perfect does not know the transmitter's gain" if knows_gains else ""
            )
            yield (
                "the reference modems shape no pulses and never pause, so they show less of "
                f"{names} than a real modem would{unknown}"
            )
        if "agc" in used and knows_gains and modem["name"] == "ofdm":
            yield "for ofdm, csi = perfect does not know the gain of the AGC: use csi = pilots"

    def _counts(self, point: int, realisations: range) -> Iterator[Count]:
        timing, design = self.timing(point), functools.partial(self.channel, point, 0)
        if self.modem.knows_timing:  # its signal is always the same, and so is the design
            design = functools.cache(design)  # type: ignore[assignment]
        for realisation in realisations:
            # Every point and every modem meets the same fades, which keeps the curves smooth.
            rng = np.random.default_rng([self.seed, realisation])
            drawn = int(rng.integers(2**62)), rng.random(), rng.random()
            make_channel = functools.partial(self._drawn_channel, design, timing, *drawn)
            yield self.modem.count(rng, self.burst_bits, make_channel)

    def _drawn_channel(
        self,
        design: Callable[[float, float, bool], Chain],
        timing: Timing,
        seed: int,
        moment: float,
        cycles: float,
        power: float,
        bit_rate: float,
        audio: bool,
        samples: int = 0,
        ends: Ends | None = None,
    ) -> Chain:
        """The counted samples get their place in a timeline, and all else falls where it may."""
        channel = design(power, bit_rate, audio)
        rate, settling = channel.sample_rate, channel.settling
        before, guard = ends or Ends(settling, channel.memory - 2 * channel.latency - settling)
        position = int(timing.start(moment, samples / rate, guard / rate) * rate)
        # A drift without end starts with the transmission.
        start = Start(seed, position, before + (guard if timing.duration else 0), cycles)
        return channel.anew(start, None if self.with_delays else _undelayed)
