"""Every method that may be called from any thread, at once. `./dev sanitize` finds races."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from ionosim import Channel, CrossModulation
from support import white

SIGNAL = white(20000)


def together(*jobs):
    start = threading.Barrier(len(jobs))

    def repeat(job):
        start.wait()
        return [job(turn) for turn in range(40)]

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(repeat, jobs))


def test_a_channel_under_updates_jumps_and_readouts():
    channel = Channel(48e3, coherence_bw=5e3, dispersion_bw=2e3, snr=20, latency=4000, seed=1)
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
