"""`signal_power` sample by sample, for the stages whose levels are set against it."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ionosim._util.arrays import Array
from ionosim.config.fields import Real
from ionosim.config.noise_keywords import AUTO, SIGNAL_POWER
from ionosim.config.timeline import Timeline
from ionosim.design.specs import Span
from ionosim.design.time_grid import crossfade_samples
from ionosim.stages.ionosphere import Ionosphere
from ionosim.stages.stage import Stage


class Reference(Stage):
    """Passes the signal on unchanged, and holds what later stages must know of the latest piece.

    It stands before the transmitter, so `signal_power` is always the power of the chain's input.
    """

    def __init__(self, ionosphere: Ionosphere, values: Mapping[str, Any], audio: bool) -> None:
        self.ionosphere, self.audio, self.sample_rate = ionosphere, audio, ionosphere.sample_rate
        self.values = self._coming = values
        """The keywords that hold for the piece."""
        self.samples: Array = np.empty(0, np.complex64)
        self.position = 0
        """The index of its first sample."""
        self.measured: Array | None = None
        """Under signal_power = auto, the power that the noise follows at each sample."""

    @property
    def given(self) -> dict[str, Any]:
        return {"signal_power": SIGNAL_POWER.of(self._coming)}

    def follow(self, values: Mapping[str, Any]) -> None:
        """From any thread. The keywords hold from the next piece on."""
        self._coming = values

    def process(self, samples: ArrayLike) -> Array:
        self.values, self.position = self._coming, self.ionosphere.position
        self.samples = np.require(samples, np.complex64, ["C", "A"])
        is_measured = self.values.get("signal_power") == AUTO
        self.measured = self.ionosphere.foresee_power(self.samples) if is_measured else None
        return self.samples

    def seek(self, position: int) -> None:
        """It has no memory."""

    def __getstate__(self) -> dict[str, Any]:
        """A copy has no use for the last piece, which may be long, or a block's buffer."""
        return vars(self) | {"samples": np.empty(0, np.complex64), "measured": None}


class Level:
    """An envelope that lies `decibels` above the signal's rms one, through timelines and updates.

    Args:
        decibels: The keyword of the level, which is 0 while that is unset; None is 0 dB.
        lag: Samples by which the time of a timeline is behind the chain's position.
        fades_in: Whether it joins a stream that is already running.
    """

    def __init__(
        self, reference: Reference, decibels: Real | None, lag: int = 0, fades_in: bool = False
    ) -> None:
        self._reference, self._decibels, self._lag = reference, decibels, lag
        self._names = ("signal_power", *([decibels.name] if decibels else []))
        self._crossfade = crossfade_samples(reference.sample_rate)
        self._causes: object = None
        self._latest = 0.0 if fades_in else None
        self._change: tuple[Span, float] | None = None
        """A crossfade, and the value from which it starts."""

    def restart(self) -> None:
        self._latest = self._change = None

    def of_piece(self) -> Array:
        """A value for each sample of the reference's piece. To be called once for each."""
        reference = self._reference
        first, count = reference.position, len(reference.samples)
        levels = self._as_wanted(self._envelopes(first - self._lag, count))
        causes = [reference.values.get(name) for name in (*self._names, "timeline")]
        if causes != self._causes and self._latest is not None:
            self._change = Span(first, first + self._crossfade, eased=True), self._latest
        self._causes = causes
        if self._change and first < self._change[0].end:
            span, start = self._change
            head = levels[: span.end - first]
            head[:] = start + (head - start) * span.share(first + np.arange(len(head)))
        if count:
            self._latest = float(levels[-1])
        return levels

    def _as_wanted(self, envelopes: Array) -> Array:
        return envelopes

    def _envelopes(self, time: int, count: int) -> Array:
        """A timeline is read once in each crossfade's length, which also smooths its steps."""
        reference, step = self._reference, self._crossfade
        columns = reference.values.get("timeline", Timeline()).columns
        own = Timeline({name: columns[name] for name in self._names if name in columns})
        if own.columns:
            knots = range(time - time % step, time + count + step, step)
            values = [self._envelope(own.at(knot / reference.sample_rate)) for knot in knots]
            envelopes = np.interp(np.arange(count), [knot - time for knot in knots], values)
        else:
            envelopes = np.full(count, self._envelope({}))
        if reference.measured is not None and "signal_power" not in columns:
            envelopes *= np.sqrt(reference.measured)
        return envelopes

    def _envelope(self, on_timeline: dict[str, Any]) -> float:
        values = {**self._reference.values, **on_timeline}
        power = SIGNAL_POWER.of(values)
        decibels = self._decibels.of(values) if self._decibels else 0
        if decibels is None:
            return 0.0
        # The envelope of audio has twice the power of the audio itself.
        power = (1 if power == AUTO else power) * (2 if self._reference.audio else 1)
        return math.sqrt(power) * 10 ** (decibels / 20)


class Drive(Level):
    """The factor that brings the signal's rms envelope to 1, or 0 while that is not yet known."""

    def __init__(self, reference: Reference, lag: int = 0) -> None:
        super().__init__(reference, None, lag)

    def _as_wanted(self, envelopes: Array) -> Array:
        return np.divide(1, envelopes, out=envelopes, where=envelopes > 0)
