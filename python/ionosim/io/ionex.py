"""Maps of vertical TEC in the IONEX format, as the IGS and its centres publish them."""

import gzip
import subprocess
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

from ionosim._util.arrays import Array
from ionosim._util.files import decoded, read_bytes
from ionosim.errors import ParameterError, located

_MOST_BYTES = 2**26
_MISSING, _VALUE_WIDTH, _LABEL_COLUMN = 9999, 5, 60


@dataclass(frozen=True, eq=False)
class TecMaps:
    times: list[datetime]
    latitudes: Array
    """Degrees, rising, as the longitudes are."""
    longitudes: Array
    tec: Array
    """TECU, of shape (times, latitudes, longitudes); NaN where there is none."""
    height: float
    """m, of the thin shell that the maps stand for."""

    def at(self, latitude: float, longitude: float, moment: datetime) -> float:
        """Between two maps, each turned with the Sun, as the format's description advises."""
        if not self.times[0] <= moment <= self.times[-1]:
            raise ParameterError(
                f"its maps run from {self.times[0]} to {self.times[-1]}, and do not hold "
                f"{moment:%Y-%m-%d %H:%M}"
            )
        ages = np.array([(moment - time).total_seconds() for time in self.times])
        place = float(np.interp(0, -ages, np.arange(len(ages))))
        weights = {int(place): 1 - place % 1, int(place) + 1: place % 1}
        turns = ages / 240 * self._is_global
        tec = sum(
            weight * self._on_map(index, latitude, longitude + turns[index])
            for index, weight in weights.items()
            if weight
        )
        if np.isnan(tec):
            raise ParameterError(f"its maps have no TEC at {latitude:.1f}, {longitude:.1f}")
        return float(tec)

    @property
    def _is_global(self) -> bool:
        return bool(np.ptp(self.longitudes) > 350)

    def _on_map(self, index: int, latitude: float, longitude: float) -> float:
        east = self.longitudes[0] + (longitude - self.longitudes[0]) % 360
        period, outside = (360, None) if self._is_global else (None, np.nan)
        column = [
            np.interp(east, self.longitudes, row, None, outside, period) for row in self.tec[index]
        ]
        return float(np.interp(latitude, self.latitudes, column, outside, outside))


def read_ionex(path: Path) -> TecMaps:
    """Plain, or packed as .gz or .Z."""
    with located(str(path)):
        lines = decoded(_unpacked(path)).splitlines()
        if not any("IONEX VERSION" in line for line in lines[:20]):
            raise ParameterError("is no IONEX file: the line IONEX VERSION / TYPE is missing")
        try:
            return _parse(iter(lines))
        except (ValueError, KeyError, IndexError, StopIteration) as error:
            cause = "it ends within a map" if isinstance(error, StopIteration) else error
            raise ParameterError(f"is a damaged IONEX file: {cause}") from None


def _unpacked(path: Path) -> bytes:
    data = read_bytes(path, _MOST_BYTES)
    try:
        if data.startswith(b"\x1f\x8b"):
            with gzip.open(path) as stream:
                data = stream.read(_MOST_BYTES + 1)
        elif data.startswith(b"\x1f\x9d"):
            with subprocess.Popen(["gzip", "-dc", "--", path], stdout=subprocess.PIPE) as program:
                assert program.stdout
                data = program.stdout.read(_MOST_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise ParameterError(f"cannot be unpacked: {error}") from None
    if len(data) > _MOST_BYTES:
        raise ParameterError(f"is too large: the limit is {_MOST_BYTES} bytes, unpacked")
    return data


def _parse(lines: Iterator[str]) -> TecMaps:
    header = {"EXPONENT": "-1"}
    while "END OF HEADER" not in (line := next(lines)):
        header[line[_LABEL_COLUMN:].strip()] = line[:_LABEL_COLUMN]
    height, highest, _ = _numbers(header["HGT1 / HGT2 / DHGT"])
    if height != highest:
        raise ParameterError("holds maps at several heights, and only those of one shell are read")
    latitudes, longitudes = (_axis(header[f"{n}1 / {n}2 / D{n}"]) for n in ("LAT", "LON"))
    exponent, times, maps = int(header["EXPONENT"]), [], []
    for line in lines:
        if "START OF TEC MAP" not in line:
            continue
        year, month, day, *clock = map(float, next(lines).split()[:6])
        since_midnight = timedelta(seconds=float(np.dot(clock, [3600, 60, 1])))
        times.append(datetime(int(year), int(month), int(day)) + since_midnight)
        rows = []
        while "END OF TEC MAP" not in (line := next(lines)):
            if "EXPONENT" in line:
                exponent = int(line.split()[0])
            elif "LAT/LON1" in line:
                rows.append(_row(lines, len(longitudes)) * 10.0**exponent)
        maps.append(np.reshape(rows, (len(latitudes), len(longitudes))))
    north, east = np.argsort(latitudes), np.argsort(longitudes)
    tec = np.stack(maps)[:, north][:, :, east]
    return TecMaps(times, latitudes[north], longitudes[east], tec, 1e3 * height)


def _numbers(text: str) -> list[float]:
    return [float(text[start : start + 6]) for start in (2, 8, 14)]


def _axis(text: str) -> Array:
    first, last, step = _numbers(text)
    return np.linspace(first, last, round((last - first) / (step or 1)) + 1)


def _row(lines: Iterator[str], count: int) -> Array:
    values: list[int] = []
    while len(values) < count:
        line = next(lines).rstrip()
        values += [int(line[at : at + _VALUE_WIDTH]) for at in range(0, len(line), _VALUE_WIDTH)]
    return np.where(np.equal(values, _MISSING), np.nan, values)
