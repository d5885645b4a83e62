"""What is known of a point before it runs: its theory, and the errors that one fade may cause.

A run that has met no deep fade cannot know the second from its own counts.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from ionosim.ber.job import Job
from ionosim.ber.modem import Modem
from ionosim.ber.theory import FlatChannel
from ionosim.config.link_registry import find_link
from ionosim.physics import noise
from ionosim.stages.chain import Chain

_DEEP_FADE = 0.25
"""The BER within the fades of Rayleigh's law, as the errors themselves see it."""
_BURSTS_THAT_RESOLVE = 100
"""Between two keyframes. With fewer, a timeline's worst moment may fall between the bursts."""


class Facts(NamedTuple):
    theory: float | None
    slowest_spread: float
    """Hz"""
    fade_errors: float
    """The bit errors that one fade, or one bad moment of a timeline, may cause."""
    link_snr: float | None
    """dB in 3 kHz, where a link that stands still sets the noise."""


def slowest_spread(channel: Chain) -> float:
    """In Hz, of the paths whose fading moves; infinite if there is none."""
    spreads = (path.doppler_spread for path in channel.profile if path.fades)
    return min(filter(None, spreads), default=math.inf)


def advised_seconds(spread: float, seconds_per_error: float) -> float:
    """ITU-R F.1487's length of a test: 3000 periods of the spread in Hz, and 100 errors."""
    return max(3000 / spread, 100 * seconds_per_error)


def facts_of(job: Job, point: int, realisations: int) -> Facts:
    channel, timing = job.typical_channel(point), job.timing(point)
    spread = slowest_spread(channel)
    link_snr = _link_snr(channel)
    rates: list[float | None] = []
    weights, fade_errors = [], 0.0
    for weight, then in timing.moments(channel):
        fade_errors = max(fade_errors, _errors_in_a_fade(job.modem, then, job.burst_bits))
        if None not in rates:
            weights.append(weight)
            rates.append(job.modem.theory(lambda *_, then=then: then))
    known = [rate for rate in rates if rate is not None]
    theory = float(np.dot(weights, known)) if known == rates else None
    if theory is not None:
        fade_errors += (max(known) - theory) * job.burst_bits
    elif timing.duration and realisations * timing.finest_share(channel) < _BURSTS_THAT_RESOLVE:
        fade_errors = math.inf
    return Facts(theory, spread, fade_errors, link_snr)


def _link_snr(channel: Chain) -> float | None:
    link = channel.given.get("link")
    if not (link and find_link(link).has_budget) or channel.duration or "snr" in channel.given:
        return None
    return channel.link_report().get("snr")


def _errors_in_a_fade(modem: Modem, channel: Chain, burst_bits: int) -> float:
    """Or in a beat's null, or under an impulse or interference: those of the channel as it is."""
    paths = [path for path in channel.profile if path.gain]
    rates = [path.doppler_spread for path in paths if path.fades]
    rates += [1 / path.slow_level.correlation_time for path in paths if path.slow_level]
    steady = sorted({path.doppler_shift for path in paths if not path.fades})
    rates += [second - first for first, second in itertools.pairwise(steady)]
    bit_rate = modem.bit_rate or math.inf
    impulse = noise.BURST_TIME * bit_rate / 2 if channel.disturbance.vd else 0
    if longest := max(channel.impairments.values(), default=0):
        impulse += min(longest * bit_rate, burst_bits) / 2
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
