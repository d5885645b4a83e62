"""Simple HF antennas over average ground: dBi against elevation in degrees, at a carrier in Hz."""

import numpy as np

from ionosim._util.arrays import Array, Values

_PERMITTIVITY, _CONDUCTIVITY = 13.0, 0.005
_DIPOLE_GAIN = 2.15
_NULL = 1e-3


def horizontal_dipole(elevation: Values, frequency: Values, height: float) -> Array:
    """Half a wave long, seen broadside, and `height` wavelengths above the ground."""
    sine, root, _ = _ground(elevation, frequency)
    image = (sine - root) / (sine + root) * np.exp(-4j * np.pi * height * sine)
    return _DIPOLE_GAIN + 20 * np.log10(np.maximum(np.abs(1 + image), _NULL))


def monopole(elevation: Values, frequency: Values) -> Array:
    """A quarter wave high, on radials without loss."""
    sine, root, permittivity = _ground(elevation, frequency)
    with_image = 2 * permittivity * sine / (permittivity * sine + root)
    shape = np.cos(np.pi / 2 * sine) / np.maximum(np.cos(np.radians(elevation)), 1e-6)
    over_metal = _DIPOLE_GAIN + 10 * np.log10(2)
    return over_metal + 20 * np.log10(np.maximum(np.abs(shape * with_image / 2), _NULL))


def _ground(elevation: Values, frequency: Values) -> tuple[Array, Array, Array]:
    """The terms of Fresnel's reflection factors."""
    sine = np.sin(np.radians(elevation))
    permittivity = _PERMITTIVITY - 1j * np.divide(1.8e10 * _CONDUCTIVITY, frequency)
    return sine, np.sqrt(permittivity - 1 + sine**2), permittivity
