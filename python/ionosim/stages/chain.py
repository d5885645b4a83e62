"""The whole way of a signal, as every front end runs it."""

import copy
import math
import secrets
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim import errors
from ionosim._util.arrays import Array
from ionosim.config import keyword_table, noise_keywords, rig_keywords
from ionosim.config.fields import Switch
from ionosim.config.idle_keywords import idle_keywords
from ionosim.config.link import as_dict
from ionosim.config.live_changes import changed_while_running
from ionosim.config.settings import Settings
from ionosim.errors import ParameterError
from ionosim.model.limits import MAX_POSITION
from ionosim.model.profile import Disturbance, Profile
from ionosim.stages import readout, replay_watch
from ionosim.stages.clock import ClockError
from ionosim.stages.gaps import GapCutter
from ionosim.stages.headroom import Headroom
from ionosim.stages.history import REMEMBERED_CHANGES
from ionosim.stages.ionosphere import Ionosphere
from ionosim.stages.power_watch import PowerWatch
from ionosim.stages.rig import Rig
from ionosim.stages.stage import POSITION, Stage

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ionosim.config.typed_keywords import ChannelKeywords

OnWarning = Callable[[str], object] | None
_FLUSH_SAMPLES = 2**16


class Chain(Stage):
    """The row of stages that a signal passes, and the base class of `Channel` and `AudioChannel`.

    In their order, the stages are an SSB transmitter (for audio), the ALC and the amplifier, the
    ionosphere with its noise, interference, phase noise, an SSB receiver (for audio), the AGC, the
    headroom, and the receiver's sample clock. Only those that the keywords call for are there.

    With more than one branch, each array that a method returns has an extra first axis for the
    branches.

    Args:
        sample_rate: Samples per second.
        audio: Whether the samples are real audio (float32) and not IQ (complex64).
        headroom: By how many dB the output is lowered; unset is 0.
        on_warning: A function that takes the text of each warning, such as that a keyword has no
            effect. The default issues an `IonosimWarning`, and None drops the text.
        **keywords: Those of `Channel`, or for audio those of `AudioChannel`.

    Raises:
        ParameterError: If a value is refused. The message gives its name, unit and allowed range.
    """

    def __init__(
        self,
        sample_rate: float,
        *,
        audio: bool = False,
        headroom: float | str | None = None,
        on_warning: OnWarning = errors.warn,
        **keywords: "Unpack[ChannelKeywords]",
    ) -> None:
        rate = keyword_table.SAMPLE_RATE.read(sample_rate)
        settings = Settings().changed(keywords)
        values = settings.values
        self._audio = Switch("audio", "").read(audio)
        rig_keywords.check_signal(values, self._audio)
        seed = values.get("seed", secrets.randbits(48))
        self._ionosphere = Ionosphere(settings, rate, seed, self._audio)
        self._headroom = None if headroom is None else Headroom(headroom)
        lowering = [self._headroom] if self._headroom and self._headroom.scale != 1 else []
        self._rig = Rig(self._ionosphere, self._audio, lowering)
        self._clock = ClockError(values["clock_error"]) if values.get("clock_error") else None
        self.on_warning = on_warning
        self._warned_of: set[str] = set()
        self._checked_timeline: object = None
        self._gaps = GapCutter()
        self._stream_lock = threading.RLock()
        """A seek or a skip from another thread must fall between two pieces."""
        self._update_lock = threading.RLock()
        self._power_watch = PowerWatch(self._ionosphere)
        self._note_new_settings()

    @property
    def stages(self) -> tuple[Stage, ...]:
        """The chain's stages, in the order in which the signal passes them."""
        return (*self._before, self._ionosphere, *self._after, *filter(None, [self._clock]))

    @property
    def sample_rate(self) -> float:
        """The input's sample rate, in samples per second."""
        return self._ionosphere.sample_rate

    @property
    def audio(self) -> bool:
        return self._audio

    @property
    def sample_type(self) -> type[np.generic]:
        """The numpy type of the input and the output: complex64 for IQ, and float32 for audio."""
        return np.float32 if self._audio else np.complex64

    @property
    def ratio(self) -> float:
        """The number of output samples for each input sample. Only `clock_error` changes it."""
        return self._clock.ratio if self._clock else 1.0

    @property
    def branches(self) -> int:
        """The number of diversity branches, each of which has its own output."""
        return self._ionosphere.branches

    @property
    def seed(self) -> int:
        """The seed of the fading and the noise, whether it was given or drawn."""
        return self._ionosphere.seed

    @property
    def latency(self) -> int:
        """The number of samples by which `process` delays a path of zero delay. It is fixed."""
        return sum(stage.latency for stage in self.stages)

    @property
    def position(self) -> int:
        """The index of the next input sample."""
        return self._ionosphere.position

    @property
    def given(self) -> dict[str, Any]:
        """A dict of the keywords that make this channel again.

        Unlike `parameters`, it holds the values from before a timeline has changed them.
        """
        signal = {"audio": True} if self._audio else {}
        headroom = self._headroom.given if self._headroom else {}
        return signal | self._settings.values | {"seed": self.seed} | headroom

    @property
    def parameters(self) -> dict[str, Any]:
        """A dict of the keywords now in force, including a scenario's and the seed."""
        return self._ionosphere.state.settings.values | {"seed": self.seed}

    @property
    def profile(self) -> Profile:
        """The paths now in force, as a tuple of `Path`."""
        return self._ionosphere.profile

    @property
    def disturbance(self) -> Disturbance:
        """The noise and the steady interferers now in force, before any headroom."""
        return self._ionosphere.state.disturbance.against(self.measured_power or 0)

    @property
    def impairments(self) -> dict[str, float]:
        """The keywords that act beyond `profile` and `disturbance`, such as `agc` or `pulsed_db`.

        With each comes the time in s over which its effect hangs together.
        """
        return self._rig.impairments

    @property
    def measured_power(self) -> float | None:
        """The input's mean |x|² while it is active, or None if none has been measured.

        It is kept up to date under `signal_power="auto"`, and after `keep_measuring`.
        """
        return self._ionosphere.input_power()[0] or None

    @property
    def in_lull(self) -> bool:
        """Whether the input has long been far weaker than `measured_power`, and yet not zero."""
        return self._ionosphere.lull()[1]

    @property
    def memory(self) -> int:
        """Samples after which an input has left nothing behind in the chain."""
        return 2 * self.latency + self._ionosphere.memory + self._rig.memory

    @property
    def noise_power(self) -> float:
        """The noise's mean |n|² on each branch, before any headroom."""
        return self.disturbance.noise_power

    @property
    def outage(self) -> str | None:
        """The reason why the link is closed and the signal muted, or None while it is open."""
        return self._ionosphere.outage

    @property
    def duration(self) -> float:
        """The time in s over which a timeline or a pass changes the channel; 0 if nothing does."""
        return self._settings.duration or 0.0

    @property
    def on_change(self) -> Callable[[], object] | None:
        """A function without arguments that is called after each update and each timeline step.

        Assign yours to this property. A copy of the channel does not keep it.
        """
        return self._ionosphere.on_change

    @on_change.setter
    def on_change(self, function: Callable[[], object] | None) -> None:
        self._ionosphere.on_change = function

    def extremes(self) -> list[tuple[Profile, Disturbance]]:
        """The paths and the noise at the extremes of a timeline or pass, and at times between."""
        power = self.measured_power or 0
        return [
            (paths, added.against(power)) for paths, added in self._ionosphere.schedule.sampled()
        ]

    def idle_keywords(self) -> dict[str, str]:
        """Returns a dict that gives the reason for each keyword that has no effect here."""
        return idle_keywords(self._settings, self._ionosphere.schedule.situations())

    def cautions(self) -> list[str]:
        """The warnings of values that are likely mistakes, such as stale orbital elements."""
        return list(self._ionosphere.schedule.first.settings.cautions())

    def link_report(self) -> dict[str, Any]:
        """Returns what the link model has derived for the present moment.

        If `snr` or `received_power` overrides a circuit's SNR, then "snr" is the one in force, in 3
        kHz, and "circuit_snr" is the circuit's own.

        Returns:
            A dict with the keys of `ionosim link --json`, and "open", which says whether any signal
            gets through. It is empty if the channel has no link model.
        """
        state = self._ionosphere.state
        settings, is_open = state.settings, state.outage is None
        if (link := settings.link) is None:
            return {}
        report = as_dict(link.results() if is_open else link.results_while_closed())
        is_overridden = link.has_budget and settings.values.keys() & noise_keywords.ALTERNATIVES
        if is_overridden and is_open and "snr" in report:
            snr = settings.snr(noise_keywords.REPORTED_NOISE_BW, self.sample_rate, self._audio)
            report |= {"snr": snr if math.isfinite(snr) else None, "circuit_snr": report["snr"]}
        return {"open": is_open} | report

    def process(self, samples: ArrayLike) -> Array:
        """Passes the next piece of a stream through the channel.

        The output is `latency` samples late, and does not depend on how the stream is cut.

        Args:
            samples: The input, in one dimension.

        Returns:
            An array of shape (samples,), or (branches, samples) if there are several branches. It
            is as long as the input, or `ratio` times as long under a `clock_error`.
        """
        rows = self._stream(self._checked(samples), with_gains=False)
        output = self._squeezed(rows)
        return output if self._clock is None else self._clock.process(output)

    def process_with_gains(self, samples: ArrayLike) -> tuple[Array, Array]:
        """Passes the next piece of a stream as `process` does, and gives the true gains too.

        The gains include the phase noise and the AGC, but not the ALC or the amplifier.

        Args:
            samples: The input, in one dimension.

        Returns:
            Two arrays of the same shape: the output, and the complex gain at the carrier that each
            output sample met.

        Raises:
            ParameterError: If the channel is for audio, or has a `clock_error`.
        """
        self.require_gains()
        output, gains = np.split(self._stream(self._checked(samples), with_gains=True), 2)
        return self._squeezed(output), self._squeezed(gains)

    def process_into(self, samples: Array, outputs: Sequence[Array] | Array) -> None:
        """Passes the next piece of a stream as `process` does, and writes into your own arrays.

        All arrays must be contiguous, of `sample_type`, and of one length.

        Args:
            samples: The input.
            outputs: An array for each branch. To get the true gains too, follow these with a second
                array for each branch.

        Raises:
            ParameterError: If an array has the wrong type, or the channel has a `clock_error`.
        """
        rows = list(np.atleast_2d(outputs)) if isinstance(outputs, np.ndarray) else outputs
        kind, with_gains = self.sample_type, len(rows) != self.branches
        if any(not isinstance(a, np.ndarray) or a.dtype != kind for a in (samples, *rows)):
            raise ParameterError(
                f"process_into takes a {kind.__name__} array, and a list of such arrays"
            )
        if with_gains:
            self.require_gains()
        if self._clock:
            raise ParameterError("clock_error changes the number of samples: use process or apply")
        with self._stream_lock:
            if self._before or self._after or self._gaps:
                for row, values in zip(rows, self._stream(samples, with_gains), strict=True):
                    row[:] = values
            else:
                self._ionosphere.process_into(samples, rows)
                self._watch()

    def require_gains(self) -> None:
        """Raises ParameterError unless this chain can give its true gains beside the signal."""
        if self._audio or self._clock:
            cause = "audio" if self._audio else "a channel with a clock_error"
            raise ParameterError(f"{cause} has one output for each branch, and no gain outputs")
        self._warn_of_left_out("the gain outputs", of_readouts=False)

    def apply(self, samples: ArrayLike) -> Array:
        """Passes a whole signal through the channel, and returns it aligned with the input.

        The signal starts at `position`, so the fading carries on from one call to the next. Its
        echoes do not reach the next signal.

        Args:
            samples: The input, in one dimension.

        Returns:
            An array that is shaped as by `process`, but has no latency.
        """
        return np.concatenate(list(self.apply_chunks([samples])), axis=-1)

    def apply_chunks(
        self, chunks: Iterable[ArrayLike], with_gains: bool = False
    ) -> Iterator[Array]:
        """Passes a whole signal as `apply` does, but piece by piece, as for a long file.

        Args:
            chunks: The pieces of the input, in order.
            with_gains: Whether a row of true gains for each branch follows the rows of the signal.

        Yields:
            A piece of output for each piece of input, perhaps of another length, and then the rest.
        """
        if with_gains:
            self.require_gains()
        pieces = map(self._squeezed, self._aligned(chunks, with_gains))
        if self._clock:
            self._clock.seek(self.position)
            yield from self._clock.apply_chunks(pieces)
        else:
            yield from pieces
        self._restart_at(self.position - self.latency)

    def measure(self, samples: ArrayLike) -> None:
        """Measures a signal's power beforehand, without passing it through the channel.

        Under `signal_power="auto"`, the noise then has the right level from the first sample.

        Args:
            samples: The signal, or a typical part of it.
        """
        self._ionosphere.measure(self._checked(samples))

    def unmeasured(self) -> AbstractContextManager[None]:
        """What passes within this `with` block, such as padding, leaves `measured_power` alone."""
        return self._ionosphere.unmeasured()

    def keep_measuring(self) -> None:
        """Keeps `measured_power` up to date from now on, whatever `signal_power` is."""
        self._power_watch.keep_measuring()

    def last_doubt_of_power(self) -> str | None:
        """For a stream that has ended too soon for `signal_power="auto"` to warn by itself."""
        return self._power_watch.of_dc(has_ended=True)

    def update(self, **keywords: "Unpack[ChannelKeywords]") -> None:
        """Changes keywords while the channel runs. It may be called from any thread.

        The change is crossfaded over 10 ms, and the fading carries on.

        Args:
            **keywords: The new values. None unsets a keyword.

        Raises:
            ParameterError: If a value is refused, or the keyword is fixed, as `seed` is. Nothing
                changes then.
        """
        with self._update_lock:
            fixed = {
                "branches": self.branches,
                "seed": self.seed,
                "latency": self._ionosphere.latency,
                "threads": keyword_table.THREADS.of(self._settings.values),
            }
            settings = changed_while_running(self._settings, keywords, fixed)
            waveforms = self._rig.new_waveforms(settings.values)
            self._ionosphere.follow(settings)
            self._rig.follow(settings.values, waveforms)
            self._note_new_settings()

    def frozen(self) -> "Chain":
        """Returns a copy that keeps the parameters now in force, whatever a timeline says."""
        twin = copy.deepcopy(self)
        twin._ionosphere.freeze()
        twin._rig.follow({k: v for k, v in twin.parameters.items() if k != "timeline"}, {})
        return twin

    def mute_when_closed(self) -> None:
        """From now on a change that closes the link mutes it, unless `when_closed` is set."""
        if "when_closed" not in self._settings.values:
            self._warned_of.add("when_closed")
            self.update(when_closed="mute")

    def seek(self, position: int) -> None:
        """Jumps to another place in the stream, as if silence had come before it.

        Only a rewind to 0 forgets the power that has been measured.

        Args:
            position: The index of the next input sample.
        """
        self._restart_at(position := POSITION.read(position))
        if position == 0:
            self._ionosphere.restart_meter()

    def skip(self, samples: int) -> None:
        """Lets silence pass, as between two bursts, and gives no output for it.

        The stream goes on `latency` samples late. So the end of the burst before the gap still
        comes out, with its own fading, and its echoes fall into the gap.

        Args:
            samples: The length of the silence, in samples.
        """
        if not (length := POSITION.read(samples)):
            return
        with self._stream_lock, self.unmeasured():
            end = POSITION.read(self.position + length)
            self._gaps.add_gap(self.position + self.latency, length)
            is_long = length >= self.memory
            for silence in self._silence(self.latency if is_long else length):
                first = self.position
                self._gaps.add(self._through(silence, with_gains=not self._audio), first)
            if is_long:
                for stage in (*self._before, self._ionosphere, *self._after):
                    stage.seek(end)
                self._gaps.forget_before(end)

    def path_gains(self, samples: ArrayLike) -> Array:
        """Returns each path's true complex gain at the carrier, for past or future samples.

        The gains include the phase noise, but not the ALC, the amplifier or the AGC. A path that
        does not exist at one of these times has a gain of 0 there.

        Args:
            samples: Indices into the output of `apply`. In the output of `process`, the same gains
                come `latency` samples later.

        Returns:
            An array of shape (paths, samples), or (branches, paths, samples).
        """
        times = self._times(samples)
        gains = readout.path_gains(self._ionosphere, times)
        return self._squeezed(gains * self._receiver_gains(times))

    def frequency_response(self, frequencies: ArrayLike, samples: ArrayLike) -> Array:
        """Returns the channel's true frequency response H, for past or future samples.

        It leaves out the latency, and the filters of an audio channel.

        Args:
            frequencies: Offsets from the carrier, in Hz.
            samples: Sample indices, as for `path_gains`.

        Returns:
            A complex array of shape (samples, frequencies), or (branches, samples, frequencies).
        """
        offsets = np.ravel(np.asarray(frequencies, float))
        times = self._times(samples)
        response = readout.frequency_response(self._ionosphere, offsets, times)
        return self._squeezed(response * self._receiver_gains(times)[:, None])

    def __getstate__(self) -> dict[str, Any]:
        """A function of the caller's, such as a block's logger, stays with the original."""
        kept = {name: value for name, value in vars(self).items() if not name.endswith("_lock")}
        return kept | {"on_warning": self.on_warning and errors.warn}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _stream_lock=threading.RLock(), _update_lock=threading.RLock())

    @property
    def _settings(self) -> Settings:
        return self._ionosphere.schedule.settings

    @property
    def _before(self) -> tuple[Stage, ...]:
        return self._rig.line.before

    @property
    def _after(self) -> tuple[Stage, ...]:
        return self._rig.line.after

    def _receiver_gains(self, times: Array) -> Array:
        """What the readouts can know of the receiver at these times."""
        self._warn_of_left_out("path_gains and frequency_response", of_readouts=True)
        scale = np.full(1, self._headroom.scale if self._headroom else 1, np.float32)
        return scale * self._rig.phase_noise.turns(times) if self._rig.phase_noise else scale

    def _warn_of_left_out(self, gains: str, of_readouts: bool) -> None:
        if names := " and ".join(self._rig.left_out(of_readouts)):
            self._warn_once(gains, f"{gains} leave out {names}, whose gain rests on the signal")

    def _warn_once(self, subject: str, warning: str) -> None:
        if self.on_warning and subject not in self._warned_of:
            self._warned_of.add(subject)
            self.on_warning(warning)

    def _is_keyword(self, name: str) -> bool:
        return name == "headroom" or keyword_table.is_keyword(name)

    def _note_new_settings(self) -> None:
        """Warns once for each keyword, so that a slider does not fill the log."""
        self._power_watch.note_new_settings(bool(self.on_warning))
        if not self.on_warning:
            return
        for name, warning in self.idle_keywords().items():
            self._warn_once(name, warning)
        profile = self._ionosphere.schedule.first.profile
        of_band = replay_watch.of_band(profile, self.sample_rate, self._audio)
        for warning in filter(None, (*self._rig.warnings, of_band, *self.cautions())):
            self._warn_once(warning, warning)
        if (timeline := self._settings.values.get("timeline")) is not self._checked_timeline:
            self._checked_timeline = timeline
            if thinned := self._ionosphere.schedule.grid.warning():
                self._warn_once("timeline", thinned)

    def _checked(self, samples: ArrayLike) -> Array:
        signal = np.asarray(samples)
        kinds, wanted = ("fiu", "real numbers") if self._audio else ("cfiu", "numbers")
        if signal.ndim != 1 or signal.dtype.kind not in kinds:
            raise ParameterError(
                f"samples must be {wanted} in one dimension, not {signal.dtype} {signal.shape}"
            )
        signal = np.ascontiguousarray(signal, self.sample_type)
        return signal if signal.flags.aligned else signal.copy()

    def _watch(self) -> None:
        """Gives the warnings that the stream so far calls for."""
        if (warning := self._power_watch.warning()) and self.on_warning:
            self.on_warning(warning)
        if "replay" in self._settings.values:
            seconds = (self.position - self.latency) / self.sample_rate
            if warning := replay_watch.of_end(self._ionosphere.schedule.first.profile, seconds):
                self._warn_once(warning, warning)

    def _through(self, signal: Array, with_gains: bool) -> Array:
        """All stages but the clock. Returns a row for each branch, and one for each gain."""
        before, after, reference = self._rig.line
        for stage in before:
            signal = stage.process(signal)
        rows = np.empty((self.branches * (2 if with_gains else 1), len(signal)), np.complex64)
        self._ionosphere.process_into(signal, list(rows), reference.samples if reference else None)
        for stage in after:
            rows = stage.process(rows)
        self._watch()
        return rows

    def _stream(self, signal: Array, with_gains: bool) -> Array:
        """As `_through`, less the gaps that were skipped."""
        with self._stream_lock:
            if not self._gaps:
                return self._through(signal, with_gains)
            first = self.position
            self._gaps.add(self._through(signal, with_gains=not self._audio), first)
            rows = self._gaps.take(len(signal))
        return rows if with_gains else rows[: self.branches]

    def _aligned(self, chunks: Iterable[ArrayLike], with_gains: bool) -> Iterator[Array]:
        """Drops the first `latency` outputs, and flushes as many out at the end."""
        early = self.latency
        for signal in map(self._checked, chunks):
            yield self._stream(signal, with_gains)[:, early:]
            early = max(0, early - len(signal))
        for silence in self._silence(self.latency):
            with self._stream_lock, self.unmeasured():
                rows = self._stream(silence, with_gains)
            yield rows[:, early:]
            early = max(0, early - len(silence))

    def _silence(self, samples: int) -> Iterator[Array]:
        for start in range(0, samples, _FLUSH_SAMPLES):
            yield np.zeros(min(_FLUSH_SAMPLES, samples - start), self.sample_type)

    def _restart_at(self, position: int) -> None:
        with self._stream_lock:
            self._gaps = GapCutter()
            for stage in self.stages:
                stage.seek(position)

    def _squeezed(self, by_branch: Array) -> Array:
        return by_branch[0] if len(by_branch) == 1 else by_branch

    def _times(self, samples: ArrayLike) -> Array:
        """From indices into the output of `apply` to those of the ionosphere."""
        indices = np.ravel(samples)
        if indices.size and (
            indices.dtype.kind not in "iu" or np.abs(indices.astype(float)).max() > MAX_POSITION
        ):
            raise ParameterError("samples must be whole sample indices, up to 2^60")
        if self._clock:
            indices = np.round(indices / self._clock.ratio)
        times = indices.astype(np.int64) + sum(stage.latency for stage in self._before)
        if times.size and self._ionosphere.has_forgotten(int(times.min())) and self.on_warning:
            self.on_warning(
                f"a readout reaches back over more than {REMEMBERED_CHANGES} live changes, and "
                "answers there for later parameters: use process_with_gains"
            )
        return times
