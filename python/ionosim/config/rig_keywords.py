"""The keywords of the radios at the two ends: sideband, passband and sample clock."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ionosim.config.conditions import Holds
from ionosim.config.fields import Choice, Field, Real
from ionosim.errors import ParameterError
from ionosim.model.profile import Path

_EDGE = Real("ssb_filter", "", "Hz", 0, 1e9)


@dataclass(frozen=True)
class Passband(Field):
    """A pair of edges, or text such as '300:3000'."""

    def read(self, value: Any) -> tuple[float, float]:
        edges = (
            value.replace("-", ":").replace(",", ":").split(":")
            if isinstance(value, str)
            else value
        )
        if isinstance(edges, list | tuple) and len(edges) == 2:
            low, high = map(_EDGE.read, edges)
            if low < high:
                return low, high
        raise self.refusal(value, "is not a low and a high edge in Hz, such as 300:3000")


def _turns_the_phase(path: Path) -> bool:
    moves = path.fades or path.doppler_shift or path.doppler_rate or path.dispersion
    return bool(
        moves or path.phase or path.carrier_phase or any(factor.imag for factor in path.outputs)
    )


SIDEBAND = Choice(
    "sideband",
    "for audio: on the lower sideband, a Doppler shift moves the tones the other way",
    ("upper", "lower"),
    label="Sideband",
    default="upper",
    needs=(
        Holds(
            "a path that fades, shifts or turns the phase",
            lambda now: any(map(_turns_the_phase, now.profile)),
        ),
    ),
)
SSB_FILTER = Passband(
    "ssb_filter",
    "for audio: the receiver's passband in Hz, such as 300:3000, which shapes the noise too",
    label="SSB filter (low, high Hz)",
    unset="no filter",
)
CLOCK_ERROR = Real(
    "clock_error",
    "by how much the receiver's sample clock is fast; it then takes more samples",
    "ppm",
    -1e4,
    1e4,
    label="Sample clock error",
    default=0.0,
)
AUDIO_FIELDS = (SIDEBAND, SSB_FILTER)
FIELDS = (*AUDIO_FIELDS, CLOCK_ERROR)


def is_for_audio(keywords: Mapping[str, Any]) -> bool:
    return any(field.name in keywords for field in AUDIO_FIELDS)


def check_signal(values: Mapping[str, Any], audio: bool) -> None:
    if is_for_audio(values) and not audio:
        raise ParameterError("sideband and ssb_filter are for audio, but the input is IQ")
