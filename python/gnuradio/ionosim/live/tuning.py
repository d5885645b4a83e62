"""What a radio is asked for, and the checks of what it answers."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ionosim._util.units import pretty
from ionosim.errors import warn

_RATE_TOLERANCE = 1e-5
_LEAST_FREQUENCY_TOLERANCE, _FREQUENCY_TOLERANCE = 10.0, 5e-8
"""Hz, and a share: the steps of a synthesiser."""
_TX_GAIN_TOLERANCE, _RX_GAIN_TOLERANCE = 0.5, 2.0
"""dB"""
_BANDWIDTH_TOLERANCE = 0.1


@dataclass(frozen=True)
class Tuning:
    """Besides frequency and gain. None leaves the radio's own choice."""

    gains: Mapping[str, float] = field(default_factory=dict)
    """dB by the name of the stage."""
    antenna: str | None = None
    bandwidth: float | None = None
    channel: int = 0
    lo_offset: float = 0.0
    clock_source: str | None = None
    dc_correction: bool | None = None
    agc: bool = False


class ReadBack:
    """Gathers a radio's settings, and raises ValueError at one that is not as asked.

    A setting of None is one that the driver does not tell.
    """

    def __init__(self, radio: str, transmits: bool) -> None:
        self._radio, self._transmits = radio, transmits
        self.settings: dict[str, Any] = {}

    def rate(self, asked: float, found: float) -> None:
        self.settings["sample_rate"] = found
        if abs(found / asked - 1) > _RATE_TOLERANCE:
            raise ValueError(f"it runs at {found:.9g} S/s, not {asked:.9g}; give that --rate")

    def frequency(self, asked: float, found: float | None, name: str = "frequency") -> None:
        tolerance = max(_LEAST_FREQUENCY_TOLERANCE, _FREQUENCY_TOLERANCE * asked)
        if self._is_told(name, found) and not abs((found or 0) - asked) <= tolerance:
            raise ValueError(f"it tunes to {_hertz(found or 0)}, not {_hertz(asked)}")

    def gain(self, asked: float | None, found: float | None, stage: str = "") -> None:
        name = f"{stage} gain".strip()
        if asked is None:
            self.settings[name] = found
        elif self._is_told(name, found):
            tolerance = _TX_GAIN_TOLERANCE if self._transmits else _RX_GAIN_TOLERANCE
            if not abs((found or 0) - asked) <= tolerance:
                raise ValueError(f"its {name} is {found:g} dB, not {asked:g}")

    def bandwidth(self, asked: float, found: float | None) -> None:
        if self._is_told("bandwidth", found) and not math.isclose(
            found or 0, asked, rel_tol=_BANDWIDTH_TOLERANCE
        ):
            raise ValueError(f"its bandwidth is {_hertz(found or 0)}, not {_hertz(asked)}")

    def choice(self, name: str, asked: object, found: object) -> None:
        if asked is None:
            self.settings[name] = found
        elif self._is_told(name, found) and found != asked:
            raise ValueError(f"its {name} is {shown(found)}, not {shown(asked)}")

    def _is_told(self, name: str, found: object) -> bool:
        self.settings[name] = found
        if found is None:
            warn(f"{self._radio} does not tell its {name}, so that is unchecked")
        return found is not None


def require_within(name: str, value: float, ranges: list[tuple[float, float]], unit: str) -> None:
    """Before a setting is made, since drivers clip or ignore it. No ranges allow everything."""
    if ranges and not any(low <= value <= high for low, high in ranges):
        lowest, highest = min(low for low, _ in ranges), max(high for _, high in ranges)
        raise ValueError(
            f"a {name} of {pretty(value, unit, 9)} is outside its range of "
            f"{pretty(lowest, unit, 9)} to {pretty(highest, unit, 9)}"
        )


def describe(settings: Mapping[str, Any]) -> str:
    """In one line."""
    parts = []
    for name, value in settings.items():
        if value is None:
            continue
        unit = "dB" if name.endswith("gain") else "S/s" if name == "sample_rate" else "Hz"
        text = pretty(value, unit, 10) if isinstance(value, float) else shown(value)
        parts.append(f"{name.replace('_', ' ')} {text}")
    return ", ".join(parts)


def shown(value: object) -> str:
    return ("on" if value else "off") if isinstance(value, bool) else str(value)


def _hertz(frequency: float) -> str:
    return pretty(frequency, "Hz", 10)
