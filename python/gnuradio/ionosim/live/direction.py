"""One direction of a live link, and what it has met so far.

Its channel block also keeps the delay, limits the peaks and counts.
"""

import math
import threading
import time
from collections.abc import Sequence
from typing import Any

import numpy as np
import pmt
from gnuradio.ionosim.base import BUFFER, call_size
from gnuradio.ionosim.channels import audio_channel, channel
from gnuradio.ionosim.live.clocks import Arrivals, Reading
from gnuradio.ionosim.live.ends import End, Inlet, Outlet
from gnuradio.ionosim.live.pacer import USUAL_CUSHION, Counts, Pacer
from gnuradio.ionosim.live.polling import SocketSource
from gnuradio.ionosim.live.udp import UdpSink
from gnuradio.ionosim.streams import Backlog

from ionosim._util.arrays import Array
from ionosim.errors import IonosimError, warn
from ionosim.stages.clock import Resampler
from ionosim.stages.receiver import HEADROOM

_LOOK_INTERVAL = 0.002


_DEFAULT_HEADROOM = 12
_DEVICE_BUFFER_TIME = 0.2
"""s beyond the delay that is asked for, so that a backlog waits where it is measured."""
_LONGEST_BACKLOG = 1.0
"""s, before a socket."""
_FASTEST_DATAGRAMS = 2
"""Times the sample rate."""


class _Relay:
    """Mixed into a channel block, so that one Python call does all the work on a piece.

    Its counts are of samples, but for `restart_tags`.
    """

    samples = taken = clipped = shed = padded = restart_tags = 0
    pacer: Pacer | None = None
    _inlet: Inlet | None = None

    def join(self: Any, inlet: Inlet, outlet: Outlet, delay: float | None) -> None:
        self._inlet, self._outlet = inlet, outlet
        self._restart_tag = inlet.restart_tag and pmt.intern(inlet.restart_tag)
        if outlet.end.is_device:
            chain = self.channel
            # A clock error that was asked for must not be resampled away.
            self.pacer = Pacer(
                chain.sample_rate,
                self.latency / chain.sample_rate,
                outlet.tells,
                delay,
                chain.ratio == 1,
            )
            self._resampler, self._late = Resampler(), Backlog()

    def start(self: Any) -> bool:
        self._stopped = threading.Event()
        if self.pacer and not self._outlet.tells:
            threading.Thread(target=self._watch_radio, daemon=True).start()
        return super().start()  # type: ignore[misc]

    def stop(self: Any) -> bool:
        self._stopped.set()
        return super().stop()  # type: ignore[misc]

    def forecast(self: Any, noutput_items: int, ninputs: int) -> list[int]:
        return [0] if self.pacer and self._late else super().forecast(noutput_items, ninputs)  # type: ignore[misc]

    def step(self: Any, inputs: Sequence[Array], outputs: Sequence[Array]) -> tuple[int, int]:
        if self.pacer:
            taken = 0 if self._late else self._pace(inputs[0][: len(outputs[0])])
            given = self._late.give(outputs)
        else:
            taken, given = super().step(inputs, outputs)  # type: ignore[misc]
        if taken and self._inlet and self._restart_tag:
            self.restart_tags += len(self.get_tags_in_window(0, 0, taken, self._restart_tag))
        self.taken += taken
        self.samples += given
        return taken, given

    def _pace(self: Any, samples: Array) -> int:
        """Puts the next output in the backlog, and returns how many samples that took."""
        pacer = self.pacer
        if self._outlet.has_clock and pacer.sink_has_clock and not self._inlet.is_held_back:
            self._tell_pacer()
        else:
            pacer.let_go()
        self._inlet.fill_pauses(pacer.pace)
        if pacer.excess > 0:
            count = min(pacer.excess, len(samples))
            pacer.excess -= count
            self.shed += count
            return count
        output = np.empty_like(samples)
        taken, given = super().step([samples], [output])  # type: ignore[misc]
        output = self._limited(self._resampler.process(output[:given], pacer.ratio))
        if pacer.excess:
            self.padded -= pacer.excess
            output, pacer.excess = np.pad(output, (-pacer.excess, 0)), 0
        self._late.put(output)
        return taken

    def _tell_pacer(self: Any) -> None:
        pacer, inlet, outlet = self.pacer, self._inlet, self._outlet
        if pacer.target is None and pacer.has_run_dry(time.monotonic(), self.samples):
            time.sleep(USUAL_CUSHION)  # or the sink would run dry again at the first late sample
        made = self.samples + self.latency + self._resampler.waiting
        if played := outlet.played:
            pacer.see_sink(played, self.samples)
        seen = inlet.arrived(), self.taken + inlet.shed, made, self.samples
        pacer.update(
            Counts(time.monotonic(), *seen, inlet.is_paused, inlet.overruns(self.restart_tags) or 0)
        )

    def _watch_radio(self: Any) -> None:
        while not self._stopped.wait(_LOOK_INTERVAL):
            given, accepted = self.samples, self._outlet.accepted
            self.pacer.see_sink(Reading(time.monotonic(), accepted), given)

    def _limited(self, samples: Array) -> Array:
        samples = np.ascontiguousarray(samples)
        parts = samples.view(np.float32)
        if len(parts) and not (parts.min() >= -1 and parts.max() <= 1):
            is_over = ~(np.abs(parts) <= 1).reshape(len(samples), -1).all(axis=1)
            self.clipped += int(np.count_nonzero(is_over))
            np.clip(np.nan_to_num(parts), -1, 1, out=parts)
        return samples


class live_iq(_Relay, channel):
    def _introduce(self) -> None:
        """The status line tells the seed and the delay."""


class live_audio(_Relay, audio_channel):
    _introduce = live_iq._introduce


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
