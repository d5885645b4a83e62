"""One direction of a live link, and what it has met so far."""

import math
import time
from typing import Any

import numpy as np
from gnuradio.ionosim.base import BUFFER, call_size
from gnuradio.ionosim.live.clocks import Arrivals
from gnuradio.ionosim.live.ends import End
from gnuradio.ionosim.live.polling import SocketSource
from gnuradio.ionosim.live.ports import Inlet, Outlet
from gnuradio.ionosim.live.relay import live_audio, live_iq
from gnuradio.ionosim.live.udp import UdpSink

from ionosim.errors import IonosimError, warn
from ionosim.stages.receiver import HEADROOM

__all__ = ["Direction", "live_audio", "live_iq"]

_DEFAULT_HEADROOM = 12
_DEVICE_BUFFER_TIME = 0.2
"""s beyond the delay that is asked for, so that a backlog waits where it is measured."""
_LONGEST_BACKLOG = 1.0
"""s, before a socket."""
_FASTEST_DATAGRAMS = 2
"""Times the sample rate."""


class Direction:
    def __init__(
        self,
        ends: tuple[End, End],
        sample_rate: float,
        audio: bool,
        options: dict[str, Any],
        keywords: dict[str, Any],
    ) -> None:
        """`options` may hold the headroom and the delay in s; `keywords` are the block's."""
        self.ends, self.sample_rate, self.audio = ends, sample_rate, audio
        keywords = options | keywords
        self.asked_delay: float | None = keywords.pop("delay", None)
        self._room = (self.asked_delay or 0) + _DEVICE_BUFFER_TIME
        usual = _DEFAULT_HEADROOM if ends[1].is_device else 0
        self.headroom = keywords["headroom"] = HEADROOM.read(keywords.get("headroom", usual))
        if ends[1].is_device:
            size = max(call_size(None, sample_rate), round(self._room * sample_rate))
            keywords |= {"block_tags": True, "buffer_samples": min(size, BUFFER.high or size)}
        self.block = (live_audio if audio else live_iq)(sample_rate, **keywords)
        chain = self.block.channel
        if chain.branches > 1:
            raise IonosimError("live has one output for each direction, so it takes no branches")
        if chain.ratio != 1 and ends[1].is_device:
            warn(
                "with clock_error the delay cannot be held by resampling, so samples are shed or "
                "padded now and then"
            )
        chain.keep_measuring()
        self._arrivals = Arrivals(sample_rate)

    def connect(self, flowgraph: Any) -> None:
        """Opens the two ends, and reads their settings back."""
        source, sink = self.ends
        rate, item_size = self.sample_rate, np.dtype(self.block.sample_type).itemsize
        fastest = _FASTEST_DATAGRAMS * rate if source.kind.startswith("zmq") else math.inf
        self.inlet = Inlet(source, rate, self.audio, room=2 * self._room)
        self.outlet = Outlet(sink, rate, self.audio, room=2 * self._room, fastest=fastest)
        self.block.join(self.inlet, self.outlet, self.asked_delay)
        self.inlet.connect(flowgraph, self.block, item_size)
        self.outlet.connect(flowgraph, self.block)

    def tend(self) -> None:
        """To be called every tenth of a second or so."""
        if isinstance(source := self.inlet.block, SocketSource):
            is_held = self.block.pacer is not None
            longest = self._room + _LONGEST_BACKLOG if is_held else self.asked_delay
            source.trim(self._arrivals, round((longest or _LONGEST_BACKLOG) * self.sample_rate))

    def status(self) -> dict[str, Any]:
        """Times are in s. A count is None if there is no telling."""
        block, inlet, outlet = self.block, self.inlet, self.outlet
        pacer = block.pacer if block.pacer and block.pacer.target is not None else None
        underruns = outlet.underruns
        if underruns is None and block.pacer and block.pacer.has_held:
            underruns = block.pacer.underruns
        return {
            "source": self.ends[0].text,
            "sink": self.ends[1].text,
            "source_settings": inlet.settings,
            "sink_settings": outlet.settings,
            "seed": block.seed,
            "samples": block.samples,
            "latency": block.latency / self.sample_rate,
            "delay": pacer.delay if pacer else self._seen_delay(),
            "delay_target": pacer.target if pacer else None,
            "clock_difference_ppm": 1e6 * pacer.drift.slope if pacer else None,
            "input_power": block.channel.measured_power or 0.0,
            "headroom": self.headroom,
            "clipped": block.clipped,
            "overruns": inlet.overruns(block.restart_tags),
            "underruns": underruns,
            "shed": block.shed + inlet.shed,
            "padded": block.padded + inlet.filled,
            "partial_samples": inlet.block.partial if isinstance(inlet.block, SocketSource) else 0,
            "undelivered": outlet.block.undelivered if isinstance(outlet.block, UdpSink) else 0,
        }

    def _seen_delay(self) -> float:
        """That of the samples which wait within sight."""
        block, played = self.block, self.outlet.played
        before = self.inlet.arrived().samples - self.inlet.shed - block.taken
        gone = self.outlet.accepted
        if played:
            gone = min(
                round(played.samples + (time.monotonic() - played.time) * self.sample_rate), gone
            )
        return (max(before, 0) + block.latency + max(block.samples - gone, 0)) / self.sample_rate
