"""The stages that the keywords call for, in their order, and a stream's way through them."""

import copy
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ionosim import _engine
from ionosim._util.arrays import Array
from ionosim.automation.changes import ChangeLog
from ionosim.automation.schedule import Schedule
from ionosim.automation.segments import Segments
from ionosim.config import interference_keywords, noise_keywords, rig_keywords
from ionosim.config.timeline import names_ever_set
from ionosim.errors import ParameterError
from ionosim.stages import ssb
from ionosim.stages.bursts import GapCutter
from ionosim.stages.interference import Interference, Keyed, Pulsed, Recorded, Swept
from ionosim.stages.ionosphere import Ionosphere
from ionosim.stages.power import InputPower, Reference
from ionosim.stages.receiver import Agc, Bypass, Headroom, PhaseNoise
from ionosim.stages.stage import POSITION, Stage
from ionosim.stages.transmitter import Alc, Amplifier

_CARRIERS = (
    (interference_keywords.PULSED_DB, Pulsed),
    (interference_keywords.SWEPT_DB, Swept),
    (interference_keywords.KEYED_DB, Keyed),
)
_SILENCE_AT_ONCE = 2**16


class Start(NamedTuple):
    """How a stream begins."""

    seed: int
    position: int = 0
    timeline_start: int = 0
    """The position at which the timeline, a pass or a drift starts."""
    cycles: float | None = None
    """Makes it one of many bursts. The interference is turned by so many cycles, as no starting
    time would turn a carrier at 0 Hz, and the seed draws where a recording of it starts."""


class SignalPath:
    """All stages but the sample clock. Signals come out as a row for each branch and each gain.

    It takes no lock and calls nobody back: that is left to `Chain`.
    """

    def __init__(self, segments: Segments, headroom: Headroom | None, start: Start) -> None:
        schedule, self.headroom = segments.schedule, headroom
        values, rate, audio = schedule.settings.values, schedule.sample_rate, schedule.audio
        sideband, compresses = rig_keywords.SIDEBAND.of(values), "amplifier_backoff" in values
        self.receiver_filters = audio and ssb.shifts_apart(schedule.sampled(), rate)
        """Whether it is the receiver that removes the other sideband."""
        kept_sideband = ssb.sense_of(sideband) if self.receiver_filters else 0

        delay = ssb.filter_delay(rate) if audio else 0
        after_amplifier = delay if compresses else 0
        self.changes = changes = ChangeLog(
            segments, start.seed, delay + after_amplifier, start.position, start.timeline_start
        )
        self.ionosphere = ionosphere = Ionosphere(changes, kept_sideband)
        self.power = InputPower(ionosphere)
        self._reference = reference = Reference(ionosphere, self.power)

        shifting, self._ahead = (changes, self.receiver_filters), segments.latency + after_amplifier
        self._modulator: Stage | None = None
        self._splatter_filter: Stage | None = None
        self._detector: Stage | None = None
        if audio:
            self._modulator = ssb.SsbTransmitter(rate, sideband, *(() if compresses else shifting))
            if compresses:
                self._splatter_filter = ssb.SidebandFilter(rate, sideband, *shifting)
            passband, heard = values.get("ssb_filter"), sideband if kept_sideband else None
            self._detector = ssb.SsbReceiver(rate, schedule.branches, passband, heard)

        self._mirrors, self._interference = kept_sideband < 0, dict[str, Interference]()
        self.warnings: tuple[str, ...] = ()
        if file := values.get("interference_file"):
            recorded = Recorded(file, rate, audio, None if start.cycles is None else start.seed)
            level, self.warnings = interference_keywords.RECORDED_DB, recorded.warnings
            stage = Interference(reference, level, recorded, self._mirrors)
            self._interference["interference_file"] = stage
        self._alc: Alc | None = None
        self._amplifier: Amplifier | None = None
        self.phase_noise: PhaseNoise | None = None
        self._agc: Agc | None = None
        self._bypass: Bypass | None = None
        self._check_carriers(values)
        self._line_up()
        self._gaps, self._turn = GapCutter(), _turn_of(start, schedule)

    @property
    def stages(self) -> tuple[Stage, ...]:
        return (*self._before, self.ionosphere, *self._after)

    @property
    def is_bare(self) -> bool:
        """Whether the ionosphere's output is the stream's."""
        return not (self._before or self._after or self._gaps or self._turn)

    @property
    def settling(self) -> int:
        """Samples after which the gain controls have forgotten an input."""
        controls = {"alc_overshoot": self._alc, "agc": self._agc}
        return sum(own.settling for name, own in controls.items() if own and name in self._in_use)

    @property
    def memory(self) -> int:
        """Samples after which an input has left nothing behind."""
        return 2 * self.latency + self.ionosphere.schedule.look_back + self.settling

    @property
    def impairments(self) -> dict[str, float]:
        """For the keyword of each that is on, the seconds over which its effect hangs together."""
        if self.changes.latest.is_bypassed:
            return {}
        slow = {"alc_overshoot": self._alc, "phase_noise": self.phase_noise, "agc": self._agc}
        in_use, stages = self._in_use, self._interference.items()
        return (
            ({"amplifier_backoff": 0.0} if "amplifier_backoff" in in_use else {})
            | {name: stage.time_scale for name, stage in slow.items() if stage and name in in_use}
            | {name: stage.waveform.time_scale for name, stage in stages if name in in_use}
        )

    @property
    def random_parts(self) -> set[str]:
        moments = self.ionosphere.schedule.sampled()
        drawn = {
            "fading": any(path.fades or path.slow_level for paths, _ in moments for path in paths),
            "noise": any(added.noise_power for _, added in moments),
            "phase noise": "phase_noise" in self._in_use,
        }
        return {name for name, is_drawn in drawn.items() if is_drawn}

    def left_out(self, of_readouts: bool) -> list[str]:
        """The keywords whose gain rests on the signal, so that the true gains cannot hold it."""
        names = ("alc_overshoot", "amplifier_backoff", *(["agc"] if of_readouts else []))
        return [name for name in names if name in self._in_use]

    def check(self, values: Mapping[str, Any]) -> None:
        """Raises ParameterError unless it could follow these keywords. It changes nothing."""
        self._check_carriers(values)
        late = {"amplifier_backoff": (self._amplifier, 60), "agc": (self._agc, "data")}
        for name in noise_keywords.set_against_power(values):
            if self._modulator and name in late and not late[name][0]:
                raise ParameterError(
                    f"{name} cannot be turned on in audio that runs, since it adds latency: start "
                    f"with {name} = {late[name][1]}, and change it from there"
                )

    def follow(self, schedule: Schedule, restarts: bool) -> None:
        """Takes the schedule of new keywords, which `check` has passed."""
        here = self.changes.origin_for(self.ionosphere.position)
        self.ionosphere.follow(schedule, here if restarts else self.changes.latest.origin)
        self._line_up()

    def freeze(self) -> None:
        self.changes.freeze(self.ionosphere.position)
        self._line_up()

    def stream(self, signal: Array, with_gains: bool) -> Array:
        """The output for the next piece, less the gaps that were skipped."""
        if not self._gaps:
            return self._through(signal, with_gains)
        early, rest = np.split(signal, [self._gaps.end - self.ionosphere.position])
        self._into_gaps(early)
        rows = self._gaps.take(len(early))[: self.ionosphere.branches * (2 if with_gains else 1)]
        return np.hstack([rows, self._through(rest, with_gains)]) if len(rest) else rows

    def skip(self, length: int) -> None:
        """A gap is silence. Once that has outlasted the memory, the rest of it is jumped."""
        position = self.ionosphere.position
        end, is_long = POSITION.read(position + length), length >= self.memory
        if length < _engine.METER_BLOCK:  # too few zeros for the meter to see a silence
            self.power.measure(np.empty(0))
        self._gaps.add_gap(position + self.latency, length)
        for silence in self.silence(self.latency if is_long else length):
            self._into_gaps(silence)
        if is_long:
            for stage in self.stages:
                stage.seek(end)
            self._gaps.forget_before(end)

    def pass_gap(self, length: int) -> None:
        """As `skip`, but a timeline that was to start with the next sample starts after the gap."""
        changes, ionosphere = self.changes, self.ionosphere
        position = ionosphere.position
        waits = position and changes.latest.origin == changes.origin_for(position)
        was_passing = changes.is_passing
        self.skip(length)
        if waits:
            if not was_passing:
                changes.end_signal(ionosphere.position)
            self.follow(ionosphere.schedule, restarts=True)

    def end_burst(self, tail: int) -> list[Array]:
        """The output that is still to come if silence follows, and `tail` samples more.

        A copy gives it, since the next burst may come before that silence would have ended.
        """
        rest = []
        if count := self.latency + tail:
            ahead = copy.deepcopy(self)
            ahead.power.pause(True)
            rest = [ahead.stream(silence, False) for silence in self.silence(count)]
        self.changes.end_signal(self.ionosphere.position)
        return rest

    def seek(self, position: int) -> None:
        self._gaps = GapCutter()
        for stage in self.stages:
            stage.seek(position)

    def silence(self, samples: int) -> Iterator[Array]:
        kind = np.float32 if self.ionosphere.schedule.audio else np.complex64
        for start in range(0, samples, _SILENCE_AT_ONCE):
            yield np.zeros(min(_SILENCE_AT_ONCE, samples - start), kind)

    def _carriers(self, values: Mapping[str, Any]) -> dict[str, Interference]:
        """The stages of those that these keywords turn on."""
        in_use = noise_keywords.set_against_power(values)
        return {
            level.name: self._interference.get(level.name)
            or Interference(self._reference, level, kind, self._mirrors)
            for level, kind in _CARRIERS
            if level.name in in_use
        }

    def _check_carriers(self, values: Mapping[str, Any]) -> None:
        for stage in self._carriers(values).values():
            stage.waveform_for(values)

    def _line_up(self) -> None:
        """Adds the stages that the latest keywords turn on. What is off fades, and stays."""
        ionosphere, reference, values = self.ionosphere, self._reference, self.changes.latest.values
        in_use = noise_keywords.set_against_power(values)
        if "alc_overshoot" in in_use:
            self._alc = self._alc or Alc(reference, values, self._ahead)
        if "amplifier_backoff" in in_use:
            self._amplifier = self._amplifier or Amplifier(reference, self._ahead)
        if values.get("phase_noise"):
            self.phase_noise = self.phase_noise or PhaseNoise(ionosphere)
            in_use.append("phase_noise")
        if "agc" in in_use:
            filter_delay = self._detector.latency if self._detector else 0
            self._agc = self._agc or Agc(reference, values, filter_delay)
        if self._alc:
            self._alc.retune(values)
        if self._agc:
            self._agc.retune(values)
        self._interference = self._interference | self._carriers(values)

        transmitter = _present(self._alc, self._amplifier, self._splatter_filter)
        needs_reference = transmitter or self._interference or self._agc
        before = (*_present(self._modulator, reference if needs_reference else None), *transmitter)
        after = *self._interference.values(), *_present(self.phase_noise, self._detector, self._agc)
        self.latency: int = sum(stage.latency for stage in (*before, ionosphere, *after))
        if self.changes.latest.is_bypassed:
            self._bypass = self._bypass or Bypass(ionosphere, self.latency)
        lowering = self.headroom if self.headroom and self.headroom.scale != 1 else None
        self._before: Sequence[Stage] = before
        self._after: Sequence[Stage] = (*after, *_present(self._bypass, lowering))
        self._in_use: list[str] = in_use

    def _into_gaps(self, signal: Array) -> None:
        """With the gains too, since nobody knows yet whether they will be asked for."""
        first = self.ionosphere.position
        self._gaps.add(self._through(signal, not self.ionosphere.schedule.audio), first)

    def _through(self, signal: Array, with_gains: bool) -> Array:
        branches, count = self.ionosphere.branches, len(signal)
        signal = signal * self._turn if self._turn else signal
        if self._bypass:
            self._bypass.take_input(signal)
        for stage in self._before:
            signal = stage.process(signal)
        metered, signal = signal if signal.ndim == 2 else (None, signal)
        if self._reference in self._before:
            metered = self._reference.samples
        rows = np.empty((branches * (2 if with_gains else 1), count), np.complex64)
        self.ionosphere.process_into(signal, list(rows), metered)
        for stage in self._after:
            rows = stage.process(rows)
        if self._turn:
            rows[:branches] *= self._turn.conjugate()
        return rows


def _turn_of(start: Start, schedule: Schedule) -> np.complex64 | None:
    """The signal is turned by this before the channel, and back after it."""
    named = names_ever_set(schedule.settings.values)
    if start.cycles is None or schedule.audio or not named & {"interferers", "interference_file"}:
        return None
    return np.complex64(np.exp(2j * np.pi * start.cycles))


def _present(*stages: Stage | None) -> tuple[Stage, ...]:
    return tuple(filter(None, stages))
