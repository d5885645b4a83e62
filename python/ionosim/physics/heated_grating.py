"""The grating that a strong wave and its reflection heat into a layer, in SI units."""

import numpy as np

from ionosim._util.arrays import Values
from ionosim.physics.constants import LIGHT_SPEED


def period(frequency: Values, refractive_index: Values = 1.0) -> Values:
    """m: half the pump's wavelength in the layer."""
    return LIGHT_SPEED / (2 * np.multiply(frequency, refractive_index))


def matching_plasma_frequency(pump: Values, probe: Values, gyrofrequency: Values = 1.4e6) -> Values:
    """Hz at which the grating of an ordinary pump reflects an extraordinary probe.

    There the two have one wavenumber. Both run along the magnetic field.
    """
    weights = probe / np.subtract(probe, gyrofrequency) - pump / np.add(pump, gyrofrequency)
    return np.sqrt((np.square(probe) - np.square(pump)) / weights)
