"""Stationarity time: the lag over which the phase stays within Δ with probability P."""

import functools
import math
import statistics

import numpy as np

from ionosim._util.arrays import Values
from ionosim.physics import fading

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


def phase_only_probability(phase_tolerance: float, sigma_phi: float, correlation: float) -> float:
    """As `probability_within`, for a Gaussian phase of σφ rad and no amplitude fading."""
    deviation = sigma_phi * math.sqrt(2 * max(1 - correlation, 0))
    return math.erf(math.radians(phase_tolerance) / deviation / math.sqrt(2)) if deviation else 1


def phase_only_correlation(
    sigma_phi: float, phase_tolerance: float = PHASE_TOLERANCE, probability: float = PROBABILITY
) -> float:
    """As `required_correlation`, for a Gaussian phase of σφ rad and no amplitude fading."""
    allowed = math.radians(phase_tolerance) / statistics.NormalDist().inv_cdf((1 + probability) / 2)
    return max(1 - (allowed / max(sigma_phi, fading.WEAKEST)) ** 2 / 2, 1 / math.e)


def phase_correlation(
    lag: Values,
    speed: float,
    outer_scale: float,
    index: float = 4.0,
    fresnel_scale: float = 0.0,
) -> Values:
    """R of the phase after `lag` s, behind irregularities drifting at `speed` m/s.

    Their spectrum is (Km² + K²)^(−index/2), with Km = 2π/`outer_scale`. `fresnel_scale` is
    √(z(L − z)/kL) in m; at 0 this is the correlation of doppler.PowerLaw.
    """
    from scipy.special import j0

    outer = 2 * math.pi / outer_scale
    wavenumber = np.geomspace(1e-4, 1e4, 40000)
    # The cosine is faded out where the grid could no longer follow it; it averages to 0 there.
    square = (wavenumber * outer * fresnel_scale) ** 2
    fresnel = 1 + np.cos(square) * np.exp(-((square / 1000) ** 2))
    weights = wavenumber**2 * (1 + wavenumber**2) ** (-index / 2) * fresnel
    return j0(np.multiply.outer(lag, wavenumber * outer * speed)) @ weights / weights.sum()


def phase_from_quadrature_correlation(correlation: Values) -> Values:
    """The correlation of a Rayleigh signal's phase, for that of its quadratures."""
    from scipy.special import spence

    turn = np.arcsin(correlation) / (2 * np.pi)
    return 3 * turn + 6 * turn**2 - 3 / (4 * np.pi**2) * spence(1 - np.square(correlation))


def paper_stationarity_time(
    index_s: float,
    speed: float,
    outer_scale: float,
    index: float = 4.0,
    phase_tolerance: float = PHASE_TOLERANCE,
    probability: float = PROBABILITY,
) -> float:
    """τ in s as Nazarov and Batanov (2022) reckon it, for their scintillation index S.

    They take γ² as a quarter of that of S4 = S, and equate the two phase correlations above.
    The Fresnel term is left out, as they find the wavelength to make no difference.
    """
    from scipy.optimize import brentq

    gamma2 = float(fading.gamma2_from_s4(index_s)) / 4
    if not speed or probability_within(phase_tolerance, gamma2, 0) >= probability:
        return math.inf
    quadrature = brentq(
        lambda value: probability_within(phase_tolerance, gamma2, value) - probability, 0, 1
    )
    wanted = phase_from_quadrature_correlation(quadrature)

    def surplus(lag: float) -> float:
        return phase_correlation(lag, speed, outer_scale, index) - wanted

    longest = 3 * outer_scale / speed
    return brentq(surplus, 0, longest) if surplus(longest) < 0 else longest


def stationarity_bound(wavelength: Values, height: Values, speed: Values) -> Values:
    """The time in s for irregularities at `height` m to cross the first Fresnel zone."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.divide(2 * np.sqrt(wavelength * height), speed)
