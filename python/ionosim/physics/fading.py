"""How deep and how frequency-selective the fading of one ray is."""

import numpy as np

from ionosim._util.arrays import Values

# Below this σφ the formulas have reached their weak-fading limit, and at 0 they are 0/0.
WEAKEST = 1e-6


def gamma2_from_sigma_phi(sigma_phi: Values) -> Values:
    """γ², steady over diffuse power, behind phase fluctuations of σφ rad. Infinite at σφ = 0."""
    with np.errstate(over="ignore", divide="ignore"):
        return 1 / np.expm1(np.square(sigma_phi, dtype=float))


def sigma_phi_from_gamma2(gamma2: Values) -> Values:
    """σφ in rad. Infinite for Rayleigh fading, γ² = 0."""
    with np.errstate(over="ignore", divide="ignore"):
        return np.sqrt(np.log1p(np.divide(1.0, gamma2)))


def diffuse_share(gamma2: Values) -> Values:
    """The diffuse part of a ray's power, 0 to 1."""
    return 1 / (1 + gamma2)


def s4_from_gamma2(gamma2: Values) -> Values:
    """S4, the standard deviation of the received power over its mean."""
    share = diffuse_share(gamma2)
    return np.sqrt(share * (2 - share))


def gamma2_from_s4(s4: Values) -> Values:
    """γ² for an S4 of 0 to 1."""
    root = np.sqrt(1 - np.square(s4, dtype=float))
    with np.errstate(divide="ignore", over="ignore"):
        return root * (1 + root) / np.square(s4, dtype=float)


def nakagami_m(s4: Values) -> Values:
    with np.errstate(divide="ignore", over="ignore"):
        return 1 / np.square(s4, dtype=float)


def s4_from_nakagami_m(m: Values) -> Values:
    return 1 / np.sqrt(m)


def delay_spread(coherence_bw: Values) -> Values:
    """The rms width, in s, of the Gaussian delay profile that has Fк Hz.

    Fк is a half-width: the diffuse parts at f0 − Fк and f0 + Fк correlate by 1/e.
    """
    return 1 / (2 * np.sqrt(2) * np.pi * coherence_bw)


def traditional_coherence_bw(frequency: Values, sigma_phi: Values, diffraction: Values) -> Values:
    """Fк0 in Hz, for a carrier in Hz, σφ rad and d1². It holds from about σφ = 1.25 up."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.divide(frequency, sigma_phi * np.sqrt(2 + diffraction))


def coherence_bw(frequency: Values, sigma_phi: Values, diffraction: Values) -> Values:
    """Fк = Fк0·δ in Hz: the half-width of the diffuse part alone, at any σφ."""
    sigma_phi = np.maximum(sigma_phi, WEAKEST)
    narrowing = np.sqrt(-np.log1p((1 - 1 / np.e) * np.expm1(-(sigma_phi**2))))
    return traditional_coherence_bw(frequency, sigma_phi, diffraction) * narrowing
