"""The whole way of a signal, as every front end runs it.

One lock guards all that a signal alters. Nothing is derived for an update, and nobody is called
back, while it is held. The readouts need no lock.
"""

import contextlib
import copy
import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim import errors
from ionosim._util.arrays import Array
from ionosim._util.locks import new_lock
from ionosim.automation.changes import REMEMBERED_CHANGES
from ionosim.automation.schedule import Adapter, Schedule, State, require_latency
from ionosim.automation.segments import Segments
from ionosim.config import keyword_table, noise_keywords, rig_keywords
from ionosim.config.fields import Real, Switch
from ionosim.config.idle_keywords import idle_keywords
from ionosim.config.link import as_dict
from ionosim.config.live_changes import changed_while_running, without_restart
from ionosim.config.settings import Settings
from ionosim.errors import ParameterError
from ionosim.model.limits import MAX_POSITION
from ionosim.model.profile import Disturbance, Profile
from ionosim.stages.bursts import BurstClock
from ionosim.stages.cautions import Cautions, DrawnSeed
from ionosim.stages.clock import ClockError
from ionosim.stages.receiver import Headroom
from ionosim.stages.recent_signal import Piece
from ionosim.stages.signal_path import SignalPath, Start
from ionosim.stages.stage import POSITION, Stage, UsersStage

if TYPE_CHECKING:
    from typing_extensions import Unpack

    from ionosim.config.typed_keywords import ChannelKeywords

OnWarning = Callable[[str], object] | None
READOUTS = "path_gains and frequency_response"
_TOO_FAR_BACK = f"reaches back over more than {REMEMBERED_CHANGES} live changes"
_TIME = Real("time", "", "s", 0, 1e12)


class Chain(UsersStage):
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
        untouched: Keywords that a dialog has filled in, which may have no effect without a warning.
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
        untouched: Iterable[str] = (),
        **keywords: "Unpack[ChannelKeywords]",
    ) -> None:
        rate = keyword_table.SAMPLE_RATE.read(sample_rate)
        settings = Settings().changed(keywords)
        values = settings.values
        audio = Switch("audio", "").read(audio)
        rig_keywords.check_signal(values, audio)
        schedule = Schedule(settings, rate, settings.at(0).branches, audio)
        latency = values.get("latency", schedule.usual_latency)
        require_latency(latency, schedule.look_ahead)
        drawn = None if "seed" in values else DrawnSeed()
        lowering = None if headroom is None else Headroom(headroom)
        start = Start(drawn.value if drawn else values["seed"])
        self._begin(SignalPath(Segments(schedule, latency), lowering, start), Cautions(drawn))
        self.on_warning = on_warning
        self.excuse(untouched)
        self._warn(self._note_keywords())

    def _begin(self, path: SignalPath, cautions: Cautions) -> None:
        self._lock, self._path, self._cautions = new_lock(), path, cautions
        self._audio, ppm = self._schedule.audio, self._settings.values.get("clock_error")
        self._clock = ClockError(ppm) if ppm else None
        self._burst_clock = BurstClock(ppm) if ppm else None
        if self._clock:
            self._clock.seek(self.position)
        self._on_change: Callable[[], object] | None = None

    @property
    def stages(self) -> tuple[Stage, ...]:
        """The chain's stages, in the order in which the signal passes them."""
        return (*self._path.stages, *filter(None, [self._clock]))

    @property
    def sample_rate(self) -> float:
        """The input's sample rate, in samples per second."""
        return self._path.ionosphere.sample_rate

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
        return self._path.ionosphere.branches

    @property
    def seed(self) -> int:
        """The seed of the fading and the noise, whether it was given or drawn."""
        return self._path.ionosphere.seed

    @property
    def latency(self) -> int:
        """The number of samples by which `process` delays a path of zero delay. It is fixed."""
        return self._path.latency

    @property
    def position(self) -> int:
        """The index of the next input sample."""
        return self._path.ionosphere.position

    @property
    def given(self) -> dict[str, Any]:
        """A dict of the keywords that make this channel again.

        Unlike `parameters`, it holds the values from before a timeline has changed them.
        """
        signal = {"audio": True} if self._audio else {}
        headroom = self._path.headroom.given if self._path.headroom else {}
        return signal | self._settings.values | {"seed": self.seed} | headroom

    @property
    def state(self) -> State:
        """What is now in force, with the noise for an input of power 1 under "auto"."""
        return self._path.changes.present

    @property
    def remembered_since(self) -> int:
        """The first sample for which the readouts still know the keywords that were in force."""
        return max(self._path.changes.remembered_since - self._path.changes.lead, 0)

    @property
    def parameters(self) -> dict[str, Any]:
        """A dict of the keywords now in force, including a scenario's and the seed."""
        return self._path.changes.present.parameters | {"seed": self.seed}

    @property
    def profile(self) -> Profile:
        """The paths now in force, as a tuple of `Path`."""
        changes = self._path.changes
        return changes.latest.shown(changes.present.profile, changes.lead)

    @property
    def disturbance(self) -> Disturbance:
        """The noise and the steady interferers now in force, before any headroom."""
        return self._path.changes.present.disturbance.against(self.measured_power or 0)

    @property
    def impairments(self) -> dict[str, float]:
        """The keywords that act beyond `profile` and `disturbance`, such as `agc` or `pulsed_db`.

        With each comes the time in s over which its effect hangs together.
        """
        return self._path.impairments

    @property
    def random_parts(self) -> set[str]:
        """Which of "fading", "noise" and "phase noise" it draws from its seed at any time."""
        return self._path.random_parts

    @property
    def measured_power(self) -> float | None:
        """The input's mean |x|² while it is active, or None if none has been measured.

        It is kept up to date under `signal_power="auto"`, and after `keep_measuring`.
        """
        return self._path.power.meter.power or None

    @property
    def in_lull(self) -> bool:
        """Whether the input has long been far weaker than `measured_power`, and yet not zero."""
        return self._path.power.meter.in_lull

    @property
    def memory(self) -> int:
        """Samples after which an input has left nothing behind in the chain."""
        return self._path.memory

    @property
    def settling(self) -> int:
        """The samples of `memory` that the ALC and the AGC need."""
        return self._path.settling

    @property
    def noise_power(self) -> float:
        """The noise's mean |n|² on each branch, before any headroom."""
        return self.disturbance.noise_power

    @property
    def outage(self) -> str | None:
        """The reason why the link is closed and the signal muted, or None while it is open."""
        return self._path.changes.outage

    @property
    def duration(self) -> float:
        """The time in s over which a timeline or a pass changes the channel; 0 if nothing does."""
        return self._settings.duration or 0.0

    @property
    def on_change(self) -> Callable[[], object] | None:
        """A function without arguments that is called after each update and each timeline step.

        Assign yours to this property. It may use the channel freely, and even call `update`. A copy
        of the channel does not keep it.
        """
        return self._on_change

    @on_change.setter
    def on_change(self, function: Callable[[], object] | None) -> None:
        self._on_change = function

    def extremes(self) -> list[tuple[Profile, Disturbance]]:
        """The paths and the noise at the extremes of a timeline or pass, and at times between."""
        power = self.measured_power or 0
        return [(paths, added.against(power)) for paths, added in self._schedule.sampled()]

    def idle_keywords(self) -> dict[str, str]:
        """Returns a dict that gives the reason for each keyword that has no effect here."""
        return idle_keywords(self._settings, self._schedule.situations())

    def cautions(self) -> list[str]:
        """The warnings of values that are likely mistakes, such as stale orbital elements."""
        return list(self._schedule.first.settings.cautions())

    def state_at(self, time: float | str) -> State:
        """Returns the channel as it was or will be at any time, and changes nothing.

        Under `signal_power="auto"`, its noise is that for the power measured now.

        Args:
            time: Seconds since the first input sample.

        Returns:
            A `State`, with the `parameters`, `profile`, `disturbance` and `outage` of that moment.
        """
        changes = self._path.changes
        sample = min(round(_TIME.read(time) * self.sample_rate), MAX_POSITION) + changes.lead
        self._check_readout(sample)
        change, _ = changes.at(sample)
        state = change.schedule.exact_state(sample - change.origin)
        added = state.disturbance.against(self.measured_power or 0)
        return replace(state, profile=change.shown(state.profile, changes.lead), disturbance=added)

    def link_report(self) -> dict[str, Any]:
        """Returns what the link model has derived for the present moment.

        If `snr` or `received_power` overrides a circuit's SNR, then "snr" is the one in force, in 3
        kHz, and "circuit_snr" is the circuit's own.

        Returns:
            A dict with the keys of `ionosim link --json`, and "open", which says whether any signal
            gets through. It is empty if the channel has no link model.
        """
        state = self._path.changes.present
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
        return self._squeezed(self._stream(self._checked(samples), clock=self._clock))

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

        def run(span: slice) -> None:
            is_whole = span.stop - span.start == len(samples)
            signal, own = (samples, rows) if is_whole else (samples[span], [r[span] for r in rows])
            if self._path.is_bare:
                self._path.ionosphere.process_into(signal, own, None)
            else:
                for row, values in zip(own, self._path.stream(signal, with_gains), strict=True):
                    row[:] = values

        self._in_steps(len(samples), run)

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
        pieces: Iterator[Array] = map(self._squeezed, self._aligned(chunks, with_gains))
        if self._clock:
            clock = ClockError(**self._clock.given)
            clock.seek(self.position)
            pieces = clock.apply_chunks(pieces)
        yield from pieces
        self._jump(lambda: self._seek(self.position - self.latency))

    def send_burst(self, samples: ArrayLike, gap: int = 0, tail: int = 0) -> Array:
        """Lets a gap pass, and then returns a whole burst and its tail, as a row for each branch.

        The stream goes on from the burst's last sample, so its echoes reach the next one. Its power
        is measured first, and a change that comes before the next holds at once.
        """
        signal = self._checked(samples)
        with self.unmeasured():
            self.pass_gap(gap)
            with self._lock:
                self._path.power.measure(signal)
                start = self.position
            rows = self._stream(signal)
        with self._lock:
            rows = np.hstack([rows, *self._path.end_burst(tail)])[:, self.latency :]
            clock = self._burst_clock
            return clock.resampled(rows, start, len(signal)) if clock else rows

    def measure(self, samples: ArrayLike) -> None:
        """Measures a signal's power beforehand, without passing it through the channel.

        Under `signal_power="auto"`, the noise then has the right level from the first sample.

        Args:
            samples: The signal, or a typical part of it.
        """
        signal = self._checked(samples)
        with self._lock:
            self._path.power.measure(signal, keeps_for_a_rewind=not self.position)

    @contextlib.contextmanager
    def unmeasured(self) -> Iterator[None]:
        """What passes within this `with` block, such as padding, leaves `measured_power` alone."""
        with self._lock:
            was_paused = self._path.power.pause(True)
        try:
            yield
        finally:
            with self._lock:
                self._path.power.pause(was_paused)

    def keep_measuring(self) -> None:
        """Keeps `measured_power` up to date from now on, whatever `signal_power` is."""
        with self._lock:
            self._path.power.keep_measuring()

    def recently_sent(self) -> list[Piece]:
        """Pieces of the last second that went on the air. They are kept from the first call on."""
        with self._lock:
            pieces, lead = self._path.ionosphere.recently_sent(), self._path.changes.lead
        return [replace(piece, position=piece.position - lead) for piece in pieces]

    def last_doubt_of_power(self) -> str | None:
        """For a stream that has ended too soon for `signal_power="auto"` to warn by itself."""
        with self._lock:
            return self._path.power.of_dc(has_ended=True)

    def update(self, **keywords: "Unpack[ChannelKeywords]") -> None:
        """Changes keywords while the channel runs. It may be called from any thread.

        The change is crossfaded over 10 ms, and the fading carries on.

        Args:
            **keywords: The new values. None unsets a keyword.

        Raises:
            ParameterError: If a value is refused, or the keyword is fixed, as `seed` is. Nothing
                changes then.
        """
        path, (values, restarts) = self._path, without_restart(keywords)
        while True:
            latest = path.changes.latest
            fixed = {
                "branches": self.branches,
                "seed": self.seed,
                "latency": path.ionosphere.latency,
                "threads": keyword_table.THREADS.of(latest.schedule.settings.values),
            }
            settings = changed_while_running(latest.schedule.settings, values, fixed)
            path.check(settings.values)
            schedule = latest.schedule.changed(settings, path.ionosphere.time - latest.origin)
            require_latency(path.ionosphere.latency, schedule.look_ahead)
            with self._lock:
                if self._settings is latest.schedule.settings:  # or another update has come between
                    path.follow(schedule, restarts)
                    break
        self._warn(self._note_keywords())
        self._announce()

    def restart(self) -> None:
        """Starts the timeline, pass or day again at the next input sample, and any drift with it.

        The fading goes on, and the keywords stay as they are. It may be called from any thread.
        """
        with self._lock:
            self._path.follow(self._schedule, restarts=True)
        self._announce()

    def frozen(self) -> "Chain":
        """Returns a copy that keeps `parameters` as they are now, also under `update`.

        Its timeline, pass or day stands still, while its fading and any `doppler_rate` go on. The
        moment of a pass or a day is no keyword, so `given` and `repr` do not hold it.
        """
        twin = copy.deepcopy(self)
        twin._path.freeze()
        return twin

    def anew(self, start: Start, adapt: Adapter | None = None) -> "Chain":
        """A chain of the same design that begins otherwise, and gives no warnings.

        `adapt` turns the paths that the keywords give into those that its signal meets.
        """
        schedule, segments = self._schedule, self._path.changes.latest.clocks.segments
        if adapt:
            signal = schedule.sample_rate, schedule.branches, schedule.audio
            segments = Segments(Schedule(schedule.settings, *signal, adapt), segments.latency)
        other = object.__new__(type(self))
        other._begin(SignalPath(segments, self._path.headroom, start), Cautions())
        other.on_warning = None
        return other

    def excuse(self, names: Iterable[str]) -> None:
        """These keywords act outside the chain, so it does not warn if it has no use for them."""
        with self._lock:
            for name in names:
                self._cautions.once(name, "")

    def mute_when_closed(self) -> None:
        """From now on a change that closes the link mutes it, unless `when_closed` is set."""
        if "when_closed" not in self._settings.values:
            self.excuse(["when_closed"])
            self.update(when_closed="mute")

    def seek(self, position: int) -> None:
        """Jumps to another place in the stream, as if silence had come before it.

        The measured power stays. A rewind to 0 repeats the run, and so takes it back to what it was
        at the start.

        Args:
            position: The index of the next input sample.
        """
        if self._path.changes.cannot_undo(position := POSITION.read(position)):
            self._warn([f"a seek {_TOO_FAR_BACK}, and the drift or the restart there may be wrong"])
        self._jump(lambda: self._seek(position, rewinds=not position))

    def skip(self, samples: int) -> None:
        """Lets silence pass, as between two bursts, and gives no output for it.

        The stream goes on `latency` samples late. So the end of the burst before the gap still
        comes out, with its own fading, and its echoes fall into the gap.

        Args:
            samples: The length of the silence, in samples.
        """
        if length := POSITION.read(samples):
            self._jump(lambda: self._path.skip(length))

    def pass_gap(self, samples: int) -> None:
        """As `skip`, for a gap that only the next sample reveals. A restart waits for that one."""
        if length := POSITION.read(samples):
            self._jump(lambda: self._path.pass_gap(length))

    def path_gains(self, samples: ArrayLike, *, keep_shape: bool = False) -> Array:
        """Returns each path's true complex gain at the carrier, for past or future samples.

        The gains include the phase noise, but not the ALC, the amplifier or the AGC. A path that
        does not exist at one of these times has a gain of 0 there.

        Args:
            samples: Indices into the output of `apply`. In the output of `process`, the same gains
                come `latency` samples later.
            keep_shape: Whether the result has the axes of `samples`. Otherwise they are joined into
                one.

        Returns:
            An array of shape (paths, samples), or (branches, paths, samples).
        """
        times = self._times(samples)
        gains = self._squeezed(
            self._path.ionosphere.path_gains(times) * self._receiver_gains(times)
        )
        return gains.reshape((*gains.shape[:-1], *np.shape(samples))) if keep_shape else gains

    def frequency_response(
        self, frequencies: ArrayLike, samples: ArrayLike, *, keep_shape: bool = False
    ) -> Array:
        """Returns the channel's true frequency response H, for past or future samples.

        It leaves out the latency, and the filters of an audio channel.

        Args:
            frequencies: Offsets from the carrier, in Hz.
            samples: Sample indices, as for `path_gains`.
            keep_shape: Whether the result has the axes of `samples` and then of `frequencies`.

        Returns:
            A complex array of shape (samples, frequencies), or (branches, samples, frequencies).
        """
        offsets = np.ravel(np.asarray(frequencies, float))
        times = self._times(samples)
        response = self._path.ionosphere.frequency_response(offsets, times)
        response = self._squeezed(response * self._receiver_gains(times)[:, None])
        shape = *response.shape[:-2], *np.shape(samples), *np.shape(frequencies)
        return response.reshape(shape) if keep_shape else response

    def __getstate__(self) -> dict[str, Any]:
        """A function of the caller's, such as a block's logger, stays with the original."""
        with self._lock:
            own = vars(self) | {"_lock": None, "_on_change": None, "on_warning": None}
            moving = ("_path", "_cautions", "_clock", "_burst_clock")
            own |= copy.deepcopy({name: own[name] for name in moving})
        return own | {"on_warning": self.on_warning and errors.warn}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _lock=new_lock())

    @property
    def _schedule(self) -> Schedule:
        return self._path.changes.latest.schedule

    @property
    def _settings(self) -> Settings:
        return self._schedule.settings

    def _receiver_gains(self, times: Array) -> Array:
        """What the readouts can know of the receiver at these times."""
        self._warn_of_left_out(READOUTS, of_readouts=True)
        headroom, phase_noise = self._path.headroom, self._path.phase_noise
        scale = np.full(1, headroom.scale if headroom else 1, np.float32)
        return scale * phase_noise.turns(times) if phase_noise else scale

    def _warn_of_left_out(self, gains: str, of_readouts: bool) -> None:
        if self.on_warning and (names := " and ".join(self._path.left_out(of_readouts))):
            warning = f"{gains} leave out {names}, whose gain rests on the signal"
            self._warn(self._cautions.once(gains, warning))

    def _note_keywords(self) -> list[str]:
        with self._lock:
            self._path.power.note_new_settings(bool(self.on_warning))
        return self._cautions.of_keywords(self._path) if self.on_warning else []

    def _warn(self, warnings: Iterable[str]) -> None:
        for warning in warnings:
            if self.on_warning:
                self.on_warning(warning)

    def _announce(self) -> None:
        if on_change := self._on_change:
            on_change()

    def _is_keyword(self, name: str) -> bool:
        return name == "headroom" or keyword_table.is_keyword(name)

    def _checked(self, samples: ArrayLike) -> Array:
        signal = np.asarray(samples)
        kinds, wanted = ("fiu", "real numbers") if self._audio else ("cfiu", "numbers")
        if signal.ndim != 1 or signal.dtype.kind not in kinds:
            raise ParameterError(
                f"samples must be {wanted} in one dimension, not {signal.dtype} {signal.shape}"
            )
        signal = np.ascontiguousarray(signal, self.sample_type)
        return signal if signal.flags.aligned else signal.copy()

    def _in_steps(self, count: int, run: Callable[[slice], object]) -> None:
        """Runs a piece under the lock. For a listener, it stops at each step of a timeline."""
        path, done = self._path, 0
        while True:
            with self._lock:
                room = count - done
                if self._on_change and room:
                    room = min(room, path.changes.samples_in_step(path.ionosphere.time))
                if room or not count:
                    run(slice(done, done := done + room))
                warnings = self._cautions.of_stream(path) if self.on_warning else ()
            self._warn(warnings)
            if done == count:
                return
            if not room:
                self._announce()

    def _stream(
        self, signal: Array, with_gains: bool = False, clock: ClockError | None = None
    ) -> Array:
        """A row for each branch, and one for each gain."""
        pieces = []

        def run(span: slice) -> None:
            rows = self._path.stream(signal[span], with_gains)
            pieces.append(clock.process(rows) if clock else rows)

        self._in_steps(len(signal), run)
        return pieces[0] if len(pieces) == 1 else np.hstack(pieces)

    def _aligned(self, chunks: Iterable[ArrayLike], with_gains: bool) -> Iterator[Array]:
        """Drops the first `latency` outputs, and flushes as many out at the end."""
        early = self.latency
        for signal in itertools.chain(map(self._checked, chunks), self._path.silence(early)):
            yield self._stream(signal, with_gains)[:, early:]
            early = max(0, early - len(signal))

    def _jump(self, move: Callable[[], None]) -> None:
        """Moves the position under the lock, and tells the listener if the step has changed."""
        changes = self._path.changes
        with self._lock:
            then = changes.latest.schedule, changes.latest.step_around(changes.now)
            move()
            has_changed = then != (changes.latest.schedule, changes.latest.step_around(changes.now))
        if has_changed:
            self._announce()

    def _seek(self, position: int, rewinds: bool = False) -> None:
        self._path.seek(position)
        if self._clock:
            self._clock.seek(position)
        if rewinds:
            self._path.power.rewind()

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
        times = indices.astype(np.int64) + self._path.changes.lead
        if times.size:
            self._check_readout(int(times.min()))
        return times

    def _check_readout(self, earliest: int) -> None:
        if not self.on_warning:
            return
        self._warn(self._cautions.of_the_seed(self._path))
        if earliest < self._path.changes.remembered_since:
            self.on_warning(
                f"a readout {_TOO_FAR_BACK}, and answers there for later parameters: use "
                "process_with_gains"
            )
