"""The channel that every front end runs."""

import hashlib
import os
import secrets
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim import _engine, limits, parameters
from ionosim.arrays import Array
from ionosim.errors import ParameterError
from ionosim.fields import Choice, Integer
from ionosim.links.link import as_dict
from ionosim.profile import Disturbance, Profile
from ionosim.schedule import Schedule, crossfade_samples
from ionosim.settings import Settings

_TAPS_PER_READOUT = 2**20
_POSITION = Integer("position", "a sample index", 0, limits.MAX_POSITION)


class Channel:
    """An ionospheric channel on complex baseband samples at `sample_rate` S/s.

    Keywords, in SI units (docs/parameters.md has them all):
        preset, scenario, paths: a standard channel, a YAML file, or a list of dicts.
        link: "hf", "sat" or "mw", with that link's own keywords, such as distance and frequency.
        sigma_phi (σφ, rad) or gamma2 (γ², steady over diffuse power): the depth of fading.
        coherence_bw (Fк, Hz): unset is flat fading.
        stationarity_time (s) or doppler_spread (2σ, Hz): the rate of fading.
        dispersion_bw (Fд, Hz): unset is no dispersion.
        branches, branch_correlation: diversity outputs.
        snr (dB), noise_bw (Hz), signal_power: unset is no noise.
        timeline: keyframes, or a CSV file of them, for any of the others.
        seed: unset draws one, which `seed` then reports.

    The output depends on seed, parameters, any live changes and sample index alone.
    Arrays that come out
    have a leading axis of branches when there is more than one.

    Raises:
        ParameterError: with the name, value, unit and allowed range.
    """

    _audio = False
    _sample_type: type[np.generic] = np.complex64

    def __init__(self, sample_rate: float, **keywords: Any) -> None:
        self._sample_rate = parameters.SAMPLE_RATE.read(sample_rate)
        settings = Settings().changed(keywords)
        self._seed: int = settings.values.get("seed", secrets.randbits(48))
        self._branches = settings.at(0).branches
        self._schedule = Schedule(settings, self._sample_rate, self._branches, self._audio)
        self._state = self._schedule.first
        self._latency: int = settings.values.get("latency", self._schedule.default_latency())
        self._schedule.check_latency(self._latency)
        self._updating = threading.RLock()
        self.on_change: Callable[[], object] | None = None
        """Called after each update and each step of a timeline."""
        seed_bytes = self._seed.to_bytes(self._seed.bit_length() // 8 + 1, "little")
        self._engine = _engine.Engine(
            self._state.plan,
            key=int.from_bytes(hashlib.blake2b(seed_bytes, digest_size=8).digest(), "little"),
            branches=self._branches,
            latency=self._latency,
            crossfade=crossfade_samples(self._sample_rate),
            kernels=kernels_in_use(),
        )

    @property
    def sample_rate(self) -> float:
        return self._sample_rate

    @property
    def branches(self) -> int:
        return self._branches

    @property
    def seed(self) -> int:
        return self._seed

    @property
    def latency(self) -> int:
        """Samples by which `process` delays a path of zero delay. It never changes."""
        return self._latency

    @property
    def profile(self) -> Profile:
        """The paths in force, with everything derived."""
        return self._state.profile

    @property
    def outage(self) -> str | None:
        """Why the link is closed and the signal muted; None while it is open."""
        return self._state.outage

    def link_report(self) -> dict[str, Any]:
        """What the link in force derives, as `ionosim link --json` gives it, and `open`."""
        state = self._state
        link, is_open = state.settings.link, state.outage is None
        if link is None:
            return {}
        return {"open": is_open} | as_dict(
            link.results() if is_open else link.results_while_closed()
        )

    @property
    def parameters(self) -> dict[str, Any]:
        """The keywords in force, a scenario's included."""
        return {**self._state.settings.values, "seed": self._seed}

    @property
    def given(self) -> dict[str, Any]:
        """Keywords that make this channel again: as `parameters`, before any timeline."""
        return {**self._schedule.settings.values, "seed": self._seed}

    @property
    def noise_power(self) -> float:
        """Mean |n|² on each branch."""
        return self._state.disturbance.noise_power

    @property
    def disturbance(self) -> Disturbance:
        """The noise and the interferers in force."""
        return self._state.disturbance

    @property
    def duration(self) -> float:
        """Seconds over which a timeline or a pass changes the channel; 0 if nothing does."""
        return self._schedule.settings.duration or 0.0

    @property
    def position(self) -> int:
        """The index of the next input sample."""
        return self._engine.position()

    def process(self, samples: ArrayLike) -> Array:
        """The next piece of the stream, `latency` samples late: complex64, as long as it came."""
        return self._squeezed(self._run(samples, self._branches))

    def process_with_gains(self, samples: ArrayLike) -> tuple[Array, Array]:
        """As `process`, and the true gain at the carrier that each output sample met."""
        output, gains = np.split(self._run(samples, 2 * self._branches), 2)
        return self._squeezed(output), self._squeezed(gains)

    def process_into(self, samples: Array, outputs: Sequence[Array] | Array) -> None:
        """As `process`, into the caller's arrays: one per branch, then optionally one per gain.

        All must be contiguous complex64 of one length.
        """
        if isinstance(outputs, np.ndarray):
            outputs = list(np.atleast_2d(outputs))
        if any(
            not isinstance(a, np.ndarray) or a.dtype != self._sample_type
            for a in (samples, *outputs)
        ):
            kind = self._sample_type.__name__
            raise ParameterError(f"process_into takes a {kind} array, and a list of such arrays")
        self._advance(samples, outputs)

    def apply(self, samples: ArrayLike) -> Array:
        """A whole signal through the channel, aligned with its input and of equal length.

        It takes the sample indices from `position` on. Its echoes do not reach the next signal.
        """
        return np.concatenate(list(self.apply_chunks([samples])), axis=-1)

    def apply_chunks(self, chunks: Iterable[ArrayLike]) -> Iterator[Array]:
        """As `apply`, for a signal that comes in pieces. The pieces that come out may differ."""
        early = latency = self.latency
        for chunk in chunks:
            output = self.process(chunk)
            yield output[..., early:]
            early = max(0, early - output.shape[-1])
        end = self.position
        for start in range(0, latency, 2**16):
            output = self.process(np.zeros(min(2**16, latency - start), self._sample_type))
            yield output[..., max(0, early - start) :]
        self.seek(end)

    def update(self, **keywords: Any) -> None:
        """Change parameters, from any thread; None unsets one. The fading carries on.

        The change is crossfaded over 10 ms. If it is refused, nothing changes.
        """
        with self._updating:
            settings = self._schedule.settings.changed(keywords)
            fixed = {name: getattr(self, f"_{name}") for name in parameters.FIXED_NAMES}
            for name, value in fixed.items():
                if keywords.get(name) is not None and settings.given[name] != value:
                    raise ParameterError(f"{name} = {value} is fixed once the channel exists")
            settings = settings.changed(fixed)
            self._check_outputs(settings, keywords)
            schedule = Schedule(settings, self._sample_rate, self._branches, self._audio)
            schedule.check_latency(self._latency)
            self._enter(schedule, schedule.step_at(self.position - self._latency))

    def seek(self, position: int) -> None:
        """Continue at this sample index, with silence before it. Takes no time."""
        self._jump(self._engine.seek, _POSITION.read(position))

    def skip(self, samples: int) -> None:
        """Let the fading move on by this many samples, as over a gap between two bursts.

        Unlike `seek`, this keeps the samples that are still on their way through.
        """
        _POSITION.read(self.position + _POSITION.read(samples))
        self._jump(self._engine.skip, int(samples))

    def path_gains(self, samples: ArrayLike) -> Array:
        """True gains at the carrier, shape (paths, samples), under the parameters in force.

        `samples` are indices into the output of `apply`; in `process` they come `latency` later.
        """
        times = _indices(samples)
        with self._updating:
            gains = np.empty(
                (self._branches, len(self._state.plan.paths), len(times)), np.complex64
            )
            for path, span, taps in self._taps(times):
                gains[:, path, span] = taps[..., -1]
        return self._squeezed(gains)

    def frequency_response(self, frequencies: ArrayLike, samples: ArrayLike) -> Array:
        """The true H, shape (samples, frequencies), at offsets in Hz from the carrier.

        `samples` are as for `path_gains`. The latency is left out.
        """
        times = _indices(samples)
        cycles = np.ravel(np.asarray(frequencies, float)) / self._sample_rate
        response = np.zeros((self._branches, len(times), len(cycles)), np.complex64)
        with self._updating:
            for path, span, taps in self._taps(times):
                response[:, span] += taps[..., :-1] @ self._state.plan.paths[path].tap_responses(
                    cycles
                )
        return self._squeezed(response)

    def _check_outputs(self, settings: Settings, changed: Iterable[str]) -> None:
        """A link would blame `branches`, which the user may never have given."""
        names = " and ".join(name for name in changed if name in parameters.OUTPUT_NAMES)
        if not names:
            return
        try:
            _ = settings.at(0).link
        except ParameterError:
            wanted = settings.changed({"branches": None}).at(0).branches
            if wanted == self._branches:
                raise
            raise ParameterError(
                f"{names} would make {wanted} output{'s' * (wanted > 1)}, but the number of "
                f"outputs is fixed at {self._branches} once the channel exists"
            ) from None

    def _taps(self, times: Array) -> Iterator[tuple[int, slice, Array]]:
        """Each path's taps and their sum, as (branches, times, taps + 1), in bounded pieces."""
        for index, path in enumerate(self._state.plan.paths):
            shape = (-1, self._branches, path.cluster.taps + 1)
            step = _TAPS_PER_READOUT // (shape[1] * shape[2])
            for start in range(0, len(times), step):
                span = slice(start, start + step)
                taps = np.frombuffer(self._engine.taps(index, times[span]), np.complex64)
                yield index, span, taps.reshape(shape).swapaxes(0, 1)

    def _run(self, samples: ArrayLike, rows: int) -> Array:
        signal = np.asarray(samples)
        if signal.ndim != 1 or signal.dtype.kind not in ("fiu" if self._audio else "cfiu"):
            raise ParameterError(
                f"samples must be {'real ' * self._audio}numbers in one dimension, "
                f"not {signal.dtype} {signal.shape}"
            )
        output = np.empty((rows, len(signal)), self._sample_type)
        self._advance(np.require(signal, self._sample_type, ["C", "A"]), list(output))
        return output

    def _squeezed(self, by_branch: Array) -> Array:
        return by_branch[0] if self._branches == 1 else by_branch

    def _advance(self, samples: Array, outputs: Sequence[Array]) -> None:
        """Runs the engine, stopping at each step of a timeline to change it."""
        if self._schedule.settings.duration is None:
            self._engine.process(samples, outputs)
            return
        done = 0
        while done < len(samples):
            with self._updating:
                time = self.position - self._latency
                if (step := self._schedule.step_at(time)) != self._state.step:
                    self._enter(self._schedule, step)
                span = slice(done, done + min(len(samples), self._schedule.end_of(step) - time))
            self._engine.process(samples[span], [output[span] for output in outputs])
            done = span.stop

    def _jump(self, move: Callable[[int], None], samples: int) -> None:
        with self._updating:
            move(samples)
            if (step := self._schedule.step_at(self.position - self._latency)) != self._state.step:
                self._enter(self._schedule, step)

    def _enter(self, schedule: Schedule, step: int) -> None:
        state = schedule.state(step, self._state.profile)
        state.check_latency(self._latency)
        self._engine.update(state.plan)
        self._schedule, self._state = schedule, state
        if self.on_change:
            self.on_change()


def kernels_in_use() -> str:
    """The fastest kernels that this CPU runs, unless IONOSIM_KERNELS names others."""
    names = tuple(_engine.kernel_names())
    return Choice("IONOSIM_KERNELS", "", names).read(os.environ.get("IONOSIM_KERNELS") or names[0])


def _indices(samples: ArrayLike) -> Array:
    indices = np.ravel(samples)
    if indices.size and (
        indices.dtype.kind not in "iu" or np.abs(indices.astype(float)).max() > limits.MAX_POSITION
    ):
        raise ParameterError("samples must be whole sample indices, up to 2^60")
    return indices.astype(np.int64)
