"""Send numbered packets through one of GNU Radio's examples, as grcc has compiled it.

Prints, for each setting of its channel, how many arrived and the true SNR.
"""

import importlib
import json
import sys
import time

import numpy as np
import pmt
from gnuradio import blocks, gr
from PyQt5 import Qt

PACKETS, SPARE = 200, 12
"""The spare ones push the last that count through the receiver."""
PARTS = {
    "rx_ofdm": ("analog_random_source_x_0", "digital_ofdm_tx_0", "digital_crc32_bb_0"),
    "ofdm_loopback_example": ("blocks_vector_source_x_0", "digital_ofdm_tx_0", "digital_ofdm_rx_0"),
    "packet_loopback_hier": (None, "packet_tx_0", "packet_rx_0"),
}


def payloads(length):
    rows = np.random.default_rng(1).integers(0, 256, (PACKETS + SPARE, length), np.uint8)
    rows[:, 0] = np.arange(len(rows))
    return rows


def wait_until_still(*counts):
    history = []
    while len(history) < 5 or len(set(history[-5:])) > 1 or not any(history[-1]):
        time.sleep(0.1)
        history.append(tuple(count() for count in counts))


class RuntFilter(gr.basic_block):
    """GNU Radio 3.10.5's Async CRC32 crashes on a PDU shorter than its CRC.

    A header that noise has damaged, but that passes its own check, can announce one.
    """

    def __init__(self, receiver):
        super().__init__("runt filter", [], [])
        self.message_port_register_in(pmt.intern("in"))
        self.message_port_register_out(pmt.intern("out"))
        self.set_msg_handler(pmt.intern("in"), self.handle)
        decoder, check = receiver.fec_async_decoder_0, receiver.digital_crc32_async_bb_0
        receiver.msg_disconnect(decoder, "out", check, "in")
        receiver.msg_connect(decoder, "out", self, "in")
        receiver.msg_connect(self, "out", check, "in")

    def handle(self, message):
        if pmt.length(pmt.cdr(message)) > 4:
            self.message_port_pub(pmt.intern("out"), message)


def run(name, changes):
    flowgraph = getattr(importlib.import_module(name), name)()
    source, transmitter, receiver = (part and getattr(flowgraph, part) for part in PARTS[name])
    channel = flowgraph.channels_channel_model_0
    for keyword, value in changes.items():
        assert getattr(channel, f"set_{keyword}")(value) is not False
    sent, heard = blocks.vector_sink_c(), blocks.vector_sink_c()
    flowgraph.connect(transmitter, sent)
    flowgraph.connect(channel, heard)
    rows = payloads(getattr(flowgraph, "packet_len", 60))
    if source:
        source.set_data(rows.ravel().tolist(), [])
        source.set_repeat(False)
        flowgraph.blocks_throttle_0.set_sample_rate(1e9)
        sink = blocks.vector_sink_b()
        flowgraph.connect(receiver, sink)
        flowgraph.start()
        wait_until_still(lambda: heard.nitems_read(0), lambda: sink.nitems_read(0))
        data = bytes(sink.data())
        received = {data[at : at + rows.shape[1]] for at in range(0, len(data), rows.shape[1])}
    else:
        store, receiver.runt_filter = blocks.message_debug(), RuntFilter(receiver)
        flowgraph.msg_disconnect(flowgraph.pdu_random_pdu_0, "pdus", transmitter, "in")
        flowgraph.msg_disconnect(
            receiver, "pkt out", flowgraph.blocks_message_debug_0_0_0, "print_pdu"
        )
        feeder = gr.basic_block("feeder", [], [])
        feeder.message_port_register_out(pmt.intern("out"))
        flowgraph.msg_connect(feeder, "out", transmitter, "in")
        flowgraph.msg_connect(receiver, "pkt out", store, "store")
        flowgraph.start()
        for row in rows:
            feeder.message_port_pub(pmt.intern("out"), pmt.cons(pmt.PMT_NIL, pmt.to_pmt(row)))
        wait_until_still(lambda: heard.nitems_read(0), store.num_messages)
        messages = (store.get_message(index) for index in range(store.num_messages()))
        received = {bytes(pmt.u8vector_elements(pmt.cdr(message))) for message in messages}
    flowgraph.stop()
    flowgraph.wait()
    x, y = np.array(sent.data()), np.array(heard.data())
    length = min(len(x), len(y))
    # Without the silence between the bursts, which here is exactly 0.
    power = np.mean(np.abs(x[x != 0]) ** 2)
    noise = np.mean(np.abs(y[:length] - x[:length]) ** 2)
    return {
        "packets": sum(row.tobytes() in received for row in rows[:PACKETS]),
        "samples": length,
        "power": power,
        "snr": 10 * np.log10(power / max(noise, 1e-30)),
    }


application = Qt.QApplication([])
gr.logging().set_default_level(gr.log_levels.warn)
settings = json.loads(sys.argv[2])
results = [run(sys.argv[1], changes) for changes in settings]
# A run that stood still before its end says nothing of the channel, and gets one more try.
whole = max(result["samples"] for result in results)
for index, changes in enumerate(settings):
    if results[index]["samples"] < 0.9 * whole:
        results[index] = run(sys.argv[1], changes)
print("\n" + json.dumps(results))
