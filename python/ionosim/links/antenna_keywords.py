"""Where the receiving antennas stand."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ionosim._util.arrays import Array
from ionosim.config.conditions import FADES, SEVERAL_BRANCHES, Holds
from ionosim.config.fields import Field, Real, rows_from_text
from ionosim.errors import ParameterError
from ionosim.model.limits import MAX_BRANCHES

_COORDINATE = Real("positions", "", "m", -1e6, 1e6)


@dataclass(frozen=True)
class Positions(Field):
    """One to three coordinates for each antenna: nested lists, or text such as '0 0; 80 0'."""

    def read(self, value: Any) -> tuple[tuple[float, ...], ...]:
        rows = rows_from_text(value) if isinstance(value, str) else value
        rows = rows.tolist() if isinstance(rows, np.ndarray) and rows.size < 100 else rows
        if isinstance(rows, list | tuple) and 1 <= len(rows) <= MAX_BRANCHES:
            points = [row if isinstance(row, list | tuple) else [row] for row in rows]
            sizes = {len(point) for point in points}
            if sizes in ({1}, {2}, {3}) and not (isinstance(value, str) and len(points) == 1):
                return tuple(tuple(map(_COORDINATE.read, point)) for point in points)
        raise self.refusal(
            value, f"is not a list of up to {MAX_BRANCHES} antennas' coordinates, like '0 0; 80 0'"
        )


_APART = Holds(
    "a path that fades, or branches left unset",
    lambda now: FADES.holds(now) or "branches" not in now.values,
)
FIELDS = (
    Real(
        "spacing",
        "the spacing of receiving antennas in a line; there are two unless branches is given",
        "m",
        0,
        1e6,
        label="Antenna spacing",
        unset="one antenna",
        needs=(SEVERAL_BRANCHES, _APART),
    ),
    Positions(
        "positions",
        "the coordinates of each antenna in m, such as '0 0; 80 0; 0 80'",
        label="Positions (m)",
        needs=(SEVERAL_BRANCHES, _APART),
    ),
)
ALTERNATIVES = ("spacing", "positions", "branch_correlation")


def count(values: Mapping[str, Any]) -> int | None:
    """How many antennas these channel keywords place, if they place any."""
    if "positions" not in values:
        return values.get("branches", 2) if "spacing" in values else None
    placed = len(values["positions"])
    if values.get("branches", placed) != placed:
        raise ParameterError(
            f"positions has {placed} antennas, but branches = {values['branches']}"
        )
    return placed


def points(values: Mapping[str, Any], antennas: int) -> Array:
    """Coordinates in m, one row for each antenna."""
    if "positions" in values:
        return np.array(values["positions"])
    return values["spacing"] * np.arange(antennas)[:, None]


def separations(values: Mapping[str, Any], antennas: int) -> Array:
    """The distance in m between each pair."""
    places = points(values, antennas)
    return np.linalg.norm(places[:, None] - places, axis=-1)
