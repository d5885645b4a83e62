"""Small flowgraphs around one block."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pmt
import yaml
from gnuradio import blocks, gr


def tag(offset):
    return gr.tag_utils.python_to_tag((offset, pmt.intern("at"), pmt.from_long(offset)))


def run_block(block, *inputs, tags=(), most=10_000_000):
    """Returns a vector sink for each output."""
    flowgraph = gr.top_block()
    for port, samples in enumerate(inputs):
        source = blocks.vector_source_c(samples, False, 1, [tag(offset) for offset in tags])
        flowgraph.connect(source, (block, port))
    sinks = [blocks.vector_sink_c() for _ in range(block.output_signature().max_streams())]
    for port, sink in enumerate(sinks):
        flowgraph.connect((block, port), sink)
    if most:
        block.set_max_noutput_items(most)  # top_block.run ignores its own argument
    flowgraph.run()
    return sinks


def outputs(block, *inputs, most=10_000_000):
    """Through files, since vector blocks are slow to fill and to read."""
    flowgraph, count = gr.top_block(), block.output_signature().max_streams()
    with tempfile.TemporaryDirectory() as folder:
        for port, samples in enumerate(inputs):
            np.asarray(samples, np.complex64).tofile(f"{folder}/in{port}")
            flowgraph.connect(blocks.file_source(8, f"{folder}/in{port}"), (block, port))
        for port in range(count):
            flowgraph.connect((block, port), blocks.file_sink(8, f"{folder}/out{port}"))
        block.set_max_noutput_items(most)
        flowgraph.run()
        return np.array([np.fromfile(f"{folder}/out{port}", np.complex64) for port in range(count)])


def write_flowgraph(file, parts, connections, kind="no_gui"):
    """A .grc file. `parts` has the key and the fields of each block, by its name."""
    place = {"coordinate": [0, 0], "rotation": 0, "state": "enabled"}
    flowgraph = {
        "options": {"parameters": {"id": file.stem, "generate_options": kind}, "states": place},
        "blocks": [
            {"name": name, "id": key, "parameters": values, "states": dict(place)}
            for name, (key, values) in parts.items()
        ],
        "connections": connections,
        "metadata": {"file_format": 1},
    }
    file.write_text(yaml.dump(flowgraph))


def run_script(name, folder, *arguments):
    """Runs one of tests/blocks with Qt off the screen, and returns the JSON that it prints."""
    tests = Path(__file__).resolve().parent
    variables = {
        "XDG_CONFIG_HOME": str(folder),  # where Qt keeps the size of the window
        "PYTHONPATH": os.pathsep.join([str(tests), str(tests.parent / "python")]),
        "QT_QPA_PLATFORM": "offscreen",
    }
    command = [sys.executable, tests / "blocks" / name, *arguments]
    done = subprocess.run(
        command, env=os.environ | variables, capture_output=True, text=True, cwd=folder
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return json.loads(next(line for line in done.stdout.splitlines() if line.startswith("{")))


def wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline, "the flowgraph never got there"
        time.sleep(0.005)


class Running:
    """A carrier through a block without end; `level()` is the latest sample out."""

    def __init__(self, block):
        self.block, self.flowgraph, probe = block, gr.top_block(), blocks.probe_signal_c()
        self.flowgraph.connect(blocks.vector_source_c([1] * 1024, True), block, probe)
        self.level = probe.level

    def __enter__(self):
        self.flowgraph.start()
        return self

    def __exit__(self, *_):
        self.flowgraph.stop()
        self.flowgraph.wait()

    def post(self, message):
        """Returns once the message was handled and what followed it has come out."""
        self.block.to_basic_block()._post(pmt.intern("params"), message)
        wait_for(lambda: self.block.empty_p(pmt.intern("params")))
        position = self.block.channel.position
        wait_for(lambda: self.block.channel.position > position + 10**6)


class Log:
    """Stands in for a block's logger."""

    def __init__(self):
        self.errors, self.warnings, self.notes = [], [], []
        self.error, self.warn, self.info = (
            self.errors.append,
            self.warnings.append,
            self.notes.append,
        )
