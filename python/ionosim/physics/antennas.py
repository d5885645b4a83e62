"""Simple HF antennas over average ground: dBi against elevation in degrees, at a carrier in Hz."""

import numpy as np

from ionosim._util.arrays import Array, Values

Soil = tuple[float, float]
"""Conductivity in S/m, and relative permittivity."""

_AVERAGE_GROUND = 0.005, 13.0
DIPOLE_GAIN = 2.15
_NULL = 1e-3


def horizontal_dipole(elevation: Values, frequency: Values, height: float) -> Array:
    """Half a wave long, seen broadside, and `height` wavelengths above the ground."""
    lag = 4 * np.pi * height * np.sin(np.radians(elevation))
    image = reflection_factors(elevation, frequency, _AVERAGE_GROUND)[1] * np.exp(-1j * lag)
    return DIPOLE_GAIN + 20 * np.log10(np.maximum(np.abs(1 + image), _NULL))


def monopole(elevation: Values, frequency: Values) -> Array:
    """A quarter wave high, on radials without loss."""
    up, image = np.radians(elevation), reflection_factors(elevation, frequency, _AVERAGE_GROUND)[0]
    shape = np.cos(np.pi / 2 * np.sin(up)) / np.maximum(np.cos(up), 1e-6)
    over_metal = DIPOLE_GAIN + 10 * np.log10(2)
    return over_metal + 20 * np.log10(np.maximum(np.abs(shape * (1 + image) / 2), _NULL))


def reflection_factors(elevation: Values, frequency: Values, soil: Soil) -> tuple[Array, Array]:
    """Fresnel's, for a field in the plane of incidence and for one across it."""
    sine = np.sin(np.radians(elevation))
    relative = soil[1] - 1j * np.divide(1.8e10 * soil[0], frequency)
    root = np.sqrt(relative - 1 + sine**2)
    return (relative * sine - root) / (relative * sine + root), (sine - root) / (sine + root)
