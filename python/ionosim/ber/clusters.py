"""How many errors one fade may cause, which a run that has met no deep fade cannot know itself."""

import itertools
import math

import numpy as np

from ionosim.ber.modem import Modem
from ionosim.ber.theory import FlatChannel
from ionosim.physics import noise
from ionosim.stages.chain import Chain

_DEEP_FADE = 0.25
"""The BER within the fades of Rayleigh's law, as the errors themselves see it."""
_MARGINS = (1, 2.5, 5)
"""The factors on Eb/N0 that the reference modems need beyond BPSK, from none to the most."""


def errors_in_a_fade(modem: Modem, channel: Chain, burst_bits: int) -> float:
    """Or in a beat's null, or under an impulse of noise: those of the channel as it is now."""
    paths = [path for path in channel.profile if path.gain]
    rates = [path.doppler_spread for path in paths if path.fades]
    rates += [1 / path.slow_level.correlation_time for path in paths if path.slow_level]
    steady = sorted({path.doppler_shift for path in paths if not path.fades})
    rates += [second - first for first, second in itertools.pairwise(steady)]
    bit_rate = modem.bit_rate or math.inf
    impulse = noise.BURST_TIME * bit_rate / 2 if channel.disturbance.vd else 0
    if not rates:
        return impulse
    depth, error_rate = 1.0, _DEEP_FADE
    if modem.knows_timing and (flat := FlatChannel.of(channel)):
        depth, error_rate = _flat_fade(flat, bit_rate)
    bits = depth * bit_rate / min(rates) if min(rates) else math.inf
    return impulse + 2 * error_rate * min(bits, burst_bits)


def _flat_fade(flat: FlatChannel, bit_rate: float) -> tuple[float, float]:
    """The share of 1/spread that a harmful fade lasts, and by how much it raises the BER.

    With a BER of exp(−Eb/N0)/2, the mean that the errors see is E[BER²]/E[BER].
    """
    per_bit = flat.sample_rate / bit_rate / flat.noise_power
    gains = per_bit / np.array(_MARGINS)
    once, twice = flat.log_transform(gains), flat.log_transform(2 * gains)
    raised = (np.exp(twice - once) - np.exp(once)).max() / 2
    return min(2 / math.sqrt(per_bit * flat.diffuse_power), 1), float(raised)
