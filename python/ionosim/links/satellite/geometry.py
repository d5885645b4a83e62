"""Where a satellite link crosses the ionosphere, at a fixed elevation or during a pass."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ionosim._util.units import pretty
from ionosim.errors import LinkClosed
from ionosim.links.satellite.true_pass import TruePass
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
    range: float = 0.0
    """m to the satellite, in a pass."""
    since_rise: float = 0.0
    orbit: Pass | TruePass | None = None


def at_elevation(values: Mapping[str, Any], elevation: float) -> Geometry:
    default = "thin-shell" if values.keys() & {"peak_elevation", "tle"} else "flat"
    shell, height = values.get("mapping", default) == "thin-shell", values["layer_height"]
    to_layer = float(satellite.slant_range(elevation, height, shell))
    to_satellite = math.inf
    if "orbit_height" in values:
        to_satellite = float(satellite.slant_range(elevation, values["orbit_height"], shell))
    slant = float(satellite.slant_factor(elevation, height, shell))
    return Geometry(elevation, slant, to_layer * (1 - to_layer / to_satellite))


def in_pass(values: Mapping[str, Any], orbit: Pass | TruePass, time: float | None) -> Geometry:
    """`time` s into the stream; None is the peak of a pass. Raises LinkClosed after it."""
    now = orbit.peak_time if time is None else values["pass_time"] + time
    if now > orbit.duration and orbit.sets:
        raise LinkClosed(f"the satellite has set, after a pass of {pretty(orbit.duration, 's')}")
    now = min(now, orbit.duration)
    return replace(
        at_elevation({**values, "orbit_height": orbit.height_at(now)}, orbit.elevation(now)),
        scan_speed=orbit.scan_speed(now, values["layer_height"]),
        range_rate=orbit.range_rate(now),
        range=orbit.range(now),
        since_rise=now,
        orbit=orbit,
    )
