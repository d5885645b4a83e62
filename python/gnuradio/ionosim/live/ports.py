"""The two ends of a direction once they are open, and what each can tell of itself."""

import time
from typing import Any

from gnuradio import blocks
from gnuradio.ionosim.live.cards import CardBlock
from gnuradio.ionosim.live.clocks import Reading
from gnuradio.ionosim.live.ends import End
from gnuradio.ionosim.live.polling import Pace, SocketSource
from gnuradio.ionosim.live.tuning import ReadBack

_SILENT_DRIVERS = ("plutosdr", "lime")
"""They report no overflow."""
_SINK_CALL_TIME, _SHORTEST_SINK_CALL = 0.002, 32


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
