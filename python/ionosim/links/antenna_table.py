"""An antenna's pattern against elevation, by name or as the user's table, on HF and medium wave."""

import functools
import math
import numbers
import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from ionosim._util.arrays import Array, Values
from ionosim._util.files import read_text
from ionosim._util.table import under_heading
from ionosim.config.fields import Field, Real, rows_from_text
from ionosim.config.file_keywords import TABLE_SUFFIXES
from ionosim.errors import ParameterError, located, unknown
from ionosim.physics import antennas, medium_wave

CSV_VERSION = 1
Table = tuple[tuple[float, float], ...]
_ELEVATION, _GAIN = Real("elevation", "", "deg", 0, 90), Real("gain_db", "", "dB", -math.inf, 60)
_FIELD = Real("field", "", "", 0, 1e6)
_NULL = -200.0
_MOST_ROWS, _MOST_BYTES = 1000, 2**18

Pattern = str | float | Table
_HF_PATTERNS = {
    "isotropic": lambda elevation, _: np.zeros_like(elevation),
    "dipole": functools.partial(antennas.horizontal_dipole, height=0.5),
    "low-dipole": functools.partial(antennas.horizontal_dipole, height=0.2),
    "monopole": antennas.monopole,
}
_ONE_GAIN = re.compile(r"\s*([-+−]?[\d.]+)\s*(dB[id]?)?\s*", re.IGNORECASE)

_MEDIUM_WAVE_PATTERNS = {
    "monopole": medium_wave.monopole,
    "anti-fading": medium_wave.anti_fading,
    "isotropic": np.zeros_like,
}
_DEEPEST_HORIZON = 15


@dataclass(frozen=True)
class AntennaTable(Field):
    """A name, rows of degrees and dB, or a CSV file of them."""

    names: ClassVar[tuple[str, ...]] = ()

    def read(self, value: Any) -> str | Table:
        if isinstance(value, str) and value.strip().lower() in self.names:
            return value.strip().lower()
        if isinstance(value, str | os.PathLike):
            if Path(value).suffix.lower() in TABLE_SUFFIXES:
                with located(os.fspath(value)):
                    return self._checked(_csv_rows(Path(value)))
            if not any(character.isdigit() for character in str(value)):
                raise unknown(self.name, value, [*self.names, "FILE.csv"])
        rows = rows_from_text(str(value)) if isinstance(value, str | os.PathLike) else value
        rows = rows.tolist() if isinstance(rows, np.ndarray) else rows
        if not isinstance(rows, list | tuple) or not all(
            isinstance(row, list | tuple) and len(row) == 2 for row in rows
        ):
            raise self.refusal(value, "is not a name, a CSV file, or rows of degrees and dB")
        with located(self.name):
            return self._checked([(_ELEVATION.read(at), _GAIN.read(gain)) for at, gain in rows])

    def _checked(self, rows: list[tuple[float, float]]) -> Table:
        if not 2 <= len(dict(rows)) == len(rows) <= _MOST_ROWS or min(rows)[0] or max(rows)[0] < 80:
            raise ParameterError(
                f"a pattern has 2 to {_MOST_ROWS} different elevations, from 0° to 80° or more"
            )
        return tuple(sorted((angle, max(gain, _NULL)) for angle, gain in rows))


def _csv_rows(path: Path) -> list[tuple[float, float]]:
    def is_heading(names: list[str]) -> bool:
        return "elevation" in names and bool({"gain_db", "gain", "field"} & set(names))

    rows, lines = [], read_text(path, _MOST_BYTES).splitlines()
    wanted = "the columns elevation and gain_db or field"
    for where, columns, line in under_heading(lines, is_heading, wanted, CSV_VERSION):
        with located(where):
            if cells := columns.with_units(line):
                level = cells.get("gain_db", cells.get("gain", "")).replace("dBi", "dB")
                if "field" in cells and not level:
                    level = str(20 * np.log10(max(_FIELD.read(cells["field"]), 1e-9)))
                rows.append((_ELEVATION.read(cells.get("elevation", "")), _GAIN.read(level)))
    return rows


@dataclass(frozen=True)
class Antenna(AntennaTable):
    """An HF antenna's gain, which may also be one number."""

    names = tuple(_HF_PATTERNS)

    def read(self, value: Any) -> Any:
        found = _ONE_GAIN.fullmatch(value) if isinstance(value, str) else None
        if found or isinstance(value, numbers.Real):
            gain_dbi = Real(self.name, "", "dB", -60, 40).read(found[1] if found else value)
            return gain_dbi + antennas.DIPOLE_GAIN * str(value).strip().lower().endswith("dbd")
        return super().read(value)

    @property
    def allowed(self) -> str:
        return f"{', '.join(self.names)}, a gain in dBi or dBd, or a table"


def gain_dbi(pattern: Pattern, elevation: Array, frequency: Values) -> Values:
    """dBi at these degrees and Hz."""
    if isinstance(pattern, str):
        return _HF_PATTERNS[pattern](elevation, frequency)  # type: ignore[operator]
    if isinstance(pattern, float):
        return pattern
    return _interpolated(pattern, elevation)


@dataclass(frozen=True)
class ElevationPattern(AntennaTable):
    """A medium-wave antenna's field, over that at the horizon."""

    names = tuple(_MEDIUM_WAVE_PATTERNS)

    def _checked(self, rows: list[tuple[float, float]]) -> Table:
        table = super()._checked(rows)
        if (
            max(gain_over_horizon for _, gain_over_horizon in table)
            > table[0][1] + _DEEPEST_HORIZON
        ):
            raise ParameterError(
                "the pattern has a null at the horizon, where it feeds the ground wave: "
                "give the one over perfect ground"
            )
        return table


def gain_over_horizon(pattern: str | Table, angle: Values) -> Values:
    """dB against the horizon."""
    if isinstance(pattern, str):
        return _MEDIUM_WAVE_PATTERNS[pattern](angle)  # type: ignore[operator]
    return _interpolated(pattern, angle, against=pattern[0][1])


def _interpolated(table: Table, elevation: Values, against: float = 0.0) -> Values:
    """In dB over `against`. A table is interpolated in field strength."""
    angles, gains = np.transpose(table)
    return 20 * np.log10(np.interp(elevation, angles, 10 ** ((gains - against) / 20)))
