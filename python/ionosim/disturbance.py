"""The keywords for noise and interference, and the Disturbance that they give."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ionosim.errors import ParameterError
from ionosim.fields import Choice, Field, Real
from ionosim.physics import noise
from ionosim.profile import Disturbance

AUDIO_NOISE_BW = 3000.0
_MOST_INTERFERERS = 64
_OFFSET = Real("interferers", "", "Hz", -5e9, 5e9)
_LEVEL = Real("interferers", "", "dB", -200, 100)


@dataclass(frozen=True)
class Interferers(Field):
    """Pairs of offset and level, or text such as '1kHz:-10; -250:3'."""

    def read(self, value: Any) -> tuple[tuple[float, float], ...]:
        pairs = value
        if isinstance(value, str):
            pairs = [entry.split(":") for entry in value.replace(",", ";").split(";")]
        if not (
            isinstance(pairs, list | tuple)
            and len(pairs) <= _MOST_INTERFERERS
            and all(isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs)
        ):
            reason = f"is not a list of up to {_MOST_INTERFERERS} pairs of offset and dB: 1k:-10"
            raise self.refusal(value, reason)
        return tuple((_OFFSET.read(offset), _LEVEL.read(level)) for offset, level in pairs)


FIELDS = (
    Real("snr", "signal to noise before fading; unset is no noise", "dB", -100, 300, True),
    Real("noise_bw", "in which the SNR holds (the sample rate; audio 3 kHz)", "Hz", 1e-3, 1e12),
    Real("signal_power", "mean |x|² that the SNR refers to", "", 1e-30, 1e20),
    Real("received_power", "instead of an SNR, against ITU-R P.372's noise", "dBm", -200, 30),
    Choice("noise_environment", "with received_power (rural)", tuple(noise.ENVIRONMENTS)),
    Real("noise_frequency", "with received_power (the link's frequency)", "Hz", 0.3e6, 250e6),
    Real("vd", "impulsiveness of the noise in 200 Hz; 1.05 is Gaussian", "dB", 1.04, 14),
    Interferers("interferers", "carriers, as offset:dB against the signal; 1k:-10,-250:3"),
)
RIVALS = ("snr", "received_power")


def make_disturbance(values: Mapping[str, Any], sample_rate: float, audio: bool) -> Disturbance:
    """For audio, it is the real part of this that meets a real signal of `signal_power`."""
    power = values.get("signal_power", 1.0)
    if "received_power" in values:
        in_one_hertz = values["received_power"] - _noise_density(values)
    else:
        band = values.get("noise_bw", AUDIO_NOISE_BW if audio else sample_rate)
        in_one_hertz = values.get("snr", math.inf) + 10 * math.log10(band)
    tones = tuple(
        (offset, math.sqrt((2 if audio else 1) * power * 10 ** (level / 10)))
        for offset, level in values.get("interferers", ())
    )
    return Disturbance(power * sample_rate * 10 ** (-in_one_hertz / 10), values.get("vd"), tones)


def _noise_density(values: Mapping[str, Any]) -> float:
    frequency = values.get("noise_frequency", values.get("frequency"))
    if frequency is None:
        raise ParameterError("received_power needs noise_frequency, the carrier")
    frequency = next(field for field in FIELDS if field.name == "noise_frequency").read(frequency)
    return float(noise.noise_density(values.get("noise_environment", "rural"), frequency))
