"""Sources and sinks, from their description on the command line."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from gnuradio.ionosim.live.udp import UdpSink, UdpSource

from ionosim.errors import IonosimError, unknown

_KINDS = ("soapy", "uhd", "zmq", "zmq-pub", "udp", "audio")
_LOOPBACK = "127.0.0.1"
_ADDRESS = re.compile(r"(?:(?:tcp:|udp:)?//)?(?:([\w.-]+):)?(\d{1,5})")
_POLL_MS = 100


@dataclass(frozen=True)
class End:
    text: str
    """Such as udp:5000 or soapy:driver=hackrf."""
    transmits: bool
    frequency: float | None = None
    gain: float | None = None

    @property
    def kind(self) -> str:
        kind = self.text.partition(":")[0].lower()
        if kind not in _KINDS:
            raise unknown("kind of end", kind, _KINDS)
        return kind

    @property
    def is_radio(self) -> bool:
        return self.kind in ("soapy", "uhd")

    @property
    def has_full_scale(self) -> bool:
        return self.is_radio or self.kind == "audio"

    def open(self, sample_rate: float, audio: bool) -> Any:
        try:
            if self.is_radio:
                return self._tuned(
                    self._soapy() if self.kind == "soapy" else self._uhd(), sample_rate
                )
            if self.kind == "audio":
                return self._sound_card(sample_rate)
            return self._network(np.dtype(np.float32 if audio else np.complex64))
        except (RuntimeError, ValueError, OSError, ImportError) as error:
            raise IonosimError(f"cannot open {self.text}: {error}") from None

    @property
    def _arguments(self) -> str:
        return self.text.partition(":")[2]

    def _network(self, kind: Any) -> Any:
        match = _ADDRESS.fullmatch(self._arguments)
        if not match or not 0 < int(match[2]) < 2**16:
            raise ValueError(f"write {self.kind}:PORT or {self.kind}:HOST:PORT")
        host, port = (match[1] or _LOOPBACK).replace("localhost", _LOOPBACK), int(match[2])
        if self.kind == "udp":
            return (UdpSink if self.transmits else UdpSource)((host, port), kind)
        from gnuradio import zeromq

        pairs = {"zmq": ("pull_source", "push_sink"), "zmq-pub": ("sub_source", "pub_sink")}
        make = getattr(zeromq, pairs[self.kind][self.transmits])
        return make(kind.itemsize, 1, f"tcp://{host}:{port}", _POLL_MS, False, -1)

    def _sound_card(self, sample_rate: float) -> Any:
        from gnuradio import audio

        return (audio.sink if self.transmits else audio.source)(round(sample_rate), self._arguments)

    def _soapy(self) -> Any:
        from gnuradio import soapy

        if "driver=" not in self._arguments:
            raise ValueError("name the driver, as in soapy:driver=hackrf")
        make = soapy.sink if self.transmits else soapy.source
        return make(self._arguments, "fc32", 1, "", "", [""], [""])

    def _uhd(self) -> Any:
        from gnuradio import uhd

        make = uhd.usrp_sink if self.transmits else uhd.usrp_source
        return make(self._arguments, uhd.stream_args(cpu_format="fc32", channels=[0]))

    def _tuned(self, radio: Any, sample_rate: float) -> Any:
        gain: tuple[float | None, ...]
        if self.kind == "soapy":
            radio.set_sample_rate(0, sample_rate)
            radio.set_frequency(0, self.frequency)
            actual, gain = radio.get_sample_rate(0), (0, self.gain)
        else:
            radio.set_samp_rate(sample_rate)
            radio.set_center_freq(self.frequency, 0)
            actual, gain = radio.get_samp_rate(), (self.gain, 0)
        if self.gain is not None:
            radio.set_gain(*gain)
        if abs(actual / sample_rate - 1) > 1e-5:
            raise ValueError(f"it runs at {actual:g} S/s, not {sample_rate:g}; give that --rate")
        return radio
