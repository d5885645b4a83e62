"""The modes of a medium sky wave at night, and their levels."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ionosim._util.arrays import Values
from ionosim.errors import ParameterError
from ionosim.links.medium_wave import elevation_pattern
from ionosim.links.medium_wave.route import HIGHEST_LATITUDE, Route
from ionosim.physics import medium_wave, polarisation

COASTS = {"none": 0, "one": 1, "both": 2}
_USUAL_FURTHER_HOP = -6.0
_NO_SHARE = 1e-12


@dataclass(frozen=True)
class SkyMode:
    name: str
    height: Values
    field: Values
    """dB(µV/m) at night."""
    hops: Values = 1


def isotropic_sky_wave(values: Mapping[str, Any], route: Route, distance: Values) -> Values:
    """dB(µV/m) at night, from 1 kW that is radiated alike at all elevations."""
    solar = values["sunspot_number"] * medium_wave.SOLAR_FACTORS[values["region"]]
    latitudes = np.clip(route.latitudes, -HIGHEST_LATITUDE, HIGHEST_LATITUDE)
    parts = [medium_wave.sky_wave(distance, values["frequency"], at, solar) for at in latitudes]
    return np.mean(parts, axis=0)


def sea_gain(values: Mapping[str, Any], distance: Values) -> Values:
    """dB, of both ends."""
    if not (ends := COASTS[values["coasts"]]):
        return 0.0
    height = medium_wave.reflection_height(distance, values["frequency"])
    # Past one hop's reach it keeps its value there, as the lowest rays then carry the signal.
    elevation = medium_wave.elevation(distance, height)
    return ends * np.vectorize(polarisation.sea_gain)(elevation, values["frequency"])


def modes(values: Mapping[str, Any], route: Route, distance: Values) -> list[SkyMode]:
    """Those of the layers, and then any with one more hop."""
    frequency, choice, hops = values["frequency"], values["sky_modes"], medium_wave.hops(distance)
    mean = medium_wave.reflection_height(distance, frequency)
    lowest, highest = medium_wave.E_HEIGHT, medium_wave.F_HEIGHT
    found: list[tuple[str, Any, Any, Any]]
    if choice == "e+f":
        if "reflection_height" in values:
            raise ParameterError("reflection_height is for one mode, not for sky_modes = e+f")
        upper = np.maximum(medium_wave.share_of_f(distance, frequency), _NO_SHARE)
        found, height = [("E", lowest, hops, 1 - upper), ("F", highest, hops, upper)], mean
    else:
        height = values.get("reflection_height", {"e": lowest, "f": highest}.get(choice, mean))
        found = [(choice.upper() if len(choice) == 1 else choice, height, hops, 1)]
    further = 10 ** (values.get("further_hop", _USUAL_FURTHER_HOP) / 10)
    further *= 1 if "further_hop" in values else medium_wave.longness(distance)
    if np.any(further):
        found.append(("further hop", found[0][1], hops + 1, np.maximum(further, _NO_SHARE)))

    def pattern(antenna: Any, height: Values, hops: Values) -> Values:
        return elevation_pattern.gain(antenna, medium_wave.launch_angle(distance, height, hops))

    # Vilensky and Yampolsky's levels and shares are those that a monopole gives.
    level = isotropic_sky_wave(values, route, distance) + pattern("monopole", height, hops)
    level += 10 * math.log10(values["transmit_power"] / 1e3) - 10 * np.log10(1 + further)
    level += sea_gain(values, distance) - route.coupling_loss
    return [
        SkyMode(
            name,
            own,
            level
            + 10 * np.log10(share)
            + pattern(values["antenna"], own, count)
            - pattern("monopole", own, count),
            count,
        )
        for name, own, count, share in found
    ]
