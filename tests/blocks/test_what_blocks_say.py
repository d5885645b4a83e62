"""What a block logs, and what it does with the variables and messages of GRC."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, ionosim

from flowgraphs import Log, outputs, wait_for
from ionosim import Channel
from support import elements, white

RATE = 8000
PASS = {"frequency": 60e6, "tle": elements(), "station": "JO62", "clock_doppler": False}


def logged(block):
    block.logger = Log()
    return block


@pytest.mark.parametrize("align", [False, True])
def test_it_says_its_latency_unless_that_is_removed(align):
    block = logged(ionosim.channel(RATE, preset="ccir-poor", latency=256, seed=1, align=align))
    outputs(block, white(1000))
    said = [note for note in block.logger.notes if "latency 256 samples (32 ms)" in note]
    assert [("align" in note) for note in said] == ([] if align else [True])


@pytest.mark.parametrize(
    ("second", "in_one_flowgraph", "shared"),
    [
        ({"snr": 10, "seed": 1}, True, ["noise"]),
        ({"gamma2": 0, "snr": 10, "seed": 1}, True, ["noise"]),
        ({"snr": 10, "seed": 2}, True, []),
        ({"gamma2": 0, "seed": 1}, True, []),
        ({"snr": 10, "seed": 1}, False, []),
    ],
)
def test_two_blocks_with_one_seed_draw_a_warning(second, in_one_flowgraph, shared):
    pair = [logged(ionosim.channel(RATE, **each)) for each in ({"snr": 3, "seed": 1}, second)]
    flowgraphs = [gr.top_block()] * 2 if in_one_flowgraph else [gr.top_block(), gr.top_block()]
    for flowgraph, block in zip(flowgraphs, pair, strict=True):
        flowgraph.connect(blocks.vector_source_c([1], True), block, blocks.null_sink(8))
    for flowgraph in set(flowgraphs):
        flowgraph.start()
    wait_for(lambda: all(block.channel.position for block in pair))
    for flowgraph in set(flowgraphs):
        flowgraph.stop()
        flowgraph.wait()
    said = [warning for block in pair for warning in block.logger.warnings]
    assert [warning.split("so the same ")[1].split(":")[0] for warning in said] == shared


def test_after_a_pass_the_log_names_the_way_on_and_a_new_date_plays_from_there():
    block = logged(ionosim.satellite_link(RATE, date="2017-01-01T11:00", **PASS))
    block.channel.skip(round(RATE * (block.channel.duration + 1)))
    assert "restart()" in block.logger.warnings[-1]
    block.follow_dialog({"date": "2017-01-01T11:00"})
    assert block.channel.outage
    block.follow_dialog({"date": "2017-01-02T11:00"})
    block.channel.process(white(200))
    fresh = Channel(RATE, link="sat", date="2017-01-02T11:00", **PASS).link_report()
    found = block.link_report()
    assert (found["open"], found["pass_start"]) == (True, fresh["pass_start"])
    assert found["elevation"] == pytest.approx(fresh["elevation"], abs=0.01)


def test_a_links_keywords_in_the_dialog_replace_those_that_it_had():
    hf = {"link": "hf", "distance": 1000e3, "frequency": 6e6}
    block = logged(ionosim.channel(RATE, beta=0.02, snr=10, seed=1, **hf))
    for keywords in (
        hf,
        {"link": "sat", "frequency": 60e6},
        hf | {"beta": 0.01, "phase_noise": 9},
        hf,
    ):
        block.follow_dialog(keywords)
        fresh = Channel(RATE, snr=10, **keywords)
        assert (block.link_report(), block.channel.noise_power) == (
            fresh.link_report(),
            fresh.noise_power,
        )
    assert (block.logger.errors, block.channel.impairments) == ([], {})


@pytest.mark.parametrize(
    ("first", "name", "value"),
    [
        ({}, "delays", [1e-3]),
        ({}, "delays", [0, 1e-3, 2e-3, 3e-3]),
        ({"delays": [0, 1e-3, 2e-3, 3e-3]}, "gains_db", [0, -1, -2, -3]),
        ({}, "interferers", [[100, -3], [200, -6]]),
        ({"gamma2": 0, "branches": 2}, "branch_correlation", [[1, 0.5], [0.5, 1]]),
    ],
)
def test_a_pmt_vector_is_a_matrix_only_where_one_is_meant(first, name, value):
    block = logged(ionosim.channel(RATE, **first))
    block.handle_params(pmt.cons(pmt.intern(name), pmt.to_pmt(np.array(value, float))))
    wanted = Channel(RATE, **first, **{name: value}).parameters[name]
    assert (block.logger.errors, block.channel.parameters[name]) == ([], wanted)
