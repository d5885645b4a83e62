"""A medium sky wave's polarisation: at the ground, at antennas, and against the Earth's field.

Angles are in degrees and frequencies in Hz. A soil is a conductivity in S/m and a permittivity.
"""

import cmath
import math
from typing import NamedTuple

from ionosim.physics.antennas import Soil, reflection_factors

RECEIVING_ANTENNAS = (
    "loop",
    "cross-loop",
    "whip",
    "horizontal-loop",
    "loop-minus-whip",
    "loop-pair",
)
_SEA, _LAND = (4.0, 80.0), (1e-2, 10.0)
_LOWEST_ELEVATION = 2.0
"""Under it, the Earth's curvature keeps the field from vanishing as Fresnel's does."""
_STEEPEST_DIP, _LOWEST_COUPLED = 45.0, 300e3


class Response(NamedTuple):
    """What an antenna makes of each field, against a loop in the plane of the path."""

    ground: complex
    vertical: complex
    """Of the sky wave's part in the plane of incidence."""
    horizontal: complex


def response(antenna: str, turn: float, elevation: float, frequency: float, soil: Soil) -> Response:
    """`turn` is that of the vertical loops, away from the path."""
    up, angle = math.radians(elevation), math.radians(turn + 90 * (antenna == "cross-loop"))
    of_vertical, of_horizontal = _factors(elevation, frequency, soil)
    if antenna == "whip":
        return Response(1, math.cos(up), 0)
    if antenna == "horizontal-loop":
        return Response(0, 0, math.cos(up) * (1 + of_horizontal) / (1 + of_vertical))
    along = round(math.cos(angle), 15)
    across = -math.sin(up) * math.sin(angle) * (1 - of_horizontal) / (1 + of_vertical)
    if antenna == "loop-minus-whip":
        return Response(along - 1, along - math.cos(up), across)
    if antenna == "loop-pair":
        pair = 1 + cmath.exp(1j * math.pi * math.cos(up))
        return Response(0, along * pair, across * pair)
    return Response(along, along, across)


def ratio_and_phase(axial_ratio: float, tilt: float) -> tuple[float, float]:
    """The keywords `polarisation_ratio` and `polarisation_phase` of an ellipse.

    `axial_ratio` is its minor over its major axis, and `tilt` the latter's from the vertical.
    """
    sine, cosine = math.sin(math.radians(tilt)), math.cos(math.radians(tilt))
    ratio = complex(cosine, -axial_ratio * sine) / complex(sine, axial_ratio * cosine)
    return abs(ratio), -math.degrees(cmath.phase(ratio))


def coupling_loss(dip: float, from_east_west: float, frequency: float) -> float:
    """dB at one end, where a vertical antenna feeds the ordinary wave poorly."""
    if abs(dip) > _STEEPEST_DIP or frequency < _LOWEST_COUPLED:
        return 0.0
    return max(180 / math.sqrt(36 + from_east_west**2 + dip**2) - 2, 0.0)


def sea_gain(elevation: float, frequency: float) -> float:
    """dB at one end on a coast, with the path over the sea."""
    sea, land = (1 + _factors(elevation, frequency, soil)[0] for soil in (_SEA, _LAND))
    return 20 * math.log10(abs(sea / land))


def _factors(elevation: float, frequency: float, soil: Soil) -> tuple[complex, complex]:
    vertical, horizontal = reflection_factors(max(elevation, _LOWEST_ELEVATION), frequency, soil)
    return complex(vertical), complex(horizontal)
