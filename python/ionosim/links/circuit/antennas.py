"""An HF antenna's gain against elevation: by name, as one number, or as the user's table."""

import functools
import numbers
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from ionosim._util.arrays import Array, Values
from ionosim.config.fields import Real
from ionosim.links.antenna_table import AntennaTable, Table
from ionosim.physics import antennas

Pattern = str | float | Table
_NAMED = {
    "isotropic": lambda elevation, _: np.zeros_like(elevation),
    "dipole": functools.partial(antennas.horizontal_dipole, height=0.5),
    "low-dipole": functools.partial(antennas.horizontal_dipole, height=0.2),
    "monopole": antennas.monopole,
}
_ONE_GAIN = re.compile(r"\s*([-+−]?[\d.]+)\s*(dB[id]?)?\s*", re.IGNORECASE)


@dataclass(frozen=True)
class Antenna(AntennaTable):
    names = tuple(_NAMED)

    def read(self, value: Any) -> Any:
        found = _ONE_GAIN.fullmatch(value) if isinstance(value, str) else None
        if found or isinstance(value, numbers.Real):
            gain = Real(self.name, "", "dB", -60, 40).read(found[1] if found else value)
            return gain + antennas.DIPOLE_GAIN * str(value).strip().lower().endswith("dbd")
        return super().read(value)

    @property
    def allowed(self) -> str:
        return f"{', '.join(self.names)}, a gain in dBi or dBd, or a table"


def gain(pattern: Pattern, elevation: Array, frequency: Values) -> Values:
    """dBi at these degrees and Hz. A table is interpolated in field strength."""
    if isinstance(pattern, str):
        return _NAMED[pattern](elevation, frequency)  # type: ignore[operator]
    if isinstance(pattern, float):
        return pattern
    angles, gains = np.transpose(pattern)
    return 20 * np.log10(np.interp(elevation, angles, 10 ** (gains / 20)))
