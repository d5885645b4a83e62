"""Where a satellite link crosses the ionosphere, at a fixed elevation or during a pass."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ionosim._util.units import pretty
from ionosim.errors import LinkClosed, ParameterError
from ionosim.physics import satellite
from ionosim.physics.orbit import Pass


@dataclass(frozen=True)
class Geometry:
    elevation: float
    """Degrees."""
    slant: float
    """Slant over vertical TEC."""
    distance: float
    """m over which diffraction builds up: to the layer, less for a satellite close above it."""
    scan_speed: float = 0.0
    range_rate: float = 0.0


def overhead_pass(values: Mapping[str, Any]) -> Pass | None:
    if "orbit_height" in values and values["orbit_height"] <= values["layer_height"]:
        raise ParameterError("orbit_height must be above layer_height")
    if "peak_elevation" not in values:
        if values["pass_time"] or values["pass_doppler"]:
            raise ParameterError("pass_time and pass_doppler need peak_elevation and orbit_height")
        return None
    if "orbit_height" not in values:
        raise ParameterError("peak_elevation needs orbit_height")
    if values["peak_elevation"] <= values["min_elevation"]:
        raise ParameterError("peak_elevation must be above min_elevation")
    return Pass(values["orbit_height"], values["peak_elevation"])


def at_elevation(values: Mapping[str, Any], elevation: float) -> Geometry:
    default = "thin-shell" if "peak_elevation" in values else "flat"
    shell, height = values.get("mapping", default) == "thin-shell", values["layer_height"]
    to_layer = float(satellite.slant_range(elevation, height, shell))
    to_satellite = math.inf
    if "orbit_height" in values:
        to_satellite = float(satellite.slant_range(elevation, values["orbit_height"], shell))
    slant = float(satellite.slant_factor(elevation, height, shell))
    return Geometry(elevation, slant, to_layer * (1 - to_layer / to_satellite))


def at_time(values: Mapping[str, Any], time: float | None) -> Geometry:
    """`time` s into the stream; None is the peak of a pass. Raises LinkClosed after it."""
    orbit = overhead_pass(values)
    if orbit is None:
        return at_elevation(values, values["elevation"])
    half = orbit.time_at(values["min_elevation"])
    since_peak = 0 if time is None else values["pass_time"] + time - half
    if since_peak > half:
        raise LinkClosed(f"the satellite has set, after a pass of {pretty(2 * half, 's')}")
    still = at_elevation(values, orbit.elevation(since_peak))
    scan_speed = orbit.scan_speed(since_peak, values["layer_height"])
    return Geometry(
        still.elevation, still.slant, still.distance, scan_speed, orbit.range_rate(since_peak)
    )
