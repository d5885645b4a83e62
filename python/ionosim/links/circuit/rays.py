"""One mode of a circuit, traced into its rays: low and high, ordinary and extraordinary."""

from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array
from ionosim.links.circuit.forecast import NODE, Forecast
from ionosim.physics import ray_trace, sky_field, sky_wave
from ionosim.physics.constants import LIGHT_SPEED
from ionosim.physics.great_circle import dipole_field, dipole_pole

_FLOOR, _E_THICKNESS = 70.0, 5.0
"""km"""
_STEEPEST_SHARE, _LEAST_SHARE = 3.0, -60.0
"""dB from one node to the next, and dB."""
_STEEPEST_DELAY = 2e-9
"""s/Hz. At the MUF the slope of ray theory has no bound."""
_FASTEST_GROWTH = 60.0
"""m/s of a hop's phase path. That of a ray which grazes the layer's peak has no bound."""
_PARABOLA_PER_EPSTEIN = 3.0
"""A parabolic layer with this half thickness holds as many electrons."""


class Rays(NamedTuple):
    """Each of shape (rays, nodes), in SI units."""

    share: Array
    """Of its mode's power, in dB."""
    delay: Array
    elevation: Array
    """Degrees."""
    delay_slope: Array
    doppler_shift: Array
    separation: Array
    """From 0 where the low and the high ray merge, to 1 where one of them is alone."""
    virtual_height: Array
    penetration: Array
    """The plasma frequency at its apex, over that at the layer's peak."""
    half_thickness: Array


def names(mode: sky_wave.Mode) -> list[str]:
    """In the order of `trace`."""
    kinds = ("", "-high") if mode.layer == "F2" else ("",)
    return [f"{mode.name}{kind}-{wave}" for kind in kinds for wave in "OX"]


def trace(forecast: Forecast, index: int, frequency: float) -> Rays:
    """The mode of this index, at a carrier in Hz. All its hops meet their mean layer."""
    mode, hops, megahertz = forecast.modes[index], forecast.hops[index], frequency / 1e6
    layer = _Layer.of(mode, forecast.layers)
    earlier, later = (_Layer.of(mode, layers) for layers in forecast.layer_changes)
    is_f, cosine = mode.layer == "F2", _field_cosine(forecast, mode, hops)
    gyrofrequency = np.outer([1, -1], hops.gyrofrequency)
    lead = is_f * sky_wave.magnetic_lead(hops.distance / mode.hops, hops.gyrofrequency)
    mufs = np.array([hops.muf - lead, hops.muf])
    # Outside its band a mode lives on scatter, which takes the way of the band's edge.
    traced = np.minimum(np.maximum(megahertz, 1.1 * hops.screening), 1.05 * mufs)
    medium = ray_trace.Medium(
        layer.plasma,
        _FLOOR,
        sky_wave.E_HEIGHT if is_f else _FLOOR,
        *(
            np.broadcast_to(values, mufs.shape).reshape(-1, 1, 1)
            for values in (
                traced,
                gyrofrequency * (sky_wave.AT_THE_F_LAYER if is_f else 0.95),
                cosine,
            )
        ),
    )
    hop = np.full((mufs.size, 1), hops.distance / mode.hops)
    peak = layer.peak_height[..., 0] if is_f else np.full_like(hop, sky_wave.E_HEIGHT)
    ray = ray_trace.low_and_high_ray(medium, hop, peak)
    slope = ray_trace.delay_slope(medium, hop, ray) * ray.lands
    growth = ray_trace.lengthening(medium, ray, lambda at: later.plasma(at) - earlier.plasma(at))

    def by_ray(values: Array, otherwise: Array | float = 0.0) -> Array:
        rows = np.broadcast_to(values, ray.apex.shape).T.reshape(4, -1)[: 4 if is_f else 2]
        return np.where(np.isfinite(rows) & found[: len(rows)], rows, otherwise)

    found = np.isfinite(ray.group_path).T.reshape(4, -1)
    with np.errstate(invalid="ignore", divide="ignore"):
        high = np.nan_to_num(ray.focusing[:, 1] / ray.focusing[:, 0]).clip(0, 1) * ray.lands[:, 1]
    are_one = ray.apex[:, 1] - ray.apex[:, 0] < 0.01
    high = np.where(are_one, traced.ravel() > 0.9 * mufs.ravel(), high).reshape(mufs.shape)
    high *= (hop[0] > 0.1 * layer.peak_height.min()) * is_f
    above = sky_field.above_the_muf(hops, megahertz, mufs)
    low = -above - sky_field.absorption(hops, megahertz, gyrofrequency * cosine)
    shares = np.vstack([low, low - above + 10 * np.log10(np.maximum(high, 1e-9))])
    critical = layer.fo_f2 if is_f else layer.fo_e
    speeds = (1e3 * growth / (2 * NODE.total_seconds())).clip(-_FASTEST_GROWTH, _FASTEST_GROWTH)
    shifts = -mode.hops * speeds * np.minimum(1e6 * traced, frequency).reshape(-1, 1) / LIGHT_SPEED
    return Rays(
        _as_shares(shares[: 4 if is_f else 2]),
        by_ray(mode.hops * ray.group_path, hops.path) * 1e3 / LIGHT_SPEED,
        by_ray(np.degrees(ray.elevation), hops.elevation),
        by_ray(mode.hops * slope * 1e-3 / LIGHT_SPEED).clip(-_STEEPEST_DELAY, _STEEPEST_DELAY),
        by_ray(shifts),
        np.tile((1 - high) * 10 ** (-above / 10), (1 + is_f, 1)),
        by_ray(ray.virtual_height, hops.height) * 1e3,
        by_ray((np.sqrt(layer.plasma(ray.apex[..., None])) / critical)[..., 0], 0.9),
        by_ray(layer.thickness[..., 0] if is_f else np.array(_E_THICKNESS), 30.0)
        * (1e3 * _PARABOLA_PER_EPSTEIN),
    )


class _Layer(NamedTuple):
    """Each of shape (media, 1, 1): the nodes for the O wave, and again for the X wave."""

    fo_f2: Array
    peak_height: Array
    thickness: Array
    fo_e: Array

    @classmethod
    def of(cls, mode: sky_wave.Mode, layers: sky_wave.Layers) -> "_Layer":
        met = layers.at(mode.midpoints)
        means = (getattr(met, name).mean(axis=1) for name in cls._fields)
        return cls._make(np.tile(mean, 2)[:, None, None] for mean in means)

    def plasma(self, heights: Array) -> Array:
        """Two Epstein bottomsides, with the valley between them filled."""
        f2 = self.fo_f2 / np.cosh(np.minimum(heights - self.peak_height, 0) / (2 * self.thickness))
        e = self.fo_e / np.cosh(np.minimum(heights - sky_wave.E_HEIGHT, 0) / (2 * _E_THICKNESS))
        return np.maximum(f2, e) ** 2


def _field_cosine(forecast: Forecast, mode: sky_wave.Mode, hops: sky_wave.Hops) -> Array:
    """Of the angle between ray and field, as the rms over the ways up and down."""
    track = forecast.track
    middles = np.rint(mode.midpoints * (len(track.points) - 1)).astype(int)
    field = dipole_field(track.points[middles], dipole_pole(forecast.moments[0].year))
    field /= np.linalg.norm(field, axis=1, keepdims=True)
    up, along = (
        np.mean(np.sum(field * of[middles], 1) ** 2) for of in (track.points, track.directions)
    )
    steepness = hops.secant**-2
    return np.sqrt(up * steepness + along * (1 - steepness)).clip(0.05, 0.95)


def _as_shares(levels: Array) -> Array:
    shares = np.maximum(levels - sky_field.power_sum(levels), _LEAST_SHARE)
    shares = sky_field.with_limited_slope(shares, _STEEPEST_SHARE)
    return shares - sky_field.power_sum(shares)
