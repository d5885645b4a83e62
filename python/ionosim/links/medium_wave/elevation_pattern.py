"""A medium-wave antenna's field against elevation, over that at the horizon."""

from dataclasses import dataclass

import numpy as np

from ionosim._util.arrays import Values
from ionosim.errors import ParameterError
from ionosim.links.antenna_table import AntennaTable, Table
from ionosim.physics import medium_wave

_NAMED = {
    "monopole": medium_wave.monopole,
    "anti-fading": medium_wave.anti_fading,
    "isotropic": np.zeros_like,
}
_DEEPEST_HORIZON = 15


@dataclass(frozen=True)
class ElevationPattern(AntennaTable):
    names = tuple(_NAMED)

    def _checked(self, rows: list[tuple[float, float]]) -> Table:
        table = super()._checked(rows)
        if max(gain for _, gain in table) > table[0][1] + _DEEPEST_HORIZON:
            raise ParameterError(
                "the pattern has a null at the horizon, where it feeds the ground wave: "
                "give the one over perfect ground"
            )
        return table


def gain(pattern: str | Table, angle: Values) -> Values:
    """dB against the horizon. A table is interpolated in field strength."""
    if isinstance(pattern, str):
        return _NAMED[pattern](angle)  # type: ignore[operator]
    angles, gains = np.transpose(pattern)
    return 20 * np.log10(np.interp(angle, angles, 10 ** ((gains - gains[0]) / 20)))
