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
from ionosim.config import rig_keywords
from ionosim.config.fields import names
from ionosim.config.settings import Settings
from ionosim.design.schedule import Schedule, State, crossfade_samples
from ionosim.stages.kernels import kernels_in_use
from ionosim.stages.stage import POSITION, Stage

_TAPS_PER_READOUT = 2**20
_METER_TIME, _SHORTEST_METER_MEMORY = 10.0, 2**16


class Ionosphere(Stage):
    """Complex samples in, and a row of them out for each branch.

    `schedule` is what it follows, and `state` the step of that which is in force.
    """

    def __init__(self, settings: Settings, sample_rate: float, seed: int, audio: bool) -> None:
        self.sample_rate, self._seed, self._audio = sample_rate, seed, audio
        self._branches = settings.at(0).branches
        self.schedule = Schedule(settings, sample_rate, self._branches, audio)
        self.state = self._seeded(self.schedule.first)
        self._latency: int = settings.values.get("latency", self.schedule.default_latency())
        self.schedule.check_latency(self._latency)
        self._plans = {0: self.state.plan}
        """Those that the engine still runs, by the number of their update, for a copy."""
        self._start_engine()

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

    def process_into(self, samples: Array, outputs: Sequence[Array]) -> None:
        """One output for each branch, then optionally one for each branch's gain."""
        if self.schedule.settings.duration is None:
            self._engine.process(samples, outputs)
            return
        done = 0
        while done < len(samples):
            with self.lock:
                self._catch_up()
                left_of_step = self.schedule.end_of(self.state.step) - self._time
                span = slice(done, done + min(len(samples), left_of_step))
            self._engine.process(samples[span], [output[span] for output in outputs])
            done = span.stop

    def seek(self, position: int) -> None:
        with self.lock:
            self._engine.seek(POSITION.read(position))
            if self.schedule.began_after(self._time):
                settings = self.schedule.settings
                schedule = Schedule(settings, self.sample_rate, self._branches, self._audio)
                self._enter(schedule, schedule.step_at(self._time))
            self._catch_up()

    def reseed(self, seed: int) -> None:
        """Starts again as a new stage of this seed would, without designing it again."""
        self._seed = seed
        self.state = self._seeded(self.schedule.first)
        self._plans = {0: self.state.plan}
        self._start_engine()

    @property
    def memory(self) -> int:
        """Samples after which an input has left no echo."""
        return max(0, *(path.look_back for path in self.state.plan.paths))

    def input_power(self) -> tuple[float, float]:
        """The measured power, or 0 before any signal, and the active samples that it rests on."""
        return self._engine.input_power()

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
        """Crossfades to these settings. If they are refused, nothing changes."""
        with self.lock:
            earlier = self.schedule, self._time
            schedule = Schedule(settings, self.sample_rate, self._branches, self._audio, earlier)
            schedule.check_latency(self._latency)
            self._enter(schedule, schedule.step_at(self._time))

    def path_gains(self, times: Array) -> Array:
        """Shape (branches, paths, times)."""
        with self.lock:
            gains = np.empty((self._branches, len(self.state.plan.paths), len(times)), np.complex64)
            for path, span, taps in self._taps(times):
                gains[:, path, span] = taps[..., -1]
        return gains

    def frequency_response(self, frequencies: Array, times: Array) -> Array:
        """Shape (branches, times, frequencies), for frequencies in Hz."""
        cycles = frequencies / self.sample_rate
        response = np.zeros((self._branches, len(times), len(cycles)), np.complex64)
        with self.lock:
            for path, span, taps in self._taps(times):
                response[:, span] += taps[..., :-1] @ self.state.plan.paths[path].tap_responses(
                    cycles
                )
        return response

    def __getstate__(self) -> dict[str, Any]:
        with self.lock:
            left_out = ("lock", "on_change", "_engine")
            kept = {name: value for name, value in vars(self).items() if name not in left_out}
            return kept | {"snapshot": self._engine.snapshot()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        snapshot = state.pop("snapshot")
        vars(self).update(state)
        self._start_engine()
        self._engine.restore(snapshot, self._plans)

    @property
    def _time(self) -> int:
        """The index of the next output, as `apply` counts it."""
        return self.position - self._latency

    def _start_engine(self) -> None:
        self.lock = threading.RLock()
        self.on_change: Callable[[], object] | None = None
        seed_bytes = self._seed.to_bytes(self._seed.bit_length() // 8 + 1, "little")
        self._engine = _engine.Engine(
            self.state.plan,
            key=int.from_bytes(hashlib.blake2b(seed_bytes, digest_size=8).digest(), "little"),
            branches=self._branches,
            latency=self._latency,
            crossfade=crossfade_samples(self.sample_rate),
            kernels=kernels_in_use(),
            meter_memory=max(_METER_TIME * self.sample_rate, _SHORTEST_METER_MEMORY),
            real=self._audio,
        )

    def _taps(self, times: Array) -> Iterator[tuple[int, slice, Array]]:
        """Each path's taps and their sum, as (branches, times, taps + 1), in bounded pieces."""
        for index, path in enumerate(self.state.plan.paths):
            shape = (-1, self._branches, path.cluster.taps + 1)
            step = _TAPS_PER_READOUT // (shape[1] * shape[2])
            for start in range(0, len(times), step):
                span = slice(start, start + step)
                taps = np.frombuffer(self._engine.taps(index, times[span]), np.complex64)
                yield index, span, taps.reshape(shape).swapaxes(0, 1)

    def _seeded(self, state: State) -> State:
        """With the phases that the seed draws, for the paths that ask for one."""
        if state.outage or not any(path.has_own_phase for path in state.profile):
            return state
        drawn = np.random.default_rng(self._seed).random(len(state.profile))
        turns = drawn * [path.has_own_phase for path in state.profile]
        profile = tuple(
            replace(path, carrier_phase=path.carrier_phase + math.tau * turn)
            for path, turn in zip(state.profile, turns.tolist(), strict=True)
        )
        paths = tuple(
            replace(path, carrier_phase=(path.carrier_phase + turn) % 1)
            for path, turn in zip(state.plan.paths, turns.tolist(), strict=True)
        )
        return replace(state, profile=profile, plan=replace(state.plan, paths=paths))

    def _catch_up(self) -> None:
        if (step := self.schedule.step_at(self._time)) != self.state.step:
            self._enter(self.schedule, step)

    def _enter(self, schedule: Schedule, step: int) -> None:
        state = self._seeded(schedule.state(step, self.state.profile))
        state.check_latency(self._latency)
        plans = self._plans | {self._engine.update(state.plan): state.plan}
        self._plans = {update: plans[update] for update in self._engine.updates_in_use()}
        self.schedule, self.state = schedule, state
        if self.on_change:
            self.on_change()
