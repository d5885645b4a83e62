"""The validation of a channel simulator by MIL-STD-188-110C, Appendix E."""

import functools
import math
import secrets
from collections.abc import Callable
from typing import Any

import numpy as np

from ionosim._util.units import pretty
from ionosim.config import keyword_table
from ionosim.config.fields import Real, Switch, by_name, only_set, out_of_range
from ionosim.stages.chain import Chain
from ionosim.verify.bench import (
    AUDIO_EDGE,
    Bench,
    Simulator,
    decibels,
    doppler_spectrum,
    gain_and_snr,
    image_spectrum,
    update_ratio,
)
from ionosim.verify.result import Check, Limit, Verification

BANDWIDTH = Real("bandwidth", "the width of the modem's band", "Hz", 3e3, 24e3, default=3e3)
AUDIO = Switch("audio", "send real audio through SSB radios, and not IQ", default=False)
SNR = Real("snr", "the SNR within the modem's band", "dB", -10, 50, default=10.0)
CHANNEL_KEYWORDS = ("snr", "seed", "latency", "sideband")
"""The standard sets all others."""

STEADY_TIME, FADING_TIME, SPECTRUM_TIME = 20 * 60.0, 2 * 3600.0, 3 * 3600.0
SPREADS = (1.0, 10.0)
SYMBOLS_PER_HERTZ = 0.8
"""2400 symbols a second in each 3 kHz."""
_TONES = {"the centre − 25 %": -0.25, "the centre": 0.0, "the centre + 25 %": 0.25}
_DELAY = 2e-3
_PATHS = {"one path": (0.0,), "two paths": (0.0, _DELAY)}
_FLATNESS, _STEADY_SNR, _FADING_SNR = 0.5, 0.25, 0.5
_MASK = {-20: 1.5, -30: 2.0}
_UPDATES_PER_SPREAD, _SAMPLES_PER_SYMBOL, _LATENCY_MS = 32, 4, 25
_IMAGE_FADES = 600
"""Seconds times spread. The standard states no length for the update rate."""
_HIGHEST_RATE = 1e6


def verify_appendix_e(
    sample_rate: float | str | None = None,
    *,
    bandwidth: float | str = BANDWIDTH.default,
    audio: bool = False,
    snr: float | str = SNR.default,
    seed: int | None = None,
    latency: int | None = None,
    sideband: str | None = None,
    simulator: Callable[..., Simulator] = Chain,
    progress: Callable[[float], object] | None = None,
) -> Verification:
    """Tests the channel against MIL-STD-188-110C Appendix E, the standard for HF simulators.

    It sends 15 hours of tones through the channel, and measures the output.

    Args:
        sample_rate: Samples per second; unset is 4 for each symbol, which is 3.2 × `bandwidth`.
        bandwidth: The width of the modem's band, from 3 to 24 kHz, in Hz. The band lies around 0
            Hz, or in audio from 300 Hz up.
        audio: Whether the samples are real audio and not IQ.
        snr: The SNR to test, in dB within `bandwidth`.
        seed: The seed of the first run; each further run takes the next. Unset draws one.
        latency: As for `ionosim.Channel`, in samples.
        sideband: As for `ionosim.AudioChannel`.
        simulator: What makes the simulator under test. It is called as `ionosim.Chain` is, for each
            run, and only the method `process` of its result is used.
        progress: A function that is called with the fraction that is done.

    Returns:
        A `Verification`.

    Raises:
        ParameterError: If a value is out of range, or the band does not fit the sample rate.
    """
    band, is_audio, level = BANDWIDTH.read(bandwidth), AUDIO.read(audio), SNR.read(snr)
    rate = _sample_rate(sample_rate, band, is_audio)
    fields = by_name(keyword_table.FIELDS)
    first_seed = secrets.randbits(48) if seed is None else fields["seed"].read(seed)
    given = only_set({"latency": latency, "sideband": sideband})
    shared = {"audio": is_audio} | {name: fields[name].read(given[name]) for name in given}
    total = len(_TONES) * STEADY_TIME + sum(
        len(_PATHS) * FADING_TIME + SPECTRUM_TIME + _IMAGE_FADES / spread for spread in SPREADS
    )
    done = 0.0

    def advance(seconds: float) -> None:
        nonlocal done
        done += seconds
        if progress:
            progress(min(done / total, 1))

    # A sideband has no effect on the steady path, which is no cause for a warning here.
    make = functools.partial(simulator, rate, on_warning=None, **shared)
    bench = Bench(rate, band, is_audio, first_seed, make, advance)
    result = Verification(rate, {"bandwidth": band, "snr": level, "seed": first_seed} | shared)
    check_timing(result, bench)  # first, so that a refused keyword is refused at once
    check_steady_path(result, bench, level, STEADY_TIME)
    check_fading_snr(result, bench, level, FADING_TIME)
    for spread in SPREADS:
        check_spectrum(result, bench, spread, SPECTRUM_TIME)
    for spread in SPREADS:
        check_updates(result, bench, spread, _IMAGE_FADES / spread)
    return result


def check_timing(result: Verification, bench: Bench) -> None:
    """The sample rate, and when the two paths of an impulse arrive."""
    per_symbol = bench.sample_rate / (SYMBOLS_PER_HERTZ * bench.bandwidth)
    result.checks.append(Limit("samples a symbol", _SAMPLES_PER_SYMBOL, round(per_symbol, 9), "≥"))
    profile, step = bench.delay_profile(**_fading(_PATHS["two paths"], 1)), 1e3 / bench.sample_rate
    apart = round(_DELAY / 2 * bench.sample_rate)
    # Filters ring at under a tenth of a path's power.
    strong, arrivals = np.flatnonzero(profile > 0.1 * profile.max()), []
    while len(strong):
        peak = strong[0] + int(np.argmax(profile[strong[0] :][:apart]))
        arrivals.append(float(peak * step))
        strong = strong[strong > peak + apart]
    first = arrivals[0] if arrivals else math.nan
    delay = arrivals[1] - first if len(arrivals) == 2 else math.nan
    result.checks.append(Limit("latency, ms", _LATENCY_MS, first, "<"))
    result.checks.append(Check("delay between two paths, ms", _DELAY * 1e3, delay, step))


def check_steady_path(result: Verification, bench: Bench, snr: float, seconds: float) -> None:
    """Flatness and SNR at three tones, for `seconds` each."""
    tones = bench.centre + bench.bandwidth * np.array(list(_TONES.values()))
    noise = {"snr": snr, "noise_bw": bench.bandwidth, "signal_power": 1}
    gains, snrs = zip(
        *(gain_and_snr(bench, tone, seconds, gamma2=math.inf, **noise) for tone in tones),
        strict=True,
    )
    ripple = float(np.max(gains)) - float(np.min(gains))
    name = f"flatness over three tones, {_length(seconds)} each, dB"
    result.checks.append(Limit(name, _FLATNESS, ripple, "≤"))
    result.curves["flatness"] = {
        "x": tones,
        "measured": np.array(gains),
        "tolerance": np.array(_FLATNESS),
    }
    for place, tone, measured in zip(_TONES, tones, snrs, strict=True):
        name = f"SNR at {place}, {_length(seconds)}, dB"
        _add_snr(result, f"steady, {pretty(tone, 'Hz')}", Check(name, snr, measured, _STEADY_SNR))


def check_fading_snr(result: Verification, bench: Bench, snr: float, seconds: float) -> None:
    """On one and two paths at each spread, for `seconds` each."""
    noise = {"snr": snr, "noise_bw": bench.bandwidth, "signal_power": 1}
    for paths, delays in _PATHS.items():
        for spread in SPREADS:
            keywords = _fading(delays, spread) | noise
            _, measured = gain_and_snr(bench, bench.centre, seconds, **keywords)
            name = f"SNR on {paths} at {spread:g} Hz, {_length(seconds)}, dB"
            _add_snr(result, f"{paths}, {spread:g} Hz", Check(name, snr, measured, _FADING_SNR))


def check_spectrum(result: Verification, bench: Bench, spread: float, seconds: float) -> None:
    """Against its own peak, where the Gaussian of `spread` Hz lies 20 and 30 dB down."""
    spectrum = doppler_spectrum(bench, spread, seconds, **_fading((0,), spread))
    shown = np.abs(spectrum.frequencies) < 2.5 * spread
    x, levels = spectrum.frequencies[shown], decibels(spectrum.power[shown])
    ideal = decibels(np.exp(-2 * (x / spread) ** 2))
    with np.errstate(invalid="ignore"):
        levels -= np.mean((levels - ideal)[np.abs(x) < spread / 8])
    marks = []
    for level, tolerance in _MASK.items():
        for sign in (-1, 1):
            offset = sign * spread * math.sqrt(-level * math.log(10) / 20)
            name = f"spectrum of {spread:g} Hz at {offset:+.3g} Hz, {_length(seconds)}, dB"
            result.checks.append(Check(name, level, float(np.interp(offset, x, levels)), tolerance))
            marks.append((offset, level, tolerance))
    result.curves[f"Doppler spectrum, {spread:g} Hz"] = {
        "x": x,
        "measured": levels,
        "theory": ideal,
        "mask": np.array(marks),
    }


def check_updates(result: Verification, bench: Bench, spread: float, seconds: float) -> None:
    """How often the taps of a path with `spread` Hz are renewed."""
    images = image_spectrum(bench, spread, seconds, **_fading((0,), spread))
    ratio = update_ratio(images, spread, _UPDATES_PER_SPREAD)
    name = f"tap updates at {spread:g} Hz, in spreads"
    result.checks.append(Limit(name, _UPDATES_PER_SPREAD, ratio, "≥"))
    shown = images.frequencies < 5 * _UPDATES_PER_SPREAD * spread
    result.curves[f"Images of the tap updates, {spread:g} Hz"] = {
        "x": images.frequencies[shown] / spread,
        "measured": decibels(images.power[shown] / images.power.max()),
        "least": np.array(_UPDATES_PER_SPREAD),
    }


def _sample_rate(given: float | str | None, bandwidth: float, audio: bool) -> float:
    if given is None:
        return float(math.ceil(round(_SAMPLES_PER_SYMBOL * SYMBOLS_PER_HERTZ * bandwidth, 6)))
    rate = keyword_table.SAMPLE_RATE.read(given)
    least = 2 * (bandwidth + 2 * AUDIO_EDGE) if audio else 1.25 * bandwidth
    if not least <= rate <= _HIGHEST_RATE:
        ends = f"{pretty(least, 'S/s')} to {pretty(_HIGHEST_RATE, 'S/s')}"
        raise out_of_range("sample_rate", rate, "S/s", f"{ends} for {pretty(bandwidth, 'Hz')}")
    return rate


def _fading(delays: tuple[float, ...], spread: float) -> dict[str, Any]:
    return {"paths": [{"delay": at, "gamma2": 0, "doppler_spread": spread} for at in delays]}


def _add_snr(result: Verification, label: str, check: Check) -> None:
    result.checks.append(check)
    curve = result.curves.setdefault("snr", {})
    point = {"x": label, "measured": check.measured - check.set, "tolerance": check.tolerance}
    for key, value in point.items():
        curve[key] = np.array([*curve.get(key, ()), value])


def _length(seconds: float) -> str:
    return f"{seconds / 3600:g} h" if seconds >= 3600 else f"{seconds / 60:.3g} min"
