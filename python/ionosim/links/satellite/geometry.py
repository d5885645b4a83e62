"""Where a satellite link crosses the ionosphere, at a fixed elevation or during a pass.

The keywords describe a true pass, or one over a still Earth.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from ionosim._util.units import pretty
from ionosim.errors import LinkClosed, ParameterError
from ionosim.links import iri
from ionosim.links.satellite.true_pass import TruePass, chosen_elements, epoch_of, true_pass
from ionosim.physics import satellite
from ionosim.physics.orbit import Pass

_OF_A_TRUE_PASS = ("station", "date", "satellite", "ionex", *iri.SOLAR_NAMES)
_OF_ANY_PASS = ("pass_time", "pass_doppler", "clock_doppler", "path_loss")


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


def pass_of(values: Mapping[str, Any]) -> Pass | TruePass | None:
    if "tle" in values:
        return _true_pass(values)
    orbit = overhead_pass(values)
    return replace(orbit, min_elevation=values["min_elevation"]) if orbit else None


def overhead_pass(values: Mapping[str, Any]) -> Pass | None:
    for name in _OF_A_TRUE_PASS:
        if name in values:
            raise ParameterError(f"{name} needs tle, the satellite's two-line elements")
    if "orbit_height" in values and values["orbit_height"] <= values["layer_height"]:
        raise ParameterError("orbit_height must be above layer_height")
    if "peak_elevation" not in values:
        for name in filter(values.get, _OF_ANY_PASS):
            raise ParameterError(f"{name} needs a pass: tle, or peak_elevation and orbit_height")
        return None
    if "orbit_height" not in values:
        raise ParameterError("peak_elevation needs orbit_height")
    if values["peak_elevation"] <= values["min_elevation"]:
        raise ParameterError("peak_elevation must be above min_elevation")
    return Pass(values["orbit_height"], values["peak_elevation"])


def _true_pass(values: Mapping[str, Any]) -> TruePass:
    for name in ("station", "date"):
        if name not in values:
            raise ParameterError(f"tle needs {name}")
    if "orbit_height" in values:
        raise ParameterError("orbit_height and tle contradict each other: give one")
    since = datetime.fromisoformat(values["date"])
    history = chosen_elements(values["tle"], values.get("satellite"))
    nearest = min(history, key=lambda one: abs(epoch_of(one) - since))
    station = (*values["station"], values["station_height"])
    orbit = true_pass(nearest, station, since, values["min_elevation"])
    if (height := orbit.height_at(orbit.peak_time)) <= values["layer_height"]:
        raise ParameterError(
            f"the satellite passes at {height / 1e3:.0f} km, so layer_height must be below that"
        )
    return orbit
