"""Run a script that GRC made: move each slider to both ends, and report what the blocks did."""

import importlib.util
import json
import os
import sys
from pathlib import Path

from gnuradio import blocks, gr, ionosim, soapy, uhd
from gnuradio.ionosim.scope_widget import ScopeWidget
from gnuradio.ionosim.tunable import TunableBlock
from PyQt5 import Qt

from flowgraphs import Log, wait_for


def stand_in(make):
    """No radio is attached, so a radio's blocks become nulls that take any setting."""

    class Radio:
        def __init__(self, *_, **__):
            self.to_basic_block = make(gr.sizeof_gr_complex).to_basic_block

        def __getattr__(self, name):
            return lambda *_: []

    return Radio


soapy.source = uhd.usrp_source = stand_in(blocks.null_source)
soapy.sink = uhd.usrp_sink = stand_in(blocks.null_sink)

script = Path(sys.argv[1])
application = Qt.QApplication([])
specification = importlib.util.spec_from_file_location(script.stem, script)
module = importlib.util.module_from_spec(specification)
specification.loader.exec_module(module)
flowgraph = getattr(module, script.stem)(**json.loads(sys.argv[3]))

ours = [block for block in vars(flowgraph).values() if isinstance(block, TunableBlock)]
log = Log()
for block in ours:
    block.logger = log


def state():
    return [(getattr(block, "channel", None) or block.effect).parameters for block in ours]


flowgraph.start()
counters = [b.counter for b in vars(flowgraph).values() if isinstance(b, ionosim.ber_counter)]
wait_for(lambda: all(counter.bits > 2000 for counter in counters))
rates = [counter.ber for counter in counters]
wait_for(lambda: all(block.nitems_written(0) > 1000 for block in ours))
sliders = {}
for name, limits in json.loads(sys.argv[2]).items():
    first, states = getattr(flowgraph, name), []
    for value in (*limits, first):
        getattr(flowgraph, f"set_{name}")(value)
        application.processEvents()
        states.append(state())
    sliders[name] = states[0] != states[1]
flowgraph.stop()
flowgraph.wait()
scopes = [part for part in vars(flowgraph).values() if isinstance(part, ScopeWidget)]
for scope in scopes:
    scope.refresh()
print(
    json.dumps(
        {
            "blocks": len(ours),
            "sliders": sliders,
            "log": log.errors,
            "ber": rates,
            "scopes": [scope.view is not None and scope.figure.axes != [] for scope in scopes],
        }
    )
)
sys.stdout.flush()
os._exit(0)  # Python may collect Qt's application before GNU Radio's sinks, which then crash
