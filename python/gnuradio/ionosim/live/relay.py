"""The channel block of a live link. It also keeps the delay, limits the peaks and counts."""

import threading
import time
from collections.abc import Sequence
from typing import Any

import numpy as np
import pmt
from gnuradio.ionosim.backlog import Backlog
from gnuradio.ionosim.channels import audio_channel, channel
from gnuradio.ionosim.live.clocks import Reading
from gnuradio.ionosim.live.pacer import USUAL_CUSHION, Counts, Pacer
from gnuradio.ionosim.live.ports import Inlet, Outlet

from ionosim._util.arrays import Array
from ionosim.stages.clock import Resampler

_LOOK_INTERVAL = 0.002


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
