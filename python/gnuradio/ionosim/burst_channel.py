"""The channel for bursts: tagged streams and PDUs."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from gnuradio.ionosim.burst_times import BY_TAGS, BurstTimes
from gnuradio.ionosim.bursts import TIME_KEYS, seconds_of
from gnuradio.ionosim.chain_block import ChainBlock
from gnuradio.ionosim.channels import audio_channel
from gnuradio.ionosim.streams import Backlog, TagCarrier, length_key

from ionosim import AudioChannel, Channel, IonosimError
from ionosim._util.arrays import Array

_PDUS = "pdus"
_MOST_LOOSE_SAMPLES = 1024


class burst_channel(ChainBlock):
    """The Burst Channel block, which passes tagged streams or PDUs through a channel.

    Each burst comes out whole, without latency, as soon as it has come in. Connect either the
    stream ports or the message ports `pdus`. With several branches there is an output stream for
    each, or a PDU for each with `branch` in its metadata. The ports `params` and `derived` are
    those of `channel`. See docs/streams.md.

    Args:
        sample_rate: Samples per second within a burst.
        length_tag_key: The key of the tag at the start of each burst that gives its length.
        gap: The silence between two bursts, over which the fading moves on. It is a time in s; or
            "tags", to follow each burst's tx_time or rx_time; or "clock", for real time.
        tail: The time in s that is added to each burst for its echoes.
        block_tags: Pass no tags on, not even the length.
        audio: Whether the samples are real audio and not IQ.
        buffer_samples: The most samples that the block takes in one call; unset is 4 ms of them, or
            GNU Radio's own size if that is more.
        **keywords: Those of `ionosim.Channel`, or for audio those of `ionosim.AudioChannel`.
    """

    keywords = audio_channel.keywords
    takes_any_link = True

    def __init__(
        self,
        sample_rate: float,
        length_tag_key: str = "packet_len",
        *,
        gap: float | str = BY_TAGS,
        tail: float | str = 0,
        block_tags: bool = False,
        audio: bool = False,
        buffer_samples: int | None = None,
        **keywords: Any,
    ) -> None:
        chain = (AudioChannel if audio else Channel)(sample_rate, **keywords)
        self._times = BurstTimes(chain, gap, tail)
        logs_seed = keywords.get("seed") is None
        super().__init__(chain, chain.branches, buffer_samples, logs_seed, optional_streams=True)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self.message_port_register_in(pmt.intern(_PDUS))
        self.message_port_register_out(pmt.intern(_PDUS))
        self.set_msg_handler(pmt.intern(_PDUS), self.handle_pdu)
        self._length_key, self._blocks_tags = length_tag_key, block_tags
        self._backlog, self._tags = Backlog(), TagCarrier()
        self._burst: Array = np.empty(0, chain.sample_type)
        self._filled = self._untimed = self._loose = 0
        self._burst_tags: list[tuple[int, Any]] = []

    def handle_pdu(self, message: Any) -> None:
        self.attempt(lambda: self._pass_pdu(message), "dropping a message")

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [0 if self._backlog else 1] * ninputs

    def step(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> tuple[int, int]:
        if not (inputs and outputs):
            raise IonosimError("connect both streams, or use the pdus ports alone")
        taken = 0 if self._backlog else self._collect(inputs[0])
        given = self._backlog.give(outputs)
        self._tags.give(self, len(outputs), given)
        return taken, given

    def stop(self) -> bool:
        if self._filled:
            self.logger.info(
                f"stopped within a burst, after {self._filled} of its {len(self._burst)} samples"
            )
        return super().stop()

    def _collect(self, samples: Array) -> int:
        """Takes samples up to the end of a burst, and returns how many."""
        first = self.nitems_read(0)
        if not self._filled:
            start, length = self._next_burst(len(samples))
            if start:
                self._pass_loose(samples[:start])
                return start
            self._burst, self._burst_tags = np.empty(length, samples.dtype), []
        count = min(len(samples), len(self._burst) - self._filled)
        self._burst[self._filled : self._filled + count] = samples[:count]
        for tag in self.get_tags_in_window(0, 0, count):
            self._burst_tags.append((self._filled + tag.offset - first, tag))
        self._filled += count
        if self._filled == len(self._burst):
            self._filled = 0
            self._pass_burst()
        return count

    def _next_burst(self, count: int) -> tuple[int, int]:
        """Its place among the next `count` samples, or their end, and its length."""
        for window in (1, count):  # it nearly always begins at once
            for tag in self.get_tags_in_window(0, 0, window, pmt.intern(self._length_key)):
                if pmt.is_number(tag.value) and (length := int(pmt.to_python(tag.value))):
                    self._times.check_length(length)
                    return tag.offset - self.nitems_read(0), length
        return count, 0

    def _pass_loose(self, samples: Array) -> None:
        """Samples outside any burst, such as those by which a transmitter's filter delays it."""
        tags = self.get_tags_in_window(0, 0, len(samples))
        if self._loose <= _MOST_LOOSE_SAMPLES < self._loose + len(samples):
            other = f", but there is '{key}'" if (key := length_key(tags)) else ""
            self.logger.warn(
                f"samples come without a '{self._length_key}' tag{other}, and pass with no gap or "
                "tail. Unless a lock() has just cut a burst, check length_tag_key, or use the "
                "Ionospheric Channel for a plain stream"
            )
        self._loose += len(samples)
        self._backlog.put(self._times.send_on(samples))
        for tag in () if self._blocks_tags else tags:
            place = int((tag.offset - self.nitems_read(0)) * self.channel.ratio)
            self._tags.put(place, tag.key, tag.value, tag.srcid)

    def _pass_burst(self) -> None:
        times = (
            (seconds_of(tag.value), index)
            for index, tag in self._burst_tags
            if str(tag.key) in TIME_KEYS
        )
        rate = Fraction(self.channel.sample_rate)
        start = next((time - index / rate for time, index in times if time is not None), None)
        output = self._send(self._burst, start)
        self._backlog.put(output)
        for index, tag in () if self._blocks_tags else self._burst_tags:
            is_length = index == 0 and str(tag.key) == self._length_key
            value = pmt.from_long(output.shape[1]) if is_length else tag.value
            # An end-of-burst tag stays on the last sample, which the tail has moved.
            is_end = str(tag.key) == "tx_eob"
            place = (
                output.shape[1] - 1
                if is_end
                else min(round(index * self.channel.ratio), output.shape[1] - 1)
            )
            self._tags.put(place, tag.key, value, tag.srcid)

    def _pass_pdu(self, message: Any) -> None:
        audio = self.channel.audio
        is_vector = pmt.is_f32vector if audio else pmt.is_c32vector
        if not (pmt.is_pair(message) and is_vector(pmt.cdr(message))):
            raise IonosimError(f"expected a PDU of {'float' if audio else 'complex'} samples")
        meta = pmt.car(message) if pmt.is_dict(pmt.car(message)) else pmt.make_dict()
        self._times.check_length(pmt.length(pmt.cdr(message)))
        burst = np.asarray(pmt.to_python(pmt.cdr(message)), self.channel.sample_type)
        times = (seconds_of(pmt.dict_ref(meta, pmt.intern(key), pmt.PMT_NIL)) for key in TIME_KEYS)
        rows = self._send(burst, next((time for time in times if time is not None), None))
        for branch, row in enumerate(rows):
            own = (
                pmt.dict_add(meta, pmt.intern("branch"), pmt.from_long(branch))
                if len(rows) > 1
                else meta
            )
            vector = (pmt.init_f32vector if audio else pmt.init_c32vector)(len(row), row.tolist())
            self.message_port_pub(pmt.intern(_PDUS), pmt.cons(own, vector))

    def _send(self, burst: Array, time: Fraction | None) -> Array:
        if time is None and self._times.gap == BY_TAGS:
            self._untimed += 1
            if self._untimed == 2:
                self.logger.warn(
                    "the bursts have no tx_time or rx_time, so they are taken to follow each other "
                    "at once: set gap to the seconds between them, or to 'clock'"
                )
        return self._times.send(burst, time)
