"""A Chain as a block on a continuous stream."""

from collections.abc import Iterator, Sequence
from typing import Any, ClassVar

import numpy as np
from gnuradio import gr
from gnuradio.ionosim.bursts import Gaps
from gnuradio.ionosim.chain_block import ChainBlock
from gnuradio.ionosim.internals import keep
from gnuradio.ionosim.streams import Backlog, StreamEnd, TagCarrier, length_key

from ionosim import Channel, Switch
from ionosim._util.arrays import Array
from ionosim._util.units import pretty

OPTIONS = (
    Switch(
        "block_tags",
        "pass no tags on, as a radio link would not",
        label="Block tags",
        default=False,
    ),
    Switch(
        "align",
        "remove the latency, and give out a finite stream to its last sample",
        label="Align with the input",
        default=False,
    ),
    Switch(
        "follow_time",
        "let the fading move on over the gaps that rx_time or tx_time tags reveal",
        label="Fade on over time tags",
        default=False,
    ),
    Switch(
        "gain_outputs",
        "add an output of each branch's true gain at the carrier",
        label="True gain outputs",
        default=False,
    ),
)
_BLOCK_TAGS, _ALIGN, _FOLLOW_TIME, _GAIN_OUTPUTS = OPTIONS
_SAMPLES_SEARCHED_FOR_LENGTHS = 2**18


class ChannelBlock(ChainBlock):
    """One input, and one output for each branch.

    Args:
        sample_rate: Samples per second.
        block_tags: Pass no tags on. Receivers that find their packets by themselves need this.
        align: Give out what `Channel.apply` gives, to the last sample and with tags in place.
        follow_time: Let the fading move on over the gaps that rx_time or tx_time tags reveal.
        gain_outputs: Add an output for each branch, with its true gain at the carrier.
        buffer_samples: The samples that one call may take; None is 4 ms of them.
    """

    chain_class: ClassVar[type[Channel]] = Channel
    sample_type: ClassVar[Any] = np.complex64

    def __init__(
        self,
        sample_rate: float,
        *,
        block_tags: bool = False,
        align: bool = False,
        gain_outputs: bool = False,
        follow_time: bool = False,
        buffer_samples: int | None = None,
        **keywords: Any,
    ) -> None:
        self._check_names(keywords.keys() - {"untouched"})
        chain = self.chain_class(sample_rate, **keywords)
        self._with_gains, self._aligns = (
            _GAIN_OUTPUTS.read(gain_outputs or False),
            _ALIGN.read(align),
        )
        if self._with_gains:
            chain.require_gains()
        logs_seed = keywords.get("seed") is None and "seed" in self.keywords
        outputs = chain.branches * (2 if self._with_gains else 1)
        super().__init__(chain, outputs, buffer_samples, logs_seed)

        self._taken = 0
        follows_time = _FOLLOW_TIME.read(follow_time or False)
        self._gaps = Gaps(chain.sample_rate, self._warn) if follows_time else None
        self._is_even = chain.ratio == 1 and not (self._aligns and chain.latency)
        self._backlog = Backlog()
        self._blocks_tags = _BLOCK_TAGS.read(block_tags)
        self._seeks_lengths = not self._blocks_tags
        self._tags: TagCarrier | None = None
        if self._blocks_tags or chain.latency or not self._is_even:
            self.set_tag_propagation_policy(gr.TPP_DONT)
            self._tags = None if self._blocks_tags else TagCarrier(chain.ratio, self.latency)
        self._end = (
            StreamEnd(self, not self._call_size) if self._aligns and not self._is_even else None
        )
        self._pieces: list[Array] = []
        self._aligned: Iterator[Array] | None = None

    @property
    def latency(self) -> int:
        """Samples by which the signal and its tags come out late."""
        return 0 if self._aligns else self.channel.latency

    def to_basic_block(self) -> Any:
        if self._end is None:
            return super().to_basic_block()
        keep(self)
        return self._end.wrapper.to_basic_block()

    def start(self) -> bool:
        if self._end:
            self._end.restart()
        return super().start()

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        has_tail = self._aligned is not None and self._end is not None and self._end.is_near()
        return [0 if self._backlog or has_tail else 1]

    def step(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> tuple[int, int]:
        if self._is_even:
            taken, given = super().step(inputs, outputs)
        else:
            taken = 0 if self._backlog else min(len(inputs[0]), len(outputs[0]))
            if taken:
                pieces = [self._answer(inputs[0][span]) for span in self._take(taken)]
                self._backlog.put(np.concatenate(pieces, axis=-1))
            elif self._aligned and self._end and not self._backlog and self._end.is_reached():
                self._backlog.put(np.concatenate(list(self._aligned), axis=-1))
                self._aligned = None
            given = self._backlog.give(outputs)
        if self._tags:
            self._tags.give(self, len(outputs), given)
        return taken, given

    def transform(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> None:
        for span in self._take(len(inputs[0])):
            self.channel.process_into(inputs[0][span], [output[span] for output in outputs])

    def _introduce(self) -> None:
        super()._introduce()
        if self.latency:
            time = pretty(self.latency / self.channel.sample_rate, "s", 3)
            self.logger.info(
                f"latency {self.latency} samples ({time}): the output is that late. If later "
                "blocks count samples, set align ('Align with the input')"
            )

    def _answer(self, samples: Array) -> Array:
        if not self._aligns:
            return self.channel.process(samples)
        if self._aligned is None:
            self._aligned = self.channel.apply_chunks(_while_any(self._pieces), self._with_gains)
        self._pieces.append(samples)
        return next(self._aligned)

    def _take(self, count: int) -> Iterator[slice]:
        """Reads the next input's tags, and cuts it at each gap, over which the fading moves on."""
        self._seeks_lengths &= self._taken < _SAMPLES_SEARCHED_FOR_LENGTHS
        wanted = self._tags or self._gaps or self._seeks_lengths
        tags = self.get_tags_in_window(0, 0, count) if wanted else ()
        if self._tags:
            self._tags.take(self, tags, count)
        if self._seeks_lengths and (key := length_key(tags)):
            self._advise_on_lengths(key)
        done = 0
        if self._gaps and tags:
            first = self.nitems_read(0)
            for offset, gap in self._gaps.among(tags, self._taken - first):
                yield slice(done, offset - first)
                done = offset - first
                self.channel.pass_gap(gap)
        self._taken += count
        yield slice(done, count)

    def _advise_on_lengths(self, key: str) -> None:
        self._seeks_lengths = False
        advice = (
            f"'{key}' tags pass through. A receiver that finds its packets by itself may fail on "
            "them: set block_tags."
        )
        if self.latency or self.channel.ratio != 1:
            self.logger.warn(
                f"{advice} A tagged-stream block after this one would wait for ever, as the "
                "packets come out late or at another length: use the Burst Channel."
            )
        else:
            self.logger.info(advice)


def _while_any(pieces: list[Array]) -> Iterator[Array]:
    """Ends when it is asked for a piece and there is none."""
    while pieces:
        yield pieces.pop()
