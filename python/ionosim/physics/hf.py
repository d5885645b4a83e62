"""A ray reflected by a parabolic layer with small irregularities. All arguments broadcast.

The model is that of Koval et al. (2022); docs/hf-model.md has it all. x is the frequency of
the equivalent vertical wave over the critical frequency.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ionosim._util.arrays import Values
from ionosim._util.units import pretty
from ionosim.errors import LinkClosed
from ionosim.physics import fading, spatial
from ionosim.physics.constants import EARTH_RADIUS, LIGHT_SPEED
from ionosim.physics.doppler import SPREAD_TIMES_TAU0

X_AT_MUF = 0.9
LOWEST_FREQUENCY = 1e6
# Rays are found by u = atanh x, since a high ray's x lies very close to 1.
_U_AT_MUF = float(np.arctanh(X_AT_MUF))
_HIGHEST_U = 8.0
_STEP = 1e-5


@dataclass(frozen=True)
class Layer:
    critical_frequency: Values = 7e6
    """Hz"""
    base_height: Values = 250e3
    """m"""
    half_thickness: Values = 100e3
    """m"""


F_LAYER = Layer()


@dataclass(frozen=True)
class Ray:
    """One hop of `distance` m along the ground. Lengths are in m."""

    distance: Values
    u: Values
    layer: Layer

    @property
    def x(self) -> Values:
        return np.tanh(self.u)

    @property
    def depth(self) -> Values:
        """Of the virtual reflection, above the layer's base."""
        return self.layer.half_thickness * self.x * self.u

    @property
    def virtual_height(self) -> Values:
        return self.layer.base_height + self.depth

    def lengthening(self, base: Values, half_thickness: Values, critical: Values) -> Values:
        """m/s of the phase path, for these changes per s of the layer's three figures.

        By Fermat's principle the ray may be taken to keep its angle.
        """
        share = (1 - (1 - self.x**2) / self.x * self.u) / 2
        layer = self.layer
        retarded = self.depth - share * layer.half_thickness
        rise = base + share * half_thickness - retarded * critical / layer.critical_frequency
        return 2 * np.cos(self.incidence) * rise

    @property
    def _rise(self) -> Values:
        """From the chord between the ends to the virtual reflection."""
        return self.virtual_height + np.square(self.distance) / (8 * EARTH_RADIUS)

    @property
    def incidence(self) -> Values:
        """θ in rad, from the vertical."""
        return np.arctan2(self.distance, 2 * self._rise)

    @property
    def elevation(self) -> Values:
        """Rad above the horizon; negative if the Earth is in the way."""
        tilt = np.arctan(np.divide(self.distance, 2 * EARTH_RADIUS))
        return np.pi / 2 - self.incidence - tilt

    @property
    def frequency(self) -> Values:
        """Hz, by the secant law."""
        return self.x * self.layer.critical_frequency / np.cos(self.incidence)

    @property
    def delay(self) -> Values:
        """The group delay in s: that of the straight lines to the virtual height."""
        return np.hypot(self.distance, 2 * self._rise) / LIGHT_SPEED

    @property
    def delay_slope(self) -> Values:
        """s/Hz: positive for a low ray, whose higher frequencies go deeper and arrive later."""
        return self._rate(lambda ray: ray.delay) / self._frequency_rate

    @property
    def focusing(self) -> Values:
        """Proportional to the power density that arrives, among rays of one link and layer."""
        # tan θ / |dR/dθ| at a fixed frequency, which over a flat Earth comes to this.
        tube = np.abs(self._frequency_rate) * np.cosh(self.u) ** 2
        return np.tan(self.incidence) * np.sin(self.incidence) / tube

    @property
    def layer_path(self) -> Values:
        """Le, the equivalent path through the irregularities."""
        b = 1 + 1 / self.x**2 - self.layer.half_thickness / self.depth
        return self.depth * b * np.sqrt(1 / np.cos(self.incidence) ** 2 - b / 2)

    @property
    def free_path(self) -> Values:
        """Lf, from the layer's base to the receiver. This form also holds at θ = 0."""
        base = EARTH_RADIUS + self.layer.base_height
        closest = np.minimum(base * np.sin(self.incidence), EARTH_RADIUS)
        return base * np.cos(self.incidence) - np.sqrt(EARTH_RADIUS**2 - closest**2)

    @property
    def _frequency_rate(self) -> Values:
        """df/du, kept off the zero where the low and the high ray meet."""
        rate = self._rate(lambda ray: ray.frequency)
        return np.copysign(np.maximum(np.abs(rate), 1e-3 * self.frequency), rate)

    def _rate(self, quantity: Callable[["Ray"], Values]) -> Values:
        after, before = (quantity(replace(self, u=self.u + step)) for step in (_STEP, -_STEP))
        return (after - before) / (2 * _STEP)


@dataclass(frozen=True)
class Scattering:
    """What irregularities of intensity β and size `size` m do to `hops` hops of a ray."""

    ray: Ray
    beta: Values
    size: Values = 200.0
    hops: Values = 1

    @property
    def sigma_phi(self) -> Values:
        """σφ in rad. The variances of the hops add."""
        column = np.sqrt(np.sqrt(np.pi) * self.hops * self.ray.layer_path * self.size)
        slant = np.cos(self.ray.incidence) ** 2
        return np.pi * self.ray.frequency * self.beta * column * slant / LIGHT_SPEED

    @property
    def gamma2(self) -> Values:
        return fading.gamma2_from_sigma_phi(self.sigma_phi)

    @property
    def diffraction(self) -> Values:
        """d1², of one hop. It is far above 1 where the field is fully diffracted."""
        inside = self.ray.layer_path
        whole = inside + self.ray.free_path
        wavenumber = 2 * np.pi * self.ray.frequency / LIGHT_SPEED
        lengths = 3 * whole**2 - 3 * whole * inside + inside**2
        return 32 * lengths / (6 * wavenumber**2 * np.power(self.size, 4.0))

    @property
    def traditional_coherence_bw(self) -> Values:
        """Fк0 in Hz, which overstates the band in a quiet ionosphere."""
        return fading.traditional_coherence_bw(self.ray.frequency, self.sigma_phi, self.diffraction)

    @property
    def coherence_bw(self) -> Values:
        """Fк in Hz."""
        return fading.coherence_bw(self.ray.frequency, self.sigma_phi, self.diffraction)

    @property
    def correlation_distance(self) -> Values:
        """The antenna spacing in m for a correlation of 1/e."""
        return spatial.correlation_distance(self.sigma_phi, self.size)

    def correlation(self, spacing: Values) -> Values:
        """Of the diffuse gains at antennas `spacing` m apart."""
        return spatial.correlation(spacing, self.sigma_phi, self.size)

    def doppler_spread(self, drift_speed: Values) -> Values:
        """Hz, when the pattern drifts past at this speed in m/s."""
        return SPREAD_TIMES_TAU0 * drift_speed / self.correlation_distance


def ray_at(x: Values, distance: Values, layer: Layer = F_LAYER) -> Ray:
    """The ray with this x, between 0 and 1."""
    return Ray(distance, np.arctanh(x), layer)


def muf(distance: Values, layer: Layer = F_LAYER) -> Values:
    """The maximum usable frequency in Hz, by Kazantsev's rule: that of x = 0.9."""
    return Ray(distance, _U_AT_MUF, layer).frequency


def single_hop_limit(layer: Layer = F_LAYER) -> Values:
    """The distance in m at which even the ray at the MUF leaves along the horizon."""
    return _horizon(Ray(0, _U_AT_MUF, layer))


def low_ray(distance: Values, frequency: Values, layer: Layer = F_LAYER) -> Ray:
    """The ordinary ray at `frequency` Hz. Raises LinkClosed if any element has none."""
    _require_open(distance, frequency, layer)
    ray = any_low_ray(distance, frequency, layer)
    _require(
        distance <= _horizon(ray),
        "at {} one hop of {} leaves below the horizon; it needs {} or more, or two hops",
        (frequency, "Hz"),
        (distance, "m"),
        (lambda: _grazing_ray(distance, layer).frequency, "Hz"),
    )
    return ray


def any_low_ray(distance: Values, frequency: Values, layer: Layer) -> Ray:
    """As `low_ray`, but it may pass below the horizon, and stops at the MUF."""
    return _first_reaching(distance, frequency, layer, 1e-4, _U_AT_MUF)


def high_ray(distance: Values, frequency: Values, layer: Layer = F_LAYER) -> Ray:
    """The Pedersen ray, which exists from somewhat above the critical frequency to the MUF."""
    _require_open(distance, frequency, layer)
    lowest = Ray(distance, _HIGHEST_U, layer).frequency
    message = "at {} the high ray is negligible; it begins at {}"
    _require(frequency > lowest, message, (frequency, "Hz"), (lowest, "Hz"))
    return _first_reaching(distance, frequency, layer, _HIGHEST_U, _U_AT_MUF)


def open_band(distance: Values, layer: Layer = F_LAYER, points: int = 400) -> Ray:
    """Low rays from the lowest frequency that clears the horizon to the MUF, on a first axis."""
    lowest = np.maximum(
        _grazing_ray(distance, layer).u, any_low_ray(distance, LOWEST_FREQUENCY, layer).u
    )
    highest = any_low_ray(distance, muf(distance, layer), layer).u
    return Ray(distance, np.linspace(np.minimum(lowest, highest), highest, points), layer)


def optimal_frequency(
    distance: Values, beta: Values, size: Values = 200.0, layer: Layer = F_LAYER, hops: int = 1
) -> Values:
    """The frequency in Hz with the widest Fк, for hops of `distance` m."""
    distance = distance + np.zeros(np.broadcast(beta, size).shape)
    rays = open_band(distance, layer, 2000)
    best = np.argmax(Scattering(rays, beta, size, hops).coherence_bw, axis=0)
    return np.minimum(np.take_along_axis(rays.frequency, best[None], 0)[0], muf(distance, layer))


def _horizon(ray: Ray) -> Values:
    return np.sqrt(8 * EARTH_RADIUS * ray.virtual_height)


def _grazing_ray(distance: Values, layer: Layer) -> Ray:
    u = _first_true(lambda u: _horizon(Ray(distance, u, layer)) >= distance, 1e-4, _U_AT_MUF)
    return Ray(distance, u, layer)


def _first_reaching(
    distance: Values, frequency: Values, layer: Layer, start: float, stop: float
) -> Ray:
    u = _first_true(lambda u: Ray(distance, u, layer).frequency >= frequency, start, stop)
    return Ray(distance, u, layer)


def _first_true(holds: Callable[[Values], Values], start: float, stop: float) -> Values:
    """The first u on the way from `start` at which `holds` does, as it must at `stop`."""
    shape = np.shape(holds(stop))
    before, after = np.full(shape, start), np.full(shape, stop)
    for _ in range(9):
        grid = np.linspace(before, after, 33)
        found = holds(grid)
        found[-1] = True
        first = np.argmax(found, axis=0)[None]
        before, after = (np.take_along_axis(grid, at, 0)[0] for at in ((first - 1).clip(0), first))
    return after


def _require_open(distance: Values, frequency: Values, layer: Layer) -> None:
    limit, highest = single_hop_limit(layer), muf(distance, layer)
    message = "a hop of {} is beyond the single-hop limit of {}; use a mode with more hops"
    _require(distance <= limit, message, (distance, "m"), (limit, "m"))
    message = "frequency = {} is above the MUF of {} for a hop of {}"
    _require(frequency <= highest, message, (frequency, "Hz"), (highest, "Hz"), (distance, "m"))


def _require(holds: Values, message: str, *quantities: tuple[Values, str]) -> None:
    """Raise with the quantities, which may be lazy, of the first element that fails."""
    if np.all(holds):
        return
    first = np.argmin(holds)
    values = ((value() if callable(value) else value, unit) for value, unit in quantities)
    texts = (pretty(np.broadcast_to(v, np.shape(holds)).flat[first], unit, 5) for v, unit in values)
    raise LinkClosed(message.format(*texts))
