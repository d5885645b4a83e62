"""Bit and frame errors in flowgraphs: sources of known bits, and the block that counts them."""

import math
import threading
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks
from gnuradio.ionosim.base import Block, PythonBlock
from gnuradio.ionosim.block_modem import BlockModem
from gnuradio.ionosim.chain_block import ChainBlock

from ionosim import Channel, Integer, IonosimError, ParameterError, Real
from ionosim._util.arrays import Array
from ionosim._util.units import pretty
from ionosim.ber import PrbsCounter, prbs
from ionosim.ber.batches import FEWEST_FADES
from ionosim.ber.expected import THEORY, Fades, ideal_ber
from ionosim.ber.packets import PacketCounter, PacketReader
from ionosim.ber.totals import Interval
from ionosim.model.limits import MAX_BRANCHES
from ionosim.stages.chain import Chain

__all__ = ["BlockModem", "ber_counter", "prbs_packet_source", "prbs_source"]

_BIT_RATE = Real(
    "bit_rate", "the rate of the counted bits, averaged over any pauses", "Hz", 1e-3, 1e10
)
_FADE_TIME = Real("fade_time", "the fading's correlation time", "s", 0, 1e6)
_BRANCHES = Integer("branches", "how many branches are combined", 1, MAX_BRANCHES)
_SENT, _PDUS = "sent", "pdus"

Counter = PrbsCounter | PacketCounter
_RECEIVERS = {"bpsk": "BPSK", "bpsk-differential": "differentially decoded BPSK"}


def prbs_source(order: int = 15) -> Any:
    """Makes the PRBS Source block, which repeats the bit sequence that `ber_counter` expects.

    Args:
        order: The order of the PRBS: 7, 9, 11 or 15.

    Returns:
        A block with one output of bytes, each of which holds one bit.
    """
    return blocks.vector_source_b(prbs(order).tolist(), True)


class prbs_packet_source(PythonBlock):
    """The PRBS Packet Source block, which gives packets of known bits for the BER Counter.

    For each message on its port `generate`, it sends the next bits of the PRBS as a PDU on its port
    `pdus`. The bits are packed into bytes, the first as the highest.

    Args:
        order: The order of the PRBS: 7, 9, 11 or 15.
        frame_bits: The length of a packet in bits. It must be a multiple of 8, and at least 64.
    """

    def __init__(self, order: int = 15, frame_bits: int = 320) -> None:
        self._reader, self._number = PacketReader(order, frame_bits), 0
        if self._reader.length % 8:
            raise ParameterError(f"frame_bits = {frame_bits} is not a whole number of bytes")
        super().__init__("ionosim_prbs_packet_source", None, None)
        self.message_port_register_in(pmt.intern("generate"))
        self.message_port_register_out(pmt.intern("pdus"))
        self.set_msg_handler(pmt.intern("generate"), self.handle_generate)

    def handle_generate(self, _: Any) -> None:
        data = np.packbits(self._reader.bits_of(self._number)).tolist()
        self._number += 1
        packet = pmt.cons(pmt.make_dict(), pmt.init_u8vector(len(data), data))
        self.message_port_pub(pmt.intern("pdus"), packet)


class ber_counter(Block):
    """The BER Counter block, which counts bit and frame errors against a PRBS.

    Its input takes one bit in each byte, and its float output is the BER so far. With `pdus` it has
    the message ports `pdus` and `sent` instead. See docs/ber-counter.md.

    Args:
        order: The order of the PRBS, which must be that of the source: 7, 9, 11 or 15.
        frame_bits: The length of a frame or packet in bits; unset counts no frames.
        pdus: Whether the received packets arrive on the port `pdus`. Connect the transmitted ones
            to `sent`, so that losses at the start and the end are counted too.
        skip_bits: How many bits of a stream to leave out after the first lock and each reset.
        bit_rate: How many counted bits are sent in a second. Confidence intervals and theory need
            it.
        channel: The channel block, or a function that returns it once the flowgraph is built.
            Intervals and theory follow its settings.
        fade_time: The fading's correlation time in s, in place of `channel`; 0 is no fading.
        theory: The ideal receiver to compare with: "bpsk" or "bpsk-differential".
        branches: How many of the channel's branches that receiver combines; unset is all.

    Raises:
        ParameterError: If an argument lacks another that it needs, as `theory` needs `channel`.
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
        branches: int | None = None,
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
        self._branches = None if branches is None else _BRANCHES.read(branches)
        self._channel_block = channel
        self._is_being_built = not (channel is None or isinstance(channel, ChainBlock))
        self._counter: Counter = (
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
    def counter(self) -> Counter:
        """The totals: `bits`, `errors`, `ber`, `frames`, `frame_errors`, `lost` and `fer`."""
        with self._lock:
            # GNU Radio ends a block of messages as soon as one of its senders ends.
            for port, handler in self._handlers.items() if self._has_stopped else ():
                while not self.empty_p(pmt.intern(port)):
                    handler(self.delete_head_nowait(pmt.intern(port)))
        return self._counter

    @counter.setter
    def counter(self, counter: Counter) -> None:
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
                self.logger.warn(_bit_line(self._counter))

    def handle_pdu(self, message: Any) -> None:
        self._handle(_PDUS, message)

    def handle_sent(self, message: Any) -> None:
        self._handle(_SENT, message)

    def reset(self, *_: object) -> None:
        """Starts the count again. It ignores its arguments, so any GRC variable can call it."""
        with self._lock:
            self._counter = self.counter.restarted()

    def set_channel(self, channel: ChainBlock | Callable[[], ChainBlock]) -> None:
        """Takes the intervals and the theory from another channel block."""
        self._channel_block = channel

    def finish(self) -> None:
        """Counts the packets that were sent and have not arrived as lost. Call it after a run."""
        with self._lock:
            if isinstance(counter := self.counter, PacketCounter):
                counter.finish()

    def ber_interval(self) -> Interval | None:
        """Returns the BER's 95 % confidence interval, as (low, high).

        It is None while the run is too short, or if the rate of fading is not known.
        """
        fades = self._fades()
        with self._lock:
            return self.counter.ber_interval(fades, self._bit_rate) if fades else None

    def fer_interval(self) -> Interval | None:
        """Returns the frame error rate's 95 % confidence interval, or None, as `ber_interval`."""
        fades = self._fades()
        with self._lock:
            return self.counter.fer_interval(fades, self._bit_rate) if fades else None

    def theory(self) -> float | None:
        """Returns the ideal receiver's BER on the present channel, or None if there is none."""
        if not self._theory:
            return None
        return ideal_ber(self._channel(), self._bit_rate, self._theory, self._branches)

    def summary(self) -> str:
        """Returns the totals as text, with a line each for the bits, the frames and the theory."""
        if self._is_being_built:  # a Function Probe asks before the channel block exists
            return "not started"
        fades = self._fades()
        with self._lock:
            counter = self.counter
            lines = [_bit_line(counter)]
            if fades and counter.bits:
                lines[-1] += self._interval_words(self.ber_interval(), fades, counter.bits)
            if self._has_packed_input:
                return _bit_line(counter)
            if counter.frame_bits:
                lines.append(_frame_line(counter))
                if fades and counter.frames:
                    bits = counter.frames * counter.frame_bits
                    lines[-1] += self._interval_words(self.fer_interval(), fades, bits)
        if self._theory:
            channel = self._channel()
            combines = min(channel.branches, self._branches or MAX_BRANCHES) > 1
            lines.append(_theory_line(self.theory(), self._theory, channel, combines))
        return "\n".join(lines)

    @property
    def _has_packed_input(self) -> bool:
        return isinstance(self._counter, PrbsCounter) and self._counter.looks_packed

    def _interval_words(self, interval: Interval | None, fades: Fades, bits: int) -> str:
        return f"; {_interval_words(interval, fades, bits / self._bit_rate)}"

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


def _bit_line(counter: Counter) -> str:
    line = f"BER {counter.ber:.2e}: {counter.errors} in {counter.bits} bits"
    if isinstance(counter, PrbsCounter):
        if counter.looks_packed:
            return "no BER: the input has packed bytes, so put Unpack K Bits before the counter"
        inverted = ", now inverted" if counter.is_inverted else ""
        return f"{line}, {counter.slips} slips{inverted}" if counter.bits else "not locked"
    return f"{line} that arrived" if counter.bits else "no packet recognised"


def _frame_line(counter: Counter) -> str:
    parts = ["no frame counted"]
    if counter.frames:
        totals = f"{counter.frame_errors} in {counter.frames} frames"
        parts = [f"FER {counter.fer:.2e}: {totals}", f"{counter.lost} of them lost"]
    if isinstance(counter, PacketCounter):
        others = {
            "more awaited": counter.awaited,
            "unreadable": counter.unreadable,
            "repeated or out of order": counter.repeated,
        }
        parts += [f"{count} {name}" for name, count in others.items() if count]
    return ", ".join(parts)


def _interval_words(interval: Interval | None, fades: Fades, seconds: float) -> str:
    """`seconds` is the time that has been counted."""
    if interval:
        return f"95 % interval {interval[0]:.1e} to {interval[1]:.1e}"
    if fades.time == math.inf:
        return "no interval, as the channel is frozen or follows a timeline"
    if (needed := FEWEST_FADES * fades.time) > seconds:
        return f"too short for an interval: {seconds:.0f} s of {pretty(needed, 's', 3)}"
    return "too short for an interval"


def _theory_line(ber: float | None, theory: str, channel: Chain, combines: bool) -> str:
    if ber is None:
        return f"No theory for {'a bypassed' if channel.state.is_bypassed else 'this'} channel"
    combining = " with maximal-ratio combining" if combines else ""
    line = f"Theory {ber:.2e}: ideal {_RECEIVERS[theory]}{combining}, in flat fading"
    band = min((path.coherence_bw for path in channel.profile if path.fades), default=math.inf)
    if band < math.inf:
        line += f". The path's Fк of {pretty(band, 'Hz', 2)} adds errors at high Eb/N0"
    return line
