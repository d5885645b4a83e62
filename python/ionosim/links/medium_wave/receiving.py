"""The receiving antennas of a medium-wave link, each a branch of the same fields."""

import cmath
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ionosim.config.fields import Choice, Field
from ionosim.errors import ParameterError
from ionosim.model.limits import MAX_BRANCHES
from ionosim.physics import ground_wave, polarisation
from ionosim.physics.antennas import Soil
from ionosim.physics.polarisation import Response


@dataclass(frozen=True)
class AntennaList(Field):
    def read(self, value: Any) -> tuple[str, ...]:
        names = re.split(r"[\s,;]+", value.strip()) if isinstance(value, str) else value
        if not isinstance(names, list | tuple) or not 1 <= len(names) <= MAX_BRANCHES:
            raise self.refusal(value, f"is not a list of 1 to {MAX_BRANCHES} of: {self.allowed}")
        return tuple(map(Choice("antenna", "", polarisation.RECEIVING_ANTENNAS).read, names))

    @property
    def allowed(self) -> str:
        return ", ".join(polarisation.RECEIVING_ANTENNAS)


def are_given(values: Mapping[str, Any]) -> bool:
    return bool(values.keys() & {"rx_antennas", "loop_angle"})


def antennas(values: Mapping[str, Any]) -> tuple[str, ...]:
    return values.get("rx_antennas", ("loop",))


def count(values: Mapping[str, Any]) -> int | None:
    """Of the branches, if the antennas set it. One antenna may stand at several far sites."""
    if (listed := len(antennas(values))) == 1:
        return None
    if values.get("branches", listed) != listed:
        raise ParameterError(f"rx_antennas lists {listed}, but branches = {values['branches']}")
    return listed


def soil(values: Mapping[str, Any]) -> Soil:
    conductivity, permittivity = ground_wave.SOILS[values["soil"]]
    return values.get("conductivity", conductivity), values.get("permittivity", permittivity)


def responses(values: Mapping[str, Any], elevation: float) -> list[Response]:
    """Of each antenna. That to the horizontal field is scaled by the wave's own ratio."""
    place = values.get("loop_angle", 0), elevation, values["frequency"], soil(values)
    across = cmath.rect(
        1 / values["polarisation_ratio"], math.radians(values["polarisation_phase"])
    )
    found = (polarisation.response(name, *place) for name in antennas(values))
    return [each._replace(horizontal=each.horizontal * across) for each in found]
