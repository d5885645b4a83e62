"""The pass that a satellite link's keywords describe: a true one, or one over a still Earth."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from typing import Any

from ionosim.errors import ParameterError
from ionosim.links import iri
from ionosim.links.satellite import elements
from ionosim.links.satellite.true_pass import TruePass, epoch_of, true_pass
from ionosim.physics.orbit import Pass

_OF_A_TRUE_PASS = ("station", "date", "satellite", "ionex", *iri.SOLAR_NAMES)
_OF_ANY_PASS = ("pass_time", "pass_doppler", "clock_doppler", "path_loss")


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
    history = elements.chosen(values["tle"], values.get("satellite"))
    nearest = min(history, key=lambda one: abs(epoch_of(one) - since))
    station = (*values["station"], values["station_height"])
    orbit = true_pass(nearest, station, since, values["min_elevation"])
    if (height := orbit.height_at(orbit.peak_time)) <= values["layer_height"]:
        raise ParameterError(
            f"the satellite passes at {height / 1e3:.0f} km, so layer_height must be below that"
        )
    return orbit
