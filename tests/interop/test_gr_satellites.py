"""gr-satellites' PicSat decoder on a real recording, with and without our block before it."""

import multiprocessing
import statistics
from pathlib import Path

import pytest
import soundfile
from gnuradio import blocks, gr, ionosim
from scipy import stats

from support import FALSE_ALARM

RUNS = 16
WITHOUT = []
"""The counts with no block of ours, which the tests share."""
RECORDING = Path(__file__).resolve().parents[3] / "shared/data/satellite/picsat_9k6.wav"
pytestmark = [
    pytest.mark.interop,
    pytest.mark.skipif(not RECORDING.exists(), reason="needs the recording"),
]


@pytest.fixture
def frames(monkeypatch, tmp_path):
    # By default gr-satellites uploads what it decodes, and writes its settings into the home.
    monkeypatch.setenv("GR_SATELLITES_SUBMIT_TLM", "0")
    monkeypatch.setenv("HOME", str(tmp_path))
    from satellites.core import gr_satellites_flowgraph

    audio, rate = soundfile.read(RECORDING, dtype="float32")

    def count(makers, results):
        # As a GRC block it has no data sinks at all, and gives its frames on a port.
        decoder = gr_satellites_flowgraph(name="PicSat", samp_rate=rate, iq=False, grc_block=True)
        flowgraph, store = gr.top_block(), blocks.message_debug()
        flowgraph.connect(blocks.vector_source_f(audio), *(make() for make in makers), decoder)
        flowgraph.msg_connect(decoder, "out", store, "store")
        flowgraph.run()
        results.put(store.num_messages())

    def count_apart(*makers):
        """A decoder never frees its buffers, of which the system has only some thousands."""
        forking = multiprocessing.get_context("fork")
        results = forking.Queue()
        child = forking.Process(target=count, args=(makers, results), daemon=True)
        child.start()
        found = results.get(timeout=60)
        child.join()
        return found

    return count_apart


def is_fewer(frames, *between):
    """The decoder's count varies from run to run by itself, so several of each are compared."""
    WITHOUT[:] = WITHOUT or [frames() for _ in range(RUNS)]
    through = [frames(*between) for _ in range(RUNS)]
    print(WITHOUT, through)
    assert statistics.median(WITHOUT) > 30  # or there would be nothing to compare
    return stats.mannwhitneyu(through, WITHOUT, alternative="less").pvalue < FALSE_ALARM


@pytest.mark.parametrize("align", [False, True])
def test_a_transparent_block_gives_as_many_frames(frames, align):
    assert not is_fewer(frames, lambda: ionosim.audio_channel(48e3, align=align, seed=1))


@pytest.mark.parametrize(
    "keywords", [{"snr": 10, "signal_power": "auto"}, {"buffer_samples": 2**17}]
)
def test_noise_gives_fewer_and_so_do_large_buffers(frames, keywords):
    assert is_fewer(frames, lambda: ionosim.audio_channel(48e3, seed=1, **keywords))
