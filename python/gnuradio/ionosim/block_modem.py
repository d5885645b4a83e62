"""GNU Radio blocks as a modem for a sweep."""

import copy
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from gnuradio.ionosim import block_runner

from ionosim._util.arrays import Array
from ionosim.ber import CustomModem, trial
from ionosim.ber.isolation import ModemFailure, UnfitModem, isolated_call
from ionosim.ber.modem import Modem, random_bits
from ionosim.config.fields import Choice
from ionosim.stages.chain import Chain

PORTS = Choice(
    "ports", "what the transmitter takes", ("auto", "unpacked", "packed", "tagged", "pdu")
)
_LENGTH_TAGS = ("packet_len", "length")
_USUAL_FRAME_BYTES = 64

_INPUTS = {
    "unpacked": "one bit in each byte",
    "packed": "packed bytes",
    "tagged": "a tagged stream of packets",
    "pdu": "packets as PDUs",
}


class BlockModem(CustomModem):
    """A modem made of GNU Radio blocks, for `ionosim.ber.sweep` and `ionosim.conform.conform`.

    Args:
        transmitter: A function that makes a new block, which turns data into complex or float
            samples.
        receiver: A function that makes a new block, which turns the samples back into data. It may
            give one bit in each byte, packed bytes, or PDUs.
        sample_rate: The modem's samples per second.
        ports: What the transmitter takes: "unpacked" is one bit in each byte, "packed" is whole
            bytes, "tagged" is packets of them with a length tag, and "pdu" is PDUs. "auto" tries
            the first three. Unset is "unpacked", and a transmitter of another kind is refused.
        length_tag: The key of the length tag, or several keys.
        pdu_in: The transmitter's message port, for "pdu".
        pdu_out: The receiver's message port, if it gives PDUs.
        **options: Those of `ionosim.ber.CustomModem`, such as `frame_bytes`.
    """

    def __init__(
        self,
        transmitter: Callable[[], Any],
        receiver: Callable[[], Any],
        sample_rate: float,
        *,
        ports: str | None = None,
        length_tag: str | Sequence[str] = _LENGTH_TAGS,
        pdu_in: str = "in",
        pdu_out: str | None = None,
        **options: Any,
    ) -> None:
        self._transmitter, self._receiver = transmitter, receiver
        self._ports = None if ports is None else PORTS.read(ports)
        self._length_tags = [length_tag] if isinstance(length_tag, str) else list(length_tag)
        self._pdu_in, self._pdu_out = pdu_in, pdu_out
        self._gives_packed = False
        super().__init__(self._transmit, self._receive, sample_rate, **options)

    def describe(self) -> dict[str, Any]:
        return super().describe() | ({"ports": self._ports} if self._ports else {})

    def prepared(self, channels: Sequence[Chain]) -> Modem:
        modem = copy.copy(self)
        if self._ports in (None, "auto"):
            found = self._ports_by_trial(channels[0].branches)
            if self._ports is None and found != "unpacked":
                raise UnfitModem(
                    f"the transmitter of {self.name} takes {found} bytes, and not one bit in "
                    f'each: give ports="{found}"'
                )
            modem._ports = self._ports and found
        remarks = [f"its transmitter takes {_INPUTS[modem._ports]}"] if modem._ports else []
        if modem._ports in ("tagged", "pdu") and not modem.frame_bits:
            modem.frame_bits = 8 * _USUAL_FRAME_BYTES
            remarks.append(
                f"its packets hold {_USUAL_FRAME_BYTES} bytes, unless frame_bytes is given"
            )
        modem._gives_packed = modem._receiver_packs(channels[0].branches)
        fitted = trial.fitted(modem, channels)
        fitted.remarks += tuple(remarks)
        return fitted

    def _ports_by_trial(self, branches: int) -> str:
        """Packed bytes come first: a packed modem would also carry bytes of 0 and 1, unnoticed."""
        packed = copy.copy(self)
        packed._ports = "tagged"
        try:
            packed._gives_packed = packed._receiver_packs(branches)
            if not trial.carries_bits(packed, branches):
                return "unpacked"
            sizes = isolated_call(packed._lengths_for_two_packet_sizes, self.timeout)
        except ModemFailure:
            return "unpacked"
        return "packed" if sizes[0] == sizes[1] else "tagged"

    def _lengths_for_two_packet_sizes(self) -> list[int]:
        bits, lengths = random_bits(np.random.default_rng(0), 2**13), []
        for frame_bits in (128, 256):
            self.frame_bits = frame_bits
            lengths.append(len(self._transmit(bits)))
        return lengths

    def _receiver_packs(self, branches: int) -> bool:
        def largest_item() -> int:
            sent, _ = self.draw(np.random.default_rng(0), self.burst_bits)
            samples = self._transmit(sent)
            samples = samples.astype(np.complex64 if np.iscomplexobj(samples) else np.float32)
            rows = np.tile(np.pad(samples, (0, len(samples) // 4)), (branches, 1))
            return int(self._received_items(rows).max(initial=0))

        return isolated_call(largest_item, self.timeout) > 1

    def _transmit(self, bits: Array) -> Array:
        block = self._transmitter()
        if self._ports in (None, "auto", "unpacked"):
            return block_runner.through_streams(block, bits)
        data, size = np.packbits(bits), (self.frame_bits or 8 * _USUAL_FRAME_BYTES) // 8
        starts = range(0, len(data), size)
        packets = [data[start : start + size] for start in starts]
        if self._ports == "pdu":
            return block_runner.from_pdus(block, self._pdu_in, packets)
        tags = [
            gr.python_to_tag((start, pmt.intern(key), pmt.from_long(len(packet)), pmt.PMT_F))
            for start, packet in zip(starts, packets, strict=True)
            for key in (self._length_tags if self._ports == "tagged" else ())
        ]
        return block_runner.through_streams(block, data, tags)

    def _received_items(self, samples: Array) -> Array:
        if self._pdu_out:
            return block_runner.to_pdus(self._receiver(), samples, self._pdu_out)
        return block_runner.through_streams(self._receiver(), samples)

    def _receive(self, samples: Array) -> Array:
        items = self._received_items(samples)
        return np.unpackbits(items.astype(np.uint8)) if self._gives_packed else items
