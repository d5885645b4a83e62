"""One direction of a live link, and what it has met so far."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pmt
from gnuradio.ionosim.channels import audio_channel, channel
from gnuradio.ionosim.live.ends import End
from gnuradio.ionosim.live.udp import UdpSink, UdpSource

from ionosim._util.arrays import Array
from ionosim.errors import IonosimError
from ionosim.stages.headroom import HEADROOM

_DEFAULT_HEADROOM = 12
_METERED_SAMPLES = 1024


class _Meter:
    """Mixed into a channel block, so that one Python call does all the work on a piece."""

    limits = False
    samples = clipped = time_tags = 0
    input_power = 0.0

    def step(self: Any, inputs: Sequence[Array], outputs: Sequence[Array]) -> tuple[int, int]:
        taken, given = super().step(inputs, outputs)  # type: ignore[misc]
        if taken:
            self.time_tags += len(self.get_tags_in_window(0, 0, taken, pmt.intern("rx_time")))
            self.input_power = float(np.mean(np.abs(inputs[0][:taken][-_METERED_SAMPLES:]) ** 2))
        parts = outputs[0][:given].view(np.float32)
        if given and self.limits and not (parts.min() >= -1 and parts.max() <= 1):
            self.clipped += np.count_nonzero((np.abs(parts) > 1).reshape(given, -1).any(axis=1))
            np.clip(np.nan_to_num(parts), -1, 1, out=parts)
        self.samples += given
        return taken, given


class live_iq(_Meter, channel):
    pass


class live_audio(_Meter, audio_channel):
    pass


class Direction:
    def __init__(
        self,
        ends: tuple[End, End],
        sample_rate: float,
        audio: bool,
        options: dict[str, Any],
        keywords: dict[str, Any],
    ) -> None:
        """`options` may hold the headroom; `keywords` are the block's."""
        self.ends, self._sample_rate, self.audio = ends, sample_rate, audio
        keywords = options | keywords
        usual = _DEFAULT_HEADROOM if ends[1].has_full_scale else 0
        self.headroom = keywords["headroom"] = HEADROOM.read(keywords.get("headroom", usual))
        kind = live_audio if audio else live_iq
        self.block = kind(sample_rate, **keywords)
        if self.block.channel.branches > 1:
            raise IonosimError("live has one output for each direction, so it takes no branches")
        self.block.limits = ends[1].has_full_scale

    def connect(self, flowgraph: Any) -> None:
        """Opens the two ends."""
        self._source, self._sink = (end.open(self._sample_rate, self.audio) for end in self.ends)
        flowgraph.connect(self._source, self.block, self._sink)

    def status(self) -> dict[str, Any]:
        block = self.block
        # A radio tags the time at the start, and again after each overflow.
        dropped = self._source.dropped if isinstance(self._source, UdpSource) else 0
        return {
            "source": self.ends[0].text,
            "sink": self.ends[1].text,
            "seed": block.seed,
            "samples": block.samples,
            "latency": block.latency / self._sample_rate,
            "input_power": block.input_power if np.isfinite(block.input_power) else None,
            "headroom": self.headroom,
            "clipped": block.clipped,
            "overruns": max(block.time_tags - 1, 0) + dropped,
            "partial_samples": self._source.partial if isinstance(self._source, UdpSource) else 0,
            "undelivered": self._sink.refused if isinstance(self._sink, UdpSink) else 0,
        }
