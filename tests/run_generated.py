"""Run a script from grcc: move each slider to both ends, and report what the blocks did."""

import importlib.util
import json
import sys
from pathlib import Path

from gnuradio.ionosim.channel_block import ChannelBlock
from PyQt5 import Qt

from flowgraphs import Log, wait_for

script = Path(sys.argv[1])
application = Qt.QApplication([])
specification = importlib.util.spec_from_file_location(script.stem, script)
module = importlib.util.module_from_spec(specification)
specification.loader.exec_module(module)
flowgraph = getattr(module, script.stem)()

ours = [block for block in vars(flowgraph).values() if isinstance(block, ChannelBlock)]
log = Log()
for block in ours:
    block.logger = log


def state():
    return [block.channel.parameters for block in ours]


flowgraph.start()
wait_for(lambda: all(block.channel.position > 10000 for block in ours))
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
print(json.dumps({"blocks": len(ours), "sliders": sliders, "log": log.errors}))
