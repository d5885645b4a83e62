"""Correlation of the diffuse field between two points."""

import numpy as np

from ionosim._util.arrays import Values
from ionosim.physics.fading import WEAKEST


def correlation(spacing: Values, sigma_phi: Values, irregularity_size: Values) -> Values:
    """K between antennas `spacing` m apart, for σφ rad and irregularities of that size in m."""
    variance = np.maximum(sigma_phi, WEAKEST) ** 2
    square = (np.asarray(spacing) / irregularity_size) ** 2
    coherence = np.exp(variance * np.expm1(-square))
    return coherence * np.expm1(-variance * np.exp(-square)) / np.expm1(-variance)


def spacing_for(wanted: Values, sigma_phi: Values, irregularity_size: Values) -> Values:
    """The spacing in m at which `correlation` has fallen to `wanted`, above 0 and up to 1."""
    variance = np.maximum(sigma_phi, WEAKEST) ** 2
    loss = np.log1p((1 - wanted) * np.expm1(-variance)) / variance
    return irregularity_size * np.sqrt(np.abs(np.log1p(loss)))


def correlation_distance(sigma_phi: Values, irregularity_size: Values) -> Values:
    """The spacing in m for a correlation of 1/e."""
    return spacing_for(1 / np.e, sigma_phi, irregularity_size)
