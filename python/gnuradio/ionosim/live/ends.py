"""Sources and sinks: their description on the command line, and what each can tell once open."""

import itertools
import math
import re
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from gnuradio import blocks, gr
from gnuradio.ionosim.live.clocks import Reading
from gnuradio.ionosim.live.polling import CardBlock, Pace, SocketSource
from gnuradio.ionosim.live.tuning import ReadBack, Tuning
from gnuradio.ionosim.live.udp import HEADERS, PAYLOAD, UdpSink, UdpSource

from ionosim.config.fields import Choice, Field, Integer, Switch, read_fields
from ionosim.errors import IonosimError, unknown
from ionosim.io.sound_card import has_alsa

_KINDS = ("soapy", "uhd", "zmq", "zmq-pub", "udp", "audio")
_LOOPBACK = "127.0.0.1"
_ADDRESS = re.compile(r"(?:(?:tcp:|udp:)?//)?(?:([\w.-]+):)?(\d{1,5})")
_POLL_MS = 100
_QUEUED_MESSAGES = 16
"""In a PUSH socket. A longer backlog must stay where it can be seen."""
_UDP_OPTIONS = (
    Integer("payload", "", 8, 65507, "bytes", default=PAYLOAD),
    Choice("header", "", tuple(HEADERS), default="none"),
)
_ZMQ_OPTIONS = (Switch("tags", "", default=False),)

_SILENT_DRIVERS = ("plutosdr", "lime")
"""They report no overflow."""
_SINK_CALL_TIME, _SHORTEST_SINK_CALL = 0.002, 32


@dataclass(frozen=True)
class End:
    text: str
    """Such as udp:5000 or soapy:driver=hackrf."""
    transmits: bool
    frequency: float | None = None
    gain: float | None = None
    tuning: Tuning = field(default_factory=Tuning)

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
    def is_device(self) -> bool:
        """Whether it runs by a clock of its own, and has a full scale."""
        return self.is_radio or self.kind == "audio"

    has_full_scale = is_device

    @property
    def device(self) -> dict[str, str]:
        """A radio's arguments."""
        pairs = (part.partition("=") for part in self._arguments.split(","))
        return {name.strip(): value.strip() for name, _, value in pairs}

    def open(
        self,
        sample_rate: float,
        audio: bool,
        found: ReadBack | None = None,
        room: float = 0.5,
        fastest: float = math.inf,
    ) -> Any:
        """The block.

        Args:
            found: Takes a radio's settings.
            room: The s that a sound card must be able to hold.
            fastest: The S/s at which datagrams may leave.
        """
        try:
            if self.is_radio:
                return self._radio(sample_rate, found or ReadBack(self.text, self.transmits))
            if self.kind == "audio":
                return self._sound_card(sample_rate, room)
            return self._socket(
                np.dtype(np.float32 if audio else np.complex64), sample_rate, fastest
            )
        except (RuntimeError, ValueError, OSError, ImportError) as error:
            raise IonosimError(f"cannot use {self.text}: {error}") from None

    @property
    def _arguments(self) -> str:
        return self.text.partition(":")[2]

    def _radio(self, sample_rate: float, found: ReadBack) -> Any:
        asked = sample_rate, self.frequency or 0, self.gain, self.tuning
        if self.kind == "uhd":
            from gnuradio.ionosim.live.uhd_radio import open_uhd

            return open_uhd(self._arguments, self.transmits, *asked, found)
        from gnuradio.ionosim.live.soapy_radio import open_soapy

        return open_soapy(self._arguments, self.device.get("driver"), self.transmits, *asked, found)

    def _sound_card(self, sample_rate: float, room: float) -> Any:
        setting = gr.prefs().get_string
        if has_alsa() and setting("audio", "audio_module", "auto") in ("auto", "alsa"):
            usual = f"default_{'output' if self.transmits else 'input'}_device"
            name = self._arguments or setting("audio_alsa", usual, "default")
            return CardBlock(name, sample_rate, self.transmits, room)
        from gnuradio import audio

        return (audio.sink if self.transmits else audio.source)(round(sample_rate), self._arguments)

    def _socket(self, kind: Any, sample_rate: float, fastest: float) -> Any:
        match = _ADDRESS.fullmatch(self._arguments.partition(",")[0])
        if not match or not 0 < int(match[2]) < 2**16:
            raise ValueError(f"write {self.kind}:PORT or {self.kind}:HOST:PORT")
        host, port = (match[1] or _LOOPBACK).replace("localhost", _LOOPBACK), int(match[2])
        options = self._options(_UDP_OPTIONS if self.kind == "udp" else _ZMQ_OPTIONS)
        if self.kind == "udp" and self.transmits:
            return UdpSink((host, port), kind, sample_rate, fastest=fastest, **options)
        if self.kind == "udp":
            return UdpSource((host, port), kind)
        address, publishes = f"tcp://{host}:{port}", self.kind == "zmq-pub"
        if not self.transmits:
            from gnuradio.ionosim.live.zmq_source import ZmqSource

            return ZmqSource(address, kind, publishes)
        from gnuradio import zeromq

        make, queued = (zeromq.pub_sink, -1) if publishes else (zeromq.push_sink, _QUEUED_MESSAGES)
        return make(kind.itemsize, 1, address, _POLL_MS, options.get("tags", False), queued)

    def _options(self, fields: Sequence[Field]) -> dict[str, Any]:
        pairs = [part.partition("=") for part in self._arguments.split(",")[1:]]
        if pairs and not self.transmits:
            raise ValueError("a source finds headers and tags by itself, and takes no options")
        return read_fields({name: value or "true" for name, _, value in pairs}, fields, "option")


def refuse_half_duplex(ends: Sequence[End]) -> None:
    """A HackRF that is asked for two things at once does each a part of the time."""
    hackrfs = [end for end in ends if end.kind == "soapy" and end.device.get("driver") == "hackrf"]
    for pair in itertools.combinations(hackrfs, 2):
        one, other = (end.device.get("serial", "").lower() for end in pair)
        if one.endswith(other) or other.endswith(one):
            raise IonosimError(
                "a HackRF is half duplex, so each end needs its own: name them, as in "
                "soapy:driver=hackrf,serial=NUMBER"
            )


class Port:
    def __init__(self, end: End, sample_rate: float, audio: bool, **options: float) -> None:
        self.end, found = end, ReadBack(end.text, end.transmits)
        self.block = end.open(sample_rate, audio, found, **options)
        self.settings = found.settings
        self.number = end.tuning.channel if end.kind == "soapy" else 0
        """Of the block's port."""

    @property
    def failure(self) -> str | None:
        return self.block.failure if isinstance(self.block, CardBlock) else None


class Inlet(Port):
    @property
    def restart_tag(self) -> str | None:
        """The key of the tag that a radio sets at its start, and again after each overflow."""
        if self.end.kind == "soapy" and self.end.device.get("driver") not in _SILENT_DRIVERS:
            return "rx_rate"
        return "rx_time" if self.end.kind == "uhd" else None

    @property
    def shed(self) -> int:
        return self.block.shed if isinstance(self.block, SocketSource) else 0

    @property
    def filled(self) -> int:
        return self.block.filled if isinstance(self.block, SocketSource) else 0

    @property
    def is_paused(self) -> bool:
        return isinstance(self.block, SocketSource) and self.block.is_paused

    @property
    def is_held_back(self) -> bool:
        return isinstance(self.block, SocketSource) and self.block.is_full

    def arrived(self) -> Reading:
        if isinstance(self.block, CardBlock):
            return self.block.reading or Reading(time.monotonic(), 0)
        if isinstance(self.block, SocketSource):
            return self.block.arrived()
        count = self.block.nitems_written(self.number)
        return Reading(time.monotonic(), count)

    def fill_pauses(self, pace: Pace | None) -> None:
        """Only a sender on a socket has any."""
        if isinstance(self.block, SocketSource) and not (pace and self.is_paused):
            self.block.pace = pace

    def overruns(self, restart_tags: int) -> int | None:
        """None if there is no telling."""
        if isinstance(self.block, SocketSource):
            return self.block.dropped
        if isinstance(self.block, CardBlock):
            return self.block.card.breaks
        return max(restart_tags - 1, 0) if self.restart_tag else None

    def connect(self, flowgraph: Any, to: Any, item_size: int) -> None:
        flowgraph.connect((self.block, self.number), to)
        for unused in range(self.number):
            flowgraph.connect((self.block, unused), blocks.null_sink(item_size))


class Outlet(Port):
    def __init__(self, end: End, sample_rate: float, audio: bool, **options: float) -> None:
        super().__init__(end, sample_rate, audio, **options)
        self._counter: Any = None
        if end.is_device and not self.tells:
            # Its count moves only between calls, and must show its clock to a millisecond or two.
            self.block.set_max_noutput_items(
                max(round(_SINK_CALL_TIME * sample_rate), _SHORTEST_SINK_CALL)
            )

    @property
    def tells(self) -> bool:
        """Whether it says how far it has played."""
        return isinstance(self.block, CardBlock)

    @property
    def accepted(self) -> int:
        return self.block.nitems_read(self.number)

    @property
    def played(self) -> Reading | None:
        return self.block.reading if isinstance(self.block, CardBlock) else None

    @property
    def has_clock(self) -> bool:
        """As far as can be seen without a test."""
        if isinstance(self.block, CardBlock):
            return self.block.reading is not None or not self.accepted
        return self.end.is_device

    @property
    def underruns(self) -> int | None:
        """None if it does not report them."""
        if isinstance(self.block, CardBlock):
            return self.block.card.breaks
        if self._counter:
            return self._counter.count
        return None if self.end.is_device else 0

    def connect(self, flowgraph: Any, source: Any) -> None:
        flowgraph.connect(source, (self.block, self.number))
        # The Soapy Sink takes from all inputs as much as the first has, so that must not run ahead.
        for unused in range(self.number):
            flowgraph.connect(source, blocks.multiply_const_cc(0), (self.block, unused))
        if self.end.kind == "uhd":
            from gnuradio.ionosim.live.uhd_radio import UnderrunCounter

            self._counter = UnderrunCounter()
            flowgraph.msg_connect(self.block, "async_msgs", self._counter, "in")
