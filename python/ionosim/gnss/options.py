"""The keywords of the monitor, for Python, flags and the block alike."""

import re
from dataclasses import dataclass
from typing import Any

from ionosim.config.fields import Choice, Field, Real, RealList, defaults, only_set, read_fields
from ionosim.config.link import BANDWIDTH
from ionosim.errors import ParameterError
from ionosim.gnss.readers.tec_csv import clock_seconds, dated_seconds
from ionosim.gnss.signals import CARRIERS
from ionosim.links.satellite import SatelliteLink


@dataclass(frozen=True)
class _Satellites(Field):
    def read(self, value: Any) -> tuple[str, ...]:
        text = " ".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        names = [
            re.fullmatch(r"([A-Z])(\d{0,3})", name) for name in re.findall(r"[^\s,]+", text.upper())
        ]
        if not names or not all(names):
            raise self.refusal(value, "is not a list such as G07,E11, or a system such as G")
        return tuple(name[1] + (name[2] and f"{int(name[2]):02}") for name in names if name)


@dataclass(frozen=True)
class _Moment(Field):
    """Seconds, and whether they count from the GPS epoch and not from the first midnight."""

    def read(self, value: Any) -> tuple[float, bool]:
        try:
            if (seconds := dated_seconds(str(value))) is not None:
                return seconds, True
            if (seconds := clock_seconds(str(value))) is not None:
                return seconds, False
            return Real(self.name, "", "s", 0, 1e10).read(value), False
        except ValueError:
            raise self.refusal(value, "is no time such as 21:30 or 2024-01-10T21:30") from None


_OF_THE_LINK = ("layer_height", "irregularity_size")
PROCESSING = (
    Real(
        "window",
        "the time over which σN, the standard deviation of TEC, is taken",
        "s",
        0.1,
        3600,
        label="Window",
        unset="60 s, or ten samples",
    ),
    Real(
        "cutoff",
        "the frequency that separates the mean TEC from its small-scale fluctuations",
        "Hz",
        1e-4,
        10,
        label="Cutoff",
        unset="0.1 Hz, or a tenth of the rate",
    ),
    Real("min_elevation", "the elevation mask", "deg", 0, 90, label="Elevation mask", default=20.0),
    Real(
        "min_lock",
        "leave out data until the receiver has been locked for this long",
        "s",
        0,
        1e5,
        label="Lock-time mask",
        unset="5 s for raw phase, 60 s for TEC and S4, 240 s for σφ",
    ),
    _Satellites(
        "satellite",
        "use only these satellites or systems, such as G07,E11 or G",
        label="Only satellites",
    ),
    _Moment("start", "use only data from this time on, such as 21:30 or 2024-01-10T21:30"),
    _Moment("end", "use only data up to this time"),
    RealList(
        "position",
        "the receiver's latitude,longitude, if the data lacks them",
        "deg",
        -360,
        360,
        pair_is_list=True,
    ),
)
LINK = (
    Real(
        "frequency",
        "your link's carrier frequency",
        "Hz",
        20e6,
        100e9,
        default=CARRIERS["1"],
        unset="GPS L1",
    ),
    Real(
        "elevation",
        "your satellite's elevation",
        "deg",
        1,
        90,
        label="Link's elevation",
        unset="that of each GNSS satellite",
    ),
    BANDWIDTH,
    *(field for field in SatelliteLink.fields if field.name in _OF_THE_LINK),
    Real("drift_speed", "the speed of the irregularities", "m/s", 0.1, 1e4, default=100.0),
    Choice(
        "mapping",
        "the mapping function between vertical and slant TEC",
        ("flat", "thin-shell"),
        default="thin-shell",
    ),
)
REPLAY = (
    Choice(
        "follow",
        "which satellite the replay follows in each window",
        ("worst", "median", "highest"),
        label="Follow",
        default="worst",
    ),
    Real(
        "speedup",
        "how many times faster than real time the data is replayed",
        "",
        1e-3,
        1e6,
        label="Speed-up of a file",
        default=1.0,
    ),
)
FIELDS = (*PROCESSING, *LINK, *REPLAY)


def read(keywords: dict[str, Any]) -> dict[str, Any]:
    values = defaults(FIELDS) | only_set(read_fields(keywords, FIELDS, "parameter"))
    position = values.get("position", (0, 0))
    if len(position) != 2 or abs(position[0]) > 90:
        raise ParameterError("position takes a latitude and a longitude, in degrees")
    return values
