"""Stationarity time: the lag over which the phase stays within Δ with probability P."""

import functools
import math

import numpy as np

from ionosim.physics import doppler

PHASE_TOLERANCE = 10.0
PROBABILITY = 0.95

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(96)


def probability_within(phase_tolerance: float, gamma2: float, correlation: float) -> float:
    """The chance that two samples of a Rician gain differ by less than Δ degrees in phase.

    `correlation` is that of their diffuse parts. The integral is that of Pawula, Rice and
    Roberts (1982).
    """
    if correlation >= 1 or math.isinf(gamma2):
        return 1.0
    delta = math.radians(phase_tolerance)
    # The integrand has a peak about Δ wide at 0, which the sinh spreads out.
    reach = math.asinh(math.pi / 2 / delta) / 2
    u = reach * (_NODES + 1)
    t, weights = delta * np.sinh(u), delta * np.cosh(u) * reach * _WEIGHTS
    gap = 2 * math.sin(delta / 2) ** 2 + 2 * math.cos(delta) * np.sin(t / 2) ** 2
    loss = 1 - correlation
    spread = loss + correlation * gap
    integrand = np.exp(-gamma2 * gap / spread) * loss / (gap * spread)
    return 1 - math.sin(delta) / math.pi * float(weights @ integrand)


@functools.lru_cache(maxsize=256)
def required_correlation(
    gamma2: float, phase_tolerance: float = PHASE_TOLERANCE, probability: float = PROBABILITY
) -> float:
    """ρ*, the correlation of the diffuse part that just meets Δ degrees and P.

    Weak fading meets them at any lag. So ρ* is at least 1/e: τ then is the correlation
    time, which keeps the fading rate continuous in γ².
    """
    from scipy.optimize import brentq

    def surplus(log_loss: float) -> float:
        return probability_within(phase_tolerance, gamma2, 1 - math.exp(log_loss)) - probability

    loosest = math.log(1 - 1 / math.e)
    if surplus(loosest) >= 0:
        return 1 / math.e
    return 1 - math.exp(brentq(surplus, -35, loosest))


def time_spread_product(
    gamma2: float,
    spectrum: doppler.Spectrum,
    phase_tolerance: float = PHASE_TOLERANCE,
    probability: float = PROBABILITY,
) -> float:
    """Stationarity time in s times Doppler spread in Hz: either one gives the other."""
    correlation = required_correlation(gamma2, phase_tolerance, probability)
    return doppler.lag_for(spectrum, correlation) * doppler.SPREAD_TIMES_TAU0
