"""The ground wave over a smooth, uniform Earth, between vertical antennas at ground level.

Near the transmitter it is Sommerfeld and Norton's, with Wait's term for the curvature. Further
out it is the residue series of Fock. The time factor is exp(+jωt).
"""

import functools
import math

import numpy as np

from ionosim._util.arrays import Array, Values
from ionosim.physics.constants import LIGHT_SPEED

SOILS = {
    "sea": (5.0, 70.0),
    "wet": (1e-2, 30.0),
    "land": (3e-3, 22.0),
    "dry": (1e-3, 15.0),
    "very-dry": (3e-4, 7.0),
}
"""Conductivity in S/m and relative permittivity."""

_VACUUM_PERMITTIVITY = 8.8541878e-12
_REFRACTED_RADIUS = 8729e3
"""Of an Earth over which rays are straight, at a surface refractivity of 315."""
_FIELD_AT_1_KM = 20 * math.log10(300e3)
_NEAR = 0.25
_RESIDUES = 150


def ground_wave(
    distance: Values, frequency: float, conductivity: float, permittivity: float
) -> Values:
    """dB(µV/m) at `distance` m, for 1 kW into a short monopole."""
    from scipy.special import wofz

    relative = permittivity - 1j * conductivity / (2 * math.pi * frequency * _VACUUM_PERMITTIVITY)
    scale = (math.pi * frequency / LIGHT_SPEED * _REFRACTED_RADIUS) ** (1 / 3)
    q = complex(-1j * scale * np.sqrt(relative - 1) / relative)
    x = np.asarray(scale * distance / _REFRACTED_RADIUS)

    root = np.sqrt(1j * x) * q  # of the numerical distance
    flat = 1 - 1j * math.sqrt(math.pi) * root * wofz(-root)
    near = flat + (1 - 1j * math.sqrt(math.pi) * root - (1 + 2 * root**2) * flat) / (4 * q**3)
    poles = _poles(q)
    far = np.sqrt(math.pi * x) * (np.exp(-1j * x[..., None] * poles) / (poles - q**2)).sum(axis=-1)
    attenuation = np.abs(np.where(x < _NEAR, near, far))
    return _FIELD_AT_1_KM + 20 * np.log10(attenuation * 1e3 / distance)


@functools.lru_cache(maxsize=16)
def _poles(q: complex) -> Array:
    """The roots of w′(t) = q·w(t), followed from those at q = 0 by dt/dq = 1/(t − q²)."""
    from scipy.integrate import solve_ivp
    from scipy.special import ai_zeros

    start = -ai_zeros(_RESIDUES)[1] * np.exp(-1j * math.pi / 3)
    return solve_ivp(lambda s, t: q / (t - (s * q) ** 2), (0, 1), start, rtol=1e-8).y[:, -1]
