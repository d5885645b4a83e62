"""skip is a gap of silence, less the output during it."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ionosim import Chain, Channel
from support import in_pieces, white

KINDS = [
    {"preset": "ccir-poor", "snr": 20},
    {"doppler_spread": 9, "coherence_bw": 900, "dispersion_bw": 2e3, "branches": 2, "snr": 9},
    {"audio": True, "preset": "drm-3", "ssb_filter": "300:3000"},
]
LENGTHS = st.sampled_from([0, 1, 7, 100, 159, 160, 161, 400, 3000])


@given(
    st.sampled_from(KINDS), st.lists(st.tuples(LENGTHS, LENGTHS), max_size=4), st.integers(0, 99)
)
def test_a_skip_gives_what_silence_would_without_the_gap(keywords, bursts, cut):
    skipping, reference = (Chain(8e3, seed=1, on_warning=None, **keywords) for _ in range(2))
    latency, sent, kept, outputs = skipping.latency, [], [np.ones(skipping.latency, bool)], []
    for index, (length, gap) in enumerate([*bursts, (900, 0)]):
        burst = white(length, index).real if skipping.audio else white(length, index)
        outputs.append(in_pieces(skipping.process, burst, [min(cut, length)]))
        skipping.skip(gap)
        sent += [burst, np.zeros(gap, burst.dtype)]
        kept += [np.ones(length, bool), np.zeros(gap, bool)]
    expected = reference.process(np.concatenate(sent))
    expected = expected[..., np.concatenate(kept)[: -latency or None]]
    assert np.array_equal(np.concatenate(outputs, axis=-1), expected)


def test_no_echo_crosses_a_long_gap_and_the_tail_keeps_its_own_gain():
    channel = Channel(48e3, preset="ccir-poor", latency=300, seed=1)
    channel.process(np.ones(1000))
    wanted = channel.path_gains(np.arange(700, 1000)).sum(axis=0)
    channel.skip(480_000)
    output, gains = channel.process_with_gains(np.zeros(1000))
    assert output[:300] == pytest.approx(wanted, abs=1e-5)
    assert gains[:300] == pytest.approx(wanted, abs=1e-5)
    assert not output[300:].any()
