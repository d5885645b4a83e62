"""The keywords for noise and interference, and the Disturbance that they give."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from ionosim._util.arrays import Values
from ionosim.config import interference_keywords, rig_keywords
from ionosim.config.conditions import Either, Given, Holds, Unset
from ionosim.config.fields import Choice, Field, Real
from ionosim.config.timeline import names_ever_set
from ionosim.errors import ParameterError
from ionosim.model.profile import Disturbance
from ionosim.physics import noise

AUDIO_NOISE_BW = 3000.0
REPORTED_NOISE_BW = 3000.0
"""Hz in which a link's report states the SNR."""
AUTO = "auto"
_MOST_INTERFERERS = 64
_OFFSET = Real("interferers", "", "Hz", -5e9, 5e9)
_LEVEL = Real("interferers", "", "dB", -200, 100)


class Budget(NamedTuple):
    """What a link says of the signal and the noise at its receiver."""

    received_power: Values
    """dBm"""
    noise_figure: Values
    """dB above kT0."""

    def snr(self, bandwidth: float) -> Values:
        """dB in so many Hz."""
        density = noise.THERMAL_DBM_PER_HZ + self.noise_figure
        return self.received_power - density - 10 * math.log10(bandwidth)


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


@dataclass(frozen=True)
class SignalPower(Real):
    """A plain power, text such as '-20 dBFS' (against a power of 1), or 'auto'."""

    def read(self, value: Any) -> Any:
        text = value.strip().lower() if isinstance(value, str) else ""
        if text == AUTO:
            return AUTO
        if text.endswith("dbfs"):
            value = 10 ** (Real(self.name, "", "dBFS", -300, 200).read(value) / 10)
        return super().read(value)

    @property
    def allowed(self) -> str:
        return f"{super().allowed}, text in dBFS, or {AUTO}"


_NOISE = Holds("noise above zero", lambda now: now.disturbance.noise_power)
_INTERFERENCE = Holds(
    "interference, an amplifier, an ALC or an AGC",
    lambda now: now.disturbance.tones or set_against_power(now.values),
)
OWN_BUDGET = Holds("a circuit link", lambda now: now.link and now.link.has_budget)
_NO_BUDGET = Holds("no circuit link", lambda now: not OWN_BUDGET.holds(now))

NOISE_BW = Real(
    "noise_bw",
    "the bandwidth in which the SNR holds",
    "Hz",
    1e-3,
    1e12,
    label="SNR bandwidth",
    unset=f"the sample rate; for audio {AUDIO_NOISE_BW / 1e3:g} kHz",
    needs=(Given("snr"), _NOISE),
)
SIGNAL_POWER = SignalPower(
    "signal_power",
    "the input's mean power, to which the SNR and all levels refer: a number, dBFS, or auto",
    "",
    1e-30,
    1e20,
    label="Signal power",
    default=1.0,
    unset="1; files and pipes are measured",
    needs=(Either(_NOISE, _INTERFERENCE),),
)
NOISE_ENVIRONMENT = Choice(
    "noise_environment",
    "the receiver's surroundings, for ITU-R P.372's noise",
    tuple(noise.ENVIRONMENTS),
    label="Noise environment",
    default="rural",
    needs=(Either(Given("received_power"), OWN_BUDGET), Unset("snr")),
)
NOISE_FREQUENCY = Real(
    "noise_frequency",
    "the frequency at which ITU-R P.372's noise is taken",
    "Hz",
    0.3e6,
    250e6,
    label="Noise at",
    unset="that of the link or file",
    needs=(Given("received_power"), _NO_BUDGET),
)
STEADY_FIELDS = (
    Real(
        "snr",
        "the signal-to-noise ratio, before fading",
        "dB",
        -100,
        300,
        True,
        label="SNR",
        unset="no noise; a circuit has its own",
    ),
    NOISE_BW,
    SIGNAL_POWER,
    Real(
        "received_power",
        "the signal's power at the antenna, which sets the SNR against ITU-R P.372's noise",
        "dBm",
        -200,
        30,
        label="Received power",
    ),
    NOISE_ENVIRONMENT,
    NOISE_FREQUENCY,
    Real(
        "vd",
        "Vd, the voltage deviation in 200 Hz, which says how impulsive the noise is",
        "dB",
        1.04,
        14,
        label="Impulsiveness Vd",
        unset="Gaussian noise, which has 1.05 dB",
        needs=(Either(Given("snr", "received_power"), OWN_BUDGET), _NOISE),
    ),
    Interferers(
        "interferers",
        "steady carriers, each as offset:dB relative to the signal, such as 1k:-10,-250:3",
        label="Interferers [(Hz, dB)]",
        unset="none",
    ),
)
"""Those of what the engine itself adds."""
FIELDS = (*STEADY_FIELDS, *interference_keywords.FIELDS)
ALTERNATIVES = ("snr", "received_power")


def set_against_power(values: Mapping[str, Any]) -> list[str]:
    """The keywords that turn on a stage of the rig which needs `signal_power`, now or later."""
    named = names_ever_set(values)
    is_on = {
        "alc_overshoot": values.get("alc_overshoot"),
        "amplifier_backoff": "amplifier_backoff" in values,
        **{name: name in named for name in interference_keywords.SWITCHES},
        "agc": rig_keywords.has_agc(values),
    }
    return [name for name in is_on if is_on[name]]


def make_disturbance(
    values: Mapping[str, Any], sample_rate: float, audio: bool, budget: Budget | None = None
) -> Disturbance:
    """For audio, it is the real part of this that meets a real signal of `signal_power`."""
    follows_power = values.get("signal_power") == AUTO
    power = 1.0 if follows_power else SIGNAL_POWER.of(values)
    in_one_hertz = snr_in_one_hertz(values, sample_rate, audio, budget)
    envelope = (2 if audio else 1) * power
    # A tone below 0 Hz lies in the other sideband.
    tones = tuple(
        (offset, 0.0 if audio and offset < 0 else math.sqrt(envelope * 10 ** (level / 10)))
        for offset, level in values.get("interferers", ())
    )
    return Disturbance(
        power * sample_rate * 10 ** (-in_one_hertz / 10), values.get("vd"), tones, follows_power
    )


def default_noise_bw(sample_rate: float, audio: bool) -> float:
    """The Hz in which an SNR holds if `noise_bw` is not given."""
    return AUDIO_NOISE_BW if audio else sample_rate


def snr_in_one_hertz(
    values: Mapping[str, Any], sample_rate: float, audio: bool, budget: Budget | None
) -> float:
    """dB, for a path of gain 1."""
    if budget:
        return float(budget.snr(1))
    if "received_power" in values:
        return values["received_power"] - _noise_density(values)
    band = values.get("noise_bw", default_noise_bw(sample_rate, audio))
    return values.get("snr", math.inf) + 10 * math.log10(band)


def _noise_density(values: Mapping[str, Any]) -> float:
    frequency = values.get("noise_frequency", values.get("frequency"))
    if frequency is None:
        raise ParameterError("received_power needs noise_frequency, the carrier")
    return float(noise.noise_density(NOISE_ENVIRONMENT.of(values), NOISE_FREQUENCY.read(frequency)))
