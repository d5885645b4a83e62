"""A SoapySDR radio, set up and read back."""

from typing import Any

from gnuradio import soapy
from gnuradio.ionosim.live.tuning import ReadBack, Tuning, require_within

_HACKRF_STREAM = "buffers=4"
"""Each holds 131072 samples, and there are 15 unless it is told."""
_HACKRF_LNA_STEP, _HACKRF_HIGHEST_LNA = 8, 40
_HACKRF_HIGHEST_GAINS = {True: 47, False: 102}
"""dB, by whether it transmits."""


def open_soapy(
    arguments: str,
    driver: str | None,
    transmits: bool,
    sample_rate: float,
    frequency: float,
    gain: float | None,
    tuning: Tuning,
    found: ReadBack,
) -> Any:
    if not driver:
        raise ValueError("name the driver, as in soapy:driver=hackrf")
    # GNU Radio opens all channels up to the one that is wanted.
    channel, count = tuning.channel, tuning.channel + 1
    radio = (soapy.sink if transmits else soapy.source)(
        arguments,
        "fc32",
        count,
        "",
        _HACKRF_STREAM if driver == "hackrf" and transmits else "",
        [f"OFFSET={tuning.lo_offset!r}" if tuning.lo_offset else ""] * count,
        [""] * count,
    )
    if tuning.clock_source:
        radio.set_clock_source(tuning.clock_source)
        found.choice("clock source", tuning.clock_source, radio.get_clock_source() or None)
    ranges = [(span.minimum(), span.maximum()) for span in radio.get_frequency_range(channel)]
    require_within("frequency", frequency, ranges, "Hz")
    for each in range(count):
        radio.set_sample_rate(each, sample_rate)
        radio.set_frequency(each, frequency)
        if each != channel and transmits:
            radio.set_gain(each, radio.get_gain_range(each).minimum())
    if tuning.antenna:
        radio.set_antenna(channel, tuning.antenna)
    if tuning.bandwidth:
        radio.set_bandwidth(channel, tuning.bandwidth)
    if not transmits:
        _set_receiver(radio, tuning, found)
    stages = _set_gains(radio, driver == "hackrf", transmits, gain, tuning)

    # A driver that does not know an answer gives 0 or nothing.
    found.rate(sample_rate, radio.get_sample_rate(channel))
    found.frequency(frequency, radio.get_frequency(channel) or None)
    names, total = radio.list_gains(channel), radio.get_gain(channel)
    is_told = names or total != radio.get_gain_range(channel).minimum() or total == gain
    found.gain(gain, total if is_told else None)
    for name in names if len(names) > 1 or stages else ():
        found.gain(stages.get(name), radio.get_gain(channel, name), name)
    found.choice("antenna", tuning.antenna, radio.get_antenna(channel) or None)
    if tuning.bandwidth:
        found.bandwidth(tuning.bandwidth, radio.get_bandwidth(channel) or None)
    return radio


def _set_receiver(radio: Any, tuning: Tuning, found: ReadBack) -> None:
    channel = tuning.channel
    if radio.has_gain_mode(channel):
        radio.set_gain_mode(channel, tuning.agc)
        found.choice("AGC", tuning.agc, radio.get_gain_mode(channel))
    elif tuning.agc:
        raise ValueError("it has no AGC")
    if tuning.dc_correction is None:
        return
    if radio.has_dc_offset_mode(channel):
        radio.set_dc_offset_mode(channel, tuning.dc_correction)
        found.choice("DC correction", tuning.dc_correction, radio.get_dc_offset_mode(channel))
    elif tuning.dc_correction:
        raise ValueError("it has no DC correction")


def _set_gains(
    radio: Any, is_hackrf: bool, transmits: bool, gain: float | None, tuning: Tuning
) -> dict[str, float]:
    """Returns the gains of the stages that were set by name."""
    channel, stages = tuning.channel, dict(tuning.gains)
    if is_hackrf:
        # Its driver would spend a total gain on the amplifier, which nobody asked for.
        stages = _hackrf_stages(transmits, gain) | stages
    elif gain is not None:
        _require_gain("gain", gain, radio.get_gain_range(channel))
        radio.set_gain(channel, gain)
    names = radio.list_gains(channel)
    for name, value in stages.items():
        if name not in names:
            raise ValueError(f"it has no gain named {name}, only {', '.join(names) or 'a total'}")
        _require_gain(f"{name} gain", value, radio.get_gain_range(channel, name))
        radio.set_gain(channel, name, value)
    return stages


def _hackrf_stages(transmits: bool, gain: float | None) -> dict[str, float]:
    if gain is None:
        return {"AMP": 0.0}
    if gain > _HACKRF_HIGHEST_GAINS[transmits]:
        raise ValueError(
            f"it has {_HACKRF_HIGHEST_GAINS[transmits]} dB without its amplifier, which stays off "
            "unless you name the gains, as in AMP=14,VGA=40"
        )
    if transmits:
        return {"AMP": 0.0, "VGA": float(round(gain))}
    lna = min(max(round(gain / 2 / _HACKRF_LNA_STEP), 0) * _HACKRF_LNA_STEP, _HACKRF_HIGHEST_LNA)
    return {"AMP": 0.0, "LNA": float(lna), "VGA": 2.0 * round((gain - lna) / 2)}


def _require_gain(name: str, gain: float, span: Any) -> None:
    is_known = span.minimum() < span.maximum()
    require_within(name, gain, [(span.minimum(), span.maximum())] if is_known else [], "dB")
