"""The keywords of the monitor, for Python, flags and the block alike."""

import re
from dataclasses import dataclass
from typing import Any

from ionosim.errors import ParameterError
from ionosim.fields import Choice, Field, Real, RealList, only_set, read_fields
from ionosim.gnss.readers.tec_csv import clock_seconds, dated_seconds
from ionosim.gnss.signals import CARRIERS
from ionosim.links.link import BANDWIDTH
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
    Real("window", "over which σN is taken (60 s, or ten samples)", "s", 0.1, 3600),
    Real(
        "cutoff", "between mean and small scales (0.1 Hz, or a tenth of the rate)", "Hz", 1e-4, 10
    ),
    Real("min_elevation", "the mask (20)", "deg", 0, 90),
    Real("min_lock", "the mask (raw phase 5, TEC and S4 60, σφ 240)", "s", 0, 1e5),
    _Satellites("satellite", "only these, such as G07,E11 or G"),
    _Moment("start", "only from this time, such as 21:30 or 2024-01-10T21:30"),
    _Moment("end", "only up to this time"),
    RealList("position", "latitude,longitude, if the data lacks them", "deg", -360, 360),
)
LINK = (
    Real("frequency", "your carrier (GPS L1)", "Hz", 20e6, 100e9),
    Real("elevation", "of your satellite (that of each GNSS satellite)", "deg", 1, 90),
    BANDWIDTH,
    *(field for field in SatelliteLink.fields if field.name in _OF_THE_LINK),
    Real("drift_speed", "of the irregularities (100)", "m/s", 0.1, 1e4),
    Choice("mapping", "between slant and vertical (thin-shell)", ("flat", "thin-shell")),
)
REPLAY = (
    Choice("follow", "which satellite, in each window (worst)", ("worst", "median", "highest")),
    Real("speedup", "of the replay against the record (1)", "", 1e-3, 1e6),
)
FIELDS = (*PROCESSING, *LINK, *REPLAY)
_DEFAULTS = {
    "min_elevation": 20.0,
    "frequency": CARRIERS["1"],
    **{name: SatelliteLink.defaults[name] for name in _OF_THE_LINK},
    "drift_speed": 100.0,
    "mapping": "thin-shell",
    "follow": "worst",
    "speedup": 1.0,
}


def read(keywords: dict[str, Any]) -> dict[str, Any]:
    values = _DEFAULTS | only_set(read_fields(keywords, FIELDS, "parameter"))
    position = values.get("position", (0, 0))
    if len(position) != 2 or abs(position[0]) > 90:
        raise ParameterError("position takes a latitude and a longitude, in degrees")
    return values
