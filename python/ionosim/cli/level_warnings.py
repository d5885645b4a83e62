"""Where the SNR in an output file is not the one that was set."""

import math
from collections.abc import Iterator

import numpy as np

from ionosim._util.arrays import Array
from ionosim.analysis.power import Level
from ionosim.io.encoding import Encoding
from ionosim.stages.chain import Chain

_TOLERANCE_DB = 0.25
_CLEAN_DB = 30
"""How far under the output its rounding may lie unsaid, where no SNR is set."""
_SAMPLES_OF_A_PIECE = 4096


def of_input(level: Level | None, chain: Chain) -> Iterator[str]:
    """`level` is that of a file; a pipe's has been measured by the chain."""
    if level is None:
        yield from filter(None, [chain.last_doubt_of_power()])
        return
    yield from level.doubts
    if chain.noise_power and (loss := _loss(level.floor, chain.noise_power)) > _TOLERANCE_DB:
        yield (
            f"the input's pauses hold a floor {_decibels(level.power / level.floor):.0f} dB under "
            f"its signal; if that is white noise, the SNR is {loss:.1f} dB lower than was set"
        )


class Rounding:
    """What an output of integers loses, measured on a sample of it."""

    def __init__(self, encoding: Encoding) -> None:
        self._encoding = encoding
        self._error = self._energy = self._count = 0.0

    def add(self, piece: Array) -> None:
        if self._encoding.kind == "f":
            return
        step = piece.shape[-1] // _SAMPLES_OF_A_PIECE | 1
        some = np.nan_to_num(piece[:, ::step].astype(complex), posinf=0, neginf=0)
        self._error += step * np.sum(np.abs(self._encoding.rounding_error(some)) ** 2)
        self._energy += step * np.sum(np.abs(some) ** 2)
        self._count += step * some.size

    def warnings(self, chain: Chain) -> Iterator[str]:
        if not self._error:
            return
        cause = f"rounding to {self._encoding.bits} bits"
        advice = "write wider samples, or raise the level with less --headroom, even below 0"
        noise = chain.noise_power * 10 ** (-chain.given.get("headroom", 0) / 10)
        snr = chain.parameters.get("snr", math.inf)
        if not noise:
            if (under := _decibels(self._energy / self._error)) < _CLEAN_DB:
                yield f"{cause} adds noise only {under:.0f} dB under the output: {advice}"
        elif (loss := _loss(self._error / self._count, noise)) > _TOLERANCE_DB:
            result = f"from {snr:g} to {snr - loss:.1f}" if snr < math.inf else f"by {loss:.1f}"
            yield f"{cause} lowers the SNR {result} dB: {advice}"


def _loss(further_noise: float, noise: float) -> float:
    return _decibels(1 + further_noise / noise)


def _decibels(ratio: float) -> float:
    return 10 * math.log10(ratio)
