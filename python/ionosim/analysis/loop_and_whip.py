"""Ground and sky wave, parted by a loop in the plane of the path and a whip beside it.

The two meet the ground wave alike, but the whip has only cos φ of a sky wave from φ above.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array
from ionosim.analysis import beat, carrier
from ionosim.analysis import gains as statistics
from ionosim.analysis.layer_speed import Place
from ionosim.analysis.measurement import Carrier, Progress, samples_of
from ionosim.config.link import Result
from ionosim.io.recording import Recording
from ionosim.physics import medium_wave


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
    own = next((line for line in found if line is not None), None)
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


def balance_by_day(
    recording: Recording, loop: int, found: Carrier, where: Place, progress: Progress
) -> tuple[complex, float]:
    """`balance` in a daytime record, at the carrier that was found in another."""
    both = _gains(recording, loop, found, progress), _gains(recording, 1 - loop, found, progress)
    return balance(*both, _thinned(recording, found)[1], found.is_tuned, beat.widest_shift(*where))


def results(
    recording: Recording,
    loop: int,
    found: Carrier,
    gain: complex,
    where: Place,
    notes: list[str],
    progress: Progress,
) -> list[Result]:
    """`found` is the carrier in the channel `loop` of the recording, and `gain` is the whip's."""
    whip, widest = _gains(recording, 1 - loop, found, progress) / gain, beat.widest_shift(*where)
    distance, _, height = where
    elevation = float(medium_wave.elevation(distance, height, medium_wave.hops(distance)))
    cosine = math.cos(math.radians(elevation))
    waves = parted(found.as_received, whip, found.mode.rate, cosine, found.is_tuned, widest)
    ratio = None
    if waves.sky < waves.noise or not waves.ground:
        notes.append("the ground wave or the sky wave is lost in the noise, so they have no ratio")
    else:
        ratio = 10 * math.log10(waves.ground / waves.sky)
        if not 0.9 < (excess := (1 - waves.steadiest_cosine) / (1 - cosine)) < 1.1:
            advice = (
                "check --reflection-height, the balance, and that the loop points along the path"
            )
            advice = "the antennas seem to be in the other order" if excess < 0 else advice
            notes.append(f"the ground wave is not steady, so the ratio is in doubt: {advice}")
    return [
        Result("ground_to_sky", "ground over sky wave", ratio, "dB"),
        Result("elevation", "  for a sky wave from", elevation, "deg"),
        Result("whip_gain", "  and a whip's gain of", 20 * math.log10(abs(gain)), "dB"),
        Result("whip_phase", "  at a phase of", math.degrees(cmath.phase(gain)), "deg"),
    ]


def _thinned(recording: Recording, found: Carrier) -> tuple[int, float]:
    """The factor that brings its rate nearest to the carrier's, and the rate that this gives."""
    rate = recording.layout.sample_rate or 1
    factor = max(round(rate / found.mode.rate), 1)
    return factor, rate / factor


def _gains(recording: Recording, track: int, found: Carrier, progress: Progress) -> Array:
    """Those of one antenna at the carrier."""
    samples = samples_of(recording, "antennas", progress, track)
    cycles = found.mixed_down / (recording.layout.sample_rate or 1)
    return carrier.baseband(samples, cycles, _thinned(recording, found)[0])
