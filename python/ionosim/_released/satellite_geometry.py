"""`at_time` of release 0.1.0, which worked out the pass for itself."""

from collections.abc import Mapping
from typing import Any

from ionosim.links.satellite import geometry


def at_time(values: Mapping[str, Any], time: float | None) -> geometry.Geometry:
    orbit = geometry.pass_of(values)
    if orbit is None:
        return geometry.at_elevation(values, values["elevation"])
    return geometry.in_pass(values, orbit, time)
