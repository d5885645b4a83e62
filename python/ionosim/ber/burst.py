"""One transmission of a user's modem, and its way through a channel."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.analysis.power import measure_level
from ionosim.ber.commands import MOST_SAMPLES
from ionosim.ber.isolation import UnfitModem
from ionosim.ber.modem import Ends, MakeChannel
from ionosim.config.fields import Real
from ionosim.stages.chain import Chain

TIMEOUT = Real(
    "timeout", "the longest time that your modem may take for a burst", "s", 0.1, 1e6, default=60
)
NOISE_BEFORE = Real(
    "noise_before", "the time of noise alone before each burst", "s", 0, 3600, default=0.0
)
NOISE_AFTER = Real(
    "noise_after",
    "the time of noise alone after each burst",
    "s",
    0,
    3600,
    unset="none, unless it is needed",
)
_CLEAN_SNR = 60
_SILENT = 0.01
_SHORTEST_PAUSE = 4
"""Samples. A signal like noise is silent for one or two by chance."""
_KEYED_BITS, _LONGEST_KEYED_RUN = 12, 32


@dataclass(frozen=True)
class Burst:
    samples: Array
    sample_rate: float
    power: float
    """Mean |x|² while it is active."""
    active_time: float
    """s"""

    @classmethod
    def of(cls, signal: ArrayLike, sample_rate: float, bits: int | None = None) -> "Burst":
        """A signal straight from a modulator, with its `bits`, is timed to the sample."""
        samples = np.asarray(signal)
        numeric = samples.ndim == 1 and samples.size and samples.dtype.kind in "cfiu"
        if numeric and not np.isfinite(samples).all():
            raise UnfitModem("the modulator's samples are not all numbers: is their format right?")
        if not (numeric and (level := measure_level([samples], sample_rate)).power):
            raise UnfitModem("the modulator gave no signal: one row of samples is expected")
        if not 1e-30 < level.power < 1e20:
            raise UnfitModem(f"the modulator's power is {level.power:.1e}: is the format right?")
        if not bits:
            return cls(
                samples, sample_rate, level.power, len(samples) / sample_rate * level.active_share
            )
        powers = np.abs(samples).astype(float) ** 2
        active = len(samples) - _samples_in_pauses(powers < _SILENT * level.power, bits)
        return cls(samples, sample_rate, float(powers.sum() / active), active / sample_rate)

    @property
    def audio(self) -> bool:
        return self.samples.dtype.kind != "c"

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.sample_rate

    def summary(self) -> str:
        kind = "audio" if self.audio else "IQ"
        return f"{pretty(self.seconds, 's', 3)} of {kind} at {pretty(self.sample_rate, 'S/s', 6)}"

    def through(
        self, make_channel: MakeChannel, bits: int, before: float, after: float, guard_bits: int = 0
    ) -> Array:
        """What arrives of a burst that carries `bits`, with so many s of noise at its ends."""
        silence = round(before * self.sample_rate), round(after * self.sample_rate)
        if sum(silence) > MOST_SAMPLES:
            raise UnfitModem(f"noise_before and noise_after come to over {MOST_SAMPLES} samples")
        ends = Ends(silence[0], len(self.samples) * guard_bits // bits)
        counted = len(self.samples) - 2 * ends.guard
        channel = make_channel(self.power, bits / self.active_time, self.audio, counted, ends)
        return channel.apply(np.pad(self.samples, silence))


def _samples_in_pauses(is_silent: Array, bits: int) -> int:
    """A silence in every few bits is the modulation itself, as in on-off keying, and no pause."""
    edges = np.flatnonzero(np.diff(is_silent, prepend=False, append=False))
    runs = edges[1::2] - edges[::2]
    per_bit = (len(is_silent) - runs.sum()) / bits
    is_keyed = np.count_nonzero(runs >= per_bit) * _KEYED_BITS > bits
    shortest = _LONGEST_KEYED_RUN * 2 * per_bit if is_keyed else 1.5 * per_bit
    return int(runs[runs >= max(shortest, _SHORTEST_PAUSE)].sum())


def clean_channel(sample_rate: float, branches: int) -> MakeChannel:
    """With a trace of noise, since digital silence upsets some receivers."""

    def make(power: float, bit_rate: float, audio: bool, *_: object) -> Chain:
        return Chain(
            sample_rate,
            audio=audio,
            on_warning=None,
            branches=branches,
            snr=_CLEAN_SNR,
            noise_bw=sample_rate,
            signal_power=power,
            seed=0,
        )

    return make
