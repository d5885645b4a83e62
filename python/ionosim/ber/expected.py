"""What a running channel lets one expect of the errors: their rate, and how they cluster."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ionosim.ber.theory import FlatChannel
from ionosim.config.fields import Choice
from ionosim.model.profile import Path
from ionosim.physics import doppler, fading
from ionosim.stages.chain import Chain

THEORY = Choice("theory", "the ideal receiver to compare with", ("bpsk", "bpsk-differential"))
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(100)


@dataclass(frozen=True)
class Fades:
    time: float
    """The correlation time in s. It is 0 without fading, and infinite if the errors have no
    steady rate that a run could find."""
    error_share: float = 0.5
    """The errors of one deep fade, as a share of the bits in that time."""

    @classmethod
    def of(cls, channel: Chain, bit_rate: float) -> "Fades":
        if channel.duration:
            return cls(math.inf)
        paths = [path for path in channel.profile if path.gain]
        beats = np.diff(np.unique([path.doppler_shift for path in paths]))
        time = max(
            [0.0, *map(_correlation_time, paths), *(1 / beats), *channel.impairments.values()]
        )
        # The gain crosses the noise's circle about 0 at the speed of its diffuse part.
        diffuse = sum(path.gain**2 * fading.diffuse_share(path.gamma2) for path in paths)
        margin = diffuse * _ebn0(channel, bit_rate) if diffuse and channel.noise_power else 1
        return cls(float(time), 0.5 / math.sqrt(max(margin, 1)))


def ideal_ber(
    channel: Chain, bit_rate: float, theory: str, branches: int | None = None
) -> float | None:
    """The BER of a receiver that knows the timing and the gain, were the fading flat and slow.

    The first so many branches, or all, are combined by maximal ratio. None unless the channel is
    one Rician path of IQ in Gaussian noise.
    """
    theory = THEORY.read(theory)
    (path, *others), added = channel.profile or (Path(gain=0),), channel.disturbance
    if (
        others
        or path.phase_deviation
        or len(path.outputs) > 1
        or path.slow_level
        or path.recorded
        or added.vd
        or added.tones
        or channel.impairments
        or channel.duration
        or channel.audio
    ):
        return None
    if channel.outage:
        return 0.5
    if not channel.noise_power:
        return None
    ebn0 = _ebn0(channel, bit_rate) * abs(path.gain * math.prod(path.outputs)) ** 2
    correlation = np.array(path.correlation or np.eye(channel.branches))[:branches, :branches]
    flat = FlatChannel(replace(path, gain=1), correlation, channel.noise_power, channel.sample_rate)

    def craig(end: float) -> float:
        """The mean of Q(√(2·SNR)) for an end of π/2, and of its square for π/4."""
        means = np.exp(flat.log_transform(ebn0 / np.sin((_NODES + 1) * end / 2) ** 2))
        return float(_WEIGHTS @ means * end / (2 * np.pi))

    if theory == "bpsk":
        return craig(np.pi / 2)
    # A decoded bit is wrong if just one of its two symbols is: 2·p·(1 − p).
    return 2 * (craig(np.pi / 2) - craig(np.pi / 4))


def _ebn0(channel: Chain, bit_rate: float) -> float:
    """As a ratio, for each branch."""
    stated = channel.parameters.get("signal_power", 1)
    power = channel.measured_power or (stated if isinstance(stated, float) else 1)
    return power / channel.noise_power * channel.sample_rate / bit_rate


def _correlation_time(path: Path) -> float:
    slow = path.slow_level.correlation_time if path.slow_level else 0
    if not path.fades:
        return slow
    spread = path.doppler_spread
    return max(slow, doppler.SPREAD_TIMES_TAU0 / spread if spread else math.inf)
