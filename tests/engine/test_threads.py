"""Every method that may be called from any thread, at once. `./dev sanitize` finds races."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from ionosim import Channel, CrossModulation, ParameterError
from support import in_pieces, white

SIGNAL = white(20000)


def together(*jobs):
    start = threading.Barrier(len(jobs))

    def repeat(job):
        start.wait()
        return [job(turn) for turn in range(40)]

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(repeat, jobs))


def test_a_channel_under_updates_jumps_and_readouts():
    channel = Channel(
        48e3, coherence_bw=5e3, dispersion_bw=2e3, snr=20, latency=4000, seed=1, threads=2
    )
    outputs, _, gains, _ = together(
        lambda _: channel.process(SIGNAL),
        lambda turn: channel.update(doppler_spread=1 + turn, dispersion_bw=2e3 + 100 * turn),
        lambda turn: channel.path_gains(np.arange(50) * turn),
        lambda turn: (channel.skip if turn % 2 else channel.seek)(1000 * turn),
    )
    assert 0.3 < np.mean(np.abs(outputs) ** 2) < 2
    assert np.isfinite(gains).all()


def test_channels_made_side_by_side_share_nothing_but_their_plans():
    def run(turn):
        return Channel(48e3, doppler_spread=9, dispersion_bw=300 + 50 * turn, seed=1).process(
            SIGNAL
        )

    assert np.array_equal(*together(run, run))


def test_cross_modulation_under_updates():
    effect = CrossModulation(48e3)
    outputs, _ = together(
        lambda _: effect.process(np.ones(len(SIGNAL)), 1 + 0.1 * SIGNAL),
        lambda turn: effect.update(depth=turn / 100, relaxation_rate=500 + turn),
    )
    assert 0 < np.abs(np.subtract(outputs, 1)).max() < 0.2


def test_jumps_from_another_thread_cost_no_piece_a_sample():
    channel = Channel(48e3, coherence_bw=5e3, latency=4000, seed=1)

    def jump(_):
        for _ in range(20):
            channel.skip(1000)
            channel.seek(0)

    lengths, _ = together(lambda _: {len(channel.process(SIGNAL)) for _ in range(5)}, jump)
    assert set.union(*lengths) == {len(SIGNAL)}


@pytest.mark.parametrize("threads", [2, 5])
@pytest.mark.parametrize(
    "keywords",
    [
        {"preset": "drm-3", "branches": 4, "snr": 10, "signal_power": "auto", "vd": 5},
        {"coherence_bw": 100, "doppler_rate": 9, "interferers": "1k:0"},
        {"coherence_bw": 30, "doppler_spread": 1e-3, "dispersion_bw": 900},
        {"link": "sat", "frequency": 4e8, "fading": "screen", "s4": 0.5, "spacing": 9},
        {"gamma2": 1, "timeline": [{"time": t, "delays": [t / 99], "snr": t} for t in (0, 1, 2)]},
    ],
)
def test_threads_give_the_same_bits(keywords, threads):
    signal = white(150000) * np.repeat(np.float32([1, 0, 3]), 50000)
    one, many = (
        Channel(48e3, seed=1, threads=n, on_warning=None, **keywords) for n in (1, threads)
    )
    wanted = np.array(one.process_with_gains(signal))
    assert np.array_equal(in_pieces(many.process_with_gains, signal, [7, 70001, 70500]), wanted)


def test_threads_are_started_and_fixed_and_a_forked_child_has_its_own():
    def count():
        return len(os.listdir("/proc/self/task"))

    before, keywords = count(), {"coherence_bw": 100, "seed": 1}
    channel = Channel(48e3, threads=3, **keywords)
    channel.process(SIGNAL)
    assert count() == before + 2
    with pytest.raises(ParameterError, match="threads = 3 is fixed"):
        channel.update(threads=2)
    wanted = Channel(48e3, **keywords).process(np.tile(SIGNAL, 2))[len(SIGNAL) :]
    if not (child := os.fork()):
        os._exit(not np.array_equal(channel.process(SIGNAL), wanted))
    assert os.waitpid(child, 0)[1] == 0
