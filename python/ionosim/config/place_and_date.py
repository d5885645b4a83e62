"""Kinds of parameter for a place on the Earth and a moment in UTC."""

import contextlib
import re
from dataclasses import dataclass
from datetime import date, datetime, timezone
from typing import Any

import numpy as np

from ionosim.config.fields import Field, Real

_LOCATOR = re.compile(r"[A-R]{2}\d\d(?:[A-X]{2}(?:\d\d(?:[A-X]{2})?)?)?")
_LOCATOR_DIVISIONS = 18, 10, 24, 10, 24
_ANGLE = r"([-+]?\d+(?:\.\d*)?(?:E-\d+)?)\s*°?\s*"
_COORDINATES = re.compile(
    rf"[(\[]?\s*{_ANGLE}([NS]?)(?:\s*[,;]\s*|\s+|(?<=[NS])){_ANGLE}([EW]?)[)\]]?"
)
_ISO_DATE = re.compile(
    r"(\d{4}-\d\d-\d\d)(?:[T ](\d\d?)(:\d\d(?::\d\d)?)?(\.\d+)?)?\s*(Z|UTC?|[-+]\d\d:\d\d)?"
)
_YEARS = 1900, 2100


@dataclass(frozen=True)
class Place(Field):
    """Degrees north and east, or a Maidenhead locator, which stands for its square's middle."""

    def read(self, value: Any) -> tuple[float, float]:
        pair = self._from_text(value) if isinstance(value, str) else value
        if not isinstance(pair, list | tuple | np.ndarray) or np.shape(pair) != (2,):
            raise self.refusal(value, f"is not {self.allowed}")
        north = Real(f"the latitude of {self.name}", "", "deg", -90, 90).read(pair[0])
        east = Real(f"the longitude of {self.name}", "", "deg", -180, 360).read(pair[1])
        return north, east - 360 if east > 180 else east

    @property
    def allowed(self) -> str:
        return "a latitude and longitude such as 51.51,-0.13, or a locator such as IO91wm"

    def text(self, value: Any) -> str:
        north, east = value
        return f"{abs(north):.2f}°{'NS'[north < 0]} {abs(east):.2f}°{'EW'[east < 0]}"

    def _from_text(self, value: str) -> list[float] | None:
        text = value.strip().upper().replace("−", "-")
        if _LOCATOR.fullmatch(text):
            return _middle_of(text)
        if not (found := _COORDINATES.fullmatch(text)):
            return None
        parts = [(float(found[1]), found[2]), (float(found[3]), found[4])]
        if any(angle < 0 and side for angle, side in parts):
            raise self.refusal(value, "has both a minus and a compass point: give one")
        return [-angle if side in ("S", "W") else angle for angle, side in parts]


@dataclass(frozen=True)
class Date(Field):
    """It is kept as ISO text in UTC, which `datetime.fromisoformat` reads."""

    def read(self, value: Any) -> str:
        moment = _from_text(value) if isinstance(value, str) else value
        if type(moment) is date:
            moment = datetime(moment.year, moment.month, moment.day)
        if not isinstance(moment, datetime) or not _YEARS[0] <= moment.year <= _YEARS[1]:
            raise self.refusal(value, f"is not {self.allowed}")
        if moment.tzinfo:
            moment = moment.astimezone(timezone.utc).replace(tzinfo=None)
        return moment.isoformat()

    @property
    def allowed(self) -> str:
        return f"a time in UTC such as 2024-03-15T12:00, from {_YEARS[0]} to {_YEARS[1]}, or now"


def utc_text(moment: datetime, down_to: str = "seconds") -> str:
    return f"{moment.isoformat(timespec=down_to)}Z"


def _middle_of(locator: str) -> list[float]:
    shares, size = np.zeros(2), 1.0
    for index, divisions in enumerate(_LOCATOR_DIVISIONS[: len(locator) // 2]):
        size /= divisions
        first = "0" if divisions == 10 else "A"
        shares += [size * (ord(sign) - ord(first)) for sign in locator[2 * index : 2 * index + 2]]
    east, north = shares + size / 2 - 0.5
    return [round(180 * north, 6), round(360 * east, 6)]


def _from_text(value: str) -> datetime | None:
    if (text := value.strip().upper()) == "NOW":
        return datetime.now(timezone.utc).replace(microsecond=0)
    if found := _ISO_DATE.fullmatch(text):
        day, hour, rest, fraction, zone = found.groups("")
        clock = f"{hour:0>2}{rest or ':00'}{f'{fraction:0<7}'[:7] if fraction else ''}"
        with contextlib.suppress(ValueError):
            if not fraction or len(rest) > 3:
                return datetime.fromisoformat(f"{day}T{clock}{zone if ':' in zone else ''}")
    return None
