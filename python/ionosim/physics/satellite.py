"""A signal that crosses the ionosphere (Pashintsev et al., 2024). All arguments broadcast.

TEC is in electrons per m², along the path unless said otherwise; frequencies are in Hz.
"""

import numpy as np

from ionosim._util.arrays import Values
from ionosim.physics import fading
from ionosim.physics.constants import EARTH_RADIUS, LIGHT_SPEED

TECU = 1e16
_PLASMA = 80.8
_FARADAY = 2.36e4


def phase_advance(tec: Values, frequency: Values) -> Values:
    """Rad. For σN, the small-scale deviation of TEC, this is σφ."""
    return _PLASMA * np.pi * tec / (LIGHT_SPEED * frequency)


def group_delay(tec: Values, frequency: Values) -> Values:
    """Seconds, beyond that of free space."""
    return phase_advance(tec, frequency) / (2 * np.pi * frequency)


def dispersion_bw(tec: Values, frequency: Values) -> Values:
    """Fд, the offset at which the phase has curved by 1 rad. Infinite without electrons."""
    with np.errstate(divide="ignore", over="ignore"):
        return np.divide(frequency, np.sqrt(phase_advance(tec, frequency)))


def tec_sigma(beta: Values, tec: Values, size: Values, thickness: Values) -> Values:
    """σN, for irregularities of intensity β and `size` m in a layer `thickness` m thick."""
    return beta * tec * np.sqrt(np.sqrt(np.pi) * size / thickness)


def diffraction(frequency: Values, distance: Values, size: Values) -> Values:
    """d1², `distance` m behind irregularities of `size` m. Far above 1 is the far zone."""
    return (2 * distance * LIGHT_SPEED / (np.pi * frequency * np.square(size, dtype=float))) ** 2


def coherence_bw(deviation: Values, frequency: Values, distance: Values, size: Values) -> Values:
    """Pashintsev's Fк for σN = `deviation`. It overstates the diffuse part's below σφ = 1.25."""
    sigma_phi = phase_advance(deviation, frequency)
    return fading.traditional_coherence_bw(
        frequency, sigma_phi, diffraction(frequency, distance, size)
    )


def fresnel_scale(frequency: Values, distance: Values) -> Values:
    """ρF = √(z/k) in m."""
    return np.sqrt(distance * LIGHT_SPEED / (2 * np.pi * frequency))


def faraday_rotation(tec: Values, frequency: Values, field: Values) -> Values:
    """Rad, for a magnetic field of `field` T along the path."""
    return _FARADAY * field * tec / np.square(frequency, dtype=float)


def slant_factor(elevation: Values, layer_height: Values, thin_shell: bool = False) -> Values:
    """Slant over vertical TEC at `elevation` degrees. σN grows by its square root."""
    angle = np.radians(elevation)
    if not thin_shell:
        return 1 / np.sin(angle)
    return 1 / np.sqrt(1 - (np.cos(angle) * EARTH_RADIUS / (EARTH_RADIUS + layer_height)) ** 2)


def slant_range(elevation: Values, height: Values, thin_shell: bool = False) -> Values:
    """Metres to a layer or orbit `height` m up, at `elevation` degrees."""
    sine = np.sin(np.radians(elevation))
    if not thin_shell:
        return height / sine
    along = EARTH_RADIUS * sine
    return np.sqrt(along**2 + height * (2 * EARTH_RADIUS + height)) - along


def rescale_sigma_phi(
    sigma_phi: Values, frequency_ratio: Values, slant_ratio: Values = 1
) -> Values:
    """σφ on a carrier `frequency_ratio` times as high, with `slant_ratio` times the slant."""
    return sigma_phi * np.sqrt(slant_ratio) / frequency_ratio


def rescale_s4(s4: Values, frequency_ratio: Values, slant_ratio: Values = 1) -> Values:
    """S4 likewise: as f^−1.5 while it is weak (ITU-R P.531), then saturating at 1."""
    sigma_phi = fading.sigma_phi_from_gamma2(fading.gamma2_from_s4(s4))
    scaled = rescale_sigma_phi(sigma_phi, np.power(frequency_ratio, 1.5), slant_ratio)
    return fading.s4_from_gamma2(fading.gamma2_from_sigma_phi(scaled))


def peak_to_peak_fading(s4: Values) -> Values:
    """dB, by the rule of ITU-R P.531."""
    return 27.5 * np.power(s4, 1.26)
