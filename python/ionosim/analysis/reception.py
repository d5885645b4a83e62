"""What has arrived of a running channel's signal, from its true gains."""

import math
from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array
from ionosim.analysis.power import measure_level
from ionosim.stages.chain import Chain
from ionosim.stages.recent_signal import Piece
from ionosim.stages.ssb import sense_of

_MOMENTS, _TONES = 6, 32


class Reception(NamedTuple):
    """On the first branch, over the last second in which anything was sent."""

    power: float
    """Mean |x|² of what was sent, while it was active."""
    gain: float
    """Mean |H|², at the times and frequencies at which that power was sent."""
    noise_power: float


def reception(chain: Chain) -> Reception | None:
    """None if nothing has been sent yet."""
    pieces = [piece for piece in chain.recently_sent() if len(piece.excerpt) > 1]
    # While a slider is dragged, the readouts reach back by less than a second.
    since = chain.remembered_since or -math.inf
    if not (pieces := [piece for piece in pieces if piece.position >= since] or pieces[-1:]):
        return None
    rate = chain.sample_rate / pieces[0].stride
    power = measure_level([piece.samples for piece in pieces], rate).power
    band = _heard_band(chain)
    gains = [_gain_for(chain, piece, band) for piece in pieces]
    gain = np.average(gains, weights=[piece.energy for piece in pieces])
    added = chain.state.disturbance
    noise = np.mean([added.against(piece.measured_power).noise_power for piece in pieces])
    # The envelope of audio has twice the power of the audio itself.
    return Reception(power / (2 if chain.audio else 1), float(gain), float(noise))


def readout_indices(chain: Chain, times: Array) -> Array:
    """For samples of the input. Those that the chain has forgotten become the first it knows."""
    return np.round(np.maximum(times, chain.remembered_since) * chain.ratio).astype(np.int64)


def _gain_for(chain: Chain, piece: Piece, band: tuple[float, float]) -> float:
    frequencies = _frequencies(piece.excerpt) * chain.sample_rate
    times = piece.position + piece.stride * _shares(piece.samples, _MOMENTS)
    response = chain.frequency_response(frequencies, readout_indices(chain, times))
    first_branch = response.reshape(chain.branches, _MOMENTS, _TONES)[0]
    is_heard = (band[0] <= frequencies) & (frequencies <= band[1])
    return float(np.mean(np.abs(first_branch) ** 2 * is_heard))


def _frequencies(signal: Array) -> Array:
    """In cycles a sample, each for an equal share of the energy.

    They come from how far a bin turns in one sample. So the leakage of a tone counts at the tone's
    own frequency, which may lie in a notch.
    """
    # Tapered at its ends alone, so that nearly all of it counts alike.
    taper = np.minimum(10 * np.hanning(len(signal) + 1)[1:-1], 1)
    spectrum, later = np.fft.fft([signal[:-1] * taper, signal[1:] * taper])
    bins = _shares(spectrum, _TONES)
    return np.angle(later[bins] * spectrum[bins].conj()) / math.tau


def _shares(values: Array, count: int) -> Array:
    """So many indices, each of which stands for an equal share of the energy."""
    energy = np.cumsum(np.abs(values) ** 2, dtype=float)
    return np.searchsorted(energy, energy[-1] * (np.arange(count) + 0.5) / count)


def _heard_band(chain: Chain) -> tuple[float, float]:
    """The offsets in Hz that end up within the passband of an SSB receiver."""
    if not chain.audio:
        return -math.inf, math.inf
    values, strongest = chain.parameters, max(chain.profile, key=lambda path: path.gain)
    pitches = values.get("ssb_filter") or (0, chain.sample_rate / 2)
    sense = sense_of(values.get("sideband", "upper"))
    low, high = sorted(sense * pitch - strongest.frequency for pitch in pitches)
    return low, high
