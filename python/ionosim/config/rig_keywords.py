"""The keywords of the radios at the two ends: from the amplifier to the sample clock."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from ionosim.config.conditions import Given, Holds, Is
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
    "for audio: the radios' sideband; on the lower one, a Doppler shift is reversed",
    ("upper", "lower"),
    label="Sideband",
    default="upper",
    needs=(
        Holds(
            "a path that fades, shifts or turns the phase, or phase_noise",
            lambda now: any(map(_turns_the_phase, now.profile)) or now.values.get("phase_noise"),
        ),
    ),
)
SSB_FILTER = Passband(
    "ssb_filter",
    "for audio: the receiver's passband in Hz, such as 300:3000, which shapes the noise too",
    label="SSB band (Hz)",
    unset="no filter",
)
CLOCK_ERROR = Real(
    "clock_error",
    "the error of the receiver's sample clock; a positive one gives more samples",
    "ppm",
    -1e4,
    1e4,
    label="Clock error",
    default=0.0,
)
AMPLIFIER_BACKOFF = Real(
    "amplifier_backoff",
    "the input back-off of the amplifier: its saturated power over signal_power",
    "dB",
    -40,
    60,
    label="PA back-off",
    unset="a linear amplifier",
)
AMPLIFIER_SMOOTHNESS = Real(
    "amplifier_smoothness",
    "the smoothness factor p of the Rapp model; a larger one gives a sharper knee",
    "",
    0.5,
    100,
    label="PA knee p",
    default=2.0,
    needs=(Given("amplifier_backoff"),),
)
_ALC = (Holds("an alc_overshoot above 0", lambda now: now.values.get("alc_overshoot")),)
ALC_FIELDS = (
    Real(
        "alc_overshoot",
        "the excess gain with which a transmission starts, until the ALC has taken it back",
        "dB",
        0,
        20,
        label="ALC overshoot",
        default=0.0,
    ),
    Real(
        "alc_attack",
        "the time constant with which the ALC's overshoot dies away",
        "s",
        1e-6,
        10,
        label="ALC attack",
        default=0.025,
        needs=_ALC,
    ),
    Real(
        "alc_release",
        "the time constant with which the ALC's excess gain returns in a pause",
        "s",
        1e-6,
        10,
        label="ALC release",
        default=0.5,
        needs=_ALC,
    ),
)
_AGC_TIMES = {"data": (0.01, 0.025), "voice": (0.03, 1.0)}
_AGC = (Is("agc", *_AGC_TIMES),)
AGC = Choice(
    "agc",
    "the receiver's AGC, which brings a steady carrier to signal_power",
    ("off", *_AGC_TIMES),
    label="AGC",
    default="off",
)
AGC_ATTACK = Real(
    "agc_attack",
    "the time constant of the AGC's detector while the envelope rises",
    "s",
    1e-6,
    10,
    label="AGC attack",
    unset="10 ms for data, 30 ms for voice",
    needs=_AGC,
)
AGC_RELEASE = Real(
    "agc_release",
    "the time constant of the AGC's detector while the envelope falls",
    "s",
    1e-6,
    10,
    label="AGC release",
    unset="25 ms for data, 1 s for voice",
    needs=_AGC,
)
AGC_MAX_GAIN = Real(
    "agc_max_gain",
    "the largest gain that the AGC gives a weak signal",
    "dB",
    0,
    120,
    label="AGC max. gain",
    default=30.0,
    needs=_AGC,
)
PHASE_NOISE_FIELDS = (
    Real(
        "phase_noise",
        "the rms phase error of the receiver's oscillator",
        "deg",
        0,
        180,
        label="Phase noise, rms",
        default=0.0,
    ),
    Real(
        "phase_noise_bw",
        "the offset up to which the phase noise is flat; beyond, it falls by 20 dB a decade",
        "Hz",
        1e-3,
        1e8,
        label="Noise corner",
        default=100.0,
        needs=(Holds("a phase_noise above 0", lambda now: now.values.get("phase_noise")),),
    ),
)
AGC_FIELDS = (AGC, AGC_ATTACK, AGC_RELEASE, AGC_MAX_GAIN)
TRANSMITTER_FIELDS = (AMPLIFIER_BACKOFF, AMPLIFIER_SMOOTHNESS, *ALC_FIELDS)
RECEIVER_FIELDS = (*AGC_FIELDS, *PHASE_NOISE_FIELDS, SSB_FILTER)
AUDIO_FIELDS = (SIDEBAND, SSB_FILTER)
FIELDS = (*AUDIO_FIELDS, CLOCK_ERROR, *TRANSMITTER_FIELDS, *AGC_FIELDS, *PHASE_NOISE_FIELDS)


def has_agc(values: Mapping[str, Any]) -> bool:
    return AGC.of(values) != "off"


def agc_times(values: Mapping[str, Any]) -> tuple[float, float]:
    """The attack and the release in s, of an AGC that is on."""
    attack, release = _AGC_TIMES[values["agc"]]
    return values.get("agc_attack", attack), values.get("agc_release", release)


def is_for_audio(keywords: Mapping[str, Any]) -> bool:
    return any(field.name in keywords for field in AUDIO_FIELDS)


def check_signal(values: Mapping[str, Any], audio: bool) -> None:
    if is_for_audio(values) and not audio:
        raise ParameterError("sideband and ssb_filter are for audio, but the input is IQ")
