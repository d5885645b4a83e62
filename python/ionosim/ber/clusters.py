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
    if modem.ebn0_penalty and (flat := FlatChannel.of(channel)):
        depth, error_rate = _flat_fade(flat, bit_rate * modem.ebn0_penalty)
    bits = depth * bit_rate / min(rates) if min(rates) else math.inf
    return impulse + 2 * error_rate * min(bits, burst_bits)


def _flat_fade(flat: FlatChannel, bit_rate: float) -> tuple[float, float]:
    """The share of 1/spread that a harmful fade lasts, and by how much it raises the BER.

    With a BER of exp(−Eb/N0)/2, the mean that the errors see is E[BER²]/E[BER].
    """
    per_bit = flat.sample_rate / bit_rate / flat.noise_power
    once, twice = flat.log_transform(np.array([per_bit, 2 * per_bit]))
    depth = min(1 / math.sqrt(per_bit * flat.diffuse_power), 1)
    return depth, (math.exp(twice - once) - math.exp(once)) / 2
