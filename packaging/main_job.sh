#!/usr/bin/env bash
# Does the main job with an install, in the current folder: a flowgraph, a file, and a modem's curve.
# usage: main_job.sh IONOSIM PYTHON [--no-curve]
set -euo pipefail

ionosim=$1 python=$2

"$python" - <<'PYTHON'
import numpy as np
from gnuradio import blocks, gr, ionosim

flowgraph, sink = gr.top_block(), blocks.vector_sink_c()
channel = ionosim.channel(8e3, preset="ccir-poor", seed=1)
flowgraph.connect(blocks.vector_source_c([1] * 5000), channel, sink)
flowgraph.run()
assert len(set(sink.data())) > 4000
print("The blocks are in", ionosim.__file__)
np.ones(5000, "<c8").tofile("in.cf32")
PYTHON

"$ionosim" apply in.cf32 out.cf32 --rate 8k --sigma-phi 0.9 --stationarity-time 10ms \
    --dispersion-bw 300 --snr 20
"$python" -c 'import numpy; assert len(set(numpy.fromfile("out.cf32", "<c8"))) > 4000'
"$ionosim" examples

[[ ${3:-} != --no-curve ]] || exit 0
"$ionosim" ber --modem ionosim-examples/gmsk_{tx,rx}.grc --ebn0 6 20 --bits 10k --seed 1 \
    --workers 1 --save curve.json

"$python" - <<'PYTHON'
import json

with open("curve.json") as file:
    noisy, clean = (point["ber"] for point in json.load(file)["points"])
assert 10 * clean < noisy < 0.5, (noisy, clean)
PYTHON
