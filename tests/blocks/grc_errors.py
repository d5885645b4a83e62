"""Print GRC's errors on a flowgraph's blocks and on new ones, apart from loose ports."""

import json
import sys

from gnuradio import gr
from gnuradio.grc.core.platform import Platform

platform = Platform(
    name="GRC", prefs=gr.prefs(), version=gr.version(), version_parts=("3", "10", "0")
)
platform.build_library()
flowgraph = platform.make_flow_graph(sys.argv[1])
for key in [key for key in platform.blocks if key.startswith("ionosim_")]:
    flowgraph.new_block(key).params["id"].set_value(f"new_{key}")  # as if dragged from the tree
flowgraph.rewrite()
flowgraph.validate()
print(
    json.dumps(
        {
            block.name: [text for place, text in block.iter_error_messages() if not place.is_port]
            for block in flowgraph.blocks
        }
    )
)
