"""The stage that runs the engine, and the true gains that the engine's specs give."""

import hashlib
import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim import _engine
from ionosim._util.arrays import Array
from ionosim.automation.changes import ChangeLog
from ionosim.automation.crossfade import Crossfader
from ionosim.automation.glide import Glide
from ionosim.automation.schedule import Schedule
from ionosim.config import keyword_table, rig_keywords
from ionosim.config.fields import names
from ionosim.design import feed
from ionosim.design.specs import FOREVER, ChannelSpec, ClockSpec, PathSpec, Tone
from ionosim.stages.recent_signal import Piece, RecentSignal
from ionosim.stages.stage import POSITION, Stage, kernels_in_use

_TAPS_AT_ONCE = 2**20


class Ionosphere(Stage):
    """Complex samples in, and a row of them out for each branch.

    Of two rows of input, the first is measured and the second is passed.

    Args:
        kept_sideband: 1 or −1 if a receiver will remove all but the upper or the lower sideband.
    """

    def __init__(self, changes: ChangeLog, kept_sideband: int = 0) -> None:
        self.changes, self._kept_sideband = changes, kept_sideband
        self.sample_rate, self.branches = self.schedule.sample_rate, self.schedule.branches
        self.seed, self.position = changes.latest.seed, changes.now + changes.latency
        self._sent: RecentSignal | None = None
        self._start_engine()
        self.engine.seek(self.position)
        self.engine.keep_history(self.schedule.look_back)

    @property
    def latency(self) -> int:
        return self.changes.latency

    @property
    def time(self) -> int:
        """That of the next output."""
        return self.position - self.changes.latency

    @property
    def schedule(self) -> Schedule:
        return self.changes.latest.schedule

    @property
    def given(self) -> dict[str, Any]:
        values, rig = self.schedule.settings.values, names(rig_keywords.FIELDS)
        return {name: values[name] for name in values if name not in rig} | {"seed": self.seed}

    def process(self, samples: ArrayLike) -> Array:
        rows = np.atleast_2d(np.require(samples, np.complex64, ["C", "A"]))
        output = np.empty((self.branches, rows.shape[1]), np.complex64)
        self.process_into(rows[-1], list(output), rows[0])
        return output

    def process_into(self, samples: Array, outputs: Sequence[Array], metered: Array | None) -> None:
        """One output for each branch, then optionally one for each branch's gain."""
        done = 0
        while done < len(samples):
            if (time := self.time) >= self._runs_until:
                self._run_glide_at(time)
            count = min(len(samples) - done, self._runs_until - time)
            if count == len(samples):
                self.engine.process(samples, outputs, metered)
            else:
                span = slice(done, done + count)
                shown = None if metered is None else metered[span]
                self.engine.process(samples[span], [out[span] for out in outputs], shown)
            self.position += count
            self.changes.note_output(time + count)
            done += count
        if self._sent:
            self._sent.add(self.position - done, samples, self.engine.meter().power)

    def recently_sent(self) -> list[Piece]:
        """Its latest input, which it keeps from the first call on."""
        self._sent = self._sent or RecentSignal(self.sample_rate)
        return self._sent.pieces()

    def seek(self, position: int) -> None:
        self.changes.seek(position := POSITION.read(position))
        self.engine.seek(position)
        self.position, self._runs_until = position, -FOREVER

    def follow(self, schedule: Schedule, origin: int) -> None:
        """Changes to this schedule, whose timeline starts at the time `origin`."""
        # The engine must have seen input enough to serve the new delays.
        earliest = self.engine.keep_history(schedule.look_back)
        if origin != self.changes.latest.origin:  # a restart leaves the earlier input alone
            earliest = max(earliest, origin)
        if self.changes.is_passing:
            self.changes.crossfade_to(schedule, origin, self.time, earliest, self._crossfader)
        else:
            self.changes.switch_to(schedule, origin, self.position)
        self._runs_until = -FOREVER

    def path_gains(self, times: Array) -> Array:
        """Shape (branches, paths, times). Any thread may ask."""
        paths = len(self.changes.present.profile)
        gains = np.zeros((self.branches, paths, len(times)), np.complex64)
        for path, places, taps in self._taps(times):
            if (missing := path.number + 1 - gains.shape[1]) > 0:
                gains = np.pad(gains, [(0, 0), (0, missing), (0, 0)])
            gains[:, path.number, places] += taps[..., -1]
        return gains

    def frequency_response(self, frequencies: Array, times: Array) -> Array:
        """Shape (branches, times, frequencies), for frequencies in Hz. Any thread may ask."""
        cycles = frequencies / self.sample_rate
        response = np.zeros((self.branches, len(times), len(cycles)), np.complex64)
        for path, places, taps in self._taps(times):
            delays = np.arange(path.fader.taps) - path.fader.centre
            faded = taps[..., :-1] @ np.exp(-2j * np.pi * np.outer(delays, cycles))
            response[:, places] += faded * feed.response(path.feed, cycles, times[places])
        return response

    def __getstate__(self) -> dict[str, Any]:
        kept = {k: v for k, v in vars(self).items() if k not in ("engine", "_crossfader", "_glide")}
        return kept | {"_sent": None, "snapshot": self.engine.snapshot()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        snapshot = state.pop("snapshot")
        vars(self).update(state)
        self._start_engine()
        self.engine.restore(snapshot)

    def _start_engine(self) -> None:
        seed_bytes = self.seed.to_bytes(self.seed.bit_length() // 8 + 1, "little")
        self.engine = _engine.Engine(
            key=int.from_bytes(hashlib.blake2b(seed_bytes, digest_size=8).digest(), "little"),
            branches=self.branches,
            latency=self.latency,
            threads=keyword_table.THREADS.of(self.schedule.settings.values),
            kernels=kernels_in_use(),
        )
        self._crossfader = Crossfader(self.engine, self.sample_rate, self.branches, self.latency)
        self._glide: Glide | None = None
        self._runs_until = -FOREVER

    def _run_glide_at(self, time: int) -> None:
        change, *coming = self.changes.in_stream(time)
        if (glide := change.glide_at(time, self._crossfader)) is not self._glide:
            sense = self._kept_sideband
            self.engine.run(_within_one_sideband(glide.spec, sense) if sense else glide.spec)
        self._glide = glide
        self._runs_until = min(glide.span.end, coming[0].begin if coming else FOREVER)

    def _taps(self, times: Array) -> Iterator[tuple[PathSpec, Array, Array]]:
        """Each path that exists at some of these times, their places, and its taps there.

        The taps have the shape (branches, places, taps + 1), with their sum as the last.
        """
        for glide, places in self._glides(times):
            for path in glide.spec.paths:
                step = _TAPS_AT_ONCE // (self.branches * (path.fader.taps + 1))
                for start in range(0, len(places), step):
                    own = places[start : start + step]
                    taps = np.frombuffer(self.engine.taps(path, times[own]), np.complex64)
                    yield path, own, taps.reshape(len(own), self.branches, -1).swapaxes(0, 1)

    def _glides(self, times: Array) -> Iterator[tuple[Glide, Array]]:
        """Each glide that the signal met at some of these times, or will, and their places."""
        order = np.argsort(times, kind="stable")
        ordered, start = times[order], 0
        while start < len(times):
            change, end = self.changes.at(time := int(ordered[start]))
            glide = change.glide_at(time, self._crossfader)
            stop = int(np.searchsorted(ordered, min(end, glide.span.end)))
            yield glide, order[start:stop]
            start = stop


def _within_one_sideband(spec: ChannelSpec, sense: int) -> ChannelSpec:
    """With noise and tones that sound the same as they would with both sidebands heard."""
    added = spec.added
    first, last = (
        noise._replace(amplitude=math.sqrt(2) * noise.amplitude)
        for noise in (added.first, added.last)
    )
    tones = tuple(
        Tone(ClockSpec(sense * clock.origin % 2**128, clock.since, sense * clock.rate), amplitude)
        for clock, amplitude in added.tones
    )
    return spec._replace(added=added._replace(first=first, last=last, tones=tones))
