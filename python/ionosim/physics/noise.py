"""Radio noise: its level by ITU-R P.372, and its impulsiveness."""

import functools
import math

import numpy as np

from ionosim._util.arrays import Values

ENVIRONMENTS = {
    "city": (76.8, 27.7),
    "residential": (72.5, 27.7),
    "rural": (67.2, 27.7),
    "quiet-rural": (53.6, 28.6),
    "galactic": (52.0, 23.0),
}
GAUSSIAN_VD = 10 * math.log10(4 / math.pi)
BURST_TIME = 1e-3
BURST_CHANCE = 0.005

THERMAL_DBM_PER_HZ = 10 * math.log10(1.380649e-23 * 290 / 1e-3)
_VD_BANDWIDTH = 200


def noise_figure(environment: str, frequency: Values) -> Values:
    """The median Fa in dB above kT0, at `frequency` Hz."""
    at_one_megahertz, slope = ENVIRONMENTS[environment]
    return at_one_megahertz - slope * np.log10(frequency / 1e6)


def noise_density(environment: str, frequency: Values) -> Values:
    """dBm/Hz at a lossless antenna."""
    return THERMAL_DBM_PER_HZ + noise_figure(environment, frequency)


def voltage_deviation(steady: float, burst_time: float = BURST_TIME) -> float:
    """Vd in dB, rms over mean envelope, behind a Gaussian filter of 200 Hz noise bandwidth.

    A share `steady` of the power is Gaussian. The rest comes in bursts of exponentially
    distributed power, one in any `burst_time` s with the chance BURST_CHANCE.
    """
    from scipy.special import erf

    # The envelope is Rayleigh for a given power v, and the mean of √v follows from that of
    # exp(−sv), which is a product over the bursts' possible places.
    width = 1 / (2 * math.sqrt(math.pi) * _VD_BANDWIDTH)
    edges = (np.arange(-12, 13) + np.linspace(0, 1, 4, endpoint=False)[:, None]) * burst_time
    weights = np.diff(erf(edges / width)) / 2 * (1 - steady) / BURST_CHANCE
    s = np.geomspace(1e-12, 1e12, 400)
    bursts = np.prod(1 - BURST_CHANCE + BURST_CHANCE / (1 + s[:, None, None] * weights), axis=-1)
    lost = 1 - np.exp(-s * steady) * bursts.mean(axis=1)
    mean_root = np.sum(lost / np.sqrt(s)) * math.log(s[1] / s[0]) / (2 * math.sqrt(math.pi))
    return GAUSSIAN_VD - 20 * math.log10(mean_root)


@functools.lru_cache(maxsize=64)
def steady_share(vd: float, burst_time: float = BURST_TIME) -> float:
    """The inverse of `voltage_deviation`."""
    from scipy.optimize import brentq

    if vd <= voltage_deviation(1, burst_time):
        return 1.0
    return brentq(lambda steady: voltage_deviation(steady, burst_time) - vd, 1e-9, 1)
