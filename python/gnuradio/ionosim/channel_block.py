"""A Channel as a block: tags, setters and the message port."""

import threading
from collections.abc import Iterable, Sequence
from typing import Any, ClassVar

import numpy as np
import pmt
from gnuradio.ionosim.base import BUFFER_SAMPLES
from gnuradio.ionosim.bursts import Gaps
from gnuradio.ionosim.tunable import TunableBlock

from ionosim import Channel
from ionosim.arrays import Array
from ionosim.errors import unknown


class ChannelBlock(TunableBlock):
    """One input; one output for each branch, and with `gain_outputs` one more for its gain.

    A link that closes while running is muted, and what a link derives goes out on the `derived`
    port at each change.
    With `follow_time`, the fading moves on over the gaps that rx_time or tx_time tags reveal.
    """

    sample_type: ClassVar[Any] = np.complex64

    def __init__(
        self,
        sample_rate: float,
        *,
        gain_outputs: bool = False,
        follow_time: bool = False,
        buffer_samples: int = BUFFER_SAMPLES,
        **keywords: Any,
    ) -> None:
        self._check_names(keywords)
        self.channel = self._make_channel(sample_rate, keywords)
        self._gaps = Gaps(self.channel.sample_rate) if follow_time else None
        if self.channel.parameters.get("when_closed") is None:
            self.channel.update(when_closed="mute")
        self._announcing = threading.Lock()
        self._muted = self._warned_of_spacing = False
        outputs = self.channel.branches * (2 if gain_outputs else 1)
        super().__init__(
            f"ionosim_{type(self).__name__}", 1, outputs, buffer_samples, self.sample_type
        )
        self.declare_sample_delay(self.latency)
        self.message_port_register_out(pmt.intern("derived"))
        self.channel.on_change = lambda: self.attempt(self._announce)
        self._logs_seed = keywords.get("seed") is None and "seed" in self.keywords

    @property
    def latency(self) -> int:
        """Samples by which the signal and its tags come out late."""
        return self.channel.latency

    @property
    def seed(self) -> int:
        return self.channel.seed

    def link_report(self) -> dict[str, Any]:
        """What the `derived` port sends, for a Function Probe."""
        return self.channel.link_report()

    def transform(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> None:
        done, count = 0, len(inputs[0])
        if self._gaps:
            first = self.nitems_read(0)
            # With a declared delay, tags are reported where they will come out.
            for offset, gap in self._gaps.among(self.get_tags_in_window(0, 0, count)):
                span, done = slice(done, offset - first), offset - first
                self.channel.process_into(inputs[0][span], [output[span] for output in outputs])
                self.channel.skip(gap)
        self.channel.process_into(inputs[0][done:], [output[done:] for output in outputs])

    def update(self, **keywords: Any) -> None:
        self._check_names(keywords)
        self.channel.update(**keywords)
        # Not refused: GRC calls the setter whatever the number of branches.
        idle = keywords.get("spacing") is not None and self.channel.branches == 1
        if idle and not self._warned_of_spacing:
            self._warned_of_spacing = True
            self.logger.warn("spacing has no effect: the number of outputs is fixed at 1")

    def start(self) -> bool:
        if self._logs_seed:
            self.logger.info(f"seed {self.seed}")
        self.attempt(self._announce)
        return True

    def _make_channel(self, sample_rate: float, keywords: dict[str, Any]) -> Channel:
        return Channel(sample_rate, **keywords)

    def _announce(self) -> None:
        with self._announcing:
            outage = self.channel.outage
            if outage and not self._muted:
                self.logger.warn(f"muted: {outage}")
            elif self._muted and not outage:
                self.logger.info("the link is open again")
            self._muted = outage is not None
            port = pmt.intern("derived")
            if not pmt.is_null(self.message_subscribers(port)) and (report := self.link_report()):
                self.message_port_pub(port, pmt.to_pmt(report))

    def _check_names(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self.keywords:
                raise unknown("parameter", name, self.keywords)
