"""The stage that runs the engine: paths, fading, noise and their changes."""

import contextlib
import hashlib
import math
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim import _engine
from ionosim._util.arrays import Array
from ionosim.config import keyword_table, rig_keywords
from ionosim.config.fields import names
from ionosim.config.settings import Settings
from ionosim.design.course import Course, is_short_walk
from ionosim.design.crossfade import Crossfader
from ionosim.design.glide import Leg, own_phases
from ionosim.design.schedule import Schedule, State
from ionosim.design.segments import Segments
from ionosim.design.specs import FOREVER, PathSpec, Span
from ionosim.model.profile import Profile
from ionosim.stages.history import Era, History
from ionosim.stages.kernels import kernels_in_use
from ionosim.stages.stage import POSITION, Stage

_METER_TIME, _SHORTEST_METER_MEMORY = 10.0, 2**16


class Ionosphere(Stage):
    """Complex samples in, and a row of them out for each branch.

    Its times are the indices of its outputs, as `apply` counts them.
    """

    _course: Course
    """That of the latest settings. The stream may still be waiting for it."""
    _era: Era
    _waiting: Era | None
    _history: History
    _leg: Leg | None
    """What the engine runs; None until the next sample needs one."""
    _now: int
    """The time that `state` answers for."""
    _on_change: Callable[[], object] | None

    def __init__(self, settings: Settings, sample_rate: float, seed: int, audio: bool) -> None:
        self.sample_rate, self._audio = sample_rate, audio
        self._branches = settings.at(0).branches
        schedule = Schedule(settings, sample_rate, self._branches, audio)
        self._latency: int = settings.values.get("latency", schedule.default_latency())
        schedule.check_latency(self._latency)
        self._start(seed, Course(Segments(schedule, self._latency), seed, start=0))

    @property
    def branches(self) -> int:
        return self._branches

    @property
    def seed(self) -> int:
        return self._seed

    @property
    def latency(self) -> int:
        return self._latency

    @property
    def position(self) -> int:
        return self._engine.position()

    @property
    def given(self) -> dict[str, Any]:
        values, rig = self.schedule.settings.values, names(rig_keywords.FIELDS)
        return {name: values[name] for name in values if name not in rig} | {"seed": self._seed}

    def process(self, samples: ArrayLike) -> Array:
        signal = np.require(samples, np.complex64, ["C", "A"])
        output = np.empty((self._branches, len(signal)), np.complex64)
        self.process_into(signal, list(output))
        return output

    @property
    def schedule(self) -> Schedule:
        return self._course.schedule

    @property
    def moment(self) -> int:
        """The time at which the step in force began."""
        return self.schedule.grid.step_around(self._now)[0]

    @property
    def state(self) -> State:
        """That of the step in force. It is derived only when it is asked for."""
        return self.schedule.state(self.moment)

    @property
    def profile(self) -> Profile:
        """The paths in force, with the phases that the seed draws."""
        paths = self.state.profile
        return tuple(
            replace(path, carrier_phase=path.carrier_phase + math.tau * cycles) if cycles else path
            for path, cycles in zip(paths, own_phases(paths, self._seed), strict=True)
        )

    @property
    def outage(self) -> str | None:
        leg = None if self._waiting else self._leg
        return leg.segment.first.outage if leg else self.state.outage

    @property
    def on_change(self) -> Callable[[], object] | None:
        return self._on_change

    @on_change.setter
    def on_change(self, function: Callable[[], object] | None) -> None:
        """With a listener, the stream stops at each step."""
        with self._lock:
            self._on_change, self._next_event = function, -FOREVER

    def process_into(
        self, samples: Array, outputs: Sequence[Array], metered: Array | None = None
    ) -> None:
        """One output for each branch, then optionally one for each branch's gain.

        The power is measured on `metered`, if that is given.
        """
        done = 0
        while done < len(samples):
            with self._lock:
                time = self._time
                if time >= self._next_event:
                    self._enter(time)
                count = min(len(samples) - done, self._next_event - time)
                if count == len(samples):
                    self._engine.process(samples, outputs, metered)
                else:
                    span = slice(done, done + count)
                    shown = None if metered is None else metered[span]
                    self._engine.process(samples[span], [out[span] for out in outputs], shown)
                self._now, self._played_until = time + count - 1, time + count
            done += count

    def seek(self, position: int) -> None:
        with self._lock:
            self._engine.seek(POSITION.read(position))
            course, time, earlier = self._course, self._time, self._now
            if course.schedule.began_after(time):
                schedule = Schedule(
                    self.schedule.settings, self.sample_rate, self._branches, self._audio
                )
                course = self._course_from(schedule, time, course)
            elif not course.is_near(time):
                start = 0 if is_short_walk(course.schedule, 0, time) else time
                course = Course(course.segments, self._seed, start)
            steps = self.schedule.grid.step_around
            has_changed = course.schedule is not self.schedule or steps(time) != steps(earlier)
            self._restart_on(course)
            if has_changed and self.on_change:
                self.on_change()

    def start_anew(self, seed: int, schedule: Schedule) -> None:
        """As a new stage of this seed, whose clocks start wherever the stream does."""
        segments = (
            self._course.segments
            if schedule is self.schedule
            else Segments(schedule, self._latency)
        )
        self._start(seed, Course(segments, seed, start=None))

    @property
    def memory(self) -> int:
        """Samples after which an input has left no echo."""
        return self.schedule.look_back

    def input_power(self) -> tuple[float, float]:
        """The measured power, or 0 before any signal, and the active samples that it rests on."""
        return self._engine.input_power()

    def foresee_power(self, samples: Array) -> Array:
        """The measured power that each of these samples will meet, if they are metered next."""
        powers = np.empty(len(samples))
        self._engine.foresee_power(samples, powers)
        return powers

    @property
    def is_running(self) -> bool:
        """Whether a sample has passed since the start or the last seek."""
        return self._engine.is_running()

    def lull(self) -> tuple[float, bool]:
        """By what factor the input last stayed long under its measured power, and if it still does.

        The factor is 0 if it never has.
        """
        return self._engine.lull()

    @contextlib.contextmanager
    def unmeasured(self) -> Iterator[None]:
        was_paused = self._engine.pause_meter(True)
        try:
            yield
        finally:
            self._engine.pause_meter(was_paused)

    def set_metering(self, always: bool) -> None:
        """Otherwise the power is measured only under signal_power = auto."""
        self._engine.set_metering(always)

    def measure(self, samples: Array) -> None:
        self._engine.measure(np.require(samples, np.complex64, ["C", "A"]))

    def restart_meter(self) -> None:
        self._engine.restart_meter()

    def follow(self, settings: Settings) -> None:
        """Crossfades to these settings. If they are refused, nothing changes.

        Only one thread at a time may call it.
        """
        earlier = self.schedule, self._time
        schedule = Schedule(settings, self.sample_rate, self._branches, self._audio, earlier)
        schedule.check_latency(self._latency)
        with self._lock:
            if self._engine.is_running():
                self._waiting = self._crossfading_era(Segments(schedule, self._latency))
                self._course, self._now = self._waiting.course, self._time
                self._next_event = min(self._next_event, self._waiting.begin)
            elif self._played_until > -FOREVER:
                self._restart_on(self._course_from(schedule, self.position, self._course))
            else:
                self._restart_on(Course(Segments(schedule, self._latency), self._seed, start=0))
        if self.on_change:
            self.on_change()

    def leg_at(self, time: int) -> tuple[Leg, int]:
        """The leg that the signal met at this time, or will, and the time until which it does."""
        with self._lock:
            era, end = self._history.at(time, [self._waiting] if self._waiting else [])
            era = era._replace(course=era.course.twin())
        with self._readout_lock:
            leg = era.leg_at(time, self._crossfader)
        return leg, min(end, leg.span.end)

    def has_forgotten(self, time: int) -> bool:
        """Whether too many changes have come since then for `leg_at` to be right."""
        return time < self._history.begin

    def taps(self, path: PathSpec, times: Array) -> Array:
        """Shape (times, branches, taps + 1), with the sum of the taps as the last."""
        values = np.frombuffer(self._engine.taps(path, times), np.complex64)
        return values.reshape(len(times), self._branches, -1)

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            left_out = ("_lock", "_readout_lock", "_on_change", "_engine", "_crossfader")
            kept = {name: value for name, value in vars(self).items() if name not in left_out}
            return kept | {"snapshot": self._engine.snapshot()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        snapshot = state.pop("snapshot")
        vars(self).update(state)
        self._start_engine()
        self._engine.restore(snapshot)
        if self._leg:
            self._engine.run(self._leg.spec)

    @property
    def _time(self) -> int:
        """That of the next output."""
        return self.position - self._latency

    def _start(self, seed: int, course: Course) -> None:
        self._seed, self._course, self._history = seed, course, History(course)
        self._played_until = -FOREVER
        self._start_engine()
        self._restart_on(course)

    def _start_engine(self) -> None:
        self._lock, self._readout_lock = threading.RLock(), threading.Lock()
        self._on_change = None
        seed_bytes = self._seed.to_bytes(self._seed.bit_length() // 8 + 1, "little")
        self._engine = _engine.Engine(
            key=int.from_bytes(hashlib.blake2b(seed_bytes, digest_size=8).digest(), "little"),
            branches=self._branches,
            latency=self._latency,
            threads=keyword_table.THREADS.of(self.schedule.settings.values),
            kernels=kernels_in_use(),
            meter_memory=max(_METER_TIME * self.sample_rate, _SHORTEST_METER_MEMORY),
            real=self._audio,
        )
        self._crossfader = Crossfader(self._engine, self.sample_rate, self._branches, self._latency)

    def _restart_on(self, course: Course) -> None:
        """While no sample has passed since the start or a seek, there is nothing to crossfade."""
        if self._played_until > self.position:
            self._played_until = self.position
        self._course, self._era = course, Era(self._played_until or -FOREVER, course)
        self._history.add(self._era)
        self._waiting = self._leg = None
        self._now, self._next_event = self._time, -FOREVER
        self._engine.keep_history(course.schedule.look_back)

    def _course_from(self, schedule: Schedule, time: int, earlier: Course) -> Course:
        return Course(Segments(schedule, self._latency), self._seed, time, earlier.clocks_at(time))

    def _crossfading_era(self, segments: Segments) -> Era:
        """It waits for a crossfade under way, and for input enough to serve its delays."""
        schedule, leg = segments.schedule, self._leg
        begin = max(self._time, self._engine.keep_history(schedule.look_back))
        if leg and leg.span.eased:
            begin = max(begin, leg.span.end)
        # It must lie within one segment, and clear of any jump at the start of that.
        length, around = schedule.grid.crossfade, segments.at(begin).span
        if begin > around.begin:
            begin = max(begin, around.begin + length)
        if begin + length > around.end:
            begin = around.end
        former = self._era.course.glide_at(begin - 1)
        course = Course(segments, self._seed, begin, former.clocks)
        span = Span(begin, begin + length)
        return Era(begin, course, self._crossfader.leg(former, course.glide_at(begin), span))

    def _enter(self, time: int) -> None:
        """Brings the engine, and whoever listens, up to this time."""
        if self._waiting and time >= self._waiting.begin:
            self._era, self._waiting, self._leg = self._waiting, None, None
            self._history.add(self._era)
        if not self._leg or time >= self._leg.span.end:
            leg = self._era.leg_at(time, self._crossfader)
            self._engine.run(leg.spec)
            self._leg = leg
        ends = [self._leg.span.end, self._waiting.begin if self._waiting else FOREVER]
        began, step_end = self.schedule.grid.step_around(time)
        is_new_step, self._now = began > max(self._now, 0), time
        if self.on_change:
            ends.append(step_end)
            if is_new_step:
                self.on_change()
        self._next_event = min(ends)
