"""The rays of a circuit: each mode traced, the irregularities that they meet, and their fan.

A mode has a low and a high ray, each ordinary and extraordinary. The fan holds all the rays that
matter at one carrier, over a forecast's times.
"""

import functools
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ionosim._util.arrays import Array, Values
from ionosim.links import antenna_table
from ionosim.links.circuit.forecast import NODE, Forecast
from ionosim.links.hf.keywords import STATES
from ionosim.physics import hf, ray_trace, sky_field, sky_wave
from ionosim.physics.constants import LIGHT_SPEED
from ionosim.physics.great_circle import dipole_field, dipole_pole
from ionosim.physics.sky_field import power_sum, step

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

_POLAR_EDGE, _EQUATORIAL_EDGE, _EDGE_WIDTH = 62.0, 18.0, 2.0
"""Degrees of geomagnetic latitude."""
_SPREAD_F_HOUR, _SPREAD_F_HALF_TIME = 23.0, 3.0
_USUAL_DISTURBANCE = 0.7
"""Of the way from normal to those states, which are disturbed ones, on a logarithmic scale."""
_LOWEST_BASE = 60e3

WEAKEST = -30.0
"""dB of the total that a ray must reach at some time."""
_RAYS_OF_A_MODE = 4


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


def ray_names(mode: sky_wave.Mode) -> list[str]:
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


def usual_state(mode: sky_wave.Mode, layers: sky_wave.Layers) -> Array:
    """Rows of β and of the drift in m/s, over the times, by latitude and local time."""
    met = layers.at(mode.midpoints)
    latitude = np.abs(met.geomagnetic_latitude)
    hours_off = np.abs((met.local_time - _SPREAD_F_HOUR + 12) % 24 - 12)
    at_night = step((_SPREAD_F_HALF_TIME - hours_off) / 0.3) * (mode.layer == "F2")
    weights = {
        "polar": step((latitude - _POLAR_EDGE) / _EDGE_WIDTH),
        "equatorial": step((_EQUATORIAL_EDGE - latitude) / _EDGE_WIDTH) * at_night,
    }
    weights = {state: _USUAL_DISTURBANCE * weight for state, weight in weights.items()}
    weights["normal"] = 1 - weights["polar"] - weights["equatorial"]
    beta, drift = (
        np.prod([STATES[state][name] ** weight for state, weight in weights.items()], axis=0)
        for name in ("beta", "drift_speed")
    )
    # The hops' variances add, and so do their spreads in square.
    variance = np.mean(beta**2, axis=1)
    return np.sqrt([variance, np.mean((beta * drift) ** 2, axis=1) / variance])


def scattering_of(
    rays: Rays, hops: Array, distance: float, frequency: float, beta: Values, size: float
) -> hf.Scattering:
    """Each ray becomes one of the same height and depth in a parabolic layer."""
    x = rays.penetration.clip(0.05, 0.99)
    depth = np.minimum(rays.half_thickness * x * np.arctanh(x), rays.virtual_height - _LOWEST_BASE)
    layer = hf.Layer(1.0, rays.virtual_height - depth, depth / (x * np.arctanh(x)))
    for_one_hertz = hf.ray_at(x, distance / hops, layer)
    layer = replace(layer, critical_frequency=frequency / for_one_hertz.frequency)
    return hf.Scattering(replace(for_one_hertz, layer=layer), beta, size, hops)


class Fan(NamedTuple):
    """The arrays from `received` on have a last axis of nodes."""

    names: list[str]
    streams: list[int]
    """Each ray keeps its own fading whichever others there are."""
    hops: Array
    received: Array
    """dBm of each ray, from 1 kW."""
    total: Array
    """dBm of all modes, from 1 kW."""
    field: Array
    """dB(µV/m) of all modes, from 1 kW."""
    muf: Array
    """Hz, of each ray's mode."""
    state: Array
    """Rows of β and drift, for each ray."""
    rays: Rays

    def at(self, node: float) -> "Fan":
        """At so many nodes after the first, with no axis for them."""
        parts = (between_nodes(part, node) for part in self[3:])
        fan = Fan._make([*self[:3], *parts])
        return fan._replace(rays=Rays._make(fan.rays))


def between_nodes(values: object, node: float) -> Array:
    rows = np.asarray(values)
    before = min(int(node), rows.shape[-1] - 2)
    return rows[..., before] + (rows[..., before + 1] - rows[..., before]) * (node - before)


@functools.lru_cache(maxsize=256)
def fan_of(forecast: Forecast, frequency: float, *ends: antenna_table.Pattern) -> Fan:
    """`ends` are the transmitter's and the receiver's antenna."""
    levels = forecast.levels(frequency, *ends)  # type: ignore[arg-type]
    total, found = power_sum(levels.received), []
    for index, (mode, level) in enumerate(zip(forecast.modes, levels.received, strict=True)):
        if np.max(level - total) < WEAKEST:
            continue
        traced = trace(forecast, index, frequency)
        muf, state = (
            1e6 * forecast.hops[index].muf,
            usual_state(mode, forecast.layers),
        )
        for number, name in enumerate(ray_names(mode)):
            if np.max((received := level + traced.share[number]) - total) >= WEAKEST:
                stream = _RAYS_OF_A_MODE * index + number
                own = np.array(traced)[:, number]
                found.append((name, stream, mode.hops, received, muf, state, own))
    names, streams, *columns = map(list, zip(*found, strict=True))
    hops, received, muf, state, traces = map(np.array, columns)
    field, traced = power_sum(levels.field), Rays._make(traces.swapaxes(0, 1))
    return Fan(names, streams, hops, received, total, field, muf, state.swapaxes(0, 1), traced)
