"""A USRP, set up and read back."""

import time
from collections.abc import Callable
from typing import Any

import pmt
from gnuradio import uhd
from gnuradio.ionosim.base import PythonBlock
from gnuradio.ionosim.live.tuning import ReadBack, Tuning, require_within

_LOCKING_TIME = 2.0
_LO_TOLERANCE = 0.1
"""Of the offset. A synthesiser has steps, and the rest is made up digitally."""


def open_uhd(
    arguments: str,
    transmits: bool,
    sample_rate: float,
    frequency: float,
    gain: float | None,
    tuning: Tuning,
    found: ReadBack,
) -> Any:
    make = uhd.usrp_sink if transmits else uhd.usrp_source
    radio = make(arguments, uhd.stream_args(cpu_format="fc32", channels=[tuning.channel]))
    if tuning.clock_source:
        radio.set_clock_source(tuning.clock_source, 0)
        found.choice("clock source", tuning.clock_source, radio.get_clock_source(0))
        _await_reference(radio, tuning.clock_source)
    radio.set_samp_rate(sample_rate)
    if tuning.antenna:
        radio.set_antenna(tuning.antenna, 0)
    offset = tuning.lo_offset
    tuned = radio.set_center_freq(uhd.tune_request(frequency, offset) if offset else frequency, 0)
    if tuning.bandwidth:
        radio.set_bandwidth(tuning.bandwidth, 0)
    if not transmits:
        _set_receiver(radio, tuning, found)
    _set_gains(radio, gain, tuning)

    found.rate(sample_rate, radio.get_samp_rate())
    found.frequency(frequency, radio.get_center_freq(0))
    if offset:
        found.settings["LO offset"] = actual = tuned.actual_rf_freq - frequency
        if abs(actual / offset - 1) > _LO_TOLERANCE:
            raise ValueError(f"its LO lies {actual:.9g} Hz off, not {offset:.9g}")
    found.gain(gain, _if_told(lambda: radio.get_gain(0)))
    for name, value in tuning.gains.items():
        found.gain(value, radio.get_gain(name, 0), name)
    found.choice("antenna", tuning.antenna, _if_told(lambda: radio.get_antenna(0)))
    if tuning.bandwidth:
        found.bandwidth(tuning.bandwidth, radio.get_bandwidth(0))
    return radio


class UnderrunCounter(PythonBlock):
    """Takes the messages of a USRP Sink."""

    def __init__(self) -> None:
        super().__init__("ionosim_underruns", None, None)
        self.count = 0
        self.message_port_register_in(pmt.intern("in"))
        self.set_msg_handler(pmt.intern("in"), self.handle)

    def handle(self, message: Any) -> None:
        self.count += "underflow" in pmt.write_string(message)


def _set_receiver(radio: Any, tuning: Tuning, found: ReadBack) -> None:
    """UHD has no way to read these two back."""
    if tuning.agc:
        radio.set_rx_agc(True, 0)
        found.choice("AGC", True, None)
    else:
        _if_told(lambda: radio.set_rx_agc(False, 0))  # most have none
    if tuning.dc_correction is not None:
        radio.set_auto_dc_offset(tuning.dc_correction, 0)
        found.choice("DC correction", tuning.dc_correction, None)


def _set_gains(radio: Any, gain: float | None, tuning: Tuning) -> None:
    if gain is not None:
        if (span := _if_told(lambda: radio.get_gain_range(0))) is not None:
            require_within("gain", gain, [(span.start(), span.stop())], "dB")
        radio.set_gain(gain, 0)
    for name, value in tuning.gains.items():
        if name not in (names := radio.get_gain_names(0)):
            raise ValueError(f"it has no gain named {name}, only {', '.join(names) or 'a total'}")
        radio.set_gain(value, name, 0)


def _await_reference(radio: Any, source: str) -> None:
    if source == "internal" or "ref_locked" not in radio.get_mboard_sensor_names(0):
        return
    until = time.monotonic() + _LOCKING_TIME
    while not radio.get_mboard_sensor("ref_locked", 0).to_bool():
        if time.monotonic() > until:
            raise ValueError(f"it does not lock to the {source} clock: is the reference connected?")
        time.sleep(0.05)


def _if_told(ask: Callable[[], Any]) -> Any:
    try:
        return ask()
    except RuntimeError:
        return None
