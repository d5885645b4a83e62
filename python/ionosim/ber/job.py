"""The work of a sweep, in pieces that depend on nothing but their numbers."""

import contextlib
import functools
import math
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.ber.isolation import ModemFailure, isolated
from ionosim.ber.modem import Count, Modem
from ionosim.ber.timing import Timing
from ionosim.config import keyword_table, noise_keywords
from ionosim.config.replay import record_of
from ionosim.config.settings import Settings
from ionosim.design.schedule import Schedule
from ionosim.errors import LinkClosed, shown
from ionosim.model.profile import Profile
from ionosim.stages import recorded
from ionosim.stages.chain import Chain
from ionosim.stages.rig import Rig


@contextlib.contextmanager
def naming_a_closed_point(swept: Mapping[str, Any]) -> Iterator[None]:
    try:
        yield
    except LinkClosed as error:
        point = ", ".join(f"{name} = {shown(value)}" for name, value in swept.items())
        advice = "with when_closed = mute, the sweep counts such a point"
        raise LinkClosed(f"at {point}: {error}; {advice}" if point else str(error)) from None


class _Timed(Schedule):
    """As a receiver sees it that follows the earliest path, as the range of a pass changes."""

    def _paths(self, settings: Settings) -> Profile:
        paths = super()._paths(settings)
        earliest = min(path.delay for path in paths if path.gain)
        return tuple(replace(path, delay=max(path.delay - earliest, 0)) for path in paths)


class _Undelayed(Schedule):
    def _paths(self, settings: Settings) -> Profile:
        paths = settings.profile
        return tuple(replace(path, delay=0, coherence_bw=math.inf, dispersion=()) for path in paths)


class _Realisation(Chain):
    """Meets its interferers at any phase, even one at 0 Hz, which no starting time would turn."""

    _turn: np.complex64 | None = None

    def draw(self, seed: int, cycles: float) -> None:
        """Becomes the channel of this seed, with the signal turned by so many cycles."""
        self._ionosphere.start_anew(seed, self._ionosphere.schedule)
        if self.impairments:
            self._rig = Rig(self._ionosphere, self.audio, self._rig.last, shuffles=True)
        values = self._settings.values
        timed = values["timeline"].columns if "timeline" in values else {}
        if not self.audio and {*values, *timed} & {"interferers", "interference_file"}:
            self._turn = np.complex64(np.exp(2j * np.pi * cycles))

    def follow_first_arrival(self) -> None:
        if any(
            min(path.delay for path in paths) for paths, _ in self._ionosphere.schedule.sampled()
        ):
            self._reschedule(_Timed)

    def drop_delays(self) -> None:
        self._reschedule(_Undelayed)

    def _reschedule(self, kind: type[Schedule]) -> None:
        schedule = kind(self._settings, self.sample_rate, self.branches, self.audio)
        self._ionosphere.start_anew(self.seed, schedule)

    def _through(self, signal: Array, with_gains: bool) -> Array:
        if self._turn is None:
            return super()._through(signal, with_gains)
        rows = super()._through(signal * self._turn, with_gains)
        rows[: self.branches] *= self._turn.conjugate()
        return rows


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

    def channel(
        self, point: int, seed: int, power: float, bit_rate: float, audio: bool
    ) -> _Realisation:
        values = self.keywords | self.points[point]
        values |= {"seed": seed, "signal_power": power * self.power_factor}
        if "ebn0" in values:
            values["snr"], values["noise_bw"] = values.pop("ebn0"), bit_rate
        if self.modem.knows_timing:
            values.pop("clock_error", None)
        # The sweep has warned once for all realisations.
        channel = _Realisation(self.modem.sample_rate, audio=audio, on_warning=None, **values)
        if self.modem.knows_timing and "link" in values:
            channel.follow_first_arrival()
        return channel

    def typical_channel(self, point: int) -> Chain:
        """A channel like those of the point's realisations, for a signal of power 1."""
        # What a user's modem sends shows only once it runs, and a misfit is refused then.
        audio = recorded.is_for_audio(self.keywords | self.points[point])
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

    def warnings(self) -> Iterator[str]:
        idle, cautions = [], dict[str, None]()
        for channel in map(self.typical_channel, range(len(self.points))):
            idle.append(channel.idle_keywords())
            cautions |= dict.fromkeys(channel.cautions())
        yield from self._idle_keywords(idle)
        yield from cautions
        yield from self._beyond_a_reference_modem()
        timings = [self.timing(point) for point in range(len(self.points))]
        seconds = self.modem.burst_time or self.burst_bits / (self.modem.bit_rate or np.inf)
        burst = pretty(seconds, "s", 3)
        if any(not timing.longest for timing in timings):
            yield (
                f"doppler_rate never ends, so each burst meets only its first {burst}; "
                "for more, put doppler_shift on a timeline"
            )
        if any(timing.duration and timing.longest < seconds for timing in timings):
            yield f"a burst of {burst} outlasts the timeline, whose last values hold for the rest"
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
        design: Callable[[float, float, bool], _Realisation],
        timing: Timing,
        seed: int,
        moment: float,
        cycles: float,
        power: float,
        bit_rate: float,
        audio: bool,
        samples: int = 0,
    ) -> Chain:
        channel = design(power, bit_rate, audio)
        channel.draw(seed, cycles)
        seconds = (samples + channel.memory) / channel.sample_rate
        if not self.with_delays:
            channel.drop_delays()
        channel.seek(int(timing.start(moment, seconds) * channel.sample_rate))
        return channel
