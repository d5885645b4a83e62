"""Run scripts that GRC made, move each variable, and report those that nothing answered."""

import ast
import copy
import json
import os
import runpy
import sys
import time
from pathlib import Path

import numpy as np
from gnuradio import ionosim
from PyQt5 import Qt

from flowgraphs import Log
from support import white

SIGNAL = white(3000)


def behaviour(block):
    """What it would give from now on."""
    if isinstance(block, Qt.QWidget):
        block.refresh()
        view = block.view
        return [view.band, np.ptp(view.times), block._timer.interval(), id(view.chain)]
    if isinstance(block, ionosim.cross_modulation):
        return copy.deepcopy(block.effect).process(SIGNAL, 1 + SIGNAL.real / 4)
    if isinstance(block, ionosim.diversity_combiner):
        outputs = [np.empty_like(SIGNAL)]
        block.get_tags_in_window = lambda *_: []
        block._tracker = None
        block.transform([SIGNAL, SIGNAL**2, SIGNAL.conj(), SIGNAL + 1], outputs)
        return outputs
    if isinstance(block, ionosim.ber_counter) and block._channel_block:
        return id(block._channel())
    if not hasattr(block, "channel"):
        return []
    chain = copy.deepcopy(block.channel)
    chain.on_warning = None
    signal = np.resize(SIGNAL, max(len(SIGNAL), round(chain.sample_rate / 9)))  # to meet a pulse
    signal = signal.real if chain.audio else signal
    first = chain.process(signal)
    chain.skip(round(3.3 * chain.sample_rate))
    return np.hstack([first, chain.process(signal)])


def unanswered(script, moves):
    flowgraph = runpy.run_path(script)[Path(script).stem]()
    block, log = flowgraph.tested, Log()
    block.logger = log
    flowgraph.start()
    time.sleep(0.1)
    flowgraph.stop()
    flowgraph.wait()
    assert not log.errors, log.errors
    chain = getattr(block, "channel", None)
    for variable, (keyword, code) in moves.items():
        if chain:
            block.channel = copy.deepcopy(chain)  # since one move may unset another keyword
            block.channel.on_warning = log.warn
        setter, first = getattr(flowgraph, f"set_{variable}"), getattr(flowgraph, variable)
        setter(first)
        assert not log.errors, (variable, log.errors)
        before = behaviour(block)
        setter(ast.literal_eval(code))
        is_explained = log.errors or any(keyword in text for text in log.warnings)
        if not is_explained and np.array_equal(before, behaviour(block)):
            yield keyword
        setter(first)
        log.errors.clear()
        log.warnings.clear()


application = Qt.QApplication([])
scripts = json.loads(Path(sys.argv[1]).read_text())
print(json.dumps({Path(file).stem: list(unanswered(file, scripts[file])) for file in scripts}))
sys.stdout.flush()
os._exit(0)  # Python may collect Qt's application before GNU Radio's sinks, which then crash
