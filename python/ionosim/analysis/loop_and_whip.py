"""Ground and sky wave, parted by a loop in the plane of the path and a whip beside it.

The two meet the ground wave alike, but the whip has only cos φ of a sky wave from φ above.
"""

from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array
from ionosim.analysis import beat
from ionosim.analysis import gains as statistics


class Waves(NamedTuple):
    """Mean powers, less the noise."""

    ground: float
    sky: float
    noise: float
    """That which lay on the sky wave."""
    steadiest_cosine: float
    """The cos φ for which the ground wave would come out steadiest."""


class _Pair:
    """Both antennas' gains within `width` Hz of `centre`, and the noise that is left on each."""

    def __init__(self, loop: Array, whip: Array, rate: float, centre: float, width: float) -> None:
        frequencies = np.fft.fftfreq(len(loop), 1 / rate)
        inside = np.abs((frequencies - centre + rate / 2) % rate - rate / 2) <= width
        self.loop, self.whip = (np.fft.ifft(np.fft.fft(gains) * inside) for gains in (loop, whip))
        self._outside = [
            np.fft.fft(gains * np.hanning(len(gains)))[~inside] for gains in (loop, whip)
        ]
        self._share = inside.mean() / np.sum(np.hanning(len(loop)) ** 2)

    def noise(self, of_loop: complex, of_whip: complex) -> float:
        """In this sum of the two. Noise from afar is partly the same on both."""
        bins = of_loop * self._outside[0] + of_whip * self._outside[1]
        return float(np.median(np.abs(bins) ** 2) / np.log(2) * self._share) if len(bins) else 0.0

    def power(self, of_loop: complex, of_whip: complex) -> float:
        total = np.mean(np.abs(of_loop * self.loop + of_whip * self.whip) ** 2)
        return max(float(total) - self.noise(of_loop, of_whip), 0.0)


def balance(
    loop: Array, whip: Array, rate: float, tuned: bool = False, widest: float = np.inf
) -> tuple[complex, float]:
    """The whip's gain over the loop's on a ground wave alone, and the share that this leaves.

    `tuned` and `widest` are as for `beat.Record`, and keep DC and other signals out.
    """
    centre, width, _ = statistics.band(loop, rate)
    if width > widest:
        centre, width = beat.carrier_line(loop, rate, tuned, widest), widest
    pair = _Pair(loop, whip, rate, centre, width)
    gain = complex(np.vdot(pair.loop, pair.whip) / len(loop) / pair.power(1, 0))
    return gain, pair.power(1, -1 / gain) / pair.power(1, 0)


def parted(
    loop: Array,
    whip: Array,
    rate: float,
    cosine: float,
    tuned: bool = False,
    widest: float = np.inf,
) -> Waves:
    """The whip is already balanced. `cosine` is that of the sky wave's elevation.

    `tuned` and `widest` are as for `balance`.
    """
    # Either antenna may be the only one with DC.
    found = (beat.own_band(gains, rate, tuned, widest) for gains in (loop, whip))
    own = next((carrier for carrier in found if carrier is not None), None)
    band = statistics.band(loop, rate)[:2] if own is None else (own, widest)
    pair, scale = _Pair(loop, whip, rate, *band), 1 / (1 - cosine)
    # |loop − k·difference|² is steady for the right k, however the receiver's phase drifts.
    difference = pair.loop - pair.whip
    terms = [2 * (pair.loop * difference.conj()).real, np.abs(difference) ** 2, np.ones(len(loop))]
    best = np.linalg.lstsq(np.transpose(terms), np.abs(pair.loop) ** 2, rcond=None)[0][0]
    return Waves(
        pair.power(1 - scale, scale),
        pair.power(scale, -scale),
        pair.noise(scale, -scale),
        float(1 - 1 / best) if best else -np.inf,
    )
