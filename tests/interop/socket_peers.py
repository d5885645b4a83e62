"""GNU Radio's own socket blocks on both sides of `ionosim live`, at the pace of a radio.

Takes the kind (udp, zmq or zmq-pub), and a header's number or whether to pass tags. It sends to
port 5000 and listens at 5001, and prints what has arrived. Run it in a network namespace.
"""

import json
import sys
import time

import numpy as np
import pmt
from gnuradio import blocks, gr, network, zeromq

RATE, SIZE = 48_000, gr.sizeof_gr_complex
kind, option = sys.argv[1], int(sys.argv[2])
samples = (np.arange(184 * 183 * 3) * (1 + 2j)).astype(np.complex64)
if kind == "udp":
    sender = network.udp_sink(SIZE, 1, "127.0.0.1", 5000, option, 1472, False)
    listener = network.udp_source(SIZE, 1, 5001, option, 1472, False, False, False)
else:
    pair = (
        (zeromq.push_sink, zeromq.pull_source)
        if kind == "zmq"
        else (zeromq.pub_sink, zeromq.sub_source)
    )
    sender, listener = (
        make(SIZE, 1, f"tcp://127.0.0.1:{port}", 100, bool(option))
        for make, port in zip(pair, (5000, 5001), strict=True)
    )
tag = gr.tag_t()
tag.offset, tag.key, tag.value = 12345, pmt.intern("mark"), pmt.to_pmt({"at": (1, 0.5)})
listening, sending, arrived = gr.top_block(), gr.top_block(), blocks.vector_sink_c()
listening.connect(listener, arrived)
sending.connect(
    blocks.vector_source_c(samples, False, 1, [tag]), blocks.throttle(SIZE, RATE), sender
)
listening.start()
time.sleep(1)  # a subscriber misses what is sent before it has joined
sending.run()
until = time.monotonic() + 5
while arrived.nitems_read(0) < len(samples) and time.monotonic() < until:
    time.sleep(0.1)
listening.stop()
listening.wait()
received = np.array(arrived.data(), np.complex64)
tags = [[each.offset, pmt.to_python(each.value)] for each in arrived.tags()]
print(
    json.dumps(
        {
            "share": len(received) / len(samples),
            "same": np.array_equal(received, samples),
            "tags": tags,
        }
    )
)
