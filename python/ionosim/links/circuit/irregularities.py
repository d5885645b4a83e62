"""The irregularities that a circuit's rays meet, and the fading that they cause."""

from dataclasses import replace

import numpy as np

from ionosim._util.arrays import Array, Values
from ionosim.links.circuit.rays import Rays
from ionosim.links.hf.keywords import STATES
from ionosim.physics import hf, sky_wave
from ionosim.physics.sky_field import step

_POLAR_EDGE, _EQUATORIAL_EDGE, _EDGE_WIDTH = 62.0, 18.0, 2.0
"""Degrees of geomagnetic latitude."""
_SPREAD_F_HOUR, _SPREAD_F_HALF_TIME = 23.0, 3.0
_USUAL_DISTURBANCE = 0.7
"""Of the way from normal to those states, which are disturbed ones, on a logarithmic scale."""
_LOWEST_BASE = 60e3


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


def scattering(
    rays: Rays, hops: Array, distance: float, frequency: float, beta: Values, size: float
) -> hf.Scattering:
    """Each ray becomes one of the same height and depth in a parabolic layer."""
    x = rays.penetration.clip(0.05, 0.99)
    depth = np.minimum(rays.half_thickness * x * np.arctanh(x), rays.virtual_height - _LOWEST_BASE)
    layer = hf.Layer(1.0, rays.virtual_height - depth, depth / (x * np.arctanh(x)))
    for_one_hertz = hf.ray_at(x, distance / hops, layer)
    layer = replace(layer, critical_frequency=frequency / for_one_hertz.frequency)
    return hf.Scattering(replace(for_one_hertz, layer=layer), beta, size, hops)
