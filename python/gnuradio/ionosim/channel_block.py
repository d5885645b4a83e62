"""A Chain as a block: tags, setters and the message port."""

import threading
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, ClassVar

import numpy as np
import pmt
from gnuradio import gr
from gnuradio.ionosim.backlog import Backlog
from gnuradio.ionosim.base import BUFFER_SAMPLES
from gnuradio.ionosim.bursts import Gaps
from gnuradio.ionosim.tunable import TunableBlock

from ionosim import Chain, Channel, ParameterError
from ionosim._util.arrays import Array
from ionosim.errors import unknown


class ChannelBlock(TunableBlock):
    """One input; one output for each branch, and with `gain_outputs` one more for its gain.

    A link that closes while running is muted, and what a link derives goes out on the `derived`
    port at each change.
    With `follow_time`, the fading moves on over the gaps that rx_time or tx_time tags reveal.
    """

    chain_class: ClassVar[type[Chain]] = Channel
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
        self.channel = chain = self.chain_class(sample_rate, **keywords)
        if gain_outputs and (chain.audio or chain.ratio != 1):
            cause = "audio" if chain.audio else "a channel with clock_error"
            raise ParameterError(f"{cause} has no gain outputs")
        self._gaps = Gaps(chain.sample_rate) if follow_time else None
        chain.mute_when_closed()
        self._announcing, self._muted = threading.Lock(), False
        outputs = chain.branches * (2 if gain_outputs else 1)
        super().__init__(
            f"ionosim_{type(self).__name__}", 1, outputs, buffer_samples, self.sample_type
        )
        self._backlog = None if chain.ratio == 1 else Backlog(chain.ratio, chain.latency)
        if self._backlog is None:
            self.declare_sample_delay(self.latency)
        else:
            self.set_tag_propagation_policy(gr.TPP_DONT)
        self.message_port_register_out(pmt.intern("derived"))
        chain.on_change = lambda: self.attempt(self._announce)
        chain.on_warning = lambda text: self.logger.warn(text)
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

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [0] if self._backlog else super().forecast(noutput_items, ninputs)

    def step(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> tuple[int, int]:
        if self._backlog is None:
            return super().step(inputs, outputs)
        taken = 0 if self._backlog else len(inputs[0])
        if taken:
            self._backlog.pass_tags(self, taken, len(outputs))
            pieces = [self.channel.process(inputs[0][span]) for span in self._unbroken(taken)]
            self._backlog.add(taken, np.concatenate(pieces, axis=-1))
        return taken, self._backlog.give(outputs)

    def transform(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> None:
        for span in self._unbroken(len(inputs[0])):
            self.channel.process_into(inputs[0][span], [output[span] for output in outputs])

    def update(self, **keywords: Any) -> None:
        self._check_names(keywords)
        self.channel.update(**keywords)

    def start(self) -> bool:
        if self._logs_seed:
            self.logger.info(f"seed {self.seed}")
        self.attempt(self._announce)
        return True

    def __repr__(self) -> str:
        return f"<{type(self).__name__} block: {self.channel!r}>"

    def _unbroken(self, count: int) -> Iterator[slice]:
        """The next input, cut at each gap in time. Between the pieces, the fading moves on."""
        done = 0
        if self._gaps:
            first = self.nitems_read(0)
            for offset, gap in self._gaps.among(self.get_tags_in_window(0, 0, count)):
                yield slice(done, offset - first)
                done = offset - first
                self.channel.skip(gap)
        yield slice(done, count)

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
        """A block that takes any link leaves this to the Chain, which knows the link."""
        for name in names:
            if not (self.takes_any_link or name in self.keywords):
                raise unknown("parameter", name, self.keywords)
