"""Packets of known bits, for the BER Counter."""

from typing import Any

import numpy as np
import pmt
from gnuradio.ionosim.base import PythonBlock

from ionosim import ParameterError
from ionosim.ber.packets import PacketReader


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
