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
from ionosim.design.course import Course
from ionosim.design.crossfade import Crossfader
from ionosim.design.glide import Leg, own_phases
from ionosim.design.latency import default_latency, require_latency
from ionosim.design.schedule import Schedule, State
from ionosim.design.segments import Segments
from ionosim.design.specs import FOREVER, PathSpec
from ionosim.model.profile import Profile
from ionosim.stages import metering
from ionosim.stages.itinerary import Itinerary
from ionosim.stages.kernels import kernels_in_use
from ionosim.stages.stage import POSITION, Stage


class Ionosphere(Stage):
    """Complex samples in, and a row of them out for each branch.

    Its times are the indices of its outputs, as `apply` counts them.
    """

    _itinerary: Itinerary
    _now: int
    """The time that `state` answers for."""
    _on_change: Callable[[], object] | None

    def __init__(self, settings: Settings, sample_rate: float, seed: int, audio: bool) -> None:
        self.sample_rate, self._audio = sample_rate, audio
        self._branches = settings.at(0).branches
        schedule = Schedule(settings, sample_rate, self._branches, audio)
        self._latency: int = settings.values.get("latency", default_latency(schedule))
        require_latency(self._latency, schedule.look_ahead)
        self._start(Course(Segments(schedule, self._latency), seed, start=0))

    @property
    def branches(self) -> int:
        return self._branches

    @property
    def seed(self) -> int:
        return self._itinerary.course.seed

    @property
    def latency(self) -> int:
        return self._latency

    @property
    def position(self) -> int:
        return self._engine.position()

    @property
    def given(self) -> dict[str, Any]:
        values, rig = self.schedule.settings.values, names(rig_keywords.FIELDS)
        return {name: values[name] for name in values if name not in rig} | {"seed": self.seed}

    def process(self, samples: ArrayLike) -> Array:
        signal = np.require(samples, np.complex64, ["C", "A"])
        output = np.empty((self._branches, len(signal)), np.complex64)
        self.process_into(signal, list(output))
        return output

    @property
    def schedule(self) -> Schedule:
        return self._itinerary.course.schedule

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
            for path, cycles in zip(paths, own_phases(paths, self.seed), strict=True)
        )

    @property
    def outage(self) -> str | None:
        leg = None if self._itinerary.waiting else self._itinerary.leg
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
                self._now, self._itinerary.played_until = time + count - 1, time + count
            done += count

    def seek(self, position: int) -> None:
        with self._lock:
            self._engine.seek(POSITION.read(position))
            schedule, time = self.schedule, self._time
            has_changed = schedule.grid.step_around(time) != schedule.grid.step_around(self._now)
            if schedule.began_after(time):
                schedule = Schedule(
                    schedule.settings, self.sample_rate, self._branches, self._audio
                )
                self._restart_on(self._itinerary.course_going_on(schedule, time))
                has_changed = True
            else:
                self._restart_on(self._itinerary.course_for_a_seek(time))
            if has_changed and self.on_change:
                self.on_change()

    def start_anew(self, seed: int, schedule: Schedule) -> None:
        """As a new stage of this seed, whose clocks start wherever the stream does."""
        segments = self._itinerary.course.segments
        if schedule is not self.schedule:
            segments = Segments(schedule, self._latency)
        self._start(Course(segments, seed, start=None))

    def freeze(self) -> None:
        """Holds the state in force for all times. The fading goes on from where it is."""
        time, segments = self._time, Segments(self.schedule.frozen(self.moment), self._latency)
        course = Course(segments, self.seed, time, self._itinerary.course.clocks_at(time))
        self._itinerary = Itinerary(course)
        self._restart_on(course)

    @property
    def memory(self) -> int:
        """Samples after which an input has left no echo."""
        return self.schedule.look_back

    def input_power(self) -> tuple[float, float]:
        """The measured power, or 0 before any signal, and the active samples that it rests on."""
        return self._engine.input_power()

    def doubt_of_power(self) -> tuple[str | None, bool]:
        """Why the measured power may not be the one that is meant, and whether that is final."""
        reading = self._engine.reading()
        return metering.doubt_of_dc(reading, self._audio), reading.means_are_final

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

    def click(self) -> float:
        """By what factor the measured power has last fallen back from a click, or 0."""
        return self._engine.click()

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
        require_latency(self._latency, schedule.look_ahead)
        with self._lock:
            if self.is_running:
                # The engine must have seen input enough to serve the new delays.
                earliest = max(self._time, self._engine.keep_history(schedule.look_back))
                begin = self._itinerary.crossfade_to(schedule, earliest, self._crossfader)
                self._now, self._next_event = self._time, min(self._next_event, begin)
            else:
                self._restart_on(self._itinerary.course_going_on(schedule, self.position))
        if self.on_change:
            self.on_change()

    def leg_at(self, time: int) -> tuple[Leg, int]:
        """The leg that the signal met at this time, or will, and the time until which it does."""
        with self._lock:
            era, end = self._itinerary.era_for_a_readout(time)
        with self._readout_lock:
            leg = era.leg_at(time, self._crossfader)
        return leg, min(end, leg.span.end)

    def has_forgotten(self, time: int) -> bool:
        """Whether too many changes have come since then for `leg_at` to be right."""
        return time < self._itinerary.history.begin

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
        if leg := self._itinerary.leg:
            self._engine.run(leg.spec)

    @property
    def _time(self) -> int:
        """That of the next output."""
        return self.position - self._latency

    def _start(self, course: Course) -> None:
        self._itinerary = Itinerary(course)
        self._start_engine()
        self._restart_on(course)

    def _start_engine(self) -> None:
        self._lock, self._readout_lock = threading.RLock(), threading.Lock()
        self._on_change = None
        seed_bytes = self.seed.to_bytes(self.seed.bit_length() // 8 + 1, "little")
        self._engine = _engine.Engine(
            key=int.from_bytes(hashlib.blake2b(seed_bytes, digest_size=8).digest(), "little"),
            branches=self._branches,
            latency=self._latency,
            threads=keyword_table.THREADS.of(self.schedule.settings.values),
            kernels=kernels_in_use(),
            meter=metering.new_meter(self.sample_rate, self._audio),
        )
        self._crossfader = Crossfader(self._engine, self.sample_rate, self._branches, self._latency)

    def _restart_on(self, course: Course) -> None:
        self._itinerary.restart(course, self.position)
        self._now, self._next_event = self._time, -FOREVER
        self._engine.keep_history(course.schedule.look_back)

    def _enter(self, time: int) -> None:
        """Brings the engine, and whoever listens, up to this time."""
        self._next_event = self._itinerary.enter(time, self._engine, self._crossfader)
        began, step_end = self.schedule.grid.step_around(time)
        is_new_step, self._now = began > max(self._now, 0), time
        if self.on_change:
            self._next_event = min(self._next_event, step_end)
            if is_new_step:
                self.on_change()
