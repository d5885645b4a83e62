"""Bit and frame errors in flowgraphs: a source of known bits, and the block that counts them."""

import threading
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks
from gnuradio.ionosim.base import Block
from gnuradio.ionosim.block_modem import BlockModem
from gnuradio.ionosim.chain_block import ChainBlock

from ionosim import Channel, IonosimError, ParameterError, Real
from ionosim._util.arrays import Array
from ionosim.ber import PrbsCounter, prbs, readout
from ionosim.ber.expected import THEORY, Fades, ideal_ber
from ionosim.ber.packets import PacketCounter
from ionosim.ber.totals import Interval

__all__ = ["BlockModem", "ber_counter", "prbs_source"]

_BIT_RATE = Real("bit_rate", "of the counted bits, pauses included", "Hz", 1e-3, 1e10)
_FADE_TIME = Real("fade_time", "the fading's correlation time", "s", 0, 1e6)
_SENT, _PDUS = "sent", "pdus"


def prbs_source(order: int = 15) -> Any:
    """A source of the bits that ber_counter expects, one in each byte."""
    return blocks.vector_source_b(prbs(order).tolist(), True)


class ber_counter(Block):
    """Takes one bit in each byte, and gives the BER so far. `counter` has the totals.

    Args:
        order: That of the PRBS Source.
        frame_bits: The length of a frame or packet, if those are to be counted too.
        pdus: It has no streams, and takes the received packets on its `pdus` port. The `sent`
            port may be given those that were sent.
        skip_bits: The bits of a stream to leave out after the first lock and after each reset.
        bit_rate: The counted bits that are sent in a second. Intervals and theory need it.
        channel: The channel block, or a function that returns it once the flowgraph is built.
            Intervals and theory follow its settings.
        fade_time: In place of a channel, the fading's correlation time in s; 0 is no fading.
        theory: "bpsk" or "bpsk-differential", the ideal receiver to compare with.
    """

    def __init__(
        self,
        order: int = 15,
        frame_bits: int | None = None,
        *,
        pdus: bool = False,
        skip_bits: int = 0,
        bit_rate: float | str | None = None,
        channel: ChainBlock | Callable[[], ChainBlock] | None = None,
        fade_time: float | str | None = None,
        theory: str | None = None,
    ) -> None:
        has_interval = channel is not None or fade_time is not None
        for is_wrong, problem in (
            (pdus and frame_bits is None, "pdus need frame_bits, the length of a packet"),
            (pdus and skip_bits, "skip_bits is for a stream, and not for pdus"),
            (channel is not None and fade_time is not None, "give channel or fade_time, not both"),
            (has_interval and bit_rate is None, "an interval needs bit_rate"),
            (bit_rate is not None and not has_interval, "bit_rate needs channel or fade_time"),
            (theory is not None and channel is None, "theory needs channel"),
            (
                not (channel is None or isinstance(channel, ChainBlock) or callable(channel)),
                "channel must be a channel block of gr-ionosim",
            ),
        ):
            if is_wrong:
                raise ParameterError(problem)
        self._bit_rate = 0.0 if bit_rate is None else _BIT_RATE.read(bit_rate)
        self._fade_time = None if fade_time is None else _FADE_TIME.read(fade_time)
        self._theory = None if theory is None else THEORY.read(theory)
        self._channel_block = channel
        self._is_being_built = not (channel is None or isinstance(channel, ChainBlock))
        self._counter: readout.Counter = (
            PacketCounter(order, frame_bits)
            if pdus and frame_bits is not None
            else PrbsCounter(order, frame_bits, skip_bits)
        )
        self._lock = threading.RLock()
        self._has_stopped = False
        self._reported: set[str] = set()
        streams = 0 if pdus else 1
        super().__init__("ionosim_ber_counter", streams, streams, 0, np.uint8, np.float32)
        self._handlers = {_SENT: self.handle_sent, _PDUS: self.handle_pdu} if pdus else {}
        for port, handler in self._handlers.items():
            self.message_port_register_in(pmt.intern(port))
            self.set_msg_handler(pmt.intern(port), handler)

    @property
    def counter(self) -> readout.Counter:
        with self._lock:
            # GNU Radio ends a block of messages as soon as one of its senders ends.
            for port, handler in self._handlers.items() if self._has_stopped else ():
                while not self.empty_p(pmt.intern(port)):
                    handler(self.delete_head_nowait(pmt.intern(port)))
        return self._counter

    @counter.setter
    def counter(self, counter: readout.Counter) -> None:
        self._counter = counter

    def start(self) -> bool:
        with self._lock:
            self._has_stopped = self._is_being_built = False
        return super().start()

    def stop(self) -> bool:
        self._has_stopped = True
        return super().stop()

    def transform(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> None:
        with self._lock:
            self._counter.add(inputs[0])
            outputs[0][:] = self._counter.ber
        if self._has_packed_input:
            outputs[0][:] = 0.5
            if "stream" not in self._reported:
                self._reported.add("stream")
                self.logger.warn(readout.bit_line(self._counter))

    def handle_pdu(self, message: Any) -> None:
        self._handle(_PDUS, message)

    def handle_sent(self, message: Any) -> None:
        self._handle(_SENT, message)

    def reset(self, *_: object) -> None:
        """Start again. It ignores its arguments, so that any GRC variable can set it off."""
        with self._lock:
            self._counter = self.counter.restarted()

    def finish(self) -> None:
        """Counts the packets that were sent and are still awaited as lost."""
        with self._lock:
            if isinstance(counter := self.counter, PacketCounter):
                counter.finish()

    def ber_interval(self) -> Interval | None:
        """The 95 % interval. None while the run is too short, or if the fading is not known."""
        fades = self._fades()
        with self._lock:
            return self.counter.ber_interval(fades, self._bit_rate) if fades else None

    def fer_interval(self) -> Interval | None:
        """As `ber_interval`."""
        fades = self._fades()
        with self._lock:
            return self.counter.fer_interval(fades, self._bit_rate) if fades else None

    def theory(self) -> float | None:
        """The ideal receiver's BER on the channel as it is now, if there is a formula for it."""
        return ideal_ber(self._channel(), self._bit_rate, self._theory) if self._theory else None

    def summary(self) -> str:
        """A line for the bits, one for the frames and one for theory, as far as they apply."""
        if self._is_being_built:  # a Function Probe asks before the channel block exists
            return "not started"
        fades = self._fades()
        with self._lock:
            counter = self.counter
            lines = [readout.bit_line(counter)]
            if fades and counter.bits:
                lines[-1] += self._interval_words(self.ber_interval(), fades, counter.bits)
            if self._has_packed_input:
                return readout.bit_line(counter)
            if counter.frame_bits:
                lines.append(readout.frame_line(counter))
                if fades and counter.frames:
                    bits = counter.frames * counter.frame_bits
                    lines[-1] += self._interval_words(self.fer_interval(), fades, bits)
        if self._theory:
            lines.append(readout.theory_line(self.theory(), self._theory, self._channel()))
        return "\n".join(lines)

    @property
    def _has_packed_input(self) -> bool:
        return isinstance(self._counter, PrbsCounter) and self._counter.looks_packed

    def _interval_words(self, interval: Interval | None, fades: Fades, bits: int) -> str:
        return f"; {readout.interval_words(interval, fades, bits / self._bit_rate)}"

    def _channel(self) -> Channel:
        block = self._channel_block
        if not isinstance(block, ChainBlock) and callable(block):
            block = block()
        if not isinstance(block, ChainBlock):
            raise ParameterError("channel must be a channel block of gr-ionosim")
        return block.channel

    def _fades(self) -> Fades | None:
        if self._channel_block is not None:
            return Fades.of(self._channel(), self._bit_rate)
        return None if self._fade_time is None else Fades(self._fade_time)

    def _handle(self, port: str, message: Any) -> None:
        """A mistake in the wiring spoils every message, so each port reports only its first."""
        try:
            with self._lock:
                self._count(port, message)
        except IonosimError as error:
            if port not in self._reported:
                self._reported.add(port)
                self.logger.warn(f"on the {port} port: {error}")

    def _count(self, port: str, message: Any) -> None:
        counter = self._counter
        assert isinstance(counter, PacketCounter)
        is_pdu = pmt.is_pair(message) and pmt.is_u8vector(pmt.cdr(message))
        packet = pmt.u8vector_elements(pmt.cdr(message)) if is_pdu else []
        if port == _PDUS:
            counter.add(packet)
        if not is_pdu:
            raise IonosimError("expected a PDU of bytes")
        if not counter.reader.fits(len(packet)):
            raise IonosimError(
                f"a packet of {len(packet)} bytes does not hold frame_bits = {counter.frame_bits}; "
                "take off any header and CRC"
            )
        if port == _SENT:
            counter.sent(packet)
